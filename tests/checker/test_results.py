import ast
import copy
import dataclasses
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from corruption import corruptions
from oracle import (
    brute_force,
    greedy_trap,
    layered_instance,
    needing,
    random_instance,
    require_valid,
    saved,
)
from plan_oracle import is_valid, least_lmax, lmax_of, random_plan, scaled

import p2asp
from p2asp import Instance, Job, Resource, checker

TRIAL = {"kind": "trial-deadline", "job": "a", "deadline": 0, "steps": []}


def solved(instance):
    return json.loads(p2asp.solve(instance).to_json())


def accepts(instance, result):
    try:
        return checker.check_result(instance, result) == []
    except checker.Rejected:
        return False


def proves(instance, certificate):
    result = solved(instance) | {"certificate": certificate, "lower_bound": certificate["bound"]}
    return accepts(instance, result)


def test_it_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names


def test_a_copy_runs_alone(tmp_path):
    instance = needing("lemma")
    script = shutil.copy(checker.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", script, saved(tmp_path, instance), tmp_path / "r.json"]
    for change, code in (({}, 0), ({"lmax": 0}, 1), ({"proof": "solver", "certificate": {}}, 3)):
        (tmp_path / "r.json").write_text(json.dumps(solved(instance) | change))
        assert subprocess.run(command, capture_output=True).returncode == code


@pytest.mark.parametrize("seed", range(40))
def test_a_corrupted_plan_result_is_accepted_only_if_it_is_still_true(seed):
    plan = scaled(random_plan(seed, most_jobs=4), 1 + (seed % 4 == 0))
    result, rejected = solved(plan), 0
    assert accepts(plan, result)
    for corrupt in corruptions(result, [job.id for job in plan.jobs]):
        if not accepts(plan, corrupt):
            rejected += 1
            continue
        stated = dataclasses.replace(plan, machines=corrupt["machines"])
        is_same = all(corrupt.get(key) == result[key] for key in ("machines", "status", "lmax"))
        best = result["lmax"] if is_same else least_lmax(stated)
        if corrupt["status"] == "infeasible":
            assert best is None
        elif corrupt["status"] != "unknown":
            starts = {row["id"]: row["start"] for row in corrupt["schedule"]}
            assert is_valid(stated, starts)
            assert corrupt["lower_bound"] <= best <= corrupt["lmax"] == lmax_of(stated, starts)
    assert rejected > 30


def test_a_grid_must_hold_every_time_of_the_plan():
    """On a grid of 2 the job could not end by 3, though it can start at 1."""
    plan = Instance([Job("a", 3, release=1, duration=2)])
    certificate = {"bound": 1, "grid": 2, "steps": [{"kind": "empty-window", "job": "a"}]}
    late = {"lmax": 1, "makespan": 4, "schedule": [{"id": "a", "machine": 1, "start": 2, "end": 4}]}
    with pytest.raises(checker.Rejected, match="multiples of the grid"):
        checker.check_result(
            plan, solved(plan) | late | {"certificate": certificate, "lower_bound": 1}
        )


def test_a_result_is_for_one_plan_only():
    job = Job("b", 4, ["a"], duration=2, uses={"rig": 1})
    plan = Instance([Job("a"), job], resources={"rig": 2})
    result = solved(plan)
    changes = [{"duration": 1}, {"uses": {"rig": 2}}, {"hard": True}, {"fixed": 1}]
    changes.append({"after": [p2asp.Link("a", "SS", 1)]})
    others = [
        dataclasses.replace(plan, jobs=[Job("a"), dataclasses.replace(job, **c)]) for c in changes
    ]
    others += [dataclasses.replace(plan, resources={"rig": r}) for r in (1, Resource(2, [(9, 9)]))]
    others.append(dataclasses.replace(plan, slot_length=0.5))
    assert accepts(plan, result) and not any(accepts(other, result) for other in others)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda steps: steps[:1] * 100_000 + steps, "narrow nothing"),
        (lambda steps: steps[:-1] * 100_000, "no end"),
        (lambda steps: [steps[0] | {"deadline": 10**400}, steps[-1]], "within the limits"),
        (lambda steps: [{**TRIAL, "steps": [TRIAL, steps[-1]]}, steps[-1]], "trial inside a trial"),
    ],
)
def test_a_bloated_certificate_is_rejected_early(spoil, fault):
    instance = Instance([Job("a", 9), *(Job(f"c{k}", 2, ["a"]) for k in range(3))])
    result = solved(instance)
    result["certificate"]["steps"] = spoil(result["certificate"]["steps"])
    with pytest.raises(checker.Rejected, match=fault):
        checker.check_result(instance, result)


def test_every_step_of_a_certificate_is_needed_and_none_can_claim_more():
    instance = Instance(
        [Job("a", 9), Job("b", 9, ["a"]), *(Job(f"c{k}", 2, ["b"]) for k in range(3))]
    )
    certificate = solved(instance)["certificate"]
    assert proves(instance, certificate) and len(certificate["steps"]) > 1
    for index, step in enumerate(certificate["steps"]):
        without, bolder = copy.deepcopy(certificate), copy.deepcopy(certificate)
        del without["steps"][index]
        bolder["steps"][index]["deadline" if "deadline" in step else "to"] -= 5
        assert not proves(instance, without) and not proves(instance, bolder)


@pytest.mark.parametrize("seed", range(25))
def test_a_corrupted_result_is_accepted_only_if_it_is_still_true(seed):
    instance = random_instance(seed, 2, most_jobs=5, releases=seed % 2)
    original, result, rejected = p2asp.solve(instance), solved(instance), 0
    for corrupt in corruptions(result, [job.id for job in instance.jobs]):
        if not accepts(instance, corrupt):
            rejected += 1
            continue
        stated = dataclasses.replace(instance, machines=corrupt["machines"])
        assert corrupt["lower_bound"] <= brute_force(stated) <= corrupt["lmax"]
        rows = [p2asp.Placement(**row) for row in corrupt["schedule"]]
        claimed = {"machines": corrupt["machines"], "lmax": corrupt["lmax"], "schedule": rows}
        require_valid(stated, dataclasses.replace(original, **claimed))
    assert rejected > 50


@pytest.mark.parametrize("seed", range(100))
def test_a_result_never_vouches_for_an_easier_instance(seed):
    instance = layered_instance(seed, 9, 2, releases=seed % 2, widest=4)
    result = solved(instance)
    for index, job in enumerate(instance.jobs):
        for change in ({"deadline": job.deadline + 2}, {"after": job.after[1:]}, {"release": 0}):
            jobs = list(instance.jobs)
            jobs[index] = dataclasses.replace(job, **change)
            other = Instance(jobs, 2)
            assert accepts(other, result) == (other == instance)
            if accepts(other, {key: value for key, value in result.items() if key != "digest"}):
                assert brute_force(other) == result["lmax"]


def test_a_valid_schedule_that_is_not_optimal_cannot_be_passed_off():
    instance = greedy_trap()
    result = json.loads(p2asp.solve(instance, time_limit=0).to_json())
    assert result["status"] == "feasible" and accepts(instance, result)
    claim = {"status": "optimal", "proof": "certificate"}
    assert not accepts(instance, result | claim)
    assert not accepts(instance, result | claim | {"lower_bound": result["lmax"]})
    claim = {"status": "optimal", "proof": "solver", "lower_bound": result["lmax"]}
    assert checker.check_result(instance, result | claim) != []
