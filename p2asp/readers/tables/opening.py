"""Opens a table that goes with an instance, such as its deadlines or a schedule."""

from p2asp.readers.source import Source
from p2asp.readers.tables.grid import HeaderScore, Table
from p2asp.readers.tables.separated import separated_table


def open_table(source: Source, score: HeaderScore) -> Table:
    if not source.is_zip:
        return separated_table(source.text, score)
    from p2asp.readers.tables.workbook import workbook_table

    return workbook_table(source, score, None)
