"""Where jobs choose and pause, nothing that the checker accepts cuts off a valid schedule."""

import json
from collections import Counter
from copy import deepcopy
from itertools import combinations
from random import Random

import pytest
from corruption import corruptions
from team_oracle import (
    Ruled,
    crowded_team,
    least_lateness,
    mixed_case,
    tight_team,
    varied_schedules,
)
from team_steps import REASONS, checkers_plan, extremes_of, is_true, pools_of, some_step

import p2asp
from p2asp import Instance, Job, Resource, checker

FAULTS = (checker.Rejected, LookupError, TypeError, ValueError, AttributeError)


def reachable(seeds):
    """Cases, each with a lateness that can be reached, and schedules that reach it."""
    for seed in seeds:
        case, r = mixed_case(seed, 3) if seed % 2 else Ruled(tight_team(seed)), Random(seed)
        if (best := least_lateness(case.instance, down=case.down)) is not None:
            late = best + r.choice([0, 0, 1, 3])
            yield case, late, varied_schedules(case.instance, late, case.down, r), r


def offered_window_steps(seeds, tries):
    """Counts the steps that narrow a window."""
    narrowing = Counter()
    for case, late, valid, r in reachable(seeds):
        supposition = checker.Supposition(checkers_plan(case), late)
        supposition.spare_steps = tries
        extremes, at_first = extremes_of(valid), deepcopy(supposition.limit)
        for _ in range(tries):
            step = some_step(case, extremes, r)
            job, (reason, side) = step["job"], step["kind"].split("-")
            way = 1 if side == "deadline" else -1
            try:
                supposition.apply(step)
            except checker.Rejected:
                continue
            assert is_true(step, extremes), (case, late, step)
            if way * step[side] < at_first[way][job]:
                pool = step["pool"] if reason not in ("chained", "trial") else None
                narrowing.update([step["kind"], pool[0] if type(pool) is list else type(pool)])
        for job in extremes:
            with pytest.raises(checker.Rejected):
                supposition.refute({"kind": "empty-window", "job": job})
        for pool in pools_of(case, r):
            for begin, end in r.sample(list(combinations(range(14), 2)), 25):
                with pytest.raises(checker.Rejected):
                    supposition.refute({"kind": "overload", "from": begin, "to": end, "pool": pool})
    return narrowing


def test_offered_window_steps():
    narrowing = offered_window_steps(range(90), 500)
    kinds = {f"{reason}-{side}" for reason in REASONS for side in ("deadline", "release")}
    assert narrowing.keys() >= {*kinds, str, "any", "exclusive"}


@pytest.mark.parametrize("bound", [1, None])
@pytest.mark.parametrize("claim", [{"deadline": 6}, {"release": 1}])
def test_a_trial_cannot_take_a_job_that_pauses_for_an_unbroken_run(claim, bound):
    job = Job("a", 7, duration=2, uses={"ann": 1}, pauses=True, hard=True)
    plan = checker.Plan(Instance([job], resources={"ann": Resource(1, [(1, 5)])}), None)
    assert checker.check_schedule(plan, [("a", None, 0)]) == (0, 7)
    empty = {"kind": "empty-window", "job": "a"}
    trial = {"kind": f"trial-{next(iter(claim))}", "job": "a", "steps": [empty]} | claim
    with pytest.raises(checker.Rejected):
        checker.check_certificate(plan, {"bound": bound, "steps": [trial, empty]})


def quantities(plan, terms, runs, slots):
    """The value of every quantity in one schedule."""
    values = {}
    for job, run in runs.items():
        values["start", job], values["end", job] = run.start, run.end
        values |= {("runs", job, slot): int(run.start <= slot < run.end) for slot in slots}
        for number, pool in enumerate(terms["pools"]):
            is_taken = pool in run.chosen or pool == ["machines", run.machine]
            holds = values["holds", job, number] = int(
                is_taken and job not in plan.pool(pool).amounts
            )
            values |= {("takes", job, number, t): holds * values["runs", job, t] for t in slots}
    steady = [runs[job] for job in terms["jobs"] if job not in plan.pausing]
    for number, pool in enumerate(terms["pools"]):
        amounts = plan.pool(pool).amounts
        for time in [*slots, len(slots)]:
            values["work", number, time] = sum(
                amounts.get(run.job.id, 0) * max(0, min(run.end, time) - run.start)
                for run in steady
            )
    return values


def premises_of(case, plan, pools, slots, r):
    ids, numbers = list(plan.length), range(len(pools))
    pairs = [(link.id, job.id) for job in case.instance.jobs for link in job.links]
    pairs += [pair[::way] for pair in plan.together for way in (1, -1)]
    places = [(pool, slot) for pool in numbers for slot in slots]
    return {
        "link": [["link", *pair] for pair in pairs],
        "span": [["span", job] for job in sorted(plan.pausing)],
        "runs": [["runs", job, slot] for job in ids for slot in slots],
        "takes": [["takes", job, *place] for job in ids for place in places],
        "choice": [
            ["choice", job, *r.sample(numbers, r.randint(1, len(pools)))] for job in ids * 12
        ],
        **{kind: [[kind, *place] for place in places] for kind in ("slot", "work", "pace")},
    }


def followed_premises(seeds, tries):
    """Supposes some truths about one schedule. No premise may then deny another."""
    narrowing, slots = Counter(), range(12)
    for case, late, valid, r in reachable(seeds):
        plan = checkers_plan(case)
        is_named = bool(plan.allowed or plan.down)
        pools = [
            pool
            for pool in pools_of(case, r)
            if (is_named or pool is None or pool[0] != "machines") and r.random() < 0.9
        ] or ["a"]
        terms = {"jobs": list(plan.length)[r.random() < 0.2 :], "pools": pools}
        by_kind = premises_of(case, plan, pools, slots, r)
        premises = [premise for each in by_kind.values() for premise in each]
        number = {id(premise): -k for k, premise in enumerate(premises, 1)}
        terms |= {"statements": [], "premises": premises}
        cases = checker.Cases(checker.Supposition(plan, late), terms)
        for runs in r.choices(valid, k=tries):
            values, cases.supposed = quantities(plan, terms, runs, slots), {}
            main = [quantity for quantity in values if quantity[0] in ("start", "end", "holds")]
            for quantity in r.sample(main, r.randint(0, len(main))) + r.sample(list(values), 30):
                low, high = (values[quantity] + way * r.choice([0, 0, 1, 9]) for way in (-1, 1))
                cases.narrow(quantity, low, high)
            for kind in r.choices([kind for kind in by_kind if by_kind[kind]], k=120):
                before = dict(cases.supposed)
                follow, *arguments = cases.reasons[number[id(r.choice(by_kind[kind]))]]
                follow(cases, *arguments)
                narrowing[kind] += cases.supposed != before
            for quantity, (low, high) in (cases.known | cases.supposed).items():
                assert low <= values[quantity] <= high, (case, late, quantity)
    return narrowing


def test_no_premise_denies_what_is_true_of_a_schedule():
    narrowing = followed_premises(range(60), 12)
    assert len(narrowing) == 8 and min(narrowing.values()) >= 20, narrowing


def mutated_proofs(seeds, tries):
    """Counts the proofs with lemmas. Each is offered for a bound that is one too high."""
    with_lemmas = 0
    for seed in seeds:
        plan = crowded_team(seed, 4)
        certificate = json.loads(p2asp.solve(plan, certify=True).to_json())["certificate"]
        model, best = checker.Plan(plan, None), least_lateness(plan)
        assert checker.check_certificate(model, certificate) == best
        with_lemmas += certificate["steps"][-1]["kind"] == "lemma"
        mutants = list(corruptions(certificate["steps"], [*model.length][seed % 2 :], junk=()))
        for steps in Random(seed).sample(mutants, min(tries, len(mutants))):
            with pytest.raises(FAULTS):
                checker.check_certificate(model, {"bound": best + 1, "steps": steps})
    return with_lemmas


def test_no_mutation_of_a_real_proof_shows_more_than_is_true():
    assert mutated_proofs(range(30), 200) >= 3
