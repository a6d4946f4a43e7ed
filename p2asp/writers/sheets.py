"""A table of jobs on a worksheet: the user's own, or else one made from the instance."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

import openpyxl

from p2asp.messages.notes import Caution, Note, Remark
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.origin import Origin
from p2asp.readers.drafts.attributes import attribute_value
from p2asp.readers.tables.archive import checked_archive, read_sheet
from p2asp.readers.tables.cell_text import Measure
from p2asp.readers.tables.grid import Row
from p2asp.readers.tables.rows import UNCALCULATED
from p2asp.readers.tables.separated import separated_rows
from p2asp.readers.tables.workbook import Workbook, workbook_kind
from p2asp.readers.text.text_cells import guarded, unguarded
from p2asp.writers.cells import FormulaValues, put, saved, tidy
from p2asp.writers.tables import as_text, instance_rows

_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_MOST_MERGED_CELLS = 1_000_000  # openpyxl makes an object of each.
# The parts of a workbook that openpyxl carries over, or that a spreadsheet program makes anew.
_CARRIED = re.compile(
    r"workbook|worksheets|styles|theme|sharedStrings|calcChain|tables|comments|externalLinks|pivot"
    r"|printerSettings|persons|_rels|drawings/.*vml"
)
# What the others hold, by the beginning of their names.
_NOT_CARRIED = {
    "drawings|charts|media|diagrams": "charts, pictures and shapes",
    "vbaProject": "macros",
    "ctrlProps|activeX": "controls",
    "slicer|timeline": "slicers",
    "threadedComments": "threads of comments",
    "connections|queryTables|model": "data connections",
    "metadata": "dynamic arrays, which no longer grow or shrink",
    "richData": "pictures and linked data in cells",
    "featurePropertyBag": "check boxes",
    "embeddings": "embedded files",
}
_MADE_UP = Remark(
    "The file is no list of jobs in a table, so this table was made from its jobs. It has no "
    "machine count, calendar, capacities or time off, so plan again from the original."
)
_ONLY_VALUES = "only the workbook's values could be copied, without formulas or formatting."


@dataclass
class JobSheet:
    """``rows`` gives the row of each id, and ``notes`` say what is not as in the user's file."""

    sheet: Any
    header_row: int
    rows: Mapping[str, int]
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    formula_values: FormulaValues = field(default_factory=dict)
    notes: Sequence[Note] = ()


def instance_xlsx(instance: Instance) -> bytes:
    """The table of ``instance_csv``, as a workbook."""
    return saved(_plain(instance_rows(instance), instance).sheet.parent)


def job_sheet(instance: Instance) -> JobSheet:
    origin = instance.origin
    if origin is None:
        made = _plain(instance_rows(instance, dates=True), instance)
        made.notes = [_MADE_UP]
        return made
    if isinstance(origin.content, tuple):
        return _copied(separated_rows(*origin.content), origin)
    has_room = origin.header_row or origin.first_row > 1  # Or our headers need a new first row.
    if has_room and workbook_kind(origin.content) == ".xlsx":
        with suppress(Exception):  # openpyxl can raise nearly anything, even where it could stream.
            return _opened(origin.content, origin)
    return _values_copied(Workbook(origin.content), origin)


def _values_copied(original: Workbook, origin: Origin) -> JobSheet:
    plan = origin.sheet or ""
    copy = _copied(original.rows(plan), origin)
    book = copy.sheet.parent
    for position, name in enumerate(original.names):
        if name != plan:
            sheet = book.create_sheet(_title(name), position)
            sheet.sheet_state = "hidden" if name in original.sheets.hidden else "visible"
            for row in original.rows(name):
                _put_row(sheet, row.number, row)
    copy.notes = [Caution(_ONLY_VALUES)]
    return copy


def _title(name: str) -> str:
    """Excel allows less in a sheet's name than other programs do."""
    return re.sub(r"[][*?:/\\\x00-\x1f]", " ", name)[:31]


def _put_row(sheet: Any, number: int, row: Row) -> None:
    for column, text in enumerate(row.cells, 1):
        if text:
            cell = put(sheet, number, column, _typed(str(text)))
            if isinstance(text, Measure):
                cell.number_format = f'General" {text.unit}"'


def _new_sheet(title: str | None = None) -> Any:
    book = openpyxl.Workbook()
    book.worksheets[0].title = _title(title or "Plan")
    return book.worksheets[0]


def _plain(rows: Iterable[Sequence[object]], instance: Instance) -> JobSheet:
    sheet = _new_sheet()
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is not None and value != "":
                put(sheet, number, column, _kept(value))
    tidy(sheet, 1)
    return JobSheet(sheet, 1, {job.id: row for row, job in enumerate(instance.jobs, 2)})


def _kept(value: object) -> object:
    """A cell is text already, so it needs an apostrophe only where our readers do."""
    if isinstance(value, bool | int | float | Decimal | date):
        return value
    text = as_text(value)
    return text if unguarded(text) == text == attribute_value(text) else guarded(text)


def _copied(rows: Iterable[Row], origin: Origin) -> JobSheet:
    """A table that has no header gets an empty row for ours."""
    sheet = _new_sheet(origin.sheet)
    shift = int(not origin.header_row and origin.first_row == 1)
    header_row = origin.header_row or origin.first_row - 1 + shift
    numbers, lost = {}, 0
    for row in rows:
        numbers[row.number] = number = row.number + shift - lost
        _put_row(sheet, number, row)
        if isinstance(origin.content, tuple):  # Its rows go by lines, and a cell may hold several.
            lost += sum(len(re.findall("\r\n?|\n", text)) for text in row.cells)
    header_row = numbers.get(header_row, header_row) if not shift else 1
    tidy(sheet, header_row)
    places = {name: numbers[place] for name, place in origin.rows.items()}
    return JobSheet(sheet, header_row, places, origin.groups)


def _typed(text: str) -> object:
    """A number or a date, where that reads back as the same text."""
    if _ISO_DATE.fullmatch(text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    value = attribute_value(text)
    is_number = type(value) in (int, float) and f"{value:.15g}" == text
    return value if is_number else text


def _opened(data: bytes, origin: Origin) -> JobSheet:
    archive = checked_archive(data)
    with warnings.catch_warnings(record=True) as dropped:
        warnings.simplefilter("always")
        values = openpyxl.load_workbook(io.BytesIO(archive.data), read_only=True, data_only=True)
        streams: list[Any] = list(values.worksheets)
        merges = [read_sheet(data, each._worksheet_path, "").merges for each in streams]
        if sum(len(a) * len(b) for each in merges for a, b in each) > _MOST_MERGED_CELLS:
            raise MemoryError
        book = openpyxl.load_workbook(io.BytesIO(data), rich_text=True)
        known = {s.title: _values(s, book[s.title]) for s in streams if archive.has_formulas}
    book.calculation.fullCalcOnLoad = archive.is_stale
    fragile = _not_carried(zipfile.ZipFile(io.BytesIO(data)).namelist())
    if any("extension" in str(warning.message) for warning in dropped):
        fragile.append("sparklines and newer kinds of conditional formatting and validation")
    notes = [Caution(f"this copy may have changed or lost the workbook's {f}.") for f in fragile]
    header_row = origin.header_row or origin.first_row - 1
    return JobSheet(book[origin.sheet or ""], header_row, origin.rows, origin.groups, known, notes)


def _not_carried(paths: Iterable[str]) -> list[str]:
    parts = [path[3:] for path in paths if path.startswith("xl/") and not path.endswith("/")]
    things = (
        next((what for start, what in _NOT_CARRIED.items() if re.match(start, part)), None)
        or f"part {quoted(part.partition('/')[0])}"
        for part in parts
        if not _CARRIED.match(part) and not part.endswith(".rels")
    )
    return list(dict.fromkeys(things))


def _values(stream: Any, sheet: Any) -> dict[str, tuple[str, Any]]:
    formulas = {place for place, cell in sheet._cells.items() if cell.data_type == "f"}
    stream.reset_dimensions()
    return {
        cell.coordinate: (cell.data_type, cell.value)
        for row in (stream.iter_rows() if formulas else ())
        for cell in row
        if hasattr(cell, "row") and (cell.row, cell.column) in formulas
        if cell.value != UNCALCULATED
    }
