"""Small plans in which jobs choose and pause, and a brute force that shares no code with p2asp."""

from itertools import product
from random import Random

from p2asp import Instance, Job, Link, Resource


def random_team(seed, most_jobs=5, longest=4):
    """A plan that mixes every feature."""
    random = Random(seed)
    chance = random.random
    names = ["a", "b", "c", "d"][: random.randint(2, 4)]
    resources = {}
    for name in names:
        firsts = [random.randint(0, 3 * longest) for _ in range(random.choice([0, 1, 1, 2, 3]))]
        off = [(first, first + random.choice([0, 0, 1, 2, 4])) for first in firsts]
        resources[name] = Resource(random.choice([1, 1, 1, 1, 2]), off)
    jobs, has_deadlines = [], chance() < 0.8
    for number in range(random.randint(2, most_jobs)):
        after = [
            Link(job.id, random.choice(["FS", "SS", "FF", "SF"]), random.randint(-2, 3))
            if chance() < 0.5
            else job.id
            for job in jobs * 2
            if chance() < 0.7 / (number + 1)
        ]
        free = random.sample(names, len(names))
        uses = {free.pop(): 1} if chance() < 0.4 else {}
        uses = {name: random.randint(1, resources[name].capacity) for name in uses}
        one_of = [
            list(dict.fromkeys([sure, *random.sample(names, random.randint(0, len(names)))]))
            for sure in free[: random.choice([0, 1, 1, 1, 2, 3])]
        ]
        if len(one_of) == 2 and chance() < 0.5:
            one_of = [sorted({*one_of[0], *one_of[1]})] * 2
        deadline = random.randint(0, 3 * longest) if has_deadlines and chance() < 0.7 else None
        jobs.append(
            Job(
                f"j{number}",
                deadline,
                after,
                random.randint(1, 5) if chance() < 0.2 else 0,
                duration=random.randint(0 if chance() < 0.3 else 1, longest),
                uses=uses,
                one_of=one_of,
                pauses=chance() < 0.65,
                fixed=random.randint(0, 8) if chance() < 0.05 else None,
                hard=deadline is not None and chance() < 0.05,
            )
        )
    return Instance(jobs, random.choice([None, None, None, 1, 2, 3]), resources=resources)


def ways(instance, job):
    """Each choice that the job can make."""
    every = product(*(job.one_of if job.duration else ()))
    return [each for each in every if len({*each, *job.uses}) == len(each) + len(job.uses)]


def end_of(instance, job, start, chosen):
    """Walks slot by slot. None if the job cannot start then."""
    off = [pair for name in (*job.uses, *chosen) for pair in instance.resources[name].off]
    left, slot = job.duration, start
    while left:
        if not any(first <= slot <= last for first, last in off):
            left -= 1
        elif slot == start or not job.pauses:
            return None
        slot += 1
    return slot


def _fits(instance, job, start, end, chosen, placed):
    """Whether a job keeps its own limits, and suits the jobs in ``placed`` before it."""
    if end is None or start < max(0, job.release) or job.fixed not in (None, start):
        return False
    if job.hard and end > job.deadline:
        return False
    for link in job.links:
        _, since, until, _ = placed[link.id]
        if (start, end)[link.type[1] == "F"] < (since, until)[link.type[0] == "F"] + link.lag:
            return False
    for slot in range(start, end):
        running = [(j, c) for j, since, until, c in placed.values() if since <= slot < until]
        running.append((job, chosen))
        if len(running) > (instance.machines or len(running)):
            return False
        for name in (*job.uses, *chosen):
            load = sum(each.uses.get(name, 0) + (name in own) for each, own in running)
            if load > instance.resources[name].capacity:
                return False
    return True


def _deadlines(instance):
    due = {job.id: job.deadline for job in instance.jobs if job.deadline is not None}
    return due or {job.id: 0 for job in instance.jobs}


def lateness(instance, rows):
    """Lmax of rows with ``id``, ``start`` and ``chosen``, or None if they are no schedule."""
    by_id, placed = {row.id: row for row in rows}, {}
    for job in instance.jobs:  # Each comes after those that it waits for.
        start, chosen = by_id[job.id].start, tuple(by_id[job.id].chosen)
        if chosen not in ways(instance, job):
            return None
        end = end_of(instance, job, start, chosen)
        if not _fits(instance, job, start, end, chosen, placed):
            return None
        placed[job.id] = job, start, end, chosen
    return max(placed[name][2] - due for name, due in _deadlines(instance).items())


def least_lateness(instance, below=None):
    """The least Lmax, if it is below the given one. Otherwise None."""
    jobs, due = instance.jobs, _deadlines(instance)
    settled = [last + 1 for each in instance.resources.values() for _, last in each.off]
    settled += [max(job.release, job.fixed or 0) for job in jobs]
    lags = (max(0, link.lag) for job in jobs for link in job.links)
    horizon = max(settled) + sum(job.duration for job in jobs) + sum(lags)
    matter = {*due, *(job.id for job in jobs if job.fixed is not None)}
    for job in reversed(jobs):  # The others can run after all of these.
        matter.update(link.id for link in job.links if job.id in matter)
    jobs, best = [job for job in jobs if job.id in matter], None
    limit = 10**6 if below is None else below
    runs = {
        job.id: [
            (start, end, chosen)
            for start in range(horizon + 1)
            for chosen in {frozenset(each) for each in ways(instance, job)}
            if (end := end_of(instance, job, start, chosen)) is not None
        ]
        for job in jobs
    }

    def place(placed, worst):
        nonlocal best, limit
        if len(placed) == len(jobs):
            best = limit = worst
            return
        job = jobs[len(placed)]
        for start, end, chosen in runs[job.id]:
            late = max(worst, end - due.get(job.id, 10**6))
            if late < limit and _fits(instance, job, start, end, chosen, placed):
                place(placed | {job.id: (job, start, end, chosen)}, late)

    place({}, -(10**6))
    return best
