"""Who was chosen and where a job pauses, in every view of a schedule."""

from datetime import date
from xml.etree import ElementTree

import pytest

from p2asp import Instance, Job, Resource, report, solve, sweep
from p2asp.display.axis import Axis
from p2asp.display.overview import Overview
from p2asp.display.rows import bars_of, by_resource
from p2asp.display.screen import Screen
from p2asp.display.svg import gantt_svg
from p2asp.display.table import schedule_table
from p2asp.display.terminal import gantt_text
from p2asp.display.verdict import verdict_line
from p2asp.model.dates import Calendar

# Bob is busy throughout, so Ann builds, and is away on Wednesday and Thursday.
PLAN = Instance(
    [
        Job("build", 5, duration=4, one_of=[["<b>Ann", "Bob"]], pauses=True),
        Job("support", 5, duration=5, uses={"Bob": 1}),
    ],
    resources={"<b>Ann": Resource(1, [(2, 3)]), "Bob": 1},
    calendar=Calendar(date(2027, 3, 1), "workday"),
    unit="day",
)
PAUSE = "from 2027-03-03 to 2027-03-04"


@pytest.fixture(scope="module")
def result():
    return solve(PLAN)


def test_the_verdict_and_the_table_give_the_real_end(result):
    assert "ending on 2027-03-08" in verdict_line(result, PLAN)
    header, build = schedule_table(PLAN, result.schedule).splitlines()[:2]
    assert "uses  chosen" in header and header.endswith("lateness  paused")
    assert build.split()[:7] == ["0", "6", "4", "2027-03-01", "2027-03-08", "build", "<b>Ann"]
    assert build.endswith(f"1  {PAUSE}")


def test_the_terminal_marks_the_pause(result):
    text = gantt_text(PLAN, result, Screen(encoding="ascii"))
    assert f"build   <b>Ann {'#' * 12}{'-' * 12}{'#' * 6}{'!' * 6}\n" in text
    assert "- a pause" in text


def test_the_image_has_the_job_in_the_lane_of_whoever_was_chosen(result):
    lanes = by_resource(PLAN, bars_of(PLAN, result))
    assert [(row.label, row.bars[0].name) for row in lanes] == [
        ("<b>Ann", "build"),
        ("Bob", "support"),
    ]
    image = ElementTree.fromstring(gantt_svg(PLAN, result))
    pauses = [(e.get("x"), e.get("width")) for e in image.iter() if e.get("class") == "pause"]
    assert pauses == [("33.3333%", "33.3334%")] * 2
    assert f"build, 2027-03-01 to 2027-03-08, paused {PAUSE}" in "".join(image.itertext())


def test_a_pause_is_no_load_in_the_overview(result):
    overview = Overview(PLAN, result, Axis(PLAN, result), 6)
    assert {load.name: load.shares for load in overview.loads}["<b>Ann"] == [1, 1, 0, 0, 1, 1]
    assert overview.delays == [0, 0, 0, 0, 0, 1]


def test_the_page_says_who_was_chosen_from_whom():
    page = report(PLAN)
    assert "<b>Ann" not in page
    assert f"paused {PAUSE}" in page and "Ann, chosen from" in page


def test_a_sweep_counts_pauses_and_keeps_choices_without_a_search():
    for limit in (0, None):
        assert [row.lmax for row in sweep(PLAN, [1, 2], limit)][1] == 1
    assert sweep(PLAN, 1)[0].lmax == 4
