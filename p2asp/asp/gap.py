"""Closes with ASP the gap that counting leaves."""

from itertools import count
from typing import NamedTuple

from p2asp.asp.inquiry import Inquiry
from p2asp.asp.question import Question
from p2asp.asp.search import Search
from p2asp.asp.solver import Solver
from p2asp.asp.stretches import Stretches
from p2asp.errors import Undecided
from p2asp.scheduling.certificate import window_certificate
from p2asp.scheduling.certify import raise_bound
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Overload, Windows

# Efforts are counted, and not timed, so that results repeat. The solver's is conflicts times cells.
_FIRST_EFFORT, _FIRST_SHORT_EFFORT = 3_000_000, 2_000_000_000
_FIRST_BROOD = 10_000  # Schedules times jobs.
_FIRST_STRETCHES = 12_000  # Cells.
_LARGE = 200  # Jobs.
_TERMS_A_JOB_BRED = 15  # Grounding these takes about as long as placing one job in breeding.
_SOON_GROUNDED = 200_000  # Terms.
_GROWTH = 3
_ROUNDS_BEFORE_BOUNDS = 4


class Refutation(NamedTuple):
    """ASP found no schedule inside these windows. ``lemmas`` is what it learned, if kept."""

    windows: Windows
    question: Question
    lemmas: str | None
    was_narrowed: bool = False  # If so, much of that may have been about wider windows.

    def with_lemmas(self, solver: Solver, at_any_cost: bool) -> "Refutation":
        """Refutes the question again, from the start."""
        inquiry = Inquiry(solver, keeps_all_lemmas=at_any_cost)
        exists, _ = inquiry.ask(self.question, inquiry.most_lemmas)
        return self._replace(lemmas=inquiry.lemmas() if exists is False else None)


class Gap:
    """``refutation`` is what the lower bound rests on, where it rests on the solver."""

    def __init__(self, solver: Solver, progress: Progress) -> None:
        self.solver, self.progress = solver, progress
        self.refutation: Refutation | None = None
        self._inquiry = Inquiry(solver)
        self._search: Search | None = None
        self._stretches: Stretches | None = None
        self._has_short_jobs = sum(progress.problem.durations) <= len(progress.problem)

    def close(self) -> None:
        """Takes turns between searching the whole problem and improving the best schedule, with
        more effort for each in every round."""
        progress, problem = self.progress, self.progress.problem
        is_large = len(problem) >= _LARGE and not problem.is_unit
        for turn in count():
            upper, growth = progress.upper, _GROWTH**turn
            if not problem.is_unit and (turn or is_large):
                self._improve_locally(growth, is_large)
                if turn == (0 if is_large else 1):
                    raise_bound(progress, self.solver.clock)
            effort = growth * (_FIRST_SHORT_EFFORT if self._has_short_jobs else _FIRST_EFFORT)
            undecided, can_search = self._improve(effort)
            if self._has_short_jobs or turn >= _ROUNDS_BEFORE_BOUNDS:
                self._raise_bound(undecided, effort // _GROWTH)
            if progress.closed:
                return
            if not can_search and progress.upper == upper and (problem.is_unit or turn >= 2):
                raise Undecided("the jobs could start in too many slots to search them all")

    def _improve_locally(self, growth: int, is_large: bool) -> None:
        progress, size = self.progress, len(self.progress.problem)
        if not is_large:  # A small problem has few schedules that are worth breeding.
            brood = min(_FIRST_BROOD * growth // size, 30 + size * size // 4)
            progress.breed(brood, self.solver.clock)
            return
        self._stretches = self._stretches or Stretches(self.solver, progress)
        failures = 0
        while failures < growth and not progress.closed:
            upper = progress.upper
            progress.breed(1 + 2 * _FIRST_BROOD // size, self.solver.clock)
            self._stretches.run(_FIRST_STRETCHES)
            failures += progress.upper == upper

    def _improve(self, effort: int) -> tuple[int, bool]:
        """Asks for better schedules. Returns the least lateness that was left undecided, and
        whether more effort could help."""
        progress, undecided, found = self.progress, [], 0
        # After breeding the greedy is seldom far off. For short jobs, the bound is closer.
        stride = progress.upper - progress.lower if self._has_short_jobs else 1
        while not progress.closed:
            late = max(progress.upper - stride, (progress.lower + progress.upper - 1) // 2)
            exists = self._ask(late, effort, breeds=True)
            if exists is None:
                undecided.append(late)
                if late >= progress.upper - 1:
                    break
                stride = 1
            elif exists and not undecided:
                found += 1
                stride *= 2 if found > 6 else 1
        return min(undecided, default=progress.upper), bool(self._search and self._search.question)

    def _raise_bound(self, ceiling: int, effort: int) -> None:
        progress, stride = self.progress, 1
        while not progress.closed and progress.lower < ceiling:
            middle = (progress.lower + min(ceiling, progress.upper) - 1) // 2
            late = min(progress.lower + stride - 1, middle)
            if self._ask(late, effort) is False:
                stride *= 2
            else:
                ceiling = late

    def _ask(self, late: int, effort: int, breeds: bool = False) -> bool | None:
        """Whether a schedule is at most ``late`` late."""
        progress, inquiry, search = self.progress, self._inquiry, self._search
        if not search or search.windows.late != late:
            try:
                search = self._search = Search(inquiry, progress.greedy, self._windows(late))
            except Overload:
                return False
            if breeds and search.question and not (progress.problem.is_unit or self._stretches):
                self._breed_while_grounding(search.question)
                if progress.upper <= late:
                    return True
        exists, starts = search.run(effort)
        if starts:
            progress.offer_schedule(starts)
        if exists is False:
            assert search.question
            self.refutation = Refutation(
                search.windows, search.question, inquiry.lemmas(), inquiry.was_narrowed
            )
            progress.offer_bound(late + 1)
        return exists

    def _breed_while_grounding(self, question: Question) -> None:
        """Breeding often answers the question. A long grounding waits for it, since one that has
        begun would hold up the solver."""
        if self._inquiry.has_grounded(question):
            return
        brood = question.size // (_TERMS_A_JOB_BRED * len(self.progress.problem))
        if question.size < _SOON_GROUNDED:
            self._inquiry.prepare(question)
        else:
            brood //= 4
        self.progress.breed(brood, self.solver.clock)

    def _windows(self, late: int) -> Windows:
        """Raises Overload, once the bound is raised, if window steps refute ``late``."""
        progress = self.progress
        if progress.narrowed and progress.narrowed.late == late:
            return progress.narrowed
        windows = Windows.forced(progress.sides, late)
        try:
            if self._search and late < self._search.windows.late and not progress.problem.is_unit:
                windows.inherit(self._search.windows)
            narrow(windows, self.solver.clock)
        except Overload as overload:
            progress.offer_certificate(window_certificate(windows, overload))
            raise
        return windows
