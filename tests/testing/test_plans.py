"""Hunts on plans, against schedulers that are exact but for one planted mistake."""

from dataclasses import replace

import pytest

from p2asp import Instance, Job, Link, Resource
from p2asp.model.choices import one_of_each
from p2asp.parallel.executor import Serial
from p2asp.runtime.limits import Clock
from p2asp.testing.answers import answer_of
from p2asp.testing.built_in import BUILT_IN
from p2asp.testing.cases import Case, case_text, check_case, read_case
from p2asp.testing.failures import Failure
from p2asp.testing.families import Series
from p2asp.testing.hunt import Found, Hunt
from p2asp.testing.oracle import any_schedule, best_known
from p2asp.testing.plans import PARTS, TEAM_PARTS, parts_of
from p2asp.testing.schedulers import BuiltIn


class Misreading:
    def __init__(self, job=lambda job: {}, link=lambda link: link, resource=lambda each: each):
        self.job, self.link, self.resource = job, link, resource

    def run(self, plan):
        jobs = [replace(j, after=[*map(self.link, j.links)], **self.job(j)) for j in plan.jobs]
        resources = {name: self.resource(each) for name, each in plan.resources.items()}
        best = best_known(replace(plan, jobs=jobs, resources=resources))
        rows = [{"id": row.id, "start": row.start, "chosen": row.chosen} for row in best.schedule]
        return answer_of(rows, plan)


def hunted(scheduler, use, count=200, gap=0):
    parts = parts_of(use)
    hunt = Hunt(scheduler, Serial(), gap)
    machines = None if parts & {"resources", "choices"} else 2
    hunt.search(Series(machines=machines, parts=parts), 8, count, Clock(None))
    if hunt.smallest:
        hunt.shrink()
    return hunt


def short_leave(resource):
    return replace(resource, off=[(a, b - 1) for a, b in resource.off if a < b])


def first_choices(job):
    return {"one_of": [[name] for name in one_of_each(job.one_of)]}


@pytest.mark.parametrize(
    ("use", "scheduler", "kind", "most_jobs"),
    [
        ("durations", Misreading(job=lambda j: {"duration": 1}), "invalid", 3),
        ("durations", BuiltIn("greedy"), "suboptimal", 6),
        ("milestones", Misreading(job=lambda j: {"duration": 1}), "suboptimal", 3),
        ("resources", Misreading(job=lambda j: {"uses": dict.fromkeys(j.uses, 1)}), "invalid", 2),
        ("time-off", Misreading(resource=short_leave), "invalid", 2),
        ("links", Misreading(link=lambda k: replace(k, lag=max(0, k.lag))), "suboptimal", 3),
        ("durations,links", Misreading(link=lambda k: replace(k, type="FS")), "suboptimal", 3),
        ("durations,hard", Misreading(job=lambda j: {"hard": False}), "invalid", 4),
        ("fixed", Misreading(job=lambda j: {"fixed": None, "release": j.fixed or 0}), "invalid", 4),
        ("all", BuiltIn("hu"), None, 4),
        ("choices", Misreading(job=lambda j: {"one_of": ()}), "invalid", 1),
        ("choices", Misreading(job=first_choices), "suboptimal", 3),
        ("durations,pauses", Misreading(job=lambda j: {"pauses": False}), "suboptimal", 2),
        ("durations,pauses", Misreading(job=lambda j: {"pauses": True}), "invalid", 1),
    ],
)
def test_planted_faults_are_found_and_shrunk(use, scheduler, kind, most_jobs):
    hunt = hunted(scheduler, use)
    plan, failure = hunt.smallest
    assert hunt.is_minimal and kind in (None, failure.kind)
    assert len(plan.jobs) <= most_jobs and any_schedule(plan)


@pytest.mark.parametrize("use", ["all", "all,choices,pauses"])
def test_an_exact_scheduler_passes(use):
    hunt = hunted(Misreading(), use, count=70)
    assert (hunt.tried, hunt.undecided, hunt.smallest) == (70, 0, None)


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("more", ["time-off", "choices,pauses"])
def test_built_in_schedulers_give_valid_plans(name, more):
    hunt = hunted(BuiltIn(name), f"durations,milestones,links,{more}", count=70, gap=999)
    assert (hunt.tried, hunt.smallest) == (70, None)


@pytest.mark.parametrize("part", [*PARTS, *TEAM_PARTS, "all"])
def test_a_part_brings_only_itself(part):
    plans = [Series(parts=parts_of(part)).instance(index, 8) for index in range(14)]
    jobs = [job for plan in plans for job in plan.jobs]
    present = {
        "durations": any(job.duration > 1 for job in jobs),
        "milestones": any(job.duration == 0 for job in jobs),
        "resources": any("r1" in job.uses for job in jobs),
        "time-off": any(each.off for plan in plans for each in plan.resources.values()),
        "links": any(isinstance(item, Link) for job in jobs for item in job.after),
        "hard": any(job.hard for job in jobs),
        "fixed": any(job.fixed is not None for job in jobs),
        "choices": any(job.one_of for job in jobs),
        "pauses": any(job.pauses for job in jobs),
    }
    assert {name for name, is_there in present.items() if is_there} == parts_of(part)
    assert parts_of("all").isdisjoint(TEAM_PARTS)


@pytest.mark.parametrize("use", ["all", "all,choices,pauses"])
def test_every_generated_plan_has_a_schedule(use):
    for index in range(60):
        series = Series(machines=[1, 2, None][index % 3], releases=True, parts=parts_of(use))
        assert any_schedule(series.instance(index, 7))


def shrunk(plan, crashes):
    class Crashing:
        def run(self, instance):
            return Failure("crash", "") if crashes(instance) else Misreading().run(instance)

    hunt = Hunt(Crashing(), Serial())
    hunt.smallest = Found(plan, Failure("crash", ""))
    hunt.shrink()
    return hunt.smallest.instance


def test_shrinking_simplifies_durations_resources_and_links():
    jobs = [
        Job("a", 9, duration=7, uses={"r": 3, "s": 1}, hard=True),
        Job("b", 9, [Link("a", "SS", 3)], duration=0, fixed=8),
    ]
    plan = Instance(jobs, resources={"r": Resource(4, [(7, 9), (12, 13)]), "s": 1})

    def crashes(plan):
        is_lagged = any(link.lag for job in plan.jobs for link in job.links)
        is_long = any(job.duration > 2 and "r" in job.uses for job in plan.jobs)
        return is_lagged and is_long and plan.resources["r"].off

    assert shrunk(plan, crashes) == Instance(
        [Job("j1", 9, duration=3, uses={"r": 1}), Job("j2", 9, [Link("j1", "FS", 1)])],
        resources={"r": Resource(1, [(0, 0)])},
    )


def test_shrinking_never_ends_on_a_plan_with_no_schedule():
    # With a plain link, "b" could not start at 0.
    plan = Instance([Job("a", 1), Job("b", 1, [Link("a", "SS")], fixed=0)])
    small = shrunk(plan, lambda plan: any(j.after and j.fixed == 0 for j in plan.jobs))
    assert small.jobs[1].after == (Link("j1", "SS"),)


def test_a_saved_case_holds_a_plan(root):
    case = read_case(root / "tests/saved/plan.case.json")
    assert (case.instance.format, case.instance.machines) == ("p2asp-instance/2", None)
    assert case.instance.resources["r2"].off and case.instance.jobs[0].duration > 1
    assert check_case(case, Misreading()) is None
    assert check_case(case, BuiltIn("edf")).kind == "suboptimal"


def test_a_case_can_expect_that_no_schedule_exists(tmp_path):
    case = Case(Instance([Job("a", 1, duration=2, hard=True)]), None)
    (tmp_path / "case.json").write_text(case_text(case, Failure("invalid", "")))
    assert read_case(tmp_path / "case.json") == case
    assert check_case(case, Misreading()) is None
    assert check_case(case, Misreading(job=lambda job: {"hard": False})).kind == "invalid"
    assert "no schedule exists" in check_case(case._replace(lmax=1), None).summary
