"""A table with one job in each row."""

from collections.abc import Sequence
from functools import partial

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.readers import limits
from p2asp.readers.drafts.attributes import (
    adopt_roles,
    attribute_name,
    attribute_value,
    report_attributes,
)
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.references import References
from p2asp.readers.roles.finding import Roles, candidates, column_option
from p2asp.readers.roles.vocabulary import FINISHES, LINK_ROLES
from p2asp.readers.tables.columns import Reading
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.outline import find_summaries
from p2asp.readers.tables.repeats import first_rows
from p2asp.readers.tables.shorthand import Phrases, other_names, spelt_out
from p2asp.readers.tables.spills import Spills, has_bars, spilled_links
from p2asp.readers.text.text_cells import unguarded
from p2asp.readers.text.words import normal


def read_job_list(table: Table, rows: Sequence[Row], reading: Reading, draft: Draft) -> None:
    names, roles = table.header, reading.roles
    check_single_columns(roles)
    shown = roles
    if reading.numbers:  # They are the ids, and the column that names the jobs is their label.
        others = {role: found for role, found in roles.items() if role not in ("id", "label")}
        shown = Roles(names, {"label": roles["id"]} | others)
    _describe_columns(shown, draft)
    draft.notes += reading.notes
    jobs = rows if reading.numbers else first_rows(table, rows, roles, draft)
    limits.JOBS.check(len(jobs))
    width = max((len(row.cells) for row in rows), default=0)
    padded = [*names, *[""] * (width - len(names))]
    attributes = _attribute_columns(shown)
    for row in jobs:
        name = reading.numbers[row.number] if reading.numbers else None
        draft.add(_entry(name or unguarded(row.cells[roles["id"][0]]), row, shown, attributes))
    is_charted = not all(padded) and has_bars(rows, names, bool(table.sheet), draft)
    header = padded if table.sheet else names
    spilled = {} if is_charted else spilled_links(rows, header, roles.links, draft)
    if width > len(names) and not spilled:
        _keep_cells_beside(jobs, len(names), draft)
    _link(rows, jobs, shown, spilled, draft)
    find_summaries(table, jobs, roles, draft)
    _warn_of_headings(jobs, draft)
    report_attributes(draft, shown)


def check_single_columns(roles: Roles) -> None:
    for role, positions in roles.items():
        if role not in LINK_ROLES and len(positions) > 1:
            raise InputError(
                f"columns {positions[0] + 1} and {positions[1] + 1} are both called "
                f"{quoted(roles.name(role))}, so either could give the {role}; rename one"
            )


def _describe_columns(roles: Roles, draft: Draft) -> None:
    draft.notes.tell(f"Columns used: {roles.describe()}.")
    adopt_roles(draft, roles)
    settled = {*roles, *draft.options.columns}
    if settled.isdisjoint(LINK_ROLES):
        draft.notes.warn(
            "no dependency column was recognised, so no job waits for another. If there is one, "
            "name it with --column after=NAME or --column before=NAME."
        )
    finish = next((name for name in roles.spare if normal(name) in FINISHES), None)
    if finish and "deadline" not in settled:
        option = column_option("deadline", finish)
        draft.notes.tell(f"{quoted(finish)} was not taken as the deadline; {option} does that.")


def _warn_of_headings(rows: Sequence[Row], draft: Draft) -> None:
    """A heading or a footer in the id column cannot be told from a job for certain."""
    wordy = [pair for pair in zip(rows, draft.entries, strict=True) if " " in pair[1].id]
    if wordy and len(wordy) * 2 < len(rows) and all(len(row.filled) == 1 for row, _ in wordy):
        awaited = {name for entry in draft.entries for name in entry.after}
        if lone := [entry for _, entry in wordy if entry.id not in awaited]:
            draft.notes.warn(
                f"{counted(len(lone), draft.unit)} with only a phrase, such as "
                f"{quoted(lone[0].id, 40)} ({draft.unit} {lone[0].place}), counted among the jobs. "
                "Delete headings and footers."
            )


def _attribute_columns(roles: Roles) -> dict[str, int]:
    taken = roles.taken(but=["outline"])
    columns: dict[str, int] = {}
    for position, header in enumerate(roles.names):
        if position not in taken:
            name = attribute_name(unguarded(header)) or f"column {position + 1}"
            while name in columns:
                name += f" (column {position + 1})"
            columns[name] = position
    return columns


def _entry(job: str, row: Row, roles: Roles, attributes: dict[str, int]) -> Entry:
    entry = Entry(job, row.number)
    if "deadline" in roles:
        entry.written.deadline = row.cell(roles["deadline"][0]) or None
    if "release" in roles:
        entry.written.release = row.cell(roles["release"][0]) or None
    if "label" in roles and row.cell(roles["label"][0]):
        entry.label = unguarded(row.cells[roles["label"][0]])
    for name, position in attributes.items():
        if text := row.cell(position):
            is_guarded = text[0] == "'"
            value = unguarded(row.cells[position]) if is_guarded else attribute_value(text)
            entry.attributes[name] = value
    return entry


def _keep_cells_beside(rows: Sequence[Row], start: int, draft: Draft) -> None:
    for row, entry in zip(rows, draft.entries, strict=True):
        for position in range(start, len(row.cells)):
            if text := row.cell(position):
                entry.attributes.setdefault(f"column {position + 1}", attribute_value(text))


def _link(
    rows: Sequence[Row], jobs: Sequence[Row], roles: Roles, spilled: Spills, draft: Draft
) -> None:
    """``jobs`` are the first of the ``rows`` for each entry."""
    links = [(role, position) for role in LINK_ROLES for position in roles.get(role, ())]
    others = {*candidates(roles.names, "id"), *roles.get("label", ())} - {*roles.get("id", ())}
    cells = (row.cell(position) for row in rows for _, position in links)
    names = partial(other_names, jobs, list(draft.by_id), sorted(others))
    phrases = Phrases(draft.by_id, roles.name("id") if "id" in roles else "", cells, names())
    references = References(draft, names(), phrases)
    if "after" in draft.layout.guesses and _links_are_numbers(rows, roles["after"][0], draft):
        draft.layout.guesses["after"] = (
            'If the links are row numbers, add a column "ID" that holds them, or give --column id= '
            "to count the rows from 1."
        )
    owners = draft.entries
    if len(rows) > len(jobs):
        by_text = {row.cell(roles["id"][0]): job for row, job in zip(jobs, owners, strict=True)}
        owners = [by_text[row.cell(roles["id"][0])] for row in rows]
    expand = spelt_out(draft.by_id)
    for row, entry in zip(rows, owners, strict=True):
        for role, position in links:
            if text := (spilled and spilled.get((row.number, position))) or row.cell(position):
                references.link(entry, expand(text), role)
    if phrases.doubtful:
        draft.notes.warn(
            f"{quoted(phrases.doubtful[0])} was read as all the jobs from its first to its last. "
            "If such cells name only two, separate those with a comma."
        )
    if references.by_alias:
        matched = counted(references.by_alias, "link")
        draft.notes.tell(f"Matched {matched} by a job's name instead of its id.")


def _links_are_numbers(rows: Sequence[Row], position: int, draft: Draft) -> bool:
    """Whether the ids are names, while the column of links holds numbers."""
    return not any(name[0].isdigit() for name in draft.by_id) and all(
        text[0].isdigit() for row in rows if (text := row.cell(position))
    )
