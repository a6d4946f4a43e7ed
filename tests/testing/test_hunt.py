import runpy
from dataclasses import replace

import pytest

from p2asp import Instance
from p2asp.messages.errors import Undecided
from p2asp.parallel.executor import Serial
from p2asp.runtime.limits import Clock
from p2asp.testing import hunt as hunting
from p2asp.testing.answers import answer_of
from p2asp.testing.built_in import BUILT_IN
from p2asp.testing.cases import check_case, read_case
from p2asp.testing.failures import Failure
from p2asp.testing.families import Series
from p2asp.testing.hunt import Hunt
from p2asp.testing.oracle import judge


class InProcess:
    def __init__(self, function):
        self.function = function

    def run(self, instance):
        value = self.function(instance)
        return value if isinstance(value, Failure) else answer_of(value, instance)


@pytest.fixture(scope="module")
def schedulers(root):
    example = runpy.run_path(str(root / "examples/scheduler/scheduler.py"))
    return BUILT_IN | {"direct": example["flawed"], "example": example["schedule"]}


def hunted(function, count=3000, gap=0, **series):
    hunt = Hunt(InProcess(function), Serial(), gap)
    hunt.search(Series(**series), 8 * series.get("machines", 2), count, Clock(None))
    if hunt.smallest:
        hunt.shrink()
    return hunt


def one_removal_away(instance):
    def without(job, name):
        return replace(job, after=[other for other in job.after if other != name])

    for job in instance.jobs:
        yield [without(other, job.id) for other in instance.jobs if other is not job]
        for name in job.after:
            yield [without(job, name) if other is job else other for other in instance.jobs]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("name", "machines", "most_jobs"),
    [("edf", 2, 6), ("hu", 2, 4), ("direct", 2, 12), ("greedy", 3, 12)],
)
def test_known_faults_are_found_and_shrunk(schedulers, name, machines, most_jobs, seed):
    hunt = hunted(schedulers[name], machines=machines, seed=seed)
    instance, failure = hunt.smallest
    assert (failure.kind, hunt.is_minimal) == ("suboptimal", True)
    assert len(instance.jobs) <= most_jobs
    for jobs in one_removal_away(instance):
        smaller = Instance(jobs, machines)
        assert judge(smaller, answer_of(schedulers[name](smaller)), gap=0) is None


@pytest.mark.parametrize(
    ("name", "series"),
    [
        ("greedy", {}),
        ("greedy", {"releases": True}),
        ("example", {}),
        ("hu", {"families": ("trees", "chains"), "makespan": True, "machines": 3}),
    ],
)
def test_nothing_is_found_where_the_scheduler_is_optimal(schedulers, name, series):
    hunt = hunted(schedulers[name], count=400, **series)
    assert (hunt.tried, hunt.undecided, hunt.smallest) == (400, 0, None)


@pytest.mark.parametrize(
    ("case", "name"),
    [
        ("earliest-deadline-first", "edf"),
        ("direct-successors", "direct"),
        ("greedy-on-three-machines", "greedy"),
    ],
)
def test_each_saved_case_still_catches_its_scheduler(root, schedulers, case, name):
    saved = read_case(root / "tests/cases" / f"{case}.json")
    assert check_case(saved, InProcess(schedulers[name])).kind == "suboptimal"
    assert check_case(saved._replace(gap=1), InProcess(schedulers[name])) is None


def test_ignoring_release_times_is_found_on_request(schedulers):
    instance, failure = hunted(schedulers["example"], releases=True).smallest
    assert (failure.kind, len(instance.jobs)) == ("invalid", 1)


def test_a_gap_is_allowed_for(schedulers):
    failure = hunted(schedulers["edf"], gap=1).smallest.failure
    assert failure.summary.endswith("the allowed gap 1")


def test_shrinking_keeps_the_kind_of_failure():
    began = []

    def fragile(instance):
        if len(instance.jobs) >= 5:
            began.append(instance)
            return Failure("crash", "too many")
        return {} if began else BUILT_IN["greedy"](instance)

    instance, failure = hunted(fragile).smallest
    assert (failure.kind, len(instance.jobs)) == ("crash", 5)
    assert not any(job.after for job in instance.jobs)


def test_undecided_instances_are_counted_apart(monkeypatch):
    def undecided(*_):
        raise Undecided("no time")

    monkeypatch.setattr(hunting, "judge", undecided)
    hunt = hunted(BUILT_IN["edf"], count=5)
    assert (hunt.undecided, hunt.why_undecided, hunt.smallest) == (5, "no time", None)
