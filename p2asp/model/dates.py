"""Maps slots to calendar dates, and dates to slots."""

from bisect import bisect_left
from collections.abc import Container, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from typing import Any, Literal, get_args

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.job import Job
from p2asp.model.values import at_least

Slot = Literal["day", "workday", "week"]
SLOTS: tuple[Slot, ...] = get_args(Slot)
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MONDAY_TO_FRIDAY = (0, 1, 2, 3, 4)
# Days are counted from the first that a date can hold, which is a Monday.
_DAYS = range(date.max.toordinal())


@dataclass(frozen=True)
class Calendar:
    """Slot 0 begins on ``start``, and every ``parts`` slots fill a day, a workday or a week.

    Workdays are the days of ``workweek`` (Monday is 0), less ``holidays``, and ``extra_days``.
    """

    start: date
    slot: Slot = "day"
    _: KW_ONLY
    parts: int = 1
    workweek: Sequence[int] = MONDAY_TO_FRIDAY
    holidays: Sequence[date] = ()
    extra_days: Sequence[date] = ()
    _origin: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        assign = object.__setattr__
        if self.slot not in SLOTS:
            raise InputError(f"a slot is a day, workday or week, not {quoted(self.slot)}")
        assign(self, "parts", at_least(1, self.parts, f"the number of slots in a {self.slot}"))
        if not self.workweek or any(day not in range(7) for day in self.workweek):
            raise InputError("a working week needs at least one of the days Monday to Sunday")
        week, extra = tuple(sorted(set(self.workweek))), set(self.extra_days)
        if self.slot != "workday" and (week != MONDAY_TO_FRIDAY or self.holidays or extra):
            raise InputError(f"holidays and working weeks need workdays as slots, not {self.slot}s")
        holidays = {day for day in self.holidays if day.weekday() in week} - extra
        assign(self, "workweek", week)
        assign(self, "holidays", tuple(sorted(holidays)))
        assign(self, "extra_days", tuple(sorted(d for d in extra if d.weekday() not in week)))
        assign(self, "_origin", self._workdays_before(_number(self.start)))

    @property
    def is_plain(self) -> bool:
        """Whether the start and the kind of slot say it all."""
        return self == Calendar(self.start, self.slot)

    def date_of(self, slot: int) -> date | None:
        """The first day of ``slot``, or None if that lies outside the years 1 to 9999."""
        count = slot // self.parts
        if self.slot == "workday":
            day = self._workday(self._origin + count)
        else:
            day = _number(self.start) + count * (7 if self.slot == "week" else 1)
        return date.fromordinal(day + 1) if day in _DAYS else None

    def due_day(self, deadline: int) -> date | None:
        """The day of the last slot that ends by ``deadline``."""
        return self.date_of(deadline - 1)

    def days_of(
        self, job: Job, start: int, mornings: Container[str] = ()
    ) -> tuple[date | None, date | None]:
        """The first and the last day of ``job``, if it starts at ``start``.

        A milestone falls on the day of the work that it closes, unless it may not come so early.
        Only the whole schedule shows which do so by their links: see ``morning_milestones``.
        """
        if job.duration:
            return self.date_of(start), self.date_of(start + job.duration - 1)
        day = self.date_of(start if job.id in mornings or job.is_held_until(start) else start - 1)
        return day, day

    def works_on(self, day: date) -> bool:
        return self.slot != "workday" or self.release_of(day) < self.deadline_of(day)

    def deadline_of(self, due: date) -> int:
        """The end of the last slot whose date is ``due`` or earlier."""
        return self._slots_before(_number(due) + 1)

    def release_of(self, day: date) -> int:
        """The first slot whose date is ``day`` or later; negative before the start."""
        return self._slots_before(_number(day))

    def to_dict(self) -> dict[str, Any]:
        """The calendar as our JSON holds it."""
        fields: dict[str, Any] = {"start": str(self.start), "slot": self.slot}
        if self.parts != 1:
            fields["parts"] = self.parts
        if self.workweek != MONDAY_TO_FRIDAY:
            fields["workweek"] = [WEEKDAYS[day] for day in self.workweek]
        for key, days in (("holidays", self.holidays), ("extra_days", self.extra_days)):
            if days:
                fields[key] = list(map(str, days))
        return fields

    def _slots_before(self, day: int) -> int:
        if self.slot == "workday":
            return (self._workdays_before(day) - self._origin) * self.parts
        days = day - _number(self.start)
        return (-(-days // 7) if self.slot == "week" else days) * self.parts

    def _workdays_before(self, day: int) -> int:
        weeks, weekday = divmod(day, 7)
        usual = weeks * len(self.workweek) + bisect_left(self.workweek, weekday)
        lost = bisect_left(self.holidays, day, key=_number)
        return usual - lost + bisect_left(self.extra_days, day, key=_number)

    def _workday(self, count: int) -> int:
        """The workday that has ``count`` others before it."""
        if self.holidays or self.extra_days:
            return bisect_left(range(len(_DAYS) + 1), count + 1, key=self._workdays_before) - 1
        weeks, rest = divmod(count, len(self.workweek))
        return weeks * 7 + self.workweek[rest]


def _number(day: date) -> int:
    return day.toordinal() - 1
