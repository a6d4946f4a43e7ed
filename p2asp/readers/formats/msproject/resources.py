"""When a work resource is away, and how much of it there is."""

import math
from datetime import datetime, time, timedelta
from enum import Enum
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.timeline import FOREVER, Stretch, Timeline
from p2asp.readers.formats.msproject.working_time import HOUR, joined, length, without

_NEVER = Fraction(10**9)  # Working days, beyond any date.


class Absence(Enum):
    """The kinds of time off. Some tasks run regardless of the last two."""

    UNAVAILABLE = "availability"
    LEAVE = "leave"
    ROUTINE = "hours"


class _Period(NamedTuple):
    begin: Fraction
    end: Fraction
    units: Fraction | None


class Worker:
    """A work resource. Its times are working days from the start of the schedule."""

    def __init__(self, name: str, element: Element, timeline: Timeline) -> None:
        self.name, self._timeline = name, timeline
        calendars = timeline.calendars
        self.hours = calendars.get(fields.text(element, "CalendarUID")) or calendars.project
        self._most = fields.number(element, "MaxUnits")
        listed = element.findall("AvailabilityPeriods/AvailabilityPeriod") or [element]
        self._periods = [period for period in map(self._period, listed) if period]
        self.unavailable, self.gone_from = self._unavailable()
        self.leave = self._leave()

    def units(self, reach: Fraction) -> set[Fraction]:
        """The amounts that there are of it before ``reach``, other than during its time off."""
        now = {each.units for each in self._periods if each.end > 0 and each.begin <= reach}
        return set(filter(None, now)) or {Fraction(1) if self._most is None else self._most}

    def capacity(self, reach: Fraction) -> int:
        units = self.units(reach)
        # The file's Max Units are those of the day on which it was saved.
        return max(1, math.floor(self._most if self._most in units else max(units)))

    def days_a_week(self) -> Fraction:
        """The project's days that its usual week is worth."""
        seconds = sum(map(length, self.hours.routine.week))
        return Fraction(seconds, HOUR) / self._timeline.hours_per_day

    def routine_gaps(self, reach: Fraction) -> list[Stretch]:
        """The project's working time before ``reach`` that is not among its usual hours."""
        timeline, own = self._timeline, self.hours.actual
        if not timeline.calendar:
            return []
        days = own.days_unlike(timeline.project, timeline.calendar.start, timeline.day_at(reach))
        usual = (day for day in days if not self.hours.is_exceptional(day))
        return joined(gap for day in usual for gap in timeline.gaps(day, own.on(day)))

    def has_overtime(self, reach: Fraction) -> bool:
        """Whether it works when the project does not, at some time before ``reach``."""
        timeline, own = self._timeline, self.hours.actual
        if not timeline.calendar:
            return False
        days = own.days_unlike(timeline.project, timeline.calendar.start, timeline.day_at(reach))
        return any(without(own.on(day), timeline.project.on(day)) for day in days)

    def _leave(self) -> list[Stretch]:
        timeline, own = self._timeline, self.hours.actual
        if not timeline.calendar or own is timeline.project:
            return []
        start = timeline.calendar.start
        days = (day for day in own.dated if day >= start and self.hours.is_exceptional(day))
        return joined(gap for day in days for gap in timeline.gaps(day, own.on(day)))

    def _period(self, element: Element) -> _Period | None:
        timeline, units = self._timeline, fields.number(element, "AvailableUnits")
        first, last = (timeline.moment(element, tag) for tag in ("AvailableFrom", "AvailableTo"))
        if not timeline.calendar:
            return _Period(-_NEVER, _NEVER, units)
        if first and last and last < first:
            return None
        begin, end = timeline.days_to(first) if first else -_NEVER, _NEVER
        if last and last.date() < FOREVER:
            is_whole_day = last.time() == time() or last.time() >= time(23, 59)
            midnight = datetime.combine(last.date() + timedelta(1), time())
            end = timeline.days_to(midnight if is_whole_day else last)
        return _Period(begin, end, units)

    def _unavailable(self) -> tuple[list[Stretch], Fraction | None]:
        """The gaps in its availability, and the time at which that ends for good."""
        present = joined((each.begin, each.end) for each in self._periods if each.units != 0)
        if not present:  # Nothing says when it is there, so it is whenever nothing says it is not.
            absent = joined((max(each.begin, Fraction()), each.end) for each in self._periods)
            return [(begin, end) for begin, end in absent if end < _NEVER], None
        between = pairwise([(-_NEVER, -_NEVER), *present])
        gaps = joined((max(end, Fraction()), begin) for (_, end), (begin, _) in between)
        end = present[-1][1]
        return gaps, max(end, Fraction()) if end < _NEVER else None
