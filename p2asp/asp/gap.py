"""Closes with ASP the gap that counting leaves."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from p2asp.asp.inquiry import Inquiry
from p2asp.asp.question import Question
from p2asp.asp.search import Search
from p2asp.asp.solver import Solver
from p2asp.asp.stretches import Stretches
from p2asp.messages.errors import Undecided
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import raise_bound, windows_left
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Windows

# Efforts are counted, and not timed, so that results repeat.
_EFFORT, _LARGE_EFFORT, _SHORT_EFFORT = 100_000, 300_000, 20_000_000
_FIRST_BROOD = 10_000  # Schedules times jobs.
_FIRST_STRETCHES = 12_000  # Cells.
_LARGE = 200  # Jobs.
_STALLS_BEFORE_GIVING_UP, _STALLS_BEFORE_BOUNDS = 4, 5
_TERMS_A_JOB_BRED = 6  # Grounding these takes about as long as placing one job in breeding.
_SOON_GROUNDED = 200_000  # Terms.


class Refutation(NamedTuple):
    """ASP found no schedule inside these windows. ``lemmas`` is what it learned, if kept."""

    windows: Windows
    question: Question
    lemmas: str | None
    was_narrowed: bool = False  # If so, much of that may have been about wider windows.


class Gap:
    """``refutation`` is what the lower bound rests on, where it rests on the solver."""

    def __init__(self, solver: Solver, progress: Progress) -> None:
        self.solver, self.progress = solver, progress
        self.refutation: Refutation | None = None
        self._inquiry = Inquiry(solver)
        self._brood = 0  # The schedules that are left to breed while the solver grounds.
        self._search: Search | None = None
        is_large = len(progress.problem) >= _LARGE and not progress.problem.is_unit
        self._stretches = Stretches(solver, progress) if is_large else None
        self._has_short_jobs = sum(progress.problem.durations) <= len(progress.problem)

    def close(self) -> None:
        """Searches the whole problem on one core, and improves the best schedule on the other.
        After each round in which that schedule stalls, both get twice the effort."""
        progress, problem, stalls = self.progress, self.progress.problem, 0
        if self._stretches:
            _finish(self._improve_locally(1))
        for turn in count():
            upper, growth = progress.upper, 2**stalls
            # After local work the schedule is seldom far off. For short jobs, nor is the bound.
            halves = self._has_short_jobs and (turn > 0 or not self._stretches)
            effort = _SHORT_EFFORT if halves else _LARGE_EFFORT if self._stretches else _EFFORT
            if not problem.is_unit and turn == (0 if self._stretches else 1):
                raise_bound(progress, self.solver.clock)
            local = self._improve_locally(growth) if turn and not problem.is_unit else iter(())
            undecided, can_search = self._improve(effort * growth, halves, local)
            _finish(local)
            if halves or stalls >= _STALLS_BEFORE_BOUNDS:
                self._raise_bound(undecided, effort * growth // 3)
            if progress.closed:
                return
            stalls = stalls + 1 if progress.upper == upper else 0
            if not can_search and stalls >= (1 if problem.is_unit else _STALLS_BEFORE_GIVING_UP):
                raise Undecided("the jobs could start in too many slots to search them all")

    def _improve_locally(self, growth: int) -> Iterator[bool]:
        """Works in short steps, each of which says whether the gap is closed."""
        progress, size, clock = self.progress, len(self.progress.problem), self.solver.clock
        if not self._stretches:  # A small problem has few schedules that are worth breeding.
            for _ in range(min(_FIRST_BROOD * growth // size, 30 + size * size // 4) // 10):
                progress.breed(10, clock)
                yield progress.closed
            return
        while growth and not progress.closed:
            upper = progress.upper
            progress.breed(1 + 2 * _FIRST_BROOD // size, clock)
            yield progress.closed
            self._stretches.run(_FIRST_STRETCHES)
            yield progress.closed
            growth -= progress.upper == upper

    def _improve(self, effort: int, halves: bool, meanwhile: Iterator[bool]) -> tuple[int, bool]:
        """Asks for better schedules. Returns the least lateness that was left undecided, and
        whether more effort could help."""
        progress, undecided, found = self.progress, [], 0
        stride = progress.upper - progress.lower if halves else 1
        while not progress.closed:
            late = max(progress.upper - stride, progress.middle())
            is_last = late >= progress.upper - 1  # Only then does a refutation close the gap.
            exists = self._ask(late, effort, meanwhile if is_last else iter(()), breeds=True)
            if exists is None:
                undecided.append(late)
                if is_last:
                    break
                stride = 1
            elif exists and not undecided:
                found += 1
                stride *= 2 if found > 6 else 1
        return min(undecided, default=progress.upper), bool(self._search and self._search.question)

    def _raise_bound(self, ceiling: int, effort: int) -> None:
        progress, stride = self.progress, 1
        while not progress.closed and progress.lower < ceiling:
            late = min(progress.lower + stride - 1, progress.middle(ceiling))
            if self._ask(late, effort) is False:
                stride *= 2
            else:
                ceiling = late

    def _ask(
        self, late: int, effort: int, meanwhile: Iterable[bool] = (), breeds: bool = False
    ) -> bool | None:
        """Whether a schedule is at most ``late`` late."""
        progress, inquiry, search = self.progress, self._inquiry, self._search
        if not search or search.windows.late != late:
            if not (windows := self._windows(late)):
                return False
            search = self._search = Search(inquiry, progress.greedy, windows)
            if breeds and search.question and not (progress.problem.is_unit or self._stretches):
                self._breed_while_grounding(search.question, late)
                if progress.upper <= late:
                    return True
        exists, starts = search.run(effort, meanwhile)
        if starts:
            progress.offer_schedule(starts)
        if exists is False:
            assert search.question
            self.refutation = Refutation(
                search.windows, search.question, inquiry.lemmas(), inquiry.was_narrowed
            )
            progress.offer_bound(late + 1)
        return exists

    def _breed_while_grounding(self, question: Question, late: int) -> None:
        """Breeding often answers the question. A long grounding waits for it, since one that has
        begun would hold up the solver."""
        progress = self.progress
        if not self._inquiry.has_grounded(question):
            self._brood = question.size // (_TERMS_A_JOB_BRED * len(progress.problem))
            if question.size < _SOON_GROUNDED:
                self._inquiry.prepare(question)
            else:
                self._brood //= 10
        while self._brood and progress.upper > late:
            self._brood -= 1
            progress.breed(1, self.solver.clock)

    def _windows(self, late: int) -> Windows | None:
        """None, once the bound is raised, if window steps refute ``late``."""
        progress = self.progress
        if progress.narrowed and progress.narrowed.late == late:
            return progress.narrowed
        return windows_left(progress, late, self._narrow, self.solver.clock)

    def _narrow(self, windows: Windows, clock: Clock) -> None:
        last = self._search
        if last and windows.late < last.windows.late and not self.progress.problem.is_unit:
            windows.inherit(last.windows)
        narrow(windows, clock)


def _finish(steps: Iterable[bool]) -> None:
    deque(steps, 0)
