"""Advice names the place to edit, and holds for the file with that edit."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest
from display.plans import TIGHT
from explanation import following
from msproject_files import after, days, march, project

import p2asp
from p2asp.explanation import what_ifs

PLAN = {"use": "all", "start": "2027-03-01"}
PERCENT_LAG = "Task,Duration,Predecessors,Due\nBuild,10,,\nTest,4,Build FS-50%,2027-03-09\n"
OUTLINE = "ID,Task,Outline Level,Duration,Predecessors,Due\n1,Phase,1,,,2027-03-03\n2,A,2,3,,\n"
TWO_FOR_ANN = "Task,Duration,Owner,Due\nA,3,Ann,2027-03-03\nB,3,Ann,2027-03-03\n"
MET = "every deadline is then met."


@pytest.fixture
def told(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, name="plan.csv", **options):
        if content is not None:
            (tmp_path / name).write_text(content)
        return p2asp.explain(p2asp.load(name, **PLAN | options))

    return run


def test_advice_on_generated_plans_holds_when_followed(tmp_path):
    verdicts = [each for seed in range(30) for each in following.check(seed, tmp_path)]
    assert [piece for piece, is_kept in verdicts if not is_kept] == []
    assert {"Add", "Find", "Free", "Move", "Shorten"} <= {piece.split()[0] for piece, _ in verdicts}


def test_a_false_promise_is_noticed_when_followed(tmp_path):
    (path := tmp_path / "plan.csv").write_text(PERCENT_LAG)
    before = p2asp.load(path, **PLAN)
    following.follow(piece := f'Try: {MET} Set "Duration" on line 2 to 8.', path, PLAN)
    after = p2asp.load(path, **PLAN)
    assert after.jobs[0].duration == 8
    assert not following.is_kept(piece, *((plan, p2asp.solve(plan)) for plan in (before, after)))


def test_a_lag_that_is_a_share_shrinks_with_the_duration(told):
    assert f'to 6 working days: {MET} Set "Duration" on line 2 to 6.' in told(PERCENT_LAG)


def test_a_fixed_start_is_not_called_a_due_date(told):
    text = told(
        "Task,Duration,Predecessors,Due,Must start on\nA,5,,,\nB,3,A,2027-03-31,2027-03-03\n"
    )
    assert '"B" cannot start before 2027-03-08, but it is fixed to start on 2027-03-03.' in text
    assert "due" not in text
    assert 'Clear "Must start on" on line 3.' in text


def test_an_inherited_deadline_moves_in_the_summary_and_wherever_else_it_binds(told):
    summary = '- the summary "Phase": change "Due" on line 2 from 2027-03-03 to 2027-03-05'
    text = told(OUTLINE + "3,B,2,2,2,2027-03-05\n")
    assert f"Move 1 deadline by 2 working days: {MET}\n    {summary}\n" in text
    text = told(OUTLINE + "3,B,2,2,2,2027-03-04\n")
    assert summary in text
    assert '- "B": change "Due" on line 4 from 2027-03-04 to 2027-03-05' in text


@pytest.mark.parametrize(
    ("columns", "cells", "edit"),
    [
        ("Duration", "2 weeks", '"Duration" on line 2 to "0.6 weeks"'),
        ("Duration", "1w 2d", '"Duration" on line 2 to "3 days"'),
        ("Duration", '"4,5"', '"Duration" on line 2 to 3'),
        ("Duration,% Complete", "10,50%", '"Duration" on line 2 to 6'),
        ("Duration,Remaining Duration", "10,5", '"Remaining Duration" on line 2 to 3'),
        ("Start,Finish", "2027-03-04,2027-03-10", '"Finish" on line 2 to 2027-03-08'),
    ],
)
def test_a_job_is_shortened_in_the_cell_that_decides_its_length(told, columns, cells, edit):
    assert f"{MET} Set {edit}." in told(f"Task,Due,{columns}\nA,2027-03-03,{cells}\n")


def test_rows_that_repeat_or_add_up_a_duration_change_with_it(told):
    text = told("ID,Duration,After,Due\na,1,,\nb,1,,\nc,5,a,2027-03-04\nc,5,b,2027-03-04\n")
    assert 'Set "Duration" on line 4 to 3; set "Duration" on line 5 to 3.' in text
    text = told("Task,Duration,After,Due\nA,2,,\nB,5,A,2027-03-05\nTotal,7,,\n")
    assert 'Set "Duration" on line 3 to 3; set "Duration" on line 4 to 5.' in text


def test_the_date_that_showed_the_order_is_not_replaced_without_a_word(told):
    text = told("Task,Duration,Due\nA,20,15/03/2027\nB,1,02/04/2027\n")
    assert f"{MET} Also give --date-order dmy." in text


def test_side_tables_and_options_are_named(told, tmp_path):
    (tmp_path / "due.csv").write_text("id,deadline\nB,2027-03-02\n")
    (tmp_path / "team.csv").write_text("resource,capacity,off\nAnn,1,2027-03-02\n")
    text = told(TWO_FOR_ANN, deadlines="due.csv", resources="team.csv")
    assert 'change "deadline" on line 2 in "due.csv" from 2027-03-02 to' in text
    assert 'Clear "off" on line 2 in "team.csv".' in text
    (tmp_path / "team.csv").write_text("resource,capacity\nAnn,1\n")
    assert 'Set "capacity" on line 2 in "team.csv" to 2.' in told(TWO_FOR_ANN, resources="team.csv")
    assert "Give --capacity Ann=2." in told(TWO_FOR_ANN)
    text = told(TWO_FOR_ANN, off="ann=2027-03-02")
    assert 'Replace "Ann" with "Ann or Newcomer" in "Owner" on lines 2, 3.' in text
    assert 'Take "ann" out of --off.' in text


@pytest.mark.parametrize("formula", [None, "=B2*8"])
def test_a_workbook_names_its_cell_and_owns_up_to_formulas(told, tmp_path, formula):
    book = openpyxl.Workbook()
    for row in (["Task", "Duration", "Due", "Hours"], ["A", 5, "2027-03-03", formula], ["B", 1]):
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.save(tmp_path / "plan.xlsx")
    text = told(None, "plan.xlsx", columns={"duration": "Duration"})
    assert 'Set cell B2 of sheet "Sheet" to 3.' in text
    assert 'change cell C2 of sheet "Sheet" from 2027-03-03 to 2027-03-05' in text
    assert ("Formulas in the workbook kept their saved values" in text) == bool(formula)


def test_json_and_graphs_name_the_field(told):
    job = {"id": "a", "duration": 5, "deadline": 3, "hard": True}
    plan = json.dumps({"format": "p2asp-instance/2", "jobs": [job]})
    text = told(plan, "plan.json", use=None, start=None)
    assert 'Set "duration" of job "a" to 3.' in text
    assert 'Set "hard" of job "a" to false.' in text
    graph = "digraph { a [duration=5, deadline=3] }"
    assert 'change "deadline" of job "a" from 3 to 5' in told(graph, "plan.dot", start=None)


def test_what_could_not_be_tried_on_the_file_says_so(told, tmp_path, monkeypatch):
    proviso = "This was tried on the plan as it was read, not on the file."
    monkeypatch.setattr("sys.stdin", io.StringIO("id,deadline\nA,2027-03-02\n"))
    assert proviso in told(TWO_FOR_ANN, deadlines="-")
    loaded = p2asp.load(tmp_path / "plan.csv", **PLAN)
    text = p2asp.explain(replace(loaded, jobs=[replace(loaded.jobs[0], duration=9)]))
    assert f"from 9 working days to 3 working days: {MET} {proviso}" in text
    assert "the file" not in p2asp.explain(TIGHT)


@pytest.mark.parametrize("is_out_of_time", [False, True])
def test_more_time_is_advised_only_where_time_ran_out(monkeypatch, is_out_of_time):
    stopped = replace(p2asp.solve(TIGHT), lmax=2, status="feasible")
    monkeypatch.setattr(what_ifs, "solve_with", lambda *_, **__: stopped)
    text = p2asp.explain(TIGHT, time_limit=0 if is_out_of_time else None)
    assert ("a longer --time-limit may settle it" in text) == is_out_of_time
    assert ("the notes say why it stopped" in text) != is_out_of_time


def test_a_milestone_is_dated_by_its_own_limits(told):
    plan = "Task,Duration,Due\nGo,0,2027-02-26\nWork,2,\n"
    assert "cannot start before 2027-03-01" in told(plan)


@pytest.mark.parametrize("between", [0, 1])
def test_no_promise_rests_on_an_elapsed_lag_that_would_move(told, between):
    """Two elapsed days after Friday are no working time, and after Thursday they are one day."""
    friday = {"Finish": march(5, 17)}
    tasks = [{"Duration": days(5), "Start": march(1)} | friday]
    tasks += [{"Duration": days(0)} | friday | after(1)] * between
    tasks += [{"Deadline": march(5, 17)} | after(len(tasks), lag=28800, form=8)]
    text = told(project(*tasks), "plan.xml")
    assert "Shorten" not in text and "shorten a job is undecided: that would move" in text


def test_a_job_after_an_elapsed_lag_can_be_shortened(told):
    first = {"Duration": days(5), "Start": march(1), "Finish": march(5, 17)}
    second = {"Duration": days(3), "Deadline": march(9, 17)} | after(1, lag=28800, form=8)
    assert f"{MET} Set the Duration of task 2 to 16 hours" in told(project(first, second), "p.xml")


def test_a_deadline_that_two_rows_repeat_is_one(told):
    rows = "A,3,,\nC,3,,\nB,4,A,2027-03-05\nB,4,C,2027-03-05\n"
    assert "Move 1 deadline by 2 working days" in told("Task,Duration,Predecessor,Due\n" + rows)
