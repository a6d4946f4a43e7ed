"""Window steps: each takes from one end of a job's window a stretch that it cannot use.

Everything here lowers latest ends. Run on the mirrored side, it raises earliest starts.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise

from p2asp.runtime.limits import Clock
from p2asp.scheduling.bounds import interval_bound
from p2asp.scheduling.deadlines import timed_deadlines
from p2asp.scheduling.pools import load_profile, overlap
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.unit_narrowing import narrow_both_sides
from p2asp.scheduling.windows import DEADLINES, RELEASES, Change, Overload, Windows

_MOST_ROUNDS = 30  # With long jobs, windows can shrink by a sliver at a time almost for ever.
_FILLABLE_GROUP = 3  # The jobs that surely run in a slot hardly ever fill a larger one.
_MOST_SCANNED = 40_000  # Jobs times beginnings of intervals, in one pass over all pools.


def narrow(windows: Windows, clock: Clock, counts_work: bool = True) -> None:
    """Narrows both ends of every window until nothing moves. Raises Overload on a contradiction.

    Without ``counts_work``, long jobs only avoid slots that are full, which is far quicker.
    """
    problem = windows.problem
    if problem.is_unit:
        narrow_both_sides(windows, clock)
        return
    if problem.timing.timed:
        follow_links(windows, clock)
    else:
        windows.require_time()
    crowded = problem.contested if counts_work else []
    pools = ((index, problem.pools[index]) for index in problem.contested)
    fillable = [i for i, pool in pools if not pool.is_group or pool.capacity <= _FILLABLE_GROUP]
    for _ in range(_MOST_ROUNDS):
        if _apply(_avoid_full_slots, windows, fillable, clock):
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


def follow_links(windows: Windows, clock: Clock) -> None:
    """Forced deadlines have done this already, unless jobs are timed."""
    for side in (RELEASES, DEADLINES):
        clock.check()
        _follow_links(windows, side)
    windows.require_time()


def _follow_links(windows: Windows, side: int) -> None:
    problem, due = windows.sides[side].problem, windows.limits[side]
    ends, witnesses, _, _ = timed_deadlines(problem, due)
    for job in reversed(problem.order):
        if witnesses[job] != job and (is_real(ends[job]) or not problem.timing.timed):
            windows.lower(Change(side, job, due[job], ends[job], "chained", (witnesses[job],)))


def _avoid_full_slots(windows: Windows, side: int, index: int) -> None:
    """A job surely runs from its latest start to its earliest end. Such parts, and time off,
    can fill the pool so far that another job must end before them."""
    problem, due, opposite = (
        windows.sides[side].problem,
        windows.limits[side],
        windows.limits[1 - side],
    )
    pool, durations, timed = problem.pools[index], problem.durations, problem.timing.timed
    last = {job: due[job] - durations[job] for job in pool.amounts}
    sure = {
        job: (last[job], durations[job] - opposite[job], amount)
        for job, amount in pool.amounts.items()
        if due[job] + opposite[job] < 2 * durations[job]
    }
    for job in timed.intersection(pool.amounts) if timed else ():
        if is_real(due[job]) and is_real(opposite[job]):
            last[job], end = (
                problem.latest_start(job, due[job]),
                problem.earliest_end(job, -opposite[job]),
            )
            sure |= {job: (last[job], end, pool.amounts[job])} if last[job] < end else {}
    closed = () if timed and pool.has_time_off else pool.closed  # A job may hold what is off.
    if not sure and not closed:
        return
    least = pool.capacity - max(pool.amounts.values())
    profile = pairwise(load_profile([*sure.values(), *closed]))
    full = [(begin, end, load) for (begin, load), (end, _) in profile if load > least]
    for begin, _, load in () if timed else full:
        if load > pool.capacity:
            raise Overload(side, begin, begin + 1, index)
    for job, amount in pool.amounts.items() if full else ():
        own_begin, own_end, _ = sure.get(job, (0, 0, 0))
        for at in reversed(range(bisect_left(full, (due[job],)))):
            begin, end, load = full[at]
            if end <= last[job]:
                break
            if load + (0 if own_begin <= begin < own_end else amount) > pool.capacity:
                windows.lower(Change(side, job, due[job], begin, "blocked", (begin, end), index))
                last[job] = problem.latest_start(job, begin)


def _avoid_crowded_intervals(windows: Windows, side: int, index: int) -> None:
    """Each job does some least part of its work inside an interval, wherever it runs. If little
    room is left over, a job that would do more there by running late must end earlier."""
    problem, limits = windows.sides[side].problem, windows.limits[side]
    pool, durations = problem.pools[index], problem.durations
    firsts = [-limit for limit in windows.limits[1 - side]]
    jobs = [(j, amount, durations[j]) for j, amount in pool.amounts.items() if is_real(limits[j])]
    begins = sorted({firsts[job] for job, _, _ in jobs if is_real(firsts[job])})
    most = _MOST_SCANNED // sum(len(problem.pools[each].amounts) for each in problem.contested)
    if len(begins) > most + 1:
        tightest = interval_bound(problem, index, firsts, limits).begin
        begins = [*begins[:: len(begins) // most if most else len(begins)], tightest]
    # From here on, times are on the pool's own axis.
    axis, scattered = problem.timing.axis(pool), problem.pausing if pool.is_group else ()
    releases = {job: axis.worked(firsts[job]) for job, _, _ in jobs}
    due = {job: axis.worked(limits[job]) for job, _, _ in jobs}
    is_even = bool(axis.gaps) or not pool.closed
    capacity, largest = pool.capacity, max((n * duration for _, n, duration in jobs), default=0)
    for begin in map(axis.worked, filter(is_real, begins)):
        changes: list[tuple[int, int]] = []
        for job, amount, duration in jobs:
            if (inside := releases[job] + duration - begin) > 0:
                inside = inside if inside < duration else duration
                since = due[job] - (inside if job in scattered else duration)
                since = since if since > begin else begin
                changes += (since, amount), (since + inside, -amount)
        changes.sort()
        rate = since = end = 0
        spare, taken = largest, capacity * begin if is_even else pool.room_before(begin)
        for time, change in changes:
            taken += rate * (time - since)
            rate, since = rate + change, time
            if change < 0:
                left = (capacity * time if is_even else pool.room_before(time)) - taken
                if left <= spare:
                    spare, end = left, time
        if spare >= largest:
            continue
        interval = axis.slot(begin), axis.slot(end - 1) + 1
        if spare < 0:
            raise Overload(side, *interval, index)
        for job, amount, duration in jobs:
            if amount * duration > spare and begin < due[job] < end + duration:
                allowed = overlap(releases[job], due[job], duration, begin, end) + spare // amount
                runs_late = min(end, due[job]) - max(begin, due[job] - duration)
                if allowed < runs_late and job not in scattered:
                    due[job] = begin + allowed
                    limit = axis.slot(due[job])
                    windows.lower(Change(side, job, limits[job], limit, "window", interval, index))
