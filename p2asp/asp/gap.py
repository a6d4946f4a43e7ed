"""Closes with ASP the gap that counting leaves."""

from p2asp.asp.search import Finding, search
from p2asp.asp.solver import Solver
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Overload, Windows

_FIRST_BUDGET = 100_000  # Conflicts.


def close_gap(solver: Solver, progress: Progress) -> None:
    """Halves the gap. A value that is too hard for now is left until both sides of it are done."""
    budget = _FIRST_BUDGET
    while not progress.closed:
        stretches = [(progress.lower, progress.upper)]
        while stretches:
            low, high = stretches.pop()
            low, high = max(low, progress.lower), min(high, progress.upper)
            if low >= high:
                continue
            late = (low + high - 1) // 2
            last_question = progress.upper - progress.lower == 1
            finding = _ask(solver, progress, late, None if last_question else budget)
            if finding.starts:
                progress.offer_schedule(finding.starts)
            if finding.exists is False:
                progress.offer_bound(late + 1)
            stretches += [(low, late), (late + 1, high)]
        budget *= 4


def _ask(solver: Solver, progress: Progress, late: int, conflicts: int | None) -> Finding:
    windows = Windows.forced(progress.sides, late)
    try:
        narrow(windows, solver.clock)
    except Overload:
        return Finding(False, None)
    return search(solver, windows, conflicts)
