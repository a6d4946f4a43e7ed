"""Turns an instance of unit jobs into a random plan, which always has a schedule."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from graphlib import TopologicalSorter
from random import Random

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted, suggestion
from p2asp.model.choices import one_of_each
from p2asp.model.instance import Instance, open_lists
from p2asp.model.job import LINK_TYPES, Job, Link, Resource
from p2asp.model.working_time import Runs

PARTS = ("durations", "milestones", "resources", "time-off", "links", "hard", "fixed")
# A scheduler that was written for "all" does not know these, so they have to be named.
TEAM_PARTS = ("choices", "pauses")
# Short jobs tie often, varied ones pack badly, and a long one is worth keeping a machine idle for.
_DURATIONS = ((1, 2), (1, 2, 3), (2, 3), (1, 2, 3, 4, 5), (1, 1, 2, 7))


def parts_of(use: str | Iterable[str] | None) -> frozenset[str]:
    """The parts named in a list, or in text with commas."""
    items = [] if use is None else [use] if isinstance(use, str) else use
    if not isinstance(items, Iterable):
        raise InputError(f"the parts to use must be names, not {quoted(use)}")
    names = {name.strip().lower() for item in items for name in str(item).split(",")}
    known = (*PARTS, *TEAM_PARTS)
    for name in sorted(names - {*known, "all"}):
        hint = suggestion(name, known)
        raise InputError(f"cannot use {quoted(name)}: it takes all, or {', '.join(known)}{hint}")
    if "all" in names:
        names = names - {"all"} | {*PARTS}
    if "pauses" in names:
        names.add("time-off")
    if "time-off" in names and "choices" not in names:
        names.add("resources")
    return frozenset(names)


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
    if "choices" in parts:
        people = {
            f"p{number}": Resource(1, _time_off(rng, work // 2, "time-off" in parts))
            for number in range(1, rng.randint(2, 4) + 1)
        }
        roles = [sorted(rng.sample([*people], rng.randint(2, len(people)))) for _ in range(2)]
        jobs = [_staffed(rng, job, [*people], roles) if job.duration else job for job in jobs]
        resources |= people
    if "pauses" in parts:
        jobs = [replace(job, pauses=rng.random() < 0.7) if job.duration else job for job in jobs]
    return Instance(jobs, instance.machines, resources=resources)


def with_hard_limits(plan: Instance, parts: frozenset[str], rng: Random) -> Instance:
    """Adds hard deadlines and fixed starts, if ``parts`` has them, that some schedule keeps."""
    if not parts & {"hard", "fixed"}:
        return plan
    times = _some_schedule(rng, plan)
    return replace(plan, jobs=[_limited(rng, job, *times[job.id], parts) for job in plan.jobs])


def _resources(rng: Random, horizon: int, with_time_off: bool) -> dict[str, Resource]:
    resources = {}
    for number in range(1, rng.randint(1, 3) + 1):
        off = _time_off(rng, horizon, with_time_off)
        resources[f"r{number}"] = Resource(rng.choice([1, 1, 2, 3, 4]), off)
    return resources


def _time_off(rng: Random, horizon: int, is_wanted: bool) -> list[tuple[int, int]]:
    firsts = [rng.randint(0, horizon) for _ in range(rng.randint(1, 2) * is_wanted)]
    return [(first, first + rng.randint(0, 2)) for first in sorted(firsts)]


def _staffed(rng: Random, job: Job, people: list[str], roles: list[list[str]]) -> Job:
    """It needs one person by name, or one or two from roles, which have at least two each."""
    if rng.random() < 0.3:
        return replace(job, uses={**job.uses, rng.choice(people): 1})
    return replace(job, one_of=rng.choices(roles, k=rng.choice([1, 1, 1, 2])))


def _link(rng: Random, earlier: str) -> Link:
    return Link(earlier, rng.choice(LINK_TYPES), rng.choice([-2, -1, 0, 0, 1, 2, 3]))


def _limited(rng: Random, job: Job, start: int, end: int, parts: frozenset[str]) -> Job:
    """Perhaps gives the job a hard limit, which it keeps if it runs at these times."""
    if "hard" in parts and rng.random() < 0.25:
        job = replace(job, deadline=end + rng.choice([0, 0, 1, 2]), hard=True)
    return replace(job, fixed=start) if "fixed" in parts and rng.random() < 0.15 else job


def _some_schedule(rng: Random, plan: Instance) -> dict[str, tuple[int, int]]:
    """Valid starts and ends, heedless of deadlines. A seed must not depend on p2asp's greedy."""
    jobs, resources, runs = plan.jobs, plan.resources, Runs(plan)
    by_id = {job.id: job for job in jobs}
    room: dict[str | None, int] = {name: each.capacity for name, each in resources.items()}
    room[None] = plan.machines or len(jobs)
    load: Counter[tuple[str | None, int]] = Counter()
    off = {
        (name, slot)
        for name, resource in resources.items()
        for first, last in resource.off
        for slot in range(first, last + 1)
    }
    times: dict[str, tuple[int, int]] = {}
    start, graph = 0, {job.id: [link.id for link in job.links] for job in jobs}
    for job in map(by_id.__getitem__, TopologicalSorter(graph).static_order()):
        # Looking back only a little from the last start keeps large plans quick.
        start = max(0, job.release, start - 3)
        for link in job.links:
            moment = times[link.id][link.type[0] == "F"] + link.lag
            start = max(start, moment - job.duration * (link.type[1] == "F"))
        start += rng.random() < 0.2
        lists = [rng.sample(names, len(names)) for names in open_lists(job, resources)]
        chosen = one_of_each(lists) or []
        amounts = [(None, 1), *job.uses.items(), *((name, 1) for name in chosen)]
        while True:
            slots = range(start, runs.end(job, start, chosen))
            unbroken = slots[:1] if job.pauses else slots
            is_off = any((pool, slot) in off for pool, _ in amounts for slot in unbroken)
            is_full = any(load[pool, at] + n > room[pool] for pool, n in amounts for at in slots)
            if not (is_off or is_full):
                break
            start += 1
        load.update({(pool, slot): n for pool, n in amounts for slot in slots})
        times[job.id] = start, slots.stop
    return times
