"""Reads a project's calendars."""

from collections.abc import Iterable, Mapping
from datetime import MAXYEAR, date, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY
from p2asp.readers import limits
from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.recurrences import days_of, is_shifted
from p2asp.readers.formats.msproject.remarks import Remarks, Topic
from p2asp.readers.formats.msproject.working_time import (
    DAY,
    HOUR,
    Shifts,
    WorkingTime,
    joined,
    seconds_into_day,
    without,
)
from p2asp.readers.text.source import naming

_OFFICE_HOURS: Shifts = ((8 * HOUR, 12 * HOUR), (13 * HOUR, 17 * HOUR))
_YEARS_BACK, _YEARS_AHEAD = 2, 30
_EXCEPTIONAL_DAYS = limits.Limit(2_000_000, "exceptional days in calendars")
_SHORTEST_HABIT = timedelta(weeks=4)

_Days = Mapping[date, Shifts]


class Hours(NamedTuple):
    """A calendar. ``routine`` is what repeats week after week, without holidays and leave."""

    actual: WorkingTime
    routine: WorkingTime

    def is_exceptional(self, day: date) -> bool:
        return self.actual.dated.get(day) != self.routine.dated.get(day)


class Calendars:
    """Exceptions are read from ``first``, a little before ``days``, to ``last``, decades on."""

    def __init__(self, root: Element, days: list[date], remarks: Remarks) -> None:
        self._elements = {fields.text(e, "UID"): e for e in root.findall("Calendars/Calendar")}
        self._remarks, self._days_seen = remarks, 0
        self._known: dict[str, Hours] = {}
        years = [day.year for day in days] or [MAXYEAR]
        self.first = date(max(1, min(years) - _YEARS_BACK), 1, 1)
        self.last = date(min(max(years) + _YEARS_AHEAD, MAXYEAR - 1), 12, 31)
        self._default_day = _default_day(root)
        week = WorkingTime(tuple(self._default_day * (d in MONDAY_TO_FRIDAY) for d in range(7)))
        self._standard = Hours(week, week)
        self.are_listed = bool(self._elements)
        self.project = (
            self.get(fields.text(root, "CalendarUID"))
            or self.get(next(iter(self._elements), ""))
            or self._standard
        )

    def get(self, uid: str, depth: int = 0) -> Hours | None:
        limits.NESTING.check(depth)
        if uid in self._elements and uid not in self._known:
            element = self._elements[uid]
            base_uid = fields.text(element, "BaseCalendarUID")
            base = self.get(base_uid, depth + 1) if base_uid != uid else None
            name = quoted(fields.text(element, "Name") or uid)
            with naming(f"calendar {name}"):
                self._known[uid] = self._read(element, base or self._standard)
                if any(map(is_shifted, element.findall(".//*[TimePeriod]"))):
                    self._remarks.add(Topic.SHIFTED, name)
        return self._known.get(uid)

    def _read(self, element: Element, base: Hours) -> Hours:
        weekdays = element.findall("WeekDays/WeekDay")
        # Newer files repeat their exceptions among the weekdays, for older programs.
        listed = element.findall("Exceptions/Exception")
        listed = listed or [day for day in weekdays if fields.text(day, "DayType") == "0"]
        # An exception for single days overrides one that recurs.
        listed.sort(key=lambda each: fields.text(each, "Type") in ("", "1"))
        exceptions = [dict.fromkeys(self._days(each), self._shifts(each)) for each in listed]
        seasons = list(map(self._season, element.findall("WorkWeeks/WorkWeek")))
        week = self._week(weekdays)
        usual = base.actual.changed(week, {}, {}).week
        actual = base.actual.changed(week, _merged(seasons), _merged(exceptions))
        habits = [
            _merged([days for days in rules if _is_habit(days, usual)])
            for rules in (seasons, exceptions)
        ]
        self._count(len(actual.dated))
        return Hours(actual, base.routine.changed(week, *habits))

    def _season(self, season: Element) -> _Days:
        week = self._week(list(season.iter("WeekDay")))
        days = self._days(season) if week else []
        return {day: week[day.weekday()] for day in days if day.weekday() in week}

    def _days(self, period: Element) -> list[date]:
        days = list(days_of(period, self.first, self.last))
        self._count(len(days))
        return days

    def _count(self, days: int) -> None:
        self._days_seen += days
        _EXCEPTIONAL_DAYS.check(self._days_seen)

    def _week(self, weekdays: list[Element]) -> dict[int, Shifts]:
        kinds = ((fields.code(day, "DayType", 0, range(8)), day) for day in weekdays)
        return {(kind - 2) % 7: self._shifts(day) for kind, day in kinds if kind}  # Sunday is 1.

    def _shifts(self, day: Element) -> Shifts:
        if not fields.flag(day, "DayWorking"):
            return ()
        shifts = []
        for each in day.findall("WorkingTimes/WorkingTime"):
            begin, end = (fields.second_of_day(each, tag) for tag in ("FromTime", "ToTime"))
            if begin is not None and end is not None and begin != (end or DAY):
                shifts.append((begin, end if end > begin else end + DAY))
        return tuple(joined(shifts)) or self._default_day


def _default_day(root: Element) -> Shifts:
    """The shifts of a working day that lists none. What is not worked is a break in its middle."""
    try:
        begin, end = (fields.second_of_day(root, f"Default{t}Time") for t in ("Start", "Finish"))
        work = round(60 * (fields.number(root, "MinutesPerDay") or 0))
    except InputError:  # Most files never need these fields, so they are no reason to refuse one.
        return _OFFICE_HOURS
    start = fields.moment(root, "StartDate")
    if not begin or (start and 0 < seconds_into_day(start) < begin):  # The file does not heed it.
        return _OFFICE_HOURS
    work = work if 0 < work <= DAY - begin else 8 * HOUR
    end = end or begin + work + HOUR
    if end <= begin + work:
        return ((begin, end if end > begin else begin + work),)
    return without(((begin, end),), ((begin + work // 2, end - (work - work // 2)),))


def _is_habit(days: _Days, week: tuple[Shifts, ...]) -> bool:
    """Whether a rule shapes week after week, and leaves some work in each: unlike long leave."""
    if not days or (span := max(days) - min(days)) < _SHORTEST_HABIT:
        return False
    first_weeks = (min(days) + timedelta(offset) for offset in range(14))
    is_frequent = len(days) * 14 > span.days
    return is_frequent and any(days.get(day, week[day.weekday()]) for day in first_weeks)


def _merged(rules: Iterable[_Days]) -> _Days:
    return {day: shifts for days in rules for day, shifts in days.items()}
