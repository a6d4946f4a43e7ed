"""Tries a column as links to the ids in another, on a sample of its cells."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from p2asp.messages.errors import InputError
from p2asp.readers.drafts.draft import UNKNOWN, Draft, Entry
from p2asp.readers.drafts.references import Aliases, References
from p2asp.readers.options import Options
from p2asp.readers.roles.hints import hinted_direction
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.shorthand import Phrases, other_names, spelt_out
from p2asp.readers.text.text_cells import unguarded
from p2asp.readers.text.words import NOTHING

_LENIENT = Options(ignore_unknown=True)
_ROWS = 1000
_CELLS = 150
_ITEM = re.compile(r"""[^,;|\n\[\]"']+""")
_WORD = re.compile(r"[\w.-]+")
_AMOUNT = re.compile(r"\d+(\.\d+|,(0|5|25|75))?")  # As a duration is, with a decimal comma too.


@dataclass
class Fit:
    """What came of reading the cells of a column as links. Jobs are known by their row."""

    resolved: int = 0
    failed: int = 0
    by_name: int = 0  # Links that give a job's name instead of its id.
    links: set[tuple[int, int]] = field(default_factory=set)  # The cell's row, and the row named.
    is_numeric: bool = True  # Whether each cell could as well be a duration, a level or a rank.

    @property
    def share(self) -> float:
        return self.resolved / (self.resolved + self.failed or 1)

    @property
    def is_whole(self) -> bool:
        return self.share == 1

    @property
    def named_rows(self) -> set[int]:
        return {named for _, named in self.links}

    @property
    def upward(self) -> float:
        """The share of the links that name an earlier row."""
        return sum(named < own for own, named in self.links) / (len(self.links) or 1)

    @property
    def is_acyclic(self) -> bool:
        graph: TopologicalSorter[int] = TopologicalSorter()
        for own, named in self.links:
            graph.add(own, named)
        try:
            graph.prepare()
        except CycleError:
            return False
        return True


class Evidence:
    """The first rows of a table, with the others to look in for ids that those do not hold."""

    def __init__(self, table: Table, rows: Sequence[Row]) -> None:
        self.table, self.header, self.all_rows = table, table.header, rows
        self.rows = [row for row in rows[:_ROWS] if not _is_remark(row, table.header)]
        self._cells: dict[int, list[tuple[int, str]]] = {}

    def cells(self, position: int) -> list[tuple[int, str]]:
        """The row and text of the first cells that hold something."""
        if position not in self._cells:
            cells = ((row.number, row.cell(position)) for row in self.rows)
            filled = (cell for cell in cells if cell[1].casefold() not in NOTHING)
            self._cells[position] = list(islice(filled, _CELLS))
        return self._cells[position]

    def is_key(self, position: int) -> bool:
        """Whether most rows have a value of their own in this column."""
        values = [text for row in self.rows if (text := row.cell(position))]
        return 2 * len(values) >= len(self.rows) and 4 * len(set(values)) >= 3 * len(values)

    def is_unique(self, position: int) -> bool:
        values = {row.cell(position) for row in self.rows}
        return len(values) == len(self.rows) > 0 and "" not in values

    def counts_rows(self, position: int) -> bool:
        """Whether the column runs 1, 2, 3 and on."""
        rows = enumerate(self.rows, 1)
        return len(self.rows) > 2 and all(row.cell(position) == str(n) for n, row in rows)

    def fit(self, links: Sequence[int], key: int, aliases: Iterable[int] = ()) -> Fit:
        columns = sorted(aliases)
        fit = self._fit_to_column(links, self.rows, key, columns)
        if fit.failed and len(self.all_rows) > _ROWS:
            named = self._later_rows_named(self._links(links), [key, *columns])
            fit = self._fit_to_column(links, [*self.rows, *named], key, columns)
        return fit

    def _links(self, positions: Sequence[int]) -> list[tuple[int, str]]:
        return [cell for position in positions for cell in self.cells(position)]

    def _fit_to_column(
        self, links: Sequence[int], rows: Sequence[Row], key: int, aliases: Sequence[int]
    ) -> Fit:
        rows = [row for row in rows if row.cell(key)]
        ids = {row.number: unguarded(row.cells[key]) for row in rows}
        others = other_names(rows, list(ids.values()), aliases)
        return self.fit_to_ids(links, ids, others, self.header[key])

    def fit_to_ids(
        self, links: Sequence[int], ids: Mapping[int, str], aliases: Aliases = (), title: str = ""
    ) -> Fit:
        """``ids`` gives one for each row's number."""
        draft, cells = Draft(_LENIENT), self._links(links)
        draft.by_id = {name: Entry(name, number) for number, name in reversed(list(ids.items()))}
        # Under another name, "2-3" is more likely a number of weeks than two jobs.
        are_named = all(hinted_direction(self.header[position]) for position in links)
        phrases = Phrases(draft.by_id if are_named else (), title, (text for _, text in cells))
        return _tried(cells, ids, References(draft, aliases, phrases))

    def _later_rows_named(self, cells: list[tuple[int, str]], keys: Sequence[int]) -> Iterator[Row]:
        wanted = {text for _, text in cells}
        for pattern in (_ITEM, _WORD, re.compile(r"\d+")):
            wanted |= {item.strip() for _, text in cells for item in pattern.findall(text)}
        for key in keys:
            later = islice(self.all_rows, _ROWS, None)
            named = (r for r in later if key < len(r.cells) and r.cells[key].strip() in wanted)
            yield from islice(named, 10 * _ROWS)


def _is_remark(row: Row, header: Sequence[str]) -> bool:
    return row.is_comment or row.cells[:2] == header[:2]


def _tried(cells: Sequence[tuple[int, str]], ids: Mapping[int, str], references: References) -> Fit:
    draft, fit = references.draft, Fit()
    expand = spelt_out(draft.by_id)
    for number, text in cells:
        owner, unknown = Entry("", number), draft.unused[UNKNOWN]
        try:
            references.link(owner, expand(text), "after")
        except InputError:  # It names jobs, but not clearly. Reading the table will say so.
            owner.after.clear()
        if draft.unused[UNKNOWN] > unknown:
            fit.failed += 1
            if fit.failed > 2 * fit.resolved + 10:
                break
        elif owner.after or text.strip("0.,[] "):
            fit.resolved += 1
            fit.is_numeric &= bool(_AMOUNT.fullmatch(text))
        own = draft.by_id[ids[number]].place if number in ids else number
        fit.links |= {(own, draft.by_id[name].place) for name in owner.after}
    fit.by_name = references.by_alias
    return fit
