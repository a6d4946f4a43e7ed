"""Opens a workbook of any kind, and picks its sheet."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Note, Remark
from p2asp.messages.wording import listed, quoted, suggestion
from p2asp.readers.tables.dated import VERDICT_SHEET
from p2asp.readers.tables.grid import Row, Sheet, Table
from p2asp.readers.tables.header import HeaderScore, find_table
from p2asp.readers.tables.value_sheets import ValueSheets
from p2asp.readers.tables.xlsx_sheets import XlsxSheets
from p2asp.readers.text.source import OFFICE, Source

_XLS_STREAMS = ("Workbook", "Book", "WORKBOOK", "BOOK")


class Workbook:
    """``dated`` keeps the columns that ``solve`` added."""

    def __init__(self, data: bytes, *, dated: bool = False) -> None:
        kind = workbook_kind(data)
        self.sheets = XlsxSheets(data) if kind == ".xlsx" else ValueSheets(data, kind)
        self.names = [name for name in self.sheets.names if name != VERDICT_SHEET]
        self._dated, self._sheet = dated, cache(self.sheets.sheet)

    def rows(self, name: str) -> Iterator[Row]:
        rows, sheet = self.sheets.rows(name), self._sheet(name)
        return _filled_down(rows, sheet) if sheet.merges else rows

    def table(self, name: str, score: HeaderScore) -> Table:
        table = find_table(self.rows(name), "row", score, dated=self._dated)
        return replace(table, sheet=self._sheet(name))

    def choose(
        self,
        sheet: str | None,
        score: HeaderScore,
        likeness: Callable[[Table], int],
        remedy: str = "choose with --sheet",
    ) -> tuple[str, Table]:
        """The sheet that ``sheet`` names, or else the only one with the greatest ``likeness``."""
        if sheet is not None:
            name = _named(self.names, sheet)
            return name, self.table(name, score)
        tables = {name: self.table(name, score) for name in self.names}
        filled = [name for name in self.names if tables[name].header]
        if not filled:
            raise InputError("the workbook is empty")
        shown = [name for name in filled if name not in self.sheets.hidden] or filled
        points = {name: likeness(tables[name]) if len(shown) > 1 else 0 for name in shown}
        best = [name for name in shown if points[name] == max(points.values())]
        if len(best) > 1 and points[best[0]]:
            raise InputError(f"the sheets {listed(best)} could each be meant; {remedy}")
        return best[0], tables[best[0]]

    def notes(self, read: list[str]) -> list[Note]:
        """What to say once the sheets ``read`` were read."""
        others = [name for name in self.names if name not in read]
        said = f"Read the sheet{'s' * (len(read) > 1)} {listed(read)}"
        said += f", and not {listed(others)}." if others else "."
        return [*[Remark(said)] * (len(self.names) > 1), *self.sheets.warnings]


def workbook_kind(data: bytes) -> str:
    """The usual extension of such a workbook. For what is none, the reader of .xlsx says why."""
    if data.startswith(OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("the workbook has a password; save a copy without one")
        if not any(name.encode("utf-16-le") in data for name in _XLS_STREAMS):
            raise InputError("the file is an Office file, but no workbook, or it is damaged")
        return ".xls"
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = set(archive.namelist())
        if {"mimetype", "content.xml"} <= parts:
            return ".ods"
        if "xl/workbook.bin" in parts:
            return ".xlsb"
    return ".xlsx"


def verdict_facts(source: Source) -> dict[str, str]:
    """The first two cells of each row of the sheet that ``solve`` added, if there is one."""
    sheets = Workbook(source.data).sheets
    rows = islice(sheets.rows(VERDICT_SHEET), 1000) if VERDICT_SHEET in sheets.names else ()
    return {row.cell(0): row.cells[1] for row in rows if len(row.cells) > 1}


def _filled_down(rows: Iterable[Row], sheet: Sheet) -> Iterator[Row]:
    """Gives a merged cell's text to each of its rows that holds something of its own."""
    tops: dict[int, list[tuple[int, int]]] = {}
    for span, positions in sheet.merges:
        tops.setdefault(span.start, []).append((positions.start, span.stop))
    open_cells: dict[int, tuple[int, str]] = {}  # By position: the row after it, and its text.
    for row in rows:
        open_cells = {p: cell for p, cell in open_cells.items() if row.number < cell[0]}
        for position, (_, text) in open_cells.items() if row.filled else ():
            row.cells.extend([""] * (position + 1 - len(row.cells)))
            row.cells[position] = text
        for position, stop in tops.get(row.number, ()):
            if row.cell(position):
                open_cells[position] = stop, row.cells[position]
        yield row


def _named(names: list[str], sheet: str) -> str:
    by_key = {str(number): name for number, name in enumerate(names, 1)}
    by_key |= {name.casefold(): name for name in names}
    if str(sheet).casefold() not in by_key:
        hint = suggestion(str(sheet), names) or f"; there are {listed(names, 30)}"
        raise InputError(f"there is no sheet {quoted(sheet)}{hint}")
    return by_key[str(sheet).casefold()]
