"""A table with one job in each row."""

from collections.abc import Sequence

from p2asp.errors import InputError
from p2asp.readers import limits
from p2asp.readers.drafts.attributes import (
    attribute_name,
    attribute_value,
    keep_labels_as,
    report_attributes,
)
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.references import References
from p2asp.readers.drafts.roles import (
    LINK_ROLES,
    Roles,
    advice_on_guesses,
    candidates,
    column_option,
    describe_roles,
    lookalike_warnings,
    spare_names,
)
from p2asp.readers.drafts.vocabulary import FINISHES, normal
from p2asp.readers.options import Options
from p2asp.readers.tables.grid import Row
from p2asp.readers.tables.outline import find_summaries
from p2asp.readers.tables.spills import spilled_links
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.text_cells import unguarded
from p2asp.wording import counted, quoted


def read_job_list(
    rows: Sequence[Row], names: Sequence[str], roles: Roles, options: Options, draft: Draft
) -> None:
    limits.JOBS.check(len(rows))
    check_single_columns(names, roles)
    draft.headers = {r: names[roles[r][0]] for r in ("deadline", "release") if r in roles}
    draft.guesses = advice_on_guesses(names, roles, options.columns)
    _describe_columns(names, roles, options, draft)
    attributes = _attribute_columns(names, roles)
    for row in rows:
        draft.add(_entry(row, roles, attributes))
    find_summaries(rows, names, draft)
    _link(rows, names, roles, draft)
    _warn_of_headings(rows, draft)
    report_attributes(draft)
    if "label" in roles:
        keep_labels_as(names[roles["label"][0]], draft)


def check_single_columns(names: Sequence[str], roles: Roles) -> None:
    for role, positions in roles.items():
        if role not in LINK_ROLES and len(positions) > 1:
            raise InputError(
                f"columns {positions[0] + 1} and {positions[1] + 1} are both called "
                f"{quoted(names[positions[0]])}, so either could give the {role}; rename one"
            )


def _describe_columns(names: Sequence[str], roles: Roles, options: Options, draft: Draft) -> None:
    spare, settled = spare_names(names, roles), {*roles, *options.columns}
    draft.notes.append(f"Columns used: {describe_roles(names, roles)}.")
    draft.notes += lookalike_warnings(spare, options.columns)
    if settled.isdisjoint(LINK_ROLES):
        draft.notes.append(
            "Warning: no dependency column was recognised, so no job waits for another. "
            "If there is one, name it with --column after=NAME or --column before=NAME."
        )
    finish = next((name for name in spare if normal(name) in FINISHES), None)
    if finish and "deadline" not in settled:
        option = column_option("deadline", finish)
        draft.notes.append(f"{quoted(finish)} was not taken as the deadline; {option} does that.")


def _warn_of_headings(rows: Sequence[Row], draft: Draft) -> None:
    """A heading or a footer in the id column cannot be told from a job for certain."""
    wordy = [pair for pair in zip(rows, draft.entries, strict=True) if " " in pair[1].id]
    if wordy and len(wordy) * 2 < len(rows) and all(len(row.filled) == 1 for row, _ in wordy):
        awaited = {name for entry in draft.entries for name in entry.after}
        if lone := [entry for _, entry in wordy if entry.id not in awaited]:
            draft.notes.append(
                f"Warning: {counted(len(lone), draft.unit)} with only a phrase, such as "
                f"{quoted(lone[0].id, 40)} ({draft.unit} {lone[0].place}), counted among the jobs. "
                "Delete headings and footers."
            )


def _attribute_columns(names: Sequence[str], roles: Roles) -> dict[str, int]:
    taken = {position for positions in roles.values() for position in positions}
    columns: dict[str, int] = {}
    for position, header in enumerate(names):
        if position not in taken:
            name = attribute_name(unguarded(header)) or f"column {position + 1}"
            while name in columns:
                name += f" (column {position + 1})"
            columns[name] = position
    return columns


def _entry(row: Row, roles: Roles, attributes: dict[str, int]) -> Entry:
    entry = Entry(unguarded(row.cells[roles["id"][0]]), row.number)
    if "deadline" in roles:
        entry.deadline = row.cell(roles["deadline"][0]) or None
    if "release" in roles:
        entry.release = row.cell(roles["release"][0]) or None
    if "label" in roles and row.cell(roles["label"][0]):
        entry.label = unguarded(row.cells[roles["label"][0]])
    for name, position in attributes.items():
        if text := row.cell(position):
            is_guarded = text[0] == "'"
            value = unguarded(row.cells[position]) if is_guarded else attribute_value(text)
            entry.attributes[name] = value
    return entry


def _link(rows: Sequence[Row], names: Sequence[str], roles: Roles, draft: Draft) -> None:
    # Links may use a job's name instead of its id. Numbers in other columns would be a guess.
    others = {*candidates(names, "id"), *roles.get("label", ())} - {*roles["id"]}
    aliases = (
        (row.cell(position), entry.id)
        for row, entry in zip(rows, draft.entries, strict=True)
        for position in sorted(others)
        if plain_integer(row.cell(position)) is None
    )
    references = References(draft, aliases)
    if "after" in draft.guesses and _links_are_numbers(rows, roles["after"][0], draft):
        draft.guesses["after"] = 'If the links are row numbers, add a column "ID" that holds them.'
    spilled = spilled_links(rows, names, roles, draft)
    for row, entry in zip(rows, draft.entries, strict=True):
        for role in LINK_ROLES:
            for position in roles.get(role, ()):
                if text := spilled.get((row.number, position)) or row.cell(position):
                    references.link(entry, text, role)
    if references.by_alias:
        links = counted(references.by_alias, "link")
        draft.notes.append(f"Matched {links} by a job's name instead of its id.")


def _links_are_numbers(rows: Sequence[Row], position: int, draft: Draft) -> bool:
    """Whether the ids are names, while the column of links holds numbers."""
    return not any(name[0].isdigit() for name in draft.by_id) and all(
        text[0].isdigit() for row in rows if (text := row.cell(position))
    )
