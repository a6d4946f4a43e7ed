import pytest
from display.plans import TIGHT

from p2asp import Instance, Job
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.page.curve import machine_curve
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import Clock

CROWD = Instance([Job(f"j{k}", 3) for k in range(60)])


def curve(instance, machines, seconds=None):
    return machine_curve(WhatIfs(instance, machines, RuleSet(), Clock(seconds)), machines)


@pytest.mark.parametrize("machines", [1, 2, 7, 8, 25, 60, 10**18])
def test_every_point_is_solved_and_ours_is_among_a_few(machines):
    points = curve(CROWD, machines).points
    counts = [point.machines for point in points]
    assert counts == sorted(counts)
    assert {1, machines} <= set(counts)
    assert len(counts) <= 8
    assert [point.result.lmax for point in points] == [-(-60 // m) - 3 for m in counts]


def test_heights_are_to_scale():
    points, levels = curve(Instance(CROWD.jobs[:6]), 2)
    assert levels == [(-2, 100), (0, 60), (3, 0)]
    assert [point.y for point in points] == [0, 60, 80, 80, 80, 100]


def test_there_is_no_plot_where_the_count_makes_no_known_difference():
    assert curve(TIGHT, 2, seconds=0) is None
    assert curve(Instance([Job("a", 1), Job("b", 2, ["a"])]), 2) is None
