"""What the variables of one rule can be, in the instances of it that can fire.

Only what must hold narrows a variable: positive atoms, comparisons and the bounds of aggregates.
Negation narrows nothing, so the ranges hold for every schedule and for every subset of the slots.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from p2asp.rules.analysis import ranges
from p2asp.rules.analysis.ranges import ANY, BOTTOM, INF, NOTHING, TOP, UNKNOWN, Values, numbers
from p2asp.rules.tree import (
    MIRRORED,
    OPPOSITE,
    Aggregate,
    Atom,
    Comparison,
    Element,
    Function,
    Literal,
    Operation,
    Rule,
    Term,
    Variable,
    positive,
    variables,
    walk,
)
from p2asp.runtime.limits import Clock

_MOST_ROUNDS = 20
_ROUGH_ENOUGH = 10_000  # A total that may be larger is added up fact by fact.
_FAR_FROM_WRAPPING = 10**8  # And a larger one by combinations of facts.


class Relations(Protocol):
    clock: Clock
    limit: float  # A number beyond it may wrap, and so be any number.

    def columns(self, atom: Atom) -> Sequence[Values] | None:
        """What each argument can be, or None if no such atom can hold."""

    def implied(self, atom: Atom, known: Sequence[Values]) -> Sequence[Values]:
        """What each argument can be, given what is known of the others."""

    def rows(self, atom: Atom) -> Sequence[Sequence[Any]] | None:
        """The ground atoms that can match, if they are known one by one."""


@dataclass
class Scope:
    """The body of a rule, or an element in it, which also sees the ``outer`` variables."""

    relations: Relations
    known: dict[str, Values]
    outer: Mapping[str, Values]
    possible: bool = True

    @classmethod
    def of(cls, rule: Rule, relations: Relations, within: "Scope | None" = None) -> "Scope":
        """``within`` narrows the rule's variables beforehand."""
        known = {name: within.known[name] if within else ANY for name in rule.global_variables}
        return cls(relations, known, {}, not within or within.possible).given(rule.body)

    def inside(self, element: Element) -> "Scope":
        inner = Scope(self.relations, dict(self.known), self.known, self.possible)
        return inner.given(element.condition)

    def given(self, literals: Sequence[Literal]) -> "Scope":
        for _ in range(_MOST_ROUNDS):
            before = dict(self.known)
            for literal in literals:
                self._suppose(literal)
            if not self.possible or self.known == before:
                break
        return self

    def uses(self, *literals: Literal | None) -> Iterator[tuple["Scope", Literal]]:
        """Each literal that can come into play, at any depth, with the scope that it is in."""
        for literal in filter(None, literals) if self.possible else ():
            yield self, literal
            for inner, element in self.elements(literal):
                yield from inner.uses(*element.subject, *element.condition)

    def elements(self, literal: Literal) -> list[tuple["Scope", Element]]:
        every = literal.elements if isinstance(literal, Aggregate) else ()
        return [(inner, each) for each in every if (inner := self.inside(each)).possible]

    def value(self, term: Term) -> Values:
        match term:
            case Variable(name):
                return self._wrapped(self.known.get(name, ANY))
            case Function(name, arguments):
                return ranges.function(name, list(map(self.value, arguments)))
            case Operation(operator, (only,)):
                return self._wrapped(ranges.unary(operator, self.value(only)))
            case Operation(operator, (left, right)):
                return self._wrapped(ranges.binary(operator, self.value(left), self.value(right)))
        return ranges.exactly(term)

    def total(self, aggregate: Aggregate) -> Values:
        """What a count, sum, minimum or maximum can be."""
        elements = self.elements(aggregate)
        if aggregate.function in ("min", "max"):
            weights = [inner.value(each.terms[0]) for inner, each in elements if each.terms]
            if_empty = ranges.exactly(TOP if aggregate.function == "min" else BOTTOM)
            return ranges.union([*weights, if_empty])
        is_count = aggregate.function == "count"
        parts = [inner._share(each, is_count) for inner, each in elements]
        return self._wrapped(numbers(sum(p.low for p in parts), sum(p.high for p in parts)))

    def narrow(self, term: Term, allowed: Values) -> None:
        """Supposes that ``term`` is one of ``allowed``."""
        self.relations.clock.check()
        now = self.value(term)
        kept = ranges.common(now, allowed)
        self.possible &= bool(kept)
        match term:
            case Variable(name):
                self.known[name] = kept
            case Function(name, arguments) if arguments and kept:
                for part, values in zip(
                    arguments, kept.functions[name, len(arguments)], strict=True
                ):
                    self.narrow(part, values)
            case Operation("-", (only,)):
                self.narrow(only, ranges.unary("-", kept))
            case Operation() if kept:
                # clingo solves X+1 = 5 for a free X, but a sum of known numbers may have wrapped.
                is_free = any(UNKNOWN in self.known.get(v, ANY).others for v in variables(term))
                if is_free or now.magnitude <= self.relations.limit:
                    self._narrow_operands(term, kept)

    def _narrow_operands(self, term: Operation, result: Values) -> None:
        def keep(operand: Term, values: Values) -> None:
            # Text stays, since clingo must be left to report arithmetic on it.
            others = self.value(operand).others - {UNKNOWN}
            self.narrow(operand, replace(values, others=others))

        match term.operator, *term.arguments:
            case "|", only:
                keep(only, numbers(-result.high, result.high))
            case "..", left, right:
                keep(left, numbers(-INF, result.high))
                keep(right, numbers(result.low, INF))
            case "+", left, right:
                keep(left, ranges.binary("-", result, self.value(right)))
                keep(right, ranges.binary("-", result, self.value(left)))
            case "-", left, right:
                keep(left, ranges.binary("+", result, self.value(right)))
                keep(right, ranges.binary("-", self.value(left), result))
            case ("*", int(factor), other) | ("*", other, int(factor)) if factor:
                keep(other, ranges.binary("/", result, ranges.exactly(factor)))
            case "/", left, int(divisor):
                around = numbers(result.low - 1, result.high + 1)
                keep(left, ranges.binary("*", around, ranges.exactly(divisor)))

    def _suppose(self, literal: Literal) -> None:
        if not self.possible:
            return
        if isinstance(literal, Comparison):
            if literal.required:
                self._compare(literal.left, literal.operator, self.value(literal.right))
                self._compare(literal.right, MIRRORED[literal.operator], self.value(literal.left))
                if literal.operator == "!=":
                    self._exclude(literal.left, literal.right)
                    self._exclude(literal.right, literal.left)
        elif isinstance(literal, Aggregate):
            if literal.function != "all":
                self._suppose_aggregate(literal)
        elif not literal.negated:
            columns = self.relations.columns(literal)
            self.possible = columns is not None
            for term, values in zip(literal.arguments, columns or (), strict=False):
                self.narrow(term, values)
            if self.possible and sum(column.magnitude == INF for column in columns or ()) > 1:
                implied = self.relations.implied(literal, list(map(self.value, literal.arguments)))
                for term, values in zip(literal.arguments, implied, strict=True):
                    self.narrow(term, values)

    def _compare(self, term: Term, operator: str, other: Values) -> None:
        """Order narrows only numbers, and only by numbers, so that stray text stays in view."""
        harmless = {BOTTOM} if operator[0] == "<" else {TOP}
        if operator == "=":
            self.narrow(term, other)
        elif operator != "!=" and other.others <= harmless and not other.functions:
            step = len(operator) == 1
            limits = (-INF, other.high - step) if operator[0] == "<" else (other.low + step, INF)
            kept = self.value(term).between(*limits)
            if UNKNOWN in kept.others and kept.magnitude < INF:  # As in 0 < X < 5.
                kept = numbers(kept.low, kept.high)
            self.narrow(term, kept)

    def _exclude(self, term: Term, text: Term) -> None:
        if isinstance(term, Variable) and isinstance(text, str):
            values = self.value(term)
            self.known[term.name] = replace(values, others=values.others - {text})

    def _suppose_aggregate(self, aggregate: Aggregate) -> None:
        if not aggregate.negated:
            total = self.total(aggregate)
            for operator, term in aggregate.guards:
                self._compare(term, MIRRORED[operator], total)
        if aggregate.function in ("count", "sum") and self._fails_if_empty(aggregate):
            # Some element holds, so its condition narrows the rule's variables too.
            inner = [scope for scope, _ in self.elements(aggregate)]
            self.possible &= bool(inner)
            self.known = {n: ranges.union([each.known[n] for each in inner]) for n in self.known}

    def _fails_if_empty(self, aggregate: Aggregate) -> bool:
        guards = [(operator, self.value(term)) for operator, term in aggregate.guards]
        if aggregate.negated:
            return not any(_zero_can_be(OPPOSITE[operator], bound) for operator, bound in guards)
        return not all(_zero_can_be(operator, bound) for operator, bound in guards)

    def _share(self, element: Element, is_count: bool) -> Values:
        """The least and the most that an element adds to a total."""
        share = self._rough_share(element, is_count)
        if share.magnitude > _ROUGH_ENOUGH:
            closer = self._share_by_facts(element, is_count, positive(element.condition))
            share = share.between(closer.low, closer.high)
        return share

    def _share_by_facts(self, element: Element, is_count: bool, atoms: Sequence[Atom]) -> Values:
        """Adds up the shares of the facts that match one atom, each split further if large."""
        known = [(atom, self.relations.rows(self._filled_in(atom))) for atom in atoms]
        matches = [(atom, rows) for atom, rows in known if rows is not None]
        if not matches:
            narrowed = replace(self, known=dict(self.known)).given(element.condition)
            return narrowed._rough_share(element, is_count)
        atom, rows = min(matches, key=lambda match: len(match[1]))
        rest = [other for other, _ in matches if other is not atom]
        parts = []
        for row in rows:
            one = replace(self, known=dict(self.known))
            for term, value in zip(atom.arguments, row, strict=True):
                one.narrow(term, ranges.exactly(value))
            part = one._rough_share(element, is_count)
            if part.magnitude * len(rows) > _FAR_FROM_WRAPPING:
                closer = one._share_by_facts(element, is_count, rest)
                part = part.between(closer.low, closer.high)
            parts.append(part)
        return numbers(sum(p.low for p in parts), sum(p.high for p in parts))

    def _filled_in(self, atom: Atom) -> Atom:
        """With each argument that can have only one value written as that."""

        def filled(term: Term) -> Term:
            values = self.value(term)
            if values.size != 1 or values.functions:
                return term
            only = int(values.low) if values.has_numbers else next(iter(values.others))
            return term if isinstance(only, tuple) else only

        return replace(atom, arguments=tuple(map(filled, atom.arguments)))

    def _rough_share(self, element: Element, is_count: bool) -> Values:
        if not self.possible:
            return numbers(0, 0)

        def has_interval(term: Term) -> bool:
            return any(isinstance(t, Operation) and t.operator == ".." for t in walk(term))

        local = variables(*element.terms) - self.outer.keys()
        varying = [term for term in element.terms if has_interval(term) or variables(term) & local]
        count = ranges.product([self.value(term).size for term in varying])
        if not any(map(has_interval, varying)):  # A product of variables skips most numbers.
            count = min(count, ranges.product([self.value(Variable(v)).size for v in local]))
        weight = NOTHING if not element.terms else self.value(element.terms[0])
        low, high = (0, 1) if is_count else (min(0, weight.low), max(0, weight.high))
        return numbers(ranges.product([count, low]), ranges.product([count, high]))

    def _wrapped(self, values: Values) -> Values:
        fits = max(-values.low, values.high) <= self.relations.limit
        return values if fits else replace(values, low=-INF, high=INF)


def _zero_can_be(operator: str, bound: Values) -> bool:
    if bound.has_more:
        return True
    if operator in ("=", "!="):
        return bound.low <= 0 <= bound.high if operator == "=" else not bound.low == 0 == bound.high
    step = len(operator) == 1
    return bound.high >= step if operator[0] == "<" else bound.low <= -step
