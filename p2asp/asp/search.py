"""Asks ASP whether a schedule fits given windows.

Jobs with unusually wide windows make up most of the grounding and seldom matter, so ASP first
sees only the others, the *core*. If those have no schedule, neither have all. If they have one,
the greedy tries to fit the rest around it, and only if that fails does ASP see more.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import sub
from statistics import median_low
from typing import NamedTuple

from p2asp.asp.question import Question
from p2asp.asp.solver import Solver
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.windows import DEADLINES, RELEASES, Side, Windows

USUAL_LEMMAS = 2500
_FIRST_MARGIN = 15  # Slots by which a window may be wider than the median one.
_MOST_CELLS = 250_000  # Beyond this, and _CELLS_A_SHORT_JOB, grounding alone takes too long.
_CELLS_A_SHORT_JOB = 500
_LONG_JOB = 50  # Slots. Where jobs are this long, each conflict teaches the solver very little.
_MOST_CELLS_OF_LONG_JOBS = 20_000


class Finding(NamedTuple):
    exists: bool | None  # None: the effort ran out, or there were too many slots.
    starts: list[int] | None = None  # The best schedule met, even if it misses the windows.
    question: Question | None = None  # The last that was asked. None if it was too large.
    conflicts: int = 0
    lemmas: str | None = None  # What clingo learned in refuting it, if that was kept.


class Search:
    """The search inside one set of windows. It can go on where it stopped, as long as the solver
    has been given no other program."""

    def __init__(self, solver: Solver, greedy: Greedy, windows: Windows) -> None:
        self.solver, self.greedy, self.windows = solver, greedy, windows
        self._cores = _growing_cores(windows)
        self.question = next(self._cores, None)  # None: it is too large.
        self._grounded = object()
        self._conflicts = 0

    def run(self, effort: int | None, aloud: bool = False) -> Finding:
        """``effort`` is conflicts times cells, which unlike seconds is the same on every run.

        A first try that is made ``aloud`` keeps the learned clauses, if few are enough.
        """
        problem, best = self.greedy.problem, None
        while question := self.question:
            conflicts = effort and 1 + effort // (question.cells + 1)
            core: dict[int, int] = {}
            exists, lemmas = None, None
            if aloud and not self._conflicts:
                first = min(conflicts or USUAL_LEMMAS, USUAL_LEMMAS)
                exists, core, self._conflicts, lemmas = ask_aloud(self.solver, question, first)
                conflicts = conflicts and conflicts - first
            if exists is None and conflicts != 0:
                (exists, core), lemmas = self._ask(question, conflicts), None
            if not exists:
                return Finding(exists, best, question, self._conflicts, lemmas)
            real = {job: question.time.real(start) for job, start in core.items()}
            starts = _completed(self.greedy, self.windows, real)
            best = min(best or starts, starts, key=problem.lateness)
            if problem.lateness(starts) <= self.windows.late:
                return Finding(True, starts, question)
            self.question, self._grounded, self._conflicts = next(self._cores, None), object(), 0
        return Finding(None, best)

    def _ask(self, question: Question, conflicts: int | None) -> tuple[bool | None, dict[int, int]]:
        if self._grounded is not self.solver.program:
            self.solver.ground(question.program())
            self._grounded = self.solver.program
        answer = self.solver.solve(conflicts)
        self._conflicts += answer.conflicts
        return answer.satisfiable, dict(answer.named("start"))


def ask_aloud(
    solver: Solver, question: Question, conflicts: int | None
) -> tuple[bool | None, dict[int, int], int, str]:
    program = question.program(shows_starts=False)
    function = "p2asp.asp.learning:solve_aloud"
    exists, starts, spent, lemmas = solver.call(function, program, question.windows, conflicts)
    return exists, starts, spent, lemmas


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
