"""Gives the jobs of a schedule their names and machines."""

from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush
from itertools import groupby, repeat

from p2asp.model.result import Placement, lasting
from p2asp.scheduling.demands import MOST_MACHINE_SETS, Demand, Down, RunsOn, Together, machine_sets
from p2asp.scheduling.problem import Problem


def placements(
    problem: Problem,
    starts: Sequence[int],
    machines: Sequence[int | None] | None = None,
) -> tuple[Placement, ...]:
    """The schedule in time order, in the instance's own slots.

    Unless ``machines`` are given, each job takes the first that is free.
    """
    ids, grid, order = problem.ids, problem.grid, sorted(range(len(starts)), key=starts.__getitem__)
    if machines is None:
        machines = _first_free(problem, starts, order)
    else:
        order.sort(key=lambda job: (starts[job], machines[job] or 0))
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


def model_is_exact(durations: Sequence[int], demands: Collection[Demand]) -> bool:
    """Whether every schedule of the Problem can be given machines so that it meets the demands.

    A job longer than one slot must stay on its machine, which pools cannot express.
    """
    if any(isinstance(demand, Together) for demand in demands):
        return False
    allowed = [demand.machines for demand in demands if isinstance(demand, RunsOn)]
    if not allowed and not any(isinstance(demand, Down) for demand in demands):
        return True
    return max(durations, default=0) <= 1 and len(machine_sets(allowed)) <= MOST_MACHINE_SETS


def matched_machines(
    problem: Problem, starts: Sequence[int], demands: Collection[Demand]
) -> list[int | None] | None:
    """Machines for jobs of one slot, or None if the demands say nothing of machines."""
    allowed = {demand.job: demand.machines for demand in demands if isinstance(demand, RunsOn)}
    down = [demand for demand in demands if isinstance(demand, Down)]
    if not allowed and not down:
        return None
    import networkx as nx

    machines: list[int | None] = [None] * len(starts)
    running = sorted(
        (j for j, time in enumerate(problem.durations) if time), key=starts.__getitem__
    )
    for slot, group in groupby(running, starts.__getitem__):
        jobs, off = list(group), {each.machine for each in down if each.first <= slot <= each.last}
        choosy = [~job for job in jobs if job in allowed]  # Negative, to differ from machines.
        graph: nx.Graph[int] = nx.Graph((j, k) for j in choosy for k in sorted(allowed[~j] - off))
        matching = nx.bipartite.hopcroft_karp_matching(graph, choosy) if choosy else {}
        taken = off | {*matching}
        others = (k for k in range(1, (problem.machines or 0) + 1) if k not in taken)
        for job in jobs:
            machines[job] = matching[~job] if job in allowed else next(others)
    return machines
