"""Builds the calendar from the file's own and the options."""

import re
from datetime import date, timedelta

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.dates import Calendar, Slot
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.options import Options, iso_date

_MOST_DAYS = 3660


def choose_calendar(draft: Draft, options: Options, usual: Slot) -> Calendar | None:
    """The calendar, with one slot to each day or week. ``usual`` is the slot if none is stated."""
    own = draft.setting.calendar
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
    items = [item for item in re.split(r"[,;\s]+", options.holidays or "") if item]
    days_off = {day for item in items if not item[0].isalpha() for day in _days(item)}
    week, extra_days = options.workdays or kept.workweek, set(kept.extra_days)
    if codes := [item for item in items if item[0].isalpha()]:
        from p2asp.readers.plans.public_holidays import public_holidays

        stated_week = week if options.workdays or kept is own else None
        public = public_holidays(codes, start, stated_week, draft.notes)
        week = public.workweek
        extra_days |= public.extra_days - days_off - set(kept.holidays)
        days_off |= public.days_off
    calendar = Calendar(
        start, slot, workweek=week, holidays=[*kept.holidays, *days_off], extra_days=[*extra_days]
    )
    if (
        own
        and draft.is_native
        and own.to_dict() | {"parts": 1} != calendar.to_dict() | {"parts": 1}
    ):
        draft.notes.warn(
            f"the file counts {own.slot}s from {own.start}. Its numbers were kept, and now count "
            f"{'other ' * ((own.slot, own.start) == (slot, start))}{slot}s from {start}."
        )
    return calendar


def _days(item: str) -> list[date]:
    ends = [iso_date(end, "a day in --holidays") for end in item.split("..", 1)]
    days = (ends[-1] - ends[0]).days
    if not 0 <= days <= _MOST_DAYS:
        cause = "ends before it begins" if days < 0 else "is longer than ten years"
        raise InputError(f"--holidays {quoted(item)} {cause}")
    return [ends[0] + timedelta(offset) for offset in range(days + 1)]
