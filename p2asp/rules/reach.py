"""How far into the future rules can push a schedule.

Rules may force idling, so no horizon suits them all. But suppose that they only compare a time
with numbers up to C, and the distance between two times with numbers up to K. After slot C, they
cannot tell an idle stretch longer than K from one of K. Shortening such stretches delays nothing,
so if any schedule exists, an equally good one ends by ``C + n * (K + 1)``.

This module recognises such rules, cautiously. For any others there is no safe horizon.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from clingo.ast import AST, AggregateFunction, ASTType, BinaryOperator, UnaryOperator

from p2asp.rules import tree

_ARITHMETIC = (ASTType.BinaryOperation, ASTType.UnaryOperation, ASTType.Interval)
_AGGREGATES = (ASTType.Aggregate, ASTType.BodyAggregate, ASTType.HeadAggregate)


@dataclass(frozen=True)
class Reach:
    latest: int = 0  # C
    distance: int = 0  # K

    def __or__(self, other: "Reach") -> "Reach":
        return Reach(max(self.latest, other.latest), max(self.distance, other.distance))

    def horizon(self, releases: Sequence[int]) -> int:
        """Slots that are sure to hold a best schedule, if there is one."""
        return max([self.latest, *releases]) + 1 + len(releases) * (self.distance + 1)


class _Unbounded(Exception):
    """The rule does something with time, or computes some number, that the argument misses."""


def reach_of(rules: Sequence[AST], largest_datum: int) -> Reach | None:
    """``largest_datum`` bounds the numbers in the facts that the rules can see."""
    largest = max([largest_datum, *(abs(n) for rule in rules for n in tree.numbers(rule))])
    reach = Reach()
    try:
        for rule in rules:
            reach |= _Rule(rule, largest).reach()
    except (_Unbounded, RecursionError):
        return None
    return reach


class _Rule:
    """Keeps the invariant that a variable holds either a time, or a number up to ``largest``."""

    def __init__(self, rule: AST, largest: int) -> None:
        self.rule, self.largest = rule, largest
        self.absolute = self.relative = 0
        self.time_terms, self.other_terms, self.slots = [], [], []
        for atom in tree.atoms(rule):
            name, terms = tree.signature(atom), list(atom.arguments)
            if name in (("start", 2), ("slot", 1)):
                self.time_terms.append(terms.pop())
            if name == ("slot", 1):
                self.slots.append(self.time_terms[-1])
            self.other_terms += terms
        self.times = {t.name for t in self.time_terms if t.ast_type == ASTType.Variable} - {"_"}
        self.data = tree.bound_outright(rule) - self.times

    def reach(self) -> Reach:
        self._check_atoms()
        self._check_aggregates()
        for comparison in tree.walk(self.rule, ASTType.Comparison):
            terms = [comparison.term, *(guard.term for guard in comparison.guards)]
            computes = list(tree.walk(comparison, *_ARITHMETIC))
            if computes or tree.variables(comparison) & self.times:
                for left, right in pairwise(terms):
                    self._compare(left, right)
        # A time that is no job's start can lie between two that are, and measure to both.
        gap = 2 * self.relative + 1 if self.slots else self.relative
        return Reach(self.absolute + gap, gap)

    def _check_atoms(self) -> None:
        _require(all(slot.ast_type == ASTType.Variable for slot in self.slots))
        _require(len({slot.name for slot in self.slots}) <= 1)
        for head in tree.derived(self.rule):
            _require(not tree.variables(head) & self.times)
        for term in self.other_terms:
            for operation in tree.walk(term, *_ARITHMETIC):
                _require(all(tree.value(part) is not None for part in tree.children(operation)))
                _require(operation.ast_type != ASTType.BinaryOperation)
            if tree.variables(term) & self.times:
                self.absolute += self.largest
        for term in self.time_terms:
            if term.ast_type != ASTType.Variable:
                signs, size = self._linear(term)
                _require(signs in ([], [1]))
                self.absolute += 0 if signs else size
                self.relative += size if signs else 0

    def _check_aggregates(self) -> None:
        for total in tree.walk(self.rule, *_AGGREGATES):
            for guard in (total.left_guard, total.right_guard):
                _require(guard is None or tree.variables(guard) <= self.data)
            if total.ast_type == ASTType.Aggregate:
                _require(not _has_slot(total))
                continue
            for term in (term for element in total.elements for term in element.terms):
                if tree.variables(term) & self.times:
                    _require(total.function == AggregateFunction.Count and not self.slots)
                    _require(term.ast_type == ASTType.Variable)

    def _compare(self, left: AST, right: AST) -> None:
        (added, left_size), (taken, right_size) = self._linear(left), self._linear(right)
        signs = sorted(added + [-sign for sign in taken])
        _require(signs in ([], [1], [-1], [-1, 1]))
        if len(signs) == 2:
            self.relative += left_size + right_size
        elif signs:
            self.absolute += left_size + right_size

    def _linear(self, term: AST) -> tuple[list[int], int]:
        """The signs of the times in a sum, and a bound on the size of the rest."""
        kind = term.ast_type
        if kind == ASTType.SymbolicTerm:
            return [], sum(map(abs, tree.numbers(term)))
        if kind == ASTType.Variable:
            _require(term.name in self.times or term.name in self.data)
            return ([1], 0) if term.name in self.times else ([], self.largest)
        if kind == ASTType.UnaryOperation:
            signs, size = self._linear(term.argument)
            distance = term.operator_type == UnaryOperator.Absolute and sorted(signs) == [-1, 1]
            _require(distance or term.operator_type == UnaryOperator.Minus)
            return [-sign for sign in signs], size
        _require(kind in (ASTType.BinaryOperation, ASTType.Interval))
        (left, left_size), (right, right_size) = self._linear(term.left), self._linear(term.right)
        if kind == ASTType.Interval:
            _require(not left and not right)
            return [], max(left_size, right_size)
        _require(term.operator_type in (BinaryOperator.Plus, BinaryOperator.Minus))
        way = 1 if term.operator_type == BinaryOperator.Plus else -1
        return left + [way * sign for sign in right], left_size + right_size


def _has_slot(node: AST) -> bool:
    return any(tree.signature(atom) == ("slot", 1) for atom in tree.atoms(node))


def _require(holds: bool) -> None:
    if not holds:
        raise _Unbounded
