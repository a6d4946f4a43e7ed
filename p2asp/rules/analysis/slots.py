"""Where ``slot/1`` can be cut, so that the rules cannot tell it from an endless one.

A rule that can remove an answer set *needs* the atoms in those of its instances that can fire.
A needed atom needs those in the instances that can derive it. All other instances only add atoms
that nothing looks at. So if the needed slots have an end, any cut beyond it changes no answer.

If they have none, as in ``:- slot(T), not fine(T).``, the rules may still treat all far slots
alike. Then a few of those stand for the rest. Any other rules are refused.
"""

import math
from collections.abc import Iterator

from p2asp.rules.analysis import ranges
from p2asp.rules.analysis.domains import Columns, Domains, Finding, settle
from p2asp.rules.analysis.ranges import INF
from p2asp.rules.analysis.scopes import Scope
from p2asp.rules.tree import (
    SLOT,
    Aggregate,
    Atom,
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

Needs = dict[Signature, Columns]
_ENDLESS = (
    "slot/1 has no end, and this rule may depend on all of it. Bound the slot by a number or by a"
    " job's start, as in slot(T), T < 100"
)


def last_slot(domains: Domains) -> int:
    """``domains`` are those of an endless ``slot/1``. Raises InputError if no cut is safe."""
    needed: Needs = {}
    for group, is_recursive in reversed(domains.layers.groups):
        settle(needed, group, is_recursive, lambda rule: _needs(rule, domains, needed))
    last = needed[SLOT][0].high if SLOT in needed else 0
    if last < INF:
        return int(last)
    far = [
        _FarSlots(rule, domains, needed)
        for rule in domains.layers.rules
        if any(atom.signature in domains.layers.from_slots for atom in rule.atoms)
    ]
    # Past twice the largest number every comparison is settled. An offset may look as far again.
    return int(4 * max(each.size for each in far)) + math.lcm(*(each.period for each in far)) + 1


def _uses(rule: Rule, domains: Domains, needed: Needs) -> Iterator[tuple[Scope, Literal]]:
    """The literals of the rule's needed instances."""
    outer = domains.scope(rule)
    if not rule.head or id(rule) in domains.layers.restricting:
        yield from outer.uses(*rule.body, rule.head)
        return
    for inner, element in outer.elements(rule.head):
        for atom in positive(element.subject):
            if atom.signature in needed:
                for term, values in zip(atom.arguments, needed[atom.signature], strict=True):
                    inner.narrow(term, values)
                body = domains.scope(rule, inner.given(element.condition))
                inner.known |= body.known
                inner.possible = body.possible
                yield from inner.uses(atom, *element.condition)
                yield from body.uses(*rule.body)


def _needs(rule: Rule, domains: Domains, needed: Needs) -> Iterator[Finding]:
    for scope, atom in _uses(rule, domains, needed):
        if isinstance(atom, Atom) and (columns := domains.columns(atom)) is not None:
            asked = map(scope.value, atom.arguments)
            if atom.signature == SLOT or atom.signature in domains.layers.helpers:
                yield atom.signature, tuple(map(ranges.common, asked, columns))


class _FarSlots:
    """Checks that a rule treats far slots alike, if they are a multiple of ``period`` apart.

    It may have one endless variable. It may shift that, take remainders of it and compare it with
    bounded numbers, whose total is ``size``. It may not count, choose or pair endless things.
    """

    def __init__(self, rule: Rule, domains: Domains, needed: Needs) -> None:
        self.rule, self.domains = rule, domains
        self.size: float = 0
        self.named: float = 0  # The largest bounded number that it looks up among endless ones.
        self.period = 1
        self.names: set[str] = set()
        for scope, literal in _uses(rule, domains, needed):
            self._check(scope, literal)
        is_definition = rule.head and rule.head.function == "atom"
        is_plain = not rule.head or (is_definition and id(rule) not in domains.layers.restricting)
        self._require(len(self.names) <= (1 if is_plain else 0))
        self.size = self.size if self.names else self.named
        self._require(self.size < INF)

    def _check(self, scope: Scope, literal: Literal) -> None:
        if isinstance(literal, Atom):
            columns = self.domains.columns(literal) or ()
            for term, column in zip(literal.arguments, columns, strict=False):
                is_endless = column.magnitude == INF
                self.size += 0 if is_endless else column.magnitude
                if isinstance(term, Variable) and term.is_anonymous:
                    continue
                moves = self._moves(scope, term)
                if is_endless and not moves:
                    self.named = max(self.named, scope.value(term).magnitude)
                elif is_endless and not isinstance(term, Variable):
                    self._require(self._fades_at_the_cut(literal, term))
            return
        self._require(sum(self._moves(scope, term) for term in terms_of(literal)) <= 1)
        if isinstance(literal, Aggregate) and literal.function not in ("all", "atom", "any"):
            for inner, element in scope.elements(literal):
                self._require(not any(self._moves(inner, term) for term in element.terms))
            self.size += scope.total(literal).magnitude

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
        self._require(isinstance(term, Operation))
        assert isinstance(term, Operation)
        moving = [self._moves(scope, operand) for operand in term.arguments]
        if term.operator == "\\" and isinstance(divisor := term.arguments[1], int) and divisor:
            self.period = math.lcm(self.period, divisor)
        elif any(moving):
            self._require(term.operator in ("+", "-") and sorted(moving) == [False, True])
            return True
        self.size += scope.value(term).magnitude
        return False

    def _require(self, holds: bool) -> None:
        if not holds:
            raise self.rule.fault(_ENDLESS)
