"""Cells and columns that look like one thing, and mean another."""

import pytest
from msproject_files import march, project

import p2asp

ALL = {"use": "all"}
SHARED_DAYS = """ID,Name,Start,End,Predecessors
1,Dig,2027-03-01,2027-03-03,
2,Pour,2027-03-03,2027-03-08,1
3,Cure,2027-03-08,2027-03-10,2
4,Fit,2027-03-10,2027-03-13,3
"""


def length(instance):
    return p2asp.solve(instance, machines="unlimited").makespan * instance.slot_length


def warnings(instance):
    return "\n".join(note for note in instance.notes if note.startswith("Warning"))


@pytest.mark.parametrize("name", ["Task {}: Build", "Task {}", "Step #{} - build", "[Task-{}] x"])
@pytest.mark.parametrize("link", ["task 2", "Tasks 1 to 2"])
def test_task_2_is_no_id_where_names_count_otherwise(links, refusal, name, link):
    def table(first):
        return f"ID,Name,After\n1,Go,\n2,{name.format(first)},\n3,{name.format(first + 1)},\n4,End,"

    assert "unknown job" in refusal(table(1) + link)
    assert "2" in links(table(2) + link)["4"]


@pytest.mark.parametrize(
    ("kind", "units"), [("Cost", None), ("Material", 5), ("Material", "1 box"), (None, "2 m2")]
)
def test_no_job_waits_for_a_material_or_a_cost(read, workbook, kind, units):
    work = [("Wire", "Ann", "100%"), ("Plumb", "Bob", 1), ("Check", "Ann", 1)]
    shared = [("Wire", "Van", units), ("Plumb", "Van", units)]
    tasks = [(1, "Wire", 3), (2, "Plumb", 3), (3, "Check", 1, "1,2")]
    book = workbook(
        Task_Table=[("ID", "Task", "Duration", "Predecessors"), *tasks],
        Assignment_Table=[("Task Name", "Resource Name", "Units"), *work, *shared],
        Resource_Table=[("Name", "Type", "Max Units"), ("Ann", "Work", 1), ("Van", kind, None)],
    )
    instance = read(book, **ALL)
    assert (length(instance), set(instance.resources)) == (4, {"Ann", "Bob"})
    assert any("2 assignments of materials or costs" in note for note in instance.notes)


@pytest.mark.parametrize("options", [ALL, {"use": "durations"}, ALL | {"start": "2027-03-01"}])
def test_jobs_that_share_a_day_get_a_warning(read, options):
    assert "a day that two jobs share counts in full" in warnings(read(SHARED_DAYS, **options))


@pytest.mark.parametrize(
    ("header", "cells", "total", "warning"),
    [
        ("Reporting", ["Week", "Month"], 5, "--column unit=Reporting"),
        ("Per", ["Week", "Month"], 55, ""),
        ("Unit,Qty", ["m,120", "hr,16"], 5, "unit of the quantities. If"),
        ("Unit,Qty", ["weeks,120", "days,16"], 17, "unit of the durations. If"),
    ],
)
def test_the_column_after_the_durations(read, header, cells, total, warning):
    instance = read(f"ID,After,Duration,{header}\n1,,3,{cells[0]}\n2,1,2,{cells[1]}\n", **ALL)
    assert length(instance) == total
    assert warning in warnings(instance) and bool(warning) == bool(warnings(instance))


@pytest.mark.parametrize(
    ("text", "total", "unit"),
    [
        ("N°;Durée;Prédécesseurs\n1;2 s;\n2;1 ms;1\n", 30, "day"),
        ("N°;Durée;Prédécesseurs\n1;2 s;\n2;500 ms;1\n", 2.5, "second"),
        ("Id;Duração;Predecessoras\n1;2 sems;\n2;3 dias;1\n", 13, "day"),
        ("Id;Taaknaam;Duur;Voorafgaande taken\n1;A;2 wk;\n2;B;3 dagen;1\n", 13, "day"),
    ],
)
def test_exports_in_other_languages(read, text, total, unit):
    instance = read(text, **ALL)
    assert (length(instance), instance.unit) == (total, unit)


@pytest.mark.parametrize(("due", "is_hidden"), [(5, True), (4, False), (8, False)])
def test_a_delay_outside_working_time_gets_a_warning(read, due, is_hidden):
    task = {"Duration": "PT168H0M0S", "DurationFormat": 8, "Start": march(1), "Finish": march(8)}
    instance = read(project(task | {"Deadline": march(due, 17)}))
    assert ('job "1" is late, but' in warnings(instance)) == is_hidden


@pytest.mark.parametrize(("due", "is_hard"), [("2027-03-08", True), ("2027-03-03", False)])
def test_a_constraint_beside_a_deadline(read, due, is_hard):
    text = "ID,Duration,Constraint Type,Constraint Date,Deadline\n1,5,FNLT,2027-03-08," + due
    instance = read(text, start="2027-03-01", **ALL)
    assert (instance.jobs[0].hard, "left out" in warnings(instance)) == (is_hard, not is_hard)
