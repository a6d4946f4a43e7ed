from dataclasses import replace
from datetime import date
from itertools import pairwise

import pytest
from display.plans import AWKWARD, TIGHT
from plan_oracle import random_plan

from p2asp import Instance, Job, solve
from p2asp.display.axis import Axis
from p2asp.display.overview import Overview
from p2asp.display.rows import bars_of, by_machine, by_resource, machine_lanes, omitted_machines
from p2asp.model.dates import Calendar


def test_a_few_idle_machines_get_lanes_and_many_get_a_sentence():
    result = solve(TIGHT, 5)
    rows = by_machine(TIGHT, result, bars_of(TIGHT, result))
    assert [row.label for row in rows] == ["M1", "M2", "M3", "M4", "M5"]
    assert machine_lanes(solve(AWKWARD)) == [1, 2]
    assert omitted_machines(solve(AWKWARD)) == "Not drawn: 999,999,998 machines that run nothing."


@pytest.mark.parametrize("seed", range(25))
def test_lanes_hold_every_job_apart_and_an_overview_counts_each_once(seed):
    plan = replace(random_plan(seed, 9, limits=False), machines=2)
    result = solve(plan, time_limit=0)
    bars = bars_of(plan, result)
    for rows in (by_resource(plan, bars), by_machine(plan, result, bars)):
        assert {bar.position for row in rows for bar in row.bars} == set(range(len(bars)))
        assert all(a.end <= b.start for row in rows for a, b in pairwise(row.bars))
    overview = Overview(plan, result, Axis(plan, result), 1 + seed % 7)
    assert sum(overview.late) == sum(bar.delay > 0 for bar in bars)
    assert max(overview.delays) == max(bar.delay for bar in bars)
    for share, (begin, end) in zip(overview.loads[0].shares, pairwise(overview.edges), strict=True):
        busy = sum(bar.start <= slot < bar.end for bar in bars for slot in range(begin, end))
        assert overview.loads[0].name != "machines" or share == busy / (end - begin) / 2


@pytest.mark.parametrize(
    ("days", "labels"),
    [
        (4, ["1 Mar", "2 Mar", "3 Mar", "4 Mar"]),
        (20, ["1 Mar", "8 Mar", "15 Mar", "22 Mar"]),
        (85, ["Mar 2027", "Apr 2027", "May 2027", "Jun 2027"]),
        (1100, ["2028", "2029", "2030"]),
        (10**9, ["0", "500000000"]),
    ],
)
def test_the_axis_is_labelled_with_round_dates(days, labels):
    plan = Instance([Job("a", duration=days)], calendar=Calendar(date(2027, 3, 1), "workday"))
    assert [tick.label for tick in Axis(plan, solve(plan)).ticks(5)] == labels
