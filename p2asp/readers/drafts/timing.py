"""Converts lengths of time into the one unit in which a file is read."""

from dataclasses import dataclass, field
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.model.dates import Calendar
from p2asp.readers.text.length_text import PERCENT, Amount, Length, Term

_SECONDS: dict[str, Amount] = {
    "millisecond": Fraction(1, 1000),
    "second": 1,
    "minute": 60,
    "hour": 3600,
}
_WEEKS_IN_A_MONTH = 4


@dataclass
class Timing:
    """``unit`` is what bare numbers count. None stands for the calendar's slot, or a day."""

    calendar: Calendar | None = None
    hours_per_day: Amount = 8
    days_per_week: Amount = 5
    unit: str | None = None
    # Whether a slot may be part of the unit. It may once durations are in use.
    is_divisible: bool = False
    # Whether jobs are measured more finely than in weeks, so that they may end on any day.
    divides_weeks: bool = False
    # The units in one of the calendar's days or weeks, where the file states it.
    parts: int | None = None
    # The cells of the start and finish columns, which may show the order of day and month.
    dates: list[object] = field(default_factory=list)
    # What was met on the way: a length with a unit, and how many in elapsed time.
    has_converted: bool = False
    elapsed: int = 0

    @property
    def period_name(self) -> str:
        return "week" if self.calendar and self.calendar.slot == "week" else "day"

    @property
    def period(self) -> Amount:
        """One of the calendar's days or weeks, in the unit."""
        return self.parts or self.ratio(self.period_name, self.unit or self.period_name)

    def ratio(self, unit: str, other: str) -> Amount:
        """How many of ``other`` make one ``unit``."""
        if unit == other:
            return 1
        return whole_if_possible(Fraction(self._seconds(unit)) / self._seconds(other))

    def amount(self, length: Length, whole: Amount | None = None) -> Amount:
        """``length`` in the unit. A percentage is one of ``whole``."""
        return whole_if_possible(sum(self._amount(term, whole) for term in length))

    def _amount(self, term: Term, whole: Amount | None) -> Amount:
        amount, unit = term.amount, term.unit
        if unit is None:
            return amount
        if unit == PERCENT:
            if whole is None:
                raise InputError(f"{float(amount):g}% of what? Give a length of time, such as 3d")
            amount, unit = Fraction(amount * whole, 100), self.unit or self.period_name
            if not term.is_elapsed:
                return amount
        self.has_converted = True
        if term.is_elapsed:
            amount, unit = self._worked_days(amount, unit), "day"
        return amount * self.ratio(unit, self.unit or self.period_name)

    def _worked_days(self, amount: Amount, unit: str) -> Amount:
        """The most working days that so much elapsed time can hold."""
        days = amount * (
            {"day": 1, "week": 7, "month": 30}.get(unit) or Fraction(_SECONDS[unit], 86_400)
        )
        if self.days_per_week == 7:
            return days
        self.elapsed += 1
        weeks, rest = divmod(days, 7)
        return weeks * self.days_per_week + min(rest, self.days_per_week)

    def _seconds(self, unit: str) -> Amount:
        days = {"day": 1, "week": self.days_per_week}.get(
            unit, _WEEKS_IN_A_MONTH * self.days_per_week
        )
        return _SECONDS.get(unit) or days * self.hours_per_day * 3600


def whole_if_possible(amount: Amount) -> Amount:
    return int(amount) if amount.denominator == 1 else amount
