"""When a job can work, given the time off of all that it holds, and so when it ends."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from math import inf

from p2asp.model.instance import Instance
from p2asp.model.job import Job

Gap = tuple[int, int]  # From one time until another.


class WorkingTime:
    """All slots, except those in some gaps.

    >>> WorkingTime([(3, 5)]).after(1, 4)  # Slots 1, 2, 5 and 6 are worked.
    7
    """

    def __init__(self, gaps: Iterable[Gap] = ()) -> None:
        self.gaps: list[Gap] = []
        for begin, end in sorted(gaps):
            if self.gaps and begin <= self.gaps[-1][1]:
                begin, reached = self.gaps.pop()
                end = max(end, reached)
            self.gaps.append((begin, end))
        self._begins = [begin for begin, _ in self.gaps]
        self._ends = [end for _, end in self.gaps]
        self._lost = [0, *accumulate(end - begin for begin, end in self.gaps)]  # Before each gap.
        self._worked = [begin - lost for begin, lost in zip(self._begins, self._lost, strict=False)]

    def worked(self, time: int) -> int:
        """The working slots before a time. Only differences between these have a meaning."""
        passed = bisect_right(self._ends, time)
        if passed < len(self._begins) and self._begins[passed] < time:
            return self._worked[passed]
        return time - self._lost[passed]

    def slot(self, worked: int) -> int:
        """The working slot that has so many before it."""
        return worked + self._lost[bisect_right(self._worked, worked)]

    def after(self, start: int, slots: int) -> int:
        """The end of so many working slots, at least one, from ``start`` on."""
        return self.slot(self.worked(start) + slots - 1) + 1

    def before(self, end: int, slots: int) -> int:
        """The start of the last so many working slots before ``end``."""
        return self.slot(self.worked(end) - slots)

    def first_run(self, start: int, duration: int, pauses: bool) -> tuple[int, int]:
        """The start and the end of a job that begins as soon after ``start`` as it can."""
        begins, ends = self._begins, self._ends
        gap = bisect_right(ends, start)
        while gap < len(begins) and begins[gap] < start + (1 if pauses else duration):
            start, gap = ends[gap], gap + 1
        if gap == len(begins) or start + duration <= begins[gap]:
            return start, start + duration
        return start, self.after(start, duration)

    def lengths(self, first: int, last: int, duration: int) -> Iterator[tuple[int, int, int]]:
        """For a job that pauses: ranges of starts, each with how long it takes from any of them."""
        begins = [*self._begins, inf]
        while (run := self.first_run(first, duration, True))[0] <= last:
            start, end = run
            # It can move on until its start or its end meets a gap.
            start_room = begins[bisect_right(begins, start)] - 1 - start
            room = int(min(start_room, begins[bisect_left(begins, end)] - end, last - start))
            yield start, start + room, end - start
            first = start + room + 1

    def gaps_within(self, start: int, end: int) -> list[Gap]:
        """The parts of the gaps that lie between two times."""
        near = self.gaps[bisect_right(self._ends, start) : bisect_left(self._begins, end)]
        return [(max(begin, start), min(until, end)) for begin, until in near if start < end]


class Runs:
    """The ends and the pauses of an instance's jobs, in schedules that need not be valid."""

    def __init__(self, instance: Instance) -> None:
        self._resources = instance.resources
        self._known: dict[frozenset[str], WorkingTime] = {}

    def end(self, job: Job, start: int, chosen: Sequence[str] = ()) -> int:
        if not (job.pauses and job.duration):
            return start + job.duration
        return self._working_time(job, chosen).after(start, job.duration)

    def pauses(self, job: Job, start: int, chosen: Sequence[str] = ()) -> list[Gap]:
        """From when until when the job waits for one of its resources to be back."""
        if not job.pauses:
            return []
        return self._working_time(job, chosen).gaps_within(start, self.end(job, start, chosen))

    def _working_time(self, job: Job, chosen: Sequence[str]) -> WorkingTime:
        held = frozenset(name for name in (*job.uses, *chosen) if name in self._resources)
        if held not in self._known:
            off = (pair for name in held for pair in self._resources[name].off)
            self._known[held] = WorkingTime((first, last + 1) for first, last in off)
        return self._known[held]
