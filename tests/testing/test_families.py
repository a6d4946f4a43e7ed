from collections import Counter

import pytest

import p2asp
from p2asp.testing.families import FAMILIES, Series


def members(family, size=12, **options):
    return [Series(families=(family,), **options).instance(index, size) for index in range(20)]


def degrees(instance):
    """The most predecessors and the most successors of any job."""
    successors = Counter(earlier for job in instance.jobs for earlier in job.after)
    return max(len(job.after) for job in instance.jobs), max(successors.values(), default=0)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("size", "machines"), [(1, 1), (2, 50), (13, 1), (40, 3)])
def test_every_family_has_the_size_asked_for(family, size, machines):
    for instance in members(family, size, machines=machines):
        assert (len(instance.jobs), instance.machines) == (size, machines)
        assert all(job.deadline is not None and job.release == 0 for job in instance.jobs)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_repeats_and_another_differs(family):
    assert members(family, seed=5) == members(family, seed=5) != members(family, seed=-5)


def test_shapes():
    assert all(max(degrees(instance)) <= 1 for instance in members("chains"))
    assert all(min(degrees(instance)) <= 1 for instance in members("trees"))
    assert {degrees(instance)[0] > 1 for instance in members("trees")} == {True, False}
    assert all(min(job.deadline for job in each.jobs) < 0 for each in members("negative"))


def test_tight_deadlines_can_just_be_met():
    assert {p2asp.solve(instance).lmax for instance in members("tight", machines=3)} == {0}


def test_releases_and_makespan_on_request():
    for instance in members("random", releases=True, makespan=True):
        assert any(job.release for job in instance.jobs)
        assert {job.deadline for job in instance.jobs} == {0}
