"""Rows of text cells, and the search for the header among them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from p2asp.errors import InputError
from p2asp.readers import limits
from p2asp.readers.text.text_cells import trimmed
from p2asp.wording import listed

_ROWS_SEARCHED = 60

# How well a row's cells serve as the header; 0 if not at all.
HeaderScore = Callable[[Sequence[str]], int]
CONVINCING = 10  # The least score of a header that could not be a row of jobs.


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return trimmed(self.cells[position]) if position < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [text for text in map(trimmed, self.cells) if text]


@dataclass
class Table:
    """``rows`` are those below the header, and can be walked once."""

    unit: str  # "line" or "row"
    titles: list[Row]
    header: list[str]
    score: int
    rows: Iterator[Row]

    def require_header(self, advice: str) -> None:
        if not self.score:
            seen = (
                f" (the first {self.unit} holds {listed(self.header, 20)})" if self.header else ""
            )
            raise InputError(f"no header with known column names was found{seen}. {advice}")


def find_table(rows: Iterable[Row], unit: str, score: HeaderScore) -> Table:
    """The table whose header is the best of the first rows; the first row if none will do."""
    rest = _with_content(rows)
    head = list(islice(rest, _ROWS_SEARCHED))
    widest = max((len(row.filled) for row in head), default=0)
    best = best_score = widest_above = 0
    for index, row in enumerate(head):
        points, width = score([trimmed(cell) for cell in row.cells]), len(row.filled)
        # Jobs can be called "package" or "release", so rows above a weak header must be titles.
        if points > best_score and (points >= CONVINCING or width > widest_above):
            best, best_score = index, points
            if points > 1 and width == widest:
                break
        widest_above = max(widest_above, width)
    header = [" ".join(trimmed(cell).split()) for cell in head[best].cells] if head else []
    return Table(unit, head[:best], header, best_score, chain(head[best + 1 :], rest))


def _with_content(rows: Iterable[Row]) -> Iterator[Row]:
    cells = 0
    for row in rows:
        cells += len(row.cells)
        limits.ROWS.check(row.number)
        limits.COLUMNS.check(len(row.cells))
        limits.ELEMENTS.check(cells)
        if any(map(trimmed, row.cells)):
            yield row
