"""Adds our columns beside a table on a worksheet, in place of those from an earlier solve."""

from collections.abc import Mapping, Sequence
from copy import copy
from itertools import count
from typing import Any

from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.table import TableColumn

from p2asp.readers.tables.dated import our_columns
from p2asp.writers.cells import put

LATE = "LATE"
_LATE_FONT = Font(name="Calibri", size=11, bold=True, color="FF9C0006")
_LATE_FILL = PatternFill("solid", fgColor="FFFFC7CE")
_CENTRED = Alignment(horizontal="center")
_CLIPPED = Alignment(horizontal="fill")  # Or hidden text would show in an empty cell beside it.
_OF_TEXT, _WIDEST = ("chosen", "pauses"), 60
_ALIGNMENTS = {"key": _CLIPPED, "pauses": Alignment(horizontal="left")}


def add_columns(
    sheet: Any, top: int, headers: Mapping[str, str], rows: Mapping[int, Mapping[str, object]]
) -> None:
    """``headers`` go into the row ``top``. They and the cells of each row are given by role."""
    old = _cleared(sheet, top)
    used = [column for (_, column), cell in sheet._cells.items() if cell.value is not None]
    last = max([*used, *(merged.max_col for merged in sheet.merged_cells.ranges), 0])
    fresh = count(max([last, *old]) + 1)
    columns = dict(zip(headers, [*old, *(next(fresh) for _ in headers)], strict=False))
    model = next((cell for cell in sheet[top] if cell.value is not None), None)
    for role, column in columns.items():
        cell = put(sheet, top, column, headers[role])
        if model is not None:
            cell._style = copy(model._style)
        cell.alignment = _CLIPPED if role == "key" else _CENTRED
        texts = [values.get(role) or "" for values in rows.values() if role in _OF_TEXT]
        longest = min(max((len(str(text)) for text in texts), default=0), _WIDEST)
        _resize(sheet, column, max(len(headers[role]), longest) + 4, is_hidden=role == "key")
    for column in old[len(columns) :]:
        _resize(sheet, column, 10, is_hidden=False)
    for number, values in rows.items():
        for role, column in columns.items():
            cell = sheet.cell(number, column)
            cell.number_format = "General"
            cell.alignment = _ALIGNMENTS.get(role, _CENTRED)
            put(sheet, number, column, values.get(role))
            if values.get("remark") == LATE:
                cell.font, cell.fill = _LATE_FONT, _LATE_FILL
    _widen_filters(sheet, top, [*columns.values()])


def _cleared(sheet: Any, top: int) -> list[int]:
    """Empties the columns that an earlier solve added, and returns their numbers."""
    names = [str(cell.value or "") for cell in sheet[top]]
    old = sorted(position + 1 for position in our_columns(names).values())
    for merged in list(sheet.merged_cells.ranges):
        if merged.max_row >= top and any(merged.min_col <= c <= merged.max_col for c in old):
            sheet.unmerge_cells(merged.coord)
    for place in [place for place in sheet._cells if place[0] >= top and place[1] in old]:
        del sheet._cells[place]
    return old


def _resize(sheet: Any, column: int, width: float, *, is_hidden: bool) -> None:
    """One entry may describe a run of columns, and Excel refuses entries that overlap."""
    sizes = sheet.column_dimensions
    for letter, run in list(sizes.items()):
        if run.min and run.min <= column <= run.max:
            del sizes[letter]
            for first, last in ((run.min, column - 1), (column + 1, run.max)):
                if first <= last:
                    part = copy(run)
                    part.index, part.min, part.max = get_column_letter(first), first, last
                    sizes[part.index] = part
    size = sizes[get_column_letter(column)]
    size.width, size.hidden = width, is_hidden


def _widen_filters(sheet: Any, top: int, columns: Sequence[int]) -> None:
    """Sorting the table must move our cells with their rows."""

    def widened(reference: str | None) -> CellRange | None:
        area = CellRange(reference) if reference and ":" in reference else None
        if area is None or area.min_row != top or area.max_col < columns[0] - 1:
            return None
        area.max_col = max(area.max_col, columns[-1])
        return area

    if area := widened(sheet.auto_filter.ref):
        sheet.auto_filter.ref = area.coord
    for table in sheet.tables.values():
        if table.headerRowCount != 0 and (area := widened(table.ref)):
            _widen_table(sheet, table, area, columns[0])


def _widen_table(sheet: Any, table: Any, area: CellRange, first: int) -> None:
    """Excel wants a name for each column of a table, equal to the text of its header."""
    table.ref = area.coord
    if table.autoFilter:
        filtered = CellRange(table.autoFilter.ref)
        filtered.max_col = area.max_col
        table.autoFilter.ref = filtered.coord
    numbers = count(max(column.id for column in table.tableColumns) + 1)
    for column in range(max(first, area.min_col), area.max_col + 1):
        cell = sheet.cell(area.min_row, column)
        cell.value = str(cell.value or f"Column {column}")
        if column - area.min_col == len(table.tableColumns):
            table.tableColumns.append(TableColumn(id=next(numbers), name=cell.value))
        table.tableColumns[column - area.min_col].name = cell.value
