"""Turns an instance of unit jobs into a random plan, which always has a schedule."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from graphlib import TopologicalSorter
from random import Random

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted, suggestion
from p2asp.model.instance import Instance
from p2asp.model.job import LINK_TYPES, Job, Link, Resource

PARTS = ("durations", "milestones", "resources", "time-off", "links", "hard", "fixed")
# Short jobs tie often, varied ones pack badly, and a long one is worth keeping a machine idle for.
_DURATIONS = ((1, 2), (1, 2, 3), (2, 3), (1, 2, 3, 4, 5), (1, 1, 2, 7))


def parts_of(use: str | Iterable[str] | None) -> frozenset[str]:
    """The parts named in a list, or in text with commas."""
    items = [] if use is None else [use] if isinstance(use, str) else use
    if not isinstance(items, Iterable):
        raise InputError(f"the parts to use must be names, not {quoted(use)}")
    names = {name.strip().lower() for item in items for name in str(item).split(",")}
    for name in sorted(names - {*PARTS, "all"}):
        hint = suggestion(name, PARTS)
        raise InputError(f"cannot use {quoted(name)}: it takes all, or {', '.join(PARTS)}{hint}")
    implied = ["resources"] if "time-off" in names else []
    return frozenset(PARTS if "all" in names else [*names, *implied])


def with_parts(instance: Instance, parts: frozenset[str], rng: Random) -> Instance:
    """The same graph with all ``parts`` but hard limits. Times stretch with the mean duration."""
    if not parts or not instance.jobs:
        return instance
    choices = rng.choice(_DURATIONS) if "durations" in parts else (1,)
    durations = [
        0 if "milestones" in parts and rng.random() < 0.2 else rng.choice(choices)
        for _ in instance.jobs
    ]
    work, size = max(1, sum(durations)), len(durations)
    resources = _resources(rng, work // 2, "time-off" in parts) if "resources" in parts else {}
    typed = rng.choice([0.3, 0.8]) if "links" in parts else 0
    jobs = [
        replace(
            job,
            duration=duration,
            deadline=job.deadline and job.deadline * work // size,
            release=job.release * work // size,
            after=[_link(rng, link.id) if rng.random() < typed else link for link in job.links],
            uses={
                name: rng.randint(1, resource.capacity)
                for name, resource in resources.items()
                if rng.random() < 0.5
            },
        )
        for job, duration in zip(instance.jobs, durations, strict=True)
    ]
    return Instance(jobs, instance.machines, resources=resources)


def with_hard_limits(plan: Instance, parts: frozenset[str], rng: Random) -> Instance:
    """Adds hard deadlines and fixed starts, if ``parts`` has them, that some schedule keeps."""
    if not parts & {"hard", "fixed"}:
        return plan
    starts = _some_schedule(rng, plan)
    return replace(plan, jobs=[_limited(rng, job, starts[job.id], parts) for job in plan.jobs])


def _resources(rng: Random, horizon: int, with_time_off: bool) -> dict[str, Resource]:
    resources = {}
    for number in range(1, rng.randint(1, 3) + 1):
        firsts = [rng.randint(0, horizon) for _ in range(rng.randint(1, 2) * with_time_off)]
        off = [(first, first + rng.randint(0, 2)) for first in sorted(firsts)]
        resources[f"r{number}"] = Resource(rng.choice([1, 1, 2, 3, 4]), off)
    return resources


def _link(rng: Random, earlier: str) -> Link:
    return Link(earlier, rng.choice(LINK_TYPES), rng.choice([-2, -1, 0, 0, 1, 2, 3]))


def _limited(rng: Random, job: Job, start: int, parts: frozenset[str]) -> Job:
    """Perhaps gives the job a hard limit, which a start at ``start`` keeps."""
    if "hard" in parts and rng.random() < 0.25:
        job = replace(job, deadline=start + job.duration + rng.choice([0, 0, 1, 2]), hard=True)
    return replace(job, fixed=start) if "fixed" in parts and rng.random() < 0.15 else job


def _some_schedule(rng: Random, plan: Instance) -> dict[str, int]:
    """Valid starts that pay no heed to deadlines. A seed must not depend on p2asp's greedy."""
    jobs, resources = plan.jobs, plan.resources
    by_id = {job.id: job for job in jobs}
    room: dict[str | None, int] = {name: each.capacity for name, each in resources.items()}
    room[None] = plan.machines or len(jobs)
    load: Counter[tuple[str | None, int]] = Counter()
    for name, resource in resources.items():
        for first, last in resource.off:
            load.update({(name, slot): resource.capacity for slot in range(first, last + 1)})
    starts: dict[str, int] = {}
    start, graph = 0, {job.id: [link.id for link in job.links] for job in jobs}
    for job in map(by_id.__getitem__, TopologicalSorter(graph).static_order()):
        # Looking back only a little from the last start keeps large plans quick.
        start = max(0, job.release, start - 3)
        for link in job.links:
            moment = starts[link.id] + by_id[link.id].duration * (link.type[0] == "F") + link.lag
            start = max(start, moment - job.duration * (link.type[1] == "F"))
        start += rng.random() < 0.2
        amounts = [(None, 1), *job.uses.items()]
        needs = [(pool, slot, n) for pool, n in amounts for slot in range(job.duration)]
        while any(load[pool, start + slot] + n > room[pool] for pool, slot, n in needs):
            start += 1
        load.update({(pool, start + slot): n for pool, slot, n in needs})
        starts[job.id] = start
    return starts
