"""Finds where clingo would silently differ from what people mean by numbers and text.

Its integers wrap at 32 bits, all text sorts above all numbers, and "03" is not 3.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations, combinations_with_replacement, product
from typing import NamedTuple

from p2asp.messages.wording import quoted
from p2asp.rules.analysis.domains import Domains
from p2asp.rules.analysis.ranges import BOTTOM, TOP, UNKNOWN, Other, Values
from p2asp.rules.analysis.scopes import Relations, Scope
from p2asp.rules.tree import (
    Aggregate,
    Atom,
    Comparison,
    Literal,
    Operation,
    Rule,
    Term,
    Variable,
    terms_of,
    walk,
)

LARGEST_INTEGER = 2**31 - 1
_WRAPS = f"can pass {LARGEST_INTEGER:,}, where clingo's integers wrap; use smaller units"


class Mismatch(NamedTuple):
    rule: Rule
    cause: str

    @property
    def wraps(self) -> bool:
        return self.cause.endswith(_WRAPS)


def first_mismatch(domains: Domains, names: frozenset[str]) -> Mismatch | None:
    for rule in domains.layers.rules:
        for cause in _causes(rule, domains.scope(rule), names):
            return Mismatch(rule, cause)
    return None


def _causes(rule: Rule, outer: Scope, names: frozenset[str]) -> Iterator[str]:
    yield from _never_equal(rule.body, outer.relations)
    for literal in rule.literals:
        for element in literal.elements if isinstance(literal, Aggregate) else ():
            tested = element.subject if literal is not rule.head else ()
            yield from _never_equal((*rule.body, *tested, *element.condition), outer.relations)
    for scope, literal in outer.uses(*rule.body, rule.head):
        yield from _wraps(scope, terms_of(literal))
        if isinstance(literal, Comparison) and literal.operator not in ("=", "!="):
            yield from _misordered(scope.value(literal.left), scope.value(literal.right), names)
        elif isinstance(literal, Aggregate) and literal.guards:
            yield from _in_aggregate(scope, literal, names)


def _wraps(scope: Scope, terms: Sequence[Term]) -> Iterator[str]:
    for term in walk(*terms):
        if isinstance(term, Operation):
            value = scope.value(term)
            if max(-value.low, value.high) > LARGEST_INTEGER:
                yield f"the arithmetic here {_WRAPS}"


def _in_aggregate(scope: Scope, aggregate: Aggregate, names: frozenset[str]) -> Iterator[str]:
    total, elements = scope.total(aggregate), scope.elements(aggregate)
    for inner, element in elements:
        yield from _wraps(inner, element.terms)
    is_extreme = aggregate.function in ("min", "max")
    if is_extreme:
        weights = [inner.value(each.terms[0]) for inner, each in elements if each.terms]
        for first, second in combinations_with_replacement(weights, 2):
            scope.relations.clock.check()
            yield from _misordered(first, second, names)
    for operator, term in aggregate.guards:
        bound = scope.value(term)
        if operator not in ("=", "!="):
            yield from _misordered(total, bound, names)
        # clingo moves weights from one side of the comparison to the other.
        moved = 0 if operator == "=" and isinstance(term, Variable) else bound.magnitude
        if aggregate.function == "sum" and total.high - total.low + moved > LARGEST_INTEGER:
            yield f"the sum here {_WRAPS}"


def _misordered(left: Values, right: Values, names: frozenset[str]) -> Iterator[str]:
    for one, other in ((left, right), (right, left)):
        texts = one.others - {BOTTOM, TOP} if other.has_numbers else ()
        if one.others and other and not one.others <= names:  # Ids such as 1.2 are only names.
            for text in sorted(t for t, number in one.numerals.items() if number % 1):
                yield (
                    f"{quoted(text)} is compared by order, but clingo has only whole numbers; give"
                    " such values in a smaller unit"
                )
        for stray in sorted(texts, key=str):
            yield (
                f"{_named(stray)} is compared by order with a number, and clingo holds it larger"
                " than any; write a plain whole number in its place, or leave it out"
            )
    for signature in left.functions.keys() & right.functions.keys():
        for first, second in zip(
            left.functions[signature], right.functions[signature], strict=True
        ):
            yield from _misordered(first, second, names)


def _never_equal(literals: Sequence[Literal], relations: Relations) -> Iterator[str]:
    """Looks at values before they meet, since a failed match leaves no trace in the ranges."""
    free = Scope(relations, {}, {})
    sources: dict[Term, list[Values]] = defaultdict(list)
    for atom in (literal for literal in literals if isinstance(literal, Atom)):
        for term, column in zip(atom.arguments, _columns(atom, relations), strict=False):
            sources[term].append(column)

    def held(term: Term) -> list[Values]:
        return sources[term] if isinstance(term, Variable) else [free.value(term)]

    pairs: list[Iterable[tuple[Values, Values]]] = []
    for term, columns in sources.items():
        if isinstance(term, Variable):
            pairs.append(combinations(columns, 2))
        else:
            pairs.append(product([free.value(term)], columns))
    for each in literals:
        if isinstance(each, Comparison) and each.operator in ("=", "!="):
            pairs.append(product(held(each.left), held(each.right)))
    for pair in chain(*pairs):
        relations.clock.check()
        for one, other in (pair, pair[::-1]) if pair[0] is not pair[1] else ():
            if UNKNOWN not in other.others:
                yield from _look_alikes(one, other)


def _columns(atom: Atom, relations: Relations) -> Sequence[Values]:
    """Of all atoms with its name, or for attr/3 of all with its job and key."""
    kept = atom.arguments[:2] if atom.signature == ("attr", 3) else ()
    rest = (Variable("#") for _ in atom.arguments[len(kept) :])
    return relations.columns(replace(atom, arguments=(*kept, *rest))) or ()


def _look_alikes(one: Values, other: Values) -> Iterator[str]:
    if other.has_numbers:
        for text, number in sorted(one.numerals.items()):
            if other.low <= number <= other.high and not number % 1 and text not in other.others:
                yield (
                    f"the text {quoted(text)} is matched with numbers, and never equals"
                    f" {number:.0f}; make both sides numbers, or both text"
                )
    for truth in ("true", "false"):
        for text in (truth, truth.title(), truth.upper()) if (truth,) in other.others else ():
            if text in one.others and text not in other.others:
                yield f"the text {quoted(text)} never equals the value {truth}, which has no quotes"


def _named(value: Other) -> str:
    if value == UNKNOWN:
        return "a value that may be text"
    return f"the text {quoted(value)}" if isinstance(value, str) else f"the name {value[0]}"
