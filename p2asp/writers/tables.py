"""CSV that is safe to open in a spreadsheet, and that our readers read back."""

import json
import re
from collections.abc import Iterable, Sequence
from datetime import date
from typing import TYPE_CHECKING

from p2asp.instance import Instance
from p2asp.readers.text.text_cells import guarded

if TYPE_CHECKING:
    from p2asp.result import Result

_PLAIN_ID = re.compile(r"\w([\w ./:-]*\w)?")
# Semicolons and tabs are quoted too: in some countries a spreadsheet splits cells at them.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')


def schedule_csv(instance: Instance, result: "Result") -> str:
    """One row for each job, in the order of the schedule. With a calendar, it has dates too."""
    jobs = {job.id: job for job in instance.jobs}
    calendar = instance.calendar
    header = ["id", "start", "machine", "deadline", "lateness"]
    header += ["date", "due"] if calendar else []
    has_labels = any(job.label for job in instance.jobs)
    header += ["label"] if has_labels else []
    rows: list[Sequence[object]] = [header]
    for placed in result.schedule:
        job = jobs[placed.id]
        lateness = None if job.deadline is None else placed.start + 1 - job.deadline
        row: list[object] = [job.id, placed.start, placed.machine, job.deadline, lateness]
        if calendar:
            due = None if job.deadline is None else calendar.date_of(job.deadline - 1)
            row += [calendar.date_of(placed.start), due]
        rows.append([*row, job.label] if has_labels else row)
    return _csv(rows)


def instance_csv(instance: Instance) -> str:
    """One row for each job, with a column for each attribute. It holds no machine count."""
    jobs = instance.jobs
    names = list(dict.fromkeys(name for job in jobs for name in job.attributes))
    # The column keeps an attribute such as "name" from being read back as the label.
    labels = ["label"] if names or any(job.label for job in jobs) else []
    are_plain = all(_PLAIN_ID.fullmatch(job.id) and guarded(job.id) == job.id for job in jobs)
    rows: list[Sequence[object]] = [["id", "deadline", "after", "release", *labels, *names]]
    for job in jobs:
        after = ";".join(job.after) if are_plain or not job.after else list(job.after)
        rest = [job.label] * len(labels) + [job.attributes.get(name) for name in names]
        rows.append([job.id, job.deadline, after, job.release or None, *rest])
    return _csv(rows)


def _csv(rows: Iterable[Sequence[object]]) -> str:
    return "".join(",".join(map(_cell, row)) + "\n" for row in rows)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if type(value) in (int, float, date):
        return str(value)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    text = guarded(text.encode(errors="backslashreplace").decode())
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
