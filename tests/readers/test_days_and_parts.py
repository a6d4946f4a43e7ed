"""What remains of a job, the days within a week, and the day of a milestone."""

import csv
import io
from datetime import date

import networkx as nx
import openpyxl
import pytest
from msproject_files import days, march, project

import p2asp
from p2asp import Instance, Job
from p2asp.cli.main import main
from p2asp.display.verdict import verdict_line, warnings
from p2asp.model.units import in_units
from p2asp.readers import limits
from p2asp.readers.editions import as_of_edition
from p2asp.writers.tables import schedule_csv

MONDAY = "2027-03-01"


@pytest.fixture
def plan(read):
    return lambda text, **options: read(text, "a.csv", use="all", **{"start": MONDAY} | options)


def last_days(instance):
    rows = csv.DictReader(io.StringIO(schedule_csv(instance, p2asp.solve(instance))))
    return {row["id"]: int(row["end date"][-2:]) for row in rows}


def lmax(instance):
    return in_units(instance, p2asp.solve(instance).lmax)


@pytest.mark.parametrize(("column", "cell"), [("% Complete", "90%"), ("Remaining duration", 0.1)])
def test_what_remains_is_not_rounded(plan, column, cell):
    rows = "".join(f"{job},1,Ann,{MONDAY},{cell}\n" for job in "AB")
    instance = plan(f"Task,Duration,Owner,Due,{column}\n{rows}")
    result = p2asp.solve(instance)
    assert (in_units(instance, result.makespan), in_units(instance, result.lmax)) == (0.2, -0.8)


def test_a_whole_remainder_keeps_the_slot(plan):
    assert plan("Task,Duration,% Complete\nA,10,30%\nB,2,\n").slot_length == 1
    assert plan("Task,Duration,% Complete\nA,2.5,60%\nB,2,\n").slot_length == 0.5


def test_remainders_can_be_read_as_older_results_had_them(plan):
    with as_of_edition(1):
        instance = plan("Task,Duration,% Complete\nA,7,50%\nB,2,\n")
    assert (instance.slot_length, instance.jobs[0].duration) == (1, 4)
    assert "with durations rounded up" in verdict_line(p2asp.solve(instance), instance)


def test_a_remainder_that_no_slot_measures_is_rounded_with_a_warning(plan):
    instance = plan("Task,Duration,% Complete\nA,1,33.33%\nB,2,\n")
    assert instance.jobs[0].duration == 67
    assert "with durations rounded up" in verdict_line(p2asp.solve(instance), instance)


@pytest.mark.parametrize(
    ("durations", "late"), [(("4d", "1w"), 2), (("32h", "40h"), 16), ((0.8, 1), 0.4)]
)
def test_jobs_that_take_parts_of_a_week_end_on_their_days(plan, durations, late):
    text = "Task,Duration,Due\nA,{},2027-03-02\nB,{},\n".format(*durations)
    instance = plan(text, slot="week")
    assert (lmax(instance), last_days(instance)) == (late, {"A": 4, "B": 5})


def test_a_release_within_a_week_holds_only_until_its_day(plan):
    instance = plan("Task,Duration,Release\nA,2d,2027-03-03\n", slot="week")
    assert last_days(instance) == {"A": 4}


def test_half_weeks_that_are_due_on_fridays_keep_their_slots(plan):
    instance = plan("Task,Duration,Due\nA,1.5w,2027-03-12\n", slot="week")
    assert (instance.slot_length, instance.jobs[0].deadline) == (0.5, 4)


@pytest.mark.parametrize(("due", "is_moved"), [(2, True), (5, False), (7, False)])
def test_whole_weeks_say_that_a_date_was_moved(plan, due, is_moved):
    instance = plan(f"Task,Duration,After,Due\nA,1w,,2027-03-0{due}\nB,2w,A,\n", slot="week")
    assert instance.jobs[0].deadline == 1
    assert ["the deadline 2027-03-02" in w for w in warnings(instance.notes)] == [True] * is_moved


@pytest.mark.parametrize(
    ("link", "day"), [("B SS", 8), ("B SF", 8), ("A", 5), ("A SS+5", 5), ("B SS-2", 4), ("S", 8)]
)
def test_a_milestone_is_not_dated_before_what_it_follows(plan, link, day):
    instance = plan(f"Task,Duration,Predecessors\nA,5,\nB,2,A\nS,0,B SS\nM,0,{link}\n")
    assert last_days(instance)["M"] == day


@pytest.mark.parametrize(
    ("rows", "dates"),
    [
        ("M,0,,2027-02-26,,\nA,2,M,,,\n", {"M": 1, "A": 2}),
        ("M,0,,2027-03-05,2027-03-08,\nN,0,M,,,\nA,2,N,,,\n", {"M": 8, "N": 8, "A": 9}),
        ("A,5,,,,\nM,0,A,2027-03-05,,2027-03-08\nB,1,M,,,\n", {"A": 5, "M": 8, "B": 8}),
        ("A,5,,,,\nB,2,A,,,\nM,0,B SS,2027-03-05,,\n", {"A": 5, "B": 9, "M": 8}),
    ],
)
def test_a_milestone_on_the_morning_after_its_due_date_is_late(plan, rows, dates):
    instance = plan(f"Task,Duration,Predecessors,Due,Release,Must start on\n{rows}")
    assert (lmax(instance), last_days(instance)) == (1, dates)


def test_every_output_gives_a_milestone_the_same_day(tmp_path, capsys):
    file, book = tmp_path / "plan.csv", tmp_path / "dated.xlsx"
    file.write_text("Task,Duration,Predecessors\nA,5,\nB,2,A\nM,0,B SS\n")
    options = [str(file), "--use", "all", "--start", MONDAY]
    main(["solve", *options, "-o", str(book)])
    main(["solve", *options, "-o", str(tmp_path / "chart.svg")])
    capsys.readouterr()
    main(["solve", *options])
    assert "0  2027-03-08  2027-03-08        -  M" in capsys.readouterr().out
    assert "<title>M, 2027-03-08</title>" in (tmp_path / "chart.svg").read_text()
    row = [cell.value for cell in openpyxl.load_workbook(book).active[4]]
    assert [cell.date() for cell in row[3:5]] == [date(2027, 3, 8)] * 2
    assert main(["audit", str(file), "--schedule", str(book)]) == 0


def test_the_explanation_dates_a_late_milestone(plan):
    instance = plan("Task,Duration,Due\nM,0,2027-02-26\nA,2,\n")
    text = p2asp.explain(instance)
    assert '"M" by 1 working day: due 2027-02-26, ends 2027-03-01' in text
    assert "cannot start before 2027-03-01" in text


@pytest.mark.parametrize(("day", "hour"), [(5, 17), (8, 8)])
@pytest.mark.parametrize("constraint", [2, 3, 4, 6])
def test_a_constrained_milestone_keeps_its_evening_or_morning(read, constraint, day, hour):
    task = {"Duration": days(0), "ConstraintType": constraint, "ConstraintDate": march(day, hour)}
    instance = read(project(task))
    assert last_days(instance) == last_days(read(instance.to_json())) == {"1": day}
    assert lmax(read(project(task | {"Deadline": march(5, 17)}))) == (day == 8)


def test_what_follows_a_late_milestone_still_waits_for_what_precedes_it(plan):
    rows = "A,3,,,,Ann\nB,3,,,,Ann\nM,0,A;B,2027-03-03,2027-03-04,\nC,1,M,,,\n"
    instance = plan(f"Task,Duration,Predecessors,Due,Release,Owner\n{rows}")
    result = p2asp.solve(instance)
    assert (result.lmax, result.starts["C"]) == (3, 6)


@pytest.mark.parametrize(
    "rows", ["M,0,,2027-03-01\n", "M,0,,0\n", "A,5,,\nM,0,A,2027-03-05\n", "M,0,,2027-02-25\n"]
)
def test_other_milestones_keep_their_numbers(plan, rows):
    assert plan(f"Task,Duration,Predecessors,Due\n{rows}").jobs[-1].release == 0


def test_a_milestone_that_a_schedule_could_put_on_that_morning_gets_a_warning(plan):
    instance = plan("Task,Duration,Predecessors,Due\nB,2,,\nM,0,B SS,2027-03-05\n")
    assert ['"M" follows a start' in note for note in warnings(instance.notes)] == [True]


def test_a_unit_does_not_change_a_file_that_counts_slots(read, plan):
    instance = plan("Task,Duration,After\nA,2,\nB,1.5,A\n")
    again = read(instance.to_json(), unit="hour")
    assert again == instance
    assert ["--unit was not used" in note for note in warnings(again.notes)] == [True]


def test_a_graph_with_durations_warns_as_a_file_does(read):
    graph = nx.DiGraph([("a", "b")])
    graph.add_node("a", duration=3)
    instance = Instance.from_networkx(graph)
    loaded = read('{"jobs": [{"id": "a", "duration": 3}]}')
    assert warnings(instance.notes) == warnings(loaded.notes) != []
    assert instance.jobs[0] == Job("a", attributes={"duration": 3})


@pytest.mark.parametrize("use", [None, "all"])
def test_a_subclass_builds_itself_from_a_graph(use):
    class Named(Instance):
        def __init__(self, jobs, machines):
            super().__init__(jobs, machines, notes=["Named."])

    graph = nx.DiGraph([("a", "b")], machines=3)
    graph.add_node("a", duration=3)
    instance, plain = (kind.from_networkx(graph, use=use) for kind in (Named, Instance))
    assert (type(instance), instance.jobs, instance.machines) == (Named, plain.jobs, 3)
    assert instance.notes == ("Named.", *plain.notes)


def test_a_graph_in_memory_may_pass_the_limits_for_files(monkeypatch):
    for name in ("JOBS", "EDGES"):
        monkeypatch.setattr(limits, name, limits.Limit(1, name))
    assert len(Instance.from_networkx(nx.path_graph(4, nx.DiGraph)).jobs) == 4
