"""Finds a schedule's rows, and their jobs, in JSON or a table."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted
from p2asp.model.instance import Instance
from p2asp.readers import limits
from p2asp.readers.notes import Notes
from p2asp.readers.roles.finding import candidates, find_name, usual_columns
from p2asp.readers.roles.headings import plan_role
from p2asp.readers.roles.vocabulary import SCHEDULE_TABLE
from p2asp.readers.tables.dated import our_columns, parse_key
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.opening import open_table, score_of_pair
from p2asp.readers.tables.rows import TOTAL
from p2asp.readers.text.json_text import json_id, json_object, json_objects
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.source import Source
from p2asp.readers.text.text_cells import unguarded
from p2asp.readers.text.words import normal

_STARTS, _ENDS = ("start", "date"), ("end", "end date")
_OF_OWNERS = ("owner", "resources")
# The remarks on rows of a dated workbook that have no job to schedule.
SUMMARY, FINISHED = "summary", "finished"


class Written(NamedTuple):
    """A row as the file wrote it. ``starts`` and ``ends`` each hold a number, a date, or both."""

    place: str
    id: str
    starts: Sequence[object]
    ends: Sequence[object] = ()
    machine: object = None
    solved: tuple[Any, Any] | None = None  # The start and the end that ``solve`` gave it.
    # In a dated workbook, numbers count the plan's unit, and these follow its two dates.
    offsets: tuple[str, str] | None = None
    chosen: object = None
    owners: Sequence[tuple[str, str]] = ()  # The headers and cells of columns such as "Owner".


class _Ids:
    """Finds the job that a name stands for, in whatever Unicode form either is."""

    def __init__(self, instance: Instance) -> None:
        self.known = {job.id for job in instance.jobs}
        self._composed: dict[str, list[str]] = {}
        for name in self.known:
            if not name.isascii():
                self._composed.setdefault(unicodedata.normalize("NFC", name), []).append(name)

    def find(self, *spellings: str) -> str:
        for name in spellings:
            if name in self.known:
                return name
        twins = self._composed.get(unicodedata.normalize("NFC", spellings[0]), ())
        return twins[0] if len(twins) == 1 else spellings[0]

    def in_cell(self, cell: str) -> str:
        return self.find(unguarded(cell), cell, str(plain_integer(cell.strip()) or cell))


def from_json(rows: Any, instance: Instance, *, is_result: bool = False) -> list[Written]:
    if isinstance(rows, dict) and (is_result or isinstance(rows.get("schedule"), list | dict)):
        rows = rows.get("schedule")
    if not isinstance(rows, list):
        rows = [
            {"id": name} | (value if isinstance(value, dict) else {"start": value})
            for name, value in json_object(rows, "the schedule").items()
        ]
    ids, written = _Ids(instance), []
    layouts: dict[tuple[str, ...], dict[str, int]] = {}
    for number, record in enumerate(json_objects(rows, "the schedule"), 1):
        if (keys := tuple(record)) not in layouts:
            layouts[keys] = _columns(keys)
        found = {role: record[keys[position]] for role, position in layouts[keys].items()}
        name = ids.find(json_id(found.get("id"), f"the id in row {number}"))
        starts, ends = (
            [found[role] for role in roles if found.get(role) is not None]
            for roles in (_STARTS, _ENDS)
        )
        solved = (None, ends[0]) if is_result and ends and type(ends[0]) is int else None
        row = Written(f"job {quoted(name)}", name, starts, ends, found.get("machine"), solved)
        written.append(row._replace(chosen=found["chosen"]) if "chosen" in found else row)
    return written


def from_table(source: Source, instance: Instance, notes: Notes) -> list[Written]:
    table = open_table(source, lambda names: score_of_pair(_columns(names)), dated=True)
    ids, ours = _Ids(instance), our_columns(table.header)
    # Our own columns leave no doubt about where the schedule is, so only warnings matter then.
    notes += [note for note in source.notes if note not in notes and (note.is_warning or not ours)]
    of_owners = (p for p, name in enumerate(table.header) if plan_role(name) in _OF_OWNERS)
    owners = {table.header[p]: p for p in of_owners if instance.resources}
    if "start" in ours:
        return _dated_rows(table, ours, ids, owners)
    columns = _columns(table.header)
    if "id" not in columns or columns.keys().isdisjoint(_STARTS):
        raise InputError(
            f'a schedule needs the columns "id" and "start", but has {listed(table.header)}'
        )
    rows = []
    for row in table.rows:
        place = f"{table.unit} {row.number}"
        name = ids.in_cell(row.cells[columns["id"]]) if row.cell(columns["id"]) else ""
        if name not in ids.known and TOTAL.fullmatch(normal(name or row.filled[0])):
            notes.tell(f"Skipped the total in {place} of the schedule.")
            continue
        if not name:
            raise InputError(f"{place}: the id is empty")
        if row.runs_past(table.header):
            raise InputError(f"{place}: there are more cells than the header has columns")
        starts, ends, machine = (_cells(row, columns, r) for r in (_STARTS, _ENDS, ["machine"]))
        chosen = "".join(_cells(row, columns, ["chosen"]))
        timed = Written(place, name, starts, ends, "".join(machine) or None)
        rows.append(timed._replace(chosen=chosen, owners=_owners(row, owners)))
        limits.JOBS.check(len(rows))
    return rows


def _dated_rows(
    table: Table, ours: Mapping[str, int], ids: _Ids, owners: Mapping[str, int]
) -> list[Written]:
    """A row is known by its hidden key. One that was added by hand has none, and goes by its id."""
    theirs = ["" if p in ours.values() else name for p, name in enumerate(table.header)]
    rows = []
    for row in table.rows:
        cell = {role: row.cell(position) for role, position in ours.items()}
        place, key = f"{table.unit} {row.number}", parse_key(cell.get("key", ""))
        if not cell["start"] or (not key and cell.get("remark") in (SUMMARY, FINISHED)):
            continue
        names = [ids.in_cell(row.cells[p]) for p in candidates(theirs, "id") if row.cell(p)]
        if key and (key[0] in ids.known or not names):
            name = key[0]
        elif names:
            name = ids.find(*names)
        else:
            raise InputError(f"{place}: it has a start, but nothing says which job it is")
        rows.append(
            Written(
                place,
                name,
                [cell["start"]],
                _cells(row, ours, ["finish"]),
                cell.get("machine") or None,
                key[1:] if key else None,
                (cell.get("start offset", ""), cell.get("finish offset", "")),
                cell.get("chosen"),
                _owners(row, owners),
            )
        )
        limits.JOBS.check(len(rows))
    return rows


def _owners(row: Row, columns: Mapping[str, int]) -> list[tuple[str, str]]:
    return [(header, unguarded(row.cell(position))) for header, position in columns.items()]


def _cells(row: Row, columns: Mapping[str, int], roles: Sequence[str]) -> list[str]:
    return [text for role in roles if role in columns and (text := row.cell(columns[role]))]


def _columns(names: Sequence[str]) -> dict[str, int]:
    roles = {"id": candidates(names, "id")} | usual_columns(names, SCHEDULE_TABLE)
    roles["chosen"] = find_name(names, "chosen")
    return {role: found[0] for role, found in roles.items() if found}
