"""List scheduling of unit jobs, one slot at a time."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from p2asp.scheduling.problem import Problem


def list_schedule(problem: Problem, priorities: Sequence[int]) -> list[int]:
    """In each slot starts the ready jobs of least priority. Ties go by input order.

    A job is *ready* once it is released and its predecessors have ended. With the forced
    deadlines as priorities, this is the greedy of Garey and Johnson.
    """
    n, releases, successors = len(problem), problem.releases, problem.successors
    waiting = [len(earlier) for earlier in problem.predecessors]
    starts, machines = [0] * n, range(problem.width)
    # The heaps hold value * n + job, which sorts as the pair would and compares far faster.
    # So // n gives the value back, and % n the job.
    unreleased = [releases[job] * n + job for job in range(n) if not waiting[job]]
    heapify(unreleased)
    ready: list[int] = []
    slot = unreleased[0] // n if unreleased else 0
    while ready or unreleased:
        if not ready:
            slot = max(slot, unreleased[0] // n)
        while unreleased and unreleased[0] // n <= slot:
            job = heappop(unreleased) % n
            heappush(ready, priorities[job] * n + job)
        started = []
        for _ in machines:
            started.append(heappop(ready) % n)
            if not ready:
                break
        for job in started:
            starts[job] = slot
            for later in successors[job]:
                waiting[later] -= 1
                if waiting[later]:
                    continue
                if releases[later] <= slot + 1:
                    heappush(ready, priorities[later] * n + later)
                else:
                    heappush(unreleased, releases[later] * n + later)
        slot += 1
    return starts
