"""What the user can say about how to read a file."""

import codecs
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, TypedDict

from p2asp.dates import SLOTS, Slot
from p2asp.errors import InputError
from p2asp.wording import listed, quoted

FilePath = str | os.PathLike[str]
DateOrder = Literal["dmy", "mdy", "ymd"]
DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = (".", ",")
ROLES = ("id", "label", "deadline", "release", "after", "before", "source", "target")


class Keywords(TypedDict, total=False):
    """The keywords of ``load``."""

    format: str | None
    encoding: str | None
    sheet: str | None
    columns: Mapping[str, str] | None
    decimal: str | None
    start: date | str | None
    slot: Slot | None
    date_order: DateOrder | None
    deadlines: FilePath | bytes | None
    reverse: bool
    ignore_unknown: bool


@dataclass(frozen=True, kw_only=True)
class Options:
    """The same keywords, checked, as the readers get them."""

    format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    start: date | None = None
    slot: Slot | None = None
    date_order: DateOrder | None = None
    deadlines: FilePath | bytes | None = None
    reverse: bool = False
    ignore_unknown: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", dict(self.columns or {}))
        if self.start is not None:
            object.__setattr__(self, "start", iso_date(self.start, "--start"))
        _check_choice("--slot", self.slot, SLOTS)
        _check_choice("--date-order", self.date_order, DATE_ORDERS)
        _check_choice("--decimal", self.decimal, DECIMAL_MARKS)
        for role in self.columns:
            _check_choice("the role in --column", role, ROLES)
        if self.encoding is not None and not is_text_encoding(self.encoding):
            raise InputError(f"--encoding {quoted(self.encoding)} is not a known text encoding")


def iso_date(value: object, what: str) -> date:
    """``value``, a date or its ISO form, as a date."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise InputError(f"{what} must be a date such as 2027-03-31, not {quoted(value)}") from None


def is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
        return codecs.lookup(name).name not in ("idna", "punycode")
    except (LookupError, ValueError):
        return False


def _check_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{what} must be one of {listed(choices)}, not {quoted(value)}")
