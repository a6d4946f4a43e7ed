"""What --holidays takes from a country's code."""

from datetime import date

import pytest


@pytest.fixture
def last_day(read):
    def day(duration, start, holidays, **options):
        text = f"id,duration\na,{duration}\n"
        instance = read(text, use="all", start=start, holidays=holidays, **options)
        return str(instance.calendar.date_of(duration - 1))

    return day


def test_a_declared_working_saturday_counts(last_day):
    assert last_day(6, "2026-01-05", "HU") == "2026-01-10"
    assert last_day(6, "2026-01-05", "HU", workweek="mon-fri") == "2026-01-10"


def test_it_does_not_count_where_anyone_has_it_off(last_day):
    assert last_day(5, "2026-01-07", "HU") == "2026-01-12"
    assert last_day(5, "2026-01-07", "HU,2026-01-10") == "2026-01-13"
    assert last_day(5, "2026-01-07", "HU,DE") == "2026-01-13"
    assert last_day(3, "2026-01-07", "HU", workweek="mon-thu") == "2026-01-12"


def test_a_country_has_its_own_weekend(last_day):
    assert last_day(5, "2026-01-12", "IL") == "2026-01-18"
    assert last_day(5, "2026-01-12", "IL", workweek="mon-fri") == "2026-01-16"


@pytest.mark.parametrize(
    ("code", "start", "words"),
    [
        ("IL", "2026-01-12", "mon,tue,wed,thu,sun; --workweek sets another"),
        ("HK", "2026-01-12", "--workweek mon-sat counts it"),
        ("CH", "2026-01-12", "every region of CH has further holidays"),
        ("IN", "2034-01-02", "not all known beyond 2035"),
        ("JP", "2098-01-06", "not all known beyond 2099"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_what_may_be_missing_gets_a_warning(read, code, start, words):
    notes = read("id\na\n", start=start, holidays=code).notes
    assert any(note.startswith("Warning: ") and words in note for note in notes)


@pytest.mark.parametrize("code", ["DE", "US", "CH-ZH", "FR"])
def test_ordinary_codes_get_none(read, code):
    instance = read("id,after\na\n", start="2026-01-12", holidays=code)
    assert date(2026, 12, 25) in instance.calendar.holidays
    assert not [note for note in instance.notes if note.startswith("Warning")]
