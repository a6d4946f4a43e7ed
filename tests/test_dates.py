from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from p2asp import InputError
from p2asp.dates import SLOTS, Calendar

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
