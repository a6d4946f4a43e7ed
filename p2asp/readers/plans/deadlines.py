"""Adds deadlines, and release times, from a table of their own."""

from collections.abc import Sequence

from p2asp.messages.notes import Caution, Note, Remark
from p2asp.messages.wording import counted, listed
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.references import References
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.plans.times import resolve_times
from p2asp.readers.revision import revised_table, trace
from p2asp.readers.roles.finding import Roles, assign_roles
from p2asp.readers.tables.job_list import check_single_columns
from p2asp.readers.tables.opening import open_with_roles
from p2asp.readers.tables.rows import body_rows
from p2asp.readers.tables.spills import spilled_links
from p2asp.readers.text.source import FilePath, Source, naming, side_source
from p2asp.readers.text.text_cells import unguarded
from p2asp.readers.text.words import normal

_TIMES = ("deadline", "release")


def add_deadlines(draft: Draft, table: FilePath | bytes, timing: Timing) -> None:
    """A row names its job by id, or by a label that no other job has."""
    source = side_source(table, "deadlines")
    with naming(source.name):
        given = _read(source, draft)
        resolve_times(given, timing)
    replaced = 0
    for row in given.entries:
        job = draft.by_id[row.id]
        for field in _TIMES:
            if (time := getattr(row, field)) is not None:
                replaced += getattr(job, field) not in (None, time)
                setattr(job, field, time)
                trace(job.id, field, given.layout.headers[field], "deadlines", row.place)
    dated = sum(row.deadline is not None for row in given.entries)
    given.notes.tell(f"It gave {counted(dated, 'deadline')}.")
    if replaced:
        given.notes.warn(f"it replaced {counted(replaced, 'time')} that the file had given.")
    draft.notes += map(_about_the_table, source.notes + given.notes)
    draft.unused += given.unused


def _read(source: Source, jobs: Draft) -> Draft:
    table, roles = open_with_roles(source, _roles, 'the columns "id" and "deadline"')
    check_single_columns(roles)
    table = revised_table(table, "deadlines", roles)
    given = Draft(jobs.options, table.unit)
    given.layout.headers = {field: roles.name(field) for field in _TIMES if field in roles}
    given.notes.tell(f"Columns used: {roles.describe()}.")
    if spare := [*filter(None, roles.spare)]:
        given.notes.tell(f"Columns not used: {listed(spare)}.")
    rows = body_rows(table, roles, given)
    spilled_links(rows, table.header, roles.links, given)
    references = References(jobs, ((job.label or "", job.id) for job in jobs.entries))
    for row in rows:
        name = unguarded(row.cells[roles["id"][0]])
        with naming(f"{table.unit} {row.number}"):
            found = references.find(name)
            if found is None:
                jobs.unknown("it names", name, "deadlines", "")
                continue
        entry = given.add(Entry(found, row.number))
        for field in given.layout.headers:
            setattr(entry.written, field, row.cell(roles[field][0]) or None)
    return given


def _roles(names: Sequence[str]) -> Roles:
    named = ["name" if normal(name) == "label" else name for name in names]
    return Roles(names, assign_roles(named, {}, ("id", *_TIMES)))


def _about_the_table(note: Note) -> Note:
    text = f"table: {note.text[0].lower()}{note.text[1:]}"
    return Caution(f"deadlines {text}") if note.is_warning else Remark(f"Deadlines {text}")
