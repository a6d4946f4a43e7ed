"""Random instances, and answers that share no code with the product."""

import functools
import itertools
import math
import random
from pathlib import Path

from p2asp import Instance, Job, load


def random_instance(seed, machines, most_jobs=9, releases=False):
    """Small and varied: any density, missing and negative deadlines, shuffled order."""
    r = random.Random(f"{seed}/{machines}/{releases}")
    n, density = r.randint(1, most_jobs), r.choice([0, 0.1, 0.25, 0.5, 0.8])
    level = sorted(r.randint(0, r.choice([2, 3, n])) for _ in range(n))
    missing = r.choice([0, 0, 0.3, 1])
    jobs = [
        Job(
            f"j{k}",
            None if r.random() < missing else r.randint(-2, n // machines + 2),
            [f"j{i}" for i in range(k) if level[i] < level[k] and r.random() < density],
            r.randint(0, n // machines + 1) if releases and r.random() < 0.5 else 0,
        )
        for k in range(n)
    ]
    r.shuffle(jobs)
    return Instance(jobs, machines)


def layered_instance(seed, n, machines, releases=False, widest=9):
    """Dense layers, on which the greedy and the simple bound often miss."""
    r = random.Random(f"layers/{seed}")
    jobs, previous = [], []
    while len(jobs) < n:
        layer = range(len(jobs), min(n, len(jobs) + r.randint(1, widest)))
        for k in layer:
            after = [f"j{i}" for i in previous if r.random() < 0.75]
            release = r.randint(0, k // machines + 2) if releases and r.random() < 0.3 else 0
            jobs.append(Job(f"j{k}", r.randint(0, k // machines) * (seed % 2), after, release))
        previous = layer
    r.shuffle(jobs)
    return Instance(jobs, machines)


def deadlines_of(instance):
    missing = math.inf if any(job.deadline is not None for job in instance.jobs) else 0
    return {job.id: missing if job.deadline is None else job.deadline for job in instance.jobs}


def lateness_of(instance, starts):
    return max((starts[name] + 1 - due for name, due in deadlines_of(instance).items()), default=0)


def brute_force(instance):
    """The least Lmax, by trying every full choice of ready jobs in every slot."""
    due = deadlines_of(instance)

    @functools.cache
    def best(done, slot):
        free = [j for j in instance.jobs if j.id not in done and done.issuperset(j.after)]
        if not free:
            return -math.inf
        slot = max(slot, min(job.release for job in free))
        ready = [job.id for job in free if job.release <= slot]
        return min(
            max(best(done.union(now), slot + 1), *(slot + 1 - due[name] for name in now))
            for now in itertools.combinations(ready, min(instance.machines, len(ready)))
        )

    return best(frozenset(), 0) if instance.jobs else 0


def brute_force_under(instance, allowed, horizon, machines_matter=False):
    """The least Lmax of the schedules that ``allowed(start, machine)`` accepts, idle or not."""
    order = []
    while len(order) < len(instance.jobs):
        placed = {job.id for job in order}
        order += [j for j in instance.jobs if j.id not in placed and placed.issuperset(j.after)]
    due, start, machine, best = deadlines_of(instance), {}, {}, [math.inf]

    def place(index):
        if index == len(order):
            if allowed(start, machine):
                best[0] = min(best[0], lateness_of(instance, start))
            return
        job = order[index]
        for slot in range(max([job.release, *(start[i] + 1 for i in job.after)]), horizon):
            if best[0] < math.inf and slot + 1 - due[job.id] >= best[0]:
                return
            taken = {machine[other] for other in start if start[other] == slot}
            free = [m for m in range(1, instance.machines + 1) if m not in taken]
            for machine[job.id] in free if machines_matter else free[:1]:
                start[job.id] = slot
                place(index + 1)
                del start[job.id]

    place(0)
    return None if best[0] == math.inf else best[0]


def require_valid(instance, result):
    starts = result.starts
    assert sorted(row.id for row in result.schedule) == sorted(job.id for job in instance.jobs)
    assert len({(row.start, row.machine) for row in result.schedule}) == len(starts)
    assert all(1 <= row.machine <= result.machines for row in result.schedule)
    for job in instance.jobs:
        assert starts[job.id] >= max(0, job.release)
        assert all(starts[earlier] < starts[job.id] for earlier in job.after)
    assert lateness_of(instance, starts) == result.lmax


def independent(n, deadline=0, machines=2, **attributes):
    return Instance([Job(f"j{k}", deadline, attributes=attributes) for k in range(n)], machines)


def greedy_trap():
    """A case on three machines where the greedy is one slot worse than the optimum."""
    return load(Path(__file__).parent / "cases" / "greedy-on-three-machines.json")


def needing(kind):
    """A case whose optimality takes this kind of step, or the solver."""
    seed, n, machines = {"window": (46, 30, 3), "lemma": (886, 30, 3), "solver": (449, 60, 5)}[kind]
    return layered_instance(seed, n, machines, seed % 3 == 0, widest=3 * machines)


def saved(folder, instance):
    path = folder / "instance.json"
    path.write_text(instance.to_json())
    return path
