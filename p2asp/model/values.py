"""Checks the single values that instances and schedules are made of."""

import numbers
import re
from typing import Literal

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted

LARGEST_NUMBER = 10**18
UNLIMITED: Literal["unlimited"] = "unlimited"
Machines = int | Literal["unlimited"] | None  # As an argument. None leaves the count as it is.
_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")


def whole_number(value: object, what: str) -> int:
    """``value`` as an int. ``3.0`` is whole; ``3.5``, ``True`` and ``"3"`` are not."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
            raise InputError(f"{what} must be a whole number, not {quoted(value)}")
        value = int(value)  # type: ignore[call-overload]
    assert isinstance(value, int)
    if abs(value) > LARGEST_NUMBER:
        raise InputError(f"{what} is outside the limit of -10^18 to 10^18")
    return value


def machine_count(value: object) -> int:
    """``value`` as a number of machines."""
    count = whole_number(value, "the machine count")
    if count < 1:
        raise InputError(f"the machine count must be at least 1, not {count}")
    return count


def is_text(value: str) -> bool:
    """False for a NUL or half a surrogate pair, which C strings and UTF-8 cannot carry."""
    return value.isprintable() or not _NOT_TEXT.search(value)


def job_id(value: object, what: str) -> str:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str) or not value:
        raise InputError(f"{what} must be non-empty text, not {quoted(value)}")
    if not is_text(value):
        raise InputError(f"{what} {quoted(value)} holds a NUL or a broken character")
    return value


def at_least(least: int, value: object, what: str) -> int:
    number = whole_number(value, what)
    if number < least:
        raise InputError(f"{what} must be {least} or more, not {number}")
    return number


def machine_limit(value: object) -> int | None:
    """``value`` as a number of machines, or None for ``"unlimited"``."""
    return None if isinstance(value, str) and value == UNLIMITED else machine_count(value)
