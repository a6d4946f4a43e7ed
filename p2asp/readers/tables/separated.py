"""Splits delimited text into rows, finding the separator by the header it reveals."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from p2asp.errors import InputError
from p2asp.readers import limits
from p2asp.readers.tables.grid import HeaderScore, Row, Table, find_table

_SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(r"[ |:]*---[-|: ]*\s*")


def separated_table(text: str, score: HeaderScore) -> Table:
    # The default limit on a cell is too small for a job with very many prerequisites.
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES.most))
    if (declared := _DECLARATION.match(text)) and declared[1] not in '"\r':
        return find_table(separated_rows(text[declared.end() :], declared[1]), "line", score)
    sample = text[:200_000]

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = islice(separated_rows(sample, separator, checked=False), 200)
            table = find_table(rows, "line", score)
        except InputError:
            return 0, 0
        return table.score, len(table.header)

    return find_table(separated_rows(text, max(_SEPARATORS, key=merit)), "line", score)


def separated_rows(text: str, separator: str, *, checked: bool = True) -> Iterator[Row]:
    record: list[str] = []  # The lines of the row that is being read.

    def lines() -> Iterator[str]:
        for line in io.StringIO(text, newline=""):
            record.append(line)
            yield line
        record.append("")  # Reached within a row only if a quote is still open.

    number = 1
    for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
        if checked and len(record) > 1:
            _check_quotes(record, separator, number)
        if separator != "|" or not _MARKDOWN_RULE.fullmatch(record[0]):
            yield Row(number, cells)
        number += len(record)
        record.clear()


def _check_quotes(record: list[str], separator: str, number: int) -> None:
    """A stray quote would silently swallow the rows after it."""
    try:
        list(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(f"line {number}: a quote is opened and not properly closed") from None
