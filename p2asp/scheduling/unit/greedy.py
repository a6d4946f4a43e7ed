"""List scheduling of unit jobs, one slot at a time."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from p2asp.scheduling.problem import Problem


def list_schedule(problem: Problem, priorities: Sequence[int]) -> list[int]:
    """In each slot starts the ready jobs of least priority. Ties go by input order."""
    n, releases, successors = len(problem), problem.releases, problem.successors
    waiting = [len(earlier) for earlier in problem.predecessors]
    starts, width = [0] * n, problem.width
    # Heaps hold value * n + job: plain ints compare far faster than tuples.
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
        freed = []
        for _ in range(min(width, len(ready))):
            job = heappop(ready) % n
            starts[job] = slot
            for later in successors[job]:
                waiting[later] -= 1
                if not waiting[later]:
                    freed.append(later)
        slot += 1
        for job in freed:
            if releases[job] <= slot:
                heappush(ready, priorities[job] * n + job)
            else:
                heappush(unreleased, releases[job] * n + job)
    return starts
