"""Plans with durations, resources and links, from solve to verify and audit."""

import csv
import dataclasses
import importlib.util
import json
from itertools import combinations

import pytest
from plan_oracle import is_valid, least_lmax, lmax_of, random_plan, scaled

import p2asp
from p2asp import Instance, Job, Link, Resource


def require_certified(plan, result):
    assert result.proof == "certificate"
    assert p2asp.verify(plan, result.to_json()).verdict == "verified"
    assert p2asp.Result.from_json(result.to_json()).to_json() == result.to_json()
    if result.status == "optimal":
        assert is_valid(plan, result.starts) and lmax_of(plan, result.starts) == result.lmax


def keeping_only(plan, conflict):
    """The plan without the hard deadlines and fixed starts that are not named."""

    def is_named(kind, job):
        return any(line.startswith(f'{kind}: "{job.id}"') for line in conflict)

    jobs = [
        dataclasses.replace(
            job,
            hard=is_named("hard deadline", job),
            fixed=job.fixed if is_named("fixed start", job) else None,
        )
        for job in plan.jobs
    ]
    return dataclasses.replace(plan, jobs=jobs)


@pytest.mark.parametrize("batch", range(8))
def test_results_equal_brute_force(batch):
    for seed in range(batch * 50, batch * 50 + 50):
        plan = random_plan(seed, most_jobs=5)
        result, best = p2asp.solve(plan), least_lmax(plan)
        assert (result.status, result.lmax) == ("infeasible" if best is None else "optimal", best)
        require_certified(plan, result)
        if best is None:
            assert least_lmax(keeping_only(plan, result.conflict)) is None
            for fewer in combinations(result.conflict, len(result.conflict) - 1):
                assert least_lmax(keeping_only(plan, fewer)) is not None


@pytest.mark.parametrize("batch", range(4))
def test_larger_plans_are_certified_and_no_job_could_start_earlier(batch):
    for seed in range(batch * 25, batch * 25 + 25):
        plan = random_plan(seed, most_jobs=14, longest=4, least_jobs=7)
        result = p2asp.solve(plan, certify=True)
        require_certified(plan, result)
        starts = result.starts
        assert not any(is_valid(plan, starts | {j: t}) for j in starts for t in range(starts[j]))


@pytest.mark.parametrize("blind", [False, True])
def test_audits_establish_the_same_optimum(blind):
    methods = set()
    for seed in [*range(60), 119, 639, 653]:
        plan = random_plan(seed, most_jobs=9, longest=4, least_jobs=4, limits=seed < 60)
        result = p2asp.solve(plan)
        outcome = p2asp.audit(plan, schedule=result if result.schedule else None, blind=blind)
        assert outcome.verdict == ("confirmed" if result.schedule else "invalid")
        assert outcome.optimum == result.lmax
        assert result.schedule or "No schedule exists." in outcome.notes
        methods.add(outcome.method)
    assert methods == ({"blind"} if blind else {"bound", "search"})


def test_asp_and_the_checker_reject_exactly_the_invalid_schedules():
    kinds = set()
    for seed in range(45):
        plan = random_plan(seed, most_jobs=5, least_jobs=3)
        result, unplaced = p2asp.solve(plan), dataclasses.replace(plan, machines=None)
        saved = json.loads(result.to_json()) | {"machines": None, "status": "feasible"}
        saved |= {
            "format": "p2asp-result/2",
            "proof": "none",
            "certificate": {},
            "lower_bound": -99,
        }
        for job, start in result.starts.items():
            starts = result.starts | {job: start + (-1, 1, -2)[seed % 3]}
            outcome = p2asp.audit(plan, schedule=starts)
            assert (outcome.verdict != "invalid") == is_valid(plan, starts)
            kinds |= {violation.partition(":")[0] for violation in outcome.violations}
            ends = {each.id: starts[each.id] + each.duration for each in plan.jobs}
            rows = [
                {"id": j, "machine": None, "start": t, "end": ends[j]} for j, t in starts.items()
            ]
            claims = {
                "schedule": rows,
                "lmax": lmax_of(plan, starts),
                "makespan": max(ends.values()),
            }
            verdict = p2asp.verify(plan, saved | claims).verdict
            assert (verdict != "rejected") == is_valid(unplaced, starts)
    assert kinds == {"release", "precedence", "capacity", "resource", "off", "fixed"}
    (violation,) = p2asp.audit(Instance([Job("a", 2, hard=True)]), schedule={"a": 2}).violations
    assert violation == 'hard: "a" ends at 3, after its hard deadline at 2'


def test_two_long_jobs_on_one_machine_clash():
    plan = Instance([Job("a", duration=3), Job("b", duration=3)])
    rows = [{"id": "a", "start": 0, "machine": 1}, {"id": "b", "start": 2, "machine": 1}]
    (violation,) = p2asp.audit(plan, schedule=rows).violations
    assert violation == 'clash: machine 1 runs "a", "b" at once in slot 2'


@pytest.mark.parametrize("seed", [0, 5, 27, 79, 119, 639, 653])
def test_long_durations_change_nothing_but_the_scale(seed):
    plan = random_plan(seed, most_jobs=9, longest=4, least_jobs=4, limits=False)
    long = scaled(plan, 10**9)
    result = p2asp.solve(long)
    assert (result.lmax, result.proof) == (p2asp.solve(plan).lmax * 10**9, "certificate")
    assert p2asp.verify(long, result) and p2asp.audit(long, schedule=result)


def test_where_slots_are_too_many_to_search_the_bound_is_still_certified():
    plan = Instance([Job(f"j{k}", duration=10**9 + k * k) for k in range(5)])
    result = p2asp.solve(plan, time_limit=None)
    assert result.status == "feasible" and "too many slots" in result.notes[-1]
    assert result.lower_bound <= 3 * 10**9 + 5 == result.lmax and p2asp.verify(plan, result)


def test_one_unavoidable_delay_excuses_no_other():
    jobs = [
        Job("doomed", 0, release=20, uses={"ann": 1}),
        Job("long", 12, duration=10, uses={"ann": 1}),
    ]
    jobs += [Job(f"short{k}", 2 * k + 3, duration=2, uses={"ann": 1}) for k in range(3)]
    result = p2asp.solve(Instance(jobs, resources={"ann": 1}))
    ends = {row.id: row.end for row in result.schedule}
    assert result.lmax == 21 and sum(max(0, ends[job.id] - job.deadline) for job in jobs) == 25


def test_a_job_without_a_deadline_does_not_put_off_the_finish():
    jobs = [Job(f"due{k}", 50, duration=2) for k in range(2)] + [Job("free", duration=9)]
    jobs.append(Job("doomed", 0, duration=0, release=5))
    assert p2asp.solve(Instance(jobs)).makespan == 9


def test_the_contracts_example():
    jobs = [
        Job("draft", duration=3, uses={"writer": 1}),
        Job("test", after=[Link("draft", "SS", 1)], duration=2, uses={"rig": 2}),
        Job("demo", after=["test"], fixed=5),
        Job("ship", 7, ["draft", "demo"], duration=0, hard=True),
    ]
    plan = Instance(jobs, resources={"writer": Resource(1, [(3, 4)]), "rig": 2})
    result = p2asp.solve(plan)
    saved = json.loads(result.to_json())
    assert (saved["format"], saved["machines"], saved["slot_length"]) == ("p2asp-result/2", None, 1)
    assert saved["schedule"][1] == {"id": "test", "machine": None, "start": 1, "end": 3}
    assert saved["lmax"] == -1
    assert [(job, start) for job, _, start in result.schedule][-1] == ("ship", 6)
    assert p2asp.solve(plan, machines=1).schedule[-1].machine is None


def test_an_attribute_named_like_a_new_field_changes_nothing():
    instance = Instance([Job("a", attributes={"duration": 5, "uses": "rig", "hard": True})])
    result = p2asp.solve(instance)
    assert (result.lmax, result.format, instance.format) == (
        1,
        "p2asp-result/1",
        "p2asp-instance/1",
    )
    assert p2asp.solve(instance, machines="unlimited").format == "p2asp-result/2"


def test_published_optima(shared):
    with (shared / "published/optima.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["set"] != "j120"]
    sample = [row for row in rows if row["set"] != "j60"][3::29]
    assert {row["set"] for row in sample} == {"stg", "j30", "patterson"}
    for row in sample:
        plan = p2asp.load(shared / "published" / row["file"], use="all")
        result = p2asp.solve(plan, int(row["machines"]) if row["machines"] else None)
        assert result.status == "optimal" and int(row["low"]) <= result.lmax <= int(row["high"])
        assert p2asp.verify(plan, result).verdict != "rejected"


@pytest.mark.parametrize(("family", "size"), [("team", 30), ("team", 100), ("build", 300)])
def test_the_executable_definition_agrees(family, size, shared, tmp_path):
    spec = importlib.util.spec_from_file_location("plans", shared / "tools/plans.py")
    spec.loader.exec_module(plans := importlib.util.module_from_spec(spec))
    for seed in range(3):
        document = plans.generate(family, size, seed)
        (tmp_path / "plan.json").write_text(json.dumps(document))
        result = p2asp.solve(p2asp.load(tmp_path / "plan.json"), time_limit=5)
        assert plans.lateness(document, json.loads(result.to_json())["schedule"]) == result.lmax
