"""Edits in words, each with its place, so that the user can make exactly those that were tried."""

import re
import shlex

from p2asp.explanation.edits.aims import UNCONSTRAINED
from p2asp.explanation.edits.reading import Option, Place, Reading
from p2asp.messages.wording import printable, quoted
from p2asp.readers.revision import Cell, Field
from p2asp.readers.text.source import name_of

NOT_ON_THE_FILE = "tried on the plan as it was read, not on the file"
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?|[0-9]{4}-[0-9]{2}-[0-9]{2}")


def instruction(reading: Reading, place: Place, *, with_old: bool = False) -> str:
    """``set "Duration" on line 2 to 6``, or ``with_old``, ``change ... from 10 to 6``."""
    value = reading.edits[place].value
    if isinstance(place, Option):
        option = f"--{place.name.replace('_', '-')}"
        if value is None:
            return f"take {quoted(place.resource)} out of {option}"
        argument = f"{place.resource}={value}" if place.resource else value
        return f"give {option} {printable(shlex.quote(argument))}"
    where = _cell(reading, place) if isinstance(place, Cell) else _field(reading, place)
    if value is None:
        return f"{'clear' if isinstance(place, Cell) else 'remove'} {where}"
    new = _shown(reading, place, value)
    if with_old:
        return (
            f"change {where} from {_shown(reading, place, reading.unedited.text(place))} to {new}"
        )
    return f"set {where} to {new}"


def may_have_formulas(reading: Reading) -> bool:
    """Whether an edited cell is in a workbook in which other cells could depend on it."""
    tables = {place.table for place in reading.edits if isinstance(place, Cell)}
    sheets = (reading.seen.tables[table][0].sheet for table in tables)
    return any(sheet and sheet.has_formulas for sheet in sheets)


def _cell(reading: Reading, cell: Cell) -> str:
    table = reading.seen.tables[cell.table][0]
    if table.sheet:
        from openpyxl.utils import get_column_letter

        letter = get_column_letter(cell.position + 1)
        where = f"cell {letter}{cell.row} of sheet {quoted(table.sheet.name)}"
    else:
        name = "".join(table.header[cell.position : cell.position + 1])
        is_named = table.header_row and name and table.header.count(name) == 1
        column = quoted(name) if is_named else f"column {cell.position + 1}"
        where = f"{column} on {table.unit} {cell.row}"
    if not cell.table:
        return where
    path = getattr(reading.options, cell.table)
    side = f"the {cell.table} table" if isinstance(path, bytes) else quoted(name_of(path), 300)
    return f"{where} in {side}"


def _field(reading: Reading, field: Field) -> str:
    owner = reading.edits[field].owner
    if reading.seen.project is not None:
        return f"the {field.name} of task {printable(owner)}"
    if field.name == "duration" and not reading.draft.is_native:  # The file may call it otherwise.
        return f"the duration of job {quoted(owner)}"
    return f"{quoted(field.name)} of job {quoted(owner)}"


def _shown(reading: Reading, place: Cell | Field, value: object) -> str:
    """A value of MS Project's XML is shown as one types it into that program."""
    text = "false" if value is False else str(value)
    if isinstance(place, Field) and reading.seen.project is not None:
        if place.name == "ConstraintType":
            return quoted(UNCONSTRAINED)
        text = re.sub(r"PT(.+)H0M0S", r"\1 hours", text)
        return printable(re.sub(r"T([0-9]{2}:[0-9]{2}):00", r" \1", text))
    return text if value is False or _PLAIN.fullmatch(text) else quoted(text)
