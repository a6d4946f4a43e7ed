import graphlib
from datetime import date
from xml.etree import ElementTree

import pytest
from msproject_files import after, days, march, period, project

import p2asp
from p2asp import Link, Resource
from p2asp.messages.notes import OneSlot


def earliest_starts(instance):
    jobs, starts = {job.id: job for job in instance.jobs}, {}
    graph = {job.id: [link.id for link in job.links] for job in instance.jobs}
    for job in map(jobs.get, graphlib.TopologicalSorter(graph).static_order()):
        starts[job.id] = max(
            [0, job.release]
            + [
                starts[link.id]
                + link.lag
                + jobs[link.id].duration * (link.type[0] == "F")
                - job.duration * (link.type[1] == "F")
                for link in job.links
            ]
        )
    return starts


def test_a_task_with_nothing_but_its_uid(read):
    instance = read(
        "<?xml version='1.0'?><Project><Tasks><Task><UID>1</UID></Task></Tasks></Project>"
    )
    assert [job.id for job in instance.jobs] == ["1"]
    assert "no durations were found" in instance.notes[0]


@pytest.mark.parametrize(
    ("kind", "hour", "fields"),
    [
        (2, 8, {"fixed": 7}),
        (3, 17, {"fixed": 6}),
        (4, 8, {"release": 7}),
        (5, 8, {"deadline": 9, "hard": True}),
        (6, 17, {"release": 6}),
        (7, 17, {"deadline": 8, "hard": True}),
    ],
)
def test_constraints(read, kind, hour, fields):
    task = {"Duration": days(2), "ConstraintType": kind, "ConstraintDate": march(10, hour)}
    (job,) = read(project(task)).jobs
    assert job == p2asp.Job("1", duration=2, attributes={"UID": "1"}, **fields)


def test_outline_links_and_half_days(read):
    text = project(
        {"UID": 0, "ID": 0, "OutlineLevel": 0, "Summary": 1},
        {"OutlineLevel": 1, "Summary": 1, "Deadline": march(5, 12)},
        {"OutlineLevel": 2, "Name": "Dig", "Duration": days(2)},
        {"OutlineLevel": 2, "Duration": days(0.5), **after(3, 3, 50, 19)},
        {"OutlineLevel": 1, "Active": 0},
        {"OutlineLevel": 1, "Duration": days(0), **after(2, 1, -2400, 5)},
        {"OutlineLevel": 1, "ConstraintType": 1, **after(5)},
    )
    instance = read(text)
    assert (instance.slot_length, instance.unit, instance.calendar.parts) == (0.5, "day", 2)
    assert [(job.name, job.duration, job.deadline, job.after) for job in instance.jobs] == [
        ("Dig", 4, 9, ()),
        ("4", 1, 9, (Link("3", "SS", 2),)),
        ("6", 0, None, (Link("3", "FS", -1), Link("4", "FS", -1))),
        ("7", 2, None, ()),
    ]
    assert '1 constraint "as late as possible"; 1 summary task; 1 inactive' in instance.notes[-2]
    assert "only -m limits how many run at a time" in instance.notes[-1]
    assert read(text, use="links").notes[0].startswith(f"Warning: {OneSlot.lead}")


def test_calendars_and_resources(read):
    shifts = {"WorkingTime": {"FromTime": "08:00:00", "ToTime": "18:00:00"}}
    week = [
        {"DayType": n, "DayWorking": int(2 <= n <= 5), "WorkingTimes": shifts} for n in range(1, 8)
    ]
    base = {"UID": 1, "WeekDays": {"WeekDay": [*week, period(2, 2, DayType=0, DayWorking=0)]}}
    leave = {
        "UID": 2,
        "BaseCalendarUID": 1,
        "Exceptions": {"Exception": period(4, 9, DayWorking=0)},
    }
    resources = [
        {"UID": 1, "Name": "Ann", "CalendarUID": 2},
        {"UID": 2, "Name": "rig", "MaxUnits": 3, "AvailableFrom": march(4, 0)},
        {"UID": 3, "Name": "sand", "Type": 0},
    ]
    uses = [(1, 1, 0.5), (1, 2, 2), (1, 3, 40), (2, 1, 2), (2, -65535, 1)]
    text = project(
        {"Duration": "PT20H0M0S"},
        {"Duration": "PT10H0M0S"},
        CalendarUID=1,
        Calendars={"Calendar": [base, leave]},
        Resources={"Resource": resources},
        Assignments={
            "Assignment": [{"TaskUID": t, "ResourceUID": r, "Units": n} for t, r, n in uses]
        },
    )
    instance = read(text)
    assert [instance.calendar.date_of(slot).day for slot in range(4)] == [1, 3, 4, 8]
    assert [(j.duration, j.uses) for j in instance.jobs] == [
        (2, {"Ann": 1, "rig": 2}),
        (1, {"Ann": 1}),
    ]
    assert instance.resources == {"Ann": Resource(1, [(2, 4)]), "rig": Resource(3, [(0, 1)])}
    for remark in ("1 part-time assignment", "lowered 1 assignment", "1 assignment of a material"):
        assert remark in "\n".join(instance.notes)
    assert read(text, capacity="Ann=2").jobs[1].uses == {"Ann": 2}
    assert read(text, start="2027-03-08").resources["Ann"].off == ((0, 1),)
    assert read(text, use="durations,links").machines == 2


def test_a_running_project_keeps_its_dates_until_it_is_given_a_start(read):
    text = project(
        {"Start": march(1), "Finish": march(2, 17), "Duration": days(2), "PercentComplete": 100},
        {
            "Start": march(3),
            "Duration": days(3),
            "RemainingDuration": days(2),
            "PercentComplete": 33,
        },
        after(1, lag=4800),
    )
    assert [(job.duration, job.release) for job in read(text).jobs] == [(2, 3), (1, 3)]
    later = read(text, start="2027-03-08")
    assert [(job.duration, job.release) for job in later.jobs] == [(2, 0), (1, 0)]


def test_namesakes_costs_and_repeated_assignments(read):
    resources = [
        {"UID": 1, "Name": "Ann", "MaxUnits": 2},
        {"UID": 2, "Name": "Ann"},
        {"UID": 3, "Name": "Travel", "IsCostResource": 1},
    ]
    uses = [{"TaskUID": 1, "ResourceUID": uid} for uid in (1, 1, 2, 3)]
    text = project({}, Resources={"Resource": resources}, Assignments={"Assignment": uses})
    assert read(text).jobs[0].uses == {"Ann (UID 1)": 2, "Ann (UID 2)": 1}


def test_blank_rows_bare_milestones_and_a_start_at_noon(read):
    dates = {"Duration": "", "Start": march(2), "Finish": march(3, 17)}
    text = project({"IsNull": 1}, dates | {"Milestone": 1}, dates, StartDate=march(1, 13))
    assert [(job.id, job.duration, job.release) for job in read(text).jobs] == [
        ("2", 0, 1),
        ("3", 4, 1),
    ]


HALF_DONE = {"Start": march(3), "Duration": days(4), "PercentComplete": 50}
DONE = {"Start": march(3), "Finish": march(8, 17), "Duration": days(4), "PercentComplete": 100}


@pytest.mark.parametrize(
    ("tasks", "times"),
    [
        ([HALF_DONE | {"Resume": march(10)}], (7, None, None)),
        ([HALF_DONE | {"ConstraintType": 3, "ConstraintDate": march(12, 17)}], (4, 10, None)),
        ([{"ActualStart": march(4)}], (3, None, None)),
        ([HALF_DONE, after(1, 3, lag=4800)], (3, None, None)),
        ([DONE, after(1, 0) | {"Duration": days(2)}], (4, None, None)),
    ],
)
def test_work_that_has_begun(read, tasks, times):
    job = read(project(*tasks)).jobs[-1]
    assert (job.release, job.deadline, job.fixed) == times


def test_elapsed_time_is_taken_where_the_file_has_it(read):
    cure = {"Start": march(5), "Finish": march(8), "Duration": "PT72H0M0S", "DurationFormat": 8}
    instance = read(project(cure, after(1, lag=7 * 14400, form=8)))
    assert (instance.jobs[0].duration, instance.jobs[1].after[0].lag) == (1, 5)
    assert instance.notes[0].startswith("Warning: 2 durations or lags in elapsed time")


@pytest.mark.parametrize(
    ("task", "message"),
    [
        ({"Duration": "-PT8H"}, 'task number 1, job "1": <Duration> must be a duration such as'),
        ({"Deadline": "soon"}, '<Deadline> must be a date and time, not "soon"'),
        ({"ConstraintType": 2}, "has no <ConstraintDate>"),
        (after(9), 'the unknown job "UID 9"'),
        (after(1, 4), "<Type> must be from 0 to 3"),
    ],
)
def test_bad_input(refusal, task, message):
    assert message in refusal(project(task))


@pytest.mark.parametrize(
    "name", ["mspdirelations", "mspdiresource", "task-links-project2019-mspdi"]
)
def test_earliest_dates_are_those_of_published_files(shared, name):
    path = shared / "published" / "msproject" / f"{name}.xml"
    instance = p2asp.load(path, use="durations,links,progress")
    calendar, starts = instance.calendar, earliest_starts(instance)
    tasks = {t.findtext("{*}ID"): t for t in ElementTree.parse(path).findall("{*}Tasks/{*}Task")}
    assert instance.jobs
    for job in instance.jobs:
        first, last = calendar.days_of(job, starts[job.id])
        start, finish = (tasks[job.id].findtext(f"{{*}}{tag}") for tag in ("Start", "Finish"))
        if finish.endswith("T08:00:00"):  # The start of one day is the end of the one before.
            last = calendar.date_of(starts[job.id] + job.duration)
        assert (str(first), str(last)) == (start[:10], finish[:10]), job.id


def test_recurring_exceptions_equal_the_list_in_a_published_file(shared):
    path = (
        shared / "published" / "msproject" / "calendar-recurring-exceptions-project2016-mspdi.xml"
    )
    listed = {"0": set(), "1": set()}
    for day in ElementTree.parse(path).findall(".//{*}WeekDay[{*}TimePeriod]"):
        ends = [date.fromisoformat(end.text[:10]).toordinal() for end in day.find("{*}TimePeriod")]
        listed[day.findtext("{*}DayWorking")] |= set(
            map(date.fromordinal, range(ends[0], ends[1] + 1))
        )
    calendar = p2asp.load(path, start="2000-01-01").calendar
    assert set(calendar.holidays) == {day for day in listed["0"] if day.weekday() < 5}
    assert set(calendar.extra_days) == listed["1"]
