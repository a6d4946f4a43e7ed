"""Splits delimited text into rows, finding the separator by the table it reveals."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from p2asp.messages.errors import InputError
from p2asp.readers import limits
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.header import CONVINCING, HeaderScore, find_table

_SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(r"[ |:]*---[-|: ]*\s*")


def separated_table(text: str, score: HeaderScore, *, dated: bool = False) -> Table:
    """``dated`` keeps the columns that ``solve`` added."""
    # The default limit on a cell is too small for a job with very many prerequisites.
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES.most))
    if (declared := _DECLARATION.match(text)) and declared[1] not in '"\r':
        return _table(text[declared.end() :], declared[1], score, dated)
    sample = text[:200_000]

    def merit(separator: str) -> tuple[int, ...]:
        try:
            rows = islice(separated_rows(sample, separator, checked=False), 200)
            table = find_table(rows, "line", score, dated=dated)
        except InputError:
            return ()
        named = score(table.header)
        widths = sorted(len(row.cells) for row in table.sample) or [1]
        width = min(widths[len(widths) // 2], len(table.header))
        return named * (named >= CONVINCING), width > 1, named, table.score, len(table.header)

    separator = max((mark for mark in _SEPARATORS if mark == "," or mark in sample), key=merit)
    return _table(text, separator, score, dated)


def _table(text: str, separator: str, score: HeaderScore, dated: bool) -> Table:
    table = find_table(separated_rows(text, separator), "line", score, dated=dated)
    table.delimited = text, separator
    return table


def separated_rows(text: str, separator: str, *, checked: bool = True) -> Iterator[Row]:
    record: list[str] = []  # The lines of the row that is being read.

    def lines() -> Iterator[str]:
        for line in io.StringIO(text, newline=""):
            record.append(line)
            yield line
        record.append("")  # Reached within a row only if a quote is still open.

    number = 1
    may_be_indented = separator != " " and "  " in text
    for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
        if checked and len(record) > 1:
            _check_quotes(record, separator, number)
        if separator != "|" or not _MARKDOWN_RULE.fullmatch(record[0]):
            is_spaced = may_be_indented and "  " in record[0]
            yield Row(number, _indented(cells, record, separator) if is_spaced else cells)
        number += len(record)
        record.clear()


def _indented(cells: list[str], record: list[str], separator: str) -> list[str]:
    """``cells`` with the leading spaces that were skipped in order to find their quotes."""
    typed = next(csv.reader(record, delimiter=separator))
    if len(typed) != len(cells):
        return cells
    return [
        raw if raw.lstrip(" ") == cell and cell[:1] != "'" else cell
        for raw, cell in zip(typed, cells, strict=True)
    ]


def _check_quotes(record: list[str], separator: str, number: int) -> None:
    """A stray quote would silently swallow the rows after it."""
    try:
        list(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(f"line {number}: a quote is opened and not properly closed") from None
