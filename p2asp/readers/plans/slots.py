"""Chooses the coarsest slot that holds a plan's times exactly, and says what it rounds."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from p2asp.messages.notes import Caution, RoundedUp
from p2asp.messages.wording import counted
from p2asp.model.dates import Calendar
from p2asp.readers.drafts.draft import Dependency, Draft, Entry
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.editions import EXACT_REMAINDERS, reads
from p2asp.readers.plans.plan import Plan
from p2asp.readers.text.length_text import Amount

_FINEST = 100  # Slots to the unit.


class Slots(NamedTuple):
    per_unit: int
    length: float
    unit: str | None  # What ``length`` counts, if the file names anything.
    calendar: Calendar | None

    def up(self, time: Amount) -> int:
        return math.ceil(time * self.per_unit)

    def down(self, time: Amount) -> int:
        return math.floor(time * self.per_unit)


def choose_slots(draft: Draft, plan: Plan, of_weeks: Iterable[Amount]) -> Slots:
    """``of_weeks`` are the times at which work begins or ends in a week that repeats."""
    timing = plan.timing
    if not draft.parts:  # All times are whole numbers.
        return Slots(1, 1, None, timing.calendar)
    away = [end for supply in draft.resources.values() for pair in supply.away for end in pair]
    edges = [*away, *of_weeks]
    per_unit = _slots_per_unit(draft, timing, edges) if timing.is_divisible else 1
    _report_rounding(draft, timing, edges, per_unit)
    unit = draft.setting.time_unit if draft.is_in_slots else None
    if timing.is_divisible and (timing.unit or timing.calendar or timing.has_converted):
        unit = timing.unit or timing.period_name
    if plan.longest_bare:
        plan.longest_bare.warn_if_huge(draft, unit)
    calendar = timing.calendar and _divided(timing.calendar, int(timing.period * per_unit), timing)
    length = 1 / per_unit if per_unit > 1 else draft.setting.slot_length
    return Slots(per_unit, length, unit, calendar)


def _report_rounding(draft: Draft, timing: Timing, edges: list[Amount], per_unit: int) -> None:
    def inexact(times: Iterable[Amount]) -> int:
        return sum(time * per_unit % 1 != 0 for time in times)

    entries = [entry for entry in draft.entries if entry.done != 1]
    unit = timing.unit or (timing.period_name if timing.calendar else "time unit")
    size = f"{'an' if unit == 'hour' else 'a'} {unit}"
    size = f"{1 / per_unit:.4g} of {size}" if per_unit > 1 else size
    if others := inexact(chain(_limits(entries), _lags(draft.entries), edges)):
        times = counted(others, "lag or time", "lags or times")
        draft.notes.insert(0, Caution(f"rounded {times} to whole slots, on the safe side."))
    if jobs := inexact(map(_remaining, entries)):
        draft.notes.insert(0, RoundedUp(size, jobs))
    if per_unit > 1:
        draft.notes.tell(f"A slot is {size}.")


def _divided(calendar: Calendar, parts: int, timing: Timing) -> Calendar:
    """``calendar`` with that many slots to its period. Weeks give way to days where those fit."""
    if calendar.slot == "week" and timing.is_divisible and not parts % len(calendar.workweek):
        return replace(calendar, slot="workday", parts=parts // len(calendar.workweek))
    return replace(calendar, parts=parts)


def _remaining(entry: Entry) -> Amount:
    return entry.duration * (1 - (entry.done or 0))


def _slots_per_unit(draft: Draft, timing: Timing, edges: list[Amount]) -> int:
    # Dates are right only if a whole number of slots fills a day.
    least = Fraction(timing.period).denominator if timing.calendar else 1
    entries = [entry for entry in draft.entries if entry.done != 1]
    lengths = (entry.duration for entry in entries)
    remainders = map(_remaining, entries if reads(EXACT_REMAINDERS) else ())
    for times in (lengths, chain(_limits(entries), _lags(entries)), edges, remainders):
        needed = least
        for denominator in {time.denominator for time in times}:
            needed = math.lcm(needed, denominator)
            if needed > max(_FINEST, least):  # What is exact so far stays so.
                return least * max(1, _FINEST // least)
        least = needed
    return least


def _limits(entries: list[Entry]) -> Iterator[Amount]:
    return (time for e in entries for time in (e.deadline, e.release, e.fixed) if time)


def _lags(entries: list[Entry]) -> Iterator[Amount]:
    return (link.lag for e in entries for link in e.after if isinstance(link, Dependency))
