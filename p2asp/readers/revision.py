"""Reads a file as if it had been edited, and notes where each value came from.

Readers pass what they find through the functions here, which do nothing in an ordinary reading.
"""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from p2asp.readers.roles.finding import Roles
from p2asp.readers.tables.grid import Row, Table

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

    from p2asp.readers.drafts.draft import Draft


class Cell(NamedTuple):
    """``table`` is the option that names a side table, or empty for the file itself."""

    table: str
    row: int
    position: int


class NewRow(NamedTuple):
    """A row under a side table. Its edit maps positions to texts."""

    table: str
    name: str


class Field(NamedTuple):
    """A key of a job's record, or a tag of the task with that UID."""

    job: str
    name: str


class Trace(NamedTuple):
    """The job or summary whose row gave a value, and the column if it is not the usual one."""

    owner: str
    column: str = ""
    table: str = ""
    row: int = 0  # In the side table.


@dataclass
class Revision:
    """The edits for one reading, and what that reading saw."""

    edits: Mapping[Any, Any]
    tables: dict[str, tuple[Table, Roles]] = field(default_factory=dict)
    project: "Element | None" = None
    draft: "Draft | None" = None
    records: dict[str, dict[str, Any]] = field(default_factory=dict)  # By job, as written.
    columns: dict[str, str] = field(default_factory=dict)  # By plan role.
    traces: dict[tuple[str, str], Trace] = field(default_factory=dict)  # By job and role.
    as_placed: set[str] = field(default_factory=set)  # By UID.


_CURRENT: ContextVar[Revision | None] = ContextVar("revision", default=None)


@contextmanager
def revising(edits: Mapping[Any, Any]) -> Iterator[Revision]:
    token = _CURRENT.set(revision := Revision(edits))
    try:
        yield revision
    finally:
        _CURRENT.reset(token)


def revised_table(table: Table, option: str = "", roles: Roles | None = None) -> Table:
    """``option`` names a side table, whose columns have ``roles``."""
    if (revision := _CURRENT.get()) is None:
        return table
    rows = {row.number: Row(row.number, row.cells.copy()) for row in table.rows}
    merges = table.sheet.merges if table.sheet else ()
    for cell, text in revision.edits.items():
        if isinstance(cell, Cell) and cell.table == option:
            spans = (
                down for down, across in merges if cell.row in down and cell.position in across
            )
            for number in rows.keys() & next(spans, [cell.row]):
                cells = rows[number].cells
                cells += [""] * (cell.position + 1 - len(cells))
                cells[cell.position] = "" if text is None else str(text)
        elif isinstance(cell, NewRow) and cell.table == option:
            number = max([table.header_row, *rows]) + 1
            rows[number] = Row(number, [text.get(p, "") for p in range(len(table.header))])
    body = list(rows.values())
    revision.tables[option] = replace(table, sample=body), roles or Roles([], {})
    return replace(table, sample=body[: len(table.sample)], rows=iter(body))


def revise_project(root: "Element") -> None:
    """Call with MS Project's XML before anything is read from it."""
    if (revision := _CURRENT.get()) is None:
        return
    revision.project = root
    tasks = {(task.findtext("UID") or "").strip(): task for task in root.findall("Tasks/Task")}
    for place, text in revision.edits.items():
        if isinstance(place, Field):
            for element in tasks[place.job].findall(place.name):
                element.text = text


def revise_draft(draft: "Draft") -> None:
    """Call before a draft's values are interpreted. Those of records are then still as written."""
    if (revision := _CURRENT.get()) is None:
        return
    revision.draft = draft
    if "" in revision.tables or revision.project is not None:
        return
    roles = {name: role for role, name in draft.layout.headers.items()}
    if draft.is_in_slots:
        roles |= {role: role for role in ("duration", "resources", "fixed", "hard")}
    for place, value in revision.edits.items():
        if isinstance(place, Field):
            entry, value = draft.by_id[place.job], _as_json(value)
            if place.name in roles:
                setattr(entry.written, roles[place.name], value)
            else:
                entry.attributes[place.name] = value
    for entry in draft.entries:
        written = {name: getattr(entry.written, role) for name, role in roles.items()}
        revision.records[entry.id] = entry.attributes | written


def _as_json(value: object) -> object:
    is_number = isinstance(value, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value)
    return json.loads(str(value)) if is_number else value


def trace_column(role: str, name: str) -> None:
    if (revision := _CURRENT.get()) is not None:
        revision.columns.setdefault(role, name)


def trace(job: str, role: str, column: str, table: str = "", row: int = 0) -> None:
    """Notes that a value of ``job`` came from another column than usual, or from a side table."""
    if (revision := _CURRENT.get()) is not None:
        revision.traces[job, role] = Trace(job, column, table, row)


def trace_as_placed(uid: str) -> None:
    """Notes that a task's duration, or a lag before it, holds only at the file's own dates."""
    if (revision := _CURRENT.get()) is not None:
        revision.as_placed.add(uid)


def trace_inherited(job: str, role: str, group: str) -> None:
    if (revision := _CURRENT.get()) is not None:
        revision.traces[job, role] = revision.traces.get((group, role), Trace(group))
