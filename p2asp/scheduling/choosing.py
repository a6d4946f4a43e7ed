"""The timetable for jobs that choose or pause. Each gets those with whom it ends soonest."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from itertools import product
from math import prod
from typing import NamedTuple

from p2asp.model.choices import one_of_each
from p2asp.model.working_time import WorkingTime
from p2asp.scheduling.choices import Chosen, Lists
from p2asp.scheduling.pools import PoolName
from p2asp.scheduling.problem import Booked, Problem
from p2asp.scheduling.timetable import Layout, Takes, Timetable

_MOST_WAYS = 30  # That are all tried, where a job has several lists.


class Way(NamedTuple):
    """One way to do a job."""

    chosen: Chosen
    takes: Takes
    time: WorkingTime


class Ways:
    """The ways to do each job, beginning with those that other jobs need least."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout = problem, layout
        self._wanted: Counter[PoolName] = Counter()
        for pool in problem.resources:
            work = sum(n * problem.durations[job] for job, n in pool.amounts.items())
            self._wanted[pool.name] = work // max(1, pool.capacity)
        shares: Counter[Lists] = Counter()
        for job, lists in problem.choices.items():
            shares[lists] += problem.durations[job]
        for lists, work in shares.items():
            for names in lists:
                self._wanted.update(dict.fromkeys(names, work // len(names)))
        self._of_kind: dict[object, list[Way]] = {}  # Most jobs are like many others.
        self.listed = cache(self._listed)
        self.given = cache(self._given)

    def _given(self, job: int, chosen: Chosen) -> Way:
        takes = [*self.layout.takes[job], *((self.layout.offered[name], 1) for name in chosen)]
        return Way(chosen, takes, self.problem.timing.working_time(job, chosen))

    def _listed(self, job: int) -> list[Way]:
        """None, where there are too many."""
        lists = self.problem.choices.get(job, ())
        kind = (lists, self.problem.timing.held(job), *self.layout.takes[job])
        if kind not in self._of_kind:
            every = product(*lists) if len(lists) < 2 or prod(map(len, lists)) <= _MOST_WAYS else ()
            distinct = {frozenset(each): each for each in every if len({*each}) == len(each)}
            ranked = sorted(distinct.values(), key=lambda each: sum(map(self._wanted.get, each)))  # type: ignore[arg-type]
            self._of_kind[kind] = [self._given(job, chosen) for chosen in ranked]
        return self._of_kind[kind]


class ChoosingTimetable(Timetable):
    """A job keeps what it has in ``chosen`` if it is ``firm``, and else unless others end it
    sooner. Once it has been booked for an exact time, they must also start it no later."""

    def __init__(self, ways: Ways, chosen: Mapping[int, Chosen], firm: Collection[int]) -> None:
        super().__init__(ways.layout)
        self._ways, self._problem, self._chosen = ways, ways.problem, dict(chosen)
        self.lengths = list(self.lengths)
        self._takes: list[Takes] = list(ways.layout.takes)
        self._punctual: set[int] = set()
        self._firm, self._must_be_exact = firm, False

    def book(self, job: int, start: int, sign: int = 1) -> int:
        if sign > 0 and self.lengths[job]:
            way, start, end = self._best_way(job, start)
            self._takes[job], self.lengths[job] = way.takes, end - start
            if way.chosen:
                self._chosen[job] = way.chosen
        return super().book(job, start, sign)

    def book_together(self, jobs: Sequence[int], start: int) -> int:
        self._must_be_exact = True
        later = super().book_together(jobs, start)
        self._must_be_exact = False
        self._punctual.update(jobs)
        for job in jobs if later != start else ():  # Choices that failed must not be kept.
            self._chosen.pop(job, None)
        return later

    def prefer(self, job: int, chosen: Chosen | None) -> None:
        self._chosen |= {job: chosen} if chosen else {}

    def schedule(self, starts: list[int]) -> list[int]:
        ends = [start + length for start, length in zip(starts, self.lengths, strict=True)]
        return Booked(starts, ends, self._chosen)

    def _best_way(self, job: int, ready: int) -> tuple[Way, int, int]:
        soonest = ready + self._problem.durations[job]
        best = None
        if own := self._chosen.get(job):
            best = (way := self._ways.given(job, own), *self._fit(job, way, ready))
            if (
                best[2] == soonest
                or job in self._firm
                or (self._must_be_exact and best[1] == ready)
            ):
                return best
        for way in self._ways.listed(job) or self._promising(job, ready):
            if way.chosen == own:
                continue
            start, end = self._fit(job, way, ready)
            if not best or self._is_better(job, (start, end), best[1:]):
                best = way, start, end
            if best[2] == soonest:
                break
        assert best
        return best

    def _is_better(self, job: int, run: tuple[int, int], other: tuple[int, int]) -> bool:
        if self._must_be_exact:
            return run < other
        return run[::-1] < other[::-1] and (run[0] <= other[0] or job not in self._punctual)

    def _promising(self, job: int, ready: int) -> Iterable[Way]:
        """From each list the member that could, on its own, end the job first."""
        lists = self._problem.choices[job]
        names = dict.fromkeys(name for each in lists for name in each)
        runs = {name: self._fit(job, self._ways.given(job, (name,)), ready) for name in names}
        rank = {name: run if self._must_be_exact else run[::-1] for name, run in runs.items()}
        chosen = one_of_each([sorted(each, key=rank.__getitem__) for each in lists])
        assert chosen
        return [self._ways.given(job, tuple(chosen))]

    def _fit(self, job: int, way: Way, start: int) -> tuple[int, int]:
        """The first start from ``start`` at which the job fits this way, and its end."""
        duration, pauses = self._problem.durations[job], job in self._problem.pausing
        if job in self.least_ends:
            start = max(start, way.time.before(self.least_ends[job] - 1, duration - 1))
        while True:
            start, end = way.time.first_run(start, duration, pauses)
            later = start
            for index, amounts in way.takes:  # The job must start after the last full slot.
                times, free, guards = self._profiles[index]
                at = bisect_left(times, end)
                while times[at] > later:
                    if (free[at - 1] - amounts) & guards != guards:
                        later = times[at]
                    at -= 1
            if later == start:
                return start, end
            start = later
