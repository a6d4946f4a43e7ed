"""Turns deadlines, release times and fixed starts, as the file wrote them, into its unit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.model.dates import Calendar
from p2asp.model.values import whole_number
from p2asp.readers.drafts.draft import DayEnd, Draft, Entry
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.options import Options
from p2asp.readers.roles.headings import heading
from p2asp.readers.text.date_text import (
    ORDER_NAMES,
    SPREADSHEET_DATES,
    Readings,
    date_readings,
    settle_order,
)
from p2asp.readers.text.length_text import Amount, counting, parse_length
from p2asp.readers.text.number_text import parse_whole
from p2asp.readers.text.words import NOTHING

_FIELDS = {"deadline": "the deadline", "release": "the release time", "fixed": "the fixed start"}
_UNSET = NOTHING | {"tbd", "tba", "tbc", "nat"}
_COMPACT_DATES = range(20_000_101, 20_991_232)


def resolve_times(draft: Draft, timing: Timing) -> None:
    """Gives each entry the times that it has written."""
    calendar = timing.calendar
    dated: list[tuple[Entry, str, Readings]] = []
    for field, what in _FIELDS.items():
        blanks = []
        # As in "Due (days)", beside durations in hours.
        unit = heading(draft.layout.headers.get(field, "")).unit if timing.unit else None
        for entry in draft.entries:
            if (value := getattr(entry.written, field)) is None:
                continue
            time: Amount | Readings | None
            try:
                time = _amount(value, what, unit, draft, timing)
                if time is None:
                    time = parse_time(value, what, draft.options, calendar)
            except InputError as error:
                raise InputError(f"{draft.describe(entry)}: {error}{draft.advice(field)}") from None
            if time is None and value != "":
                blanks.append(value)
            if time is None or isinstance(time, int | Fraction):
                setattr(entry, field, time)
            else:
                dated.append((entry, field, time))
        if blanks:
            jobs = counted(len(blanks), "job")
            draft.notes.tell(f"Read {what} of {jobs} as none, such as {quoted(blanks[0])}.")
    if calendar and not draft.is_explicit:
        _warn_of_dates_as_numbers(draft)
    if calendar and dated:
        _resolve_dates(draft, dated, calendar, timing)


def parse_time(
    value: object, what: str, options: Options, calendar: Calendar | None
) -> int | Readings | None:
    """A number of slots, the readings of a date, or None for an empty value."""
    if not isinstance(value, str):
        return None if isinstance(value, float) and math.isnan(value) else whole_number(value, what)
    if value.strip().casefold() in _UNSET:
        return None
    if (number := parse_whole(value, what, options.decimal)) is not None:
        return whole_number(number, what)
    readings = date_readings(value)
    if readings is None:
        raise InputError(f"{what} must be a whole number or a date, not {quoted(value)}")
    if not readings:
        raise InputError(f"{what} {quoted(value)} is not a date that exists")
    if options.date_order and options.date_order not in readings:
        order = ORDER_NAMES[options.date_order]
        raise InputError(f"{what} {quoted(value)} is not a date in the order {order}")
    if calendar is None:
        raise InputError(
            f"{what} {quoted(value)} is a date; say when the schedule begins with "
            "--start YYYY-MM-DD. Add --use all if the file has durations, or else say how long "
            "every job takes with --slot day, workday or week"
        )
    return readings


def _amount(
    value: object, what: str, unit: str | None, draft: Draft, timing: Timing
) -> Amount | None:
    """A number, which need not be whole in a plan; None if ``value`` is not one."""
    if (type(value) is int and not unit) or (isinstance(value, Fraction) and draft.parts):
        return value
    if not timing.is_divisible or ":" in str(value):  # 17:00 is a time of day, not 17 hours.
        return None
    length = None if "/" in str(value) else parse_length(value, what, draft.options.decimal)
    return None if length is None else timing.amount(counting(length, unit))


def _resolve_dates(
    draft: Draft, dated: Sequence[tuple[Entry, str, Readings]], calendar: Calendar, timing: Timing
) -> None:
    texts = [(draft.describe(e), getattr(e.written, field), dates) for e, field, dates in dated]
    order = draft.options.date_order or settle_order(texts, calendar.start, timing.dates)
    if any(len(dates) < 3 or len(set(dates.values())) > 1 for _, _, dates in texts):
        draft.notes.tell(f"Dates were read as {ORDER_NAMES[order]}.")
    draft.unused["time of day", "times of day"] += sum(":" in text for _, text, _ in texts)
    period, moved = timing.period, []
    days = replace(calendar, slot="workday") if calendar.slot == "week" else calendar
    if calendar.slot == "week" and timing.divides_weeks:
        calendar, period = days, Fraction(period, len(days.workweek))
    for entry, field, dates in dated:
        day = dates[order]
        if field == "fixed" and not calendar.works_on(day):
            raise InputError(f"{draft.describe(entry)}: the fixed start {day} is not a working day")
        count = _count(calendar, field, day)
        is_day_end = field == "deadline" and timing.is_divisible
        setattr(entry, field, DayEnd(count * period) if is_day_end else count * period)
        if calendar.slot == "week" and _count(days, field, day) != count * len(days.workweek):
            moved.append(f"{_FIELDS[field]} {day} ({draft.describe(entry)})")
    if moved and timing.is_divisible:
        draft.notes.warn(
            f"jobs take whole weeks, so {counted(len(moved), 'date')} within a week counted as its "
            f"end, such as {moved[0]}. --slot workday keeps the days."
        )


def _count(calendar: Calendar, field: str, day: date) -> int:
    count = calendar.deadline_of(day) if field == "deadline" else calendar.release_of(day)
    return max(0, count) if field == "release" else count


def _warn_of_dates_as_numbers(draft: Draft) -> None:
    for entry in draft.entries:
        for value in (entry.deadline, entry.release):
            if type(value) is int and (value in SPREADSHEET_DATES or value in _COMPACT_DATES):
                draft.notes.warn(
                    f"{value} ({draft.describe(entry)}) was read as a number of slots. If it is a "
                    "date, write it as YYYY-MM-DD or format the cell as a date."
                )
                return
