"""check.lp and bound.lp beside the checker and a brute force, where jobs choose and pause."""

from collections import Counter
from random import Random

import pytest
from corruption import corruptions
from team_oracle import (
    Ruled,
    lateness,
    least_lateness,
    mixed_case,
    some_team,
    tight_team,
    varied_schedules,
)
from team_steps import REASONS, checkers_plan, extremes_of, is_true, some_step

import p2asp
from p2asp import checker
from p2asp.asp.checks import check_bound, check_schedule
from p2asp.asp.facts import Facts
from p2asp.asp.solver import running
from p2asp.asp.sources import encoding
from p2asp.model.result import Booking
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import certify
from p2asp.scheduling.problem import NO_SCHEDULE, Problem
from p2asp.scheduling.progress import Progress


@pytest.fixture
def solver():
    with running(Clock(None)) as solver:
        yield solver


def mutated(case, rows, r):
    """With one or two rows moved, or given to someone else."""
    rows, names = list(rows), list(case.instance.resources)
    for at in r.choices(range(len(rows)), k=r.randint(1, 2)):
        row = rows[at]
        changes = [{"start": row.start + r.choice([-3, -2, -1, -1, 1, 1, 2, 4])}] * 3
        changes.append({"chosen": tuple(r.choices(names, k=len(row.chosen)))})
        changes.append({"chosen": r.choice([row.chosen[1:], (*row.chosen, r.choice(names))])})
        changes += [{"machine": r.randint(1, case.instance.machines)}] * 2 if row.machine else []
        rows[at] = row._replace(**r.choice(changes))
    return rows


def checkers_lateness(plan, rows):
    try:
        places = [(row.id, row.machine, row.start) for row in rows]
        return checker.check_schedule(plan, places, {row.id: row.chosen for row in rows})[0]
    except checker.Rejected:
        return None


def judged_schedules(solver, seeds, tries):
    """Counts the kinds of fault that check.lp names. It knows nothing of the ready rules."""
    seen = Counter()
    for seed in seeds:
        case, r = mixed_case(seed, 5), Random(seed)
        instance, plan = case.instance, checkers_plan(case)
        best = list(map(Booking.of, p2asp.solve(instance, **case.options).schedule))
        problem = Problem.of(instance, instance.machines)
        for rows in (mutated(case, best, r) for _ in range(tries * bool(best))):
            true = lateness(instance, rows, case.down)
            # Where machines are alike, the brute force only counts them.
            if plan.allowed or plan.down or not instance.machines:
                assert checkers_lateness(plan, rows) == true, (seed, rows)
            if not case.rules:
                faults, lmax = check_schedule(solver, problem, rows)
                assert lmax == checkers_lateness(plan, rows), (seed, rows)
                unnamed = [row._replace(machine=None) for row in rows]
                assert rows == unnamed or check_schedule(solver, problem, unnamed).lmax == true
                seen.update({kind for kind, *_ in faults} or {"valid"})
    return seen


def test_mutated_schedules_are_judged_alike(solver):
    seen = judged_schedules(solver, [*range(24), *range(26, 110, 6)], 10)
    assert seen.keys() >= {"valid", "choice", "resource", "precedence", "release", "clash"}


def checkers_bound(instance, certificate):
    try:
        return checker.check_certificate(checker.Plan(instance, instance.machines), certificate)
    except (checker.Rejected, KeyError):
        return None


def judged_certificates(solver, seeds, tries):
    """Counts the kinds of step in real certificates, and the mutants that still hold."""
    seen = Counter()
    for seed in seeds:
        instance = some_team(seed, 5)
        problem = Problem.of(instance, instance.machines)
        certify(progress := Progress(problem), Clock(None))
        true = progress.certificate
        if problem.grid > 1 or true["bound"] >= NO_SCHEDULE:
            continue
        assert check_bound(solver, problem, true) == ([], true["bound"]), seed
        assert checkers_bound(instance, true) == true["bound"], seed
        kinds = [step["kind"] for step in true["steps"]]
        seen.update(kind.split("-")[0] for kind in kinds)
        seen["any"] += "'any'" in str(true)
        mutants = [
            each
            for each in corruptions(true, problem.ids, junk=())
            if [step["kind"] for step in each["steps"]] == kinds and each["bound"] < 2**31
        ]
        for mutant in Random(seed).sample(mutants, min(tries, len(mutants))):
            bounds = check_bound(solver, problem, mutant)[1], checkers_bound(instance, mutant)
            seen["mutant holds"] += bounds[0] is not None
            seen["mutant fails"] += bounds[0] is None
            if bounds != (None, None) and mutant["bound"] > true["bound"]:
                assert least_lateness(instance, mutant["bound"]) is None, (seed, mutant)
    return +seen


def test_real_certificates_hold_for_both_and_no_mutant_shows_too_much(solver):
    assert judged_certificates(solver, [*range(30), 91], 3).keys() == {
        *("chained", "forced", "window", "blocked", "overload", "empty", "any"),
        *("mutant holds", "mutant fails"),
    }


def offered_steps(solver, seeds, tries):
    """Counts the steps that narrow a window in bound.lp. Without the rule that adopts a step's
    claim, one run judges many steps, each by itself."""
    held, adoption = Counter(), "limit(W,J,W*T,K) :- step(K,W,J,T)."
    assert adoption in encoding("bound")
    for seed in seeds:
        instance = some_team(seed, 3) if seed % 2 else tight_team(seed)
        case, r = Ruled(instance), Random(seed)
        problem, best = Problem.of(instance, instance.machines), least_lateness(instance)
        if best is None or problem.grid > 1:
            continue
        late, plan = best + r.choice([0, 0, 1, 3]), checkers_plan(case)
        extremes = extremes_of(varied_schedules(instance, late, (), r))
        steps = [some_step(case, extremes, r, REASONS[:4]) for _ in range(tries)]
        steps = [step for step in steps if "['machines'" not in str(step)]
        facts = Facts(problem, late, certificate={"bound": late + 1, "steps": steps})
        solver.ground(facts.text() + encoding("bound").replace(adoption, ""))
        unproved = {number for (number,) in solver.solve().named("unproved")}
        ends = checker.Supposition(plan, late).limit[1]
        first = {job: {"deadline": ends[job], "release": plan.release[job]} for job in ends}
        for number, step in enumerate(steps, 1):
            if number not in unproved:
                assert is_true(step, extremes), (seed, late, step)
                held[step["kind"]] += not is_true(step, first)
    return +held


def test_offered_steps(solver):
    assert len(offered_steps(solver, range(46), 300)) == 8
