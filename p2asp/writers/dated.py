"""Gives the user's table back as a workbook, with each job's dates and a sheet for the verdict."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from openpyxl.styles import Alignment

from p2asp.display.rows import Bar, bars_of
from p2asp.display.times import Times
from p2asp.display.verdict import verdict_line
from p2asp.messages.notes import Note, as_notes
from p2asp.messages.wording import counted, printable
from p2asp.model.instance import Instance
from p2asp.model.result import Result, saved_claims
from p2asp.model.units import in_units, time_in_words
from p2asp.readers.option_words import options_text
from p2asp.readers.schedules.chosen import chosen_text
from p2asp.readers.schedules.written import FINISHED, SUMMARY
from p2asp.readers.tables.dated import RECORD, VERDICT_SHEET, header, key, record_rows
from p2asp.writers.added_columns import LATE, add_columns
from p2asp.writers.cells import BOLD, LONGEST_TEXT, put, saved
from p2asp.writers.sheets import job_sheet

_Cells = dict[str, Any]  # By the role of their column.
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_TEXT_WIDTH, _MOST_PAUSES = 100, 20
_RECORDED = ("format", "digest", "fingerprint", "slot_length", "reading", "machines", "rules")
_HOW_TO = (
    'The columns that end in "(p2asp)" were added, and solving this workbook again replaces them. '
    "To try other dates, edit the starts and give this workbook to p2asp audit as --schedule."
)
_HOW_TO_CHOOSE = (
    " The audit also reads who is chosen. Solving again chooses anew, so to keep someone on a job,"
    " make them its owner."
)


def dated_xlsx(instance: Instance, result: Result) -> bytes:
    table, times = job_sheet(instance), Times(instance, result.starts)
    cells = {bar.job.id: _job_cells(times, bar) for bar in bars_of(instance, result)}
    late = sum(each.get("remark") == LATE for each in cells.values())
    rows = {
        number: cells.get(name) or _other_cells(name, table.groups, cells)
        for name, number in table.rows.items()
    }
    headers = _headers(instance, result, any(each["pauses"] for each in cells.values()))
    add_columns(table.sheet, table.header_row, headers, rows)
    book = table.sheet.parent
    _add_verdict(book, list(_facts(instance, result, late, table.notes)))
    for sheet in book.worksheets:
        sheet.sheet_view.tabSelected = sheet is table.sheet
    if table.sheet.sheet_state == "visible":
        book.active = table.sheet
    return saved(book, table.formula_values)


def _headers(instance: Instance, result: Result, has_pauses: bool) -> dict[str, str]:
    calendar = instance.calendar
    unit = time_in_words(instance, 0).removeprefix("0 ")
    if calendar and not instance.unit and calendar.parts == 1:
        unit = f"{calendar.slot}s"
    details = {
        "start": "" if calendar else f" in {unit}",
        "finish": "" if calendar else f" in {unit}",
        "chosen": "",
        "lateness": f" in {unit}",
        "remark": "",
        "pauses": "",
        "start offset": f" date, in {unit}",
        "finish offset": f" date, in {unit}",
        "machine": "",
        "key": "",
    }
    if not calendar or calendar.parts == 1:
        del details["start offset"], details["finish offset"]
    if result.machines is None:
        del details["machine"]
    if not any(job.one_of for job in instance.jobs):
        del details["chosen"]
    if not has_pauses:
        del details["pauses"]
    return {role: header(role, detail) for role, detail in details.items()}


def _job_cells(times: Times, bar: Bar) -> _Cells:
    instance, job, start, end = times.instance, bar.job, bar.start, bar.end

    def amount(slots: int) -> float:
        number = in_units(instance, slots)
        return number if isinstance(number, int) else float(f"{number:.15g}")

    cells: _Cells = {"machine": bar.machine, "key": key(job.id, start, end), "end": end}
    cells["chosen"] = chosen_text(bar.chosen)
    cells["pauses"] = times.spans(bar.pauses, _MOST_PAUSES) or None
    calendar, days = instance.calendar, times.days(job, start, end)
    for role, slot, day in (("start", start, days[0]), ("finish", end, days[1])):
        if calendar and day:
            offset = slot - calendar.deadline_of(day) + calendar.parts
            cells |= {role: day, f"{role} offset": amount(offset)}
        else:
            cells[role] = slot if calendar else amount(slot)  # No date lies beyond the year 9999.
    if job.deadline is not None:
        cells["lateness"] = amount(end - job.deadline)
        cells["remark"] = LATE if end > job.deadline else None
    return cells | {"begin": start}


def _other_cells(
    name: str, groups: Mapping[str, Sequence[str]], cells: Mapping[str, _Cells]
) -> _Cells:
    """A summary spans the jobs under it. Any other row that was not scheduled is finished."""
    inside, waiting = [], list(groups.get(name, ()))
    while waiting:
        member = waiting.pop()
        waiting += groups.get(member, ())
        inside += [cells[member]] if member in cells else []
    if not inside:
        return {"remark": FINISHED}
    first = min(inside, key=lambda job: job["begin"])
    last = max(inside, key=lambda job: job["end"])
    return {
        **{role: first.get(role) for role in ("start", "start offset")},
        **{role: last.get(role) for role in ("finish", "finish offset")},
        "lateness": max((job["lateness"] for job in inside if "lateness" in job), default=None),
        "remark": SUMMARY,
    }


def _facts(
    instance: Instance, result: Result, late: int, notes: Sequence[Note]
) -> Iterator[tuple[str, object]]:
    notes = [*as_notes(result.notes), *notes]
    yield "Verdict", verdict_line(result, instance)
    yield from (("Warning", note.text) for note in notes if note.is_warning)
    if instance.has_deadlines and result.lmax is not None:
        yield "Late jobs", f"{late:,} of {counted(len(instance.jobs), 'job')}"
        yield "Largest lateness", time_in_words(instance, result.lmax)
    yield "Length", time_in_words(instance, result.makespan or 0)
    if instance.reading:
        yield "Read with", options_text(instance.reading)
    yield from (("Note", note.text) for note in notes if not note.is_warning)
    yield "How to use it", _HOW_TO + _HOW_TO_CHOOSE * any(job.one_of for job in instance.jobs)
    claims = saved_claims(result)
    record = {field: claims[field] for field in _RECORDED if field in claims}
    yield from record_rows(json.dumps(record, separators=(",", ":")), LONGEST_TEXT)


def _add_verdict(book: Any, facts: Sequence[tuple[str, object]]) -> None:
    if VERDICT_SHEET in book:
        del book[VERDICT_SHEET]
    sheet = book.create_sheet(VERDICT_SHEET)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 18, _TEXT_WIDTH
    for number, (label, fact) in enumerate(facts, 1):
        is_record = label.startswith(RECORD)
        text = str(fact) if is_record else printable(str(fact))[:LONGEST_TEXT]
        title = put(sheet, number, 1, label)
        title.font = BOLD
        title.alignment = put(sheet, number, 2, text).alignment = _WRAPPED
        sheet.row_dimensions[number].height = min(15 * (1 + len(text) // _TEXT_WIDTH), 400)
        sheet.row_dimensions[number].hidden = is_record
