"""Builds the calendar from the file's own and the options."""

import re
from collections.abc import Iterator
from datetime import MAXYEAR, date, timedelta

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.dates import Calendar, Slot
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.options import Options, iso_date

_YEARS_AHEAD = 10
_MOST_DAYS = 3660


def choose_calendar(draft: Draft, options: Options, usual: Slot) -> Calendar | None:
    """The calendar, with one slot to each day or week. ``usual`` is the slot if none is stated."""
    own = draft.calendar
    start = options.start or (own.start if own else None)
    if start is None:
        if options.slot or options.holidays:
            option = "--slot" if options.slot else "--holidays"
            raise InputError(f"{option} needs --start, the date on which the schedule begins")
        return None
    implied: Slot | None = "workday" if options.holidays or options.workdays else None
    slot = options.slot or implied or (own.slot if own else usual)
    if own and slot != own.slot and not draft.is_native:
        raise InputError("the file counts working days; --workweek changes them, not --slot")
    kept = own if own and slot == own.slot else Calendar(start, slot)
    calendar = Calendar(
        start,
        slot,
        workweek=options.workdays or kept.workweek,
        holidays=[*kept.holidays, *_holidays(options.holidays or "", start, draft)],
        extra_days=kept.extra_days,
    )
    if (
        own
        and draft.is_native
        and own.to_dict() | {"parts": 1} != calendar.to_dict() | {"parts": 1}
    ):
        draft.notes.append(
            f"Warning: the file counts {own.slot}s from {own.start}. Its numbers were kept, and "
            f"now count {'other ' * ((own.slot, own.start) == (slot, start))}{slot}s from {start}."
        )
    return calendar


def _holidays(given: str, start: date, draft: Draft) -> Iterator[date]:
    for item in filter(None, re.split(r"[,;\s]+", given)):
        if item[0].isalpha():
            yield from _public_holidays(item, start, draft)
            continue
        ends = [iso_date(end, "a day in --holidays") for end in item.split("..", 1)]
        days = (ends[-1] - ends[0]).days
        if not 0 <= days <= _MOST_DAYS:
            cause = "ends before it begins" if days < 0 else "is longer than ten years"
            raise InputError(f"--holidays {quoted(item)} {cause}")
        yield from (ends[0] + timedelta(offset) for offset in range(days + 1))


def _public_holidays(code: str, start: date, draft: Draft) -> list[date]:
    import holidays

    country, _, region = code.upper().partition("-")
    regions = holidays.list_supported_countries().get(country)
    if regions is None:
        raise InputError(
            f"--holidays takes dates, and country codes such as US, DE or DE-BY, not {quoted(code)}"
        )
    subdivision = next((each for each in regions if each.upper() == region), None)
    if region and subdivision is None:
        known = ", ".join(regions) or "none"
        raise InputError(f"--holidays {quoted(code)}: the regions of {country} are {known}")
    years = range(max(1, start.year - 1), min(start.year + _YEARS_AHEAD, MAXYEAR - 1) + 1)
    days = list(holidays.country_holidays(country, subdiv=subdivision, years=years))
    if not any(day.year == start.year for day in days):
        raise InputError(f"--holidays {quoted(code)}: none are known for {start.year}; give dates")
    last = max(days).year
    draft.notes.append(
        f"The public holidays of {code.upper()} are days off, up to the end of {last}."
    )
    return days
