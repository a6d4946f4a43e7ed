"""Rows of text cells, and the table that they form."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from p2asp.readers.text.text_cells import trimmed


class Row(NamedTuple):
    """An indented cell begins with spaces."""

    number: int
    cells: list[str]

    def cell(self, position: int) -> str:
        text = self.cells[position].strip() if position < len(self.cells) else ""
        return text if text.isascii() and "\0" not in text else trimmed(text)  # For speed.

    @property
    def filled(self) -> list[str]:
        return [text for text in map(trimmed, self.cells) if text]


@dataclass
class Sheet:
    """What a worksheet says about its rows, by their numbers, apart from their cells."""

    name: str
    workbook: bytes = field(default=b"", repr=False)
    hidden: set[int] = field(default_factory=set)
    levels: dict[int, int] = field(default_factory=dict)  # Of the rows that are grouped.
    has_formulas: bool = True  # False only where the workbook is known to have none.
    merges: list[tuple[range, range]] = field(default_factory=list)  # Rows, and positions.


@dataclass
class Table:
    """``rows`` are those below the header, and can be walked once.

    With no header, ``header_row`` and ``score`` are 0 and the columns are "column 1" and so on.
    """

    unit: str  # "line" or "row"
    titles: list[Row]
    header: list[str]
    header_row: int
    score: int
    sample: list[Row]  # The first of ``rows``.
    rows: Iterator[Row]
    sheet: Sheet | None = None
    delimited: tuple[str, str] | None = None  # The text and its separator, if it is no sheet.
