"""How far each job of a schedule can slip, shown by one schedule in which all are pushed late."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import pairwise
from math import inf

from p2asp.checker import Plan, Pool, check_schedule
from p2asp.model.instance import Instance
from p2asp.model.result import Result


def latest_starts(instance: Instance, result: Result) -> dict[str, int]:
    """Starts that keep the finish and the deadlines that are met, and make no late job later.

    Jobs keep their order on each machine and resource, so a new order might allow more. Empty
    under a rules file, which the checker cannot read.
    """
    if not result.schedule or any("text" in rule for rule in result.rules):
        return {}
    plan, starts = Plan(instance, result.machines, result.rules), result.starts
    machines = {row.id: row.machine for row in result.schedule}
    followers = defaultdict(list)
    for job, follower, lag in _order(plan, starts, machines):
        followers[job].append((follower, lag))
    closed: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for pool in plan.pools.values():
        for job in pool.amounts if pool.closed else ():
            closed[job] += [(begin, end) for begin, end, _ in pool.closed]
    pinned = {job for group in plan.together for job in group}
    latest = dict(starts)
    for job in sorted(starts, key=lambda job: (-starts[job], -plan.length[job])):
        length, machine = plan.length[job], machines[job]
        due = max(plan.due[job], starts[job] + length) if instance.has_deadlines else inf
        end = min(
            result.makespan or 0,
            due,
            plan.hard.get(job, inf),
            *(latest[follower] - lag for follower, lag in followers[job]),
        )
        down = [(first, last + 1) for first, last in plan.down.get(machine or 0, ())]
        for begin, to in sorted([*closed[job], *down], key=lambda stretch: -stretch[1]):
            if begin < end and end - length < to:
                end = begin
        if job not in pinned:
            latest[job] = int(end) - length
    check_schedule(plan, [(job, machines[job], start) for job, start in latest.items()])
    return latest


def path_to_the_finish(instance: Instance, result: Result) -> list[str]:
    """Jobs up to the last, of which each starts the moment that the one before lets it."""
    if not result.schedule:
        return []
    plan, starts = Plan(instance, result.machines, result.rules), result.starts
    held_by: dict[str, str] = {}
    for job, follower, lag in _order(plan, starts, {r.id: r.machine for r in result.schedule}):
        if starts[job] + plan.length[job] + lag == starts[follower]:
            held_by.setdefault(follower, job)
    last = max(starts, key=lambda job: (starts[job] + plan.length[job], starts[job]))
    path = {last: None}  # Overlapping links can lead back to a job that is on it already.
    while (last := held_by.get(last, last)) not in path:
        path[last] = None
    return list(reversed(path))


def _order(
    plan: Plan, starts: Mapping[str, int], machines: Mapping[str, int | None]
) -> Iterator[tuple[str, str, int]]:
    """Each job with one that must stay behind it, and the least gap between the two."""
    for job, earlier in plan.earlier.items():
        yield from ((other, job, plan.lag.get((other, job), 0)) for other in earlier)
    queues = defaultdict(list)
    for job in sorted(starts, key=starts.__getitem__):
        if machines[job]:
            queues[machines[job]].append(job)
    pairs = [pair for queue in queues.values() for pair in pairwise(queue)]
    for pool in plan.pools.values():
        pairs += _handovers(plan, pool, starts)
    for one, other in (sorted(pair, key=starts.__getitem__) for pair in plan.apart):
        pairs += [(one, other)] if plan.length[one] and plan.length[other] else []
    yield from ((job, follower, 0) for job, follower in pairs)


def _handovers(plan: Plan, pool: Pool, starts: Mapping[str, int]) -> Iterator[tuple[str, str]]:
    """Each job takes the units of the pool that have been free for longest."""
    free: list[tuple[int, str, int]] = [(-1, "", pool.capacity)]  # Since when, from whom, how many.
    for job in sorted(pool.amounts, key=starts.__getitem__):
        needed = pool.amounts[job]
        while needed > 0:
            since, giver, units = heappop(free)
            needed -= units
            if needed < 0:
                heappush(free, (since, giver, -needed))
            if giver:
                yield giver, job
        heappush(free, (starts[job] + plan.length[job], job, pool.amounts[job]))
