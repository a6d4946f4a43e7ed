"""Kinds of table that were once misread or refused, each in the forms that people give it."""

from datetime import date, timedelta
from fractions import Fraction
from pathlib import Path

import pytest

import p2asp

FILES = Path(__file__).with_name("faults")


def lengths(instance):
    """By id, in the file's unit."""
    slot = Fraction(instance.slot_length).limit_denominator(1000)
    return {job.id: job.duration * slot for job in instance.jobs}


def starts(instance):
    """The earliest start of each job, where the rows are in order and links are finish-to-start."""
    slot, ends, found = instance.slot_length, {}, {}
    for job in instance.jobs:
        waits = (
            ends[link] if isinstance(link, str) else ends[link.id] + link.lag for link in job.after
        )
        begins = max(waits, default=0)
        ends[job.id], found[job.id] = begins + job.duration, begins * slot
    return found


def makespan(instance):
    return max(start + lengths(instance)[job] for job, start in starts(instance).items())


def warnings(instance):
    return "\n".join(note for note in instance.notes if note.startswith("Warning"))


@pytest.fixture
def plan(read):
    return lambda text, **options: read(text, use="all", **options)


@pytest.mark.parametrize(
    ("name", "expected", "unit"),
    [
        ("wbs-parent-is-a-job.csv", 7, None),
        ("unit-in-next-column.csv", 4.5, "hour"),
        ("french-units.csv", 42, "day"),
        ("times-of-day.csv", 5, "hour"),
        ("work-hours-vs-calendar-hours.csv", 48, "hour"),
        ("rows-from-zero-wbs.csv", 9, "day"),
        ("gantt-template-header.xlsx", 7, "day"),
        ("id-range.csv", 5, None),
        ("bracketed-codes.csv", 6, None),
        ("repeated-heading.csv", 5, None),
        ("no-header.csv", 16, None),
        ("repeated-arrow.csv", 9, None),
        ("elapsed-percent.csv", 7, "day"),
    ],
)
def test_the_length_of_each_plan(name, expected, unit):
    instance = p2asp.load(FILES / name, use="all")
    assert (makespan(instance), instance.unit) == (expected, unit)


# Outlines


@pytest.mark.parametrize(
    ("header", "marks"), [("WBS", ("1", "1.1", "1.2")), ("Outline Level", ("1", "2", "2"))]
)
@pytest.mark.parametrize(
    ("own", "links", "is_job"),
    [
        ("9", ("", "a", "b"), True),
        ("1", ("b;c", "", ""), True),  # It assembles its parts.
        ("5", ("", "a", "b"), False),  # The sum of theirs.
        ("3", ("", "a", "a"), False),  # As long as their links allow.
        ("", ("", "a", "b"), False),
        ("9", ("", "aSS", "b"), False),
    ],
)
def test_a_parent_is_a_job_if_it_is_linked_with_its_rows_and_no_sum_of_them(
    plan, header, marks, own, links, is_job
):
    rows = zip("abc", marks, (own, "2", "3"), links, strict=True)
    instance = plan(f"ID,{header},Duration,Predecessors\n" + "\n".join(map(",".join, rows)))
    assert ("a" in lengths(instance)) == is_job
    assert ("--column outline=" in warnings(instance)) == (links[1] != "aSS")


def test_the_rows_under_such_a_job_stay_in_the_summary_above(plan):
    text = "WBS,Duration,After\n1,2,\n2,,1\n2.1,5,\n2.1.1,1,2.1\n3,1,2\n"
    assert starts(plan(text)) == {"1": 0, "2.1": 2, "2.1.1": 7, "3": 8}
    assert "2.1" not in lengths(plan(text, columns={"outline": "WBS"}))


def test_a_parent_with_the_dates_of_its_rows_is_a_summary(plan):
    text = (
        "WBS,Start,End,After\n1,2027-03-01,2027-03-05,\n"
        "1.1,2027-03-01,2027-03-02,1\n1.2,2027-03-03,2027-03-05,1.1\n"
    )
    assert lengths(plan(text)) == {"1.1": 2, "1.2": 3}
    assert lengths(plan(text.replace("1,2027-03-01,2027-03-05", "1,2027-02-26,2027-02-26")))["1"]


@pytest.mark.parametrize("columns", [{}, {"id": ""}])
@pytest.mark.parametrize(
    ("header", "marks"), [("WBS", "0 1 1.1 1.2 1.3 2"), ("Outline Level", "0 1 2 2 2 1")]
)
def test_rows_count_from_the_projects_summary(plan, columns, header, marks):
    rows = ["All,9,", "Build,8,", "Dig,5,", "Order,1,", "Pour,3,2", "Finish,1,4"]
    body = "".join(f"{mark},{row}\n" for mark, row in zip(marks.split(), rows, strict=True))
    instance = plan(f"{header},Task Name,Duration,Predecessors\n{body}", columns=columns)
    by_label = {job.label: starts(instance)[job.id] for job in instance.jobs}
    assert by_label == {"Dig": 0, "Order": 0, "Pour": 5, "Finish": 8}


def test_a_short_or_awaited_row_zero_is_a_job(plan):
    assert "0" in lengths(plan("WBS,Duration,After\n0,1,\n1,,\n1.1,4,\n1.2,2,1.1\n"))
    assert "0" in lengths(plan("WBS,Duration,After\n0,9,\n1,,0\n1.1,4,\n1.2,2,1.1\n"))


def test_a_first_row_that_may_be_row_zero_gets_a_warning(plan):
    text = "Task,Duration,Predecessors\nAll,4,\n  Dig,1,\n  Order,1,\n  Pour,3,2\n"
    assert "count it as 0" in warnings(plan(text, columns={"id": ""}))
    assert "count it as 0" not in warnings(plan(text.replace("  ", ""), columns={"id": ""}))


# Units


@pytest.mark.parametrize("name", ["Per", "", "Maß", "UoM", "Unidad"])
@pytest.mark.parametrize(
    "units", [("h", "min"), ("Hour(s)", "Minute(s)"), ("Stunden", "Min."), ("working hours", "m")]
)
def test_the_next_column_gives_units(plan, name, units):
    instance = plan(f"ID,Duration,{name},After\na,2,{units[0]},\nb,30,{units[1]},a\n", unit="hour")
    assert lengths(instance) == {"a": 2, "b": 0.5}


@pytest.mark.parametrize(
    "text",
    [
        "ID,Duration,Size\na,2,S\nb,30,M\n",
        "ID,Duration,Repeats every\na,2,week\nb,30,month\n",
        "ID,Duration,Quantity,Unit\na,2,40,m\nb,30,7,t\n",
    ],
)
def test_other_columns_do_not_give_units(plan, text):
    instance = plan(text)
    assert (lengths(instance), instance.unit) == ({"a": 2, "b": 30}, None)


def test_units_further_off_get_a_warning(plan):
    assert "--column unit=Per" in warnings(plan("ID,Duration,After,Per\na,2,,hrs\nb,3,a,mins\n"))


@pytest.mark.parametrize(
    ("header", "cells", "days"),
    [
        ("Durée", ("2 s", "3 j", "1 ms"), [10, 3, 20]),
        ("Durée", ("2\xa0s", "3\u202fj", "1\xa0ms"), [10, 3, 20]),
        ("Durée;Unité", ("2;s", "3;j", "4;h"), [10, 3, 0.5]),
        ("Duración", ("2s?", "3d", "1ms"), [10, 3, 20]),
        ("Duração", ("1,5 s", "3 dias", "4h"), [7.5, 3, 0.5]),
        ("Durata", ("2 s", "3 g", "4 o"), [10, 3, 0.5]),
        ("Length", ("2 s", "3 jours", "1 ms"), [10, 3, 20]),
        ("Durée", ("1 sé", "3 j", "7 jé"), [5, 3, 5]),
        ("Varaktighet", ("4 t", "3 dagar", "1 vecka"), [0.5, 3, 5]),
        ("Dauer", ("4 t", "3 Tage", "1 Woche"), [4, 3, 5]),
    ],
)
def test_a_units_letter_goes_by_the_language(plan, header, cells, days):
    rows = "".join(f"j{n};{cell}\n" for n, cell in enumerate(cells))
    assert list(lengths(plan(f"ID;{header}\n{rows}", unit="day")).values()) == days


@pytest.mark.parametrize(
    ("header", "cells", "warning"),
    [
        ("Duration", ("30 s", "500 ms"), ""),
        ("Duration", ("2d", "30m"), ""),
        ("Duration", ("2w", "3m"), '"m" was read as minutes. If it means months'),
        ("Duration", ("2d", "3s"), '"s" was read as seconds. If it means weeks'),
        ("Durée", ("2 s", "3 s"), '"s" was read as seconds. If it means weeks'),
    ],
)
def test_a_letter_in_doubt_gets_a_warning(plan, header, cells, warning):
    found = warnings(plan(f"ID,{header},After\na,{cells[0]},\nb,{cells[1]},a\n"))
    assert warning in found if warning else "was read as" not in found


@pytest.mark.parametrize(
    ("passed", "worked"),
    [
        ("Duration (calendar days)", "Duration (workdays)"),
        ("Calendar days", "Working days"),
        ("Dauer (Kalendertage)", "Arbeitstage"),
        ("Duración (días naturales)", "Duración (días hábiles)"),
        ("Duration (elapsed days)", "Planned duration"),
    ],
)
def test_working_time_is_preferred_to_elapsed_time(plan, passed, worked):
    text = f"ID,{passed},{worked}\na,12,7\n"
    assert lengths(plan(text)) == {"a": 7}
    assert lengths(plan(text, start="2027-03-01", slot="day")) == {"a": 12}


def test_effort_is_not_preferred_to_elapsed_time(plan):
    assert lengths(plan("ID,Duration (calendar days),Work hours\na,7,3\n")) == {"a": 5}


@pytest.mark.parametrize("lag", ["1FS+50e%", "1FS+50 e%", "1EA+50f%", "1FD+50%é"])
def test_an_elapsed_share_is_one_of_elapsed_days(plan, lag):
    text = f"ID,Duration,Predecessors\n1,14 days,\n2,1 day,{lag}\n"
    assert starts(plan(text))["2"] == 14 + 5
    assert starts(plan(text, start="2027-03-01", slot="day"))["2"] == 14 + 7


def test_three_decimals_between_commas_are_a_fraction(plan, refusal):
    text = "ID,Runtime (s),After\na,63.340,\nb,7.500,a\n"
    instance = plan(text)
    assert lengths(instance) == {"a": Fraction("63.34"), "b": 7.5}
    assert "--decimal ," in warnings(instance)
    assert lengths(plan(text, decimal=",")) == {"a": 63_340, "b": 7500}
    assert "thousands" in refusal(text.replace(",", ";"), use="all")


# Times of day


@pytest.mark.parametrize(
    ("spans", "hours"),
    [
        (["1 9:00 AM/1 12:00 PM", "1 1:00 PM/1 3:30 PM"], [3, 2.5]),
        (["1 08:00/1 12:00", "1 13:00/2 17:00", "5 08:00/8 12:00"], [4, 12, 12]),
        (["1 09:00/2 13:00", "2 13:00/3 17:00", "3 17:00/3 17:00"], [12, 12, 0]),
        (["5 20:00/5 22:00", "5 22:00/6 02:00", "6 02:00/6 02:45"], [2, 4, 0.75]),
        (["1 08:00/1 17:00", "2 08:00/3 17:00"], [8, 16]),
        (["1 00:00/1 23:59", "2 00:00/3 23:59"], [8, 16]),
        (["1 03:14/3 22:10", "4 11:11/5 01:05"], [24, 16]),  # When someone filled the cells.
    ],
)
def test_times_of_day_count_where_they_divide_days(plan, spans, hours):
    rows = (f"j{n},2027-03-0{span.replace('/', ',2027-03-0')}\n" for n, span in enumerate(spans))
    assert list(lengths(plan("ID,Start,End\n" + "".join(rows), unit="hour")).values()) == hours


def test_a_job_may_not_finish_before_its_start_time(refusal):
    text = "ID,Start,End\na,2027-03-01 09:00,2027-03-01 10:00\nb,2027-03-01 14:00,2027-03-01 11:00"
    assert 'line 3, job "b": it finishes' in refusal(text, use="all")


def test_durations_that_are_all_zero_give_way_to_dates(plan):
    text = "ID,Start,End,Duration\na,2027-03-01,2027-03-03,0\nb,2027-03-04,2027-03-05,0\n"
    assert lengths(plan(text)) == {"a": 3, "b": 2}


# Headers, headings and comments


@pytest.mark.parametrize("bar", ["", "x", "1"])
@pytest.mark.parametrize(
    "strips",
    [
        [[str(date(2027, 3, 1) + timedelta(n)) for n in range(28)]],
        [[str(n + 1) for n in range(28)]],
        [[f"Week {n + 1}" for n in range(28)]],
        [["March", *[""] * 13, "April"], [str(n + 1) for n in range(28)]],
    ],
)
def test_a_timeline_above_the_header(plan, strips, bar):
    rows = [["Shed"], *([""] * 4 + strip for strip in strips)]
    rows += [["ID", "Task", "Predecessor", "Days", *"MTWTFSS" * 4]]
    rows += [["a", "Dig", "", "2", bar, bar], ["b", "Pour", "a", "3", "", "", bar, bar, bar]]
    instance = plan("\n".join(map(",".join, rows)))
    assert (starts(instance), warnings(instance)) == ({"a": 0, "b": 2}, "")


@pytest.mark.parametrize("line", ["#+++", "#my plan", "## a, b", "// a note", "#"])
@pytest.mark.parametrize("table", ["id,after\n{}\n#1,\nb,#1\n", "source,target\n{}\n#1,b\n"])
def test_comments_are_no_jobs(links, line, table):
    assert links(f"{line}\n" + table.format(line)) == {"#1": [], "b": ["#1"]}


def test_a_repeated_phrase_is_a_heading(links, refusal):
    text = "Task,Days,After\nTo do\nDig,2,\nTo do\nPour,3,Dig\n"
    assert links(text) == {"Dig": [], "Pour": ["Dig"]}
    assert "repeated" in refusal(text + "Seal,1,To do\n")


def test_with_no_header_the_only_amounts_are_the_durations(plan):
    instance = plan("1,Plan,2,\n2,Draw,1.5,1\n3,Cut,2,1\n4,Glue,5,2 3\n5,Test,2,4\n")
    assert list(lengths(instance).values()) == [2, 1.5, 2, 5, 2]
    assert "--column duration=" in warnings(instance)
    assert "no durations" in warnings(plan("P,3,40,-\nQ,7,20,P\nR,2,90,P\nS,5,10,Q R\n"))


def test_a_timed_plan_with_no_links_goes_by_its_column_of_names(plan, refusal):
    instance = plan("Area,Phase,Duration\nx,Design,3\nx,Build it,4\n")
    assert lengths(instance) == {"Design": 3, "Build it": 4}
    assert '"Phase" was taken to name the jobs' in warnings(instance)
    assert "no id column" in refusal("Area,Phase,Price\nx,Design,3\nx,Build it,4\n")


def test_columns_of_amounts_are_named_until_they_have_a_capacity(plan):
    text = "ID,Duration,Needs_Dev\na,3,2\nb,2,1\n"
    assert "--capacity Needs_Dev=N" in warnings(plan(text))
    assert plan(text, capacity={"Needs_Dev": 2}).jobs[0].uses == {"Needs_Dev": 2}


# Links


@pytest.mark.parametrize(
    ("ids", "cell", "named", "is_in_doubt"),
    [
        ("1 2 3 4", "1–3", "1 2 3", False),
        ("1 2 3 4", "1-3", "1 2 3", True),
        ("1 2 3 4", "[2-3]", "2 3", False),
        ("1 2 3 4", "1..2; 4", "1 2 4", False),
        ("1 2 3 4", "Tasks 2 to 4", "2 3 4", False),
        ("1 2 3 4", "Task 1, Step 3", "1 3", False),
        ("A B C D", "A bis C", "A B C", False),
        ("A B C D", "A-B-D", "A B D", False),
        ("T-08 U-09 T-09 T-10", "T-08 - T-10", "T-08 T-09 T-10", True),
        ("A1 B2 A2 A3", "A1~3", "A1 A2 A3", False),
        ("1.1 1.2 1.3 2.1", "1.1–1.3", "1.1 1.2 1.3", False),
    ],
)
def test_ranges_of_ids(read, ids, cell, named, is_in_doubt):
    rows = "".join(f"{name},\n" for name in ids.split())
    instance = read(f'ID,Depends on\n{rows}last,"{cell}"\n')
    assert list(instance.jobs[-1].after) == named.split()
    assert ("from its first to its last" in warnings(instance)) == is_in_doubt


def test_where_dashes_make_lists_two_ids_are_a_list(links):
    assert links("ID,After\nA,\nB,\nC,\nD,A-C\nE,A-B-D\n")["D"] == ["A", "C"]


@pytest.mark.parametrize("cell", ["3–1", "1–9", "1–B"])
def test_a_range_needs_both_ends_in_order(refusal, cell):
    assert "unknown job" in refusal(f"ID,After\n1,\n2,1\n3,2\nB,3\nz,{cell}\n")


def test_ranges_under_another_name_are_no_links(links):
    assert not any(links("ID,Pages\n1,\n2,\n3,1-2\n4,1-3\n5,2-4\n").values())


@pytest.mark.parametrize("form", ["[{}] {}", "({}) {}", "{}: {}", "{} - {}", "{1} ({0})"])
@pytest.mark.parametrize("cell", ["PROJ-1; PROJ-2", "[PROJ-1], [PROJ-2]"])
def test_a_code_in_the_name_stands_for_it(links, form, cell):
    names = [form.format(f"PROJ-{n}", word) for n, word in enumerate(("Dig", "Lay", "Fill"), 1)]
    found = links(f'Summary,Dependencies\n{names[0]},\n{names[1]},\n{names[2]},"{cell}"\n')
    assert found[names[2]] == sorted(names[:2])


def test_links_may_repeat_the_name_of_the_column_of_ids(links):
    text = "Week,Focus,Dependency\n1,Set up,None\n2,Plan,Week 1\n3,Build,Week 2\n"
    assert links(text) == {"1": [], "2": ["1"], "3": ["2"]}


def test_each_row_of_a_job_keeps_the_lag_of_its_link(plan):
    text = "ID,Duration,Predecessor,Lag\na,5,,\nb,1,,\nc,1,a,\nc,1,b,2\n"
    assert starts(plan(text))["c"] == 5


def test_a_row_for_each_person_is_one_job(plan):
    instance = plan("ID,Task,Duration,Assignee\n1,Dig,2,Ann\n1,Dig,2,Bob\n2,Pour,1,Bob\n")
    assert [set(job.uses) for job in instance.jobs] == [{"Ann", "Bob"}, {"Bob"}]


@pytest.mark.parametrize("column", ["Duration", "Name", "Deadline", "Kesto aika"])
def test_rows_that_differ_in_what_the_model_reads_are_not_joined(refusal, column):
    assert "repeated" in refusal(f"ID,{column},After\na,1,\nb,1,\nc,2,a\nc,3,b\n")
