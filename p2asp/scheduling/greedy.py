"""List scheduling, and the forward-backward passes that improve on it."""

from heapq import heapify, heappop, heappush

from p2asp.scheduling.problem import Problem


def list_schedule(problem: Problem, priorities: list[int]) -> list[int]:
    """In each slot starts the ready jobs of least priority. Ties go by input order."""
    n, releases, successors = len(problem), problem.releases, problem.successors
    waiting = [len(earlier) for earlier in problem.predecessors]
    starts = [0] * n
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
        for _ in range(min(problem.machines, len(ready))):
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


def justify(problem: Problem, starts: list[int], passes: int) -> list[int]:
    """Pushes every job as late as it can go, then as early. No pass makes Lmax worse."""
    mirror = problem.mirrored()
    for _ in range(passes):
        backwards = list_schedule(mirror, [-start for start in starts])
        again = list_schedule(problem, [-start for start in backwards])
        if again == starts:
            break
        starts = again
    return starts


def branch_by_branch(problem: Problem, priorities: list[int]) -> list[int]:
    """Priorities that finish one branch of the graph before starting the next.

    The greedy advances equal branches side by side, so all reach their narrow parts at once.
    """
    ranks, seen, ranked = [0] * len(problem), [False] * len(problem), 0
    last_jobs = [job for job, later in enumerate(problem.successors) if not later]
    stack = sorted(last_jobs, key=priorities.__getitem__)[::-1]
    while stack:
        job = stack.pop()
        if job < 0:  # Its predecessors are done.
            ranks[~job], ranked = ranked, ranked + 1
        elif not seen[job]:
            seen[job] = True
            stack += [~job, *reversed(problem.predecessors[job])]
    return ranks
