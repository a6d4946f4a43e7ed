"""The sheets of an .ods, .xls or .xlsb workbook, of which calamine gives little but the values."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from typing import Any, NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable
from p2asp.readers import limits
from p2asp.readers.library_process import call_library
from p2asp.readers.notes import Notes
from p2asp.readers.tables.cell_text import cell_text, time_unit
from p2asp.readers.tables.grid import Row, Sheet

_ODS_DURATION = re.compile(r"PT([0-9]{1,7})H([0-9]{2})M([0-9]{2}(?:\.[0-9]+)?)S")
_MOST_MEMORY = 3 << 30  # Calamine fills the whole rectangle around a sheet's cells.
_UNITS = "units of time in cell formats"
# What calamine passes over, with its sign in the XML of an .ods file.
_UNSEEN = {
    "errors such as #REF! (read as empty cells)": rb'value-type="error"',
    "formulas without a saved value (read as empty cells)": (
        rb"<table:table-cell(?![^<>]*value-type=)[^<>]*table:formula="
    ),
    "hidden rows": rb'<table:table-row [^<>]*visibility="(?:collapse|filter)"',
    "grouped rows": rb"<table:table-row-group",
    "indents": rb'<style:paragraph-properties [^<>]*margin-left="[0.]*[1-9]',
    "cells merged over several rows": rb'number-rows-spanned="(?!1")',
}
_AFTER_A_NUMBER = re.compile(rb'value-type="float"[^<>]*>\s*<text:p>[-0-9.,]+([^<0-9]{1,30})<')


class _Values(NamedTuple):
    is_hidden: bool
    rows: list[Row]
    merges: list[tuple[range, range]] | None  # None if they are not known.


class ValueSheets:
    def __init__(self, data: bytes, kind: str) -> None:
        self._data = data
        content = _checked_content(data) if kind != ".xls" else b""
        self._sheets = call_library("calamine", _read_values, data, kind)
        self.names = list(self._sheets)
        self.hidden = {name for name, each in self._sheets.items() if each.is_hidden}
        if kind == ".ods":
            unseen, verb = _unseen_in_ods(content), "has"
        else:
            knows_merges = all(each.merges is not None for each in self._sheets.values())
            unseen = [what for what in _UNSEEN if not (knows_merges and "merged" in what)]
            unseen, verb = [*unseen, _UNITS], "may have"
        self.warnings = Notes()
        if unseen:
            self.warnings.warn(
                f"the workbook {verb} what is not seen in an {kind} file: {', '.join(unseen)}. If "
                "the table depends on these, save it as .xlsx."
            )

    def sheet(self, name: str) -> Sheet:
        return Sheet(name, self._data, merges=self._sheets[name].merges or [])

    def rows(self, name: str) -> Iterator[Row]:
        return (Row(row.number, list(row.cells)) for row in self._sheets[name].rows)


def _checked_content(data: bytes) -> bytes:
    """The XML that holds the cells of an .ods file, once the archive is known to be in bounds."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.UNPACKED_BYTES.check(sum(member.file_size for member in archive.infolist()))
        with suppress(Exception), archive.open("content.xml") as stream:  # Calamine names damage.
            return stream.read(limits.UNPACKED_BYTES.most)
    return b""


def _unseen_in_ods(content: bytes) -> list[str]:
    suffixes = {text.decode(errors="replace") for text in _AFTER_A_NUMBER.findall(content)}
    unseen = [what for what, sign in _UNSEEN.items() if re.search(sign, content)]
    return [*unseen, _UNITS] if any(map(time_unit, suffixes)) else unseen


def _read_values(data: bytes, kind: str) -> dict[str, _Values]:
    """Runs in a child process, because calamine aborts where it cannot get memory."""
    import python_calamine as calamine

    with suppress(ImportError, ValueError, OSError):  # Not every system has limits.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    sheets, cells = {}, 0
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in book.sheets_metadata:
            if about.typ == calamine.SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                bottom, right = sheet.end or (0, 0)
                cells += (bottom + 1) * (right + 1)
                limits.ELEMENTS.check(cells)
                values = sheet.to_python(skip_empty_area=False)
                areas = sheet.merged_cell_ranges
                sheets[about.name] = _Values(
                    about.visible != calamine.SheetVisibleEnum.Visible,
                    [_row(number, row) for number, row in enumerate(values, 1)],
                    None if areas is None else [_merge(*area) for area in areas],
                )
    except calamine.CalamineError as error:
        # "Cannot detect file format" is all that it says of most damage, and of too many cells.
        cause = printable(str(error))[:200]
        raise InputError(f"the {kind} workbook is damaged or too large ({cause})") from None
    return sheets


def _merge(first: tuple[int, int], last: tuple[int, int]) -> tuple[range, range]:
    return range(first[0] + 1, last[0] + 2), range(first[1], last[1] + 1)


def _row(number: int, values: list[Any]) -> Row:
    while values and values[-1] == "":
        values.pop()
    return Row(number, [cell_text(_with_long_times(value)) for value in values])


def _with_long_times(value: object) -> object:
    """A time of 24 hours or more comes from an .ods file as text."""
    if isinstance(value, str) and (match := _ODS_DURATION.fullmatch(value)):
        return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    return value
