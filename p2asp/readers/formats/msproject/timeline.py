"""A project's moments as working days from the start of the schedule."""

import math
from collections import Counter
from datetime import date, datetime
from fractions import Fraction
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.model.dates import Calendar
from p2asp.readers.drafts.draft import DayEnd, Draft
from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.calendars import Calendars
from p2asp.readers.formats.msproject.remarks import Remarks, Topic
from p2asp.readers.formats.msproject.working_time import HOUR, Shifts, length, without
from p2asp.readers.plans.workdays import choose_calendar
from p2asp.readers.text.length_text import exact

Stretch = tuple[Fraction, Fraction]
FOREVER = date(2049, 12, 31)  # From here on, MS Project means "no end".
# Programs that cannot leave a date out write the first or the last one that they know.
_FIRST_DAYS = {date(year, 1, 1) for year in (1, 1601, 1753, 1900, 1970, 1980, 1984, 2000)}
_FIRST_DAYS |= {date(1899, 12, 30), date(1899, 12, 31), date(1969, 12, 31)}
_LAST_DAYS = {FOREVER, date(2149, 12, 31), date.max}


class Timeline:
    """Gives the draft the project's calendar, in which every working day counts as one."""

    def __init__(self, root: Element, draft: Draft) -> None:
        self.remarks = remarks = Remarks()
        self.begin = fields.moment(root, "StartDate") or min(
            filter(None, (fields.moment(task, "Start") for task in root.findall("Tasks/Task"))),
            default=None,
        )
        own = self.begin.date() if self.begin else draft.options.start
        self.calendars = Calendars(root, [*filter(None, (own, draft.options.start))], remarks)
        self.project = self.calendars.project.actual
        if not (worked := [shifts for shifts in self.project.week if shifts]):
            raise InputError("the project's calendar has no working day in its week")
        self._usual = Counter(worked).most_common(1)[0][0]
        minutes = None if self.calendars.are_listed else fields.number(root, "MinutesPerDay")
        stated = draft.options.hours_per_day or (minutes / 60 if minutes and minutes > 0 else None)
        self.hours_per_day = Fraction(exact(stated or Fraction(length(self._usual), HOUR)))
        self._is_even = len({*map(length, [*worked, *self.project.dated.values()])} - {0}) == 1
        self._gaps: dict[tuple[date, Shifts], list[Stretch]] = {}
        draft.setting.hours_per_day = self.hours_per_day
        draft.setting.calendar = self._calendar(own) if own else None
        self.calendar = choose_calendar(draft, "workday")

    def moment(self, element: Element, *tags: str) -> datetime | None:
        """That of the first tag which is set."""
        moments = (fields.moment(element, tag) for tag in tags)
        return next((when for when in moments if when and not self.is_placeholder(when)), None)

    def is_placeholder(self, when: datetime) -> bool:
        days = (when - self.begin).days if self.begin else 0
        return abs(days) > 366 and when.date() in (_FIRST_DAYS if days < 0 else _LAST_DAYS)

    def days_to(self, when: datetime) -> Fraction:
        """The working days from the start of the schedule, with the worked share of the last."""
        return self._time(*self.project.place(when))

    def is_day_off(self, when: datetime) -> bool:
        return not self._dates().works_on(when.date())

    def times_of(self, task: Element) -> Stretch | None:
        """When the file has a task start and finish."""
        start, finish = self.moment(task, "Start"), self.moment(task, "Finish")
        if start and finish and start <= finish:
            return self.days_to(start), self.days_to(finish)
        return None

    def gaps(self, day: date, shifts: Shifts) -> list[Stretch]:
        """The project's working time on ``day`` that lies outside ``shifts``."""
        if (day, shifts) not in self._gaps:  # Many people have the same days off.
            missed = without(self.project.on(day) or self._usual, shifts)
            self._gaps[day, shifts] = [(self._time(day, a), self._time(day, b)) for a, b in missed]
        return self._gaps[day, shifts]

    def day_at(self, time: Fraction) -> date:
        """The day of ``time``, as far as the calendars are known."""
        return min(self._dates().date_of(math.floor(time)) or date.max, self.calendars.last)

    def end_of_known(self, time: Fraction) -> int:
        """``time`` in whole days, or the end of the calendars if that is sooner."""
        return self._dates().deadline_of(self.day_at(time))

    def days_in(self, hours: Fraction, since: datetime | None) -> Fraction:
        """The working days that ``hours`` of work fill from ``since``, or from the start."""
        since = since or self.begin
        spells = self.project.spells(since, hours) if since and not self._is_even else []
        parts = [(end - begin, length(self.project.on(day))) for day, begin, end in spells]
        if all(whole == length(self._usual) for _, whole in parts):
            return hours / self.hours_per_day
        return sum((Fraction(*part) for part in parts), Fraction()) * (-1 if hours < 0 else 1)

    def remark_on_uneven_days(self, reach: Fraction) -> None:
        if self._is_even or not self.calendar:
            return
        first = min(self.calendar.start, self.begin.date() if self.begin else date.max)
        days = map(date.fromordinal, range(first.toordinal(), self.day_at(reach).toordinal() + 1))
        lengths = {day: length(shifts) for day in days if (shifts := self.project.on(day))}
        for usual, _ in Counter(lengths.values()).most_common(1):
            for day in (day for day in lengths if lengths[day] != usual):
                self.remarks.add(Topic.UNEVEN_DAYS, str(day))

    def _time(self, day: date, second: int) -> Fraction:
        calendar, shifts = self._dates(), self.project.on(day) or self._usual
        worked = sum(min(second, end) - begin for begin, end in shifts if begin < second)
        share = Fraction(worked, length(shifts)) * calendar.works_on(day)
        time = calendar.release_of(day) + share
        return DayEnd(time) if share == 1 else time

    def _dates(self) -> Calendar:
        if self.calendar is None:
            raise InputError("the file has no <StartDate>; give one with --start YYYY-MM-DD")
        return self.calendar

    def _calendar(self, start: date) -> Calendar:
        return Calendar(
            start,
            "workday",
            workweek=[day for day, shifts in enumerate(self.project.week) if shifts],
            holidays=[day for day, shifts in self.project.dated.items() if not shifts],
            extra_days=[day for day, shifts in self.project.dated.items() if shifts],
        )
