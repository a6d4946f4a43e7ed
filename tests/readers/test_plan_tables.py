"""What the columns of a team's plan say, with --use."""

import csv
import io
from datetime import date, time, timedelta

import pytest

import p2asp
from p2asp import Link, Resource
from p2asp.messages.notes import OneSlot

MONDAY = "2027-03-01"


def table(header, *cells):
    """Jobs a, b, c and so on, with the cells of the columns in ``header``."""
    stream = io.StringIO()
    rows = [cell if isinstance(cell, tuple) else (cell,) for cell in cells]
    csv.writer(stream).writerows(
        [
            ["id", "after", *header.split("|")],
            *([chr(97 + n), "", *row] for n, row in enumerate(rows)),
        ]
    )
    return stream.getvalue()


def lengths(instance):
    return [round(job.duration * instance.slot_length, 6) for job in instance.jobs]


@pytest.fixture(scope="module")
def plan(read):
    return lambda content, **options: read(content, **{"use": "all", **options})


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        *[("3", 3), ("2.5", 2.5), ("2,5", 2.5), ("3d", 3), ("1w", 5), ("16h", 2), ("2 days?", 2)],
        *[("1:30", 0.1875), ("1w 2d 4h", 7.5), ("1,5 Tage", 1.5), ("2 días", 2), ("3 дня", 3)],
        *[("1 mon", 20), ("½ day", 0.5), ("1 1/2 days", 1.5), ("PT4H0M0S", 0.5), ("0 days", 0)],
        *[("3 working days", 3), ("9 edays", 7), ("1/2/6", 2), ("2-3 days", 3), ("240m", 0.5)],
    ],
)
def test_durations_as_people_type_them(plan, cell, days):
    instance = plan(table("Duration", "1 day", cell))
    assert (instance.unit, lengths(instance)) == ("day", [1, days])


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        *[("Duration (h)", "hour"), ("duration_weeks", "week"), ("Days", "day"), ("Dauer", None)],
        *[("Expected Duration", None), ("estimatedHours", "hour"), ("Duración (días)", "day")],
        *[
            ("Time in minutes", "minute"),
            ("Длительность, дн.", "day"),
            ("No. of days", "day"),
            ("Weeks to complete", "week"),
        ],
    ],
)
def test_names_and_units_in_the_header(read, plan, header, unit):
    instance = plan(table(header, 10, 20))
    assert (instance.unit, lengths(instance)) == (unit, [10, 20])
    assert read(table(header, 10, 20)).notes[0].startswith(f"Warning: {OneSlot.lead}")


def test_the_length_of_a_day_and_a_week(plan):
    text = table("Duration (days)", "1w", "15h")
    assert lengths(plan(text, hours_per_day=7.5, workweek="mon-sat")) == [6, 2]
    assert lengths(plan(text, start=MONDAY, slot="day")) == [7, 1.875]
    assert lengths(plan(table("Duration", 4, "1d"), unit="hours")) == [4, 8]
    assert lengths(plan(table("Duration|Unit", (2, "weeks"), (3, "days")))) == [10, 3]


def test_times_in_a_workbook(plan, workbook):
    rows = [["id", "after", "Duration"], ["a", None, time(1, 30)], ["b", "a", timedelta(hours=26)]]
    instance = plan(workbook(Plan=rows))
    assert (instance.unit, lengths(instance)) == ("hour", [1.5, 26])


def test_estimates_dates_milestones_and_gaps(plan):
    instance = plan(table("Optimistic|Most likely|Pessimistic|Expected time", (1, 2, 9, 3)))
    assert lengths(instance) == [2]
    assert "the most likely was taken" in " ".join(instance.notes)
    text = table("Start|End|Milestone", ("4/3/2027", "15/3/2027", ""), (MONDAY, MONDAY, "yes"), ())
    instance = plan(text, start=MONDAY, holidays="2027-03-08")
    assert lengths(instance) == [7, 0, 1]
    assert 'the working days from "Start" to "End"' in " ".join(instance.notes)
    assert "Warning: 1 job with no duration counted as 1 day" in " ".join(instance.notes)
    assert plan(text, start=MONDAY, columns={"release": "Start"}).jobs[0].release == 3


@pytest.mark.parametrize(
    ("header", "cells", "length"),
    [
        ("a|m|b", (1, 2, 9), 2),
        ("Most likely time (m)|Mon|Lead (days)", (2, 8, 3), 2),
        ("Hours|Days", (30, 6), 6),
        ("Remaining Duration", (3,), 3),
        ("Start|Finish", (46447, 46454), 6),
        ("Duration", ("Milestone",), 0),
        ("Duration|Status", ("4 man-days", "50% done"), 2),
        ("Duration|Progress", (4, "25% complete"), 3),
    ],
)
def test_other_ways_to_say_how_long(plan, header, cells, length):
    instance = plan(table(header, cells))
    assert (lengths(instance), instance.resources) == ([length], {})
    assert instance.unit in (None, "day")


def test_a_start_date_gets_a_hint(notes):
    assert "--column release='Start Date'" in notes(table("Start Date", "2027-09-01"), start=MONDAY)


@pytest.mark.parametrize(
    ("header", "cell", "parts", "last"),
    [("Days", 2.5, 2, 3), ("Hours", 17, 8, 3), ("Hours", 0.5, 16, 1), ("Weeks", 2, 1, 12)],
)
def test_dates_are_right_in_any_unit(plan, header, cell, parts, last):
    instance = plan(
        table(f"{header}|Due|Not before", (cell, "2027-03-08", "2027-03-02")), start=MONDAY
    )
    (job,), calendar = instance.jobs, instance.calendar
    assert (calendar.slot, calendar.parts, job.deadline, job.release) == (
        "workday",
        parts,
        6 * parts,
        parts,
    )
    assert calendar.days_of(job, 0) == (date(2027, 3, 1), date(2027, 3, last))


def test_a_deadline_in_another_unit(plan):
    assert plan(table("Duration (hours)|Due (days)", (4, 2))).jobs[0].deadline == 16


def test_holidays_and_working_weeks(plan):
    text = table("Days|Due", (1, "2027-03-31"))
    assert plan(text, start=MONDAY).jobs[0].deadline == 23
    assert plan(text, start=MONDAY, holidays="DE").jobs[0].deadline == 21  # Easter
    assert plan(text, start=MONDAY, holidays="de-be,2027-03-02..2027-03-03").jobs[0].deadline == 18
    assert plan(text, start=MONDAY, workweek="sun-wed").jobs[0].deadline == 19


@pytest.mark.parametrize(
    ("cell", "uses"),
    [
        ("Ann, Bob", {"Ann": 1, "Bob": 1}),
        ("ann;rig[2]", {"Ann": 1, "rig": 2}),
        ("Ann[50%],rig[300%]", {"Ann": 1, "rig": 3}),
        ("Ann & Bob", {"Ann": 1, "Bob": 1}),
        ("UI/UX", {"UI/UX": 1}),
        ("Doe, Jo; Roe, Al", {"Doe, Jo": 1, "Roe, Al": 1}),
        ("{'rig': 2}", {"rig": 2}),
        ("2x rig, van (3)", {"rig": 2, "van": 3}),
        ("Unassigned", {}),
    ],
)
def test_resources(plan, cell, uses):
    instance = plan(table("Resource(s)", "Ann", cell))
    assert (instance.jobs[1].uses, instance.machines) == (uses, None)
    assert {name: instance.resources[name].capacity for name in uses} == uses


def test_capacities_and_leave(plan, tmp_path):
    text = table("Days|Owner|Equipment|van", (1.5, "Ann", "rig[2]", 2))
    expected = {"Ann": Resource(1, [(8, 11), (14, 15)]), "rig": Resource(3), "van": Resource(2)}
    off = "ann=2027-03-05..2027-03-08,2027-03-10,2027-03-13"
    assert plan(text, start=MONDAY, capacity="rig=3,van=2", off=off).resources == expected
    path = tmp_path / "team.csv"
    path.write_text(
        "Resource,Capacity,From,To\nAnn,,5 Mar 2027,8 Mar 2027\nAnn,,2027-03-10,\nrig,3\nvan,2\n"
    )
    assert plan(text, start=MONDAY, resources=path).resources == expected
    assert 'no job uses the resource "Anne"; did you mean "Ann"' in " ".join(
        plan(text, off="Anne=3").notes
    )


@pytest.mark.parametrize(
    ("cell", "kind", "lag"),
    [
        *[("1SS", "SS", 0), ("1FF-1 day", "FF", -1), ("1FS +2d", "FS", 2), ("1+1w", "FS", 5)],
        *[
            ("1SF+16 hrs", "SF", 2),
            ("1SS+50%", "SS", 2),
            ("1FS +1w 1d", "FS", 6),
            ("1ss+3", "SS", 3),
        ],
        *[
            ("1-FS=P-1D", "FS", -1),
            ("1-SS", "SS", 0),
            ("1-FF>P2D", "FF", 2),
            ("1EA+2 Tage", "FS", 2),
        ],
        *[("1AA", "SS", 0), ("1DD+1 jour", "SS", 1), ("1CF", "SF", 0), ("1ОН+2 дней", "FS", 2)],
        *[("1 (SS+2)", "SS", 2), ("1: SS 2", "SS", 2), ("Dig FF+1,0d", "FF", 1)],
    ],
)
def test_link_notations(read, plan, cell, kind, lag):
    text = f'ID,Name,Duration,Predecessors\n1,Dig,4,\n2,Pour,1,\n3,Wall,1,"2,{cell}"\n'
    assert plan(text).jobs[2].after == ("2", Link("1", kind, lag))
    without = read(text, use="durations")
    assert without.jobs[2].after == (("2", "1") if kind == "FS" else ("2",))
    assert without.notes[0].startswith("Warning: the plan was read in part")


def test_columns_of_link_types_and_lags(plan):
    text = "ID,Days,Predecessor,Dependency Type,Lag (hours)\n1,1,,,\n2,1,1,Start-to-Start,16\n"
    assert plan(text).jobs[1].after == (Link("1", "SS", 2),)


def test_typed_links_of_summary_rows(plan):
    rows = ["1,1,,", "2,2,2,", "3,2,2,2", "4,1,1,1SS+1d", "5,1,,4FF", "6,2,1,", "7,2,1,6"]
    instance = plan("\n".join(["ID,Outline Level,Duration,Predecessors", *rows]))
    links = {job.id: job.after for job in instance.jobs}
    assert (links["4"], links["6"]) == ((Link("2", "SS", 1),), ())
    assert set(links["7"]) == {"6", Link("4", "FF")}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("% Complete", ("100", "50", "0")),
        ("Progress", ("100%", "50%", "")),
        ("Percent done", ("1", "0.5", "0")),
        ("Remaining Duration", ("0", "3.5d", "7")),
    ],
)
def test_progress(plan, header, cells):
    rows = zip("123", ("", "1", '"1,2SS+5"'), cells, strict=True)
    instance = plan(
        f"ID,Duration,Predecessors,{header}\n" + "".join(f"{n},7,{p},{c}\n" for n, p, c in rows)
    )
    assert [(job.duration, job.after) for job in instance.jobs] == [
        (7, ()),
        (14, (Link("2", "SS", 3),)),
    ]
    assert instance.slot_length == 0.5


def test_status(read, plan):
    text = table("Status", "Done", "✅ Erledigt", "Not started", "Cancelled", "Not done", "Signed")
    assert [job.id for job in plan(text).jobs] == ["c", "e", "f"]
    assert '"Signed" counted as not finished' in " ".join(plan(text).notes)
    assert "progress was left out; add --use progress" in read(text).notes[0]


def test_column_reaches_every_role(plan):
    cells = {
        "duration": 4,
        "unit": "weeks",
        "owner": "Ann",
        "resources": "rig[2]",
        "status": "open",
    }
    cells |= {"percent": 50, "deadline": 9, "hard": "yes", "lag": 1, "linktype": "SS"}
    cells |= {"milestone": "no", "fixed": "", "remaining": "", "start": "", "finish": ""}
    columns = {role: f"x{number}" for number, role in enumerate(cells)}
    text = table("|".join(columns.values()), (1, "weeks"), tuple(cells.values()))
    job = plan(text.replace("b,,", "b,a,"), columns=columns).jobs[1]
    assert (job.duration, job.uses, job.deadline) == (2, {"Ann": 1, "rig": 2}, 9)
    assert (job.hard, job.after) == (True, (Link("a", "SS", 1),))
    assert lengths(plan(text, columns={"duration": "C"})) == [1, 4]
    assert plan(table("Owner", "Ann"), columns={"owner": ""}).resources == {}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("Duration", -2), {}, 'line 2, job "a": the duration must be 0 or more, not -2'),
        (table("Duration", 1, "soon"), {}, 'line 3, job "b": the duration must be a length of'),
        (table("Duration", "1,500"), {}, "could be a fraction or thousands"),
        (table("Dauer|Durée", (1, 2)), {}, "two columns could give the durations"),
        (table("Start|End", ("2027-03-02", MONDAY)), {}, "it finishes on 2027-03-01, before"),
        (table("Start|End", ("2/3/2027", "4/3/2027")), {}, "--date-order"),
        (table("% done", 120), {}, "the percent complete must be 0 to 100"),
        (table("Owner", "rig[x]"), {}, 'the amount of "rig" must be a number'),
        (table("Owner", "rig[2]"), {"capacity": "rig=1"}, 'line 2: job "a" uses 2 of "rig", whose'),
        (table("Owner", "Ann"), {"off": "Ann=4..3"}, "ends before it begins"),
        (table("Owner", "Ann"), {"off": f"Ann={MONDAY}"}, "needs --start"),
        (table("Owner", "Ann"), {"capacity": "Ann=2", "use": None}, "needs --use resources"),
        (table("Days", 1), {"columns": {"duration": "Dayz"}}, 'did you mean "Days"'),
        (table("Days", 1), {"use": "everything"}, "each part of --use must be one of"),
        (table("Days", 1), {"start": MONDAY, "holidays": "Narnia"}, "country codes such as"),
        (table("Days", 1), {"start": MONDAY, "holidays": MONDAY, "slot": "week"}, "need workdays"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "",
)
def test_bad_input(refusal, text, options, message):
    assert message in refusal(text, **{"use": "all", **options})


def test_a_ganttproject_export(plan):
    text = "ID,Name,Duration,Completion,Predecessors,Resources\n0,Dig,2,0,,Ann;Bob\n"
    instance = plan(text + "1,Pour,1,0,0-SS=P1D,Bob\n\n\nID,Name,Default role\n0,Ann,\n1,Bob,\n")
    assert [job.after for job in instance.jobs] == [(), (Link("0", "SS", 1),)]
    assert list(instance.resources) == ["Ann", "Bob"]


@pytest.mark.parametrize(
    ("name", "start", "jobs", "lmax"),
    [
        ("durations.csv", None, 2, 11),
        ("plan.xlsx", MONDAY, 25, 0),
        ("week2.xlsx", "2027-03-08", 22, 5),
        ("done.csv", "2027-03-08", 1, -4),
    ],
)
def test_the_optimum_of_a_plan_and_of_next_weeks(shared, name, start, jobs, lmax):
    path = shared / "faults" / "files" / name
    assert p2asp.load(path, start=start).notes[0].startswith("Warning")
    instance = p2asp.load(path, use="all", start=start)
    result = p2asp.solve(instance)
    assert (len(instance.jobs), result.status, result.lmax) == (jobs, "optimal", lmax)
