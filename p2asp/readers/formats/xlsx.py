"""Excel workbooks."""

from functools import partial

from p2asp.readers.drafts.draft import Draft
from p2asp.readers.options import Options
from p2asp.readers.tables.layout import header_score, plan_likeness, read_table
from p2asp.readers.tables.workbook import workbook_table
from p2asp.readers.text.source import Source


def read(source: Source, options: Options, draft: Draft) -> None:
    table = workbook_table(
        source, header_score(options), options.sheet, partial(plan_likeness, options)
    )
    read_table(table, options, draft)
