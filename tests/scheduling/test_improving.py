"""The parts that only run on plans too hard for the other tests, tried here on small ones."""

from dataclasses import replace
from itertools import combinations

import pytest
from plan_oracle import is_valid, lmax_of, random_plan, schedules

from p2asp import Instance, Job, Resource, checker, solve
from p2asp.asp.solver import running
from p2asp.runtime.limits import Clock
from p2asp.scheduling.cliques import implied_pools
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.search.stretches import Stretches


def badly_begun(plan):
    """Progress whose one schedule takes the least urgent job first."""
    progress = Progress(Problem.of(plan, plan.machines))
    progress.offer_schedule(progress.greedy.schedule([-d for d in progress.problem.deadlines]))
    return progress


def named(progress):
    return dict(zip(progress.problem.ids, progress.starts, strict=True))


def test_breeding_keeps_schedules_valid_and_finds_the_optimum_of_small_plans():
    for seed in range(40):
        plan = random_plan(seed, least_jobs=5, limits=False)
        progress = badly_begun(plan)
        progress.breed(100, Clock(None))
        assert is_valid(plan, named(progress))
        assert lmax_of(plan, named(progress)) == solve(plan).lower_bound, seed


def test_stretches_improve_a_schedule_and_keep_it_valid():
    improved = 0
    with running(Clock(None)) as solver:
        for seed in range(25):
            plan = random_plan(seed, least_jobs=10, most_jobs=16, limits=False)
            progress = badly_begun(plan)
            before = progress.upper
            Stretches(solver, progress).run(300)
            assert is_valid(plan, named(progress))
            improved += progress.upper < before
    assert improved >= 3


def test_no_schedule_runs_two_jobs_of_an_implied_pool_at_once():
    found = 0
    for seed in range(300):
        plan = random_plan(seed, least_jobs=4, most_jobs=4, longest=2)
        problem = Problem.of(plan, plan.machines)
        for pool in implied_pools(problem, [0] * len(problem)):
            found += 1
            jobs = [plan.jobs[index] for index in pool.amounts]
            for starts in schedules(plan, horizon=6):
                for a, b in combinations(jobs, 2):
                    assert -b.duration >= starts[b.id] - starts[a.id] or (
                        starts[b.id] - starts[a.id] >= a.duration
                    )
    assert found >= 5


def test_the_checker_confirms_groups_of_jobs_that_are_tied_to_machines():
    resources = {"rig": Resource(3)}
    jobs = [
        Job("a", duration=3, uses={"rig": 1}, attributes={"machine": 1}),
        Job("b", duration=4, uses={"rig": 1}, attributes={"machine": 1}),
        Job("c", duration=5, uses={"rig": 3}),
    ]
    result = solve(Instance(jobs, machines=3, resources=resources), rules=["machine"])
    assert (result.proof, result.lmax) == ("certificate", 12)
    jobs[1] = replace(jobs[1], attributes={"machine": [1, 2]})
    plan = checker.Plan(Instance(jobs, machines=3, resources=resources), 3, result.rules)
    with pytest.raises(checker.Rejected, match="can run at once"):
        checker.check_certificate(plan, result.certificate)
