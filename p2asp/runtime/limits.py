"""The time limit."""

import math
import time

from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import quoted

DEFAULT_TIME_LIMIT = 60.0


class Clock:
    """Counts down from ``seconds``. None means no limit."""

    def __init__(self, seconds: float | None) -> None:
        if seconds is None:
            seconds = math.inf
        if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds >= 0:
            raise InputError(f"the time limit must be 0 or more seconds, not {quoted(seconds)}")
        self.seconds = seconds
        self._end = time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise Undecided(f"the time limit of {self.seconds:g} s was reached")
