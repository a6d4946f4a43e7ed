"""A project's calendars, and its moments as working days from the start."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import MAXYEAR, date, datetime
from fractions import Fraction
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY, Calendar
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.recurrences import days_of
from p2asp.readers.options import Options
from p2asp.readers.plans.workdays import choose_calendar
from p2asp.readers.text.length_text import exact
from p2asp.readers.text.source import naming

Shifts = tuple[tuple[Fraction, Fraction], ...]  # The hours at which a day's work begins and ends.
_OFFICE_HOURS: Shifts = ((Fraction(8), Fraction(12)), (Fraction(13), Fraction(17)))
_YEARS_BACK, _YEARS_AHEAD = 2, 30
_EXCEPTIONAL_DAYS = limits.Limit(2_000_000, "exceptional days in calendars")


@dataclass
class WorkingTime:
    """The shifts of each weekday from Monday, and of the days that differ."""

    week: list[Shifts]
    exceptions: dict[date, Shifts]

    def on(self, day: date) -> Shifts:
        return self.exceptions.get(day, self.week[day.weekday()])


class Calendars:
    """Gives the draft the project's calendar."""

    def __init__(self, root: Element, options: Options, draft: Draft) -> None:
        self._elements = {fields.text(e, "UID"): e for e in root.findall("Calendars/Calendar")}
        self._known: dict[str, WorkingTime] = {}
        self._days_seen = 0
        self.begin = fields.moment(root, "StartDate") or min(
            filter(None, (fields.moment(task, "Start") for task in root.findall("Tasks/Task"))),
            default=None,
        )
        own = self.begin.date() if self.begin else options.start
        years = [day.year for day in (own, options.start) if day] or [MAXYEAR]
        self._first = date(max(1, min(years) - _YEARS_BACK), 1, 1)
        self._last = date(min(max(years) + _YEARS_AHEAD, MAXYEAR - 1), 12, 31)
        uid = fields.text(root, "CalendarUID")
        uid = uid if uid in self._elements else next(iter(self._elements), "")
        self.project = self.get(uid) or self._standard()
        if not (worked := [shifts for shifts in self.project.week if shifts]):
            raise InputError("the project's calendar has no working day in its week")
        self._usual = Counter(worked).most_common(1)[0][0]
        minutes = None if self._elements else fields.number(root, "MinutesPerDay")
        stated = options.hours_per_day or (minutes / 60 if minutes and minutes > 0 else None)
        draft.hours_per_day = self.hours_per_day = Fraction(exact(stated or _length(self._usual)))
        days = [*worked, *(s for d, s in self.project.exceptions.items() if own and d >= own)]
        self.has_uneven_days = len({_length(shifts) for shifts in days if shifts}) > 1
        draft.calendar = self._calendar(own) if own else None
        self.calendar = choose_calendar(draft, options, "workday")

    def get(self, uid: str, depth: int = 0) -> WorkingTime | None:
        limits.NESTING.check(depth)
        if uid in self._elements and uid not in self._known:
            element = self._elements[uid]
            base_uid = fields.text(element, "BaseCalendarUID")
            base = self.get(base_uid, depth + 1) if base_uid != uid else None
            with naming(f"calendar {quoted(fields.text(element, 'Name') or uid)}"):
                self._known[uid] = self._read(element, base or self._standard())
        return self._known.get(uid)

    def days_to(self, when: datetime) -> Fraction:
        """The working days from the start of the schedule, with the worked share of the last."""
        if self.calendar is None:
            raise InputError("the file has no <StartDate>; give one with --start YYYY-MM-DD")
        day, hour = when.date(), fields.hours_into_day(when)
        shifts = self.project.on(day) or self._usual
        worked = sum(min(hour, end) - begin for begin, end in shifts if begin < hour)
        return self.calendar.release_of(day) + self.calendar.works_on(day) * worked / _length(
            shifts
        )

    def days_off(self, other: WorkingTime) -> Iterator[date]:
        """The days, from the start, that are worked here and are exceptions off in ``other``."""
        for day, shifts in sorted(other.exceptions.items()) if self.calendar else ():
            assert self.calendar
            if not shifts and day >= self.calendar.start and self.calendar.works_on(day):
                yield day

    def _calendar(self, start: date) -> Calendar:
        exceptions = self.project.exceptions
        return Calendar(
            start,
            "workday",
            workweek=[day for day, shifts in enumerate(self.project.week) if shifts],
            holidays=[day for day, shifts in exceptions.items() if not shifts],
            extra_days=[day for day, shifts in exceptions.items() if shifts],
        )

    @staticmethod
    def _standard() -> WorkingTime:
        return WorkingTime([_OFFICE_HOURS if d in MONDAY_TO_FRIDAY else () for d in range(7)], {})

    def _read(self, element: Element, base: WorkingTime) -> WorkingTime:
        weekdays = element.findall("WeekDays/WeekDay")
        own = _week(weekdays)
        week = [own.get(day, shifts) for day, shifts in enumerate(base.week)]
        exceptions = {}
        for season in element.findall("WorkWeeks/WorkWeek"):
            changed = _week(list(season.iter("WeekDay")))
            for day in self._days(season) if changed else ():
                if day.weekday() in changed:
                    exceptions[day] = changed[day.weekday()]
        exceptions |= base.exceptions
        # Newer files repeat their exceptions among the weekdays, for older programs.
        listed = element.findall("Exceptions/Exception")
        listed = listed or [day for day in weekdays if fields.text(day, "DayType") == "0"]
        # An exception for single days overrides one that recurs.
        for exception in sorted(listed, key=lambda each: fields.text(each, "Type") in ("", "1")):
            exceptions |= dict.fromkeys(self._days(exception), _shifts(exception))
        self._days_seen += len(exceptions)
        return WorkingTime(week, exceptions)

    def _days(self, period: Element) -> list[date]:
        days = list(days_of(period, self._first, self._last))
        self._days_seen += len(days)
        _EXCEPTIONAL_DAYS.check(self._days_seen)
        return days


def _week(weekdays: list[Element]) -> dict[int, Shifts]:
    kinds = ((fields.code(day, "DayType", 0, range(8)), day) for day in weekdays)
    return {(kind - 2) % 7: _shifts(day) for kind, day in kinds if kind}  # Sunday is 1.


def _shifts(day: Element) -> Shifts:
    if not fields.flag(day, "DayWorking"):
        return ()
    shifts = []
    for each in day.findall("WorkingTimes/WorkingTime"):
        begin, end = fields.hour_of_day(each, "FromTime"), fields.hour_of_day(each, "ToTime")
        if begin is not None and end is not None and begin != (end or 24):
            shifts.append((begin, end if end > begin else end + 24))
    return tuple(shifts) or _OFFICE_HOURS


def _length(shifts: Shifts) -> Fraction:
    return sum((end - begin for begin, end in shifts), Fraction())
