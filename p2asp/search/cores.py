"""The questions to ask about one set of windows, from the smallest to the largest.

Jobs with unusually wide windows make up most of the grounding and seldom matter, so ASP first
sees only the others, the *core*. If those have no schedule, neither have all. Where people are
chosen or pause, each slot costs more, and the first cores hold only the jobs that cause delay.

Jobs that nothing limits are in no core, since they can usually run after all others. Rules and
joint starts can prevent that. Later questions then hold such jobs too, and may have to cut their
windows short. A "no" counts only if no window was cut before the horizon.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import chain
from operator import sub
from statistics import median_low
from typing import NamedTuple

from p2asp.asp.question import Question
from p2asp.messages.errors import TooLarge, Undecided
from p2asp.scheduling.culprits import Culprits
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.windows import DEADLINES, RELEASES, Windows
from p2asp.search import efforts
from p2asp.search.horizon import AtTheHorizon, require_small, safe_horizon, widest
from p2asp.search.mending import Mender
from p2asp.search.sizing import cheaper_question


class Core(NamedTuple):
    question: Question
    proves: bool = True  # Whether a "no" shows that the windows hold no schedule.
    leads_on: bool = True  # Whether a "yes" is worth completing.
    is_promising: bool = False  # Whether a "yes" is so sure to complete that this can wait.
    is_suspected: bool = False  # Whether it holds only the jobs that have made schedules late.


def smallest_first(cores: Iterator[Core], wholes: Iterator[Core]) -> Iterator[Core]:
    """The cores and then the wholes, but no core before a whole that is far smaller."""
    whole: Core | Undecided = _next_or_obstacle(wholes)
    for core in cores:
        while isinstance(whole, Core) and 2 * whole.question.cells < core.question.cells:
            yield whole
            whole = _next_or_obstacle(wholes)
        yield core
    while isinstance(whole, Core):
        yield whole
        whole = _next_or_obstacle(wholes)
    raise whole


def _next_or_obstacle(wholes: Iterator[Core]) -> Core | Undecided:
    try:
        return next(wholes)
    except (TooLarge, AtTheHorizon) as obstacle:
        return obstacle


class Cores:
    def __init__(self, windows: Windows, mender: Mender | None) -> None:
        self._windows, problem = windows, windows.problem
        self._problem = problem
        self._mender, self._rules = mender, mender.rules if mender else None
        self._first = [-limit for limit in windows.limits[RELEASES]]
        self._last = windows.latest_starts()
        self._ends = {job: windows.limits[DEADLINES][job] for job in problem.pausing}
        self._limited = {job: start for job, start in enumerate(self._last) if is_real(start)}
        length = problem.usual_duration
        most = efforts.MOST_CELLS + efforts.CELLS_A_SHORT_JOB * len(problem) * (length < 2)
        self._most = most if length < efforts.LONG_JOB else efforts.MOST_CELLS_OF_LONG_JOBS

    def plain(self) -> Iterator[Core]:
        """Without rules. They end early if they grow too large."""
        problem, last = self._problem, dict(self._limited)
        if not problem.joint:
            # A schedule that never waits needlessly has begun every job by this time. No step of
            # a certificate justifies a cut there, so it is made only where it saves much.
            horizon = max([*self._first, problem.reopening]) + problem.span
            last |= {job: horizon for job, start in last.items() if start > 2 * horizon + 100}
        for jobs in self._growing(last):
            if not (question := self._question(jobs)):
                return
            yield Core(question)

    def of_suspects(self, suspects: set[int], schedule: Callable[[], list[int]]) -> Iterator[Core]:
        """Only the jobs that have made some schedule too late, with more from each that fails.

        They end once they are most of the jobs, or no longer grow.
        """
        is_new = True
        while True:
            known = len(suspects)
            if not (is_new and suspects):
                for chain_of_jobs in Culprits(self._windows, schedule()).chains():
                    suspects.update(chain_of_jobs)
                    if len(suspects) > known + efforts.NEW_SUSPECTS:
                        break
            last = {job: self._limited[job] for job in sorted(suspects & self._limited.keys())}
            has_stalled = not last or (len(suspects) == known and not is_new)
            if has_stalled or len(last) > efforts.SHARE_OF_SUSPECTS * len(self._limited):
                return
            if not (question := self._question(last)):
                return
            yield Core(question, is_suspected=True)
            is_new = False

    def under_rules(self, is_hopeful: bool) -> Iterator[Core]:
        """Completing a core is dear here, so the narrow ones only look for a quick "no"."""
        assert self._mender and self._rules
        rules, limited = self._rules, self._limited
        stuck = self._mender.stuck
        for group in stuck[: efforts.STUCK_GROUPS]:  # Perhaps these can never run.
            yield from self._with_unlimited({}, group, leads_on=False)
        for jobs in self._growing(limited):
            if 0 < 3 * self._cells(jobs) < self._cells(limited) and (
                question := self._question(jobs)
            ):
                yield Core(question, leads_on=False)
        tied = self._mender.tied_to(chain(limited, *stuck)).difference(limited)
        if is_hopeful and rules.allows_absences:
            for core in self._with_unlimited(limited, tied, leads_on=True):
                yield core
                if core.proves:
                    return
        if limited and (question := self._question(limited)):
            yield Core(question, leads_on=len(limited) == len(self._problem))

    def whole(self, guide: list[int], has_schedule: bool) -> Iterator[Core]:
        """Every job, at first only near its start in ``guide``."""
        problem, first = self._problem, self._first
        last = self._last_starts(range(len(problem)), ())
        near = list(map(max, first, map(min, guide, last.values())))
        most = widest(problem, self._rules, max(map(sub, near, first)) + 4, max(first))
        width = min(6 * problem.usual_duration, most)
        while True:
            since = {job: max(first[job], at - width) for job, at in enumerate(near)}
            # An empty window is kept one slot short of open: its true end may not fit 32 bits.
            to = {j: max(since[j] - 1, min(last[j], at + width)) for j, at in enumerate(near)}
            is_cut = any(first[job] < since[job] or to[job] < last[job] for job in since)
            asked = problem, since, to
            question = cheaper_question(*asked, self._ends, 2 * self._most, self._rules)
            question = question or require_small(
                Question(*asked, ends=self._ends, rules=self._rules)
            )
            yield Core(question, not is_cut)
            if width >= most or not is_cut:
                raise AtTheHorizon(width, has_schedule)
            width = min(3 * width, most)

    def _cells(self, last: dict[int, int]) -> int:
        return sum(max(1, start + 1 - self._first[job]) for job, start in last.items())

    def _growing(self, last: dict[int, int]) -> Iterator[dict[int, int]]:
        """The last starts of ever more of these jobs, those with narrow windows first."""
        widths = {job: last[job] - self._first[job] for job in last}
        usual, size = median_low(widths.values() or [0]), -1
        margin = efforts.FIRST_MARGIN * self._problem.usual_duration
        while size < len(last):
            core = {job: last[job] for job, width in widths.items() if width <= usual + margin}
            if len(core) > size:
                yield core
            size, margin = len(core), margin * 4

    def _question(self, last: dict[int, int], is_hopeful: bool = False) -> Question | None:
        """None if it would be too large."""
        first, rules = {job: self._first[job] for job in last}, self._rules
        if rules and len(last) < len(self._problem):
            rules = (rules.hopeful if is_hopeful else rules) if rules.allows_absences else None
        return cheaper_question(self._problem, first, last, self._ends, 2 * self._most, rules)

    def _with_unlimited(
        self, limited: dict[int, int], more: Collection[int], leads_on: bool
    ) -> Iterator[Core]:
        """A core of both, if there is room for one. One that leads on must satisfy even the
        constraints that absent jobs could yet mend, so its "no" then proves nothing."""
        assert self._rules
        last, problem = limited | self._last_starts(more, limited), self._problem
        is_sure = not (leads_on and self._rules.unsure) or len(last) == len(problem)
        if last and all(map(is_real, last.values())):
            cells = sum(last[job] - self._first[job] for job in more)
            if cells <= efforts.CELLS_OF_UNLIMITED_JOBS and (
                question := self._question(last, leads_on)
            ):
                yield Core(question, is_sure, leads_on, leads_on)
                return
        ends = [*limited.values(), *(self._first[job] for job in more)]
        near = max(ends, default=0) + 6 * problem.usual_duration + len(more)
        cut = {job: start if job in limited else min(start, near) for job, start in last.items()}
        if leads_on and cut and (question := self._question(cut, leads_on)):
            yield Core(question, False, leads_on, leads_on)

    def _last_starts(self, jobs: Collection[int], beside: Collection[int]) -> dict[int, int]:
        """Of these jobs, in a question that also holds the limited ones ``beside`` them."""
        durations, last, end = self._problem.durations, self._last, self._problem.timing.latest_end
        settled = [*(end(job, last[job]) for job in beside), *(self._first[job] for job in jobs)]
        horizon = safe_horizon(self._problem, self._rules, jobs, max(settled, default=0))
        return {job: min(last[job], horizon - durations[job]) for job in jobs}
