"""Workbooks: .xlsx, .ods, .xls and .xlsb."""

from dataclasses import replace
from functools import partial

from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.resource_sheets import read_resource_sheets
from p2asp.readers.options import Options
from p2asp.readers.revision import revised_table
from p2asp.readers.roles.finding import assign_roles, candidates, find_column
from p2asp.readers.tables.cell_text import Measure
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.layout import header_score, plan_likeness, read_table
from p2asp.readers.tables.workbook import Workbook
from p2asp.readers.text.source import Source

_LENGTHS = ("duration", "optimistic", "remaining", "lag", "fixed")


def read(source: Source, draft: Draft) -> None:
    book, options = Workbook(source.data), draft.options
    name, table = book.choose(options.sheet, header_score(options), partial(plan_likeness, options))
    if "durations" in draft.parts:
        table = _with_units(table, options)
    read_table(revised_table(table), draft)
    used = [name, *read_resource_sheets(book, name, draft)]
    if "resources" in draft.parts and len(book.names) > 1:
        from p2asp.readers.plans.resource_table import take_own_sheets

        used += take_own_sheets(book, used, source.name, draft)
    source.notes += book.notes(list(dict.fromkeys(used)))


def _with_units(table: Table, options: Options) -> Table:
    """Lengths of time get the unit that their cells show. In other columns, numbers stay numbers.

    Where no header names the durations, any column may turn out to hold them.
    """
    names, chosen = table.header, options.columns
    places = assign_roles(names, {}) | {role: candidates(names, role) for role in _LENGTHS}
    places |= {role: find_column(names, name) for role, name in chosen.items() if name}
    is_any = not places["duration"] and not chosen.get("duration")
    timed = {p for role in (*_LENGTHS, "deadline", "release") for p in places.get(role, ())}

    def as_shown(row: Row) -> Row:
        for position, cell in enumerate(row.cells):
            if isinstance(cell, Measure) and (position in timed or is_any):
                row.cells[position] = f"{cell} {cell.unit}"
        return row

    return replace(table, sample=list(map(as_shown, table.sample)), rows=map(as_shown, table.rows))
