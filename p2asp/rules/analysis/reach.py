"""How far into the future rules can push a schedule.

Rules may force idling, so no horizon suits them all. But suppose that they only compare a time
with numbers up to C, and the distance between two times with numbers up to K. After slot C, they
cannot tell an idle stretch longer than K from one of K. Shortening such stretches delays nothing,
so if any schedule exists, an equally good one ends by ``C + n * K`` plus all durations. Releases
and time off count towards C, so no job pauses after it. Lags count towards K.

A stretch is idle if no job runs in it, and a milestone counts as running for one slot. Shortening
it keeps the slots of each job side by side, so ``running/2`` is no different from ``start/2``. A
job's end is the first time of the stretch after it, so ``end/2`` needs one more idle slot.

Rules may also take the remainder of a time by a fixed number, as in ``T \\ 7``. A stretch is then
shortened only by whole *periods*, so that later jobs keep their weekdays. It keeps one more period,
so that it still has a slot of every weekday, and so it may stay up to two periods longer than K.

A helper may carry a time, as ``busy(T) :- running(_,T).`` does, if it is not recursive. Putting its
definition in its place would give a rule of the kind above, so a rule that reads it also measures
all that the definition does. A helper that rests on ``slot/1`` can hold anywhere in an idle
stretch. It must be a plain definition, and it counts as a slot, of which a rule may have only one.

This module recognises such rules, cautiously. For any others there is no safe horizon.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from p2asp.rules.analysis.domains import Layers, complement
from p2asp.rules.tree import (
    END,
    Aggregate,
    Atom,
    Comparison,
    Function,
    Operation,
    Rule,
    Signature,
    Term,
    Variable,
    Vocabulary,
    terms_of,
    variables,
    walk,
)
from p2asp.scheduling.problem import Problem


@dataclass(frozen=True)
class Reach:
    latest: int = 0  # C
    distance: int = 0  # K
    period: int = 1

    def __or__(self, other: "Reach") -> "Reach":
        return Reach(
            max(self.latest, other.latest),
            max(self.distance, other.distance),
            math.lcm(self.period, other.period),
        )

    def horizon(self, problem: Problem, jobs: Collection[int], settled: int = 0) -> int:
        """Slots that are sure to hold these jobs in some best schedule, if there is one.

        Any other jobs must be absent, or end by ``settled``.
        """
        idle = max([self.distance, *problem.lags.values(), *(tie.lag for tie in problem.ties)])
        idle += 2 * self.period if self.period > 1 else 0
        busy = sum(problem.durations[job] or 1 for job in jobs)
        begin = max([self.latest, settled, problem.reopening, *(problem.releases[j] for j in jobs)])
        return begin + 1 + busy + len(jobs) * idle


class _Unbounded(Exception):
    """The rule does something with time, or computes some number, that the argument misses."""


@dataclass
class _Timed:
    """A predicate with times at these ``places``, and what it measures to find them."""

    places: set[int] = field(default_factory=set)
    absolute: int = 0
    relative: int = 0
    sees_ends: bool = False


def reach_of(layers: Layers, largest: int, vocabulary: Vocabulary) -> Reach | None:
    """``largest`` bounds the numbers in the rules, and in the facts that they can see."""
    timed = {
        name: _Timed({roles.index("time")}, sees_ends=name == END)
        for name, roles in vocabulary.items()
        if "time" in roles
    }
    while carriers := set(_new_carriers(layers, timed)):
        for name, place in carriers:
            timed.setdefault(name, _Timed()).places.add(place)
    reach = Reach()
    try:
        for rule in (rule for group, _ in layers.groups for rule in group):
            reach |= _Rule(rule, largest, timed, layers).reach()
    except _Unbounded:
        return None
    return reach


def _time_terms(atom: Atom, timed: Mapping[Signature, _Timed]) -> list[Term]:
    places = timed[atom.signature].places if atom.signature in timed else ()
    return [atom.arguments[place] for place in places]


def _times(rule: Rule, timed: Mapping[Signature, _Timed]) -> set[str]:
    terms = (term for atom in rule.atoms for term in _time_terms(atom, timed))
    return {term.name for term in terms if isinstance(term, Variable)}


def _new_carriers(
    layers: Layers, timed: Mapping[Signature, _Timed]
) -> Iterator[tuple[Signature, int]]:
    """The further arguments of helpers that are made from times."""
    for rule in layers.rules:
        times = _times(rule, timed) if rule.derived else set()
        for head in rule.derived:
            known = timed.get(head.signature, _Timed()).places
            for place, term in enumerate(head.arguments):
                if place not in known and variables(term) & times:
                    yield head.signature, place


class _Rule:
    """Keeps the invariant that a variable holds either a time, or a number up to ``largest``."""

    def __init__(
        self, rule: Rule, largest: int, timed: Mapping[Signature, _Timed], layers: Layers
    ) -> None:
        self.rule, self.largest, self.timed, self.layers = rule, largest, timed, layers
        read = [timed[atom.signature] for atom in rule.read if atom.signature in timed]
        self.absolute = sum(each.absolute for each in read)
        self.relative = sum(each.relative for each in read)
        self.sees_ends = any(each.sees_ends for each in read)
        self.period = 1
        self.merges_times = False  # Whether equal times count once, in a helper or in a count.
        self.slots = variables(*(term for atom in rule.read for term in self._slots_in(atom)))
        self.times = _times(rule, timed)
        self.data = rule.bound_outright - self.times

    def reach(self) -> Reach:
        _require(len(self.slots) <= 1)
        for atom in self.rule.atoms:
            self._check_atom(atom)
        for literal in self.rule.literals:
            if isinstance(literal, Aggregate):
                self._check_aggregate(literal)
            elif isinstance(literal, Comparison):
                computes = any(isinstance(term, Operation) for term in walk(*terms_of(literal)))
                if computes or variables(*terms_of(literal)) & self.times:
                    self._compare(literal.left, literal.right)
        for name in {head.signature for head in self.rule.derived} & self.timed.keys():
            self._pass_on(name)
            self.merges_times = True
        # A time that is no job's start can lie between two that are, and measure to both. And where
        # times merge, two jobs can give the same one from either side, however the rule finds it.
        gap = 2 * self.relative + 1 if self.slots else self.relative * (1 + self.merges_times)
        gap += self.sees_ends
        return Reach(self.absolute + gap, gap, self.period)

    def _slots_in(self, literal: Atom | Comparison) -> list[Term]:
        if isinstance(literal, Atom) and literal.signature in self.layers.from_slots:
            return _time_terms(literal, self.timed)
        return []

    def _pass_on(self, name: Signature) -> None:
        assert self.rule.head
        _require(name not in self.layers.recursive and complement(name) not in self.layers.helpers)
        _require(self.rule.head.function == "atom" or name not in self.layers.from_slots)
        helper = self.timed[name]
        helper.absolute = max(helper.absolute, self.absolute)
        helper.relative = max(helper.relative, 2 * self.relative)
        helper.sees_ends |= self.sees_ends

    def _check_atom(self, atom: Atom) -> None:
        places = self.timed.get(atom.signature, _Timed()).places
        for place, term in enumerate(atom.arguments):
            if place in places:
                self._check_time(term)
                continue
            for part in walk(term):
                if isinstance(part, Operation):
                    _require(
                        part.operator == ".." or (part.operator, len(part.arguments)) == ("-", 1)
                    )
                    _require(not variables(part))
            if variables(term) & self.times:
                self.absolute += self.largest

    def _check_time(self, term: Term) -> None:
        signs, size = self._linear(term)
        _require(signs in ([], [1]))
        self.absolute += 0 if signs else size
        self.relative += size if signs else 0

    def _check_aggregate(self, aggregate: Aggregate) -> None:
        _require(variables(*terms_of(aggregate)) <= self.data)
        for element in aggregate.elements:
            timed = [term for term in element.terms if variables(term) & self.times]
            for term in timed:
                _require(aggregate.function == "count")
                _require(not any(map(self._slots_in, element.condition)))
                self._check_time(term)
                self.merges_times = True
            if timed and len(aggregate.elements) > 1:  # A time may equal another element's term.
                for term in (term for other in aggregate.elements for term in other.terms):
                    is_local = isinstance(term, Variable) and term.name not in self.times
                    self.absolute += self.largest if is_local else self._linear(term)[1]

    def _compare(self, left: Term, right: Term) -> None:
        (added, left_size), (taken, right_size) = self._linear(left), self._linear(right)
        signs = sorted(added + [-sign for sign in taken])
        _require(signs in ([], [1], [-1], [-1, 1]))
        if len(signs) == 2:
            self.relative += left_size + right_size
        elif signs:
            self.absolute += left_size + right_size

    def _linear(self, term: Term) -> tuple[list[int], int]:
        """The signs of the times in a sum, and a bound on the size of the rest."""
        if (number := _number(term)) is not None:
            return [], abs(number)
        match term:
            case str() | Function(_, ()):
                return [], 0
            case Variable(name) if name in self.times or name in self.data:
                return ([1], 0) if name in self.times else ([], self.largest)
            case Operation(operator, (only,)):
                signs, size = self._linear(only)
                _require(operator == "-" or (operator == "|" and sorted(signs) == [-1, 1]))
                return [-sign for sign in signs], size
            case Operation("+" | "-" | ".." as operator, (first, second)):
                (left, left_size), (right, right_size) = self._linear(first), self._linear(second)
                if operator == "..":
                    is_around_one_time = len(variables(term) & self.times) == 1 and left == [1]
                    _require(left == right and (not left or is_around_one_time))
                    return left, max(left_size, right_size)
                way = 1 if operator == "+" else -1
                return left + [way * sign for sign in right], left_size + right_size
            case Operation("\\", (time, by)) if (divisor := _number(by) or 0) > 0:
                signs, size = self._linear(time)
                _require(signs in ([], [1]))
                self.absolute += size  # Below 0, remainders are negative.
                self.period = math.lcm(self.period, divisor)
                return [], divisor
        raise _Unbounded


def _number(term: Term) -> int | None:
    """The value of a sum or product of plain numbers, such as ``7*8``."""
    match term:
        case int():
            return term
        case Operation("+" | "-" | "*" as operator, parts):
            left, right = map(_number, (0, *parts)[-2:])
            if left is not None and right is not None:
                return {"+": left + right, "-": left - right, "*": left * right}[operator]
    return None


def _require(holds: bool) -> None:
    if not holds:
        raise _Unbounded
