"""Where ``slot/1`` can be cut, so that the rules cannot tell it from an endless one.

If the needed slots have an end, any cut beyond it changes no answer. If they have none, as in
``:- slot(T), not fine(T).``, the rules may still treat all far slots alike. Then a few of those
stand for the rest. Any other rules are refused.

Far slots stay alike under two more idioms. Rules may *choose* in them, if nothing ties the choices
of one slot to those of another, except a limit on their total. And a helper may *persist*, as in
``done(J,T+1) :- done(J,T), slot(T).``: far out it holds for ever, or stops within one period.
"""

import math
from collections.abc import Sequence

from p2asp.messages.errors import InputError
from p2asp.rules.analysis import ranges
from p2asp.rules.analysis.domains import Domains, complement
from p2asp.rules.analysis.needs import Needs, needed_atoms, needed_literals
from p2asp.rules.analysis.ranges import INF
from p2asp.rules.analysis.scopes import Scope
from p2asp.rules.tree import (
    SLOT,
    Aggregate,
    Atom,
    Element,
    Literal,
    Operation,
    Rule,
    Signature,
    Term,
    Variable,
    positive,
    terms_of,
    variables,
)

_ENDLESS = (
    "slot/1 has no end, and this rule may depend on all of it. Bound the slot by a number or by a"
    " job's start, as in slot(T), T < 100"
)


class NoSafeCut(InputError):
    """``rule`` may be able to tell every cut of ``slot/1`` from an endless one."""

    def __init__(self, rule: Rule) -> None:
        super().__init__(f"{rule.place}: {_ENDLESS}")
        self.rule = rule


def last_slot(domains: Domains) -> int:
    """``domains`` are those of an endless ``slot/1``. Raises NoSafeCut if no cut is safe."""
    needed = needed_atoms(domains)
    last = needed[SLOT][0].high if SLOT in needed else 0
    if last < INF:
        return int(last)
    every = [
        _FarSlots(rule, domains, needed)
        for rule in domains.layers.rules
        if any(atom.signature in domains.layers.from_slots for atom in rule.atoms)
    ]
    far = [each for each in every if each.endless]
    _check_choices(far)
    _check_persistence(far)
    period = math.lcm(*(each.period for each in every))
    periods = 1 + sum(each.more_periods for each in far)
    # Past twice the largest number every comparison is settled. An offset may look as far again.
    return int(4 * max(each.size for each in every) + periods * period) + 1


def _check_choices(far: Sequence["_FarSlots"]) -> None:
    """Whatever reads a far choice must stay in its slot, and is then itself as good as chosen."""
    chosen: set[Signature] = set()
    found = [each for each in far if each.chooses]
    while found:
        for each in found:
            each.require_one_slot()
        fresh = {atom.signature for each in found for atom in each.rule.derived} - chosen
        chosen |= fresh
        found = [each for each in far if any(a.signature in fresh for a, _ in each.endless)]


def _check_persistence(far: Sequence["_FarSlots"]) -> None:
    """A helper that persists one slot past the cut must not meet others there."""
    persisting = {each.rule.derived[0].signature: each for each in far if each.persists}
    overhanging = {name for name, each in persisting.items() if each.overhangs}
    for each in far:
        each.require(all(persisting.get(a.signature, each) is each for a in each.rule.derived))
        read = {atom.signature for atom, _ in each.endless}
        if read & overhanging and not each.persists:
            required = positive(each.rule.body)
            is_held_back = any(
                atom in required and atom.signature not in overhanging and term in each.bare
                for atom, term in each.endless
            )
            each.require(is_held_back or (not each.rule.head and read <= overhanging))


class _FarSlots:
    """Checks that a rule treats far slots alike, if they are a multiple of ``period`` apart.

    It may have one endless variable. It may shift that, take remainders of it and compare it with
    bounded numbers, whose total is ``size``. It may not count or pair endless things.
    """

    def __init__(self, rule: Rule, domains: Domains, needed: Needs) -> None:
        self.rule, self.domains = rule, domains
        self.size: float = 0
        self.named: float = 0  # The largest bounded number that it looks up among endless ones.
        self.period = 1
        self.names: set[str] = set()
        self.endless: list[tuple[Atom, Term]] = []  # Each argument that reaches far slots.
        for scope, literal in needed_literals(rule, domains, needed):
            self._check(scope, literal)
        self.require(len(self.names) <= 1)
        self.size = self.size if self.names else self.named
        self.require(self.size < INF)
        self.bare = {Variable(name) for name in self.names}
        layers = domains.layers
        is_definition = rule.head and rule.head.function == "atom"
        is_plain = not rule.head or (is_definition and id(rule) not in layers.restricting)
        self.chooses = bool(self.names) and not is_plain
        self.persists = bool(self.endless and is_plain and rule.head and self._persists())
        self.overhangs = self.persists and all(
            term in self.bare for atom, term in self.endless if atom in rule.body
        )
        self.more_periods: float = self.persists
        for atom, term in () if self.persists else self.endless:
            self.require(isinstance(term, Variable) or self._fades_at_the_cut(atom, term))
        # A recursive helper may only seem endless. Its large numbers are then like no others.
        is_slot = {
            atom.signature in layers.from_slots for atom, t in self.endless if t in self.bare
        }
        self.require(False not in is_slot or (is_slot == {False} and not rule.head))
        self.require(bool(self.endless) or not self.chooses)

    def _check(self, scope: Scope, literal: Literal) -> None:
        if isinstance(literal, Atom):
            columns = self.domains.columns(literal) or ()
            for term, column in zip(literal.arguments, columns, strict=False):
                is_endless = column.magnitude == INF
                self.size += 0 if is_endless else column.magnitude
                if isinstance(term, Variable) and term.is_anonymous:
                    moves = scope.value(term).magnitude == INF
                else:
                    moves = self._moves(scope, term)
                if is_endless and moves:
                    self.endless.append((literal, term))
                elif is_endless:
                    self.named = max(self.named, scope.value(term).magnitude)
            return
        self.require(sum(self._moves(scope, term) for term in terms_of(literal)) <= 1)
        if isinstance(literal, Aggregate) and literal.function not in ("all", "atom", "any"):
            if literal is self.rule.head:  # Its bounds are the business of require_one_slot.
                return
            for inner, element in scope.elements(literal):
                self.require(not any(self._moves(inner, term) for term in element.terms))
            self.size += scope.total(literal).magnitude

    def require_one_slot(self) -> None:
        """Each far instance lies in one slot, or else picks a few slots from them all."""
        rule, helpers = self.rule, self.domains.layers.helpers
        self.require(all(term in self.bare for _, term in self.endless))
        self.require(all(self.bare & set(atom.arguments) for atom in rule.derived))
        self.require(not any(complement(atom.signature) in helpers for atom in rule.derived))
        if head := rule.head:
            self.require(not self.names & variables(*terms_of(head)))
            for element in head.elements:
                self.require(
                    not self.names & variables(*element.terms)
                    or (head.function == "count" and _counts_its_atom(element))
                )
        if not self.names <= rule.global_variables:
            self.more_periods = self._most_picks()
            self.require(self.more_periods < INF)

    def _most_picks(self) -> float:
        """How many far slots a rule like ``1 { p(T) : slot(T) } 1.`` can fill, and one to spare."""
        head = self.rule.head
        if not head or head.function != "count" or not all(map(_counts_its_atom, head.elements)):
            return INF
        in_head = {id(part) for each in head.elements for part in (*each.subject, *each.condition)}
        self.require(all(id(atom) in in_head for atom, _ in self.endless))
        self.require(
            self.domains.layers.recursive.isdisjoint(a.signature for a in self.rule.derived)
        )
        scope = self.domains.scope(self.rule)
        limits = [scope.value(term) for op, term in head.guards if op in ("<", "<=", "=")]
        most = min((limit.magnitude for limit in limits if not limit.has_more), default=INF)
        instances = [scope.value(Variable(name)).size for name in self.rule.global_variables]
        return ranges.product([most + 1, *instances])

    def _persists(self) -> bool:
        """Whether the rule carries its atom from each slot to the next, and changes nothing."""
        (head,), layers = self.rule.derived, self.domains.layers
        cycles = (group for group, is_recursive in layers.groups if is_recursive)
        own = [atom for atom in self.rule.read if atom.signature == head.signature]
        if len(own) != 1 or len(self.bare) != 1 or [self.rule] not in cycles:
            return False
        (time,), (earlier,) = self.bare, own
        before, after = Operation("-", (time, 1)), Operation("+", (time, 1))
        pairs = list(zip(earlier.arguments, head.arguments, strict=True))
        steps = [pair for pair in pairs if pair[0] != pair[1] or time.name in variables(pair[0])]
        if steps not in ([(time, after)], [(before, time)]):
            return False
        others = [(atom, term) for atom, term in self.endless if atom.signature != head.signature]
        slots = {term for _, term in others}
        is_bounded = any(a.signature == SLOT and a in positive(self.rule.body) for a, _ in others)
        return is_bounded and slots in ({time}, {steps[0][1]})

    def _fades_at_the_cut(self, atom: Atom, term: Term) -> bool:
        """Near the cut ``p(T+1)`` is wrongly false. That may only lose a copy of an instance."""
        required = positive(self.rule.body)
        passed_on = variables(*(part for head in self.rule.derived for part in head.arguments))
        bare = {each.name for a in required for each in a.arguments if isinstance(each, Variable)}
        moving = variables(term) & self.names
        return atom in required and moving <= bare - passed_on

    def _moves(self, scope: Scope, term: Term) -> bool:
        """True for the endless variable plus something bounded, and False for a bounded term."""
        if all(scope.value(Variable(name)).magnitude < INF for name in variables(term)):
            self.size += scope.value(term).magnitude
            return False
        if isinstance(term, Variable):
            self.names.add(term.name)
            return True
        self.require(isinstance(term, Operation))
        assert isinstance(term, Operation)
        moving = [self._moves(scope, operand) for operand in term.arguments]
        if term.operator == "\\" and isinstance(divisor := term.arguments[1], int) and divisor:
            self.period = math.lcm(self.period, divisor)
        elif any(moving):
            self.require(term.operator in ("+", "-") and sorted(moving) == [False, True])
            return True
        self.size += scope.value(term).magnitude
        return False

    def require(self, holds: bool) -> None:
        if not holds:
            raise NoSafeCut(self.rule)


def _counts_its_atom(element: Element) -> bool:
    return [atom.arguments for atom in positive(element.subject)] == [element.terms]
