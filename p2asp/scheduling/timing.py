"""How soon a job can end and how late it can start, given the time off of those who may do it."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache, lru_cache

from p2asp.model.working_time import WorkingTime
from p2asp.scheduling.choices import Lists
from p2asp.scheduling.pools import Pool, PoolName, overlap


class Timing:
    """A job is *timed* if a resource that it holds, or may choose, is ever off.

    Only a problem in which jobs choose or pause has such jobs. In others, window steps deal with
    time off as with any full slot.
    """

    def __init__(
        self,
        durations: Sequence[int],
        pools: Iterable[Pool],
        choices: Mapping[int, Lists],
        pausing: Collection[int],
    ) -> None:
        self._durations, self._choices, self._pausing = durations, choices, pausing
        self.off = {pool.name: pool for pool in pools if pool.is_resource and pool.closed}
        self._held: dict[int, frozenset[PoolName]] = {}  # Of those, the ones that it surely holds.
        for name, pool in self.off.items():
            for job in pool.amounts:
                self._held[job] = self._held.get(job, frozenset()) | {name}
        self.offered = cache(self._offered)
        choosers = (job for job, lists in choices.items() if self.offered(lists))
        self.timed = {*self._held, *choosers}
        self._shared = cache(self._joint_working_time)
        self._alternatives = cache(self._working_times_by_list)
        self._timed_end = lru_cache(10 * len(durations))(self._best_end)  # Once for each pool.
        self._longest = cache(self._longest_run)

    def __reduce__(self) -> tuple[object, ...]:
        """A result can be pickled, and its caches cannot."""
        return Timing, (self._durations, list(self.off.values()), self._choices, self._pausing)

    def held(self, job: int) -> frozenset[PoolName]:
        return self._held.get(job, frozenset())

    def working_time(self, job: int, chosen: Iterable[PoolName] = ()) -> WorkingTime:
        return self._shared(self.held(job).union(filter(self.off.__contains__, chosen)))

    def end(self, job: int, start: int, chosen: Iterable[PoolName] = ()) -> int:
        if job not in self._pausing:
            return start + self._durations[job]
        return self.working_time(job, chosen).after(start, self._durations[job])

    def earliest_end(self, job: int, start: int) -> int:
        """Whoever is chosen, if the job starts then or later."""
        return self._timed_end(job, start) if job in self.timed else start + self._durations[job]

    def _best_end(self, job: int, start: int) -> int:
        duration, pauses, end = self._durations[job], job in self._pausing, start
        for times, needed in self._alternatives(self.held(job), self._choices.get(job, ())):
            ends = sorted([time.first_run(start, duration, pauses)[1] for time in times])
            end = max(end, ends[needed - 1])
        return end

    def latest_end(self, job: int, start: int) -> int:
        """Whoever is chosen, if the job starts then or sooner. Its first slot is worked."""
        if job not in self._pausing:
            return start + self._durations[job]
        return self._slowest(job).after(start + 1, self._durations[job] - 1)

    def longest(self, job: int) -> int:
        """The most that ``latest_end`` ever adds to a start."""
        duration = self._durations[job]
        return self._longest(self._slowest(job), duration) if job in self._pausing else duration

    def axis(self, pool: Pool) -> WorkingTime:
        """Without its time off, a resource sees each job as one unbroken run."""
        return self._shared(frozenset([pool.name] if pool.name in self.off else []))

    def share(self, pool: Pool, job: int, first: int, last: int, begin: int, end: int) -> int:
        """The least that a job which runs from ``first`` to ``last`` takes of an interval.

        In a group, one that pauses may have its working slots anywhere in that window.
        """
        duration, worked = self._durations[job], self.axis(pool).worked
        if pool.is_group and job in self._pausing:
            return max(0, duration - max(0, begin - first) - max(0, last - end))
        return overlap(worked(first), worked(last), duration, worked(begin), worked(end))

    def _slowest(self, job: int) -> WorkingTime:
        return self.working_time(job, self.offered(self._choices.get(job, ())))

    def _offered(self, lists: Lists) -> list[PoolName]:
        """Those of the lists' members that are ever off."""
        return [*dict.fromkeys(name for names in lists for name in names if name in self.off)]

    def _joint_working_time(self, names: frozenset[PoolName]) -> WorkingTime:
        return WorkingTime(stretch[:2] for name in names for stretch in self.off[name].closed)

    def _working_times_by_list(
        self, held: frozenset[PoolName], lists: Lists
    ) -> list[tuple[list[WorkingTime], int]]:
        """For each list: the working time with each member, and how many of them are needed."""
        by_list = [
            ([self._shared(held | ({name} & self.off.keys())) for name in names], needed)
            for names, needed in Counter(lists).items()
            if self._offered((names,))
        ]
        return by_list or [([self._shared(held)], 1)]

    @staticmethod
    def _longest_run(time: WorkingTime, duration: int) -> int:
        return max(1 + time.after(begin, duration - 1) - begin for begin, _ in time.gaps)
