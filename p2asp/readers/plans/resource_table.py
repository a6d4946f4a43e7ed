"""The table that ``--resources`` names: capacities, time off, roles and working weeks."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted, suggestion
from p2asp.model.values import job_id
from p2asp.readers.drafts.draft import Draft, Supply
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.editions import TEAMS, reads
from p2asp.readers.option_words import flag_words, shell_line
from p2asp.readers.plans.supplies import add_time_off, capacity_in, time_off_in
from p2asp.readers.plans.weeks import working_week
from p2asp.readers.revision import revised_table
from p2asp.readers.roles.finding import Roles, candidates, usual_columns
from p2asp.readers.roles.vocabulary import RESOURCE_TABLE, TEAM_COLUMNS
from p2asp.readers.tables.grid import Table
from p2asp.readers.tables.opening import open_with_roles, score_of_pair
from p2asp.readers.tables.workbook import Workbook
from p2asp.readers.text.date_text import date_readings
from p2asp.readers.text.length_text import PERCENT, Term, with_either_mark
from p2asp.readers.text.source import FilePath, naming, side_source
from p2asp.readers.text.text_cells import unguarded
from p2asp.readers.text.week_text import weekdays_in
from p2asp.readers.text.words import NOTHING, caseless, letters, words

_NEEDS = '"resource", and "role", "availability", "capacity", "off" or "from" and "to"'
_FULL_TIME = words("fulltime full ft always yes vollzeit")
_A_WEEK = re.compile(r"(?i) ?(?:/ ?|\b(?:per|a|each|pro) )(?:week|wk|w|woche)$| ?fte$")
_REMARK = re.compile(r"(?<=.) ?\(([^()]*)\)$")
_UNITS = {"hours per week": "hour", "days per week": "day"}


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
    with naming(source.name):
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
        self._draft, self._timing = draft, timing
        self._spellings: dict[str, str] = {}

    def read_sheets(self, sheets: Mapping[str, Table]) -> None:
        roles = {name: columns_of(table.header).keys() - {"id"} for name, table in sheets.items()}
        limiting = [name for name in sheets if roles[name] & RESOURCE_TABLE.keys()]
        if len(limiting) > 1:
            raise InputError(
                f"the sheets {listed(limiting)} could each be meant; hide those that are not"
            )
        for name, table in sheets.items():
            with naming(f"sheet {quoted(name)}"):
                self.read(table, is_edited=name in limiting or len(sheets) == 1)

    def read(self, table: Table, *, is_edited: bool = True) -> None:
        """``is_edited``: advice on capacities and time off applies to this table."""
        roles = columns_of(table.header)
        if "id" not in roles or len(roles) < 2:
            raise InputError(f"the header needs {_NEEDS}, but has {listed(table.header)}")
        rows = list((revised_table(table, "resources", roles) if is_edited else table).rows)
        used = {role: found if role == "role" else found[:1] for role, found in roles.items()}
        for role in used.keys() & {"availability", "days", *_UNITS}:
            # Under such a name there may be anything, such as the count of the days of a leave.
            parse: Callable[[str], object] = weekdays_in if role == "days" else _says_how_much
            if not any(parse(unguarded(row.cell(used[role][0]))) for row in rows):
                del used[role]
        for row in rows:
            texts = {role: [unguarded(row.cell(p)) for p in found] for role, found in used.items()}
            filled = {k: [t for t in v if t.casefold() not in NOTHING] for k, v in texts.items()}
            cells = {role: ";".join(each) for role, each in filled.items() if each}
            if "capacity" in cells and _is_availability(roles.name("capacity"), cells["capacity"]):
                cells["availability"] = cells.pop("capacity")
            with naming(f"{table.unit} {row.number}"):
                if row.runs_past(table.header):
                    raise InputError("there are more cells than the header has columns")
                self._add_row(cells)
        taken = {position for found in used.values() for position in found}
        if spare := [name for at, name in enumerate(table.header) if name and at not in taken]:
            self._draft.notes.warn(
                f"columns of the resources table were not used: {listed(spare)}."
            )

    def _add_row(self, cells: dict[str, str]) -> None:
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
        if "off" in cells:
            add_time_off(supply, _listed_time_off(cells["off"]))
        if "from" in cells or "to" in cells:
            ends = cells.get("from", ""), cells.get("to", cells.get("from"))
            supply.off.append(time_off_in(ends))
        for role in _roles_in(cells.get("role", "")):
            members = self._draft.roles.setdefault(
                self._spellings.setdefault(caseless(role), role), []
            )
            members += [name] * (name not in members)
        for column in (column for column in ("days", "availability", *_UNITS) if column in cells):
            self._add_week(supply, column, cells[column])

    def _add_week(self, supply: Supply, column: str, text: str) -> None:
        week = working_week(self._timing, self._draft.options)
        remark, term = _REMARK.search(text), _amount(text)  # As in "60% (Tue-Thu)".
        if days := weekdays_in(_REMARK.sub("", text)) or (remark and weekdays_in(remark[1])):
            supply.works = days | (supply.works or frozenset())
            if term is None:
                return
        elif remark and term:
            self._draft.notes.warn(f"the words in brackets were not used in {quoted(text)}.")
        elif remark:
            term = _amount(remark[1])  # As in "Part-time (50%)".
        if term is None or (column == "days" and not term.unit and term.amount != 1):
            raise InputError(
                f"the availability must be like 60%, 3 days or mon-wed, not {quoted(text)}"
            )
        if (unit := term.unit or _UNITS.get(column)) not in (None, PERCENT):
            share = Fraction(term.amount * self._timing.ratio(unit or "", "day"), len(week))
            if column == "availability" and not _A_WEEK.search(_REMARK.sub("", text)):
                self._draft.notes.warn(f"the availability {quoted(text)} was taken as a week's.")
        else:  # A spreadsheet stores 60% as 0.6.
            share = Fraction(term.amount, 100 if unit or term.amount > 1 else 1)
            if not unit and 1 < term.amount < 10:
                raise InputError(
                    f"the availability {quoted(text)} is above 100%. If it counts something else, "
                    f'say so, as in "{text} days" or "{text}%"'
                )
            if not unit and 1 < term.amount < 100:
                self._draft.notes.warn(
                    f'the availability {text} was taken as {text}%. For hours, write "{text}h".'
                )
        if not 0 < share <= 1:
            raise InputError(
                f"the availability must be above 0 and at most 100%, not {float(100 * share):g}%"
            )
        if supply.share not in (None, share):
            raise InputError(f"another availability was given before {quoted(text)}")
        supply.share = share


def _agreed(what: str, earlier: int | None, now: int) -> int:
    if earlier not in (None, now):
        raise InputError(f"the {what} was given as {earlier}, and now as {now}")
    return now


def _amount(text: str) -> Term | None:
    text = _REMARK.sub("", text)
    if letters(text) in _FULL_TIME:
        return Term(100, PERCENT)
    length = with_either_mark(_A_WEEK.sub("", text))
    return length[0] if length and len(length) == 1 else None


def _says_how_much(text: str) -> bool:
    return any(weekdays_in(part) or _amount(part) for part in _REMARK.split(text))


def _is_availability(header: str, text: str) -> bool:
    """Under "Available" there may be a count of things, or a part of someone's week."""
    if letters(header) != "available" or not reads(TEAMS):
        return False
    term = _amount(text)
    is_part = term and 0 < term.amount < (100 if term.unit == PERCENT else 1)
    return bool(is_part or weekdays_in(text))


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
