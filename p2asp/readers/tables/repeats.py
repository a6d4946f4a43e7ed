"""Joins the rows that give one job, such as a row for each of its prerequisites."""

from collections.abc import Sequence

from p2asp.messages.wording import counted, quoted
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.roles import LINK_ROLES, Roles, column_option, link_positions
from p2asp.readers.tables.grid import Row, Table


def first_rows(table: Table, rows: Sequence[Row], roles: Roles, draft: Draft) -> Sequence[Row]:
    """One row for each job. A row that contradicts its job's first is kept, and so refused."""
    key = roles["id"][0]
    if len({row.cells[key] for row in rows}) == len(rows):
        return rows
    links = link_positions(roles)
    used = {position for positions in roles.values() for position in positions}
    merges = table.sheet.merges if table.sheet else ()
    merged = {number for span, positions in merges if key in positions for number in span[1:]}
    firsts: dict[str, Row] = {}
    seen: set[tuple[str, ...]] = set()
    kept = []
    for row in rows:
        copy = Row(row.number, row.cells.copy())
        first = firsts.setdefault(row.cell(key), copy)
        link = (row.cell(key), *map(row.cell, links))
        others = [p for p in range(len(row.cells)) if p not in links and row.cell(p)]
        news = [p for p in others if row.cell(p) != first.cell(p)]
        clashes = {p for p in news if first.cell(p)}
        if row.number in merged:
            is_joined = clashes.isdisjoint(used)
        else:
            is_joined = not clashes and any(link[1:]) and link not in seen
        seen.add(link)
        if first is copy or not is_joined:
            kept.append(copy)
            continue
        first.cells.extend([""] * (len(row.cells) - len(first.cells)))
        for position in news:
            first.cells[position] = ", ".join(
                filter(None, (first.cell(position), row.cell(position)))
            )
    if len(links) == 1:
        _advise_edge_list(table.header, key, links[0], "after" in roles, draft)
    if joined := len(rows) - len(kept):
        draft.notes.append(
            f"Warning: joined {counted(joined, table.unit)} with an earlier one that has the same "
            f"{quoted(table.header[key])}."
        )
    return kept


def _advise_edge_list(
    names: Sequence[str], key: int, link: int, is_after: bool, draft: Draft
) -> None:
    first, second = (link, key) if is_after else (key, link)
    options = f"{column_option('source', names[first])} {column_option('target', names[second])}"
    for role in ("id", *LINK_ROLES):
        advice = [draft.guesses.get(role), f"If each {draft.unit} gives one link, use {options}"]
        draft.guesses[role] = "\n".join(filter(None, advice))
