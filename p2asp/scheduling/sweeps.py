"""Finds the least Lmax of unit jobs on one or two machines, in few sweeps of window steps.

Without hard limits, one sweep decides whether some Lmax can be reached. Each is a pass over all
jobs, so the next value to try is estimated from how narrowly the last one failed or succeeded.
The estimates affect only the time that it takes.
"""

from operator import sub

from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import Clock
from p2asp.scheduling.bounds import counting_bound
from p2asp.scheduling.certificate import window_certificate
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.unit_narrowing import narrow_one_side
from p2asp.scheduling.windows import DEADLINES, RELEASES, Overload, Windows

_MANY_JOBS, _NARROW_WINDOW = 2000, 500
# A sweep gets further the more lateness it allows: at least in proportion, and at most about with
# the square, since wider windows also lose fewer slots. So this exponent is between 1 and 1/2.
_LATENESS_BY_REACH = 0.7


def sweeps_beat_guesses(progress: Progress) -> bool:
    """Among many jobs some guess always misses, and a sweep is cheap if few windows are wide."""
    problem, forced = progress.problem, progress.forwards.forced.deadlines
    if len(problem) < _MANY_JOBS:
        return False
    widest = _NARROW_WINDOW - progress.upper
    return sum(slots > widest for slots in map(sub, forced, problem.releases)) <= len(problem) // 50


@collection_paused()
def close_by_sweeps(progress: Progress, clock: Clock) -> None:
    first = late = progress.lower
    stride, refuted = 1, None
    try:
        while not progress.closed:
            windows = Windows.forced(progress.sides, late)
            try:
                narrow_one_side(windows, clock)
            except Overload as overload:
                refuted = windows, overload.with_traceback(None)
                progress.offer_bound(late + 1)
                step = round((late - first + 1) * (_reach(*refuted) ** -_LATENESS_BY_REACH - 1))
                # Where the estimates stay small and yet fall short, gallop.
                step, stride = (step, 1) if step > stride else (stride, 2 * stride)
                late = min(late + step, progress.middle())
            else:
                ends = windows.limits[DEADLINES]
                progress.offer_schedule(progress.greedy.schedule(ends))
                assert progress.upper <= late, "Garey and Johnson's theorem does not hold"
                # The answer is less by at most the time that these deadlines have to spare.
                spare = -counting_bound(progress.problem, ends).value
                late = min(late - (spare + 1) // 2, progress.upper - 1)
                late = late if late >= progress.lower else progress.middle()
    finally:
        if refuted:  # Only the last is worth writing down.
            progress.offer_certificate(window_certificate(*refuted))


def _reach(windows: Windows, overload: Overload) -> float:
    """The share of the jobs that the sweep passed before it failed."""
    passed = sum(limit <= -overload.begin for limit in windows.limits[RELEASES])
    return max(1, passed) / len(windows.problem)
