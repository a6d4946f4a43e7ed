"""The greedy schedule from which CP-SAT starts."""

import heapq
from collections.abc import Iterator
from graphlib import TopologicalSorter

import numpy as np
from baseline_problem import Problem


def greedy_starts(problem: Problem) -> dict[str, int]:
    return _slot_by_slot(problem) if problem.is_unit else _job_by_job(problem)


def _slot_by_slot(problem: Problem) -> dict[str, int]:
    """Ties are common among unit jobs, and are best given to the job that was ready first."""
    sorter = TopologicalSorter(problem.after)
    sorter.prepare()
    starts: dict[str, int] = {}
    queue: list[str] = []
    slot = 0
    while queue := [name for name in queue if name not in starts] + list(sorter.get_ready()):
        slot = max(slot, min(problem.earliest[name] for name in queue))
        released = (name for name in queue if problem.earliest[name] <= slot)
        for name in sorted(released, key=problem.latest.__getitem__)[: problem.machines]:
            starts[name] = slot
            sorter.done(name)
        slot += 1
    return starts


def _job_by_job(problem: Problem) -> dict[str, int]:
    """Puts each job, the most urgent first, into the earliest stretch that has room for it."""
    slots = problem.horizon + max(problem.duration.values()) + 1
    rooms = [np.full(slots, pool.capacity, np.int32) for pool in problem.pools]
    all_free_from = 0
    for room, pool in zip(rooms, problem.pools, strict=True):
        for first, last in pool.off:
            room[first : last + 1] = 0
            all_free_from = max(all_free_from, last + 1)
    starts: dict[str, int] = {}
    for name in _by_urgency(problem):
        duration = problem.duration[name]
        linked = (starts[other] + gap for other, gap in problem.links[name])
        start = max([problem.earliest[name], *linked])
        needs = [
            (room, pool.amounts[name])
            for room, pool in zip(rooms, problem.pools, strict=True)
            if name in pool.amounts
        ]
        fits = np.ones(max(0, all_free_from - start) + duration, bool)
        for room, amount in needs:
            fits &= room[start : start + len(fits)] >= amount
        start += fits.tobytes().index(b"\1" * duration)
        for room, amount in needs:
            room[start : start + duration] -= amount
        starts[name] = start
        all_free_from = max(all_free_from, start + duration)
    return starts


def _by_urgency(problem: Problem) -> Iterator[str]:
    sorter = TopologicalSorter(problem.after)
    sorter.prepare()
    ready: list[tuple[int, str]] = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heapq.heappush(ready, (problem.latest[name], name))
        _, name = heapq.heappop(ready)
        yield name
        sorter.done(name)
