"""Separates the rows that are jobs from headings, totals and comments among them."""

import re
from collections.abc import Sequence

from p2asp.errors import InputError
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.roles import LINK_ROLES, Roles
from p2asp.readers.drafts.vocabulary import normal
from p2asp.readers.tables.grid import Row, Table
from p2asp.wording import counted, quoted

_TOTAL = re.compile(r"(grand)?totals?|sum|итого|всего|summe|gesamt")
_SPREADSHEET_ERROR = re.compile(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!)")
UNCALCULATED = "#UNCALCULATED!"
# In a Curricular Analytics file: the heading of more courses, and of tables that hold none.
_MORE_COURSES = "additionalcourses"
_OUTCOMES = ("courselearningoutcomes", "curriculumlearningoutcomes")
_OUTCOME_ROWS = ("row of learning outcomes", "rows of learning outcomes")


def body_rows(table: Table, roles: Roles, draft: Draft) -> list[Row]:
    """The rows that each give a job. The others are reported in ``draft``."""
    job = roles["id"][0]
    # Two columns may turn out to be an edge list, which has more rows than jobs.
    is_pair = sum(map(bool, table.header)) == 2 and normal(table.header[job]) != "id"
    data = [position for role in roles if role != "label" for position in roles[role]]
    is_curriculum = normal(table.header[job]) == "courseid"
    rows: list[Row] = []
    skipped: list[Row] = []
    for row in table.rows:
        name = row.cell(job)
        if is_curriculum and normal(name) in _OUTCOMES:
            draft.unused[_OUTCOME_ROWS] += sum(other.cell(0).isdigit() for other in table.rows)
        elif is_curriculum and normal(name) == _MORE_COURSES:
            draft.notes.append("The additional courses were read as jobs too.")
        elif name.casefold() == table.header[job].casefold() and _repeats(row, table.header, data):
            continue
        elif row.cell(0).startswith("# ") or not any(map(row.cell, data)):
            skipped.append(row)
        else:
            check_calculated(row, data, draft)
            rows.append(row)
            (limits.EDGES if is_pair else limits.JOBS).check(len(rows))
    if len(rows) > 1 and _is_total(rows, roles, draft):
        skipped.append(rows.pop())
    for row in rows:
        if not row.cell(job):
            raise InputError(f"{draft.locate(row.number)}the {quoted(table.header[job])} is empty")
    if skipped:
        draft.notes.append(
            f"Warning: skipped {counted(len(skipped), table.unit)} with a comment, a total or no "
            f"id, such as {table.unit} {skipped[0].number}: {quoted(skipped[0].filled[0], 40)}."
        )
    return rows


def check_calculated(row: Row, positions: Sequence[int], draft: Draft) -> None:
    """Refuses a cell that shows a formula's failure instead of a value."""
    for text in map(row.cell, positions):
        if text == UNCALCULATED:
            raise InputError(
                f"{draft.locate(row.number)}a formula has no saved value; "
                "open the workbook in a spreadsheet program and save it again"
            )
        if text[:1] == "#" and _SPREADSHEET_ERROR.fullmatch(text):
            raise InputError(f"{draft.locate(row.number)}a cell holds the spreadsheet error {text}")


def _repeats(row: Row, header: Sequence[str], positions: Sequence[int]) -> bool:
    return len(positions) > 1 and all(normal(row.cell(p)) == normal(header[p]) for p in positions)


def _is_total(rows: Sequence[Row], roles: Roles, draft: Draft) -> bool:
    *above, last = rows
    name = last.cell(roles["id"][0])
    if not any(_TOTAL.fullmatch(normal(cell)) for cell in ([name] if name else last.filled)):
        return False
    if not name:
        return True
    links = [position for role in LINK_ROLES for position in roles.get(role, ())]
    if any(last.cell(p) or any(name in row.cell(p) for row in above) for p in links):
        return False
    for position in range(len(last.cells)):
        *parts, whole = (_amount(row.cell(position)) for row in rows)
        if whole and sum(map(bool, parts)) > 1 and abs(sum(parts) - whole) < 0.01:
            return True
    draft.notes.append(
        f"Warning: {quoted(name)} ({draft.unit} {last.number}) was read as a job. "
        "If it is a total, delete it."
    )
    return False


def _amount(text: str) -> float:
    number = re.match(r"-?[0-9]{1,18}([.,][0-9]{1,9})?", text)
    return float(number[0].replace(",", ".")) if number else 0
