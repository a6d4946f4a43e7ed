"""The sheets of an .xlsx workbook, through openpyxl."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import openpyxl

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable
from p2asp.readers.notes import Notes
from p2asp.readers.tables.archive import checked_archive, read_sheet
from p2asp.readers.tables.cell_text import Measure, cell_text, unit_in_format
from p2asp.readers.tables.grid import Row, Sheet

_INDENTED = 10  # The columns in which an indent may mark an outline.


class XlsxSheets:
    def __init__(self, data: bytes) -> None:
        self._data = data
        with _reading():
            self._archive = checked_archive(data)
            self._book: Any = openpyxl.load_workbook(
                io.BytesIO(self._archive.data), read_only=True, data_only=True, keep_links=False
            )
        self.names = [each.title for each in self._book.worksheets]
        self.hidden = {name for name in self.names if self._book[name].sheet_state != "visible"}
        self.warnings = Notes()

    def sheet(self, name: str) -> Sheet:
        with _reading():
            sheet = read_sheet(self._archive.data, self._book[name]._worksheet_path, name)
        sheet.workbook, sheet.has_formulas = self._data, self._archive.has_formulas
        return sheet

    def rows(self, name: str) -> Iterator[Row]:
        sheet = self._book[name]
        sheet.reset_dimensions()  # Some programs state a range that leaves cells out.
        numbered = enumerate(sheet.iter_rows(), 1)
        while True:
            with _reading():
                rows = [Row(number, self._texts(cells)) for number, cells in islice(numbered, 100)]
            if not rows:
                return
            yield from rows

    def _texts(self, cells: tuple[Any, ...]) -> list[str]:
        texts = [cell_text(cell.value) for cell in cells]
        for position, cell in enumerate(cells if self._archive.has_own_formats else ()):
            if type(cell.value) in (int, float) and (unit := unit_in_format(cell.number_format)):
                texts[position] = Measure(texts[position], unit)
        for position, cell in enumerate(cells[:_INDENTED] if self._archive.has_indents else ()):
            if cell.data_type == "s" and texts[position][:1] not in "'":
                texts[position] = "  " * min(int(cell.alignment.indent), 250) + texts[position]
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
