"""Chooses the coarsest slot that holds a plan's times exactly, and counts them in it."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction

from p2asp.messages.notes import Caution, RoundedUp
from p2asp.messages.wording import counted
from p2asp.model.dates import Calendar
from p2asp.readers.drafts.draft import Dependency, Draft, Entry
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.text.length_text import Amount

_FINEST = 100  # Slots to the unit.
# Each way of rounding is the one that keeps a schedule valid for the exact times.
_ROUNDING = {
    "duration": math.ceil,
    "deadline": math.floor,
    "release": math.ceil,
    "fixed": math.ceil,
}
_MEASURES_REMAINDERS = ContextVar("measures_remainders", default=True)


@contextmanager
def remainders_rounded_up() -> Iterator[None]:
    """What remains of jobs has no say in the slot meanwhile. Older results were found that way."""
    token = _MEASURES_REMAINDERS.set(False)
    try:
        yield
    finally:
        _MEASURES_REMAINDERS.reset(token)


def count_in_slots(draft: Draft, timing: Timing) -> int:
    """Leaves every time in ``draft`` as whole slots, and returns how many make the unit."""
    per_unit = _slots_per_unit(draft, timing) if timing.is_divisible else 1
    rounded: Counter[str] = Counter()
    for entry in draft.entries:
        left = _remaining(entry) * per_unit
        for field, to_whole in _ROUNDING.items():
            if (time := getattr(entry, field)) is not None:
                setattr(entry, field, to_whole(time * per_unit))
                slots = left if field == "duration" else time * per_unit
                rounded[field] += slots % 1 != 0 and entry.done != 1
        for at, link in enumerate(entry.after):
            if isinstance(link, Dependency):
                entry.after[at] = Dependency(link, link.type, math.ceil(link.lag * per_unit))
                rounded["lag"] += link.lag * per_unit % 1 != 0
    for stretches in draft.time_away.values():
        rounded["time off"] += sum(end * per_unit % 1 != 0 for pair in stretches for end in pair)
        stretches[:] = [(math.floor(a * per_unit), math.ceil(b * per_unit)) for a, b in stretches]
    unit = timing.unit or (timing.period_name if timing.calendar else "time unit")
    size = f"{'an' if unit == 'hour' else 'a'} {unit}"
    size = f"{1 / per_unit:.4g} of {size}" if per_unit > 1 else size
    if others := rounded.total() - rounded["duration"]:
        times = counted(others, "lag or time", "lags or times")
        draft.notes.insert(0, Caution(f"rounded {times} to whole slots, on the safe side."))
    if rounded["duration"]:
        draft.notes.insert(0, RoundedUp(size, rounded["duration"]))
    if per_unit > 1:
        draft.notes.tell(f"A slot is {size}.")
    return per_unit


def divided(calendar: Calendar, parts: int, timing: Timing) -> Calendar:
    """``calendar`` with that many slots to its period. Weeks give way to days where those fit."""
    if calendar.slot == "week" and timing.is_divisible and not parts % len(calendar.workweek):
        return replace(calendar, slot="workday", parts=parts // len(calendar.workweek))
    return replace(calendar, parts=parts)


def _remaining(entry: Entry) -> Amount:
    duration: Amount = entry.duration
    return duration * (1 - entry.done) if entry.done else duration


def _slots_per_unit(draft: Draft, timing: Timing) -> int:
    # Dates are right only if a whole number of slots fills a day.
    least = Fraction(timing.period).denominator if timing.calendar else 1
    entries = [entry for entry in draft.entries if entry.done != 1]
    lengths = {entry.duration.denominator for entry in entries}
    times = {time.denominator for time in _times(entries)}
    away = {end.denominator for each in draft.time_away.values() for pair in each for end in pair}
    remainders = {_remaining(entry).denominator for entry in entries if _MEASURES_REMAINDERS.get()}
    for denominators in (lengths, times, away, remainders):
        needed = least
        for denominator in denominators:
            needed = math.lcm(needed, denominator)
            if needed > max(_FINEST, least):  # What is exact so far stays so.
                return least * max(1, _FINEST // least)
        least = needed
    return least


def _times(entries: list[Entry]) -> Iterator[Amount]:
    for entry in entries:
        yield from (time for field in _ROUNDING if (time := getattr(entry, field)) is not None)
        yield from (link.lag for link in entry.after if isinstance(link, Dependency))
