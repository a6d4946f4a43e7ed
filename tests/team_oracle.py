"""Small plans in which jobs choose and pause, and a brute force that shares no code with p2asp."""

from dataclasses import replace
from itertools import product
from random import Random
from typing import NamedTuple

from p2asp import Instance, Job, Link, Resource

NEVER = 10**6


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


def crowded_team(seed, jobs=5):
    """Much competition, perhaps after one first job or before one last. Few proofs are chains."""
    random, names = Random(f"crowded/{seed}"), ["a", "b", "c"]
    firsts = {name: random.sample(range(9), random.randint(0, 2)) for name in names}
    resources = {
        name: Resource(1, [(first, first + random.randint(0, 2)) for first in firsts[name]])
        for name in names
    }
    made, shape = [], random.choice(["flat", "flat", "fan out", "fan in", "both"])
    for number in range(jobs):
        pair = random.sample(names, 2)
        needs = [{"uses": {pair[0]: 1}}, {"one_of": [pair]}, {"one_of": [names] * 2}]
        after = [
            Link(job.id, random.choice(["FS", "FS", "SS", "FF", "SF"]), random.randint(0, 1))
            for job in made
            if random.random() < 0.15
        ]
        after += ["j0"] if number and shape in ("fan out", "both") else []
        after += (
            [job.id for job in made] if number == jobs - 1 and shape in ("fan in", "both") else []
        )
        made.append(
            Job(
                f"j{number}",
                random.randint(4, 8),
                after,
                random.choice([0, 0, 0, 1, 3]),
                duration=random.randint(1, 4),
                pauses=random.random() < 0.6,
                **random.choices(needs, [3, 5, 1])[0],
            )
        )
    return Instance(made, None, resources=resources)


def tight_team(seed, jobs=3):
    """Its windows and links are drawn closely around one schedule, which has many pauses."""
    random, plan = Random(f"tight/{seed}"), crowded_team(seed, jobs)
    free = [replace(job, after=(), release=0, pauses=random.random() < 0.85) for job in plan.jobs]
    plan = Instance(free, None, resources=plan.resources)
    options = runs_within(plan, NEVER)
    for runs in options:
        random.shuffle(runs)
        runs.sort(key=lambda run: (run.end - run.start == run.job.duration, run.start // 6))
    runs, made = sorted(first_schedule(plan, options), key=lambda run: run.job.id), []
    for number, (job, start, end, _, _) in enumerate(runs):
        after = []
        for other in random.sample(runs[:number], random.randint(0, min(number, 2))):
            kind = random.choice(["FS", "SS", "FF", "SF"])
            gap = {"S": start, "F": end}[kind[1]] - {"S": other.start, "F": other.end}[kind[0]]
            after.append(Link(other.job.id, kind, gap - random.choice([0, 0, 1])))
        before, beyond = random.choices([0, 0, 1, 2, 5], k=2)
        made.append(
            replace(job, after=after, release=max(0, start - before), deadline=end + beyond)
        )
    return Instance(made, None, resources=plan.resources)


def some_team(seed, most_jobs):
    return (crowded_team, random_team, tight_team)[seed % 3](seed, most_jobs)


class Ruled(NamedTuple):
    """A plan whose attributes are all meant for ready rules. ``down`` is for the rule downtime."""

    instance: Instance
    rules: tuple[str, ...] = ()
    down: tuple[tuple[int, int, int], ...] = ()  # A machine, and its first and last slot.

    @property
    def options(self):
        down = ",".join(f"{machine}:{first}..{last}" for machine, first, last in self.down)
        return {"rules": self.rules, "constants": {"down": down} if down else {}}


def with_ready_rules(instance, seed):
    random = Random(f"ready/{seed}")
    rules = random.sample(
        ["machine", "downtime", "together", "lag", "exclusive"], random.randint(1, 3)
    )
    machines = random.randint(2, 3) if {"machine", "downtime"} & {*rules} else instance.machines
    ids = [job.id for job in instance.jobs]
    attributes = {name: {} for name in ids}
    for name in random.sample(ids, random.randint(1, len(ids))):
        if "machine" in rules:
            attributes[name]["machine"] = random.sample(
                range(1, machines + 1), random.randint(1, 2)
            )
        if "lag" in rules:
            attributes[name]["lag"] = random.randint(0, 3)
        if "exclusive" in rules:
            attributes[name]["excludes"] = [random.choice([j for j in ids if j != name])]
    for name in random.sample(ids, 2) if "together" in rules else ():
        attributes[name]["together"] = "pair"
    firsts = random.sample(range(8), random.randint(1, 3)) if "downtime" in rules else ()
    down = [(random.randint(1, machines), at, at + random.randint(0, 3)) for at in firsts]
    jobs = [replace(job, attributes=attributes[job.id]) for job in instance.jobs]
    return Ruled(Instance(jobs, machines, resources=instance.resources), (*rules,), (*down,))


def mixed_case(seed, most_jobs=4):
    """Every other one has ready rules."""
    plan = some_team(seed, most_jobs)
    return with_ready_rules(plan, seed) if seed % 2 else Ruled(plan)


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


class Run(NamedTuple):
    job: Job
    start: int
    end: int
    chosen: tuple[str, ...]
    machine: int | None  # None where all machines are alike.


def _names_machines(instance, down):
    return bool(down) or any("machine" in job.attributes for job in instance.jobs)


def _is_allowed(instance, run, down):
    """Whether a job keeps its own limits."""
    job, start, end, _, machine = run
    if end is None or start < max(0, job.release) or job.fixed not in (None, start):
        return False
    if job.duration and _names_machines(instance, down):
        is_down = any(machine == m and start <= last and first < end for m, first, last in down)
        if is_down or machine not in job.attributes.get("machine", range(1, instance.machines + 1)):
            return False
    return not job.hard or end <= job.deadline


def _lag(job, link):
    by_rule = job.attributes.get("lag") if link.type == "FS" else None
    return max(link.lag, by_rule) if by_rule else link.lag


def _respects(run, other):
    """Whether a run keeps all that its job demands of another's."""
    own, group = run.job.attributes, other.job.attributes.get("together")
    for link in run.job.links:
        since = other.end if link.type[0] == "F" else other.start
        until = run.end if link.type[1] == "F" else run.start
        if link.id == other.job.id and until < since + _lag(run.job, link):
            return False
    if group and own.get("together") == group and run.start != other.start:
        return False
    shares_a_machine = run.machine and run.machine == other.machine
    must_be_apart = shares_a_machine or other.job.id in own.get("excludes", ())
    return not must_be_apart or min(run.end, other.end) <= max(run.start, other.start)


def _suits(instance, run, placed):
    """Whether a run can join some that suit each other, and all but the last of which it suits."""
    if placed and not (_respects(run, placed[-1]) and _respects(placed[-1], run)):
        return False
    near = [each for each in placed if each.start < run.end and run.start < each.end]
    for slot in range(run.start, run.end) if near else ():
        running = [run, *(each for each in near if each.start <= slot < each.end)]
        if len(running) > (instance.machines or len(running)):
            return False
        for name in (*run.job.uses, *run.chosen):
            load = sum(each.job.uses.get(name, 0) + (name in each.chosen) for each in running)
            if load > instance.resources[name].capacity:
                return False
    return True


def _deadlines(instance):
    due = {job.id: job.deadline for job in instance.jobs if job.deadline is not None}
    return due or {job.id: 0 for job in instance.jobs}


def _lmax(instance, runs):
    due = _deadlines(instance)
    return max(run.end - due[run.job.id] for run in runs if run.job.id in due)


def lateness(instance, rows, down=()):
    """Lmax of rows with ``id``, ``start`` and ``chosen``, or None if they are no schedule."""
    by_id, placed = {row.id: row for row in rows}, []
    for job in instance.jobs:
        row, chosen = by_id[job.id], tuple(by_id[job.id].chosen)
        if chosen not in ways(instance, job):
            return None
        machine = row.machine if _names_machines(instance, down) else None
        run = Run(job, row.start, end_of(instance, job, row.start, chosen), chosen, machine)
        if not _is_allowed(instance, run, down):
            return None
        if not all(_suits(instance, run, placed[: k + 1]) for k in range(len(placed))):
            return None
        placed.append(run)
    return _lmax(instance, placed)


def runs_within(instance, late, down=()):
    """For each job, every way to run alone that is no later than that, up to a safe horizon."""
    jobs, due = instance.jobs, _deadlines(instance)
    settled = [last + 1 for each in instance.resources.values() for _, last in each.off]
    settled += [last + 1 for _, _, last in down]
    settled += [max(job.release, job.fixed or 0) for job in jobs]
    lags = (max(0, _lag(job, link)) for job in jobs for link in job.links)
    horizon = max(settled) + sum(job.duration for job in jobs) + sum(lags)
    machines = range(1, instance.machines + 1) if _names_machines(instance, down) else [None]
    found = []
    for job in jobs:
        choices = {frozenset(each): each for each in ways(instance, job)}.values()
        shapes = product(range(horizon + 1), choices, machines if job.duration else [None])
        runs = (Run(job, at, end_of(instance, job, at, who), who, m) for at, who, m in shapes)
        allowed = (run for run in runs if _is_allowed(instance, run, down))
        found.append([run for run in allowed if run.end <= due.get(job.id, 2 * NEVER) + late])
    return found


def first_schedule(instance, options, placed=()):
    """One run from each list of options, such that all suit each other. Otherwise None."""
    if not options:
        return placed
    fewest, *others = sorted(options, key=len)
    for run in fewest:
        more, left = (*placed, run), []
        for runs in others:
            left.append([each for each in runs if _suits(instance, each, more)])
            if not left[-1]:
                break
        if found := first_schedule(instance, left, more):
            return found
    return None


def least_lateness(instance, below=None, down=()):
    """The least Lmax, if it is below the given one. Otherwise None."""
    best, late = None, NEVER if below is None else below - 1
    while runs := first_schedule(instance, runs_within(instance, late, down)):
        best = _lmax(instance, runs)
        late = best - 1
    return best


def varied_schedules(instance, late, down, random):
    """Schedules no later than that, in which each job takes every start and end that it can."""
    options, found, seen = runs_within(instance, late, down), [], set()
    for runs in options:
        random.shuffle(runs)
    for number, runs in enumerate(options):
        for run in runs:
            if (run.job.id, run.start, run.end) not in seen:
                one = first_schedule(instance, [*options[:number], [run], *options[number + 1 :]])
                seen.update((each.job.id, each.start, each.end) for each in one or ())
                found += [{each.job.id: each for each in one}] if one else []
    return found
