import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import p2asp
from p2asp.testing import instances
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
        starts = earliest_deadline_first(instance)
        lmax = max(starts[job.id] + 1 - job.deadline for job in instance.jobs)
        return lmax > p2asp.solve(instance).lmax

    assert len(find(instances(), loses, settings=settings()).jobs) <= 6


def test_impossible_sizes_are_refused():
    with pytest.raises(p2asp.InputError, match="min_jobs"):
        instances(min_jobs=3, max_jobs=2)
