"""Reads a schedule that was made elsewhere. Whether it is valid is for the audit to say."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from p2asp.dates import Calendar
from p2asp.errors import InputError
from p2asp.instance import Instance
from p2asp.readers import limits
from p2asp.readers.detection import is_json
from p2asp.readers.drafts.roles import candidates
from p2asp.readers.drafts.times import parse_time
from p2asp.readers.drafts.vocabulary import normal
from p2asp.readers.formats.itmo import parse_answer
from p2asp.readers.options import FilePath, Options
from p2asp.readers.tables.opening import open_table, score_of_pair
from p2asp.readers.text.date_text import Readings, settle_order
from p2asp.readers.text.json_text import json_id, json_object, json_objects
from p2asp.readers.text.number_text import parse_whole, plain_integer
from p2asp.readers.text.source import Source, name_of, naming, read_bytes
from p2asp.readers.text.text_cells import unguarded
from p2asp.values import whole_number
from p2asp.wording import listed, quoted

ScheduleRow = tuple[str, int, int | None]
_COLUMNS = {
    "start": ("start", "startslot", "slot", "starttime", "time", "begin", "начало"),
    "date": ("date", "startdate", "day", "дата"),
    "machine": ("machine", "processor", "proc", "cpu", "core", "машина", "станок"),
}
_NUMBERED_MACHINE = re.compile(r"(?:m|machine|p|processor) ?#?([0-9]{1,18})", re.IGNORECASE)


class _Written(NamedTuple):
    """A row as the file wrote it. ``times`` holds its slot, its date, or both."""

    place: str
    id: str
    times: Sequence[object]
    machine: object = None


def read_schedule(path: FilePath, instance: Instance) -> list[ScheduleRow]:
    """Rows of id, start and machine (or None), from a result, JSON, a table or an ITMO answer."""
    return read_schedule_and_rules(path, instance)[0]


def read_schedule_and_rules(path: FilePath, instance: Instance) -> tuple[list[ScheduleRow], object]:
    """The rows, and the unchecked ``rules`` field if the file is a result."""
    source = Source(read_bytes(path), name_of(path))
    rules: object = ()
    with naming(source.name):
        if is_json(source) or source.name.lower().endswith(".json"):
            written, rules = _from_json(source)
        elif not source.is_zip and re.match(r"\s*-?[0-9]+\s+[0-9]+(\s|$)", source.text):
            return parse_answer(source.text, instance).rows, rules
        else:
            written = _from_table(source, instance)
        if source.is_guessed:
            _check_guess(written, instance)
        return _resolve(written, instance.calendar), rules


def _check_guess(written: Sequence[_Written], instance: Instance) -> None:
    """A wrongly guessed code page must not turn a valid schedule into an invalid one."""
    known = {job.id for job in instance.jobs}
    for row in written:
        if row.id not in known and not row.id.isascii():
            raise InputError(
                f"{row.place}: the file is not UTF-8, and {quoted(row.id)} is no job in the code "
                "page that was guessed; save the file as UTF-8"
            )


def _from_json(source: Source) -> tuple[list[_Written], object]:
    rows, rules = source.json, ()
    if isinstance(rows, dict) and isinstance(rows.get("format"), str):
        from p2asp.readers.results import parse_result

        rows = parse_result(source.text)
    if isinstance(rows, dict) and isinstance(rows.get("schedule"), list | dict):
        rules = rows.get("rules", ()) if "format" in rows else ()
        rows = rows["schedule"]
    if not isinstance(rows, list):
        rows = [
            {"id": name} | (value if isinstance(value, dict) else {"start": value})
            for name, value in json_object(rows, "the schedule").items()
        ]
    return [_record(row, n) for n, row in enumerate(json_objects(rows, "the schedule"), 1)], rules


def _record(record: Mapping[str, Any], number: int) -> _Written:
    values = list(record.values())
    found = {role: values[position] for role, position in _columns(list(record)).items()}
    name = json_id(found.get("id"), f"the id in row {number}")
    times = [found[role] for role in ("start", "date") if found.get(role) is not None]
    return _Written(f"job {quoted(name)}", name, times, found.get("machine"))


def _from_table(source: Source, instance: Instance) -> list[_Written]:
    table = open_table(source, lambda names: score_of_pair(_columns(names)))
    columns = _columns(table.header)
    timed = [columns[role] for role in ("start", "date") if role in columns]
    if "id" not in columns or not timed:
        raise InputError(
            f'a schedule needs the columns "id" and "start", but has {listed(table.header)}'
        )
    known = {job.id for job in instance.jobs}
    rows = []
    for row in table.rows:
        place = f"{table.unit} {row.number}"
        if not row.cell(columns["id"]):
            raise InputError(f"{place}: the id is empty")
        if any(map(row.cell, range(len(table.header), len(row.cells)))):
            raise InputError(f"{place}: there are more cells than the header has columns")
        cell = row.cells[columns["id"]]
        spellings = (unguarded(cell), cell, str(plain_integer(cell.strip()) or cell))
        name = next((each for each in spellings if each in known), spellings[0])
        machine = row.cell(columns["machine"]) if "machine" in columns else None
        rows.append(_Written(place, name, [*filter(None, map(row.cell, timed))], machine or None))
        limits.JOBS.check(len(rows))
    return rows


def _columns(names: Sequence[str]) -> dict[str, int]:
    positions = {normal(name): position for position, name in reversed(list(enumerate(names)))}
    ids = candidates(names, "id")
    columns = {"id": ids[0]} if ids else {}
    for role, usual in _COLUMNS.items():
        if found := [positions[name] for name in usual if name in positions]:
            columns[role] = found[0]
    return columns


def _resolve(written: Sequence[_Written], calendar: Calendar | None) -> list[ScheduleRow]:
    options = Options()
    parsed: list[list[int | Readings]] = []
    dates = []
    for row in written:
        # With no calendar, a date beside the slot is only a remark.
        values = row.times if calendar else row.times[:1]
        with naming(row.place):
            times = [parse_time(value, "the start", options, calendar) for value in values]
        parsed.append([time for time in times if time is not None])
        pairs = zip(values, times, strict=True)
        dates += [(row.place, str(text), day) for text, day in pairs if isinstance(day, Mapping)]
    order = settle_order(dates, calendar.start) if calendar and dates else "ymd"
    rows = []
    for row, found in zip(written, parsed, strict=True):
        with naming(row.place):
            starts = {t if isinstance(t, int) else _slot_on(t[order], calendar) for t in found}
            if calendar and len(starts) == 2 and isinstance(slot := found[0], int):
                # A date gives the first slot of its day, and the start may be a later one.
                starts -= {slot - slot % calendar.parts} - {slot}
            if len(starts) != 1:
                raise InputError(
                    "the start and the date disagree" if starts else "no start is given"
                )
            rows.append((row.id, starts.pop(), _machine(row.machine)))
    return rows


def _slot_on(day: date, calendar: Calendar | None) -> int:
    assert calendar
    if not calendar.works_on(day):
        raise InputError(f"{day} is not a workday")
    return calendar.deadline_of(day) - calendar.parts


def _machine(value: object) -> int | None:
    if isinstance(value, str):
        numbered = _NUMBERED_MACHINE.fullmatch(value)
        number = parse_whole(numbered[1] if numbered else value, "the machine")
        value = value if number is None else number
    return None if value is None else whole_number(value, "the machine")
