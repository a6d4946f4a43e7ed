"""Catches lists typed without quotes, whose items spill into the columns to their right."""

from collections.abc import Sequence

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.tables.grid import Row

Spills = dict[tuple[int, int], str]  # Whole lists, by row number and position.


def has_bars(rows: Sequence[Row], names: Sequence[str], is_sheet: bool, draft: Draft) -> bool:
    """Whether the cells beyond the last header are a Gantt chart, and not the ends of lists."""
    width = max(position for position, name in enumerate(names) if name) + 1
    beyond = [cells for row in rows if len(row.cells) > width and any(cells := row.cells[width:])]
    marks = {cell.strip() for cells in beyond for cell in cells} - {""}
    has_gaps = any(not cells[0].strip() for cells in beyond)
    if is_sheet and has_gaps:
        return True
    if not 0 < len(marks) <= 3 or any(len(mark) > 3 for mark in marks):
        return False
    if marks.isdisjoint(draft.by_id) and all(m in "xX" or not m.isalnum() for m in marks):
        return True
    return has_gaps and len(marks) == 1 and 2 * len(beyond) > len(rows)


def spilled_links(
    rows: Sequence[Row], names: Sequence[str], links: list[int], draft: Draft
) -> Spills:
    """The lists of links that run on past the last column. Other such cells are errors."""
    last = max(position for position, name in enumerate(names) if name)
    usual_width = max(len(names), min((len(row.cells) for row in rows), default=0))
    spilled, too_long = {}, []
    for row in (row for row in rows if len(row.cells) > last + 1):
        beyond = [text for text in map(row.cell, range(last + 1, len(row.cells))) if text]
        is_too_long = bool(beyond) and row.runs_past(names)
        if beyond and last in links and (is_too_long or all(i in draft.by_id for i in beyond)):
            spilled[row.number, last] = ",".join([row.cell(last), *beyond])
        elif beyond or len(row.cells) > usual_width:
            _refuse_spill(row, names, links, draft)
            too_long += [row.number] * is_too_long
    if too_long:
        raise InputError(
            f"{draft.locate(too_long[0])}there are more cells than the header has columns. "
            "Put quotes around any cell that holds the separator"
        )
    if spilled:
        count = counted(len(spilled), draft.unit)
        draft.notes.tell(f"In {count}, {quoted(names[last])} continues past the last column.")
    for position in links:
        _warn_of_stray_ids(rows, names, position, links, draft)
    return spilled


def _refuse_spill(row: Row, names: Sequence[str], links: Sequence[int], draft: Draft) -> None:
    for position in links:
        if _continues(row, position, links, draft):
            whole = f"{row.cell(position)},{row.cell(position + 1)}"
            raise InputError(
                f"{draft.locate(row.number)}the list in {quoted(names[position])} seems to spill "
                f"into the next column, as the {draft.unit} has too many cells. "
                f"Put each list in quotes, as in {quoted(whole)}"
            )


def _continues(row: Row, position: int, links: Sequence[int], draft: Draft) -> bool:
    following = row.cell(position + 1).strip("[]()'")
    return bool(row.cell(position)) and position + 1 not in links and following in draft.by_id


def _warn_of_stray_ids(
    rows: Sequence[Row], names: Sequence[str], position: int, links: Sequence[int], draft: Draft
) -> None:
    """Where rows are not too long, the only sign is an id in a column of numbers."""
    if position + 1 >= len(names) or not names[position + 1]:
        return
    words = [row for row in rows if row.cell(position + 1)[:1].isalpha()]
    has_numbers = words and any(row.cell(position + 1)[:1].isdigit() for row in rows)
    if has_numbers and all(_continues(row, position, links, draft) for row in words):
        draft.notes.warn(
            f"{draft.locate(words[0].number)}{quoted(names[position + 1])} holds the id "
            f"{quoted(words[0].cell(position + 1))}. If it belongs to the list in "
            f"{quoted(names[position])}, put that list in quotes."
        )
