"""Rows of text cells, and the table that they form."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from p2asp.readers.text.text_cells import trimmed

_COMMENT = re.compile(r"#[^\w]|// ")
_LONE_COMMENT = re.compile(r"#$|(#|//)\D\S* |//\W*$")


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

    @property
    def is_comment(self) -> bool:
        """A row whose id is ``#12`` or ``//src:lib`` is none."""
        if (text := self.cell(0))[:1] not in ("#", "/"):  # For speed.
            return False
        return bool(_COMMENT.match(text) or (len(self.filled) == 1 and _LONE_COMMENT.match(text)))

    def runs_past(self, header: Sequence[str]) -> bool:
        return any(map(self.cell, range(len(header), len(self.cells))))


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
