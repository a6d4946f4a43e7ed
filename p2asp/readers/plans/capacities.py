"""Settles each resource's capacity, and counts its time off in slots."""

from datetime import date
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, listed, quoted
from p2asp.model.job import Resource
from p2asp.readers.drafts.draft import Draft, Supply
from p2asp.readers.plans.slots import Slots
from p2asp.readers.plans.staff import EVERYBODY
from p2asp.readers.text.date_text import date_readings, settle_order
from p2asp.readers.text.source import naming
from p2asp.readers.text.words import caseless

_AS_DATES = range(40_000, 60_000)  # As spreadsheets number the days from 2009 to 2064.


def resources_in_slots(draft: Draft, slots: Slots) -> dict[str, Resource]:
    if "resources" not in draft.parts:
        return {}
    _settle_capacities(draft)
    calendar = slots.calendar
    dates = [
        (f"resource {quoted(name)}", end, readings)
        for name, supply in draft.resources.items()
        for pair in (*supply.leave, supply.first_days)
        for end in pair
        if isinstance(end, str) and (readings := date_readings(end))
    ]
    if dates and calendar is None:
        raise InputError(f"{dates[0][0]}: time off in dates needs --start YYYY-MM-DD")
    order = draft.options.date_order or (
        settle_order(dates, calendar.start) if calendar and dates else "ymd"
    )
    days = {text: found.get(order) or found.get("ymd") for _, text, found in dates}
    resources = {}
    for name, supply in draft.resources.items():
        with naming(f"resource {quoted(name)}"):
            first_days, *ends = [
                [days.get(e) or e if isinstance(e, str) else e for e in p]
                for p in (supply.first_days, *supply.leave)
            ]
            off = [_stretch(first, last, slots) for first, last in ends]
            if begin := min((_first_slot(day, slots) for day in first_days), default=0):
                off.append((0, begin - 1))
            if calendar and slots.unit in (None, "day") and not draft.is_native:
                given = (end for pair in (first_days, *ends) for end in pair)
                for number in [end for end in given if type(end) is int and end in _AS_DATES][:1]:
                    draft.notes.warn(
                        f"the time off of {quoted(name)} at {number} counts from the start. If "
                        "that is a spreadsheet's number for a date, write the date."
                    )
            capacity = 1 if supply.capacity is None else supply.capacity
            away = [(slots.down(since), slots.up(end) - 1) for since, end in supply.away]
            resources[name] = Resource(capacity, away + [pair for pair in off if pair])
    return resources


def _settle_capacities(draft: Draft) -> None:
    """Unless the file lists its resources, each has the capacity that its largest use needs."""
    is_closed = draft.setting.resources is not None
    largest: dict[str, int] = {}
    for entry in draft.entries:
        for name in entry.named:
            largest[name] = max(largest.get(name, 1), (entry.uses or {}).get(name, 1))
    guessed = []
    for name, amount in largest.items():
        if name in draft.resources or not is_closed:
            supply = draft.resources.setdefault(name, Supply())
            if supply.capacity is None:
                supply.capacity = amount
                guessed += [name] * (amount > 1)
    if draft.is_explicit and not draft.is_native:
        _cap_amounts(draft)
    if largest and not is_closed:
        draft.notes.tell(f"Resources: {listed(list(largest), 20)}.")
    if guessed:
        draft.notes.warn(
            f"no capacity is given for {listed(guessed)}, so the largest amount that a job uses "
            f"was taken, such as {largest[guessed[0]]}. Set it with --capacity NAME=N."
        )
    if crowd := next((name for name in largest if caseless(name) in EVERYBODY), None):
        draft.notes.warn(
            f"{quoted(crowd)} was taken as one more resource. If it means several people, list "
            "them."
        )


def _cap_amounts(draft: Draft) -> None:
    """MS Project lets a task use more of a resource than there is, and only marks it."""
    over = []
    for entry in draft.entries:
        for name, amount in (entry.uses or {}).items():
            if entry.uses and 0 < (capacity := draft.resources[name].capacity or 0) < amount:
                entry.uses[name] = capacity
                over.append(name)
    if over:
        draft.notes.warn(
            f"lowered {counted(len(over), 'assignment')} to the resource's capacity, such as one "
            f"of {quoted(over[0])}. Raise a capacity with --capacity NAME=N."
        )


def _first_slot(day: Any, slots: Slots) -> int:
    is_date = slots.calendar and isinstance(day, date)
    return max(0, slots.calendar.release_of(day) if slots.calendar and is_date else slots.up(day))


def _stretch(first: Any, last: Any, slots: Slots) -> tuple[int, int] | None:
    calendar = slots.calendar
    if not (calendar and isinstance(first, date) and isinstance(last, date)):
        ((first, last),) = Resource(off=[(first, last)]).off
        return slots.down(first), slots.up(last + 1) - 1
    if last < first:
        raise InputError(f"the time off from {first} to {last} ends before it begins")
    begin, end = calendar.release_of(first), calendar.deadline_of(last)
    if calendar.slot == "week":  # A week that is partly off is lost.
        begin = calendar.deadline_of(first) - calendar.parts
    return (max(0, begin), end - 1) if end > max(0, begin) else None
