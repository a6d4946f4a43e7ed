from itertools import islice

from display.plans import TIGHT
from plan_oracle import random_plan, schedules

from p2asp import Instance, Job, Resource, solve
from p2asp.findings.cause import Chain, deciding_jobs, find_cause
from p2asp.findings.crowding import Crowding


def cause(instance):
    return find_cause(instance, solve(instance))


def test_work_is_counted_against_the_real_deadlines():
    jobs = [Job(name, 7, duration=4, release=1) for name in "abc"]
    assert cause(Instance(jobs, 1)) == Crowding(["a", "b", "c"], None, 1, 7, 12, 6)
    assert cause(TIGHT) == Crowding(["api", "web", "app"], None, 1, 2, 3, 2, ("design",))


def test_deadlines_off_the_grid_stay_where_they_are():
    jobs = [Job(name, 25, duration=10) for name in "abc"]
    assert cause(Instance(jobs, 1)) == Crowding(["a", "b", "c"], None, 0, 25, 30, 25)


def test_a_chain_waits_for_time_off():
    jobs = [Job("a", duration=2), Job("b", 6, ["a"], duration=3, uses={"ann": 1})]
    plan = Instance(jobs, resources={"ann": Resource(1, [(4, 5)])})
    assert cause(plan) == Chain(["a", "b"], 0, 9, 6, 0, 4)


def test_a_chain_does_not_wait_for_one_machine_of_two():
    jobs = [Job("a", duration=2), Job("b", 3, ["a"], release=2), Job("c", duration=3)]
    plan = Instance([*jobs, Job("d", after=["a", "c"]), Job("e", 4, ["b", "d"])], 2)
    found = find_cause(plan, solve(plan, rules=["downtime"], constants={"down": "2:1..3"}))
    assert not (isinstance(found, Chain) and found.time_off)


def test_every_schedule_that_is_on_time_does_the_work_that_was_counted():
    checked = 0
    for seed in range(400):
        plan = random_plan(seed, 5, longest=2, least_jobs=3)
        result = solve(plan, time_limit=0)
        crowd = find_cause(plan, result)
        if isinstance(crowd, Crowding) and result.lmax is not None and result.lmax <= 0:
            for starts in islice(schedules(plan, lambda: 0), 300):
                checked += 1
                assert crowd.work <= sum(
                    job.uses.get(crowd.pool, crowd.pool is None)
                    for job in plan.jobs
                    for slot in range(starts[job.id], starts[job.id] + job.duration)
                    if crowd.begin <= slot < crowd.end
                )
    assert checked > 20


def test_most_of_a_plan_is_never_marked_as_deciding():
    plan = Instance([Job(f"j{k}", 5) for k in range(14)], 1)
    assert len(deciding_jobs(plan, solve(plan), cause(plan))) == 1


def test_in_a_very_late_plan_the_count_runs_to_a_real_deadline():
    layers = [[f"{layer}{k}" for k in range(5)] for layer in "abcd"]
    jobs = [Job(j, 3, layers[n - 1] if n else []) for n, layer in enumerate(layers) for j in layer]
    assert cause(Instance(jobs))[2:6] == (0, 3, 20, 6)


def test_a_job_that_fits_on_neither_side_of_time_off_is_told_as_a_chain():
    jobs = [Job("long", duration=5), Job("build", duration=4, uses={"cy": 1})]
    jobs.append(Job("launch", 7, ["long", "build"], duration=0))
    plan = Instance(jobs, resources={"cy": Resource(1, [(2, 3)])})
    assert cause(plan) == Chain(["build", "launch"], 0, 8, 7, 0, 4)
