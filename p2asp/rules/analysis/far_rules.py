"""The needed rules, read for how their instances lie among far slots: step 2 of ``slots``."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, permutations, product
from typing import NamedTuple

from p2asp.rules.analysis.domains import Domains
from p2asp.rules.analysis.far_terms import Line, Motion, Mover, Terms, require
from p2asp.rules.analysis.needs import Needs
from p2asp.rules.analysis.ranges import INF
from p2asp.rules.analysis.scopes import Scope
from p2asp.rules.tree import (
    Aggregate,
    Atom,
    Comparison,
    Element,
    Literal,
    Rule,
    Term,
    Variable,
    positive,
    variables,
)

Positions = Mapping[Mover, float]
Gap = tuple[Mover, Mover, float]  # The first is at most this far ahead of the second.
# For each column, and each head that fills it: how far it can be ahead of the other columns.
Leads = dict[Mover, list[Positions]]


class Argument(NamedTuple):
    """A moving term of an atom, or of a tuple in an aggregate, which is read as an atom too."""

    atom: Atom
    place: int
    column: Mover
    mover: Mover
    line: Line
    is_required: bool = False  # The atom is positive, and its part holds only if it does.

    @property
    def least(self) -> float:
        """How far it is ahead of its mover."""
        return self.line.low * self.column.unit

    @property
    def most(self) -> float:
        return self.line.high * self.column.unit


class Part:
    """Literals that hold together: the body of a rule, or an element of an aggregate or head."""

    def __init__(
        self, rule: Rule, scope: Scope, domains: Domains, motion: Motion, body: "Part | None" = None
    ) -> None:
        self.rule, self.scope, self.body = rule, scope, body
        self.reads: list[Argument] = []
        self.derives: list[Argument] = []
        self.has_head_atom = False  # Moving or not.
        self.counts: list[Argument] = []  # The moving terms of an element's tuple.
        self.blanks: list[Mover] = []  # The endless columns that it reads with "_".
        self.elements: list[tuple[Aggregate, Part]] = []  # Of the aggregates in a body.
        self.heads: list[Part] = []  # The elements of the head, if this is a body.
        self.movers: list[Mover] = []  # Its own, and not those that it shares with the body.
        self.width: float = 0  # The largest distance between terms that are tied.
        self._domains, self._motion = domains, motion
        self._terms = Terms(rule, scope, motion, self._mover_of, self._equate)
        self._variables: dict[Term, Mover] = {}
        self._counted: set[str] = set()
        self._compared: list[Sequence[Mover]] = []
        self._never_positive: list[Line] = []
        self._gaps: list[Gap] = []
        self._lead: dict[tuple[Mover, Mover], float] = defaultdict(lambda: INF)
        self._held: list[Mover] = []  # The body's movers that are bounded in this element.
        for term, mover in body._variables.items() if body else ():
            if isinstance(term, Variable) and self._terms.is_bounded(term):
                motion.mark(mover, scope.value(term).magnitude, rule)
                self._held.append(mover)

    @property
    def is_near(self) -> bool:
        """Whether it is an element that holds only while the body is in near slots."""
        return any(mover.unit for mover in self._held)

    @property
    def parts(self) -> list["Part"]:
        return [self, *(part for _, part in self.elements), *self.heads]

    @property
    def roaming(self) -> list[Mover]:
        """The movers of an element that are not tied to the body, and so range over all slots."""
        anchors = self.body.movers if self.body else self.movers
        return [each for each in self.movers if not any(self._are_tied(each, a) for a in anchors)]

    def earliest(self, known: Positions) -> Positions:
        """The first position of each mover, given those of some."""
        return _pushed(known, self._gaps)

    def latest(self, known: Positions) -> Positions:
        """The last position of each mover, given those of some: ``earliest`` in a mirror."""
        gaps = [(behind, ahead, gap) for ahead, behind, gap in self._gaps]
        mirrored = _pushed({mover: -position for mover, position in known.items()}, gaps)
        return {mover: -position for mover, position in mirrored.items()}

    def read_body(self) -> None:
        aggregates = [each for each in self.rule.body if isinstance(each, Aggregate)]
        for literal in self.rule.body:
            self._read(literal, is_required=True)
        if self.rule.head:
            self._read(self.rule.head, is_required=False)
        for aggregate in aggregates:
            for scope, element in self.scope.elements(aggregate):
                self.elements.append((aggregate, self._element(aggregate, element, scope, ())))

    def read_head(self, element: Element, scope: Scope, derived: Sequence[Atom]) -> None:
        assert self.rule.head
        self.heads.append(self._element(self.rule.head, element, scope, derived))

    def tie(self, leads: Leads) -> None:
        """Once units are known: requires that movers which meet stay a bounded distance apart."""
        self.movers = [mover for mover in self.movers if mover.unit]
        self.blanks = [column for column in self.blanks if column.unit]
        self.reads, self.derives, self.counts = (
            [each for each in arguments if each.column.unit]
            for arguments in (self.reads, self.derives, self.counts)
        )
        self._gaps = [*(self.body._gaps if self.body else ()), *self._own_gaps(leads)]
        movers = self.movers + (self.body.movers if self.body else [])
        lead = self._lead
        for ahead, behind, gap in [*self._gaps, *((each, each, 0) for each in movers)]:
            lead[ahead, behind] = min(lead[ahead, behind], gap)
        for via, ahead, behind in product(movers, repeat=3):
            lead[ahead, behind] = min(lead[ahead, behind], lead[ahead, via] + lead[via, behind])

        atoms = combinations(self.reads + self.derives, 2)
        meeting = [(one.mover, other.mover) for one, other in atoms if one.atom is other.atom]
        meeting += [(one, other) for one, other in self._compared if one.unit]
        meeting += combinations(self.roaming if self.body else self.movers, 2)
        require(all(self._are_tied(*pair) for pair in meeting), self.rule)

        offsets = [max(-a.least, a.most) for a in self.reads + self.derives + self.counts]
        distances = [abs(gap) for gap in lead.values() if gap < INF]
        self.width = max(distances, default=0) + 2 * max(offsets, default=0)

    def leads(self) -> Iterator[tuple[Mover, Positions]]:
        """How far each derived column can be ahead of the others in its atom."""
        for one in self.derives:
            others = (each for each in self.derives if each.atom is one.atom)
            gaps = {o.column: self._lead[one.mover, o.mover] + one.most - o.least for o in others}
            yield one.column, gaps

    def _own_gaps(self, leads: Leads) -> Iterator[Gap]:
        for line in self._never_positive:
            behind, ahead = sorted(line.factors, key=line.factors.__getitem__)
            if ahead.unit:
                yield ahead, behind, -line.low * ahead.unit // line.factors[ahead]
        for one, other in permutations(self.reads, 2):  # An atom such as day(T,D) ties T to D.
            if one.atom is other.atom and one.is_required:
                heads = leads.get(one.column, ())
                lead = max((each.get(other.column, INF) for each in heads), default=INF)
                if lead < INF:
                    yield one.mover, other.mover, lead + other.most - one.least

    def _are_tied(self, one: Mover, other: Mover) -> bool:
        return self._lead[one, other] < INF and self._lead[other, one] < INF

    def _element(
        self, aggregate: Aggregate, element: Element, scope: Scope, derived: Sequence[Atom]
    ) -> "Part":
        part = Part(self.rule, scope, self._domains, self._motion, self)
        terms = element.terms if aggregate.guards else ()
        part._counted = variables(*terms)
        as_atom = Atom(f"#{id(aggregate)}", terms, False, self.rule.line)  # Equal ones count once.
        for index in range(len(terms)):
            part.counts += part._argument(as_atom, index)
        for literal in element.condition:
            part._read(literal, is_required=True)
        for literal in element.subject:
            if isinstance(literal, Atom) and literal in derived:
                part.has_head_atom = True
                part.derives += part._arguments(literal)
            else:
                part._read(literal, is_required=False)
        return part

    def _read(self, literal: Literal, is_required: bool) -> None:
        if isinstance(literal, Atom):
            is_required &= not literal.negated
            self.reads += [a._replace(is_required=is_required) for a in self._arguments(literal)]
        elif isinstance(literal, Comparison):
            difference = self._terms.line(literal.left).minus(self._terms.line(literal.right))
            self._compare(difference, literal.operator if is_required and literal.required else "")
        else:
            for _, term in literal.guards:
                if (line := self._terms.line(term)).factors:
                    self._terms.settle(line, self.scope.total(literal).magnitude)

    def _arguments(self, atom: Atom) -> Iterator[Argument]:
        columns = self._domains.columns(atom) or ()
        for index, (term, values) in enumerate(zip(atom.arguments, columns, strict=False)):
            if self._is_blank(term):
                self.blanks.append(self._motion.columns[atom.signature, index])
            elif values.magnitude == INF:
                yield from self._argument(atom, index)
            elif (line := self._terms.line(term)).factors:
                self._terms.settle(line, values.magnitude)

    def _argument(self, atom: Atom, index: int) -> Iterator[Argument]:
        line = self._terms.line(atom.arguments[index])
        column = self._motion.columns[atom.signature, index]
        if not line.factors:
            self._motion.mark(column, line.slack, self.rule)
            return
        require(len(line.factors) == 1 and min(line.factors.values()) > 0, self.rule)
        ((mover, factor),) = line.factors.items()
        self._motion.keep_pace(column, mover, Fraction(factor), self.rule)
        yield Argument(atom, index, column, mover, line)

    def _is_blank(self, term: Term) -> bool:
        if not (isinstance(term, Variable) and term.is_anonymous):
            return False
        return not self._terms.is_bounded(term) and term.name not in self._counted

    def _equate(self, difference: Line) -> None:
        self._compare(difference, "=")

    def _compare(self, difference: Line, operator: str) -> None:
        """``difference`` is compared with 0, and ``operator`` is how, if that is sure to hold."""
        if len(difference.factors) < 2:
            if difference.factors:
                self._terms.settle(difference)
            return
        require(len(difference.factors) == 2, self.rule)
        (one, first), (other, second) = difference.factors.items()
        require(first * second < 0, self.rule)
        self._motion.keep_pace(one, other, Fraction(-second, first), self.rule)
        self._compared.append((one, other))
        strictly = Line({}, 1, 1) if operator in ("<", ">") else Line({})
        if operator in ("<", "<=", "="):
            self._never_positive.append(difference.plus(strictly))
        if operator in (">", ">=", "="):
            self._never_positive.append(strictly.minus(difference))

    def _mover_of(self, term: Term) -> Mover:
        is_variable = isinstance(term, Variable)
        if self.body and is_variable and variables(term) <= self.rule.global_variables:
            return self.body._mover_of(term)
        if not is_variable or term not in self._variables:  # Each quotient has one of its own.
            self._variables[term] = Mover()
            self.movers.append(self._variables[term])
        return self._variables[term]


def _pushed(known: Positions, gaps: Sequence[Gap]) -> Positions:
    """Passes lower limits along the gaps. Stopping early only leaves them weaker."""
    found = {mover: round_up(position, mover) for mover, position in known.items()}
    for _ in range(len(gaps)):
        for ahead, behind, gap in gaps:
            if ahead in found:
                found[behind] = max(found.get(behind, -INF), round_up(found[ahead] - gap, behind))
    return found


def round_up(position: float, mover: Mover) -> float:
    """The first position from this one on that a whole value of the mover has."""
    return position if math.isinf(position) else position + -position % mover.unit


def far_bodies(domains: Domains, needed: Needs, motion: Motion) -> list[Part]:
    """The bodies of the needed rules that depend on slots, each after those that it reads."""
    layers = domains.layers
    rules = [rule for group, _ in layers.groups for rule in group]
    bodies = [
        body
        for rule in rules
        if any(atom.signature in layers.from_slots for atom in rule.atoms)
        for body in _needed_bodies(rule, domains, needed, motion)
    ]
    motion.find_units()
    leads: Leads = defaultdict(list)
    for part in (part for body in bodies for part in body.parts):
        domains.clock.check()
        part.tie(leads)
        # A number that recursion has reached without slots may be large, and like no other.
        read = {each.atom.signature for each in part.reads}
        require(read <= layers.from_slots, part.rule)
        is_recursive = any(atom.signature in layers.recursive for atom in part.rule.derived)
        for column, gaps in part.leads():
            leads[column].append({} if is_recursive else gaps)
    return bodies


def _needed_bodies(rule: Rule, domains: Domains, needed: Needs, motion: Motion) -> Iterator[Part]:
    """The instances of ``needed_literals``: the whole rule, or one body for each needed head."""

    def body_in(scope: Scope) -> Part:
        body = Part(rule, scope, domains, motion)
        body.read_body()
        return body

    if rule.head and id(rule) not in domains.layers.restricting:
        for inner, scope, element, atom in domains.deriving(rule, needed):
            if scope.possible:
                body = body_in(scope)
                body.read_head(element, inner, [atom])
                yield body
    elif (scope := domains.scope(rule)).possible:
        body = body_in(scope)
        for inner, element in scope.elements(rule.head) if rule.head else ():
            body.read_head(element, inner, positive(element.subject))
        yield body
