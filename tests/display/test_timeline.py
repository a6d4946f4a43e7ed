from dataclasses import replace

import pytest
from display.plans import AWKWARD, FAR, TIGHT, layered

from p2asp import Instance, Job, solve
from p2asp.display.timeline import Cell, Timeline
from p2asp.result import Placement


def test_short_idle_stretches_keep_their_slots_and_long_ones_become_one_column():
    instance = Instance([Job("a", release=2), Job("b", release=FAR)])
    timeline = Timeline(instance, solve(instance))
    assert timeline.edges == [0, 1, 2, 3, FAR, FAR + 1]
    assert [column.is_gap for column in timeline.columns()] == [False, False, False, True, False]


def test_a_few_idle_machines_get_lanes_and_many_get_a_sentence():
    assert Timeline(TIGHT, solve(TIGHT, 5)).lanes == [1, 2, 3, 4, 5]
    timeline = Timeline(AWKWARD, solve(AWKWARD))
    assert timeline.lanes == [1, 2]
    assert timeline.omitted_machines == "Not drawn: 999,999,998 machines that run nothing."


def test_idle_lanes_between_jobs_are_kept():
    instance = Instance([Job("a"), Job("b")], 6)
    result = replace(solve(instance), schedule=[Placement("a", 5, 0), Placement("b", 2, 0)])
    (column,) = Timeline(instance, result).columns()
    idle = [Cell(0, 1, None), Cell(2, 2, None), Cell(5, 1, None)]
    assert column.cells == [idle[0], Cell(1, 1, "b"), idle[1], Cell(4, 1, "a"), idle[2]]


@pytest.mark.parametrize("most", [1, 7, 500])
def test_an_overview_counts_every_job_once(most):
    instance = layered(120)
    result = solve(instance)
    stretches = Timeline(instance, result).overview(most).stretches
    starts = result.starts
    late = [j for j in instance.jobs if j.deadline is not None and starts[j.id] + 1 > j.deadline]
    assert len(stretches) <= most
    assert sum(stretch.jobs for stretch in stretches) == 120
    assert sum(stretch.late for stretch in stretches) == len(late) > 0
    assert (stretches[0].begin, stretches[-1].end) == (0, result.makespan)
