import itertools
import random
from dataclasses import replace

import pytest
from oracle import brute_force_under, independent, random_instance, require_valid

import p2asp
from p2asp import InputError, Instance, Job


def exclusive(r, jobs):
    pairs = [p for p in itertools.combinations([j.id for j in jobs], 2) if r.random() < 0.7]
    attributes = {job.id: {"excludes": [b for a, b in pairs if a == job.id]} for job in jobs}
    return attributes, {}, lambda s, _: all(s[a] != s[b] for a, b in pairs)


def resource(r, jobs):
    uses, capacity = {job.id: r.sample("xy", r.randint(0, 2)) for job in jobs}, r.choice([1, 1, 2])

    def allowed(s, _):
        demands = [(name, s[job]) for job in s for name in uses[job]]
        return all(demands.count(demand) <= capacity for demand in demands)

    return {j: {"resource": "; ".join(uses[j])} for j in uses}, {"capacity": capacity}, allowed


def machine(r, jobs):
    tied = {job.id: r.choice([[1], [1], [2], [1, 3]]) for job in jobs if r.random() < 0.8}
    attributes = {job: {"machine": machines} for job, machines in tied.items()}
    return attributes, {}, lambda _, on: all(on[job] in tied[job] for job in tied)


def downtime(r, jobs):
    down = [(m, first, first + r.randint(0, 4)) for m in (1, 2) for first in [r.randint(0, 1)]]

    def allowed(s, on):
        return not any(on[job] == m and a <= s[job] <= b for job in s for m, a, b in down)

    return {}, {"down": ",".join(f"{m}:{a}..{b}" for m, a, b in down)}, allowed


def lag(r, jobs):
    own = {job.id: r.randint(0, 2) for job in jobs if r.random() < 0.5}

    def allowed(s, _):
        return all(s[job.id] > s[i] + own.get(job.id, 1) for job in jobs for i in job.after)

    return {job: {"lag": gap} for job, gap in own.items()}, {"lag": 1}, allowed


def together(r, jobs):
    group = {job.id: r.choice("xy") for job in jobs if r.random() < 0.7}

    def allowed(s, _):
        return all(s[a] == s[b] for a in group for b in group if group[a] == group[b])

    return {job: {"together": name} for job, name in group.items()}, {}, allowed


def hard_deadlines(r, jobs):
    due = {job.id: job.deadline for job in jobs if job.deadline is not None}
    hard = {job: r.random() < 0.5 for job in due} if r.random() < 0.7 else {}

    def allowed(s, _):
        return all(s[job] < due[job] for job in due if hard.get(job, True))

    return {job: {"hard": mark} for job, mark in hard.items()}, {}, allowed


@pytest.mark.parametrize(
    "rule", [exclusive, resource, machine, downtime, lag, together, hard_deadlines]
)
def test_each_equals_a_brute_force_that_knows_it(rule):
    name, changed = rule.__name__.replace("_", "-"), 0
    for seed in range(45):
        base = random_instance(seed, 1 + seed % 3, most_jobs=4, releases=seed % 2)
        attributes, constants, allowed = rule(random.Random(seed), base.jobs)
        jobs = [replace(job, attributes=attributes.get(job.id, {})) for job in base.jobs]
        instance = Instance(jobs, base.machines)
        horizon = 16 if rule in (lag, downtime) else 10
        best = brute_force_under(instance, allowed, horizon, rule in (machine, downtime))
        result = p2asp.solve(instance, rules=[name], constants=constants)
        assert (result.status, result.lmax) == ("infeasible" if best is None else "optimal", best)
        changed += best != p2asp.solve(instance).lmax
        if best is None:
            assert result.conflict
            continue
        require_valid(instance, result)
        assert allowed(result.starts, {row.id: row.machine for row in result.schedule})
        options = {"rules": [name], "constants": constants, "blind": bool(seed % 2)}
        assert p2asp.audit(instance, schedule=result, **options).verdict == "confirmed"
    assert changed


@pytest.mark.parametrize(
    ("name", "attributes", "constants", "expected"),
    [
        ("resource", {"Resources": "crane"}, {}, 25),
        ("machine", {"machine": 2}, {}, 25),
        ("downtime", {}, {"down": "1:0..9"}, 18),
    ],
)
def test_pigeonholes_are_counted_not_searched(name, attributes, constants, expected):
    result = p2asp.solve(independent(25, **attributes), rules=[name], constants=constants)
    assert (result.status, result.lmax) == ("optimal", expected)


def test_a_clique_of_exclusions_is_counted():
    jobs = [Job(f"j{k}", attributes={"excludes": [f"j{i}" for i in range(k)]}) for k in range(20)]
    result = p2asp.solve(Instance(jobs, 3), rules=["exclusive"])
    assert (result.status, result.lmax) == ("optimal", 20)


def test_too_many_hard_deadlines_are_named_and_no_others():
    jobs = [*independent(24, deadline=10).jobs, Job("far", 10**12), Job("free")]
    result = p2asp.solve(Instance(jobs), rules=["hard-deadlines"])
    assert (result.status, len(result.conflict)) == ("infeasible", 21)
    assert all("ends by 10" in line for line in result.conflict)


def test_a_conflict_across_rules_is_minimal():
    jobs = [
        Job("a", attributes={"together": "b", "excludes": "d"}),
        Job("b", attributes={"resource": "crane"}),
        Job("c", attributes={"together": "a", "resource": "crane, van"}),
        Job("d", attributes={"resource": "van"}),
    ]
    result = p2asp.solve(Instance(jobs, 4), rules=["exclusive", "resource", "together"])
    assert result.conflict == (
        'resource: "crane" serves 1 job at a time',
        'together: "a" and "b" run in one slot',
        'together: "a" and "c" run in one slot',
    )


@pytest.mark.parametrize(
    ("name", "attributes", "constants", "message"),
    [
        ("exclusive", {"excludes": "j00"}, {}, 'unknown job "j00"; did you mean "j0"'),
        ("machine", {"machine": "left"}, {}, 'job "j0": its machine must be a whole number'),
        ("lag", {"lag": -1}, {}, "its lag must be"),
        ("lag", {}, {"lga": 1}, "no rule uses the constant lga"),
        ("downtime", {}, {"down": "2-5"}, "MACHINE:SLOT"),
        ("hard-deadlines", {"hard": "maybe"}, {}, "yes or no"),
        ("resorce", {}, {}, 'did you mean "resource"'),
    ],
)
def test_bad_settings_are_named(name, attributes, constants, message):
    with pytest.raises(InputError, match=message):
        p2asp.solve(independent(1, **attributes), rules=[name], constants=constants)


def test_a_rule_with_nothing_to_do_says_so():
    assert "had no effect" in p2asp.solve(independent(2), rules=["resource"]).notes[-1]
