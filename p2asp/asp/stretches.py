"""Improves a long schedule by solving a short stretch of it again.

The jobs before the stretch stay as early as they are. Those after it go as late as a better Lmax
allows. If clingo can fit the jobs in between, the three parts make a better schedule.
"""

from bisect import bisect_left
from operator import sub
from random import Random

from p2asp.asp.question import Question
from p2asp.asp.solver import Solver
from p2asp.scheduling.deadlines import linked_deadlines
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.progress import Progress

_FIRST_SIZE = 70  # Jobs in a stretch.
_CONFLICTS = 600
_MOST_CELLS = 30_000


class Stretches:
    def __init__(self, solver: Solver, progress: Progress) -> None:
        self._solver, self._progress, self._random = solver, progress, Random(0)
        self._size = float(_FIRST_SIZE)
        self._early: list[int] = []
        self._late: list[int] = []

    def run(self, effort: int) -> None:
        """Tries stretches until their cells add up to ``effort``. A success costs nothing."""
        progress = self._progress
        while effort > 0 and progress.has_schedule and not progress.closed:
            self._solver.clock.check()
            if self._early is not progress.starts:
                self._early = progress.starts
                ends = [-end for end in progress.problem.ends(self._early)]
                self._late = progress.greedy.backwards(ends, progress.upper - 1)
            upper, cells = progress.upper, self._try_one()
            effort -= (cells + len(progress.problem) // 2) * (progress.upper == upper)

    def _try_one(self) -> int:
        progress, problem = self._progress, self._progress.problem
        first, last = self._windows()
        free = [job for job in range(len(problem)) if first[job] != last[job]]
        if not free or any(map(int.__gt__, first, last)):
            return 0
        begin = min(first[job] for job in free)
        end = max(last[job] + problem.durations[job] for job in free)
        near = [
            j for j, p in enumerate(problem.durations) if first[j] <= end and last[j] + p >= begin
        ]
        if sum(last[job] - first[job] + problem.durations[job] for job in near) > _MOST_CELLS:
            self._size = max(2.0, self._size * 0.8)
            return _MOST_CELLS // 10
        question = Question(problem, {j: first[j] for j in near}, {j: last[j] for j in near})
        self._solver.ground(question.program())
        answer = self._solver.solve(_CONFLICTS)
        for job, start in answer.named("start"):
            first[job] = question.time.real(start)
        if answer.satisfiable:
            pinned = {job: start for job, start in enumerate(first) if is_real(start)}
            greedy = progress.greedy
            progress.offer_schedule(greedy.left_shifted(greedy.schedule(first, pinned=pinned)))
        else:  # A quick refutation calls for more freedom, and a long search for less.
            self._size *= 0.9 if answer.satisfiable is None else 1.08
        return question.cells

    def _stretch(self, limits: list[int]) -> tuple[int, int]:
        """A random one that begins before any job is too late, and ends after any is too early."""
        problem, pairs = self._progress.problem, list(zip(self._early, self._late, strict=True))
        overdue = min(
            early for early, limit in zip(self._early, limits, strict=True) if early > limit
        )
        starts = sorted(early for early, late in pairs if is_real(late))
        begin = self._random.choice(starts[: bisect_left(starts, overdue) + 1])
        waiting = sorted(late for early, late in pairs if early >= begin and is_real(late))
        releases = zip(self._late, problem.releases, strict=True)
        unreleased = (late for late, release in releases if late < release > begin)
        return begin, 1 + max([waiting[min(int(self._size), len(waiting) - 1)], *unreleased])

    def _windows(self) -> tuple[list[int], list[int]]:
        """Each job's first and last start, which are the same outside the stretch."""
        problem = self._progress.problem
        first = list(problem.releases)
        last = list(map(sub, problem.latest_ends(self._progress.upper - 1), problem.durations))
        begin, end = self._stretch(last)
        reach = max(0, end - begin) // 4 + 2
        for job, (early, late) in enumerate(zip(self._early, self._late, strict=True)):
            if early < begin and is_real(late):
                first[job] = last[job] = early
            elif late >= end:
                first[job], last[job] = max(late, first[job]), late
            else:
                first[job], last[job] = max(first[job], begin - reach), min(last[job], end + reach)
        ends = linked_deadlines(problem, problem.ends(last)).deadlines
        negated = linked_deadlines(problem.mirror, [-start for start in first]).deadlines
        return [-start for start in negated], list(map(sub, ends, problem.durations))
