"""Asks ASP whether a schedule fits given windows.

Jobs with unusually wide windows make up most of the grounding and seldom matter, so ASP first
sees only the others, the *core*. If those have no schedule, neither have all. If they have one,
the greedy tries to fit the rest around it, and only if that fails does ASP see more.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from math import isqrt
from operator import sub
from statistics import median_low
from typing import NamedTuple

from p2asp.asp.inquiry import Inquiry
from p2asp.asp.question import Question
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.windows import DEADLINES, RELEASES, Side, Windows

_FIRST_MARGIN = 15  # Slots by which a window may be wider than the median one.
_MOST_CELLS = 250_000  # Beyond this, and _CELLS_A_SHORT_JOB, grounding alone takes too long.
_CELLS_A_SHORT_JOB = 500
_CELLS_A_CONFLICT = 8  # So a try without counts searches for about as long as it grounds.
_LONG_JOB = 50  # Slots. Where jobs are this long, each conflict teaches the solver very little.
_MOST_CELLS_OF_LONG_JOBS = 20_000


class Finding(NamedTuple):
    exists: bool | None  # None: the effort ran out, or there were too many slots.
    starts: list[int] | None = None  # The best schedule met, even if it misses the windows.


class Search:
    """The search inside one set of windows. It can go on where it stopped."""

    def __init__(self, inquiry: Inquiry, greedy: Greedy, windows: Windows) -> None:
        self.inquiry, self.greedy, self.windows = inquiry, greedy, windows
        self._cores = _growing_cores(windows)
        self._take_next_core()

    def _take_next_core(self) -> None:
        """``question`` is None if the core is too large."""
        self.question = self._whole = whole = next(self._cores, None)
        # Where resources are scarce, counts are often needless, and they are most of the grounding.
        if whole and whole.problem.resources and not self.inquiry.needs_counts and whole.is_counted:
            self.question = whole.without_counts()

    def run(self, effort: int | None, meanwhile: Iterable[bool] = ()) -> Finding:
        """``effort`` is conflicts times the root of the cells. That is roughly in step with the
        time, and unlike it is the same on every run."""
        problem, best = self.greedy.problem, None
        while question := self.question:
            if question is self._whole:
                conflicts = effort and 1 + effort // isqrt(question.cells + 1)
                exists, core = self.inquiry.ask(question, conflicts, meanwhile)
            else:
                exists, core = self.inquiry.ask(question, 1 + question.cells // _CELLS_A_CONFLICT)
                if exists is None:
                    self.question, self.inquiry.needs_counts = self._whole, True
                    continue
            if not exists:
                return Finding(exists, best)
            starts = _completed(self.greedy, self.windows, core)
            best = min(best or starts, starts, key=problem.lateness)
            if problem.lateness(starts) <= self.windows.late:
                return Finding(True, starts)
            self._take_next_core()
        return Finding(None, best)


def _completed(greedy: Greedy, windows: Windows, core: Mapping[int, int]) -> list[int]:
    """The greedy's schedule around the starts of the core."""
    problem, ends = greedy.problem, list(windows.limits[DEADLINES])
    for job, start in core.items():
        ends[job] = start + problem.durations[job]
    forced = Side(replace(problem, deadlines=ends), problem.is_unit).forced.deadlines
    urgency = list(map(sub, forced, problem.durations))
    starts = greedy.schedule(urgency, pinned=core)
    if problem.lateness(starts) > windows.late:
        return greedy.justified(starts, 3)
    return starts if problem.is_unit else greedy.left_shifted(starts)


def _growing_cores(windows: Windows) -> Iterator[Question]:
    """They end early if they grow too large. Jobs that nothing limits are never in one: those can
    always run after all others."""
    problem = windows.problem
    first = [-limit for limit in windows.limits[RELEASES]]
    # If there is a schedule, one that never waits needlessly has begun every job by the horizon.
    reopened = (end for pool in problem.pools for _, end, _ in pool.closed)
    horizon = max([*first, *reopened]) + problem.span
    ends = windows.limits[DEADLINES]
    last = {job: end - problem.durations[job] for job, end in enumerate(ends) if is_real(end)}
    # No step of a certificate justifies a cut there, so it is made only where it saves much.
    last |= {job: horizon for job, start in last.items() if start > 2 * horizon + 100}
    widths = {job: last[job] - first[job] for job in last}
    usual, margin, size = median_low(widths.values() or [0]), _FIRST_MARGIN, -1
    length = problem.usual_duration
    most = _MOST_CELLS + _CELLS_A_SHORT_JOB * len(problem) * (length < 2)
    most = most if length < _LONG_JOB else _MOST_CELLS_OF_LONG_JOBS
    margin *= length
    while size < len(last):
        core = [job for job, width in widths.items() if width <= usual + margin]
        if sum(widths[job] for job in core) > most:
            return
        if len(core) > size:
            question = Question(problem, {j: first[j] for j in core}, {j: last[j] for j in core})
            if question.cells > 2 * most:
                return
            yield question
        size, margin = len(core), margin * 4
