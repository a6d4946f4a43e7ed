"""Turns deadlines and release times, as the file wrote them, into slots."""

import math
from collections.abc import Callable, Sequence
from datetime import date

from p2asp.dates import Calendar
from p2asp.errors import InputError
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.vocabulary import NOTHING
from p2asp.readers.options import Options
from p2asp.readers.text.date_text import ORDER_NAMES, Readings, date_readings, settle_order
from p2asp.readers.text.number_text import parse_whole
from p2asp.values import whole_number
from p2asp.wording import counted, quoted

_FIELDS = {"deadline": "the deadline", "release": "the release time"}
_UNSET = NOTHING | {"tbd", "tba", "tbc", "nat"}
_SPREADSHEET_DATES = range(36_526, 73_051)  # The years 2000 to 2099, in days since 1900.
_COMPACT_DATES = range(20_000_101, 20_991_232)


def resolve_times(draft: Draft, options: Options, calendar: Calendar | None) -> None:
    """Leaves an int or None as the deadline and the release of every entry."""
    dated: list[tuple[Entry, str, Readings]] = []
    for field, what in _FIELDS.items():
        blanks = []
        for entry in draft.entries:
            value = getattr(entry, field)
            if value is None or type(value) is int:
                continue
            try:
                time = parse_time(value, what, options, calendar)
            except InputError as error:
                raise InputError(f"{draft.describe(entry)}: {error}{draft.advice(field)}") from None
            if time is None and value != "":
                blanks.append(value)
            if time is None or isinstance(time, int):
                setattr(entry, field, time)
            else:
                dated.append((entry, field, time))
        if blanks:
            jobs = counted(len(blanks), "job")
            draft.notes.append(f"Read {what} of {jobs} as none, such as {quoted(blanks[0])}.")
    if calendar:
        _warn_of_dates_as_numbers(draft)
    if calendar and dated:
        _resolve_dates(draft, dated, options, calendar)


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
            "--start YYYY-MM-DD, and how long a job takes with --slot day, workday or week"
        )
    return readings


def _resolve_dates(
    draft: Draft, dated: Sequence[tuple[Entry, str, Readings]], options: Options, calendar: Calendar
) -> None:
    texts = [(draft.describe(entry), getattr(entry, field), dates) for entry, field, dates in dated]
    order = options.date_order or settle_order(texts, calendar.start)
    if any(len(dates) < 3 or len(set(dates.values())) > 1 for _, _, dates in texts):
        draft.notes.append(f"Dates were read as {ORDER_NAMES[order]}.")
    draft.unused["time of day", "times of day"] += sum(":" in text for _, text, _ in texts)
    slot_of: dict[str, Callable[[date], int]] = {
        "deadline": calendar.deadline_of,
        "release": lambda day: max(0, calendar.release_of(day)),
    }
    for entry, field, dates in dated:
        setattr(entry, field, slot_of[field](dates[order]))


def _warn_of_dates_as_numbers(draft: Draft) -> None:
    for entry in draft.entries:
        for value in (entry.deadline, entry.release):
            if type(value) is int and (value in _SPREADSHEET_DATES or value in _COMPACT_DATES):
                draft.notes.append(
                    f"Warning: {value} ({draft.describe(entry)}) was read as a number of slots. "
                    "If it is a date, write it as YYYY-MM-DD or format the cell as a date."
                )
                return
