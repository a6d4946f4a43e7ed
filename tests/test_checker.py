import ast
import copy
import dataclasses
import json
import random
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

import p2asp
from p2asp import Instance, Job, checker


def solved(instance):
    return json.loads(p2asp.solve(instance).to_json())


def accepts(instance, result):
    try:
        return checker.check_result(instance.jobs, result) == []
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
    instance = needing("trial")
    script = shutil.copy(checker.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", script, saved(tmp_path, instance), tmp_path / "r.json"]
    for change, code in (({}, 0), ({"lmax": 0}, 1), ({"proof": "solver", "certificate": {}}, 3)):
        (tmp_path / "r.json").write_text(json.dumps(solved(instance) | change))
        assert subprocess.run(command, capture_output=True).returncode == code


@pytest.mark.parametrize("kind", ["window", "trial"])
def test_no_corruption_proves_a_bound_above_the_optimum(kind):
    instance = needing(kind)
    certificate = solved(instance)["certificate"]
    assert any(step["kind"].startswith(kind) for step in certificate["steps"])
    # Every deadline one later: the same steps now suppose a lateness that a schedule attains.
    inflated = certificate | {"bound": certificate["bound"] + 1}
    tried = 0
    for corrupt in corruptions(inflated, [job.id for job in instance.jobs]):
        tried += 1
        try:
            bound = checker.check_certificate(instance.jobs, instance.machines, corrupt)
        except (checker.Rejected, KeyError, TypeError, AttributeError):
            continue
        assert bound <= certificate["bound"]
    assert tried > 500


@pytest.mark.parametrize("seed", range(60))
def test_no_step_that_it_accepts_cuts_off_a_real_schedule(seed):
    """Soundness itself: random steps are offered, and the optimal schedule must stay inside."""
    instance = layered_instance(seed, 10, 2 + seed % 2, releases=True, widest=4)
    result, r = p2asp.solve(instance), random.Random(seed)
    supposition = checker.Supposition(instance.jobs, instance.machines, result.lmax)
    ids, accepted = list(result.starts), 0

    def invent(depth=0):
        side = r.choice(["deadline", "release"])
        reason = r.choice(["chained", "forced", "window", "trial"][: 4 - depth])
        overload = {"kind": "overload", "from": r.randint(0, 8), "to": r.randint(0, 8)}
        step = overload | {"kind": f"{reason}-{side}", "job": r.choice(ids), side: r.randint(0, 8)}
        step["witness"] = r.choice(ids) if reason == "chained" else r.randint(0, 8)
        step["via"] = r.sample(ids, r.randint(1, 2))
        if reason == "trial":
            step["steps"] = [invent(1) for _ in range(r.randint(0, 1))] + [overload]
        return step

    for _ in range(1500):
        try:
            supposition.apply(invent())
        except checker.Rejected:
            continue
        accepted += 1
        for job, start in result.starts.items():
            assert -supposition.limit[-1][job] <= start < supposition.limit[1][job]
    assert accepted


def test_what_a_trial_supposes_is_forgotten_after_it():
    jobs = [Job("a", 9), Job("b", 9, ["a"])]
    supposition = checker.Supposition(jobs, 1, 0)
    early = {"kind": "forced-deadline", "job": "a", "deadline": 1, "witness": 2, "via": ["b"]}
    false_overload = {"kind": "overload", "from": 0, "to": 2}
    trial = {"kind": "trial-release", "job": "b", "release": 2, "steps": [early, false_overload]}
    for step, fault in ((trial, "step 2"), (early, "counts 0 jobs")):
        with pytest.raises(checker.Rejected, match=fault):
            supposition.apply(step)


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
    assert checker.check_result(instance.jobs, result | claim) != []
