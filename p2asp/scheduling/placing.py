"""Gives the jobs of a schedule their names and machines."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import groupby, repeat

from p2asp.model.result import Placement, lasting
from p2asp.scheduling.problem import Problem, machines_of


def placements(problem: Problem, starts: Sequence[int]) -> tuple[Placement, ...]:
    """The schedule in time order, in the instance's own slots."""
    ids, grid, order = problem.ids, problem.grid, sorted(range(len(starts)), key=starts.__getitem__)
    chosen = machines_of(starts) or _matched(problem, starts, order)
    machines = list(map(chosen.get, range(len(starts)))) if chosen else None
    if machines is None:
        machines = _first_free(problem, starts, order)
    else:
        order.sort(key=lambda job: (starts[job], chosen.get(job, 0)))
    rows = [(ids[job], machines[job], starts[job] * grid) for job in order]
    types: Iterable[type[Placement]] = repeat(Placement)
    if grid > 1 or problem.durations.count(1) < len(problem):
        types = [lasting(problem.durations[job] * grid) for job in order]
    return tuple(map(tuple.__new__, types, rows))  # Twice as fast as calling each type.


def _first_free(problem: Problem, starts: Sequence[int], order: list[int]) -> list[int | None]:
    machines: list[int | None] = [None] * len(starts)
    if problem.is_unit:
        slot = machine = -1
        for job in order:
            machines[job] = machine = machine + 1 if starts[job] == slot else 1
            slot = starts[job]
        return machines
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    for job in order if problem.machines else ():
        if problem.durations[job]:
            while busy and busy[0][0] <= starts[job]:
                heappush(free, heappop(busy)[1])
            machines[job] = machine = heappop(free) if free else len(busy) + 1
            heappush(busy, (starts[job] + problem.durations[job], machine))
    return machines


def _matched(problem: Problem, starts: Sequence[int], order: list[int]) -> dict[int, int]:
    """Machines for jobs of one slot. Nothing, if the problem says nothing of machines."""
    allowed, machines = problem.allowed, {}
    if not allowed and not problem.down:
        return {}
    import networkx as nx

    for slot, group in groupby(filter(problem.durations.__getitem__, order), starts.__getitem__):
        jobs = list(group)
        off = {k for k, closed in problem.down.items() if any(b <= slot < e for b, e, _ in closed)}
        choosy = [~job for job in jobs if job in allowed]  # Negative, to differ from machines.
        graph: nx.Graph[int] = nx.Graph((j, k) for j in choosy for k in sorted(allowed[~j] - off))
        matching = nx.bipartite.hopcroft_karp_matching(graph, choosy) if choosy else {}
        taken = off | {*matching}
        others = (k for k in range(1, (problem.machines or 0) + 1) if k not in taken)
        for job in jobs:
            machines[job] = matching[~job] if job in allowed else next(others)
    return machines
