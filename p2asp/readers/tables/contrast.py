"""Compares a row with the columns around it: a name stands out from its column, and data blends in.

A cell blends in if it has the shape of its column, or if its text occurs again as ids do.
"""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from itertools import chain

from p2asp.readers.tables.grid import Row
from p2asp.readers.text.text_cells import trimmed
from p2asp.readers.text.words import NOTHING

STANDS_OUT, UNCLEAR, BLENDS_IN = 1, 0, -1

_COLUMNS_COMPARED = 60
_MOST = 0.7  # The share of a column's cells that gives it a character.
_SEPARATOR = re.compile(r"\s*[,;|\n]\s*")
_NUMBER = re.compile(r"[-+\[($€£'#]*\d|\w{2,9}[.,]? \d+[-/.,] ?\d")  # Dates and "3 days" too.
_CODE = re.compile(r"""[\['"]*([A-Za-zА-Я]|[^\W\d]{1,8}[-_.]?\d[\w.+-]*)['"\]]*""")


class _Shape(Enum):
    NUMBER, CODE, WORDS = range(3)


class _Cell:
    def __init__(self, text: str) -> None:
        self.items = {text, *_SEPARATOR.split(text[:500])}
        if _NUMBER.match(text):
            self.shape = _Shape.NUMBER
        elif _CODE.fullmatch(_SEPARATOR.split(text[:40])[0]):
            self.shape = _Shape.CODE
        else:
            self.shape = _Shape.WORDS


Cells = dict[int, _Cell]  # Those of a row that hold something, by position.
_Homes = dict[str, set[int]]  # The columns in which each item occurs.


def cells_of(row: Row) -> Cells:
    texts = enumerate(map(trimmed, row.cells[:_COLUMNS_COMPARED]))
    return {position: _Cell(text) for position, text in texts if text.casefold() not in NOTHING}


def is_all_words(row: Cells) -> bool:
    return all(cell.shape is _Shape.WORDS for cell in row.values())


def full_columns(rows: Sequence[Cells]) -> set[int]:
    """The columns that nearly every row fills."""
    counts = Counter(chain.from_iterable(rows))
    return {position for position, count in counts.items() if count >= 0.8 * len(rows)}


def contrasts(row: Cells, others: Sequence[Cells]) -> dict[int, int]:
    """By position, whether each cell of ``row`` stands out from the ``others`` or blends in."""
    columns: dict[int, list[_Cell]] = {}
    homes: _Homes = {}
    for position, cell in chain.from_iterable(other.items() for other in others):
        columns.setdefault(position, []).append(cell)
        for item in cell.items:
            homes.setdefault(item, set()).add(position)
    timeline = _timeline(row)
    return {
        position: _contrast(cell, position, columns.get(position, []), homes)
        for position, cell in row.items()
        if position not in timeline
    }


def _contrast(cell: _Cell, position: int, column: Sequence[_Cell], homes: _Homes) -> int:
    # Ids recur as links, and links as ids. A column of few cells may be either.
    recurring = sum(any(homes[item] - {position} for item in other.items) for other in column)
    may_hold_ids = len(column) < 3 or recurring > len(column) / 4
    recurs_in = {home for item in cell.items for home in homes.get(item, ())}
    if position in recurs_in or (recurs_in and may_hold_ids):
        return BLENDS_IN
    shapes = Counter(other.shape for other in column)
    if cell.shape is _Shape.NUMBER and (cell.shape in shapes or not column):
        return BLENDS_IN
    if not column:
        return UNCLEAR
    usual, count = shapes.most_common(1)[0]
    if usual is not _Shape.WORDS and count >= _MOST * len(column):
        return BLENDS_IN if cell.shape is usual else STANDS_OUT
    # Among words, a name stands out only as the one that no link gives.
    is_the_odd_one = cell.shape is _Shape.WORDS and recurring / len(column) >= _MOST
    return STANDS_OUT if is_the_odd_one else UNCLEAR


def _timeline(row: Cells) -> set[int]:
    """The dates or numbers that head a Gantt chart after a row's names. They prove nothing."""
    run: list[int] = []
    for position in reversed(row):
        if row[position].shape is _Shape.WORDS:
            break
        run.append(position)
    return set(run) if len(run) > 2 and len(row) - len(run) > 1 else set()
