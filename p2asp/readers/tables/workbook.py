"""Picks a workbook's sheet, and gives its cells as the text that a CSV file would hold."""

import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, time
from itertools import islice, repeat
from typing import Any

import openpyxl

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, printable, quoted, suggestion
from p2asp.readers.tables.archive import Archive, checked_archive, read_sheet
from p2asp.readers.tables.dated import VERDICT_SHEET
from p2asp.readers.tables.grid import Row, Sheet, Table
from p2asp.readers.tables.header import HeaderScore, find_table
from p2asp.readers.tables.rows import UNCALCULATED
from p2asp.readers.text.source import Source

_INDENTED = 10  # The columns in which an indent may mark an outline.
_ESCAPE = re.compile(r"_x(00[01][0-9A-F])_")


def workbook_table(
    source: Source,
    score: HeaderScore,
    sheet: str | None,
    likeness: Callable[[Table], int],
    *,
    dated: bool = False,
) -> Table:
    """The table on ``sheet``, or on the only sheet with the greatest ``likeness``.

    ``dated`` keeps the columns that ``solve`` added.
    """
    with _reading():
        book = _Workbook(checked_archive(source.data), dated)
    names = [each.title for each in book.values.worksheets if each.title != VERDICT_SHEET]
    table = book.table(_named(names, sheet), score) if sheet is not None else None
    table = table or _likeliest(book, names, score, likeness)
    assert table.sheet
    if others := [other for other in names if other != table.sheet.name]:
        source.notes.append(f"Read the sheet {quoted(table.sheet.name)}, and not {listed(others)}.")
    return table


def verdict_facts(source: Source) -> dict[str, str]:
    """The first two cells of each row of the sheet that ``solve`` added, if there is one."""
    with _reading():
        book = _open(checked_archive(source.data).data, data_only=True)
        rows = islice(_cells(book, VERDICT_SHEET), 1000) if VERDICT_SHEET in book else ()
        return {_text(row[0].value): _text(row[1].value) for row in rows if len(row) > 1}


def sheet_rows(data: bytes, name: str) -> Iterator[Row]:
    with _reading():
        return _Workbook(checked_archive(data)).rows(name)


class _Workbook:
    def __init__(self, archive: Archive, dated: bool = False) -> None:
        self._archive, self._dated = archive, dated
        self.values = _open(archive.data, data_only=True)
        self._formulas = _open(archive.data, data_only=False) if archive.has_formulas else None

    def table(self, name: str, score: HeaderScore) -> Table:
        with _reading():
            sheet = read_sheet(self._archive.data, self.values[name]._worksheet_path, name)
        rows = _filled_down(self.rows(name), sheet) if sheet.merges else self.rows(name)
        return replace(find_table(rows, "row", score, dated=self._dated), sheet=sheet)

    def rows(self, name: str) -> Iterator[Row]:
        formulas = _cells(self._formulas, name) if self._formulas else repeat(())
        pairs = enumerate(zip(_cells(self.values, name), formulas, strict=False), 1)
        while True:
            with _reading():
                rows = [Row(number, self._texts(*pair)) for number, pair in islice(pairs, 100)]
            if not rows:
                return
            yield from rows

    def _texts(self, cells: tuple[Any, ...], formulas: tuple[Any, ...]) -> list[str]:
        texts = [_text(cell.value) for cell in cells]
        for position, formula in enumerate(formulas):
            # Programs that write formulas without working them out store nothing, or 0.
            cell = cells[position]
            is_missing = cell.value is None or (self._archive.is_stale and cell.value == 0)
            if formula.data_type == "f" and cell.data_type == "n" and is_missing:
                texts[position] = UNCALCULATED
        for position, cell in enumerate(cells[:_INDENTED] if self._archive.has_indents else ()):
            if cell.data_type == "s" and texts[position][:1] not in "'":
                texts[position] = "  " * min(int(cell.alignment.indent), 250) + texts[position]
        while texts and not texts[-1]:
            texts.pop()
        return texts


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


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions.
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything in openpyxl.
        cause = printable(str(error.__cause__ or error))[:200]
        raise InputError(f"not a readable Excel workbook: {cause}") from None


def _open(data: bytes, *, data_only: bool) -> Any:
    stream = io.BytesIO(data)
    return openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)


def _cells(book: Any, name: str) -> Iterator[tuple[Any, ...]]:
    sheet = book[name]
    sheet.reset_dimensions()  # Some programs state a range that leaves cells out.
    yield from sheet.iter_rows()


def _text(value: object) -> str:
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.15g}"  # As it is shown.
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return "" if value is None else str(value)


def _named(names: list[str], sheet: str) -> str:
    by_key = {str(number): name for number, name in enumerate(names, 1)}
    by_key |= {name.casefold(): name for name in names}
    if str(sheet).casefold() not in by_key:
        hint = suggestion(str(sheet), names) or f"; there are {listed(names, 30)}"
        raise InputError(f"there is no sheet {quoted(sheet)}{hint}")
    return by_key[str(sheet).casefold()]


def _likeliest(
    book: _Workbook, names: list[str], score: HeaderScore, likeness: Callable[[Table], int]
) -> Table:
    tables = {name: book.table(name, score) for name in names}
    filled = [name for name in names if tables[name].header]
    if not filled:
        raise InputError("the workbook is empty")
    shown = [name for name in filled if book.values[name].sheet_state == "visible"] or filled
    points = {name: likeness(tables[name]) for name in shown} if len(shown) > 1 else {shown[0]: 0}
    best = [name for name in shown if points[name] == max(points.values())]
    if len(best) > 1 and points[best[0]]:
        raise InputError(f"the sheets {listed(best)} could each be meant; choose with --sheet")
    return tables[best[0]]
