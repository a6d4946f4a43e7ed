"""Closes as much of the gap as counting can, cheapest method first."""

from collections.abc import Iterator, Sequence
from operator import sub

from p2asp.limits import Clock
from p2asp.scheduling.bounds import interval_bound
from p2asp.scheduling.certificate import window_certificate
from p2asp.scheduling.cliques import implied_pools
from p2asp.scheduling.greedy import branch_by_branch
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.restarts import Restarts
from p2asp.scheduling.unit.narrowing import narrow_one_side
from p2asp.scheduling.windows import DEADLINES, RELEASES, Overload, Windows

_PASSES = 3
_FIRST_RESTARTS, _MORE_RESTARTS = 6, 60


def greedy_schedule(progress: Progress, clock: Clock) -> list[int]:
    """Garey and Johnson's schedule, which is optimal for unit jobs on one or two machines.

    With release times that takes the deadlines which window steps leave. Other problems get the
    improvement passes. ``progress`` must be fresh, and keeps the work for whatever follows.
    """
    if progress.problem.is_unit and progress.problem.width <= 2:
        certify(progress, clock)
    elif not progress.problem.is_unit and not progress.closed:
        progress.offer_schedule(progress.greedy.justified(progress.starts, _PASSES))
    return progress.starts


def certify(progress: Progress, clock: Clock) -> None:
    """Afterwards the gap is closed, or window steps cannot refute ``progress.lower``."""
    if progress.closed:
        return
    progress.announce()
    clock.check()
    _bound_over_intervals(progress)
    others = _other_priorities(progress)
    while not progress.closed and (priorities := next(others, None)):
        clock.check()
        offer_greedy(progress, priorities, progress.lower)
    if progress.problem.is_unit and not progress.has_schedule:
        try_window_steps(progress, progress.upper - 1, clock)
    elif not progress.problem.is_unit:
        restarts = Restarts(progress)
        restarts.run(_FIRST_RESTARTS, clock)
        if not progress.closed:
            _count_implied_pools(progress)
        if not progress.closed and not try_window_steps(progress, progress.upper - 1, clock):
            restarts.run(_MORE_RESTARTS, clock)
    _bisect_with_window_steps(progress, clock)


def offer_greedy(progress: Progress, priorities: Sequence[int], late: int) -> None:
    """The greedy's attempt to have no job more than ``late`` late."""
    starts = progress.greedy.schedule(priorities)
    if progress.problem.lateness(starts) > late:
        starts = progress.greedy.justified(starts, _PASSES)
    progress.offer_schedule(starts)


def try_window_steps(progress: Progress, late: int, clock: Clock) -> bool:
    """Says whether they refute ``late``. If not, the greedy tries the windows that they leave."""
    problem, windows = progress.problem, Windows.forced(progress.sides, late)
    try:
        (narrow_one_side if problem.is_unit and problem.width <= 2 else narrow)(windows, clock)
    except Overload as overload:
        progress.offer_certificate(window_certificate(windows, overload))
        return True
    offer_greedy(progress, list(map(sub, windows.limits[DEADLINES], problem.durations)), late)
    return False


def _count_implied_pools(progress: Progress) -> None:
    ends = Windows.forced(progress.sides, progress.upper - 1).limits[DEADLINES]
    if pools := implied_pools(progress.problem, ends):
        progress.count_too(pools)
        _bound_over_intervals(progress)


def _bound_over_intervals(progress: Progress) -> None:
    problem, sides = progress.sides[DEADLINES].problem, progress.sides
    releases = [-limit for limit in sides[RELEASES].forced.deadlines]
    forced = sides[DEADLINES].forced.deadlines
    bounds = [interval_bound(problem, pool, releases, forced) for pool in problem.contested]
    bound = max(bounds, key=lambda bound: bound.value, default=None)
    if bound and bound.value > progress.lower:
        late = bound.value - 1
        limits = ([end + late for end in forced], list(sides[RELEASES].forced.deadlines))
        windows = Windows(sides, late, late, limits)
        progress.offer_certificate(window_certificate(windows, bound.overload()))


def _other_priorities(progress: Progress) -> Iterator[list[int]]:
    forwards, backwards = progress.sides
    problem, forced = progress.problem, forwards.forced.deadlines
    if not problem.is_unit:
        yield progress.starts
    yield forced
    yield branch_by_branch(problem, forced)
    urgency = list(map(sub, backwards.forced.deadlines, problem.durations))
    yield progress.greedy.backwards(urgency, progress.lower)


def _bisect_with_window_steps(progress: Progress, clock: Clock) -> None:
    unrefuted, stride = progress.upper, 1
    while not progress.closed and progress.lower < unrefuted:
        # The answer is usually near the bound, so gallop up from there before halving.
        late = min(
            progress.lower + stride - 1, (progress.lower + min(unrefuted, progress.upper) - 1) // 2
        )
        if try_window_steps(progress, late, clock):
            stride *= 2
        else:
            unrefuted = min(late, progress.upper)
