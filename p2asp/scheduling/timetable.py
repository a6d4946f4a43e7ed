"""What is still free in each pool, as jobs are placed. Its size does not grow with durations.

A *profile* is a list of times, and a list of what is free from each time to the next. Pools that
most jobs use share one profile, packed as in packing.py, so one subtraction tests all of them.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from p2asp.scheduling.choices import Chosen
from p2asp.scheduling.packing import pack
from p2asp.scheduling.pools import Pool, PoolName, load_profile
from p2asp.scheduling.problem import NEVER, Problem

_FAR = 100 * NEVER
_BUSY_SHARE = 5  # A pool that one job in this many uses joins the shared profile.

Profile = tuple[list[int], list[int], int]  # Times, what is free, and the guard bits.
Takes = Sequence[tuple[int, int]]  # Positions of profiles, each with the amounts.


class Layout:
    """The empty profiles of a problem, and for each job what it surely takes from each."""

    def __init__(self, problem: Problem) -> None:
        pools = [problem.pools[index] for index in problem.binding]
        if timed := problem.timing.off:  # The jobs' working times see to these.
            pools = [replace(pool, closed=()) if pool.name in timed else pool for pool in pools]
        self.durations = problem.durations
        self.profiles: list[Profile] = []
        self.takes: list[list[tuple[int, int]]] = [[] for _ in problem.ids]
        self.offered: dict[PoolName, int] = {}  # The profile of each pool that may be chosen.
        sure = [pool for pool in pools if pool.name not in problem.offered]
        busy = [pool for pool in sure if len(pool.amounts) * _BUSY_SHARE >= len(problem)]
        quiet = [[pool] for pool in sure if len(pool.amounts) * _BUSY_SHARE < len(problem)]
        for group in filter(None, [busy, *quiet]):
            self._add(group)
        for pool in pools:
            if pool.name in problem.offered:
                self.offered[pool.name] = len(self.profiles)
                self._add([pool])

    def _add(self, pools: list[Pool]) -> None:
        all_free, guards, takes, closed, _ = pack(pools)
        for job, amounts in takes.items():
            self.takes[job].append((len(self.profiles), amounts))
        changes = [(-_FAR, 0), *(load_profile(closed) if closed else ()), (_FAR, 0)]
        free = [all_free - missing for _, missing in changes]
        self.profiles.append(([time for time, _ in changes], free, guards))


class Timetable:
    """``lengths`` run from each placed job's start to its end. A job that pauses is placed so that
    it ends no sooner than ``least_ends`` says."""

    def __init__(self, layout: Layout) -> None:
        self.lengths = layout.durations
        self.least_ends: dict[int, int] = {}
        self._takes: Sequence[Takes] = layout.takes
        self._profiles = [(times[:], free[:], guards) for times, free, guards in layout.profiles]

    def book(self, job: int, start: int, sign: int = 1) -> int:
        """Places the job as soon after ``start`` as it fits, and returns that time."""
        takes, duration = self._takes[job], self.lengths[job]
        if len(takes) > 1 and sign > 0:
            start = self._fit_in_all(takes, start, duration)
        for index, amounts in takes:
            (times, free, guards), amounts = self._profiles[index], sign * amounts
            first = stop = bisect_right(times, start) - 1
            end = start + duration
            while times[stop] < end:
                stop += 1
                if (free[stop - 1] - amounts) & guards != guards:
                    first, start = stop, times[stop]
                    end = start + duration
            # Equal neighbours are joined, so that a long full stretch is passed in one step.
            if times[stop] > end:
                times.insert(stop, end)
                free.insert(stop, free[stop - 1])
            elif free[stop] == free[stop - 1] - amounts:
                del times[stop], free[stop]
            while stop > first + 1:
                stop -= 1
                free[stop] -= amounts
            if times[first] < start:
                times.insert(stop, start)
                free.insert(stop, free[first] - amounts)
            elif free[first - 1] == free[first] - amounts:
                del times[first], free[first]
            else:
                free[first] -= amounts
        return start

    def _fit_in_all(self, takes: Takes, start: int, duration: int) -> int:
        agreed = turn = 0
        while agreed < len(takes):
            index, amounts = takes[turn]
            times, free, guards = self._profiles[index]
            at, asked = bisect_right(times, start) - 1, start
            while times[at] < start + duration:
                at += 1
                if (free[at - 1] - amounts) & guards != guards:
                    start = times[at]
            agreed, turn = agreed + 1 if start == asked else 1, turn - 1 if turn else len(takes) - 1
        return start

    def reserve(self, job: int, start: int) -> bool:
        """Places the job at exactly ``start``, if it fits there."""
        return self.book_together([job], start) == start

    def book_together(self, jobs: Sequence[int], start: int) -> int:
        """Places all the jobs at ``start``, or none. Then it gives the next time worth trying."""
        for count, job in enumerate(jobs):
            if (booked := self.book(job, start)) != start:
                self.cancel(job, booked)
                for other in jobs[:count]:
                    self.cancel(other, start)
                return booked
        return start

    def cancel(self, job: int, start: int) -> None:
        self.book(job, start, -1)  # To give room back always fits.

    def prefer(self, job: int, chosen: Chosen | None) -> None:
        """Says with whom the job is to be tried first, where jobs choose."""

    def schedule(self, starts: list[int]) -> list[int]:
        return starts
