"""Maps slots to calendar dates."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal


@dataclass(frozen=True)
class Calendar:
    """Slot 0 begins on ``start``; each slot is a day, a workday (Monday to Friday) or a week."""

    start: date
    slot: Literal["day", "workday", "week"] = "day"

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
