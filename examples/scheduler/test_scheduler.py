from hypothesis import given, settings
from scheduler import schedule

from p2asp.testing import assert_optimal, assert_valid, instances


@settings(deadline=None)
@given(instances(machines=2))
def test_optimal_on_two_machines(instance):
    assert_optimal(instance, schedule(instance))


@given(instances(machines=3))
def test_valid_on_three_machines(instance):
    assert_valid(instance, schedule(instance))
