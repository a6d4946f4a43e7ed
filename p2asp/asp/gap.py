"""Closes with ASP the gap that counting leaves."""

from typing import NamedTuple

from p2asp.asp.question import Question
from p2asp.asp.search import Finding, search
from p2asp.asp.solver import Solver
from p2asp.errors import Undecided
from p2asp.scheduling.certificate import window_certificate
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Overload, Windows

_FIRST_BUDGET = 100_000  # Conflicts.


class Refutation(NamedTuple):
    """ASP found no schedule inside these windows, after so many conflicts."""

    windows: Windows
    question: Question
    conflicts: int


class Gap:
    """``refutation`` is what the lower bound rests on, where it rests on the solver."""

    def __init__(self, solver: Solver, progress: Progress) -> None:
        self.solver, self.progress = solver, progress
        self.refutation: Refutation | None = None
        self._out_of_budget = False

    def close(self) -> None:
        """Works on the gap from both ends, with four times the effort in each round."""
        progress, budget = self.progress, _FIRST_BUDGET
        while not progress.closed:
            self._out_of_budget = False
            self._raise_bound(self._improve(budget), budget)
            if not progress.closed and not self._out_of_budget:
                raise Undecided("the jobs could start in too many slots to search them all")
            budget *= 4

    def _improve(self, budget: int) -> int:
        """Asks for better schedules. Returns the least lateness that was left undecided."""
        progress, undecided = self.progress, []
        # After restarts the greedy is seldom far off. For unit jobs, the bound is closer.
        stride = progress.upper - progress.lower if progress.problem.is_unit else 1
        while not progress.closed:
            late = max(progress.upper - stride, (progress.lower + progress.upper - 1) // 2)
            exists = self._ask(late, budget)
            if exists is None:
                undecided.append(late)
                if late >= progress.upper - 1:
                    break
                stride = 1
            elif exists and not undecided:
                stride *= 2
        return min(undecided, default=progress.upper)

    def _raise_bound(self, ceiling: int, budget: int) -> None:
        progress, stride = self.progress, 1
        while not progress.closed and progress.lower < ceiling:
            late = min(progress.lower + stride - 1, (progress.lower + ceiling - 1) // 2)
            late = min(late, progress.upper - 1)
            if self._ask(late, budget) is False:
                stride *= 2
            else:
                ceiling = late

    def _ask(self, late: int, budget: int) -> bool | None:
        progress = self.progress
        windows = Windows.forced(progress.sides, late)
        try:
            narrow(windows, self.solver.clock)
        except Overload as overload:
            progress.offer_certificate(window_certificate(windows, overload))
            return False
        is_last = progress.upper - progress.lower == 1 or not progress.has_schedule
        finding: Finding = search(
            self.solver, progress.greedy, windows, None if is_last else budget
        )
        if finding.starts:
            progress.offer_schedule(finding.starts)
        if finding.exists is False:
            assert finding.question
            self.refutation = Refutation(windows, finding.question, finding.conflicts)
            progress.offer_bound(late + 1)
        self._out_of_budget |= finding.exists is None and finding.question is not None
        return finding.exists
