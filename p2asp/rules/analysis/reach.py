"""How far into the future rules can push a schedule.

Rules may force idling, so no horizon suits them all. But suppose that they only compare a time
with numbers up to C, and the distance between two times with numbers up to K. After slot C, they
cannot tell an idle stretch longer than K from one of K. Shortening such stretches delays nothing,
so if any schedule exists, an equally good one ends by ``C + n * K`` plus all durations. Releases
and time off count towards C, and lags towards K.

A stretch is idle if no job runs in it, and a milestone counts as running for one slot. Shortening
it keeps the slots of each job side by side, so ``running/2`` is no different from ``start/2``. A
job's end is the first time of the stretch after it, so ``end/2`` needs one more idle slot.

Rules may also take the remainder of a time by a fixed number, as in ``T \\ 7``. A stretch is then
shortened only by whole *periods*, so that later jobs keep their weekdays. It keeps one more period,
so that it still has a slot of every weekday, and so it may stay up to two periods longer than K.

This module recognises such rules, cautiously. For any others there is no safe horizon.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from p2asp.rules.tree import (
    END,
    SLOT,
    Aggregate,
    Atom,
    Comparison,
    Function,
    Operation,
    Rule,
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
        idle = max([self.distance, *problem.lags.values()])
        idle += 2 * self.period if self.period > 1 else 0
        busy = sum(problem.durations[job] or 1 for job in jobs)
        begin = max([self.latest, settled, problem.reopening, *(problem.releases[j] for j in jobs)])
        return begin + 1 + busy + len(jobs) * idle


class _Unbounded(Exception):
    """The rule does something with time, or computes some number, that the argument misses."""


def reach_of(rules: Sequence[Rule], largest: int, vocabulary: Vocabulary) -> Reach | None:
    """``largest`` bounds the numbers in the rules, and in the facts that they can see."""
    reach = Reach()
    try:
        for rule in rules:
            reach |= _Rule(rule, largest, vocabulary).reach()
    except _Unbounded:
        return None
    return reach


class _Rule:
    """Keeps the invariant that a variable holds either a time, or a number up to ``largest``."""

    def __init__(self, rule: Rule, largest: int, vocabulary: Vocabulary) -> None:
        self.rule, self.largest = rule, largest
        self.absolute = self.relative = 0
        self.period = 1
        self.sees_ends = END in vocabulary and any(a.signature == END for a in rule.atoms)
        self.time_terms, self.other_terms, self.slots = [], [], []
        for atom in rule.atoms:
            terms = list(atom.arguments)
            if "time" in vocabulary.get(atom.signature, ()):
                self.time_terms.append(terms.pop())
            if atom.signature == SLOT:
                self.slots.append(self.time_terms[-1])
            self.other_terms += terms
        self.times = {term.name for term in self.time_terms if isinstance(term, Variable)}
        self.data = rule.bound_outright - self.times

    def reach(self) -> Reach:
        self._check_atoms()
        for literal in self.rule.literals:
            if isinstance(literal, Aggregate):
                self._check_aggregate(literal)
            elif isinstance(literal, Comparison):
                computes = any(isinstance(term, Operation) for term in walk(*terms_of(literal)))
                if computes or variables(*terms_of(literal)) & self.times:
                    self._compare(literal.left, literal.right)
        # A time that is no job's start can lie between two that are, and measure to both.
        gap = 2 * self.relative + 1 if self.slots else self.relative
        gap += self.sees_ends
        return Reach(self.absolute + gap, gap, self.period)

    def _check_atoms(self) -> None:
        _require(all(isinstance(slot, Variable) for slot in self.slots))
        _require(len(set(self.slots)) <= 1)
        for head in self.rule.derived:
            _require(not variables(*head.arguments) & self.times)
        for term in self.other_terms:
            for part in walk(term):
                if isinstance(part, Operation):
                    _require(
                        part.operator == ".." or (part.operator, len(part.arguments)) == ("-", 1)
                    )
                    _require(not variables(part))
            if variables(term) & self.times:
                self.absolute += self.largest
        for term in self.time_terms:
            if not isinstance(term, Variable):
                self._check_time(term)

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
                _require(not any(_is_slot(literal) for literal in element.condition))
                self._check_time(term)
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
        match term:
            case int():
                return [], abs(term)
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
                    _require(not left and not right)
                    return [], max(left_size, right_size)
                way = 1 if operator == "+" else -1
                return left + [way * sign for sign in right], left_size + right_size
            case Operation("\\", (time, int(divisor))) if divisor > 0:
                signs, size = self._linear(time)
                _require(signs in ([], [1]))
                self.absolute += size  # Below 0, remainders are negative.
                self.period = math.lcm(self.period, divisor)
                return [], divisor
        raise _Unbounded


def _is_slot(literal: Atom | Comparison) -> bool:
    return isinstance(literal, Atom) and literal.signature == SLOT


def _require(holds: bool) -> None:
    if not holds:
        raise _Unbounded
