"""Answers about plans with choices and pauses: their faults, shrinking, and saved cases."""

import sys
from dataclasses import replace
from random import Random

import pytest
from team_oracle import lateness, random_team

from p2asp import Instance, Job, Resource, solve
from p2asp.model.result import Booking
from p2asp.testing import assert_optimal, assert_valid
from p2asp.testing.answers import Answer
from p2asp.testing.cases import read_case
from p2asp.testing.failures import Failure
from p2asp.testing.oracle import invalidity
from p2asp.testing.shrinking import simplifications
from p2asp.testing.violations import violations

PLAN = Instance(
    [
        Job("build", 3, duration=3, one_of=[["Ann", "Bob"]], pauses=True),
        Job("review", 4, ["build"], one_of=[["Ann", "Bob"]] * 2),
    ],
    resources={"Ann": Resource(1, [(1, 2)]), "Bob": 1},
)
FIRST_IN_EACH_LIST = """
import json, sys
jobs = json.load(sys.stdin)["jobs"]
print(json.dumps([
    {"id": job["id"], "start": 0, "chosen": [names[0] for names in job.get("one_of", [])]}
    for job in jobs
]))
"""


def rows(start, builder, review, reviewers):
    return [
        {"id": "build", "start": start, "chosen": builder},
        {"id": "review", "start": review, "chosen": reviewers},
    ]


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        (rows(0, None, 5, ["Ann", "Bob"]), '"build" needs 1 name in "chosen", but has 0'),
        (rows(0, ["Cy"], 5, ["Ann", "Bob"]), 'chooses "Cy", but needs one of "Ann", "Bob"'),
        (rows(0, ["Bob"], 5, ["Ann", "Ann"]), '"review" chooses "Ann" more than once'),
        (rows(0, ["Ann"], 3, ["Ann", "Bob"]), 'before its predecessor "build" ends at 5'),
        (rows(1, ["Ann"], 9, ["Ann", "Bob"]), '"build" uses "Ann" in slot 1, when it is off'),
        (rows(0, "Ann", 5, ["Ann", "Bob"]), 'garbage: "chosen" of "build" must be a list'),
    ],
)
def test_each_fault_is_named(answer, fault):
    with pytest.raises(AssertionError, match=fault):
        assert_valid(PLAN, answer)


def test_a_poor_choice_is_shown_beside_a_better_one():
    assert_optimal(PLAN, rows(0, ["Bob"], 3, ["Bob", "Ann"]))
    with pytest.raises(AssertionError, match=r"build +0 to 5 Ann \(\+2\) +0 to 3 Bob"):
        assert_optimal(PLAN, rows(0, ["Ann"], 5, ["Ann", "Bob"]))


def test_where_no_job_chooses_the_key_is_the_schedulers_own():
    assert_valid(Instance([Job("a")]), [{"id": "a", "start": 0, "chosen": True}])


def test_faults_are_found_exactly_where_the_brute_force_finds_them():
    random, verdicts = Random(0), []
    for seed in range(150):
        plan = random_team(seed)
        best = list(map(Booking.of, solve(plan, time_limit=0).schedule))
        for position, row in [*enumerate(best)] * 2:
            chosen = [random.choice([name, name, *plan.resources]) for name in row.chosen]
            changed = row._replace(start=row.start + random.randint(-1, 2), chosen=tuple(chosen))
            answer = [each._replace(machine=None) for each in best]
            answer[position] = changed._replace(machine=None)
            verdicts.append(lateness(plan, answer) is None)
            assert bool(violations(plan, answer)) == verdicts[-1], (seed, answer)
            assert bool(invalidity(plan, Answer(answer))) == verdicts[-1], (seed, answer)
    assert min(verdicts.count(True), verdicts.count(False)) > 200


def test_shrinking_leaves_every_list_a_member():
    plan = replace(
        PLAN, jobs=[PLAN.jobs[0], replace(PLAN.jobs[1], one_of=[["Ann"], ["Ann", "Bob"]])]
    )
    simpler = [step() for step in simplifications(plan, Failure("crash", ""))]
    assert {each.jobs[-1].one_of for each in simpler} >= {(("Ann",),), (("Ann",), ("Bob",))}
    assert any(not each.jobs[0].pauses and len(each.jobs) == 2 for each in simpler)


def test_a_command_answers_with_its_choices_and_the_case_keeps_them(cli, tmp_path):
    script, case = tmp_path / "first.py", tmp_path / "case.json"
    script.write_text(FIRST_IN_EACH_LIST)
    command = f"{sys.executable} {script}"
    run = cli(
        "hunt", "--command", command, "--use", "choices", "--seed", 1, "--jobs", 1, "-o", case
    )
    assert run.code == 1 and "one_of" in run.out
    assert any(job.one_of for job in read_case(case).instance.jobs)
