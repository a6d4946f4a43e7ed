import random

import pytest
from corruption import corruptions
from oracle import layered_instance, needing

import p2asp
from p2asp import checker
from p2asp.asp.checks import check_bound
from p2asp.asp.solver import running
from p2asp.limits import Clock
from p2asp.scheduling.problem import Problem


def checker_accepts_steps(instance, certificate):
    supposition = checker.Supposition(instance.jobs, instance.machines, certificate["bound"] - 1)
    try:
        for step in certificate["steps"]:
            if step["kind"] != "overload":
                supposition.apply(step)
    except checker.Rejected:
        return False
    return True


@pytest.mark.parametrize("instance", [needing("window"), layered_instance(3, 14, 2, True, 4)])
def test_asp_and_the_checker_judge_corrupted_steps_alike(instance):
    result, problem = p2asp.solve(instance), Problem.of(instance, instance.machines)
    corrupted = list(corruptions(dict(result.certificate), problem.ids, junk=()))
    verdicts = set()
    with running(Clock(None)) as solver:
        assert check_bound(solver, problem, result.certificate) == ([], result.lmax)
        for certificate in random.Random(0).sample(corrupted, min(250, len(corrupted))):
            unproved, bound = check_bound(solver, problem, certificate)
            assert bound is None or bound <= result.lmax
            assert (not unproved) == checker_accepts_steps(instance, certificate)
            verdicts.add(not unproved)
    assert verdicts == {True, False}


def test_asp_finds_the_best_counting_bound_itself():
    instance = p2asp.Instance([p2asp.Job(f"j{k}", 1 + 9 * (k > 6)) for k in range(9)])
    with running(Clock(None)) as solver:
        found = check_bound(solver, Problem.of(instance, 2), {"bound": 1, "steps": []})
    assert found.lower_bound == 3
