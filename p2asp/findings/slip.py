"""How far each job of a schedule can slip, shown by one schedule in which all are pushed late."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import pairwise
from math import inf
from typing import Any

from p2asp.checker import Plan, Pool, check_schedule, pools_with_choices
from p2asp.model.instance import Instance
from p2asp.model.result import Placement, Result, TimedPlacement

Rows = Mapping[str, Placement]  # By job.


def latest_places(instance: Instance, result: Result) -> Rows:
    """Places that keep the finish and the deadlines that are met, and make no late job later.

    Jobs keep what was chosen for them, and their order on each machine and resource, so another
    schedule might allow more. Empty under a rules file, which the checker cannot read.
    """
    if not result.schedule or any("text" in rule for rule in result.rules):
        return {}
    plan, latest = Plan(instance, result.machines, result.rules), _by_job(result)
    pools, followers = _pools(plan, latest), defaultdict(list)
    for job, follower, kind, lag in _order(plan, pools, latest):
        followers[job].append((follower, kind, lag))
    closed: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for pool in pools.values():
        for job in pool.amounts.keys() - plan.pausing if pool.closed else ():
            closed[job] += [(begin, end) for begin, end, _ in pool.closed]
    pinned = {job for group in plan.together for job in group} | plan.fixed.keys()
    for row in sorted(result.schedule, key=lambda row: (-row.start, -plan.length[row.id])):
        job = row.id
        due = max(plan.due[job], row.end) if instance.has_deadlines else inf
        limits = {"S": inf, "F": min(result.makespan or 0, due, plan.hard.get(job, inf))}
        for follower, kind, lag in followers[job]:
            limits[kind[0]] = min(limits[kind[0]], _moment(latest[follower], kind[1]) - lag)
        start = _last_start(plan, row, limits["S"], limits["F"])
        down = [(first, last + 1) for first, last in plan.down.get(row.machine or 0, ())]
        for begin, to in sorted([*closed[job], *down], key=lambda stretch: -stretch[1]):
            if start < to and begin < plan.end(job, start, row.chosen):
                start = _last_start(plan, row, start, begin)
        if job not in pinned:
            end = plan.end(job, start, row.chosen)
            latest[job] = TimedPlacement.of(job, row.machine, start, end, row.chosen)
    check_schedule(plan, list(latest.values()))
    return latest


def path_to_the_finish(instance: Instance, result: Result) -> list[str]:
    """Jobs up to the last, of which each starts the moment that the one before lets it."""
    if not result.schedule:
        return []
    plan, rows = Plan(instance, result.machines, result.rules), _by_job(result)
    held_by: dict[str, str] = {}
    for job, follower, kind, lag in _order(plan, _pools(plan, rows), rows):
        if _moment(rows[job], kind[0]) + lag == _moment(rows[follower], kind[1]):
            held_by.setdefault(follower, job)
    last = max(rows, key=lambda job: (rows[job].end, rows[job].start))
    path = {last: None}  # Overlapping links can lead back to a job that is on it already.
    while (last := held_by.get(last, last)) not in path:
        path[last] = None
    return list(reversed(path))


def _by_job(result: Result) -> dict[str, Placement]:
    return {row.id: row for row in result.schedule}


def _pools(plan: Plan, rows: Rows) -> dict[Any, Pool]:
    return pools_with_choices(plan, {job: rows[job].chosen for job in plan.one_of})


def _moment(row: Placement, letter: str) -> int:
    return row.start if letter == "S" else row.end


def _last_start(plan: Plan, row: Placement, start: Any, end: Any) -> int:
    """The last that keeps both limits. A job that pauses must be able to work as it starts."""
    length = plan.length[row.id]
    if row.id not in plan.pausing:
        return int(min(start, end - length))
    backwards = plan.calendar(-1, plan.timed[row.id].union(row.chosen))
    start = min(start, -backwards.after(-end, length))
    return -backwards.after(-start - 1, 1)


def _order(plan: Plan, pools: dict[Any, Pool], rows: Rows) -> Iterator[tuple[str, str, str, int]]:
    """Each job with one that must stay behind it, and the type and the lag of that link."""
    for job, earlier in plan.earlier.items():
        yield from ((other, job, "FS", plan.lag.get((other, job), 0)) for other in earlier)
    for (other, job), ties in plan.ties.items():
        yield from ((other, job, kind, lag) for kind, lag in ties)
    queues = defaultdict(list)
    for row in sorted(rows.values(), key=lambda row: row.start):
        if row.machine:
            queues[row.machine].append(row.id)
    pairs = [pair for queue in queues.values() for pair in pairwise(queue)]
    for pool in pools.values():
        pairs += _handovers(pool, rows)
    for one, other in (sorted(pair, key=lambda job: rows[job].start) for pair in plan.apart):
        pairs += [(one, other)] if plan.length[one] and plan.length[other] else []
    yield from ((job, follower, "FS", 0) for job, follower in pairs)


def _handovers(pool: Pool, rows: Rows) -> Iterator[tuple[str, str]]:
    """Each job takes the units of the pool that have been free for longest."""
    free: list[tuple[int, str, int]] = [(-1, "", pool.capacity)]  # Since when, from whom, how many.
    for job in sorted(pool.amounts, key=lambda job: rows[job].start):
        needed = pool.amounts[job]
        while needed > 0:
            since, giver, units = heappop(free)
            needed -= units
            if needed < 0:
                heappush(free, (since, giver, -needed))
            if giver:
                yield giver, job
        heappush(free, (rows[job].end, job, pool.amounts[job]))
