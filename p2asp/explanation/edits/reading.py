"""The user's file with some edits, as it is then read, and the place that gave each value."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.model.instance import Instance
from p2asp.model.origin import File
from p2asp.readers import load_bytes
from p2asp.readers.drafts.attributes import attribute_name
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.options import TABLE_OPTIONS, Options
from p2asp.readers.plans.supplies import given_supplies
from p2asp.readers.revision import Cell, Field, NewRow, Trace, revising
from p2asp.readers.tables.grid import Row
from p2asp.readers.text.date_text import DateOrder, date_readings, settle_order


class Option(NamedTuple):
    """A keyword of ``load``, or what it says about one ``resource``."""

    name: str
    resource: str = ""


Place = Cell | Field | NewRow | Option


class Edit(NamedTuple):
    """A place's new ``value``, which None clears. It is made for the sake of ``job``."""

    value: Any
    job: str = ""
    owner: str = ""  # Whose row it is: the job's own, or that of a summary above it.
    swap: tuple[str, str] | None = None  # A name in the old text, and what takes its place.


Edits = dict[Place, Edit]


class Reading:
    """Reads ``file`` with its own options, as if it had the ``edits``. May raise InputError."""

    def __init__(self, file: File, edits: Edits, unedited: "Reading | None" = None) -> None:
        self.file, self.edits, self.unedited = file, edits, unedited or self
        self.options: Options = file.options
        with revising({place: edit.value for place, edit in edits.items()}) as self.seen:
            self.instance = load_bytes(file.data, file.name, **_keywords(self.options, edits))
        assert self.seen.draft
        self.draft = self.seen.draft

    @classmethod
    def of(cls, instance: Instance) -> "Reading | None":
        """None if the instance has no file, or if reading that again does not give it back."""
        file = instance.source
        if file is None or not all(_can_be_read_again(file.options, t) for t in TABLE_OPTIONS):
            return None
        with suppress(InputError):
            if (reading := cls(file, {})).instance == instance:
                return reading
        return None

    def with_edits(self, edits: Edits) -> "Reading":
        return Reading(self.file, self.edits | edits, self.unedited)

    def trace(self, job: str, role: str) -> Trace:
        """Whose row gave the job's value for ``role``, and in which column if that is known."""
        trace = self.seen.traces.get((job, role), Trace(job))
        usual = self.draft.layout.headers.get(role) or self.seen.columns.get(role, "")
        is_our_own_key = self.draft.is_in_slots and role in self.seen.records.get(job, ())
        return trace._replace(column=trace.column or usual or role * is_our_own_key)

    def places(self, trace: Trace) -> list[Place]:
        """The filled places of a trace. There are several where a job's rows repeat the value."""
        if self.seen.project is not None:
            found: list[Place] = [Field(self._uid(trace.owner), trace.column)]
        elif trace.table in self.seen.tables:
            found = [*self._cells(trace)]
        else:
            found = [Field(trace.owner, trace.column)]
        return [place for place in found if trace.column and self.text(place)]

    def text(self, place: Place) -> str:
        """What the place holds, or nothing."""
        if isinstance(place, Cell):
            return self.rows[place.table][place.row].cell(place.position)
        if isinstance(place, NewRow | Option):
            return ""
        if self.seen.project is not None:
            return (self._tasks[place.job].findtext(place.name) or "").strip()
        value = self.seen.records.get(place.job, {}).get(place.name)
        return "" if value is None else str(value)

    def date_order(self, table: str) -> DateOrder | None:
        """The order of day and month that the dates in a table show, if they show one."""
        texts = {text for row in self.rows.get(table, {}).values() for text in row.filled}
        texts |= {str(value) for record in self.seen.records.values() for value in record.values()}
        dates = [("", text, found) for text in texts if (found := date_readings(text[:100]))]
        calendar = self.instance.calendar
        with suppress(InputError):
            start = calendar.start if calendar else date(2030, 1, 1)
            return self.options.date_order or settle_order(dates, start)
        return None

    def task(self, job: str) -> Element:
        return self._tasks[self._uid(job)]

    @cached_property
    def rows(self) -> Mapping[str, Mapping[int, Row]]:
        """By table and number."""
        tables = self.seen.tables.items()
        return {name: {row.number: row for row in table.sample} for name, (table, _) in tables}

    def _cells(self, trace: Trace) -> list[Cell]:
        table = self.seen.tables[trace.table][0]
        names = [attribute_name(name) for name in table.header]
        if (name := attribute_name(trace.column)) in names:
            position = names.index(name)
        elif numbered := re.search(r"column ([0-9]+)\)?$", name):
            position = int(numbered[1]) - 1
        else:
            return []
        numbers = [trace.row] if trace.table else self._rows_of(trace.owner)
        for down, across in table.sheet.merges if table.sheet else ():
            if position in across:  # A merged cell goes by its first row.
                numbers = [down.start if number in down else number for number in numbers]
        known = (number for number in dict.fromkeys(numbers) if number in self.rows[trace.table])
        return [Cell(trace.table, number, position) for number in known]

    def _rows_of(self, job: str) -> list[int]:
        """A job's row, and any others that were joined to it because they have its id."""
        first = self.rows[""].get(self.draft.by_id[job].place)
        if first is None:
            return []
        key = next((p for p in range(len(first.cells)) if first.cell(p) == job), None)
        repeats = (row for row in self._spare_rows if key is not None and row.cell(key) == job)
        return [first.number, *(row.number for row in repeats)]

    @cached_property
    def _spare_rows(self) -> list[Row]:
        taken = {entry.place for entry in self.draft.by_id.values()}
        return [row for number, row in self.rows[""].items() if number not in taken]

    @cached_property
    def _tasks(self) -> dict[str, Element]:
        assert self.seen.project is not None
        tasks = self.seen.project.findall("Tasks/Task")
        return {(task.findtext("UID") or "").strip(): task for task in tasks}

    def _uid(self, job: str) -> str:
        return str(self.draft.by_id[job].attributes["UID"])


def by_resource(option: str, value: Any) -> dict[str, Any]:
    """What that value of ``--capacity`` or ``--off`` says."""
    supplies = given_supplies(Options(**{option: value}), Draft())
    return {name: getattr(supply, option) for name, supply in supplies.items()}


def _keywords(options: Options, edits: Edits) -> dict[str, Any]:
    keywords = options.reading() | {table: getattr(options, table) for table in TABLE_OPTIONS}
    for place, edit in edits.items():
        if isinstance(place, Option) and place.resource:
            given = by_resource(place.name, keywords.get(place.name))
            given[place.resource] = edit.value
            keywords[place.name] = {name: own for name, own in given.items() if own is not None}
        elif isinstance(place, Option):
            keywords[place.name] = edit.value
    return keywords


def _can_be_read_again(options: Options, table: str) -> bool:
    """Standard input and pipes cannot. A name that is no file's is that of a sheet."""
    given = getattr(options, table)
    if given is None or isinstance(given, bytes):
        return True
    return given != "-" and (Path(given).is_file() or not Path(given).exists())
