"""A greedy that also keeps the demands which pools cannot hold: named machines and joint starts.

It only proposes schedules. Where it finds none, or none that meets the bound, ASP searches.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import islice
from operator import sub
from random import Random
from typing import NamedTuple

from networkx.utils import UnionFind

from p2asp.asp.facts import Row
from p2asp.rules.analysis.reach import reopening
from p2asp.runtime.limits import Clock
from p2asp.scheduling.demands import Demand, Down, RunsOn, Together
from p2asp.scheduling.pools import closed_stretches
from p2asp.scheduling.problem import NO_SCHEDULE, Problem
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.timetable import Layout, Timetable
from p2asp.scheduling.windows import DEADLINES, Windows

_EFFORT = 20_000  # Tries times jobs. Unlike seconds, this gives the same result on every run.
_MOST_TRIES = 60


class Proposal(NamedTuple):
    starts: list[int]
    machines: list[int | None] | None = None  # None: they are still to be chosen.

    def rows(self, ids: Sequence[str]) -> list[Row]:
        return list(zip(ids, self.starts, self.machines or [None] * len(ids), strict=True))


def proposals(progress: Progress, demands: Collection[Demand], clock: Clock) -> Iterator[Proposal]:
    """Ever better schedules that meet the demands. The first follows the greedy's own order."""
    problem, best = progress.problem, NO_SCHEDULE
    if not any(isinstance(demand, RunsOn | Down | Together) for demand in demands):
        yield from [Proposal(progress.starts)] if progress.has_schedule else []
        return
    repair, random = _Repair(problem, demands), Random(0)
    ends = Windows.forced(progress.sides, progress.finite_bound).limits[DEADLINES]
    orders = [progress.starts, list(map(sub, ends, problem.durations))]
    for turn in range(min(_MOST_TRIES, 2 + _EFFORT // max(1, len(problem)))):
        shake = 16 * problem.usual_duration * random.choice((1, 2, 4)) if turn > 1 else 0
        priorities = [16 * time + int(shake * random.random()) for time in orders[turn % 2]]
        found = repair.schedule(priorities, clock)
        if found and (lateness := problem.lateness(found.starts)) < best:
            best, orders[0] = lateness, found.starts
            yield found
        if best <= progress.lower:
            return


class _Repair:
    """Jobs that must start together form a *group*. Any other job is a group of its own."""

    def __init__(self, problem: Problem, demands: Collection[Demand]) -> None:
        self.problem, self.layout = problem, Layout(problem)
        self.allowed = {d.job: d.machines for d in demands if isinstance(d, RunsOn)}
        self.down: dict[int, list[tuple[int, int]]] = defaultdict(list)
        joined = UnionFind(range(len(problem)))
        for demand in demands:
            if isinstance(demand, Together):
                joined.union(demand.one, demand.other)
            elif isinstance(demand, Down) and demand.machine <= (problem.machines or 0):
                self.down[demand.machine].append((demand.first, demand.last))
        self.names_machines = bool(self.allowed or self.down)
        self.choices = self._choices()
        self.groups = sorted(
            sorted(group, key=lambda job: (len(self.choices[job]), job))
            for group in joined.to_sets()
        )
        self.group_of = {job: index for index, jobs in enumerate(self.groups) for job in jobs}

    def _choices(self) -> list[list[int]]:
        """For each job its machines, beginning with those that tied jobs need least."""
        problem, wanted = self.problem, Counter(dict.fromkeys(self.down, 0))
        for job, machines in self.allowed.items():
            for machine in machines:
                wanted[machine] += problem.durations[job] // len(machines) + 1
        spare = (k for k in range(1, (problem.machines or 0) + 1) if k not in wanted)
        every = [*islice(spare, len(problem)), *sorted(wanted, key=lambda k: (wanted[k], k))]
        return [
            sorted(self.allowed[job], key=lambda k: (wanted[k], k))
            if job in self.allowed
            else every
            for job in range(len(problem))
        ]

    def schedule(self, priorities: Sequence[int], clock: Clock) -> Proposal | None:
        """Starts the most urgent group whose predecessors are placed as soon as it fits."""
        problem, groups, group_of = self.problem, self.groups, self.group_of
        board, starts = _Board(self), list(problem.releases)
        fixed = {
            group_of[job]: starts[job]
            for job, end in problem.hard.items()
            if end - problem.durations[job] == starts[job]
        }
        if any(board.book(groups[index], start) != start for index, start in fixed.items()):
            return None
        waiting = [
            sum(group_of[i] != index for job in group for i in problem.predecessors[job])
            for index, group in enumerate(groups)
        ]
        urgency = [min(priorities[job] for job in group) for group in groups]
        ready = [(urgency[index], index) for index, count in enumerate(waiting) if not count]
        heapify(ready)
        while ready:
            clock.check()
            _, index = heappop(ready)
            earliest = max(starts[job] for job in groups[index])
            start = fixed[index] if index in fixed else board.book(groups[index], earliest)
            if start is None or start < earliest:
                return None
            for job in groups[index]:
                starts[job] = start
                for later, lag in problem.links[job]:
                    other, free = group_of[later], start + problem.durations[job] + lag
                    if other != index:
                        starts[later] = max(starts[later], free)
                        waiting[other] -= 1
                        if not waiting[other]:
                            heappush(ready, (urgency[other], other))
                    elif free > start:
                        return None
        if any(waiting):  # Groups wait for each other.
            return None
        return Proposal(starts, board.machines if self.names_machines else None)


class _Board:
    """What is booked so far, in the pools and on each machine."""

    def __init__(self, repair: _Repair) -> None:
        self._repair, problem = repair, repair.problem
        self._durations, self._pools = problem.durations, Timetable(repair.layout)
        self._busy: dict[int, list[int]] = defaultdict(list)  # Begin, end, begin, end, ...
        for machine, off in repair.down.items():
            self._busy[machine] = [time for each in closed_stretches(off, 1) for time in each[:2]]
        self._idle_from = reopening(problem)
        self.machines: list[int | None] = [None] * len(problem)

    def book(self, group: Sequence[int], start: int) -> int | None:
        """The first time from ``start`` at which all these jobs fit. None if there is none."""
        while True:
            later = self._choose_machines(group, start)
            if later == start:
                later = self._book_pools(group, start)
            if later == start:
                break
            if later is None or start >= self._idle_from:
                return None
            start = later
        for job in group:
            end = start + self._durations[job]
            self._idle_from = max(self._idle_from, end)
            if machine := self.machines[job]:
                _occupy(self._busy[machine], start, end)
        return start

    def _choose_machines(self, group: Sequence[int], start: int) -> int | None:
        """``start`` if each job has a machine then, and otherwise the next time worth trying."""
        taken: set[int] = set()
        for job in group if self._repair.names_machines else ():
            times = []
            for machine in self._repair.choices[job] if self._durations[job] else ():
                if machine not in taken:
                    times.append(_first_gap(self._busy[machine], start, self._durations[job]))
                    if times[-1] == start:
                        taken.add(machine)
                        self.machines[job] = machine
                        break
            if self._durations[job] and start not in times:
                return min(times, default=None)
        return start

    def _book_pools(self, group: Sequence[int], start: int) -> int:
        """Books all jobs at ``start``, or none. Then it gives the next time worth trying."""
        for count, job in enumerate(group):
            if (booked := self._pools.book(job, start)) != start:
                self._pools.cancel(job, booked)
                for other in group[:count]:
                    self._pools.cancel(other, start)
                return booked
        return start


def _first_gap(busy: list[int], start: int, duration: int) -> int:
    at = bisect_right(busy, start)
    if at % 2:
        start, at = busy[at], at + 1
    while at < len(busy) and busy[at] < start + duration:
        start, at = busy[at + 1], at + 2
    return start


def _occupy(busy: list[int], start: int, end: int) -> None:
    """Stretches that touch are joined, so that a full machine is passed in one step."""
    at = bisect_right(busy, start)
    low, high = at - (busy[at - 1 : at] == [start]), at + (busy[at : at + 1] == [end])
    busy[low:high] = [start] * (low == at) + [end] * (high == at)
