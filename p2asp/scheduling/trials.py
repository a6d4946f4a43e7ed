"""Trial steps: suppose that a job takes the last slot of its window, and narrow from there.

If that ends in an overload, the window loses the slot. Trials are dear, so they are only used to
turn the solver's word into a certificate, when the solver has shown that there is one to seek.
"""

from p2asp.limits import Clock
from p2asp.scheduling.certificate import window_certificate
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import DEADLINES, RELEASES, Change, Overload, Windows

_MOST_WORK = 40_000  # Trials times jobs. Unlike seconds, it gives the same result on every run.
_WIDEST_GAP = 2  # Beyond this much between the certified bound and the optimum, trials fail.


def certify_by_trials(progress: Progress, clock: Clock) -> None:
    if not 0 < progress.lower - progress.certificate["bound"] <= _WIDEST_GAP:
        return
    windows = Windows.forced(progress.sides, progress.lower - 1)
    try:
        narrow(windows, clock)
        _shave(windows, clock)
    except Overload as overload:
        progress.offer_certificate(window_certificate(windows, overload))


def _shave(windows: Windows, clock: Clock) -> None:
    """Tries the narrowest windows first, until nothing moves or the work is spent."""
    limits, trials, known = windows.limits, _MOST_WORK // len(windows.problem), -1

    def width(job: int) -> int:
        return limits[DEADLINES][job] + limits[RELEASES][job]

    while known < len(windows.changes):
        known = len(windows.changes)
        for job in sorted(range(len(windows.problem)), key=width):
            for side in (DEADLINES, RELEASES):
                if not trials:
                    return
                if 1 < width(job) <= len(windows.problem):
                    trials -= 1
                    _try_last_slot(windows, side, job, clock)


def _try_last_slot(windows: Windows, side: int, job: int, clock: Clock) -> None:
    end = windows.limits[side][job]
    limits = (list(windows.limits[DEADLINES]), list(windows.limits[RELEASES]))
    limits[1 - side][job] = 1 - end
    trial = Windows(windows.sides, windows.late, limits)
    try:
        narrow(trial, clock, 1 - side)
    except Overload as overload:
        interval = (overload.begin, overload.end)
    else:
        return
    windows.lower(Change(side, job, end, end - 1, "trial", interval, trial.changes))
    narrow(windows, clock, side)
