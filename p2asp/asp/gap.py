"""Closes with ASP the gap that counting leaves."""

from p2asp.asp.search import schedule_in
from p2asp.asp.solver import Solver
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Windows


def close_gap(solver: Solver, progress: Progress) -> None:
    while not progress.closed:
        windows = Windows.forced(progress.sides, progress.upper - 1)
        narrow(windows, solver.clock)
        if starts := schedule_in(solver, windows):
            progress.offer_schedule(starts)
        else:
            progress.offer_bound(progress.upper)
