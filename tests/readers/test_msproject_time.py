"""Working time in MS Project files. Days are those of March 2027, whose first is a Monday."""

from datetime import date
from pathlib import Path

import pytest
from msproject_files import after, days, exception, march, period, project, week, work_week

import p2asp
from p2asp import Resource

FAULTS = Path(__file__).with_name("msproject_faults")
OFFICE = ("08-12", "13-17")
NO_FRIDAYS = week({4: ()})


def warnings(instance):
    return "\n".join(note for note in instance.notes if note.startswith("Warning: "))


def exceptions(*each):
    return {"Exceptions": {"Exception": list(each)}}


def available(*periods):
    tags = ("AvailableFrom", "AvailableTo", "AvailableUnits")
    listed = [dict(zip(tags, each, strict=True)) for each in periods]
    return {"AvailabilityPeriods": {"AvailabilityPeriod": listed}}


def placed(first, last, count, **rest):
    return {"Start": march(first), "Finish": march(last, 17), "Duration": days(count), **rest}


def for_ann(*tasks, base=None, own=None, ann=None, assignment=None):
    """A project in which Ann does every task. Her calendar, UID 2, derives from the project's."""
    calendars = [{"UID": 1, **(base or {})}, {"UID": 2, "BaseCalendarUID": 1, **(own or {})}]
    uses = [{"TaskUID": n + 1, "ResourceUID": 1, **(assignment or {})} for n in range(len(tasks))]
    return project(
        *tasks,
        Calendars={"Calendar": calendars},
        Resources={"Resource": {"UID": 1, "Name": "Ann", "CalendarUID": 2, **(ann or {})}},
        Assignments={"Assignment": uses},
    )


@pytest.mark.parametrize(
    ("name", "lateness", "first", "last", "warning"),
    [
        ("leave-workweek", 5, 8, 12, ""),
        ("xmas-eve", 1, 16, 17, "planning programs pause a task"),
        ("half-day-leave", 0.5, 1, 2, ""),
        ("lag-task-calendar", 0, 2, 2, "on other working hours"),
        ("elapsed-percent", 0, 8, 8, "in elapsed time"),
        ("ignore-resource-calendar", 0, 1, 5, ""),
        ("part-week", 1, 8, 8, "planning programs pause a task"),
        ("zero-units", 10, 15, 19, ""),
        ("holiday-noon-to-noon", 3, 1, 4, "do not run from midnight to midnight"),
        ("no-calendar-nine-start", 2, 2, 2, ""),
        ("lag-on-long-days", 10, 12, 12, ""),
        ("milestone-must-finish", 5, 5, 5, ""),
        ("split-task", 6, 8, 8, "the gaps in 1 split task count as work"),
        ("deadline-placeholder", 2, 1, 2, '"not set", such as 2000-01-01'),
        ("inactive", 0, 1, 5, "bridge an inactive task"),
        ("ganttproject", 4, 8, 8, "--free-manual"),
    ],
)
def test_the_optimum_and_the_days_of_the_last_job(name, lateness, first, last, warning):
    """Without deadlines, the lateness is the makespan."""
    instance = p2asp.load(FAULTS / f"{name}.xml")
    result = p2asp.solve(instance)
    assert (result.status, result.lmax * instance.slot_length) == ("optimal", lateness)
    starts = {row.id: row.start for row in result.schedule}
    job = max(instance.jobs, key=lambda job: starts[job.id])
    expected = date(2027, 3, first), date(2027, 3, last)
    assert instance.calendar.days_of(job, starts[job.id]) == expected
    assert warning in warnings(instance)
    assert warnings(instance).count("Warning") == bool(warning) + (name == "part-week")  # No owner.


def test_nobody_is_booked_after_leaving_the_firm():
    instance = p2asp.load(FAULTS / "left-firm.xml")
    ((first, last),) = instance.resources["Ann"].off
    assert (first, instance.calendar.date_of(last)) == (5, date(2049, 12, 31))
    assert 'ends the availability of 1 resource, such as "Ann"' in warnings(instance)
    assert sorted(row.start for row in p2asp.solve(instance).schedule) == [0, last + 1]


def test_freed_manual_tasks_are_recorded_and_verified(cli, tmp_path):
    plan, saved = FAULTS / "ganttproject.xml", tmp_path / "result.json"
    instance = p2asp.load(plan, free_manual=True)
    assert (instance.reading, warnings(instance)) == ({"free_manual": True}, "")
    assert "Lmax -1" in cli("solve", plan, "--free-manual", "-o", saved).out
    assert cli("verify", plan, saved).code == 0


def test_an_external_task_is_never_freed(read):
    text = project(placed(3, 3, 1, ExternalTask=1), placed(3, 3, 1, Manual=1))
    assert [job.release for job in read(text, free_manual=True).jobs] == [2, 0]


@pytest.mark.parametrize(
    ("base", "own", "off"),
    [
        (work_week(1, 31, {4: OFFICE}), NO_FRIDAYS, (4, 4)),
        (exceptions(exception(5, 5, *OFFICE)), exceptions(exception(5, 5)), (4, 4)),
        ({}, work_week(1, 12, {1: (), 2: ()}) | exceptions(exception(2, 2, *OFFICE)), (2, 2)),
        (exceptions(exception(2, 2, *OFFICE)), work_week(1, 12, {1: (), 2: ()}), (2, 2)),
        (exceptions(exception(3, 3)), exceptions(exception(2, 8)), (1, 4)),
    ],
)
def test_which_rule_of_a_calendar_wins(read, base, own, off):
    assert read(for_ann({}, base=base, own=own)).resources["Ann"].off[0] == off


def test_an_exception_for_one_day_overrides_one_that_recurs(read):
    fridays = exception(1, 31) | {"Type": 6, "DaysOfWeek": 32}
    calendar = read(for_ann({}, base=exceptions(exception(12, 12, *OFFICE), fridays))).calendar
    assert [day.day for day in calendar.holidays] == [5, 19, 26]


def test_older_files_list_exceptions_among_the_weekdays(read):
    own = {"WeekDays": {"WeekDay": period(2, 3, DayType=0, DayWorking=0)}}
    assert read(for_ann({}, own=own)).resources["Ann"].off == ((1, 2),)


@pytest.mark.parametrize(
    ("begin", "end", "holidays"),
    [
        ("02T01:00", "04T00:59", [2, 3]),
        ("01T23:00", "03T22:59", [2, 3]),
        ("02T12:00", "03T11:59", [2]),
        ("02T08:00", "03T17:00", [2, 3]),
        ("02T00:00", "03T00:00", [2, 3]),
    ],
)
def test_holidays_that_a_time_zone_has_moved(read, begin, end, holidays):
    span = {"FromDate": f"2027-03-{begin}:00", "ToDate": f"2027-03-{end}:00"}
    calendar = read(for_ann({}, base=exceptions({"TimePeriod": span}))).calendar
    assert [day.day for day in calendar.holidays] == holidays


@pytest.mark.parametrize(
    "own",
    [
        NO_FRIDAYS,
        work_week(1, "2027-12-31", {4: ()}),
        exceptions(exception(1, "2035-12-31") | {"Type": 6, "DaysOfWeek": 32}),
    ],
)
def test_a_task_longer_than_a_part_time_week_keeps_its_span(read, own):
    instance = read(for_ann(placed(1, 8, 5), placed(9, 9, 1), own=own))
    assert [(job.duration, job.uses) for job in instance.jobs] == [
        (6, {"Ann": 1}),
        (1, {"Ann": 1, "Ann's hours": 1}),
    ]
    assert instance.resources["Ann"].off == ()
    assert instance.resources["Ann's hours"].off[:2] == ((4, 4), (9, 9))
    assert "may be booked outside their usual hours" in warnings(instance)
    assert p2asp.solve(instance).lmax == 7


def test_a_part_time_week_without_dates_in_the_file(read):
    instance = read(for_ann({"Duration": days(4)}, {"Duration": days(5)}, own=week({0: ()})))
    assert [(job.duration, len(job.uses)) for job in instance.jobs] == [(4, 2), (6, 1)]


def test_a_part_time_week_lasts_as_long_as_any_schedule(read):
    instance = read(for_ann(*[{}] * 150, own=week(dict.fromkeys(range(1, 5), ()))))
    assert instance.resources["Ann"].off[149] == (5 * 149 + 1, 5 * 149 + 4)


def test_leave_does_not_also_lengthen_a_part_timers_task(read):
    instance = read(for_ann(placed(1, 10, 5), own=NO_FRIDAYS | exceptions(exception(2, 3))))
    assert (instance.jobs[0].duration, instance.resources["Ann"].off) == (6, ((1, 2),))


def test_long_leave_is_no_part_time_week(read):
    instance = read(for_ann(placed(1, 5, 5), own=exceptions(exception(2, "2027-05-31"))))
    assert (instance.jobs[0].duration, instance.resources["Ann"].off) == (5, ((1, 65),))


def test_far_off_hours_change_neither_the_slot_nor_the_warnings(read):
    base = exceptions(exception("2027-12-24", "2027-12-24", "08-12"))
    own = exceptions(exception("2027-12-06", "2027-12-06", "08-12"))
    instance = read(for_ann({}, base=base, own=own))
    assert (instance.slot_length, warnings(instance)) == (1, "")
    assert instance.resources["Ann"].off == ((200, 200),)


def test_a_short_day_within_reach_is_named(read):
    short = exceptions(exception(2, 2, "08-12"))
    instance = read(for_ann(placed(1, 3, 2.5), base=short))
    assert instance.jobs[0].duration == 3
    assert "1 working day of another length than the rest, such as 2027-03-02" in warnings(instance)


def test_a_short_day_that_only_a_lag_and_leave_bring_within_reach(read):
    short, leave = exceptions(exception(30, 30, "08-12")), exceptions(exception(1, 12))
    text = for_ann({}, after(1, lag=10 * 4800), base=short, own=leave)
    assert "such as 2027-03-30" in warnings(read(text))


@pytest.mark.parametrize(
    "task", [{"CalendarUID": 1, "IgnoreResourceCalendar": 1}, {"DurationFormat": 6}]
)
def test_only_some_of_a_persons_tasks_ignore_leave(read, task):
    no_calendar = {"IgnoreResourceCalendar": 1}
    text = for_ann(placed(1, 1, 1, **task), no_calendar, {}, own=exceptions(exception(1, 2)))
    instance = read(text)
    assert instance.resources == {"Ann": Resource(1), "Ann's leave": Resource(2, [(0, 1)])}
    assert [len(job.uses) for job in instance.jobs] == [1, 2, 2]


def test_overtime_is_not_used_and_is_named(read):
    instance = read(for_ann({"Duration": days(6)}, own=exceptions(exception(6, 6, *OFFICE))))
    assert instance.jobs[0].duration == 6
    assert "outside the project's hours was not used" in warnings(instance)


@pytest.mark.parametrize(
    ("ann", "resource", "warning"),
    [
        ({"AvailableFrom": march(3, 0)}, Resource(1, [(0, 1)]), ""),
        ({"AvailableFrom": "1984-01-01", "AvailableTo": "2049-12-31T23:59:00"}, Resource(1), ""),
        ({"AvailableTo": "2040-01-31T23:59:00"}, Resource(1), ""),
        (available(("NA", "2027-03-02", 1), (march(5), "NA", 1)), Resource(1, [(2, 3)]), ""),
        (available((march(2, 0), march(3, 17), 0)), Resource(1, [(1, 2)]), ""),
        (available(("NA", "2026-12-31", 1), ("2027-01-01", "NA", 3)), Resource(3), ""),
        (available(("NA", "2027-03-02", 1), ("2027-03-03", "NA", 3)), Resource(1), "change over"),
        ({"MaxUnits": 2.5}, Resource(2), ""),
        ({"MaxUnits": 0.5}, Resource(1), "below 100%"),
        ({"MaxUnits": 0}, Resource(1), "below 100%"),
    ],
)
def test_availability(read, ann, resource, warning):
    instance = read(for_ann({"Duration": days(5)}, ann={"MaxUnits": 1} | ann))
    assert instance.resources == {"Ann": resource}
    assert warning in warnings(instance)
    assert bool(warning) == bool(warnings(instance))


def test_availability_holds_to_the_hour_and_for_every_task(read):
    alone = {"CalendarUID": 1, "IgnoreResourceCalendar": 1}
    ann = available(("NA", march(2, 12), 1), (march(3), "NA", 1))
    instance = read(for_ann(alone, {}, ann=ann))
    assert (instance.slot_length, instance.resources) == (0.5, {"Ann": Resource(1, [(3, 3)])})


def test_a_job_that_just_misses_its_place_brings_later_time_off_within_reach(read):
    leave = exceptions(exception(5, 5), exception(12, 12, "08-12"))
    assert read(for_ann({"Duration": days(5)}, own=leave)).slot_length == 0.5


def test_a_task_lasts_until_the_slowest_of_its_people_is_done(read):
    calendars = [{"UID": 1}, {"UID": 2} | NO_FRIDAYS, {"UID": 3} | week({3: (), 4: ()})]
    text = project(
        {"Duration": days(5)},
        Calendars={"Calendar": calendars},
        Resources={"Resource": [{"UID": n, "CalendarUID": n} for n in (2, 3)]},
        Assignments={"Assignment": [{"TaskUID": 1, "ResourceUID": n} for n in (2, 3)]},
    )
    assert read(text).jobs[0].duration == 7


def test_an_assignment_of_no_units_brings_no_calendar(read):
    instance = read(for_ann({"Duration": days(5)}, own=NO_FRIDAYS, assignment={"Units": 0}))
    assert (instance.jobs[0].duration, instance.jobs[0].uses) == (5, {})


def test_finished_work_needs_no_availability(read):
    instance = read(for_ann({"PercentComplete": 100}, ann={"AvailableTo": "2027-02-01"}))
    assert (instance.resources, warnings(instance)) == ({"Ann": Resource(1)}, "")


def test_time_off_is_not_read_without_resources(read):
    text = for_ann({"Duration": days(3)}, own=exceptions(exception(2, 2, "08-12")))
    instance = read(text, use="durations,links")
    assert instance.slot_length == 1
    assert "pauses" not in warnings(instance)


@pytest.mark.parametrize(
    ("begin", "end", "minutes", "noon"), [(9, 18, 480, 13), (7, 15, 480, 11), (8, 19, 600, 13)]
)
def test_default_times_shape_the_day(read, begin, end, minutes, noon):
    times = {"DefaultStartTime": f"{begin:02}:00:00", "DefaultFinishTime": f"{end}:00:00"}
    task = {"Duration": f"PT{minutes}M", "Deadline": march(2, noon)}
    instance = read(project(task, StartDate=march(1, begin), MinutesPerDay=minutes, **times))
    (job,) = instance.jobs
    assert (instance.slot_length, job.release, job.duration, job.deadline) == (0.5, 0, 2, 3)


@pytest.mark.parametrize("begin", ["09:00:00", "00:00:00", "nine"])
def test_a_default_time_that_the_file_does_not_heed_is_ignored(read, begin):
    instance = read(project({"Deadline": march(1, 17)}, DefaultStartTime=begin))
    assert (instance.slot_length, instance.jobs[0].deadline) == (1, 1)


def test_the_projects_calendar_need_not_be_the_first(read):
    own = NO_FRIDAYS | exceptions(exception(6, 6, *OFFICE))
    calendar = read(
        project({}, CalendarUID=2, Calendars={"Calendar": [{"UID": 1}, {"UID": 2} | own]})
    ).calendar
    assert (calendar.workweek, calendar.extra_days) == ((0, 1, 2, 3), (date(2027, 3, 6),))


def test_the_length_of_a_day_is_that_of_most_days_unless_it_is_given(read):
    short_friday = week({4: ("08-12",)})
    assert (
        read(for_ann({"Duration": days(2)}, base=short_friday), hours_per_day=4).jobs[0].duration
        == 4
    )
    assert read(for_ann({"Duration": days(2)}, base=short_friday)).jobs[0].duration == 2


@pytest.mark.parametrize(
    ("rule", "holidays"),
    [
        ({"Type": 6, "Period": 3, "DaysOfWeek": 4}, ["03-02", "03-23", "04-13"]),
        ({"Type": 5, "MonthItem": 5, "MonthPosition": 4}, ["03-30", "04-27"]),
        ({"Type": 5, "MonthItem": 5, "MonthPosition": 1}, ["03-09", "04-13"]),
        ({"Type": 4, "MonthDay": 31}, ["03-31", "04-30"]),
        ({"Type": 2, "Month": 3, "MonthDay": 7}, ["04-07"]),
        ({"Type": 7, "Period": 30}, ["03-01", "03-31", "04-30"]),
    ],
)
def test_recurring_holidays(read, rule, holidays):
    calendar = read(for_ann({}, base=exceptions(exception(1, "2027-04-30") | rule))).calendar
    assert [f"{day:%m-%d}" for day in calendar.holidays] == holidays


def test_a_yearly_day_off_is_leave_and_no_part_time_week(read):
    birthday = exception(1, "2030-12-31") | {"Type": 2, "Month": 2, "MonthDay": 3}
    instance = read(for_ann(placed(1, 8, 5), own=exceptions(birthday)))
    assert (instance.jobs[0].duration, instance.resources["Ann"].off[0]) == (5, (2, 2))


def test_a_night_shift_belongs_to_the_day_on_which_it_begins(read):
    nights = week(dict.fromkeys(range(5), ("22-06",)))
    instance = read(for_ann({"Deadline": march(3, 2)}, base=nights))
    assert (instance.slot_length, instance.jobs[0].deadline) == (0.5, 3)


@pytest.mark.parametrize(
    ("earlier", "link", "lag"),
    [
        (placed(1, 2, 2), after(1, lag=150, form=20), 1),
        (placed(1, 2, 2), after(1, lag=150, form=19), 3),
        (placed(1, 2, 2), after(1, lag=4800, form=39), 1),
        (placed(8, 9, 2), after(1, 3, lag=-3 * 14400, form=40), -1),
        (placed(1, 2, 6, DurationFormat=8), after(1, lag=50, form=19), 1),
    ],
)
def test_lags(read, earlier, link, lag):
    assert read(project(earlier, link)).jobs[1].after[0].lag == lag


def test_a_lag_in_a_calendar_that_never_works_counts_the_projects_days(read):
    never = week(dict.fromkeys(range(7), ()))
    text = for_ann(placed(1, 1, 1), after(1, lag=9600) | {"CalendarUID": 2}, own=never)
    assert read(text).jobs[1].after[0].lag == 2


def test_a_lead_counts_back_through_the_days_as_they_are(read):
    short = exceptions(exception(4, 4, "08-12"))
    text = for_ann(placed(5, 5, 1), after(1, 3, lag=-8 * 600), base=short)
    instance = read(text)
    assert instance.jobs[1].after[0].lag * instance.slot_length == -1.5


@pytest.mark.parametrize(
    ("task", "assignment", "own", "duration", "warning"),
    [
        (placed(1, 5, 2), {"WorkContour": 8}, {}, 5, "count as work"),
        (placed(1, 5, 2), {"TimephasedData": {"Value": "PT0H0M0S"}}, {}, 5, "count as work"),
        (placed(1, 5, 2), {"WorkContour": 8}, exceptions(exception(2, 3)), 3, "count as work"),
        (placed(1, 4, 2), {"WorkContour": 8}, exceptions(exception(2, 3)), 2, ""),
        (placed(1, 2, 2), {"WorkContour": 8}, {}, 2, ""),
        (placed(1, 5, 2), {}, {}, 2, ""),
        (
            placed(1, 9, 4, PercentComplete=50, Resume=march(3), RemainingDuration=days(2)),
            {"WorkContour": 8},
            {},
            2,
            "were left out",
        ),
    ],
)
def test_splits(read, task, assignment, own, duration, warning):
    instance = read(for_ann(task, assignment=assignment, own=own))
    assert instance.jobs[0].duration == duration
    assert warning in warnings(instance)
    assert bool(warning) == ("the gaps in" in warnings(instance))


@pytest.mark.parametrize("day", ["0001-01-01", "1970-01-01", "1984-01-01", "2049-12-31"])
def test_dates_that_stand_for_not_set(read, day):
    instance = read(project({"Deadline": day, "ConstraintType": 2, "ConstraintDate": day}))
    assert (instance.jobs[0].deadline, instance.jobs[0].fixed) == (None, None)
    assert "left out 2 deadlines or constraints" in warnings(instance)


@pytest.mark.parametrize(
    ("start", "due", "deadline"),
    [("2000-01-10", "2000-01-01", -5), ("1998-12-28", "2000-01-01", 265)],
)
def test_a_real_deadline_on_such_a_date_is_kept(read, start, due, deadline):
    assert read(project({"Deadline": due}, StartDate=start)).jobs[0].deadline == deadline


def test_an_inactive_task_that_waits_for_nothing_breaks_no_chain(read):
    assert warnings(read(project({"Active": 0}, after(1)))) == ""


@pytest.mark.parametrize(
    ("task", "lateness"),
    [
        ({"ConstraintDate": march(8), "Deadline": march(6, 17)}, 1),
        ({"ConstraintDate": march(5, 17), "Deadline": march(5, 17)}, 0),
        ({"ConstraintDate": march(6), "Finish": march(6), "Deadline": march(6, 17)}, 0),
    ],
)
def test_a_milestone_at_a_weekend(read, task, lateness):
    instance = read(project({"Duration": days(0), "ConstraintType": 2} | task))
    assert p2asp.solve(instance).lmax == lateness


@pytest.mark.parametrize(
    ("task", "differs"),
    [({}, True), ({"LevelingDelay": 9600}, False), ({"ConstraintType": 1}, False)],
)
def test_the_files_own_dates_are_held_against_the_reading(read, task, differs):
    text = project(placed(1, 1, 1), placed(4, 4, 1, **after(1), **task))
    assert ("own dates" in warnings(read(text))) == differs
