"""One time axis to scale, and where to label it. Nothing here grows with the times."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from p2asp.display.times import Times
from p2asp.model.dates import Calendar
from p2asp.model.instance import Instance
from p2asp.model.result import Result
from p2asp.model.units import exact_slot_length

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_USUAL_LABEL = 7  # Characters. Longer labels get fewer ticks.


class Tick(NamedTuple):
    time: int
    label: str


class Axis:
    """It spans the schedule and the deadlines that lie near it."""

    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance = instance
        first, last = min(row.start for row in result.schedule), result.makespan or 0
        self.begin = first if first > last // 2 else 0
        reach = last + (last - self.begin) * 3 // 5
        near = [j.deadline for j in instance.jobs if j.deadline is not None and j.deadline <= reach]
        self.end = max(last, self.begin + 1, *near)

    def share(self, time: int) -> float:
        """How far along a time lies, from 0 to 1."""
        return (min(max(time, self.begin), self.end) - self.begin) / (self.end - self.begin)

    @property
    def days(self) -> tuple[date, date] | None:
        """The first and the last day, if the axis is labelled with dates."""
        if calendar := self.instance.calendar:
            first, last = calendar.date_of(self.begin), calendar.date_of(self.end - 1)
            if first and last and (first < last or calendar.parts == 1):
                return first, last
        return None

    @property
    def caption(self) -> str:
        """What the labels count."""
        if self.days and self.instance.calendar:
            years = "–".join(dict.fromkeys(str(day.year) for day in self.days))
            return years + (", working days" if self.instance.calendar.slot == "workday" else "")
        return f"time in {Times(self.instance).unit}"

    def ticks(self, most: int) -> list[Tick]:
        """Round times, at least a ``most``-th of the axis apart."""
        if self.days and self.instance.calendar:
            return self._spaced(_dates(self.instance.calendar, *self.days, most), most)
        times, per_unit = Times(self.instance), exact_slot_length(self.instance).denominator
        width = len(times.number(self.end)) + 1
        most = max(1, most * _USUAL_LABEL // max(_USUAL_LABEL, width))
        least = -(-(self.end - self.begin) // most)
        step = per_unit * _round_step(-(-least // per_unit))
        if per_unit > 1 and 2 * least <= per_unit:
            step = next((s for s in _parts_of(per_unit) if s >= least), step)
        first = -(-self.begin // step) * step
        ticks = (Tick(time, times.number(time)) for time in range(first, self.end, step))
        return self._spaced(ticks, most) or [Tick(self.begin, times.number(self.begin))]

    def _spaced(self, ticks: Iterator[Tick], most: int) -> list[Tick]:
        """Holidays can bring dates close together, and the last label needs room too."""
        kept: list[Tick] = []
        gap = (self.end - self.begin) * 0.8 / most
        for tick in ticks:
            is_inside = self.begin <= tick.time <= self.end - gap
            if is_inside and (not kept or tick.time - kept[-1].time >= gap):
                kept.append(tick)
        return kept


def _round_step(least: int) -> int:
    power = int(10 ** (len(str(least)) - 1))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _parts_of(whole: int) -> Iterator[int]:
    return (whole // parts for parts in (100, 50, 20, 10, 5, 4, 2) if whole % parts == 0)


def _dates(calendar: Calendar, first: date, last: date, most: int) -> Iterator[Tick]:
    """Days, Mondays, months or years: the finest of these that gives few enough."""
    least = ((last - first).days + 1) / most
    if least <= 21:
        step = next(step for step in (1, 2, 7, 14, 21) if step >= least)
        begin = first.toordinal() - (first.weekday() if step >= 7 else 0)
        days = list(map(date.fromordinal, range(begin, last.toordinal() + 1, step)))
        form = "{day} {month}"
    else:
        step = next((step for step in (1, 2, 3, 6) if step * 30 >= least), 0)
        step = step or 12 * _round_step(int(least / 365) + 1)
        months = range(first.year * 12 // step * step, last.year * 12 + last.month, step)
        days = [date(month // 12, month % 12 + 1, 1) for month in months if month >= 12]
        form = "{year}" if step >= 12 else "{month} {year}"
    for day in days:
        time = calendar.release_of(day)
        if shown := calendar.date_of(time):  # The day itself may be a day off.
            yield Tick(
                time, form.format(day=shown.day, month=_MONTHS[shown.month - 1], year=shown.year)
            )
