"""Lower bounds on Lmax by counting the jobs that must run inside an interval."""

from collections import Counter
from dataclasses import dataclass, replace

from p2asp.scheduling.greedy import list_schedule
from p2asp.scheduling.problem import Problem


@dataclass(frozen=True)
class Bound:
    """The jobs released from ``begin`` and due by ``deadline`` make Lmax at least ``value``."""

    value: int
    begin: int
    deadline: int


def counting_bound(deadlines: list[int], machines: int) -> Bound:
    """If N jobs are due by D, then Lmax >= ceil(N / m) - D."""
    ascending = sorted(deadlines)
    values = [before // machines + 1 - deadline for before, deadline in enumerate(ascending)]
    value = max(values)
    # The latest D that attains it rests on the fewest forced deadlines.
    return Bound(value, 0, ascending[-1 - values[::-1].index(value)])


def interval_bound(problem: Problem, releases: list[int], deadlines: list[int]) -> Bound:
    """The best counting bound over all intervals, not only those that begin at 0.

    Without dependencies earliest-deadline-first is optimal, and the unbroken run of full slots
    before its latest job is the crowded interval.
    """
    no_edges: list[list[int]] = [[]] * len(problem)
    loose = replace(problem, releases=releases, predecessors=no_edges, successors=no_edges)
    starts = list_schedule(loose, deadlines)
    value, deadline, begin = max(
        (start + 1 - due, due, start) for start, due in zip(starts, deadlines, strict=True)
    )
    urgent = Counter(start for start, due in zip(starts, deadlines, strict=True) if due <= deadline)
    while urgent[begin - 1] == problem.machines:
        begin -= 1
    return Bound(value, begin, deadline)
