"""Finds groups of jobs of which no two can run at once, for whatever reason.

Two jobs *clash* if one waits for the other, or if together they overfill some pool. A group in
which all clash is a pool of capacity 1 that nobody declared, and its work can be counted too.
"""

from p2asp.scheduling.pools import Pool
from p2asp.scheduling.problem import Problem, is_real

_MOST_JOBS = 400
_MOST_POOLS = 3


def implied_pools(problem: Problem, latest_ends: list[int]) -> list[Pool]:
    """The longest such groups that a greedy search finds, unless they say nothing new."""
    if len(problem) > _MOST_JOBS or not problem.resources or problem.machines == 1:
        return []
    durations = problem.durations
    jobs = [job for job, end in enumerate(latest_ends) if durations[job] and is_real(end)]
    linked = _linked(problem)
    clashes = [
        ordered | crowded for ordered, crowded in zip(linked, _crowded(problem), strict=True)
    ]
    jobs.sort(key=lambda job: -durations[job] * (clashes[job] & ~linked[job]).bit_count())
    groups = set()
    for seed in jobs:
        group, candidates = [seed], clashes[seed]
        for job in jobs:
            if candidates >> job & 1:
                group.append(job)
                candidates &= clashes[job]
        groups.add(tuple(sorted(group)))
    known = [set(pool.amounts) for pool in problem.pools if pool.capacity == 1]
    pools: list[Pool] = []
    for each in sorted(groups, key=lambda group: (-sum(durations[job] for job in group), group)):
        members = sum(1 << job for job in each)
        free = [job for job in each if members & ~linked[job] != 1 << job]
        if len(pools) < _MOST_POOLS and len(free) > 2 and not any(k >= {*each} for k in known):
            name = ("exclusive", *(problem.ids[job] for job in each))
            pools.append(Pool(name, 1, dict.fromkeys(each, 1)))
    return pools


def _linked(problem: Problem) -> list[int]:
    """For each job, a bit for every job that waits for it or that it waits for."""
    linked = [0] * len(problem)
    for side in (problem, problem.mirror):
        later = [0] * len(problem)
        for job in reversed(side.order):
            for other in side.waiting[job]:
                later[job] |= later[other] | 1 << other
            linked[job] |= later[job]
    return linked


def _crowded(problem: Problem) -> list[int]:
    """For each job, a bit for every other job with which it would overfill a pool."""
    crowded = [0] * len(problem)
    for pool in (pool for pool in problem.resources if not pool.is_group):
        holding: dict[int, int] = {}
        for job, amount in pool.amounts.items():
            holding[amount] = holding.get(amount, 0) | 1 << job
        for job, amount in pool.amounts.items():
            others = sum(jobs for held, jobs in holding.items() if held + amount > pool.capacity)
            crowded[job] |= others & ~(1 << job)
    return crowded
