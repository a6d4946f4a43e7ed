from dataclasses import replace
from datetime import date

import pytest
from display.plans import TEAM, TIGHT

from p2asp import Instance, Job, solve
from p2asp.display.table import schedule_table
from p2asp.display.times import Times, at
from p2asp.display.verdict import verdict_line
from p2asp.model.dates import Calendar


@pytest.mark.parametrize("command", ["solve", "audit"])
def test_the_verdict_itself_says_that_durations_were_left_out(cli, tmp_path, command):
    (tmp_path / "plan.csv").write_text("id,duration,deadline,after\na,10,3,\nb,5,4,a\n")
    out = cli(command, tmp_path / "plan.csv").out
    verdict, warning, *_ = out.splitlines()
    assert "with every job taken as one slot (add --use durations)" in verdict
    assert warning.startswith("Warning: every job was taken as one slot")
    assert "every deadline is met" not in out
    assert out.count("Warning") == 1


def test_the_verdict_itself_says_that_durations_were_rounded(cli, tmp_path):
    (tmp_path / "plan.csv").write_text("id,duration,after\na,1.23456,\nb,2,a\n")
    verdict, warning, *_ = cli("solve", tmp_path / "plan.csv", "--use", "all").out.splitlines()
    assert "with durations rounded up" in verdict
    assert warning.startswith("Warning: durations were rounded up")


def test_a_plan_speaks_in_its_unit_and_dates_and_unit_jobs_keep_their_form():
    assert verdict_line(solve(TEAM), TEAM) == (
        "optimal: Lmax 1 (some job is 1 working day late), makespan 11 (11 working days, ending on"
        " 2027-03-15) on unlimited machines, proved by a certificate"
    )
    assert verdict_line(solve(TIGHT), TIGHT) == (
        "optimal: Lmax 1 (some job is late), makespan 4 on 2 machines, proved by a certificate"
    )


def test_the_table_of_a_plan_has_ends_resources_and_the_files_unit():
    job = Job("a", 4, duration=5, uses={"rig": 2})
    plan = Instance([job], resources={"rig": 2}, slot_length=0.5, unit="hour")
    head, row, remark = schedule_table(plan, solve(plan).schedule).splitlines()
    assert head.split() == ["start", "end", "duration", "job", "uses", "deadline", "lateness"]
    assert row.split() == ["0", "2.5", "2.5", "a", "rig[2]", "2", "0.5"]
    assert "count hours" in remark


def test_a_time_is_the_end_of_one_day_and_the_start_of_the_next():
    assert (Times(TEAM).end(5), Times(TEAM).start(5)) == ("2027-03-05", "2027-03-08")
    halves = replace(TEAM, slot_length=0.5, calendar=Calendar(date(2027, 3, 1), "workday", parts=2))
    assert at(Times(halves).end(3)) == "halfway through 2027-03-02"
    assert at(Times(replace(halves, calendar=None)).end(3)) == "at day 1.5"
    assert Times(TEAM).end(10**9) == "day 1000000000"
