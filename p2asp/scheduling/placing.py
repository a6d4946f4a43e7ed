"""Gives the jobs of a schedule their names and machines."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import groupby, repeat

from p2asp.model.choices import one_of_each
from p2asp.model.result import Booking, Placement, lasting
from p2asp.scheduling.choices import Chosen, machine_in, machine_pool
from p2asp.scheduling.problem import Problem, chosen_in


def placements(problem: Problem, starts: Sequence[int]) -> tuple[Placement, ...]:
    """The schedule in time order, in the instance's own slots."""
    ids, grid, order = problem.ids, problem.grid, sorted(range(len(starts)), key=starts.__getitem__)
    named = machines_in(problem, starts) or _matched(problem, starts, order)
    machines = list(map(named.get, range(len(starts)))) if named else None
    if machines is None:
        machines = _first_free(problem, starts, order)
    else:
        order.sort(key=lambda job: (starts[job], named.get(job, 0)))
    rows = [(ids[job], machines[job], starts[job] * grid) for job in order]
    types: Iterable[type[Placement]] = repeat(Placement)
    if grid > 1 or problem.one_of or problem.durations.count(1) < len(problem):
        ends, chosen = problem.ends(starts), chosen_in(starts)
        by_list = {job: _by_list(problem, job, chosen.get(job, ())) for job in problem.one_of}
        types = [lasting((ends[j] - starts[j]) * grid, by_list.get(j, ())) for j in order]
    return tuple(map(tuple.__new__, types, rows))  # Twice as fast as calling each type.


def bookings(problem: Problem, starts: Sequence[int]) -> list[Booking]:
    """Without machines, so the starts need not be a valid schedule."""
    chosen = chosen_in(starts)
    return [
        Booking(name, starts[job] * problem.grid, None, _by_list(problem, job, chosen.get(job, ())))
        for job, name in enumerate(problem.ids)
    ]


def schedule_of(problem: Problem, rows: Iterable[Booking | Placement]) -> list[int]:
    """The reverse, for rows of every job. A choice that a row does not make is left open."""
    by_id = {row.id: row for row in rows}
    own, chosen = [by_id[name] for name in problem.ids], {}
    for job, lists in problem.choices.items():
        named = [*own[job].chosen, machine_pool(own[job].machine or 0)]
        chosen[job] = tuple(name for name in named if any(name in names for names in lists))
    return problem.booked([row.start // problem.grid for row in own], chosen)


def machines_in(problem: Problem, starts: Sequence[int]) -> dict[int, int]:
    """By job, its machine. Nothing, unless the problem chooses machines."""
    if not problem.chooses_machines:
        return {}
    named = ((job, machine_in(chosen)) for job, chosen in chosen_in(starts).items())
    machines = {job: machine for job, machine in named if machine}
    for pool in problem.resources:  # Of the jobs that have only one.
        if isinstance(pool.name, tuple) and pool.name[0] == "machines" and pool.capacity == 1:
            machines |= dict.fromkeys(pool.amounts, int(pool.name[1]))
    return machines


def _by_list(problem: Problem, job: int, chosen: Chosen) -> tuple[str, ...]:
    """One name for each of the lists that the instance gives the job."""
    lists = problem.one_of.get(job, ())
    held = ([n for n in names if n in chosen] if len(names) > 1 else names for names in lists)
    return tuple(map(str, one_of_each(list(held)) or ()))


def _first_free(problem: Problem, starts: Sequence[int], order: list[int]) -> list[int | None]:
    machines: list[int | None] = [None] * len(starts)
    if problem.is_unit:
        slot = machine = -1
        for job in order:
            machines[job] = machine = machine + 1 if starts[job] == slot else 1
            slot = starts[job]
        return machines
    ends = problem.ends(starts)
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    for job in order if problem.machines else ():
        if problem.durations[job]:
            while busy and busy[0][0] <= starts[job]:
                heappush(free, heappop(busy)[1])
            machines[job] = machine = heappop(free) if free else len(busy) + 1
            heappush(busy, (ends[job], machine))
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
