"""The table that ``--resources`` names: capacities, time off, roles and working weeks."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, printable, quoted, suggestion
from p2asp.model.values import job_id
from p2asp.readers.drafts.draft import Draft, Supply
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.editions import TEAMS, reads
from p2asp.readers.option_words import flag_words, shell_line
from p2asp.readers.plans.availability import (
    WEEK_COLUMNS,
    Availability,
    counts_days,
    is_part_of_a_week,
    is_zero,
    says_how_much,
)
from p2asp.readers.plans.staff import is_named_after
from p2asp.readers.plans.supplies import add_time_off, capacity_in, time_off_in
from p2asp.readers.revision import revised_table
from p2asp.readers.roles.finding import Roles, candidates, usual_columns
from p2asp.readers.roles.vocabulary import RESOURCE_TABLE, TEAM_COLUMNS
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.opening import open_with_roles, score_of_pair
from p2asp.readers.tables.workbook import Workbook
from p2asp.readers.text.date_text import date_readings
from p2asp.readers.text.source import FilePath, naming, side_source
from p2asp.readers.text.text_cells import unguarded
from p2asp.readers.text.week_text import weekdays_in
from p2asp.readers.text.words import NOTHING, caseless, letters, words

_NEEDS = '"resource", and "role", "availability", "capacity", "off" or "from" and "to"'
_OF_DAYS = words("daysoff leave vacation holiday holidays")  # A number there may count them.
_OF_ANY_AMOUNT = words("capacity available kapazität")
_MANY = 20  # From here on, a capacity beside a name is more likely hours or a percentage.


def columns_of(names: Sequence[str]) -> Roles:
    """In a table of "Role" and "Count", the roles are the resources."""
    roles = usual_columns(names, RESOURCE_TABLE | (TEAM_COLUMNS if reads(TEAMS) else {}))
    if "id" not in roles and "role" in roles and "capacity" in roles:
        roles["id"] = roles.pop("role")
    return roles


def _sheet_table(book: Workbook, name: str) -> Table:
    return book.table(name, lambda names: score_of_pair(columns_of(names)))


def take_own_sheets(book: Workbook, used: Sequence[str], file: str, draft: Draft) -> list[str]:
    """The sheets of the plan's workbook that ``--resources`` names. ``used`` has the plan first."""
    given, sheets = draft.options.resources, {}
    if given is None:
        cells = {str(value) for entry in draft.entries for value in entry.attributes.values()}
        for name, table in _resource_sheets(book, used).items():
            position = columns_of(table.header)["id"][0]
            if any(row.cell(position) in cells for row in table.sample):
                option = shell_line(flag_words("--resources", name))
                draft.notes.warn(
                    f"the sheet {quoted(name)} seems to list people or resources, and was not "
                    f"read. To use their roles, availability and time off, give {option}."
                )
    elif sheet := sheet_named(book, given):
        sheets = {sheet: _sheet_table(book, sheet)}
    elif not isinstance(given, bytes) and os.fspath(given) != "-":
        if not os.path.lexists(given):
            name = os.fspath(given)
            hint = suggestion(name, book.names) or f"; its sheets are {listed(book.names)}"
            raise InputError(f"--resources {quoted(name)} is no file, and no sheet here{hint}")
        with suppress(OSError, ValueError):
            sheets = _resource_sheets(book, used[:1]) if Path(given).samefile(file) else {}
    draft.layout.resource_sheets = sheets
    return list(sheets)


def sheet_named(book: Workbook, given: FilePath | bytes) -> str | None:
    """A file of that name comes first."""
    if isinstance(given, bytes) or os.path.isfile(given):  # noqa: PTH113
        return None
    return next((name for name in book.names if caseless(name) == caseless(os.fspath(given))), None)


def _resource_sheets(book: Workbook, but: Sequence[str]) -> dict[str, Table]:
    """The sheets that list resources. One of roles and one of leave can be read together."""
    found = {}
    for name in (name for name in book.names if name not in (*but, *book.sheets.hidden)):
        with suppress(InputError):
            table = _sheet_table(book, name)
            roles = columns_of(table.header)
            if "id" in roles and len(roles) > 1 and not candidates(table.header, "after"):
                found[name] = table
    return found


def read_resource_table(given: FilePath | bytes, draft: Draft, timing: Timing) -> dict[str, Supply]:
    reader = _Reader(draft, timing)
    if draft.layout.resource_sheets:
        reader.read_sheets(draft.layout.resource_sheets)
        return reader.supplies
    source = side_source(given, "resources")
    with reader.at(source.name):
        book = Workbook(source.data) if source.is_workbook else None
        if book and len(book.names) > 1 and (sheets := _resource_sheets(book, ())):
            reader.read_sheets(sheets)
            source.notes += book.notes(list(sheets))
        else:
            reader.read(open_with_roles(source, columns_of, _NEEDS)[0])
    draft.notes += source.notes
    return reader.supplies


class _Reader:
    def __init__(self, draft: Draft, timing: Timing) -> None:
        self.supplies: dict[str, Supply] = {}
        self._draft, self._availability = draft, Availability(draft, timing)
        self._spellings: dict[str, str] = {}
        self._places: list[str] = []

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Names the place in errors, and also in those that are kept for later."""
        self._places.append(place)
        with naming(place):
            yield
        self._places.pop()

    def read_sheets(self, sheets: Mapping[str, Table]) -> None:
        roles = {name: columns_of(table.header).keys() - {"id"} for name, table in sheets.items()}
        limiting = [name for name in sheets if roles[name] & RESOURCE_TABLE.keys()]
        if len(limiting) > 1:
            raise InputError(
                f"the sheets {listed(limiting)} could each be meant; hide those that are not"
            )
        for name, table in sheets.items():
            with self.at(f"sheet {quoted(name)}"):
                self.read(table, is_edited=name in limiting or len(sheets) == 1)

    def read(self, table: Table, *, is_edited: bool = True) -> None:
        """``is_edited``: advice on capacities and time off applies to this table."""
        roles = columns_of(table.header)
        if "id" not in roles or len(roles) < 2:
            raise InputError(f"the header needs {_NEEDS}, but has {listed(table.header)}")
        rows = list((revised_table(table, "resources", roles) if is_edited else table).rows)
        used = {role: found if role == "role" else found[:1] for role, found in roles.items()}
        for role in used.keys() & WEEK_COLUMNS:
            if not _gives_weeks(role, roles, rows):
                del used[role]
        are_first_days = _gives_first_days(roles, rows)
        for row in rows:
            texts = {role: [unguarded(row.cell(p)) for p in found] for role, found in used.items()}
            filled = {k: [t for t in v if t.casefold() not in NOTHING] for k, v in texts.items()}
            cells = {role: ";".join(each) for role, each in filled.items() if each}
            if "capacity" in cells and _is_availability(roles.name("capacity"), cells["capacity"]):
                cells["availability"] = cells.pop("capacity")
            with self.at(f"{table.unit} {row.number}"):
                if row.runs_past(table.header):
                    raise InputError("there are more cells than the header has columns")
                self._add_row(cells, roles, are_first_days)
        taken = {position for found in used.values() for position in found}
        if spare := [name for at, name in enumerate(table.header) if name and at not in taken]:
            self._draft.notes.warn(
                f"columns of the resources table were not used: {listed(spare)}."
            )

    def _add_row(self, cells: dict[str, str], roles: Roles, are_first_days: bool) -> None:
        if "id" not in cells and cells.keys() <= TEAM_COLUMNS.keys():
            if cells:  # A heading, a total, or a post that is not filled.
                said = listed(list(cells.values()))
                self._draft.notes.warn(f"left out a row of resources that has no name: {said}.")
            return
        name = job_id(cells.get("id", ""), "the resource's name")
        supply = self.supplies.setdefault(name, Supply())
        if "capacity" in cells:
            supply.capacity = _agreed("capacity", supply.capacity, capacity_in(cells["capacity"]))
            if re.fullmatch(r"[1-9][0-9]?(?:[.,][0-9]+)? ?%", cells["capacity"]):
                self._draft.notes.warn(
                    f"a capacity of {cells['capacity']} was rounded up to a whole resource. For "
                    'someone who works part of the week, use a column called "Availability".'
                )
            if _may_be_a_person(name, supply.capacity, cells.get("role", ""), roles):
                self._draft.notes.warn(
                    f"{quoted(name)} was taken to do up to {supply.capacity:,} jobs at once. If "
                    'so, call the column "Count". For hours or a percentage, call it "Hours per '
                    'week" or "Availability".'
                )
        if "off" in cells:
            self._add_time_off(supply, cells["off"], roles.name("off"))
        if "from" in cells or "to" in cells:
            self._add_period(supply, cells, roles, are_first_days)
        for role in _roles_in(cells.get("role", "")):
            members = self._draft.roles.setdefault(
                self._spellings.setdefault(caseless(role), role), []
            )
            members += [name] * (name not in members)
        # "Part time" comes last, to see whether another column says how much.
        for column in sorted(filter(cells.get, WEEK_COLUMNS), key="part time".__eq__):
            try:
                self._availability.add(name, supply, column, cells[column])
            except InputError as error:
                places = map(printable, self._places)
                supply.fault = supply.fault or ": ".join([*places, str(error)])

    def _add_time_off(self, supply: Supply, text: str, header: str) -> None:
        add_time_off(supply, _listed_time_off(text))
        is_suspect = self._draft.options.start or letters(header) in _OF_DAYS
        if is_suspect and re.fullmatch("[0-9]{1,3}", text):
            self._draft.notes.warn(
                f"a number under {quoted(header)} was taken as one time off, counted from 0 at "
                "the start. If it says how many days, give their dates."
            )

    def _add_period(
        self, supply: Supply, cells: dict[str, str], roles: Roles, are_first_days: bool
    ) -> None:
        """Dates beside what someone works say when they do. Other dates are time off."""
        headers = [roles.name(end) for end in ("from", "to") if end in roles]
        is_leave = any(re.match("off|leave", letters(header)) for header in headers)
        weeks = [column for column in WEEK_COLUMNS if column in cells]
        if absent := [column for column in weeks if is_zero(cells[column])]:
            is_leave = is_leave or ("from" in cells and "to" in cells)
            for column in absent * is_leave:  # As in "0% from ... to ...".
                del cells[column]
        lead = f"the dates under {listed(headers)} in the resources table were taken as"
        if not is_leave and (weeks or are_first_days):
            supply.first_days += time_off_in(cells["from"])[:1] if "from" in cells else ()
            ends = " Nobody was kept from working after their last day." * ("to" in roles)
            self._draft.notes.warn(
                f'{lead} when people are there.{ends} Time off goes under "Leave", or "Leave '
                'from" and "Leave to".'
            )
            return
        supply.off.append(time_off_in((cells.get("from", ""), cells.get("to", cells.get("from")))))
        if not is_leave and roles.keys() & {"role", "availability"}:
            self._draft.notes.warn(
                f'{lead} time off. If so, call the columns "Leave from" and "Leave to". If they '
                'say when people are there, put an "Availability" beside them.'
            )


def _gives_weeks(role: str, roles: Roles, rows: Sequence[Row]) -> bool:
    """Under such a name there may be anything, such as the count of the days of a leave."""
    texts = [unguarded(row.cell(roles[role][0])) for row in rows]
    if role != "days":
        return any(says_how_much(role, text) for text in texts)
    may_count = letters(roles.name(role)) not in ("days", "schedule") and "to" not in roles
    return any(
        (may_count and counts_days(text)) or weekdays_in(text.partition("(")[0]) for text in texts
    )


def _gives_first_days(roles: Roles, rows: Sequence[Row]) -> bool:
    """Whether dates that lack their other end say when people join, and are no single days off."""
    ends = [roles[end][0] for end in ("from", "to") if end in roles]
    is_a_start = "from" in roles and letters(roles.name("from")).startswith("start")
    is_open = any(sum(bool(row.cell(at)) for at in ends) == 1 for row in rows)
    signs = [len(ends) == 1, is_a_start, not roles.keys().isdisjoint(("role", "availability"))]
    return reads(TEAMS) and is_open and sum(signs) >= 2


def _may_be_a_person(name: str, capacity: int, role: str, roles: Roles) -> bool:
    """Whether a capacity is likely to be how much one person works, and no count."""
    if capacity <= 1 or letters(roles.name("capacity")) not in _OF_ANY_AMOUNT:
        return False
    if role:
        return not is_named_after(name, role)
    return capacity >= _MANY and not letters(roles.name("id")).startswith(("res", "rec", "role"))


def _agreed(what: str, earlier: int | None, now: int) -> int:
    if earlier not in (None, now):
        raise InputError(f"the {what} was given as {earlier}, and now as {now}")
    return now


def _is_availability(header: str, text: str) -> bool:
    """Under "Available" there may be a count of things, or a part of someone's week."""
    return letters(header) == "available" and reads(TEAMS) and is_part_of_a_week(text)


def _roles_in(cell: str) -> list[str]:
    """Someone in "Backend/DevOps" has each of those roles too."""
    roles = [role.strip() for role in re.split(r"[,;|\n]", cell)]
    parts = [part.strip() for role in roles for part in re.split(r"/| [&+] | and ", role)]
    return list(filter(None, dict.fromkeys([*roles, *parts])))


def _listed_time_off(cell: str) -> list[str]:
    for name, day in re.findall(r"\b([^\W\d]+)(?<!days), ?([^,;\n]+(?:, ?\d{4}\b(?!-))?)", cell):
        dates = date_readings(re.split(r"\.\.| to | - |–", day)[0].strip()) or {}
        if any(weekdays_in(name) == frozenset([each.weekday()]) for each in dates.values()):
            raise InputError(
                f"{quoted(name)} could be every such day, or the day of {quoted(day)}. Put a "
                "semicolon after it, or leave it out"
            )
    return list(filter(str.strip, re.split(r"[;\n]|,(?! ?\d{4}\b(?!-))", cell)))
