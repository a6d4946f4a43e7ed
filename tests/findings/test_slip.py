from dataclasses import replace

import team_oracle
from display.plans import TEAM
from plan_oracle import due_of, is_valid, random_plan

from p2asp import Instance, Job, solve
from p2asp.findings.slip import latest_places


def latest_starts(plan, result):
    return {job: row.start for job, row in latest_places(plan, result).items()}


def test_slipping_keeps_the_schedule_valid_and_harms_no_deadline():
    slipped = 0
    for seed in range(120):
        plan = random_plan(seed, 8)
        result, due = solve(plan, time_limit=0), due_of(plan)
        latest, starts = latest_starts(plan, result), result.starts
        assert not starts or is_valid(plan, latest)
        for job in plan.jobs if starts else ():
            assert starts[job.id] <= latest[job.id] <= result.makespan - job.duration
            if plan.has_deadlines:
                assert latest[job.id] <= max(starts[job.id], due[job.id] - job.duration)
        slipped += latest != starts
    assert slipped > 50


def test_jobs_that_choose_and_pause_slip_with_the_same_people():
    slipped = stretched = 0
    for seed in range(150):
        plan = team_oracle.random_team(seed, 7)
        result = solve(plan, time_limit=0)
        latest = latest_places(plan, result)
        assert not latest or team_oracle.lateness(plan, latest.values()) <= max(0, result.lmax)
        for row in result.schedule:
            new = latest[row.id]
            assert new.chosen == row.chosen and row.end <= new.end <= result.makespan
            slipped += new.start > row.start
            stretched += new.end - new.start != row.end - row.start
    assert slipped > 50 and stretched > 5


def test_a_job_slips_until_something_stops_it():
    assert latest_starts(TEAM, solve(TEAM)) == {
        "sketch": 0,
        "icons": 6,
        "build": 7,
        "docs": 8,
        "ship": 11,
    }


def test_ready_rules_are_kept_and_a_rules_file_leaves_it_unknown():
    jobs = [Job("a", attributes={"excludes": "b"}), Job("b", release=3), Job("c", release=3)]
    result = solve(Instance(jobs, 3), rules=["exclusive"])
    assert latest_starts(Instance(jobs, 3), result)["a"] == 2
    assert latest_starts(TEAM, replace(result, rules=[{"name": "x.lp", "text": ""}])) == {}
