"""The ready rules on plans, against a brute force that reads the attributes by itself."""

import enum
import itertools
import json
import random
from collections import Counter
from dataclasses import replace

import pytest
from plan_oracle import horizon_of, is_valid, least_lmax, lmax_of, random_plan, schedules

import p2asp
from p2asp import InputError, Instance, Job, Link, checker
from p2asp.rules.loading import READY_NAMES, load_rules
from p2asp.rules.ready import ReadyRules


class Case:
    """A small plan whose jobs have every attribute, under some of the rules."""

    def __init__(self, seed, names, most_jobs=3):
        r, base = (
            random.Random(f"ready/{seed}"),
            random_plan(seed, most_jobs, 1 + seed % 3, least_jobs=3),
        )
        ids, self.names = [job.id for job in base.jobs], names
        self.machines = base.machines or (2 if {"machine", "downtime"} & {*names} else None)
        self.down = [
            (k, t, t + r.randint(0, 2)) for k in (1, r.randint(1, 3)) for t in [r.randint(0, 3)]
        ]
        self.capacity, jobs = 1 + (seed % 4 == 3), []
        for job in base.jobs:
            attributes = {
                "excludes": [other for other in ids if other != job.id and r.random() < 0.4],
                "resource": r.sample("xy", r.choice([0, 1, 2, 2])),
                "machine": r.choice([[], [1], [1], [2], [1, 3]]),
                "lag": r.choice([0, 1, 2, 2]),
                "together": r.choice([[], ["x"], ["x"]]),
            }
            jobs.append(replace(job, attributes=attributes))
        self.plan = Instance(jobs, self.machines, resources=base.resources)
        constants = {"capacity": self.capacity} if "resource" in names else {}
        if "downtime" in names:
            constants["down"] = ",".join(f"{k}:{a}..{b}" for k, a, b in self.down)
        self.options = {"rules": names, "constants": constants}
        self.horizon = horizon_of(self.plan) + 2 * len(jobs) * ("lag" in names)
        self.horizon += 6 * ("downtime" in names) + len(jobs) * ("together" in names)

    def broken(self, starts, on):
        jobs = self.plan.jobs
        slots = {j.id: {*range(starts[j.id], starts[j.id] + j.duration)} for j in jobs}
        end = {job.id: starts[job.id] + job.duration for job in jobs}
        load = Counter((x, t) for j in jobs for x in j.attributes["resource"] for t in slots[j.id])
        hard = [j for j in jobs if j.hard] or [j for j in jobs if j.deadline is not None]
        faults = {
            "exclusive": any(
                slots[j.id] & slots[i] for j in jobs for i in j.attributes["excludes"]
            ),
            "resource": max(load.values(), default=0) > self.capacity,
            "machine": any(
                on[j.id] not in (j.attributes["machine"] or [on[j.id]]) for j in jobs if on[j.id]
            ),
            "downtime": any(
                on[j] == k and a <= t <= b for j in slots for t in slots[j] for k, a, b in self.down
            ),
            "lag": any(
                starts[j.id] < end[link.id] + j.attributes["lag"]
                for j in jobs
                for link in j.links
                if link.type == "FS" and j.attributes["lag"]
            ),
            "together": len({starts[j.id] for j in jobs if j.attributes["together"]}) > 1,
            "hard-deadlines": any(end[job.id] > job.deadline for job in hard),
        }
        return [name for name in self.names if faults[name]]

    def assignments(self, starts):
        jobs, machines = self.plan.jobs, range(1, (self.machines or 0) + 1)
        for choice in itertools.product(
            *(machines if j.duration and machines else [None] for j in jobs)
        ):
            on = {job.id: machine for job, machine in zip(jobs, choice, strict=True)}
            held = [
                (on[j.id], starts[j.id] + t) for j in jobs if on[j.id] for t in range(j.duration)
            ]
            if len(held) == len({*held}):
                yield on

    def allowed(self, starts):
        return any(not self.broken(starts, on) for on in self.assignments(starts))

    def rows(self, starts, on):
        return [
            {
                "id": j.id,
                "machine": on[j.id],
                "start": starts[j.id],
                "end": starts[j.id] + j.duration,
            }
            for j in self.plan.jobs
        ]


def compare(case, blind):
    plan, result = case.plan, p2asp.solve(case.plan, **case.options)
    best = least_lmax(plan, case.allowed, case.horizon)
    assert (result.status, result.lmax) == ("infeasible" if best is None else "optimal", best)
    verdict = p2asp.verify(plan, result.to_json()).verdict
    assert verdict == ("verified" if result.proof == "certificate" else "partial")
    if best is None:
        assert result.conflict and "minimal" not in "".join(result.notes)
        outcome = p2asp.audit(plan, blind=blind, **case.options)
        assert (outcome.verdict, outcome.best_lmax) == ("invalid", None)
        return result
    starts = result.starts
    assert is_valid(plan, starts) and not case.broken(
        starts, {r.id: r.machine for r in result.schedule}
    )
    for job, start in starts.items():
        sooner = (starts | {job: time} for time in range(start))
        on = {row.id: row.machine for row in result.schedule}
        assert not any(
            is_valid(plan, s) and on in case.assignments(s) and not case.broken(s, on)
            for s in sooner
        )
    assert p2asp.audit(plan, schedule=result if blind else starts, blind=blind, **case.options)
    return result


def compare_on_any_schedule(case, result, seed):
    """Says which rules a random schedule breaks, once verify and audit have agreed."""
    r, plan = random.Random(seed), case.plan
    some = itertools.islice(schedules(plan), 200)
    every = [(starts, on) for starts in some for on in case.assignments(starts)]
    faulty = [pair for pair in every if case.broken(*pair)]
    starts, on = r.choice(faulty if faulty and seed % 4 < 3 else every)
    rows, broken = case.rows(starts, on), case.broken(starts, on)
    claims = {"status": "feasible", "proof": "none", "schedule": rows, "certificate": None}
    claims |= {"lmax": lmax_of(plan, starts), "makespan": max(row["end"] for row in rows)}
    forged = json.loads(result.to_json()) | claims | {"lower_bound": -99}
    assert p2asp.verify(plan, forged).verdict == ("rejected" if broken else "partial")
    outcome = p2asp.audit(plan, schedule=rows, **case.options)
    assert {line.split(": ")[1] for line in outcome.violations} == {*broken}
    assert outcome.optimum == result.lmax
    assert bool(p2asp.audit(plan, schedule=starts, **case.options).violations) != case.allowed(
        starts
    )
    return broken


@pytest.mark.parametrize("name", [*READY_NAMES, "mixed"])
def test_each_alone_and_mixed_equals_brute_force(name):
    broken, proofs = [], set()
    for seed in range(16 if name == "lag" else 8):  # Few of these plans have links.
        names = random.Random(seed).sample(READY_NAMES, 3) if name == "mixed" else [name]
        case = Case(seed, names)
        result = compare(case, blind=bool(seed % 2))
        proofs.add(result.proof)
        if next(schedules(case.plan), None):
            broken += compare_on_any_schedule(case, result, seed)
    assert broken and "certificate" in proofs


ODD_VALUES = [
    *(None, "", " ", 0, 1, 2, -1, 2.0, 1.5, True, False, float("nan"), 10**12, {"a": 1}, [], [[1]]),
    *("b", " b ", "b;", "b,c", "b; c,d", "1", "01", "1.0", "1;2", "١", "²", "YES", " x ", "n"),
    *(
        "#N/A",
        "#GETTING_DATA",
        "#BUSY!",
        "#1/0!",
        ["b", "b"],
        ["b,c"],
        [""],
        [None],
        (1, "2"),
        [1.0],
    ),
]


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("exclusive", ["excludes", "Exclude "]),
        ("resource", ["resource", "RESOURCES"]),
        ("machine", ["machine", "Machines"]),
        ("lag", ["lag", " lags"]),
        ("together", ["together", "Together"]),
        ("hard-deadlines", ["hard", "Hard"]),
    ],
)
def test_the_checker_reads_odd_values_as_solve_does(name, keys):
    """Where solve accepts a value, both readings allow exactly the same schedules."""
    accepted = 0
    for turn, value in enumerate(ODD_VALUES):
        attributes = {keys[turn % 2]: value}
        jobs = [Job("a", 1, ["1"], attributes=attributes), Job("b,c", 1, attributes=attributes)]
        instance = Instance([*jobs, Job("b", 1), Job("c"), Job("1")], 2)
        rules = load_rules([name])
        try:
            demands = ReadyRules(instance, 2, rules).demands
        except InputError:
            continue
        accepted += 1
        assert _as_read(checker.Plan(instance, 2, rules.record())) == _as_demanded(
            instance, demands
        ), value
    assert accepted > 5


def _as_read(plan):
    return {
        *(("Apart", *sorted(pair)) for pair in plan.apart),
        *(("Shares", name[1], *pool.amounts) for name, pool in plan.pools.items()),
        *(("RunsOn", job, *sorted(machines)) for job, machines in plan.allowed.items()),
        *(("Waits", *pair, lag) for pair, lag in plan.lag.items()),
        *(("EndsBy", job, end) for job, end in plan.hard.items() if end >= 0),
        *(("Together", job) for group in plan.together if len({*group}) > 1 for job in group),
    }


def _as_demanded(instance, demands):
    ids, found = [job.id for job in instance.jobs], set()
    for demand in demands:
        match type(demand).__name__, *vars(demand).values():
            case "Apart", one, other:
                found.add(("Apart", *sorted((ids[one], ids[other]))))
            case "Shares", name, _, jobs:
                found.add(("Shares", name, *(ids[job] for job in jobs)))
            case "RunsOn", job, machines:
                found.add(("RunsOn", ids[job], *sorted(machines)))
            case "Waits", earlier, later, lag:
                found.add(("Waits", ids[earlier], ids[later], lag))
            case "EndsBy", job, end:
                found.add(("EndsBy", ids[job], end))
            case "Together", one, other if one != other:
                found |= {("Together", ids[one]), ("Together", ids[other])}
    return found


def test_a_long_job_stays_on_one_machine():
    options = {"rules": ["downtime"], "constants": {"down": "1:2..3,2:0..1"}}
    plan = Instance([Job("a", duration=4)])
    assert p2asp.solve(plan, **options).starts == {"a": 2}
    assert p2asp.audit(plan, schedule={"a": 0}, **options).verdict == "invalid"


def test_named_machines_can_leave_another_job_none():
    plan = Instance([Job("a", attributes={"machine": 1}), Job("b"), Job("long", duration=2)])
    rows = [{"id": "a", "start": 0, "machine": 1}, {"id": "b", "start": 1, "machine": 2}]
    outcome = p2asp.audit(plan, schedule=[*rows, {"id": "long", "start": 0}], rules=["machine"])
    assert outcome.verdict == "invalid" and "stay on" in outcome.violations[0]


def test_a_machine_named_for_a_milestone_is_ignored():
    plan = Instance([Job("a", attributes={"machine": 1}), Job("m", duration=0)])
    rows = [{"id": "a", "start": 0, "machine": 1}, {"id": "m", "start": 0, "machine": 1}]
    assert p2asp.audit(plan, schedule=rows, rules=["machine"])


def test_jobs_linked_by_their_starts_can_start_together():
    jobs = [Job("a", duration=3), Job("m", after=[Link("a", "SS")], duration=0)]
    jobs.append(Job("b", after=["m"], release=2, duration=2, attributes={"together": "a"}))
    result = p2asp.solve(Instance(jobs, None), rules=["together"])
    assert (result.status, result.starts) == ("optimal", {"a": 2, "m": 2, "b": 2})


def test_very_long_jobs_are_answered_without_the_solver():
    day, both = 10**9, {"together": "x", "machine": [1, 2]}
    jobs = [Job("a", duration=day + 1, attributes=both), Job("b", duration=day, attributes=both)]
    plan, names = Instance([*jobs, Job("c", after=["a"], duration=7)]), ["together", "machine"]
    result = p2asp.solve(plan, rules=names)
    assert (result.lmax, result.proof) == (day + 8, "certificate") and p2asp.verify(plan, result)
    late = p2asp.solve(Instance([jobs[0], replace(jobs[1], release=1)]), rules=names)
    assert (late.status, late.lower_bound, late.lmax) == ("optimal", day + 2, day + 2)


def test_an_attribute_may_be_any_kind_of_whole_number():
    second = enum.IntEnum("Machine", "first second").second
    plan = Instance([Job(name, attributes={"machine": second}) for name in "ab"])
    result = p2asp.solve(plan, rules=["machine"])
    assert [row.machine for row in result.schedule] == [2, 2] and p2asp.verify(plan, result)
