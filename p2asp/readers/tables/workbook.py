"""Picks a workbook's sheet, and gives its cells as the text that a CSV file would hold."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from itertools import islice, repeat
from typing import Any

import openpyxl

from p2asp.errors import InputError
from p2asp.readers import limits
from p2asp.readers.tables.grid import CONVINCING, HeaderScore, Row, Table, find_table
from p2asp.readers.tables.rows import UNCALCULATED
from p2asp.readers.text.source import Source
from p2asp.wording import listed, printable, quoted, suggestion

_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >/]")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_ESCAPE = re.compile(r"_x(00[01][0-9A-F])_")


def workbook_table(source: Source, score: HeaderScore, sheet: str | None) -> Table:
    """The table on ``sheet``, or on the only sheet that looks the part."""
    with _reading():
        book = _Workbook(source.data)
    names = [each.title for each in book.values.worksheets]
    name = _named(names, sheet) if sheet is not None else _likeliest(book, names, score)
    if others := [other for other in names if other != name]:
        source.notes.append(f"Read the sheet {quoted(name)}, and not {listed(others)}.")
    return find_table(book.rows(name), "row", score)


class _Workbook:
    def __init__(self, data: bytes) -> None:
        has_formulas = self._is_stale = False
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile stops at the stated size of a member, so these sizes can be trusted.
            limits.UNPACKED_BYTES.check(sum(member.file_size for member in archive.infolist()))
            if not any(name.endswith("workbook.xml") for name in archive.namelist()):
                raise InputError("this archive is not an Excel workbook; save it as .xlsx or CSV")
            elements = 0
            for member in archive.infolist():
                if member.filename.endswith((".xml", ".rels")):
                    with archive.open(member) as stream:
                        xml = stream.read(member.file_size)
                    elements += xml.count(b"<") - xml.count(b"</")
                    limits.ELEMENTS.check(elements)
                    if b"<!ENTITY" in xml:
                        raise InputError("the workbook defines XML entities, which are not read")
                    has_formulas |= bool(_FORMULA.search(xml))
                    self._is_stale |= bool(_NEVER_CALCULATED.search(xml))
        self.values = _open(data, data_only=True)
        self._formulas = _open(data, data_only=False) if has_formulas else None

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
            is_missing = cell.value is None or (self._is_stale and cell.value == 0)
            if formula.data_type == "f" and cell.data_type == "n" and is_missing:
                texts[position] = UNCALCULATED
        while texts and not texts[-1]:
            texts.pop()
        return texts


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


def _likeliest(book: _Workbook, names: list[str], score: HeaderScore) -> str:
    tables = {name: find_table(book.rows(name), "row", score) for name in names}
    filled = [name for name in names if tables[name].header]
    if not filled:
        raise InputError("the workbook is empty")
    shown = [name for name in filled if book.values[name].sheet_state == "visible"] or filled
    least = CONVINCING if any(tables[name].score >= CONVINCING for name in shown) else 1
    fitting = [name for name in shown if tables[name].score >= least]
    if len(fitting) > 1:
        raise InputError(f"the sheets {listed(fitting)} could each be meant; choose with --sheet")
    return max(shown, key=lambda name: tables[name].score)
