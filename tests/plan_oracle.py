"""Random plans that mix every feature, and answers that share no code with the product."""

import math
import random
from collections import Counter

from p2asp import Instance, Job, Link, Resource


def random_plan(seed, most_jobs=6, longest=3, limits=True, least_jobs=1):
    """``limits`` allows hard deadlines and fixed starts, and so plans with no schedule."""
    r = random.Random(f"plan/{seed}")
    n = r.randint(least_jobs, most_jobs)
    span = n * longest // 3 + 2
    resources = {}
    for name in ("ann", "rig", "van")[: r.randint(0, 3)]:
        firsts = [r.randint(-1, span) for _ in range(r.choice([0, 0, 1, 2]))]
        resources[name] = Resource(
            r.randint(1, 3), [(t, t + r.randint(0, longest)) for t in firsts]
        )
    density, typed = r.choice([0, 1, 2, 4]) / n, r.choice([0, 0.3, 0.8])
    dated, strict = r.choice([0, 0.4, 1]), r.choice([0, 0, 0.25]) * limits
    jobs = []
    for k in range(n):
        after = [f"j{i}" for i in range(k) for _ in range(2) if r.random() < density / 2]
        after = [
            Link(i, r.choice(["FS", "SS", "FF", "SF"]), r.randint(-2, 3))
            if r.random() < typed
            else i
            for i in after
        ]
        deadline = r.randint(-1, span + longest) if r.random() < dated else None
        uses = {x: r.randint(1, each.capacity) for x, each in resources.items() if r.random() < 0.6}
        jobs.append(
            Job(
                f"j{k}",
                deadline,
                after,
                r.randint(-1, span) if r.random() < 0.25 else 0,
                duration=r.choice([0, *range(1, longest + 1), *range(1, longest + 1)]),
                uses=uses,
                fixed=r.randint(0, span + longest) if r.random() < strict / 2 else None,
                hard=deadline is not None and r.random() < strict * 2,
            )
        )
    r.shuffle(jobs)
    return Instance(jobs, r.choice([None, 1, 2, 2, 3]), resources=resources)


def due_of(plan):
    missing = math.inf if any(job.deadline is not None for job in plan.jobs) else 0
    return {job.id: missing if job.deadline is None else job.deadline for job in plan.jobs}


def earliest(plan, job, starts):
    """The first start that the job's release and links allow."""
    length = {each.id: each.duration for each in plan.jobs}
    moments = [0, job.release]
    for link in job.links:
        moment = starts[link.id] + length[link.id] * (link.type[0] == "F") + link.lag
        moments.append(moment - job.duration * (link.type[1] == "F"))
    return max(moments)


def taken(plan, job, start):
    """What the job holds: pairs of a pool and a slot, with the amount."""
    pools = dict(job.uses) | ({None: 1} if plan.machines else {})
    return {(x, t): n for x, n in pools.items() for t in range(start, start + job.duration)}


def room(plan, pool, slot):
    if pool is None:
        return plan.machines
    resource = plan.resources[pool]
    return 0 if any(a <= slot <= b for a, b in resource.off) else resource.capacity


def keeps_own_limits(job, start):
    return job.fixed in (None, start) and not (job.hard and start + job.duration > job.deadline)


def is_valid(plan, starts):
    load = Counter()
    for job in plan.jobs:
        load.update(taken(plan, job, starts[job.id]))
    return all(n <= room(plan, *key) for key, n in load.items()) and all(
        starts[job.id] >= earliest(plan, job, starts) and keeps_own_limits(job, starts[job.id])
        for job in plan.jobs
    )


def lmax_of(plan, starts):
    due = due_of(plan)
    return max(starts[job.id] + job.duration - due[job.id] for job in plan.jobs)


def horizon_of(plan):
    events = [t for job in plan.jobs for t in (job.release, job.fixed or 0)]
    events += [last + 1 for each in plan.resources.values() for _, last in each.off]
    lags = sum(max([0, *(link.lag for link in job.links)]) for job in plan.jobs)
    return max([0, *events]) + sum(job.duration for job in plan.jobs) + lags


def schedules(plan, most_late=lambda: math.inf, horizon=None):
    """Every valid schedule within the horizon and ``most_late()``, which may fall meanwhile."""
    order, due, starts, load = [], due_of(plan), {}, Counter()
    while len(order) < len(plan.jobs):
        placed = {job.id for job in order}
        ready = [j for j in plan.jobs if j.id not in placed and {x.id for x in j.links} <= placed]
        order.append(min(ready, key=lambda job: (job.fixed is None, not job.hard, due[job.id])))
    horizon = horizon or horizon_of(plan)

    def place(index):
        if index == len(order):
            yield dict(starts)
            return
        job = order[index]
        for start in range(earliest(plan, job, starts), horizon + 1):
            late = (starts[j.id] + j.duration - due[j.id] for j in order[:index])
            if max([*late, start + job.duration - due[job.id]]) > most_late():
                return
            held = taken(plan, job, start)
            if keeps_own_limits(job, start) and all(
                load[key] + n <= room(plan, *key) for key, n in held.items()
            ):
                starts[job.id] = start
                load.update(held)
                yield from place(index + 1)
                load.subtract(held)

    return place(0)


def least_lmax(plan, allowed=lambda starts: True, horizon=None):
    """By brute force. None if there is no schedule."""
    best = [math.inf]
    for starts in schedules(plan, lambda: best[0] - 1, horizon):
        if allowed(starts):
            best[0] = lmax_of(plan, starts)
    return None if best[0] == math.inf else best[0]


def scaled(plan, factor):
    """The same plan in slots that are ``factor`` times shorter."""

    def times(value):
        return None if value is None else value * factor

    jobs = [
        Job(
            job.id,
            times(job.deadline),
            [Link(link.id, link.type, times(link.lag)) for link in job.links],
            times(job.release),
            duration=times(job.duration),
            uses=job.uses,
            fixed=times(job.fixed),
            hard=job.hard,
        )
        for job in plan.jobs
    ]
    resources = {
        name: Resource(each.capacity, [(times(a), times(b + 1) - 1) for a, b in each.off])
        for name, each in plan.resources.items()
    }
    return Instance(jobs, plan.machines, resources=resources)
