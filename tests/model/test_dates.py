from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from p2asp import InputError, Instance, Job
from p2asp.model.dates import SLOTS, Calendar
from p2asp.model.units import time_in_words

MONDAY = date(2027, 3, 1)


@pytest.mark.parametrize(
    ("slot", "day", "deadline", "release"),
    [
        ("day", 1, 1, 0),
        ("day", 7, 7, 6),
        ("workday", 5, 5, 4),
        ("workday", 6, 5, 5),
        ("workday", 8, 6, 5),
        ("week", 1, 1, 0),
        ("week", 7, 1, 1),
        ("week", 8, 2, 1),
    ],
)
def test_dates_in_march(slot, day, deadline, release):
    calendar = Calendar(MONDAY, slot)
    assert calendar.deadline_of(date(2027, 3, day)) == deadline
    assert calendar.release_of(date(2027, 3, day)) == release


@given(st.integers(0, 6), st.sampled_from(SLOTS), st.integers(-40, 40))
def test_deadline_and_release_are_the_tightest_that_keep_to_the_date(weekday, slot, offset):
    calendar = Calendar(MONDAY + timedelta(weekday), slot)
    day = MONDAY + timedelta(offset)
    deadline, release = calendar.deadline_of(day), calendar.release_of(day)
    assert calendar.date_of(deadline - 1) <= day < calendar.date_of(deadline)
    assert calendar.date_of(release - 1) < day <= calendar.date_of(release)


def test_workdays_from_a_weekend_begin_on_monday():
    assert Calendar(date(2027, 2, 27), "workday").date_of(0) == MONDAY


def test_a_slot_beyond_the_year_9999_has_no_date():
    assert Calendar(MONDAY).date_of(10**12) is None


def test_an_unknown_slot_is_refused():
    with pytest.raises(InputError, match='not "month"'):
        Calendar(MONDAY, "month")


days = st.integers(-20, 40).map(lambda offset: MONDAY + timedelta(offset))


@given(days, st.sets(st.integers(0, 6), min_size=1), st.sets(days), st.sets(days, max_size=3))
def test_any_working_week_agrees_with_counting_the_days(start, week, holidays, extra):
    calendar = Calendar(
        start, "workday", parts=2, workweek=week, holidays=holidays, extra_days=extra
    )
    every = [start + timedelta(offset) for offset in range(70)]
    worked = [d for d in every if d in extra or (d.weekday() in week and d not in holidays)]
    assert [calendar.date_of(slot) for slot in range(2 * len(worked))] == sorted(worked * 2)
    assert [day for day in every if calendar.works_on(day)] == worked
    for day in every:
        assert calendar.release_of(day) == 2 * sum(other < day for other in worked)
        assert calendar.deadline_of(day) == 2 * sum(other <= day for other in worked)
    assert calendar.date_of(10**12) is calendar.date_of(-(10**12)) is None


@pytest.mark.parametrize(
    ("job", "start", "first", "last"),
    [
        (Job("a", duration=3), 9, 5, 8),
        (Job("a", duration=0), 10, 5, 5),
        (Job("a", duration=0), 0, 1, 1),
        (Job("a", duration=0, release=10), 10, 8, 8),
    ],
)
def test_the_days_of_a_job(job, start, first, last):
    calendar = Calendar(MONDAY, "workday", parts=2)
    assert calendar.days_of(job, start) == (date(2027, 3, first), date(2027, 3, last))


def test_holidays_need_format_2():
    calendar = Calendar(MONDAY, "workday", holidays=[MONDAY])
    assert Instance([Job("a")], calendar=calendar).format == "p2asp-instance/2"


@pytest.mark.parametrize(
    ("length", "unit", "slots", "words"),
    [
        (0.5, "day", 5, "2.5 days"),
        (1 / 3, "hour", 3, "1 hour"),
        (0.01, "second", 123456, "1,234.56 seconds"),
        (1, None, 3, "3 slots"),
    ],
)
def test_time_in_the_unit_of_the_file(length, unit, slots, words):
    assert time_in_words(Instance([], slot_length=length, unit=unit), slots) == words
