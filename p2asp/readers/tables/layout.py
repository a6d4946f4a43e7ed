"""Tells a job list from an edge list, and reads either."""

from collections.abc import Mapping, Sequence
from functools import partial

from p2asp.errors import InputError
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.roles import (
    Roles,
    assign_roles,
    candidates,
    column_option,
    find_name,
)
from p2asp.readers.drafts.vocabulary import EDGE_ENDS, NOTHING, SURE_IDS, normal
from p2asp.readers.options import Options
from p2asp.readers.tables.edge_list import read_edge_list
from p2asp.readers.tables.grid import CONVINCING, HeaderScore, Row, Table
from p2asp.readers.tables.job_list import read_job_list
from p2asp.readers.tables.rows import body_rows
from p2asp.wording import counted, listed

_ADVICE = (
    "Name the columns with --column id=NAME --column after=NAME, or for an edge list with "
    "--column source=NAME --column target=NAME. Pairs of jobs with no header need "
    "--format edges, and a file that is not a table may need another --format."
)


def header_score(options: Options) -> HeaderScore:
    return partial(_score, options.columns)


def read_table(table: Table, options: Options, draft: Draft) -> None:
    names, chosen = table.header, options.columns
    roles = assign_roles(names, chosen)
    table.require_header(_ADVICE)
    draft.unit = table.unit
    if table.titles:
        draft.notes.append(f"Skipped {counted(len(table.titles), table.unit)} above the header.")
    if ends := _edge_columns(names, roles, chosen):
        read_edge_list(table.rows, names, ends, draft)
        return
    if "id" not in roles:
        raise InputError(f"no id column was recognised among {listed(names, 30)}. {_ADVICE}")
    rows = body_rows(table, roles, draft)
    if not chosen and _is_one_link_a_row(names, roles, rows):
        role = "after" if "after" in roles else "before"
        pair = roles[role][0], roles["id"][0]
        read_edge_list(rows, names, pair if role == "after" else (pair[1], pair[0]), draft)
    else:
        read_job_list(rows, names, roles, options, draft)


def _score(chosen: Mapping[str, str], cells: Sequence[str]) -> int:
    roles = assign_roles(cells, {})
    signs = sum(bool(name and find_name(cells, name)) for name in chosen.values())
    signs += bool(_usual_ends(cells) or roles.keys() & {"after", "before", "deadline"})
    return CONVINCING * signs + len(roles) + any(normal(cell) in SURE_IDS for cell in cells)


def _usual_ends(names: Sequence[str]) -> tuple[int, int] | None:
    positions = {normal(name): position for position, name in enumerate(names)}
    pairs = (
        (positions[a], positions[b]) for a, b in EDGE_ENDS if a in positions and b in positions
    )
    return next(pairs, None)


def _edge_columns(
    names: Sequence[str], roles: Roles, chosen: Mapping[str, str]
) -> tuple[int, int] | None:
    if "source" in roles or "target" in roles:
        if "source" not in roles or "target" not in roles or len(chosen) > 2:
            raise InputError(
                "an edge list takes --column source= and --column target=, and no other"
            )
        return roles["source"][0], roles["target"][0]
    ends = _usual_ends(names)
    if ends is None or chosen:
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


def _is_one_link_a_row(names: Sequence[str], roles: Roles, rows: Sequence[Row]) -> bool:
    """Whether a table such as "task, depends on" repeats a job for each of its links."""
    links = roles.get("after", []) + roles.get("before", [])
    job = roles["id"][0]
    if len(links) != 1 or sum(map(bool, names)) != 2 or normal(names[job]) == "id":
        return False
    pairs = [(row.cell(job), row.cell(links[0])) for row in rows]
    if any(len(row.filled) > 2 for row in rows) or any(set(",;|[") & set(b) for _, b in pairs):
        return False
    linked = [name for name, other in pairs if other.casefold() not in NOTHING]
    # If every job has a link, a list of jobs could only be cyclic or incomplete.
    return len(set(linked)) < len(linked) or 0 < len(linked) == len(pairs)
