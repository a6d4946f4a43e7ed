"""Where ``slot/1`` can be cut, so that the rules cannot tell it from an endless one.

The rules must have an answer set with the cut just if they have one without it. Only the instances
that ``needs`` finds can matter to that. If the slots in them have an end, the cut goes there. If
they have none, as in ``:- slot(T), not fine(T).``, the idea is that far slots repeat, so that a few
of them can stand for the rest. Each step below has its checks, and a rule that fails one is
refused.

1. *Far terms move evenly* (``far_terms``). A term without end must be a slot, or come from one by
   adding bounded numbers, or by multiplying or dividing by fixed ones. Slots are *far* beyond every
   start, and every number that such a term is compared with. There a shift by one *period*, which
   is a common multiple of all divisors, changes no comparison and no remainder.

2. *Far instances are narrow* (``far_rules``). The moving terms of a body must be *tied*, which is
   to stay a bounded distance apart, as ``T`` and ``W`` do in ``T/7 = W``. An element of an
   aggregate is tied to its body, or it *roams* over all slots and is compared with nothing that
   moves in the body. So a far instance, shifted by a period, is an instance again.

3. *Far atoms repeat* (``_carried_states``). Take any answer set, and hold its near atoms still. If
   all that a rule reads repeats with the period, then so does what it derives, from one width of
   the rule further on. Recursion must therefore stay in its slot, or carry one atom forward
   unchanged. Over a period, such an atom is either set, cleared or kept, whatever came before.
   Doing that twice is the same as doing it once, so it repeats after one more period.

4. *The edge does no harm* (``far_edge``). Near the cut, atoms can be missing, and through ``not``
   there can be extra ones. A lost instance of a constraint, or of a rule for a near atom, has a
   copy a whole number of periods back, so it is enough to keep one period clear of the edge. An
   extra instance of those has no such excuse, and must be impossible. If the rules have blocks,
   such as weeks, the cut goes at the end of one: half a week could break a rule about weeks.

5. *Far totals are settled* (``_totals``). A count or sum over all slots must be compared with a
   bounded number, and must not both rise and fall without end. If a far slot adds to it, then one
   in each period does. So with more periods than that number, it is past it with or without a cut.

6. *Far choices keep to their period* (``_check_choices``). Chosen atoms need not repeat, nor need
   those derived from them. But no instance that touches them may reach across the cut, and so none
   reaches across a point that is whole periods before it. The far periods are then copies of one
   puzzle, linked only by totals. From an endless answer set, keep the periods that add to each
   total, until it is past its number, and drop the others. From a cut one, take a period that adds
   to no total that is still within its number, and repeat it for ever. Step 5 keeps enough for
   both.

No step supposes that a job has a start, or that a constraint is in force. So the cut also serves
where some jobs have no start, and where some constraints are switched off.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import networkx as nx

from p2asp.rules.analysis import ranges
from p2asp.rules.analysis.domains import Domains, Layers, complement
from p2asp.rules.analysis.far_edge import Edge
from p2asp.rules.analysis.far_rules import Argument, Part, far_bodies, round_up
from p2asp.rules.analysis.far_terms import Motion, Mover, NoSafeCut, require
from p2asp.rules.analysis.needs import needed_atoms
from p2asp.rules.analysis.ranges import INF
from p2asp.rules.tree import (
    SLOT,
    Aggregate,
    Operation,
    Signature,
    Variable,
    terms_of,
    variables,
    walk,
)

__all__ = ["NoSafeCut", "last_slot"]

_MOST_TRIES = 200  # Of places for the cut within a block.
_MOST_COUNTED = 20_000  # Slots to settle a total in a body. More would take too long to ground.


def last_slot(domains: Domains) -> int:
    """``domains`` are those of an endless ``slot/1``. Raises NoSafeCut if no cut is safe."""
    needed = needed_atoms(domains)
    last = needed[SLOT][0].high if SLOT in needed else 0
    if last < INF:
        return int(last)

    motion = Motion()
    bodies = far_bodies(domains, needed, motion)
    carried = _carried_states(bodies, motion)
    chosen = _chosen(bodies, domains.layers)
    totals = [total for body in bodies for total in _totals(body, chosen, domains.layers, motion)]
    edge = _harmless_edge(bodies, carried, chosen, totals, domains, motion)

    widths = [sum(part.width for part in body.parts) for body in bodies]
    repeats_from = motion.last_mark + sum(widths) + len(carried) * motion.period
    periods = 1 + sum(total.periods for total in totals)
    # An instance can stick out of those periods at both ends, and reach the edge from outside it.
    clearance = 3 * max(widths) + edge.depth
    least = repeats_from + periods * motion.period + clearance + 1
    return math.ceil((least - edge.cut) / motion.block) * motion.block + edge.cut - 1


def _carried_states(bodies: Sequence[Part], motion: Motion) -> list[Argument]:
    """Step 3. Gives the argument that each rule such as ``p(T+1) :- p(T), slot(T).`` carries on."""
    graph: nx.DiGraph[Signature] = nx.DiGraph()
    for body in bodies:
        graph.add_edges_from(
            (read.atom.signature, derived.atom.signature)
            for read in _reads(body)
            for derived in _derives(body)
        )
    carried = []
    for cycle in nx.strongly_connected_components(graph):
        steps: set[tuple[Mover, int] | None] = set()
        for body in bodies:
            reads = [each for each in _reads(body) if each.atom.signature in cycle]
            derives = [each for each in _derives(body) if each.atom.signature in cycle]
            if not (reads and derives):
                continue
            if _stays_in_its_slot(reads + derives):
                steps.add(None)
            else:
                require(len(cycle) == 1 and _carries_forward(body, reads, derives), body.rule)
                step = int(derives[0].line.low - reads[0].line.low)
                steps.add((reads[0].column, step))
                motion.cycle(reads[0].column, step)
                carried.append(reads[0])
            require(len(steps) == 1, body.rule)  # Two ways to move could mix, and take longer.
    return carried


def _stays_in_its_slot(arguments: Sequence[Argument]) -> bool:
    return len({(each.mover, end) for each in arguments for end in (each.least, each.most)}) == 1


def _carries_forward(body: Part, reads: Sequence[Argument], derives: Sequence[Argument]) -> bool:
    """Whether the head is the one atom read, a fixed step later, while other slots last."""
    if len(reads) != 1 or len(derives) != 1:
        return False
    (old,), (new,) = reads, derives
    moves_on = old.mover is new.mover and old.least == old.most < new.least == new.most
    state, new_state = (
        [term for index, term in enumerate(each.atom.arguments) if index != old.place]
        for each in (old, new)
    )
    # p(C..C+1,T) may stand for one atom in the body and another in the head.
    has_interval = any(isinstance(t, Operation) and t.operator == ".." for t in walk(*state))
    is_unchanged = old.column is new.column and state == new_state and not has_interval
    required = [each for each in body.reads if each.is_required]
    ends_with_the_slots = any(each != old for each in required)
    return moves_on and is_unchanged and old in required and ends_with_the_slots


def _reads(body: Part) -> list[Argument]:
    return [each for part in body.parts for each in part.reads]


def _derives(body: Part) -> list[Argument]:
    return [each for head in body.heads for each in head.derives]


class _Total(NamedTuple):
    """A count or sum over all slots, by those of its elements that roam."""

    elements: list[Part]
    periods: int  # That settle it.


def _totals(body: Part, chosen: set[Mover], layers: Layers, motion: Motion) -> Iterator[_Total]:
    """Step 5. A total over tied elements needs nothing, as a shift leaves it as it is."""
    rule = body.rule
    elements = body.elements + [(rule.head, head) for head in body.heads if rule.head]
    for aggregate in {id(each): each for each, _ in elements}.values():
        parts = [part for each, part in elements if each is aggregate]
        weight_moves = any(each.place == 0 for part in parts for each in part.counts)
        require(aggregate.function == "count" or not weight_moves, rule)
        roaming = [part for part in parts if any(a.mover in part.roaming for a in part.counts)]
        if not roaming or aggregate.function in ("min", "max"):
            continue
        require(layers.recursive.isdisjoint(atom.signature for atom in rule.derived), rule)
        total = body.scope.total(aggregate)
        limit = max(body.scope.value(term).magnitude for _, term in aggregate.guards)
        periods = limit + min(-total.low, total.high) + 1
        if any(_touches(part, chosen) for part in roaming):  # Each instance has its own periods.
            periods = ranges.product([periods, _instances(body, aggregate)])
        most = INF if aggregate is rule.head else _MOST_COUNTED / motion.period
        require(periods < most, rule)
        yield _Total(roaming, int(periods))


def _instances(body: Part, aggregate: Aggregate) -> float:
    """How many different totals the aggregate stands for."""
    terms = [term for element in aggregate.elements for term in element.terms]
    for element in aggregate.elements:
        terms += [t for each in (*element.subject, *element.condition) for t in terms_of(each)]
    names = variables(*terms) & body.rule.global_variables
    return ranges.product([body.scope.value(Variable(name)).size for name in names])


def _harmless_edge(
    bodies: Sequence[Part],
    carried: Sequence[Argument],
    chosen: set[Mover],
    totals: Sequence[_Total],
    domains: Domains,
    motion: Motion,
) -> Edge:
    """Steps 4 and 6. Blocks such as ``(T+2)/7`` end elsewhere, so it tries other cuts too."""
    refusals = []
    for cut in range(0, -min(motion.block, _MOST_TRIES), -1):
        domains.clock.check()
        try:
            edge = Edge(bodies, carried, motion.slot, cut)
            for body in bodies:
                _check_choices(body, chosen, totals, edge, domains.layers)
        except NoSafeCut as refusal:
            refusals.append(refusal)
        else:
            return edge
    raise refusals[0]


def _chooses(body: Part, layers: Layers) -> bool:
    """Whether the rule has far instances, and is more than a definition or a constraint."""
    head = body.rule.head
    is_plain = not head or (head.function == "atom" and id(body.rule) not in layers.restricting)
    return not is_plain and any(part.movers for part in (body, *body.heads))


def _chosen(bodies: Sequence[Part], layers: Layers) -> set[Mover]:
    """The columns of the far atoms that are chosen, or derived from chosen ones."""
    chosen: set[Mover] = set()
    while True:
        found = {
            each.column
            for body in bodies
            if _chooses(body, layers) or any(read.column in chosen for read in _reads(body))
            for each in _derives(body)
        }
        if found == chosen:
            return chosen
        chosen = found


def _touches(part: Part, chosen: set[Mover]) -> bool:
    return any(each.column in chosen for each in part.reads + part.derives)


def _check_choices(
    body: Part, chosen: set[Mover], totals: Sequence[_Total], edge: Edge, layers: Layers
) -> None:
    """Step 6. Far choices may reach the near atoms, or other periods, only through totals."""
    rule = body.rule
    require(all(chosen.isdisjoint(part.blanks) for part in body.parts), rule)
    if not _chooses(body, layers) and not any(a.column in chosen for a in _reads(body)):
        return
    # clingo adds a constraint of its own between p and -p.
    require(all(complement(a.atom.signature) not in layers.helpers for a in _derives(body)), rule)
    for head in body.heads:
        has_near_atom = head.has_head_atom and not head.derives
        require(head.is_near or not (has_near_atom and (body.movers or head.movers)), rule)
    if body.movers:
        require(not any(head.roaming for head in body.heads), rule)
        require(any(_splits(body.parts, each, chosen, edge) for each in body.movers), rule)
        return
    counted = [part for total in totals for part in total.elements]
    for part in body.parts:
        if part in counted and (part in body.heads or _touches(part, chosen)):
            require(_counts_within_periods(part, chosen, edge), rule)
        elif part in body.heads and part.movers:
            assert rule.head
            is_free = rule.head.function == "count" and not rule.head.guards
            require(is_free and any(_splits([part], m, chosen, edge) for m in part.movers), rule)
        else:
            require(not _touches(part, chosen), rule)


def _counts_within_periods(element: Part, chosen: set[Mover], edge: Edge) -> bool:
    """Whether each tuple is named for the period of its atoms, so that no two periods share one."""
    mover = element.counts[0].mover
    is_bare = all(each.mover is mover and each.least == each.most == 0 for each in element.counts)
    splits_at_the_cut = _first_wrong([element], mover, edge) == round_up(edge.cut, mover)
    return is_bare and splits_at_the_cut and _splits([element], mover, chosen, edge)


def _splits(parts: Sequence[Part], mover: Mover, chosen: set[Mover], edge: Edge) -> bool:
    """Whether each instance is untouched by the cut, or is lost with all of its chosen atoms.

    ``mover`` tells the two kinds apart, and the first of the parts says which instances exist.
    """
    first = _first_wrong(parts, mover, edge)
    if edge.latest(parts[0]).get(mover, INF) >= first:
        return False
    return all(
        round_up(part.earliest({mover: first}).get(each.mover, -INF) + each.least, each.column)
        >= edge.missing.get(each.column, INF)
        for part in parts
        for each in part.reads + part.derives
        if each.column in chosen
    )


def _first_wrong(parts: Sequence[Part], mover: Mover, edge: Edge) -> float:
    """The first position of ``mover`` at which the parts can touch a wrong atom."""
    arguments = ((part, each) for part in parts for each in part.reads + part.derives)
    firsts = (first for part, each in arguments for first in edge.touching(part, each))
    return min((first[mover] for first in firsts if mover in first), default=INF)
