"""Joins the rows that give one job, such as a row for each of its prerequisites or people."""

from collections.abc import Sequence

from p2asp.messages.wording import counted, listed, quoted
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.roles.finding import Roles, column_option
from p2asp.readers.roles.headings import plan_role, rank
from p2asp.readers.roles.vocabulary import LINK_ROLES
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.text.number_text import plain_integer

_OF_A_LINK = {"linktype": "FS", "lag": "0"}  # By role, what an empty cell means.


def first_rows(table: Table, rows: Sequence[Row], roles: Roles, draft: Draft) -> Sequence[Row]:
    """One row for each job. A row that contradicts its job's first is kept, and so refused."""
    key, links = roles["id"][0], roles.links
    if len({row.cells[key] for row in rows}) == len(rows):
        return rows
    joiner = _Joiner(table, roles)
    jobs: dict[str, list[Row]] = {}
    kept: list[list[Row]] = []
    for row in rows:
        if joiner.adds_to_its_job(row) and row.cell(key) in jobs:
            jobs[row.cell(key)].append(row)
        else:
            kept.append([row])
            jobs.setdefault(row.cell(key), kept[-1])
    if len(links) == 1:
        _advise_edge_list(table.header, key, links[0], "after" in roles, draft)
    if "id" in draft.layout.guesses and len(kept) > len(jobs) and not links:
        draft.layout.guesses["id"] += (
            f"\nIf each {table.unit} is a job of its own, give --column id="
        )
    firsts = list(map(joiner.joined, kept))
    if joined := len(rows) - len(kept):
        differing = [name for p, name in enumerate(table.header) if p in joiner.differing]
        draft.notes.warn(
            f"joined {counted(joined, table.unit)} with an earlier one that has the same "
            f"{quoted(table.header[key])}."
            + (f" They differ in {listed(differing)}." if differing else "")
        )
    return firsts


class _Joiner:
    """A further row of a job brings another link or person, and repeats what the model reads."""

    def __init__(self, table: Table, roles: Roles) -> None:
        self.key, self.links = roles["id"][0], roles.links
        parts = dict(enumerate(map(plan_role, table.header)))
        self.details = {p: _OF_A_LINK[part] for p, part in parts.items() if part in _OF_A_LINK}
        # Under one title, two people may each have a job of their own. Under one id they do not.
        is_title = rank(table.header[self.key], "label") is not None
        self.people = [p for p in parts if parts[p] in ("owner", "resources") and not is_title]
        self.used = roles.taken()
        self.of_the_plan = {p for p in parts if parts[p]} - {*self.details, *self.people}
        merges = table.sheet.merges if table.sheet else ()
        self.merged = {n for span, across in merges if self.key in across for n in span[1:]}
        self.differing: set[int] = set()
        self._seen: set[tuple[str, ...]] = set()
        self._values: dict[tuple[str, int], str] = {}  # By job and column, the first that is given.

    def adds_to_its_job(self, row: Row) -> bool:
        job = row.cell(self.key)
        brought = tuple(map(row.cell, (*self.links, *self.people)))
        is_new = any(brought) and (job, *brought) not in self._seen
        self._seen.add((job, *brought))
        given = {p: text for p in range(len(row.cells)) if (text := row.cell(p))}
        clashes = {
            p
            for p, text in given.items()
            if self._values.setdefault((job, p), text) != text and p not in self.links
        }
        if row.number in self.merged:
            return clashes.isdisjoint(self.used)
        # A number under an unknown name may well be the duration.
        amounts = {p for p in clashes - self.details.keys() if plain_integer(given[p]) is not None}
        return is_new and clashes.isdisjoint(self.used | self.of_the_plan | amounts)

    def joined(self, rows: Sequence[Row]) -> Row:
        """One row that lists what ``rows`` hold. Their links are read from each of them."""
        if len(rows) == 1:
            return rows[0]
        cells = rows[0].cells + [""] * (max(len(row.cells) for row in rows) - len(rows[0].cells))
        linked = [row for row in rows if any(map(row.cell, self.links))]
        for position in set(range(len(cells))) - {*self.links}:
            texts = list(dict.fromkeys(filter(None, (row.cell(position) for row in rows))))
            self.differing |= {position} if len(texts) > 1 else set()
            if texts and linked and position in self.details:
                texts = [row.cell(position) or self.details[position] for row in linked]
            if texts and texts != [rows[0].cell(position)]:
                cells[position] = ", ".join(texts)
        return Row(rows[0].number, cells)


def _advise_edge_list(
    names: Sequence[str], key: int, link: int, is_after: bool, draft: Draft
) -> None:
    first, second = (link, key) if is_after else (key, link)
    options = f"{column_option('source', names[first])} {column_option('target', names[second])}"
    for role in ("id", *LINK_ROLES):
        advice = [
            draft.layout.guesses.get(role),
            f"If each {draft.unit} gives one link, use {options}",
        ]
        draft.layout.guesses[role] = "\n".join(filter(None, advice))
