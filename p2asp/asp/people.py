"""The facts about choices and pauses in one question. Pools are numbered as in the problem."""

from collections.abc import Iterator, Mapping
from itertools import combinations, islice
from typing import NamedTuple

from p2asp.messages.errors import TooLarge
from p2asp.model.working_time import Gap, WorkingTime
from p2asp.scheduling.choices import quotas
from p2asp.scheduling.problem import Problem

_MOST_WAYS = 300  # Of one job, that differ in their time off.

Numbers = tuple[int, ...]


def end_of(job: int) -> int:
    """The end of a job that pauses has a window and links, just as a job does. So it needs a
    number, which is negative."""
    return ~job


def job_of(point: int) -> int:
    """The job that has this number, or whose end has."""
    return max(point, ~point)


class Pausing(NamedTuple):
    job: int
    end: int
    duration: int
    quickest: int  # These three are numbers of calendars.
    slowest: int
    ways: list[int]


class People:
    def __init__(self, problem: Problem, windows: Mapping[int, tuple[int, int]]) -> None:
        self._problem, self._windows, number = problem, windows, problem.pool_numbers
        self.quotas = [
            (job, tuple(map(number.__getitem__, members)), least, most)
            for job in windows
            for members, least, most in quotas(problem.choices.get(job, ()))
        ]
        sets = dict.fromkeys(members for _, members, _, _ in self.quotas)
        self.sets = {members: position for position, members in enumerate(sets)}
        self.options: dict[int, Numbers] = {}  # By job.
        for job, members, _, _ in self.quotas:
            self.options[job] = tuple(dict.fromkeys(self.options.get(job, ()) + members))
        paused = [job_of(point) for point in windows if point < 0]
        begin = min((windows[job][0] for job in paused), default=0)
        end = max((windows[end_of(job)][1] for job in paused), default=0)
        self.away: dict[int, list[Gap]] = {
            number[name]: problem.timing.axis(pool).gaps_within(begin, end)
            for name, pool in (problem.timing.off.items() if paused else ())
        }
        self.calendars: dict[Numbers, tuple[int, int, int]] = {}  # Its number, and its range.
        self.times: dict[int, WorkingTime] = {}  # By the number of a calendar.
        self.pausing = list(map(self._pausing, paused))

    def _pausing(self, job: int) -> Pausing:
        problem = self._problem
        begin, end = self._windows[job][0], self._windows[end_of(job)][1]

        def matters(pool: int) -> bool:
            return any(since < end and begin < until for since, until in self.away.get(pool, ()))

        held = sorted(
            filter(matters, map(problem.pool_numbers.__getitem__, problem.timing.held(job)))
        )
        options = list(filter(matters, self.options.get(job, ())))
        ways = list(islice(_subsets(options, len(problem.one_of.get(job, ()))), _MOST_WAYS + 1))
        if len(ways) > _MOST_WAYS:
            raise TooLarge("a job that pauses can be done by too many different teams")
        numbers = [self._calendar(job, (*held, *chosen)) for chosen in (*ways, options)]
        return Pausing(
            job, end_of(job), problem.durations[job], numbers[0], numbers[-1], numbers[:-1]
        )

    def _calendar(self, job: int, parts: Numbers) -> int:
        """It reaches from the job's first start until the job would be over from its last."""
        parts, (first, last) = tuple(sorted(parts)), self._windows[job]
        number, begin, end = self.calendars.get(parts, (len(self.calendars), first, first))
        if number not in self.times:
            self.times[number] = WorkingTime(gap for pool in parts for gap in self.away[pool])
        until = self.times[number].after(max(first, last) + 1, self._problem.durations[job])
        self.calendars[parts] = number, min(begin, first), max(end, until)
        return number


def _subsets(members: list[int], most: int) -> Iterator[Numbers]:
    for size in range(most + 1):
        yield from combinations(members, size)
