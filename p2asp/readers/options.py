"""What the user can say about how to read a file."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, TypedDict

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted
from p2asp.model.dates import SLOTS, Slot
from p2asp.readers.roles.finding import of_jobs
from p2asp.readers.roles.vocabulary import CHOOSABLE, ROLES
from p2asp.readers.text.date_text import DATE_ORDERS, DateOrder
from p2asp.readers.text.decoding import is_text_encoding
from p2asp.readers.text.length_text import UNITS, unit_named
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.source import FilePath
from p2asp.readers.text.week_text import weekdays_in

DECIMAL_MARKS = (".", ",")
SLASH_MEANINGS = ("both", "either")
_ROLE_OF = {alias: name for name, role in ROLES.items() for alias in role.aliases.split()}
PARTS = ("durations", "resources", "links", "progress")
TABLE_OPTIONS = ("deadlines", "resources")  # Each names a further file.
UNNAMED_TABLE = "<bytes>"  # What a reading records for a table that was given as its content.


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
    use: str | Iterable[str] | None
    unit: str | None
    hours_per_day: float | None
    workweek: str | None
    holidays: str | Iterable[date | str] | None
    resources: FilePath | bytes | None
    capacity: str | Mapping[str, int] | None
    off: str | Mapping[str, Any] | None
    free_manual: bool
    pause: bool
    slash: str | None
    repeat_until: date | str | int | None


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
    use: str | None = None
    unit: str | None = None
    hours_per_day: float | None = None
    workweek: str | None = None
    holidays: str | None = None
    resources: FilePath | bytes | None = None
    capacity: str | Mapping[str, int] | None = None
    off: str | Mapping[str, Any] | None = None
    free_manual: bool = False
    pause: bool = False
    slash: str | None = None
    repeat_until: str | None = None
    # Worked out from the above.
    parts: frozenset[str] = field(init=False)
    workdays: tuple[int, ...] = field(init=False)

    def __post_init__(self) -> None:
        assign = object.__setattr__
        given = (self.columns or {}).items()
        columns = {_ROLE_OF.get(role, role): name or "" for role, name in given}
        for role, name in columns.items():
            if not isinstance(name, str):
                raise InputError(f"the column for {quoted(role)} must be text, not {quoted(name)}")
            _check_choice("the role in --column", role, CHOOSABLE)
        assign(self, "columns", of_jobs(columns) | columns)
        assign(self, "use", _joined(self.use, "--use"))
        assign(self, "holidays", _joined(self.holidays, "--holidays"))
        assign(self, "parts", frozenset() if self.use is None else _parts(self.use))
        assign(self, "workdays", () if self.workweek is None else _workdays(self.workweek))
        if self.unit is not None:
            assign(self, "unit", unit_named(str(self.unit)) or self.unit)
            _check_choice("--unit", self.unit, UNITS)
        hours = self.hours_per_day
        if hours is not None and not (type(hours) in (int, float) and 0 < hours <= 24):
            raise InputError(f"--hours-per-day must be above 0 and at most 24, not {quoted(hours)}")
        if self.start is not None:
            assign(self, "start", iso_date(self.start, "--start"))
        if self.repeat_until is not None:
            assign(self, "repeat_until", _plain_text(self.repeat_until))
            if plain_integer(self.repeat_until) is None:
                iso_date(self.repeat_until, "--repeat-until")
        _check_choice("--slash", self.slash, SLASH_MEANINGS)
        _check_choice("--slot", self.slot, SLOTS)
        _check_choice("--date-order", self.date_order, DATE_ORDERS)
        _check_choice("--decimal", self.decimal, DECIMAL_MARKS)
        if self.encoding is not None and not is_text_encoding(self.encoding):
            raise InputError(f"--encoding {quoted(self.encoding)} is not a known text encoding")

    def reading(self) -> dict[str, Any]:
        """The options that were given, as JSON values that ``load`` accepts again.

        A table that was given as bytes is only marked, and must be given again.
        """
        given = {key: getattr(self, key) for key in Keywords.__annotations__}
        return {
            key: _plain(value)
            for key, value in given.items()
            if value not in (None, {}) and value is not False
        }


def iso_date(value: object, what: str) -> date:
    """``value``, a date or its ISO form, as a date."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise InputError(f"{what} must be a date such as 2027-03-31, not {quoted(value)}") from None


def _check_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{what} must be one of {listed(choices, 30)}, not {quoted(value)}")


def _joined(given: object, what: str) -> str | None:
    """A list as the text that the command line would give."""
    if given is None or isinstance(given, str):
        return given
    if not isinstance(given, Iterable):
        raise InputError(f"{what} must be text or a list, not {quoted(given)}")
    return ",".join(map(_plain_text, sorted(given, key=str))) or None


def _plain_text(value: object) -> str:
    return str(value.date() if isinstance(value, datetime) else value)


def _plain(value: object) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, bytes):
        return UNNAMED_TABLE
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if isinstance(value, str | int | float) else _plain_text(value)


def _parts(use: str) -> frozenset[str]:
    names = [name.strip().lower() for name in use.split(",")]
    names = [f"{name}s" if f"{name}s" in PARTS else name for name in names]
    for name in names:
        _check_choice("each part of --use", name, ("all", *PARTS))
    return frozenset(PARTS if "all" in names else names)


def _workdays(week: str) -> tuple[int, ...]:
    if not (days := weekdays_in(str(week))):
        raise InputError(f"--workweek takes days such as mon-sat or mon,wed, not {quoted(week)}")
    return tuple(sorted(days))
