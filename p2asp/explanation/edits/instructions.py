"""Edits in words, each with its place, so that the user can make exactly those that were tried."""

import re
import shlex
from collections.abc import Sequence
from pathlib import Path

from p2asp.explanation.edits.aims import UNCONSTRAINED
from p2asp.explanation.edits.reading import Option, Place, Reading
from p2asp.messages.wording import printable, quoted
from p2asp.readers.revision import Cell, Field, NewRow
from p2asp.readers.text.source import name_of

NOT_ON_THE_FILE = "tried on the plan as it was read, not on the file"
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?|[0-9]{4}-[0-9]{2}-[0-9]{2}")


def instructions(reading: Reading) -> list[str]:
    """One for each edit, except that the same change of owner is told once for all its rows."""
    swaps: dict[tuple[tuple[str, str], int], list[int]] = {}
    others = []
    for place, edit in reading.edits.items():
        if edit.swap and isinstance(place, Cell):
            swaps.setdefault((edit.swap, place.position), []).append(place.row)
        else:
            others.append(instruction(reading, place))
    return [
        *(
            f"replace {quoted(old)} with {quoted(new)} in {_cells(reading, '', position, rows)}"
            for ((old, new), position), rows in swaps.items()
        ),
        *others,
    ]


def instruction(reading: Reading, place: Place, *, with_old: bool = False) -> str:
    """``set "Duration" on line 2 to 6``, or ``with_old``, ``change ... from 10 to 6``."""
    value = reading.edits[place].value
    if isinstance(place, Option):
        option = f"--{place.name.replace('_', '-')}"
        if value is None:
            return f"take {quoted(place.resource)} out of {option}"
        if value is True:
            return f"give {option}"
        argument = f"{place.resource}={value}" if place.resource else value
        return f"give {option} {printable(shlex.quote(argument))}"
    if isinstance(place, NewRow):
        table = reading.seen.tables[place.table][0]
        cells = " and ".join(f"{quoted(table.header[p])} {quoted(v)}" for p, v in value.items())
        sheet = f" to sheet {quoted(table.sheet.name)}" if table.sheet else ""
        return f"add a row with {cells}{sheet}{_side_file(reading, place.table)}"
    if isinstance(place, Cell):
        where = _cells(reading, place.table, place.position, [place.row])
    else:
        where = _field(reading, place)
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


def _cells(reading: Reading, option: str, position: int, rows: Sequence[int]) -> str:
    table, plural = reading.seen.tables[option][0], "s" * (len(rows) > 1)
    if table.sheet:
        from openpyxl.utils import get_column_letter

        cells = ", ".join(f"{get_column_letter(position + 1)}{row}" for row in sorted(rows))
        where = f"cell{plural} {cells} of sheet {quoted(table.sheet.name)}"
    else:
        name = "".join(table.header[position : position + 1])
        is_named = table.header_row and name and table.header.count(name) == 1
        column = quoted(name) if is_named else f"column {position + 1}"
        where = f"{column} on {table.unit}{plural} {', '.join(map(str, sorted(rows)))}"
    return where + _side_file(reading, option)


def _side_file(reading: Reading, option: str) -> str:
    """Nothing for a table of the plan's own file."""
    path = getattr(reading.options, option) if option else None
    if isinstance(path, bytes):
        return f" in the {option} table"
    return f" in {quoted(name_of(path), 300)}" if path and Path(path).is_file() else ""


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
