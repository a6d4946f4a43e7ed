import runpy

import pytest
from hypothesis import Phase, find, given, seed, settings
from hypothesis import strategies as st

import p2asp
from p2asp.testing import assert_optimal, assert_valid, instances
from p2asp.testing.built_in import earliest_deadline_first


@given(instances(min_jobs=2, max_jobs=4, machines=3, deadlines=st.none()))
def test_the_arguments_are_obeyed(instance):
    assert 2 <= len(instance.jobs) <= 4
    assert instance.machines == 3
    assert all(job.deadline is None and job.release == 0 for job in instance.jobs)


def test_examples_have_releases_negative_deadlines_and_any_order():
    def is_varied(instance):
        first = instance.jobs[0]
        return first.after and first.release and first.deadline < 0

    assert len(find(instances(releases=True), is_varied, settings=settings()).jobs) <= 4


def test_examples_beat_earliest_deadline_first():
    def loses(instance):
        starts = {row.id: row.start for row in earliest_deadline_first(instance)}
        lmax = max(starts[job.id] + 1 - job.deadline for job in instance.jobs)
        return lmax > p2asp.solve(instance).lmax

    assert len(find(instances(), loses, settings=settings()).jobs) <= 6


def test_impossible_sizes_are_refused():
    with pytest.raises(p2asp.InputError, match="min_jobs"):
        instances(min_jobs=3, max_jobs=2)


@pytest.mark.parametrize("number", range(4))
def test_the_documented_test_catches_the_flawed_example(root, number):
    flawed = runpy.run_path(str(root / "examples/scheduler/scheduler.py"))["flawed"]

    @seed(number)
    @settings(phases=[Phase.generate])
    @given(instances(machines=2))
    def check(instance):
        assert_optimal(instance, flawed(instance))

    with pytest.raises(AssertionError, match="suboptimal"):
        check()


@settings(max_examples=30)
@given(instances(max_jobs=6, machines="unlimited", deadlines=st.integers(0, 3), use="all"))
def test_every_plan_has_a_schedule(plan):
    assert_valid(plan, p2asp.solve(plan))


def test_a_plan_shrinks_to_few_jobs():
    def shares(plan):
        return sum(job.duration > 1 and "r1" in job.uses for job in plan.jobs) > 1

    assert len(find(instances(use=["durations", "resources"]), shares).jobs) == 2
