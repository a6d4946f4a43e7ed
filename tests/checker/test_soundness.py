"""Soundness, apart from the solver: no step that is accepted cuts off a valid schedule."""

import contextlib
import json
import random
from collections import Counter
from itertools import islice

import pytest
from corruption import corruptions
from plan_oracle import horizon_of, least_lmax, random_plan, schedules

import p2asp
from p2asp import checker

REASONS = ("chained", "forced", "window", "blocked", "trial")


def small_plans(count):
    """Each with a lateness that can be reached, and the schedules that reach it."""
    for seed in range(count):
        plan = random_plan(seed, most_jobs=4, least_jobs=3)
        if (best := least_lmax(plan)) is not None:
            late = best + seed % 3
            valid = list(islice(schedules(plan, lambda late=late: late), 3000))
            yield plan, late, valid[:: 1 + len(valid) // 150], random.Random(seed)


def some_pool(plan, r):
    group = ["exclusive", *r.sample([job.id for job in plan.jobs], r.randint(2, 3))]
    return r.choice([None, None, group, *plan.resources, *plan.resources])


def some_step(plan, r, reasons=REASONS):
    ids, last = [job.id for job in plan.jobs], horizon_of(plan)
    side, reason, begin = r.choice(["deadline", "release"]), r.choice(reasons), r.randint(0, last)
    interval = {
        "from": begin,
        "to": begin + r.choice([-1, 0, 1, 1, 2, 3, 5]),
        "pool": some_pool(plan, r),
    }
    step = interval | {"kind": f"{reason}-{side}", "job": r.choice(ids), side: r.randint(0, last)}
    step["witness"] = r.choice(ids) if reason == "chained" else r.randint(0, last)
    step["via"] = r.sample(ids, r.randint(1, 2))
    if reason == "trial":
        ends = [interval | {"kind": "overload"}, {"kind": "empty-window", "job": r.choice(ids)}]
        step["steps"] = [some_step(plan, r, REASONS[:4])] * r.randint(0, 1) + [r.choice(ends)]
    return step


def test_random_window_steps():
    narrowing = Counter()
    for plan, late, valid, r in small_plans(100):
        supposition = checker.Supposition(checker.Plan(plan, plan.machines), late)
        own = {way: dict(limits) for way, limits in supposition.limit.items()}
        for turn in range(1200):
            if turn % 200 == 0:
                supposition = checker.Supposition(supposition.plan, late)
            step = some_step(plan, r, REASONS if turn % 2 else ("blocked", "forced"))
            end = min(supposition.limit[1][step["job"]], 99)
            if turn % 4 == 0:  # A claim right at the interval is the likeliest to be accepted.
                begin = r.choice([step["from"], end - r.randint(1, 3)])
                to = begin + r.randint(1, 2)
                step |= {"from": begin, "to": to, "deadline": begin, "release": to}
            try:
                supposition.apply(step)
            except checker.Rejected:
                continue
            job, limit = step["job"], supposition.limit
            narrowing[step["kind"]] += any(limit[way][job] != own[way][job] for way in own)
            ends = supposition.length[job]
            assert all(-limit[-1][job] <= s[job] <= limit[1][job] - ends for s in valid), step
    assert len(narrowing) == 10 and min(narrowing.values()) >= 5


def holds(plan, pools, jobs, starts, statement):
    kind, owner, *rest = statement
    length = {job.id: job.duration for job in plan.jobs}
    if kind == "start":
        return starts[owner] >= rest[0]
    if kind == "runs":
        return (0 <= rest[0] - starts[owner] < length[owner]) >= rest[1]
    amounts = {job.id: job.uses.get(pools[owner], pools[owner] is None) for job in plan.jobs}
    return sum(amounts[j] * max(0, min(length[j], rest[0] - starts[j])) for j in jobs) >= rest[1]


def test_random_lemmas():
    """Each follows every premise in a random order, and so is accepted whenever they allow."""
    accepted = 0
    for plan, late, valid, r in small_plans(70):
        ids, slots = [job.id for job in plan.jobs], range(min(horizon_of(plan), 9))
        pools = [*plan.resources, *[None] * bool(plan.machines)]
        places = [(pool, slot) for pool in range(len(pools)) for slot in slots]
        statements = [["start", job, slot] for job in ids for slot in slots]
        statements += [["runs", job, slot, 1] for job in ids for slot in slots]
        statements += [["work", *place, r.randint(1, 6)] for place in places]
        premises = [["link", link.id, job.id] for job in plan.jobs for link in job.links]
        premises += [["runs", job, slot] for job in ids for slot in slots]
        premises += [[kind, *place] for kind in ("slot", "work", "pace") for place in places]
        terms = {"jobs": ids[r.randint(0, 1) :], "pools": pools}
        supposition = checker.Supposition(checker.Plan(plan, plan.machines), late)
        cases = checker.Cases(supposition, terms | {"statements": statements, "premises": premises})
        for _ in range(40):
            never = [
                r.choice([1, -1]) * r.randint(1, len(statements)) for _ in range(r.randint(1, 3))
            ]
            by = [-r.randint(1, len(premises)) for _ in range(2 * len(premises))]
            if cases.lemmas and r.random() < 0.5:
                by.insert(r.randrange(len(by)), r.randint(1, cases.lemmas))
            try:
                cases.lemma({"kind": "lemma", "never": never, "by": by}, is_last=False)
            except checker.Rejected:
                continue
            accepted += 1
            for starts in valid:
                truths = (
                    holds(plan, pools, terms["jobs"], starts, statements[abs(k) - 1]) for k in never
                )
                assert [k > 0 for k in never] != list(truths), (never, starts)
    assert accepted > 500


# Plans whose proofs between them take every kind of step that solve writes.
@pytest.mark.parametrize("seed", [27, 33, 79, 99, 119, 199, 375, 639, 653, 872])
def test_no_mutation_of_a_real_proof_shows_more_than_is_true(seed):
    plan = random_plan(seed, most_jobs=9, longest=4, least_jobs=4, limits=False)
    result = p2asp.solve(plan, certify=True)
    model, certificate = (
        checker.Plan(plan, plan.machines),
        json.loads(result.to_json())["certificate"],
    )
    assert checker.check_certificate(model, certificate) == result.lmax
    # Every deadline one later: the same steps now suppose a lateness that a schedule attains.
    mutants = list(corruptions(certificate | {"bound": result.lmax + 1}, list(result.starts)))
    for mutant in random.Random(seed).sample(mutants, min(len(mutants), 1500)):
        try:
            bound = checker.check_certificate(model, mutant)
        except (checker.Rejected, LookupError, TypeError, ValueError, AttributeError):
            continue
        assert bound <= result.lmax


def test_what_a_trial_supposes_is_forgotten_after_it():
    plan = checker.Plan(p2asp.Instance([p2asp.Job("a", 9), p2asp.Job("b", 9, ["a"])]), 1)
    supposition = checker.Supposition(plan, 0)
    early = {"kind": "forced-deadline", "job": "a", "deadline": 1, "witness": 2, "via": ["b"]}
    false_overload = {"kind": "overload", "from": 0, "to": 2}
    trial = {"kind": "trial-release", "job": "b", "release": 2, "steps": [early, false_overload]}
    for step, fault in ((trial, "step 2"), (early, "counts 0 slots")):
        with pytest.raises(checker.Rejected, match=fault):
            supposition.apply(step)


def test_the_index_finds_every_job_that_a_look_at_all_would_count():
    """Also after steps have moved windows, and have left some jobs too little time."""
    indexed = 0
    for seed in range(40):
        plan, r = random_plan(seed, most_jobs=14, least_jobs=12, longest=3), random.Random(seed)
        supposition = checker.Supposition(checker.Plan(plan, plan.machines), r.randint(0, 8))
        for _ in range(150):
            with contextlib.suppress(checker.Rejected):
                supposition.apply(some_step(plan, r, REASONS[:4]))
            begin = r.randint(-2, 15)
            end = begin + r.randint(-1, 5)
            near = supposition.near(begin, end)
            assert supposition.inside(1, begin, end, near) == supposition.inside(1, begin, end)
            indexed += len(set(near)) < len(plan.jobs)
    assert indexed > 1000


@pytest.mark.parametrize("count", [3, 80])
def test_a_link_is_found_in_a_short_list_and_in_a_long_one(count):
    names = [f"part{k}" for k in range(count)]
    jobs = [*map(p2asp.Job, names), p2asp.Job("hub", after=names[1:])]
    plan = checker.Plan(p2asp.Instance(jobs), 2)
    ids = [*names, "hub", "absent"]
    linked = [(first, second) for first in ids for second in ids if plan.is_linked(first, second)]
    assert linked == [(name, "hub") for name in names[1:]]


@pytest.mark.parametrize("listed", ["a", "aa", "ac", "aab", "abc"])
def test_a_schedule_lists_each_job_exactly_once(listed):
    plan = checker.Plan(p2asp.Instance([p2asp.Job("a"), p2asp.Job("b")]), 2)
    with pytest.raises(checker.Rejected, match="missing or extra"):
        checker.check_schedule(plan, [(job, 1, at) for at, job in enumerate(listed)])
