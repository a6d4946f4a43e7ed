"""Lower bounds on Lmax, from the work that must be done inside an interval."""

from heapq import heappop, heappush
from typing import NamedTuple

from p2asp.scheduling.deadlines import work_by_time
from p2asp.scheduling.problem import NO_SCHEDULE, Problem, is_real
from p2asp.scheduling.windows import DEADLINES, Overload


class Bound(NamedTuple):
    """Lmax is at least ``value``, because of what ``pool``, or ``job`` alone, has to do from
    ``begin`` and by the forced deadline ``deadline``."""

    value: int
    begin: int
    deadline: int
    pool: int = 0
    job: int | None = None

    def overload(self) -> Overload:
        """The contradiction in supposing one less than the bound."""
        return Overload(DEADLINES, self.begin, self.deadline + self.value - 1, self.pool, self.job)


def counting_bound(problem: Problem, deadlines: list[int], enough: int = NO_SCHEDULE) -> Bound:
    """If work W is due by D in a pool of capacity c, then Lmax >= ceil(W / c) - D.

    Of equal bounds, the one with the latest D rests on the fewest forced deadlines. The search
    stops at a bound that is ``enough``.
    """
    if problem.is_unit:
        ascending, width = sorted(deadlines), problem.width
        values = [before // width + 1 - deadline for before, deadline in enumerate(ascending)]
        value = max(values)
        return Bound(value, 0, ascending[-1 - values[::-1].index(value)])
    ends = problem.ends(problem.releases)
    job = max(range(len(problem)), key=lambda job: ends[job] - deadlines[job])
    best = Bound(ends[job] - deadlines[job], problem.releases[job], deadlines[job], job=job)
    if best.value >= enough:
        return best
    due = [job for job, deadline in enumerate(deadlines) if is_real(deadline)]
    for index, work in work_by_time(problem, due, deadlines).items():
        pool = problem.pools[index]
        spent, capacity = pool.room_before(0), pool.capacity
        if pool.closed:
            value, deadline = max((pool.time_with(spent + n) - time, time) for time, n in work)
        else:
            value, deadline = max([(-(-n // capacity) - time, time) for time, n in work])
        if value > best.value:
            best = Bound(value, 0, deadline, index)
    return best


def interval_bound(problem: Problem, index: int, releases: list[int], ends: list[int]) -> Bound:
    """The best bound from the jobs of one pool whose whole windows lie inside some interval.

    Suppose that there were no links, and that jobs could be interrupted and could use the whole
    pool at once. Then earliest-deadline-first is best, and its latest job ends that interval.
    """
    pool, durations = problem.pools[index], problem.durations
    jobs = sorted(pool.amounts, key=releases.__getitem__, reverse=True)
    # The clock counts room, so that time off needs no further thought.
    arrivals = [
        (pool.room_before(releases[j]), ends[j], pool.amounts[j] * durations[j]) for j in jobs
    ]
    begun: list[tuple[int, int]] = []
    waiting, worst = list(arrivals), None
    now = waiting[-1][0]
    while waiting or begun:
        now = now if begun else waiting[-1][0]
        while waiting and waiting[-1][0] <= now:
            heappush(begun, waiting.pop()[1:])
        end, work = heappop(begun)
        if waiting and waiting[-1][0] < now + work:
            heappush(begun, (end, now + work - waiting[-1][0]))
            now = waiting[-1][0]
        else:
            now += work
            lateness = (pool.time_with(now) - end, end)
            worst = max(worst or lateness, lateness)
    assert worst
    (value, deadline), total = worst, 0
    for job, (arrival, end, work) in zip(jobs, arrivals, strict=True):
        if end <= deadline:
            total += work
            if pool.time_with(arrival + total) - deadline >= value:
                return Bound(value, releases[job], deadline, index)
    raise AssertionError("no interval explains the latest job")
