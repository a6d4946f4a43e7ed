"""Which seconds of which days are worked."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

HOUR, DAY = 3600, 86400
# The seconds from midnight at which a day's work begins and ends. A night shift ends after DAY.
Shifts = tuple[tuple[int, int], ...]
Time = TypeVar("Time", int, Fraction)
_LONGEST_WALK = 30 * 366  # Days.


class Spell(NamedTuple):
    """Work without a break, in seconds from the midnight that begins ``day``."""

    day: date
    begin: int
    end: int

    def moments(self) -> tuple[datetime, datetime]:
        midnight = datetime.combine(self.day, time())
        return midnight + timedelta(seconds=self.begin), midnight + timedelta(seconds=self.end)


@dataclass(frozen=True, eq=False)
class WorkingTime:
    """The shifts of each weekday from Monday. ``seasons`` override them on certain days, and
    ``exceptions`` override both."""

    week: tuple[Shifts, ...]
    seasons: Mapping[date, Shifts] = field(default_factory=dict)
    exceptions: Mapping[date, Shifts] = field(default_factory=dict)

    @cached_property
    def dated(self) -> dict[date, Shifts]:
        return {**self.seasons, **self.exceptions}

    def changed(
        self,
        week: Mapping[int, Shifts],
        seasons: Mapping[date, Shifts],
        exceptions: Mapping[date, Shifts],
    ) -> Self:
        """A calendar that has this one as its base; this very one if nothing changes."""
        days = tuple(week.get(weekday, shifts) for weekday, shifts in enumerate(self.week))
        if days == self.week and not seasons and not exceptions:
            return self
        # A weekday with hours of its own, such as a free Friday, keeps them in the base's seasons.
        same = [own == base for own, base in zip(days, self.week, strict=True)]
        inherited = {day: shifts for day, shifts in self.seasons.items() if same[day.weekday()]}
        return type(self)(days, {**inherited, **seasons}, {**self.exceptions, **exceptions})

    def on(self, day: date) -> Shifts:
        return self.dated.get(day, self.week[day.weekday()])

    def days_unlike(self, other: Self, first: date, last: date) -> Iterator[date]:
        """The days from ``first`` to ``last`` on which ``other`` has other shifts."""
        days: Iterable[date]
        if self.week != other.week:
            days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
        else:
            days = () if self is other else sorted({*self.dated, *other.dated})
        return (day for day in days if first <= day <= last and self.on(day) != other.on(day))

    def place(self, when: datetime) -> tuple[date, int]:
        """The day and the second of ``when``. A night shift belongs to the day that it begins."""
        day, second = when.date(), seconds_into_day(when)
        if day > date.min:
            eve = day - timedelta(1)
            if any(second + DAY <= end and end > DAY for _, end in self.on(eve)):
                return eve, second + DAY
        return day, second

    def spells(self, since: datetime, hours: Fraction) -> list[Spell]:
        """Where ``hours`` of work fall from ``since``, or back from it if they are negative.

        There are none if that takes decades.
        """
        first, second = self.place(since)
        left, step = abs(round(hours * HOUR)), -1 if hours < 0 else 1
        spells: list[Spell] = []
        for count in range(_LONGEST_WALK if left <= _LONGEST_WALK * DAY else 0):
            if not 0 < (number := first.toordinal() + step * count) < date.max.toordinal() - 1:
                break
            day = date.fromordinal(number)
            passed = ((second, 2 * DAY) if hours < 0 else (0, second),) if count == 0 else ()
            for begin, end in without(self.on(day), passed)[::step]:
                used = min(left, end - begin)
                spells.append(
                    Spell(day, end - used, end) if hours < 0 else Spell(day, begin, begin + used)
                )
                if not (left := left - used):
                    return spells
        return []

    def after(self, since: datetime, hours: Fraction) -> datetime | None:
        """When ``hours`` of work from ``since`` are done, or must begin if they are negative."""
        spells = self.spells(since, hours)
        return spells[-1].moments()[hours >= 0] if spells else None


AROUND_THE_CLOCK = WorkingTime((((0, DAY),),) * 7)


def seconds_into_day(when: time | datetime) -> int:
    return when.hour * HOUR + when.minute * 60 + when.second


def length(shifts: Shifts) -> int:
    return sum(end - begin for begin, end in shifts)


def without(shifts: Shifts, others: Shifts) -> Shifts:
    """The parts of ``shifts`` that lie in none of ``others``."""
    for other_begin, other_end in others:
        shifts = tuple(
            (low, high)
            for begin, end in shifts
            for low, high in ((begin, min(end, other_begin)), (max(begin, other_end), end))
            if low < high
        )
    return shifts


def joined(stretches: Iterable[tuple[Time, Time]]) -> list[tuple[Time, Time]]:
    """In order, without the empty ones. Those that touch or overlap become one."""
    found: list[tuple[Time, Time]] = []
    for begin, end in sorted(stretches):
        if found and begin <= found[-1][1]:
            found[-1] = found[-1][0], max(end, found[-1][1])
        elif begin < end:
            found.append((begin, end))
    return found
