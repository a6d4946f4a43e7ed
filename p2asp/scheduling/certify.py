"""Closes as much of the gap as counting can, cheapest method first."""

from collections.abc import Iterator

from p2asp.limits import Clock
from p2asp.scheduling.bounds import interval_bound
from p2asp.scheduling.certificate import window_certificate
from p2asp.scheduling.greedy import branch_by_branch, justify, list_schedule
from p2asp.scheduling.narrowing import narrow, narrow_one_side
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import DEADLINES, RELEASES, Overload, Windows

_PASSES = 3


def greedy_schedule(progress: Progress, clock: Clock) -> list[int]:
    """Garey and Johnson's schedule, which is optimal on one or two machines.

    With release times that takes the deadlines which window steps leave. ``progress`` must be
    fresh, and keeps the work for whatever follows.
    """
    if progress.problem.machines <= 2:
        certify(progress, clock)
    return progress.starts


def certify(progress: Progress, clock: Clock) -> None:
    """Afterwards the gap is closed, or window steps cannot refute ``progress.lower``."""
    if progress.closed:
        return
    progress.announce()
    problem, sides = progress.problem, progress.sides
    clock.check()
    releases = [-limit for limit in sides[RELEASES].forced.deadlines]
    bound = interval_bound(problem, releases, sides[DEADLINES].forced.deadlines)
    if bound.value > progress.lower:
        late = bound.value - 1
        overload = Overload(DEADLINES, bound.begin, bound.deadline + late)
        progress.offer_certificate(window_certificate(Windows.forced(sides, late), overload))
    others = _other_priorities(progress)
    while not progress.closed and (priorities := next(others, None)):
        clock.check()
        progress.offer_schedule(schedule_within(problem, priorities, progress.lower))
    _bisect_with_window_steps(progress, clock)


def _other_priorities(progress: Progress) -> Iterator[list[int]]:
    forwards, backwards = progress.sides
    yield forwards.forced.deadlines
    yield branch_by_branch(forwards.problem, forwards.forced.deadlines)
    yield [-start for start in list_schedule(backwards.problem, backwards.forced.deadlines)]


def schedule_within(problem: Problem, urgency: list[int], late: int) -> list[int]:
    """The greedy's attempt to have no job more than ``late`` late."""
    starts = list_schedule(problem, urgency)
    return starts if problem.lateness(starts) <= late else justify(problem, starts, _PASSES)


def _bisect_with_window_steps(progress: Progress, clock: Clock) -> None:
    unrefuted, stride = progress.upper, 1
    while progress.lower < min(unrefuted, progress.upper):
        # The answer is usually near the bound, so gallop up from there before halving.
        late = min(progress.lower + stride - 1, (progress.lower + unrefuted - 1) // 2)
        windows = Windows.forced(progress.sides, late)
        try:
            (narrow if progress.problem.machines > 2 else narrow_one_side)(windows, clock)
        except Overload as overload:
            progress.offer_certificate(window_certificate(windows, overload))
            stride *= 2
        else:
            urgency = windows.limits[DEADLINES]
            progress.offer_schedule(schedule_within(progress.problem, urgency, late))
            unrefuted = min(late, progress.upper)
