"""Window steps: each takes from one end of a job's window a stretch that it cannot use.

Everything here lowers latest ends. Run on the mirrored side, it raises earliest starts.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise

from p2asp.runtime.limits import Clock
from p2asp.scheduling.bounds import interval_bound
from p2asp.scheduling.pools import load_profile, overlap
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.unit_narrowing import narrow_both_sides
from p2asp.scheduling.windows import DEADLINES, RELEASES, Change, Overload, Windows

_MOST_ROUNDS = 30  # With long jobs, windows can shrink by a sliver at a time almost for ever.
_MOST_SCANNED = 40_000  # Jobs times beginnings of intervals, in one pass over all pools.


def narrow(windows: Windows, clock: Clock, counts_work: bool = True) -> None:
    """Narrows both ends of every window until nothing moves. Raises Overload on a contradiction.

    Without ``counts_work``, long jobs only avoid slots that are full, which is far quicker.
    """
    problem = windows.problem
    if problem.is_unit:
        narrow_both_sides(windows, clock)
        return
    windows.require_time()
    crowded = problem.contested if counts_work else []
    for _ in range(_MOST_ROUNDS):
        if _apply(_avoid_full_slots, windows, problem.contested, clock):
            continue
        # The dearer rule runs only when the cheap one is done, and again only where it helped.
        crowded = _apply(_avoid_crowded_intervals, windows, crowded, clock)
        if not crowded:
            return


def _apply(
    rule: Callable[[Windows, int, int], None], windows: Windows, pools: list[int], clock: Clock
) -> list[int]:
    """Returns those of the pools in which the rule narrowed some window."""
    helpful = set()
    for side in (DEADLINES, RELEASES):
        known = len(windows.changes)
        for pool in pools:
            clock.check()
            rule(windows, side, pool)
        if len(windows.changes) > known:
            helpful |= {change.pool for change in windows.changes[known:]}
            _follow_links(windows, side)
    return sorted(helpful)


def _follow_links(windows: Windows, side: int) -> None:
    problem, due = windows.sides[side].problem, windows.limits[side]
    for job in reversed(problem.order):
        end, urgent = due[job], job
        for later, lag in problem.links[job]:
            if due[later] - problem.durations[later] - lag < end:
                end, urgent = due[later] - problem.durations[later] - lag, later
        if urgent != job:
            windows.lower(Change(side, job, due[job], end, "chained", (urgent,)))


def _avoid_full_slots(windows: Windows, side: int, index: int) -> None:
    """A job surely runs from its latest start to its earliest end. Such parts, and time off,
    can fill the pool so far that another job must end before them."""
    problem, due, opposite = (
        windows.sides[side].problem,
        windows.limits[side],
        windows.limits[1 - side],
    )
    pool, durations = problem.pools[index], problem.durations
    sure = {
        job: (due[job] - durations[job], durations[job] - opposite[job], amount)
        for job, amount in pool.amounts.items()
        if due[job] + opposite[job] < 2 * durations[job]
    }
    if not sure and not pool.closed:
        return
    least = pool.capacity - max(pool.amounts.values())
    profile = pairwise(load_profile([*sure.values(), *pool.closed]))
    full = [(begin, end, load) for (begin, load), (end, _) in profile if load > least]
    for begin, _, load in full:
        if load > pool.capacity:
            raise Overload(side, begin, begin + 1, index)
    for job, amount in pool.amounts.items() if full else ():
        own_begin, own_end, _ = sure.get(job, (0, 0, 0))
        for at in reversed(range(bisect_left(full, (due[job],)))):
            begin, end, load = full[at]
            if end <= due[job] - durations[job]:
                break
            if load + amount > pool.capacity and not own_begin <= begin < own_end:
                windows.lower(Change(side, job, due[job], begin, "blocked", (begin, end), index))


def _avoid_crowded_intervals(windows: Windows, side: int, index: int) -> None:
    """Each job does some least part of its work inside an interval, wherever it runs. If little
    room is left over, a job that would do more there by running late must end earlier."""
    problem, due = windows.sides[side].problem, windows.limits[side]
    pool, durations = problem.pools[index], problem.durations
    releases = [-limit for limit in windows.limits[1 - side]]
    jobs = [(j, amount, durations[j]) for j, amount in pool.amounts.items() if is_real(due[j])]
    begins = sorted({releases[job] for job, _, _ in jobs if is_real(releases[job])})
    most = _MOST_SCANNED // sum(len(problem.pools[each].amounts) for each in problem.contested)
    if len(begins) > most + 1:
        tightest = interval_bound(problem, index, releases, due).begin
        begins = [*begins[:: len(begins) // most if most else len(begins)], tightest]
    capacity, largest = pool.capacity, max((n * duration for _, n, duration in jobs), default=0)
    for begin in filter(is_real, begins):
        changes: list[tuple[int, int]] = []
        for job, amount, duration in jobs:
            if (inside := releases[job] + duration - begin) > 0:
                since = due[job] - duration if due[job] - duration > begin else begin
                until = since + (inside if inside < duration else duration)
                changes += (since, amount), (until, -amount)
        changes.sort()
        rate = since = end = 0
        spare, taken = largest, pool.room_before(begin)
        for time, change in changes:
            taken += rate * (time - since)
            rate, since = rate + change, time
            if change < 0:
                left = (pool.room_before(time) if pool.closed else capacity * time) - taken
                if left <= spare:
                    spare, end = left, time
        if spare < 0:
            raise Overload(side, begin, end, index)
        for job, amount, duration in jobs if spare < largest else ():
            if amount * duration > spare and begin < due[job] < end + duration:
                least = overlap(releases[job], due[job], duration, begin, end)
                allowed = least + spare // amount
                if allowed < min(end, due[job]) - max(begin, due[job] - duration):
                    limit = begin + allowed
                    windows.lower(Change(side, job, due[job], limit, "window", (begin, end), index))
