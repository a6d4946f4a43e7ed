"""Builds the calendar from the file's own and the options."""

import re
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.dates import Calendar, Slot
from p2asp.readers.drafts.draft import Draft, Setting
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.options import iso_date
from p2asp.readers.text.length_text import exact, unit_named

_MOST_DAYS = 3660


def choose_calendar(draft: Draft, usual: Slot) -> Calendar | None:
    """The calendar, with one slot to each day or week. ``usual`` is the slot if none is stated."""
    own, options = draft.setting.calendar, draft.options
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
    if own and draft.is_native and replace(own, parts=1).to_dict() != calendar.to_dict():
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


def slots_in_a_period(setting: Setting, timing: Timing) -> int:
    """For a file whose times count slots: how many make a day or a week of the calendar."""
    own = setting.calendar
    if own and (own.slot == "week") == (timing.period_name == "week"):
        return own.parts
    unit = unit_named(setting.time_unit or "") or timing.period_name
    parts = Fraction(timing.ratio(timing.period_name, unit)) / exact(setting.slot_length)
    if parts.denominator != 1:
        raise InputError(
            f"the file's slots of {setting.slot_length:g} {unit}s do not fill a "
            f"{timing.period_name}; choose another --slot, or convert the original with --start"
        )
    return int(parts)
