"""Puts values into a workbook's cells so that text stays text, and saves the workbook."""

import io
import re
import zipfile
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.writer.excel import ExcelWriter

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted

BOLD = Font(name="Calibri", size=11, bold=True)
LONGEST_TEXT = 32_767
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_FIRST_DAY = date(1900, 3, 1)  # Spreadsheets disagree about earlier days.
_WIDEST = 50
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f]")
_NOT_A_CHARACTER = re.compile("[\ud800-\udfff\ufffe\uffff]")
# openpyxl leaves a run of spaces in rich text unmarked, so that Excel would not keep it.
_BARE_SPACES = re.compile(rb"<t>(\s+)</t>")
_FORMULA_CELL = re.compile(rb'<c r="(\w+)"([^>]*)>(<f\b[^>]*(?:/>|>[^<]*</f>))<v ?(?:/>|></v>)')

# By sheet and coordinate, the type and the value that were saved with each formula.
FormulaValues = Mapping[str, Mapping[str, tuple[str, Any]]]


def put(sheet: Any, row: int, column: int, value: object) -> Any:
    """Sets a cell and returns it. What a cell's number or date would not keep becomes text."""
    if row > _LAST_ROW or column > _LAST_COLUMN:
        raise InputError("the table is too large for a workbook; write CSV or JSON instead")
    cell = sheet.cell(row, column)
    if isinstance(value, date) and value >= _FIRST_DAY:
        cell.value, cell.number_format = value, "yyyy-mm-dd"
    elif value is None or isinstance(value, bool) or _is_exact(value):
        cell.value = value
    else:
        text = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
        if len(text) > LONGEST_TEXT:
            raise InputError(
                f"{quoted(text, 40)} is too long for a workbook's cell; write CSV or JSON instead"
            )
        cell.value = _NOT_A_CHARACTER.sub("\ufffd", text)
        cell.data_type = "s"  # Otherwise a text that begins with = is saved as a formula.
        if text.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # It stays text even when the cell is edited.
    return cell


def _is_exact(value: object) -> bool:
    if isinstance(value, int):
        return abs(value) < 10**15
    return isinstance(value, float | Decimal) and float(f"{value:.15g}") == float(value) < 1e15


def tidy(sheet: Any, header_row: int) -> None:
    """Gives a new sheet a bold header that stays in view, and columns wide enough to read."""
    top = max(1, header_row)
    for number, cells in enumerate(sheet.iter_cols(min_row=top, max_row=top + 200), 1):
        longest = max(len(str(cell.value or "")) for cell in cells)
        sheet.column_dimensions[get_column_letter(number)].width = min(max(longest, 6), _WIDEST) + 2
        if header_row:
            cells[0].font = BOLD
    if 0 < header_row < 10:
        sheet.freeze_panes = f"A{header_row + 1}"


def saved(book: Any, formula_values: FormulaValues | None = None) -> bytes:
    """The workbook as a file that holds no time of writing, so that it is always the same."""
    first, final = io.BytesIO(), io.BytesIO()
    book.properties.created = book.properties.modified = datetime(2000, 1, 1)
    ExcelWriter(book, zipfile.ZipFile(first, "w")).save()
    values = {sheet.path[1:]: (formula_values or {}).get(sheet.title) for sheet in book.worksheets}
    with zipfile.ZipFile(first) as plain, zipfile.ZipFile(final, "w") as packed:
        for name in plain.namelist():
            content = plain.read(name)
            if name in values:
                content = _BARE_SPACES.sub(rb'<t xml:space="preserve">\1</t>', content)
            if known := values.get(name):
                content = _with_values(content, known, book.epoch)
            packed.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return final.getvalue()


def _with_values(xml: bytes, values: Mapping[str, tuple[str, Any]], epoch: datetime) -> bytes:
    """openpyxl saves formulas without their values, which only a spreadsheet program could read."""

    def restored(cell: re.Match[bytes]) -> bytes:
        kind, value = values.get(cell[1].decode(), ("n", None))
        if isinstance(value, date | time | timedelta):
            kind, value = "n", to_excel(value, epoch)  # type: ignore[no-untyped-call]
        kind = kind if kind in ("n", "b", "e") else "str"
        text = "" if value is None else escape(str(int(value) if kind == "b" else value))
        parts = cell[1], cell[2], kind.encode(), cell[3], text.encode()
        return b'<c r="%s"%s t="%s">%s<v>%s</v>' % parts

    return _FORMULA_CELL.sub(restored, xml)
