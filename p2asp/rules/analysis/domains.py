"""What the arguments of each predicate can be, from the facts upwards through the helpers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import networkx as nx

from p2asp.rules.analysis import ranges
from p2asp.rules.analysis.ranges import INF, Values
from p2asp.rules.analysis.scopes import Scope
from p2asp.rules.tree import SLOT, Atom, Element, Rule, Signature, positive
from p2asp.runtime.limits import Clock

Columns = tuple[Values, ...]
Finding = tuple[Signature, Columns]
Row = Sequence[Any]
_ROUNDS_BEFORE_WIDENING = 3
_DEEPEST_LOOK = 2  # Helpers within helpers. The work is exponential in it.


class Layers:
    """The rules in groups, each of which reads only itself and earlier ones."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self.definitions: dict[Signature, list[Rule]] = {}
        for rule in rules:
            for name in {atom.signature for atom in rule.derived}:
                self.definitions.setdefault(name, []).append(rule)
        self.helpers = self.definitions.keys()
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
        cycles = (group for group, is_recursive in self.groups if is_recursive)
        self.recursive = {a.signature for group in cycles for rule in group for a in rule.derived}

    @cached_property
    def optional(self) -> set[Signature]:
        """Helpers that are only ever chosen, and of which any atom may be left out."""
        return {
            name
            for name, rules in self.definitions.items()
            if name not in self.recursive
            and complement(name) not in self.helpers
            and all(map(_may_choose_nothing, rules))
        }

    @cached_property
    def restricting(self) -> set[int]:
        """The ``id`` of each rule that can remove an answer set. The others only add atoms."""
        found = set()
        for group, is_recursive in self.groups:
            cycle = {atom.signature for r in group for atom in r.derived} if is_recursive else set()
            for rule in group:
                if rule.derived and all(a.signature in self.optional for a in rule.derived):
                    continue
                plain = set(map(id, positive(rule.body)))
                if (
                    not rule.head
                    or rule.head.guards
                    or rule.head.function == "any"
                    or any(a.signature in cycle and id(a) not in plain for a in rule.read)
                    or any(complement(atom.signature) in self.helpers for atom in rule.derived)
                ):
                    found.add(id(rule))
        return found


def _may_choose_nothing(rule: Rule) -> bool:
    """Whether it chooses atoms of one predicate, with no more than an upper limit."""
    assert rule.head
    subjects = [part for element in rule.head.elements for part in element.subject]
    return (
        rule.head.function == "count"
        and len(rule.derived) == len(subjects) == len(rule.head.elements)
        and len({atom.signature for atom in rule.derived}) == 1
        and all(op == "<=" and isinstance(n, int) and n >= 0 for op, n in rule.head.guards)
    )


def complement(signature: Signature) -> Signature:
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
        self._depth = 0
        for group, is_recursive in layers.groups:
            before = dict(self.found) if is_recursive else {}
            settle(self.found, group, is_recursive, self._derived)
            if is_recursive:  # One more round takes back what widening gave too much.
                findings = [finding for rule in group for finding in self._derived(rule)]
                self.found = before | _merged(before, findings)

    def columns(self, atom: Atom) -> Columns | None:
        is_exact = atom.signature in self.facts.all
        return self.facts.columns(atom) if is_exact else self.found.get(atom.signature)

    def implied(self, atom: Atom, known: Sequence[Values]) -> Sequence[Values]:
        """Looks into a helper such as ``day(T,T/8)``, where a bound on one argument bounds both."""
        rules = self.layers.definitions.get(atom.signature, ())
        is_partly_bounded = len({values.magnitude == INF for values in known}) == 2
        is_simple = rules and atom.signature not in self.layers.recursive
        if not (is_partly_bounded and is_simple and self._depth < _DEEPEST_LOOK):
            return known
        self._depth += 1
        heads = [
            tuple(map(inner.value, head.arguments))
            for rule in rules
            for inner, _, _, head in self.deriving(rule, {atom.signature: known})
            if inner.possible
        ]
        self._depth -= 1
        return ranges.columns_of(heads) if heads else [ranges.NOTHING] * len(known)

    def deriving(
        self, rule: Rule, wanted: Mapping[Signature, Sequence[Values]]
    ) -> Iterator[tuple[Scope, Scope, Element, Atom]]:
        """The instances that can derive a wanted atom: the scopes of the element and the body."""
        for inner, element in self.scope(rule).elements(rule.head) if rule.head else ():
            for atom in positive(element.subject):
                if atom.signature in wanted:
                    one = replace(inner, known=dict(inner.known))
                    for term, values in zip(atom.arguments, wanted[atom.signature], strict=True):
                        one.narrow(term, values)
                    body = self.scope(rule, one.given(element.condition))
                    one.known |= body.known
                    one.possible = body.possible
                    yield one, body, element, atom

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
