"""Maps slots to calendar dates, and dates to slots."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, get_args

from p2asp.errors import InputError
from p2asp.wording import quoted

Slot = Literal["day", "workday", "week"]
SLOTS: tuple[Slot, ...] = get_args(Slot)


@dataclass(frozen=True)
class Calendar:
    """Slot 0 begins on ``start``; each slot is a day, a workday (Monday to Friday) or a week."""

    start: date
    slot: Slot = "day"

    def __post_init__(self) -> None:
        if self.slot not in SLOTS:
            raise InputError(f"a slot is a day, workday or week, not {quoted(self.slot)}")

    def date_of(self, slot: int) -> date | None:
        """The first day of ``slot``, or None if that lies outside the years 1 to 9999."""
        days = slot * 7 if self.slot == "week" else slot
        if self.slot == "workday":
            weekday = self.start.weekday()
            weeks, rest = divmod(min(weekday, 5) + slot, 5)
            days = weeks * 7 + rest - weekday
        try:
            return self.start + timedelta(days=days)
        except OverflowError:
            return None

    def deadline_of(self, due: date) -> int:
        """The end of the last slot that begins on or before ``due``."""
        return self._slots_begun_within((due - self.start).days + 1)

    def release_of(self, day: date) -> int:
        """The first slot that begins on or after ``day``; negative before the start."""
        return self._slots_begun_within((day - self.start).days)

    def _slots_begun_within(self, days: int) -> int:
        if self.slot == "workday":
            weekday = self.start.weekday()
            weeks, rest = divmod(weekday + days, 7)
            return weeks * 5 + min(rest, 5) - min(weekday, 5)
        return -(-days // 7) if self.slot == "week" else days
