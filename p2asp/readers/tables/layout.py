"""Tells a job list from an edge list, and reads either."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, listed, quoted
from p2asp.model.origin import Origin
from p2asp.readers.drafts.draft import Draft, Layout
from p2asp.readers.options import Options
from p2asp.readers.roles.finding import (
    Roles,
    assign_roles,
    candidates,
    column_option,
    find_column,
    find_name,
    of_jobs,
)
from p2asp.readers.roles.vocabulary import EDGE_ENDS, LINK_ROLES
from p2asp.readers.tables.columns import choose_columns
from p2asp.readers.tables.edge_list import read_edge_list
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.header import CONVINCING, HeaderScore
from p2asp.readers.tables.job_list import read_job_list
from p2asp.readers.tables.rows import body_rows, without_resource_list
from p2asp.readers.text.date_text import SPREADSHEET_DATES, date_readings
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.words import NOTHING, normal

_ADVICE = (
    "Name the columns with --column id=NAME --column after=NAME, or for an edge list with "
    "--column source=NAME --column target=NAME; a column's letter or number will do for NAME. "
    "--column id= numbers the rows instead. "
    "Pairs of jobs with no header need --format edges, and a file that is not a table may need "
    "another --format."
)


def header_score(options: Options) -> HeaderScore:
    return partial(_score, list(options.columns.values()))


def plan_likeness(options: Options, table: Table) -> int:
    """3 for a table with a chosen column, 2 with links or deadlines, 1 with only ids, else 0."""
    named = assign_roles(table.header, {})
    if any(find_name(table.header, name) for name in of_jobs(options.columns).values() if name):
        return 3
    if _usual_ends(table.header) or named.keys() & {*LINK_ROLES, "deadline"}:
        return 2
    try:
        roles = choose_columns(table, table.sample, Options()).roles
    except InputError:  # Its links can be read in two ways.
        return 1
    return 0 if "id" not in roles else 1 if roles.keys().isdisjoint(LINK_ROLES) else 2


def read_table(table: Table, draft: Draft) -> None:
    names, chosen = table.header, of_jobs(draft.options.columns)
    draft.unit, draft.layout = table.unit, Layout(names, has_header=bool(table.header_row))
    _describe_top(table, draft)
    if ends := _edge_columns(table, assign_roles(names, chosen, find=find_column), chosen):
        if not chosen and len(names) > 2 and _hold_dates(table, ends, _may_be_date):
            draft.notes.warn(
                "From and To seem to hold dates, but were read as the ids of linked jobs. If each "
                "row is a job, name its column with --column id=NAME."
            )
        read_edge_list(table.rows, names, ends, draft)
    else:
        _read_jobs(table, draft)
    if not draft.entries:
        draft.notes.warn("the table has a header, but no jobs.")
    if table.sheet and table.sheet.hidden:
        _describe_hidden(table.sheet.hidden, draft)


def _read_jobs(table: Table, draft: Draft) -> None:
    names, chosen = table.header, of_jobs(draft.options.columns)
    every = without_resource_list(table, draft)
    table.rows = iter(every)
    reading = choose_columns(table, every, draft.options)
    roles = reading.roles
    if "id" not in roles:
        raise InputError(f"{_no_ids(table)}. {_ADVICE}")
    rows = body_rows(table, roles, draft)
    if not chosen and not reading.numbers and _is_one_link_a_row(names, roles, rows):
        role = "after" if "after" in roles else "before"
        pair = roles[role][0], roles["id"][0]
        draft.notes += reading.notes
        read_edge_list(rows, names, pair if role == "after" else (pair[1], pair[0]), draft)
    else:
        read_job_list(table, rows, reading, draft)
        draft.layout.origin = Origin(
            table.delimited or (table.sheet.workbook if table.sheet else b""),
            table.sheet.name if table.sheet else None,
            table.header_row,
            every[0].number if every else table.header_row + 1,
            {entry.id: entry.place for entry in draft.entries},
            draft.groups,
        )


def _no_ids(table: Table) -> str:
    if table.header_row or not table.sample:
        return f"no id column was recognised among {listed(table.header, 30)}"
    return (
        "no header was found, nor a column of links to the ids in another "
        f"(the first {table.unit} holds {listed(table.sample[0].filled, 20)})"
    )


def _describe_top(table: Table, draft: Draft) -> None:
    if not table.header_row:
        draft.notes.tell("The table has no header, so its columns go by their numbers.")
    elif table.score < CONVINCING and "id" not in assign_roles(table.header, {}):
        draft.notes.tell(f"{table.unit.title()} {table.header_row} was taken as the header.")
    if table.titles:
        skipped = f"{counted(len(table.titles), table.unit)} above the "
        skipped += "header" if table.header_row else "table"
        if wide := [row for row in table.titles if _may_be_a_job(row, table)]:
            such = f"{table.unit} {wide[-1].number}: {quoted(wide[-1].filled[0], 40)}"
            draft.notes.warn(f"skipped {skipped}, such as {such}.")
        else:
            draft.notes.tell(f"Skipped {skipped}.")


def _may_be_a_job(title: Row, table: Table) -> bool:
    """Whether it is nearly as wide as the header, and neither a comment nor a chart's timeline."""
    if title.is_comment:
        return False
    if not table.header_row:
        return True
    named = [position for position, name in enumerate(table.header) if name]
    return 2 * len(title.filled) > max(len(named), 2) and any(map(title.cell, named[:3]))


def _describe_hidden(hidden: set[int], draft: Draft) -> None:
    if jobs := [entry for entry in draft.entries if entry.place in hidden]:
        draft.notes.warn(
            f"{counted(len(jobs), 'hidden row')} read like any other, such as row {jobs[0].place}: "
            f"{quoted(jobs[0].label or jobs[0].id, 40)}. Delete rows that are not part of the plan."
        )


def _score(chosen: Sequence[str], cells: Sequence[str]) -> int:
    # A lone letter or a number may give a column's place, and be a job's id too.
    names = [name for name in chosen if len(name) > 1 and not name.isdigit()]
    roles = assign_roles(cells, {}).keys()
    signs = sum(bool(find_name(cells, name)) for name in names) + bool(_usual_ends(cells))
    return CONVINCING * signs + 2 * len(roles - {"label"}) + ("label" in roles)


def _usual_ends(names: Sequence[str]) -> tuple[int, int] | None:
    positions = {normal(name): position for position, name in enumerate(names)}
    pairs = (
        (positions[a], positions[b]) for a, b in EDGE_ENDS if a in positions and b in positions
    )
    return next(pairs, None)


def _edge_columns(table: Table, roles: Roles, chosen: Mapping[str, str]) -> tuple[int, int] | None:
    names = table.header
    if "source" in roles or "target" in roles:
        if "source" not in roles or "target" not in roles or len(chosen) > 2:
            raise InputError(
                "an edge list takes --column source= and --column target=, and no other"
            )
        return roles["source"][0], roles["target"][0]
    ends = _usual_ends(names)
    if ends is None or chosen or _are_dates_of_jobs(table, ends):
        return None
    ids = [position for position in candidates(names, "id") if position not in ends]
    if not ids:
        return ends
    if "after" in roles or "before" in roles:
        return None
    if max(ends) < min(ids):  # As Gephi writes: the edge's own id comes later.
        return ends
    raise InputError(
        f"each row could be a job or an edge. For jobs give {column_option('id', names[ids[0]])}; "
        f"for edges, {column_option('source', names[ends[0]])} "
        + column_option("target", names[ends[1]])
    )


def _hold_dates(table: Table, ends: tuple[int, int], is_date: Callable[[str], object]) -> bool:
    """Whether ``ends`` are From and To, and both mostly hold dates."""
    if normal(table.header[ends[0]]) != "from":
        return False
    columns = ([text[:100] for row in table.sample if (text := row.cell(p))] for p in ends)
    return all(2 * sum(bool(is_date(text)) for text in cells) > len(cells) for cells in columns)


def _may_be_date(text: str) -> bool:
    return bool(date_readings(text)) or (plain_integer(text) or 0) in SPREADSHEET_DATES


def _are_dates_of_jobs(table: Table, ends: tuple[int, int]) -> bool:
    """Whether From and To hold dates, beside a column that names the rows."""
    if not _hold_dates(table, ends, date_readings):
        return False
    others = (p for p in range(len(table.header)) if p not in ends)
    return bool(candidates(table.header, "id")) or any(
        len({row.cell(p) for row in table.sample if any(map(str.isalpha, row.cell(p)))})
        == len(table.sample)
        for p in others
    )


def _is_one_link_a_row(names: Sequence[str], roles: Roles, rows: Sequence[Row]) -> bool:
    """Whether a table such as "task, depends on" repeats a job for each of its links."""
    links, job = roles.links, roles["id"][0]
    if len(links) != 1 or sum(map(bool, names)) != 2 or normal(names[job]) == "id":
        return False
    pairs = [(row.cell(job), row.cell(links[0])) for row in rows]
    if any(len(row.filled) > 2 for row in rows) or any(set(",;|[") & set(b) for _, b in pairs):
        return False
    linked = [name for name, other in pairs if other.casefold() not in NOTHING]
    # If every job has a link, a list of jobs could only be cyclic or incomplete.
    return len(set(linked)) < len(linked) or 0 < len(linked) == len(pairs)
