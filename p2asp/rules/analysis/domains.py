"""What the arguments of each predicate can be, from the facts upwards through the helpers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import networkx as nx

from p2asp.limits import Clock
from p2asp.rules.analysis import ranges
from p2asp.rules.analysis.ranges import Values
from p2asp.rules.analysis.scopes import Scope
from p2asp.rules.tree import SLOT, Atom, Rule, Signature, positive

Columns = tuple[Values, ...]
Finding = tuple[Signature, Columns]
Row = Sequence[Any]
_ROUNDS_BEFORE_WIDENING = 3


class Layers:
    """The rules in groups, each of which reads only itself and earlier ones."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self.helpers = {atom.signature for rule in rules for atom in rule.derived}
        graph: nx.DiGraph[int | Signature] = nx.DiGraph()
        for number, rule in enumerate(rules):
            if rule.head:
                graph.add_node(number)
                graph.add_edges_from((atom.signature, number) for atom in rule.read)
                graph.add_edges_from((number, atom.signature) for atom in rule.derived)
        graph.add_node(SLOT)
        self.from_slots = {SLOT, *nx.descendants(graph, SLOT)}  # All that depends on slot/1.
        knots = nx.condensation(graph)
        self.groups: list[tuple[list[Rule], bool]] = []  # And whether the group is recursive.
        for generation in nx.topological_generations(knots):
            members = [knots.nodes[knot]["members"] for knot in generation]
            loose = [node for each in members if len(each) == 1 for node in each]
            for nodes in (loose, *(each for each in members if len(each) > 1)):
                numbers = sorted(node for node in nodes if isinstance(node, int))
                self.groups.append(([rules[n] for n in numbers], nodes is not loose))
        self.groups.append(([rule for rule in rules if not rule.head], False))

    @cached_property
    def restricting(self) -> set[int]:
        """The ``id`` of each rule that can remove an answer set. The others only add atoms."""
        found = set()
        for group, is_recursive in self.groups:
            cycle = {atom.signature for r in group for atom in r.derived} if is_recursive else set()
            for rule in group:
                plain = set(map(id, positive(rule.body)))
                if (
                    not rule.head
                    or rule.head.guards
                    or rule.head.function == "any"
                    or any(a.signature in cycle and id(a) not in plain for a in rule.read)
                    or any(_complement(atom.signature) in self.helpers for atom in rule.derived)
                ):
                    found.add(id(rule))
        return found


def _complement(signature: Signature) -> Signature:
    name, arity = signature
    return name[1:] if name[0] == "-" else f"-{name}", arity


class Table:
    """Ground atoms, which can be looked up by the numbers and texts that an atom spells out."""

    def __init__(self, rows: Mapping[Signature, Sequence[Row]]) -> None:
        self.all = rows
        self._indexes: dict[object, dict[Row, list[Row]]] = {}
        self._columns: dict[int, Columns] = {}

    def rows(self, atom: Atom) -> list[Row]:
        fixed = tuple(k for k, term in enumerate(atom.arguments) if isinstance(term, int | str))
        if (index := self._indexes.get((atom.signature, fixed))) is None:
            index = self._indexes[atom.signature, fixed] = defaultdict(list)
            for row in self.all[atom.signature]:
                index[tuple(row[k] for k in fixed)].append(row)
        return index[tuple(atom.arguments[k] for k in fixed)]

    def columns(self, atom: Atom) -> Columns | None:
        rows = self.rows(atom)
        if rows and id(rows) not in self._columns:
            distinct = (set(column) for column in zip(*rows, strict=True))
            self._columns[id(rows)] = tuple(
                ranges.union([*map(ranges.exactly, d)]) for d in distinct
            )
        return self._columns.get(id(rows))


class Domains:
    """``facts`` are exact. ``given`` holds the ranges of the schedule, and helpers get theirs."""

    def __init__(
        self,
        layers: Layers,
        facts: Table,
        given: Mapping[Signature, Columns],
        limit: float,
        clock: Clock,
    ) -> None:
        self.layers, self.facts, self.limit, self.clock = layers, facts, limit, clock
        self.found = dict(given)
        for group, is_recursive in layers.groups:
            before = dict(self.found) if is_recursive else {}
            settle(self.found, group, is_recursive, self._derived)
            if is_recursive:  # One more round takes back what widening gave too much.
                findings = [finding for rule in group for finding in self._derived(rule)]
                self.found = before | _merged(before, findings)

    def columns(self, atom: Atom) -> Columns | None:
        is_exact = atom.signature in self.facts.all
        return self.facts.columns(atom) if is_exact else self.found.get(atom.signature)

    def rows(self, atom: Atom) -> Sequence[Row] | None:
        return self.facts.rows(atom) if atom.signature in self.facts.all else None

    def scope(self, rule: Rule, within: Scope | None = None) -> Scope:
        self.clock.check()
        return Scope.of(rule, self, within)

    def _derived(self, rule: Rule) -> Iterator[Finding]:
        for inner, element in self.scope(rule).elements(rule.head) if rule.head else ():
            for atom in positive(element.subject):
                yield atom.signature, tuple(map(inner.value, atom.arguments))


def settle(
    found: dict[Signature, Columns],
    group: Sequence[Rule],
    is_recursive: bool,
    step: Callable[[Rule], Iterable[Finding]],
) -> None:
    """Adds what ``step`` finds in each rule, until nothing changes."""
    rounds = 0
    while True:
        merged = _merged(found, [finding for rule in group for finding in step(rule)])
        changed = {name: columns for name, columns in merged.items() if found.get(name) != columns}
        rounds += 1
        for name, columns in changed.items():
            old = found.get(name, columns) if rounds > _ROUNDS_BEFORE_WIDENING else columns
            found[name] = columns if old is columns else tuple(map(ranges.widened, old, columns))
        if not (is_recursive and changed):
            return


def _merged(
    found: Mapping[Signature, Columns], findings: Iterable[Finding]
) -> dict[Signature, Columns]:
    rows: dict[Signature, list[Columns]] = {}
    for name, columns in findings:
        if all(columns):
            rows.setdefault(name, [found[name]] if name in found else []).append(columns)
    return {name: ranges.columns_of(each) for name, each in rows.items()}
