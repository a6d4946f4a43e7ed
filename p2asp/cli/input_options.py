"""The FILE argument and the options for reading it, which every command shares."""

import argparse
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.dates import SLOTS
from p2asp.model.instance import Instance
from p2asp.readers import load
from p2asp.readers.detection import FORMATS
from p2asp.readers.options import DECIMAL_MARKS, PARTS, SLASH_MEANINGS, Keywords, Options
from p2asp.readers.roles.vocabulary import CHOOSABLE
from p2asp.readers.text.date_text import DATE_ORDERS

_REPEATABLE = {"use": ",", "holidays": ",", "capacity": ";", "off": ";"}


def add_input_arguments(parser: argparse.ArgumentParser, many: bool = False) -> None:
    """Adds FILE, as ``file`` or with ``many`` as ``files``, and the reading options."""
    parser.add_argument(
        "files" if many else "file",
        metavar="FILE",
        nargs="+" if many else None,
        help="jobs as JSON, a table, a graph or a benchmark file; - is standard input",
    )
    add = parser.add_argument_group("reading FILE").add_argument
    add("--format", metavar="NAME", help=f"override detection: {', '.join(FORMATS)}")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1251 (default: detected)")
    add("--sheet", metavar="NAME", help="the sheet of a workbook, by name or number")
    add(
        "--column",
        dest="columns",
        metavar="ROLE=NAME",
        action="append",
        help=f"use the column NAME as ROLE ({', '.join(CHOOSABLE)}); no NAME means none; "
        "repeatable",
    )
    add("--decimal", metavar="MARK", choices=DECIMAL_MARKS, help="the decimal mark, . or ,")
    add("--start", metavar="DATE", help="the first day of the schedule, as YYYY-MM-DD")
    add(
        "--slot",
        choices=SLOTS,
        help="what the calendar counts (default: day; workday with durations)",
    )
    add("--date-order", choices=DATE_ORDERS, help="how to read dates such as 01/02/2027")
    add("--deadlines", metavar="TABLE", help="add deadlines from a table of id and deadline")
    add("--reverse", action="store_true", help="arrows point from a job to its prerequisite")
    add(
        "--ignore-unknown",
        action="store_true",
        help="leave out links to jobs that are not in the file",
    )
    _add_plan_arguments(parser)


def _add_plan_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a plan").add_argument
    add(
        "--use",
        metavar="PARTS",
        action="append",
        help=f"all, or some of {','.join(PARTS)}; without it every job takes one slot",
    )
    add("--unit", metavar="NAME", help="what durations without a unit count, such as hour")
    add("--hours-per-day", metavar="N", type=float, help="the hours in a working day (default: 8)")
    add("--workweek", metavar="DAYS", help="the working days, such as sun-thu (default: mon-fri)")
    add(
        "--holidays",
        metavar="DAYS",
        action="append",
        help="days off for all: dates, FIRST..LAST, or a country such as US or DE-BY; repeatable",
    )
    add(
        "--capacity",
        metavar="NAME=N",
        action="append",
        help="how many of a resource there are; repeatable",
    )
    add(
        "--off",
        metavar="NAME=DAYS",
        action="append",
        help="a resource's time off, such as Ann=2027-03-08..2027-03-12 or Ann=fri; repeatable",
    )
    add(
        "--resources",
        metavar="TABLE",
        help="a table, or a sheet of FILE, of names with role, availability, capacity or off",
    )
    add("--slash", choices=SLASH_MEANINGS, help="whether a job for Ann/Bob needs both or either")
    add("--repeat-until", metavar="DATE", help="lay out part-timers' weeks at least this far")
    add("--pause", action="store_true", help="let every job pause while its owner is off")
    add(
        "--free-manual",
        action="store_true",
        help="let the manually scheduled tasks of MS Project XML start before their dates",
    )


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for ``load`` that the user gave, checked."""
    given = {key: getattr(arguments, key) for key in Keywords.__annotations__}
    given["columns"] = _columns(arguments.columns or [])
    for key, separator in _REPEATABLE.items():
        given[key] = given[key] and separator.join(given[key])
    options = {k: v for k, v in given.items() if v not in (None, {}) and v is not False}
    Options(**options)
    return options


def load_instance(arguments: argparse.Namespace) -> Instance:
    return load(arguments.file, **reading_options(arguments))


def _columns(pairs: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        role, equals, name = pair.partition("=")
        if not equals:
            raise InputError(f"--column takes ROLE=NAME, such as id=Key, not {quoted(pair)}")
        if columns.setdefault(role.strip().lower(), name) != name:
            raise InputError(f"--column names two columns for the role {quoted(role)}")
    return columns
