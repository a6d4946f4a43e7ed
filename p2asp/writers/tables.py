"""CSV that is safe to open in a spreadsheet, and that our readers read back."""

import json
import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING

from p2asp.display.times import Times
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.model.job import Job, Link
from p2asp.model.units import in_units
from p2asp.model.working_time import Runs
from p2asp.readers.plans.owner_cells import is_plain_name
from p2asp.readers.schedules.chosen import chosen_text
from p2asp.readers.text.length_text import unit_named
from p2asp.readers.text.text_cells import guarded

if TYPE_CHECKING:
    from p2asp.model.result import Result

_PLAIN_ID = re.compile(r"\w([\w ./:-]*\w)?")
# Semicolons and tabs are quoted too: in some countries a spreadsheet splits cells at them.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')


def schedule_csv(instance: Instance, result: "Result") -> str:
    """One row for each job, in the order of the schedule. With a calendar, it has dates too."""
    by_id = {job.id: job for job in instance.jobs}
    rows = [(by_id[placed.id], placed) for placed in result.schedule]
    columns: dict[str, Sequence[object]] = {
        "id": [job.id for job, _ in rows],
        "start": [placed.start for _, placed in rows],
        "end": [placed.end for _, placed in rows],
        "machine": [placed.machine for placed in result.schedule],
        "deadline": [job.deadline for job, _ in rows],
        "lateness": [
            None if job.deadline is None else placed.end - job.deadline for job, placed in rows
        ],
    }
    if calendar := instance.calendar:
        times = Times(instance, result.starts)
        days = [times.days(job, placed.start, placed.end) for job, placed in rows]
        columns["date"] = [first for first, _ in days]
        columns["end date"] = [last for _, last in days]
        columns["due"] = [
            None if job.deadline is None else calendar.due_day(job.deadline) for job, _ in rows
        ]
    if any(job.one_of for job in instance.jobs):
        columns["chosen"] = [chosen_text(placed.chosen) for _, placed in rows]
    runs = Runs(instance)
    pauses = [runs.pauses(job, placed.start, placed.chosen) for job, placed in rows]
    if any(pauses):
        columns["pauses"] = [[(begin, end - 1) for begin, end in gaps] or None for gaps in pauses]
    if any(job.label for job in instance.jobs):
        columns["label"] = [job.label for job, _ in rows]
    if instance.format == FORMAT_1:  # Its jobs end in the slot in which they start.
        columns = {name: cells for name, cells in columns.items() if not name.startswith("end")}
    return _csv([list(columns), *zip(*columns.values(), strict=True)])


def instance_csv(instance: Instance) -> str:
    """One row for each job, with a column for each attribute. Times are in the file's unit.

    It holds no machine count, calendar, capacities, time off, pauses or priorities.
    """
    return _csv(instance_rows(instance))


def instance_rows(instance: Instance, *, dates: bool = False) -> list[Sequence[object]]:
    """The header and the rows. With ``dates``, a time that a date gives exactly is that date."""
    jobs, calendar = instance.jobs, instance.calendar if dates else None

    def moment(slots: int | None, *, is_end: bool = False) -> object:
        if calendar and slots is not None and not slots % calendar.parts:
            return calendar.date_of(slots - is_end) or _time(instance, slots)
        return _time(instance, slots)

    names = list(dict.fromkeys(name for job in jobs for name in job.attributes))
    are_plain = all(_PLAIN_ID.fullmatch(job.id) and guarded(job.id) == job.id for job in jobs)
    columns: dict[str, Sequence[object]] = {
        "id": [job.id for job in jobs],
        "deadline": [moment(job.deadline, is_end=True) for job in jobs],
        "after": [_links(instance, job, are_plain) for job in jobs],
        "release": [moment(job.release or None) for job in jobs],
    }
    # The column keeps an attribute such as "name" from being read back as the label.
    if names or any(job.label for job in jobs):
        columns["label"] = [job.label for job in jobs]
    if needs_use(instance):
        unit = unit_named(instance.unit or "")
        header = f"duration ({unit}s)" if unit else "duration"
        columns[header] = [_time(instance, job.duration) for job in jobs]
        optional: dict[str, Sequence[object]] = {
            "uses": [_uses(job) for job in jobs],
            "fixed": [moment(job.fixed) for job in jobs],
            "hard": [job.hard or None for job in jobs],
        }
        columns |= {key: cells for key, cells in optional.items() if cells.count(None) < len(jobs)}
    cells = [*columns.values(), *([job.attributes.get(name) for job in jobs] for name in names)]
    return [[*columns, *names], *zip(*cells, strict=True)]


def needs_use(instance: Instance) -> bool:
    """Whether the instance's CSV must be read with ``--use all``."""
    return not instance.has_unit_jobs or instance.slot_length != 1


def _time(instance: Instance, slots: int | None) -> int | Decimal | None:
    if slots is None or instance.slot_length == 1:
        return slots
    amount = in_units(instance, slots)
    if isinstance(amount, int):
        return amount
    # With three decimals, 1.125 could be taken for thousands.
    return Decimal(re.sub(r"([1-9]0*\.\d{3})$", r"\g<1>0", repr(amount)))


def _links(instance: Instance, job: Job, are_plain: bool) -> str | list[str]:
    items = []
    for item in job.after:
        if isinstance(item, Link):
            lag = f"{_time(instance, item.lag):+}" if item.lag else ""
            item = f"{item.id} {item.type}{lag}"
        items.append(item)
    return ";".join(items) if are_plain or not items else items


def _uses(job: Job) -> object:
    """In words where those read back, and else as JSON, with a list for each choice."""
    are_plain = all(map(is_plain_name, chain(job.uses, *job.one_of)))
    if not are_plain or any(len(names) < 2 for names in job.one_of):
        return [*filter(None, [job.uses]), *job.one_of] if job.one_of else job.uses
    amounts = [name if n == 1 else f"{name}[{n}]" for name, n in job.uses.items()]
    return ";".join([*amounts, *map(" or ".join, job.one_of)]) or None


def _csv(rows: Iterable[Sequence[object]]) -> str:
    return "".join(",".join(map(_cell, row)) + "\n" for row in rows)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if type(value) in (int, float, Decimal, date):
        return str(value)
    text = guarded(as_text(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def as_text(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    return text.encode(errors="backslashreplace").decode()
