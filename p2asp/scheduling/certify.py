"""Closes as much of the gap as counting can, cheapest method first."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import sub

from p2asp.runtime.limits import Clock
from p2asp.scheduling.bounds import counting_bound, interval_bound
from p2asp.scheduling.certificate import counting_certificate, window_certificate
from p2asp.scheduling.cliques import implied_pools
from p2asp.scheduling.deadlines import timed_deadlines
from p2asp.scheduling.greedy import branch_by_branch
from p2asp.scheduling.narrowing import follow_links, narrow
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.sweeps import close_by_sweeps, sweeps_beat_guesses
from p2asp.scheduling.unit_narrowing import narrow_one_side
from p2asp.scheduling.windows import DEADLINES, RELEASES, Overload, Side, Windows

_PASSES = 3
_FIRST_BROOD = 4
_USUAL_SIZE = 2000  # Larger problems get fewer quick tries.


def greedy_schedule(progress: Progress, clock: Clock) -> list[int]:
    """Garey and Johnson's schedule, which is optimal for unit jobs on one or two machines.

    With release times that takes the deadlines which window steps leave. Other problems get the
    improvement passes. ``progress`` must be fresh, and keeps the work for whatever follows.
    """
    if progress.problem.is_unit and progress.problem.width <= 2:
        certify(progress, clock)
    elif not progress.problem.is_unit and not progress.closed:
        _justify(progress, clock)
    return progress.starts


def certify(progress: Progress, clock: Clock) -> None:
    """Afterwards the gap is closed, or window steps cannot refute ``progress.lower``."""
    try_quickly(progress, clock)
    if not progress.problem.is_unit:
        raise_bound(progress, clock)


def try_quickly(progress: Progress, clock: Clock) -> None:
    """Turns by turns to the schedule and to the bound, since either may be the one that is off."""
    for stage in _stages(progress):
        if progress.closed:
            return
        progress.announce()
        clock.check()
        stage(progress, clock)


def offer_greedy(progress: Progress, priorities: Sequence[int], late: int) -> None:
    """The greedy's attempt to have no job more than ``late`` late."""
    starts = progress.greedy.schedule(priorities)
    if progress.problem.lateness(starts) > late:
        starts = progress.greedy.justified(starts, _PASSES)
    progress.offer_schedule(starts)


def windows_left(
    progress: Progress, late: int, steps: Callable[[Windows, Clock], None], clock: Clock
) -> Windows | None:
    """The windows that ``steps`` leave. None, once the bound is raised, if they refute ``late``."""
    windows = Windows.forced(progress.sides, late)
    try:
        steps(windows, clock)
    except Overload as overload:
        progress.offer_certificate(window_certificate(windows, overload))
        return None
    return windows


def try_window_steps(progress: Progress, late: int, clock: Clock) -> bool:
    """Says whether they refute ``late``. If not, the greedy tries the windows that they leave."""
    problem = progress.problem
    steps = narrow_one_side if problem.is_unit and problem.width <= 2 else narrow
    if not (windows := windows_left(progress, late, steps, clock)):
        return True
    progress.narrowed = windows
    offer_greedy(progress, windows.latest_starts(), late)
    return False


def raise_bound(progress: Progress, clock: Clock) -> None:
    """Finds the least lateness that window steps cannot refute."""
    unrefuted, stride = progress.upper, 1
    while not progress.closed and progress.lower < unrefuted:
        # The answer is usually near the bound, so gallop up from there before halving.
        late = min(progress.lower + stride - 1, progress.middle(unrefuted))
        if try_window_steps(progress, late, clock):
            stride *= 2
        else:
            unrefuted = min(late, progress.upper)


def _stages(progress: Progress) -> Sequence[Callable[[Progress, Clock], None]]:
    problem = progress.problem
    if not problem.is_unit:
        return _STAGES
    if problem.width > 2 or problem.hard:
        return _UNIT_STAGES
    if not progress.closed and sweeps_beat_guesses(progress):
        return _take_releases_from_links, _bound_over_intervals, close_by_sweeps
    return _bound_over_intervals, _try_other_priorities, close_by_sweeps


def _take_releases_from_links(progress: Progress, _: Clock) -> None:
    """Forced releases cost as much as a sweep, which does not need them."""
    progress.sides = (progress.forwards, Side(progress.problem.mirror, counts_work=False))


def _wait_out_time_off(progress: Progress, clock: Clock) -> None:
    """Forced deadlines know nothing of pauses, or of the time off of those who may be chosen."""
    problem = progress.problem
    if problem.timing.timed:
        negated = timed_deadlines(problem.mirror, problem.mirror.deadlines).deadlines
        ends = (problem.earliest_end(job, -limit) for job, limit in enumerate(negated))
        least = max(map(sub, ends, problem.deadlines))
        if least > progress.lower:
            windows_left(progress, least - 1, follow_links, clock)
        due = timed_deadlines(problem, problem.latest_ends(least)).deadlines
        progress.offer_schedule(progress.greedy.schedule(problem.latest_starts(due)))


def _justify(progress: Progress, clock: Clock) -> None:
    for _ in range(_PASSES):
        upper = progress.upper
        progress.offer_schedule(progress.greedy.justified(progress.starts, 1))
        if progress.closed or progress.upper == upper:
            return
        clock.check()


def _try_full_slots(progress: Progress, clock: Clock) -> None:
    """The cheapest window steps often show that the greedy is best, or lead it to do better."""
    problem, upper = progress.problem, None
    while len(problem) <= _USUAL_SIZE and not progress.closed and progress.upper != upper:
        upper = progress.upper
        if windows := windows_left(progress, upper - 1, partial(narrow, counts_work=False), clock):
            progress.offer_schedule(progress.greedy.schedule(windows.latest_starts()))


def _breed_briefly(progress: Progress, clock: Clock) -> None:
    progress.breed(_FIRST_BROOD * _USUAL_SIZE // max(_USUAL_SIZE, len(progress.problem)), clock)


def _count_work(progress: Progress, clock: Clock) -> None:
    ends = Windows.forced(progress.sides, progress.upper - 1).limits[DEADLINES]
    progress.count_work(implied_pools(progress.problem, ends))
    side = progress.forwards
    bound = counting_bound(side.problem, side.forced.deadlines)
    if bound.value > progress.lower:
        progress.offer_certificate(counting_certificate(side, bound))


def _bound_over_intervals(progress: Progress, clock: Clock) -> None:
    problem, sides = progress.forwards.problem, progress.sides
    releases = [-limit for limit in sides[RELEASES].forced.deadlines]
    forced = sides[DEADLINES].forced.deadlines
    bounds = [interval_bound(problem, pool, releases, forced) for pool in problem.contested]
    bound = max(bounds, key=lambda bound: bound.value, default=None)
    if bound and bound.value > progress.lower:
        late = bound.value - 1
        limits = ([end + late for end in forced], list(sides[RELEASES].forced.deadlines))
        windows = Windows(sides, late, late, limits)
        progress.offer_certificate(window_certificate(windows, bound.overload()))


def _try_other_priorities(progress: Progress, clock: Clock) -> None:
    others = _other_priorities(progress)
    while not progress.closed and (priorities := next(others, None)):
        clock.check()
        offer_greedy(progress, priorities, progress.lower)


def _other_priorities(progress: Progress) -> Iterator[list[int]]:
    forwards, backwards = progress.sides
    problem, forced = progress.problem, forwards.forced.deadlines
    yield forced
    yield branch_by_branch(problem, forced)
    urgency = list(map(sub, backwards.forced.deadlines, problem.durations))
    yield progress.greedy.backwards(urgency, progress.lower)


def _refute_anything_better(progress: Progress, clock: Clock) -> None:
    while not progress.closed and not (progress.problem.is_unit and progress.has_schedule):
        upper = progress.upper
        if try_window_steps(progress, upper - 1, clock) or progress.upper == upper:
            return


_UNIT_STAGES = (_bound_over_intervals, _try_other_priorities, _refute_anything_better, raise_bound)
_STAGES = (
    _wait_out_time_off,
    _justify,
    _try_full_slots,
    _breed_briefly,
    _count_work,
    _bound_over_intervals,
    _refute_anything_better,
)
