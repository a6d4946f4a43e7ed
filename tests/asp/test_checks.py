import random
from pathlib import Path

import pytest
from corruption import corruptions
from oracle import layered_instance, needing
from plan_oracle import random_plan

from p2asp import checker
from p2asp.asp.checks import check_bound
from p2asp.asp.solver import running
from p2asp.asp.sources import encoding
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import certify
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress

PLANS = [random_plan(seed, 9, 4, False, 4) for seed in (27, 33, 79, 99, 199, 375)]
# Two independent jobs on one machine: b in slot 0 and a in slot 1 give Lmax 0.
TWO_JOBS = """job("a";"b"). release(("a";"b"),0). deadline("a",2). deadline("b",1). suppose(0).
length(("a";"b"),1). capacity(machines,1). needs(("a";"b"),machines,1). ends(empty("a")).
"""


def checkers_bound(instance, certificate):
    try:
        return checker.check_certificate(checker.Plan(instance, instance.machines), certificate)
    except (checker.Rejected, KeyError):
        return None


@pytest.mark.parametrize(
    "instance", [needing("window"), layered_instance(3, 14, 2, True, 4), *PLANS]
)
def test_asp_and_the_checker_judge_corrupted_steps_alike(instance):
    problem = Problem.of(instance, instance.machines)
    certify(progress := Progress(problem), Clock(None))
    true = progress.certificate
    kinds = [step["kind"] for step in true["steps"]]
    corrupted = [
        each
        for each in corruptions(true, problem.ids, junk=())
        if [step["kind"] for step in each["steps"][-1:]] == kinds[-1:]
        and sum(step["kind"] == kinds[-1] for step in each["steps"]) == 1
    ]
    verdicts = set()
    with running(Clock(None)) as solver:
        assert check_bound(solver, problem, true) == ([], true["bound"])
        for certificate in random.Random(0).sample(corrupted, min(80, len(corrupted))):
            bound = check_bound(solver, problem, certificate).lower_bound
            assert bound == checkers_bound(instance, certificate), certificate
            verdicts.add(bound is None)
    assert True in verdicts


@pytest.mark.parametrize(
    "facts",
    [
        Path(__file__).with_name("via.lp").read_text(),
        # "b" does not follow "a", however it is brought in.
        TWO_JOBS + 'step(1,1,"a",0). because(1,window(machines,1,1)). via(1,"b"). crowds(1,"b").',
        TWO_JOBS + 'step(1,1,"a",0). because(1,forced(machines,1,1)). via(1,"b").',
        TWO_JOBS + 'step(1,1,"a",0). because(1,chained("b")).',
        # A true step lends its number to a false one.
        TWO_JOBS
        + 'step(1,1,"b",1;1,1,"a",0). because(1,window(machines,0,1)). crowds(1,("a";"b")).',
        TWO_JOBS + "suppose(-5).",
        TWO_JOBS + 'step(1,1,"a",0). because(1,window(machines,-2000000000,2000000000)).',
    ],
)
def test_it_trusts_no_fact_that_it_could_check(facts):
    with running(Clock(None)) as solver:
        solver.ground(facts + encoding("bound"))
        assert not solver.solve().named("lower_bound")


def test_a_group_counts_as_a_pool_only_if_its_jobs_clash():
    facts = """job(a;b). release((a;b),0). deadline((a;b),1). length((a;b),1). suppose(0).
               capacity(rig,2). needs(a,rig,1). group(g,(a;b)). ends(overload(g,0,1))."""
    with running(Clock(None)) as solver:
        for amount, bounds in ((1, []), (2, [(1,)])):
            solver.ground(f"{facts} needs(b,rig,{amount})." + encoding("bound"))
            assert solver.solve().named("lower_bound") == bounds
