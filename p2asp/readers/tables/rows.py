"""Separates the rows that are jobs from headings, totals and comments among them."""

import re
from collections import Counter
from collections.abc import Sequence

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.roles.finding import Roles
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.text.words import normal

TOTAL = re.compile(r"(grand)?totals?|sum|итого|всего|summe|gesamt")
_SPREADSHEET_ERROR = re.compile(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!)")
_SHORT_ID = re.compile(r"\S*\d|\S{1,2}")
_PHRASE = re.compile(r"[^\W\d]{3}.* |^\D{4,}$")
_MOST_HEADINGS = 1000
UNCALCULATED = "#UNCALCULATED!"
# In a Curricular Analytics file: the heading of more courses, and of tables that hold none.
_MORE_COURSES = "additionalcourses"
_OUTCOMES = ("courselearningoutcomes", "curriculumlearningoutcomes")
_OUTCOME_ROWS = ("row of learning outcomes", "rows of learning outcomes")
# In a GanttProject export: columns of the list of resources that follows the jobs.
_RESOURCE_LIST = {"defaultrole", "standardrate"}


def without_resource_list(table: Table, draft: Draft) -> list[Row]:
    """The table's rows, up to the header of a list of resources under it."""
    rows = list(table.rows)
    for index, row in enumerate(rows if table.header else ()):
        if row.cell(0) == table.header[0] and _RESOURCE_LIST & set(map(normal, row.cells)):
            draft.notes.tell(f"Skipped the list of resources from {table.unit} {row.number} on.")
            return rows[:index]
    return rows


def body_rows(table: Table, roles: Roles, draft: Draft) -> list[Row]:
    """The rows that each give a job. The others are reported in ``draft``."""
    job = roles["id"][0]
    # Two columns may turn out to be an edge list, which has more rows than jobs.
    is_pair = sum(map(bool, table.header)) == 2 and normal(table.header[job]) != "id"
    data = sorted(roles.taken(but=["label", "outline"]))
    is_curriculum = normal(table.header[job]) == "courseid"
    heading = table.header[job].casefold()
    rows: list[Row] = []
    skipped: list[Row] = []
    for row in table.rows:
        name = row.cell(job)
        if is_curriculum and normal(name) in _OUTCOMES:
            draft.unused[_OUTCOME_ROWS] += sum(other.cell(0).isdigit() for other in table.rows)
        elif is_curriculum and normal(name) == _MORE_COURSES:
            draft.notes.tell("The additional courses were read as jobs too.")
        elif name.casefold() == heading and _repeats(row, table.header, data):
            # A phrase alone between a gap and the header's repeat is the title of the next part.
            if rows and _is_title(rows, row):
                skipped.append(rows.pop())
        elif row.is_comment or not (name or any(map(row.cell, data))):
            skipped.append(row)
        else:
            check_calculated(row, data, draft)
            rows.append(row)
            (limits.EDGES if is_pair else limits.JOBS).check(len(rows))
    if headings := _headings(table, rows, roles):
        skipped = sorted([*skipped, *(row for row in rows if row.number in headings)])
        rows = [row for row in rows if row.number not in headings]
    if len(rows) > 1 and _is_total(rows, roles, draft):
        skipped.append(rows.pop())
    for row in rows:
        if not row.cell(job):
            raise InputError(f"{draft.locate(row.number)}the {quoted(table.header[job])} is empty")
    if skipped:
        draft.notes.warn(
            f"skipped {counted(len(skipped), table.unit)} with a heading, a comment, a total or no "
            f"id, such as {table.unit} {skipped[0].number}: {quoted(skipped[0].filled[0], 40)}."
        )
    return rows


def check_calculated(row: Row, positions: Sequence[int], draft: Draft) -> None:
    """Refuses a cell that shows a formula's failure instead of a value."""
    for text in map(row.cell, positions) if "#" in "".join(row.cells) else ():
        if text == UNCALCULATED:
            raise InputError(
                f"{draft.locate(row.number)}a formula has no saved value; "
                "open the workbook in a spreadsheet program and save it again"
            )
        if text[:1] == "#" and _SPREADSHEET_ERROR.fullmatch(text):
            raise InputError(f"{draft.locate(row.number)}a cell holds the spreadsheet error {text}")


def _headings(table: Table, rows: Sequence[Row], roles: Roles) -> set[int]:
    """Rows with a phrase alone: merged across the links, among short ids, or repeated."""
    job, links = roles["id"][0], roles.links
    merges = table.sheet.merges if table.sheet else ()
    banners = {
        span[0] for span, across in merges if job in across and any(p in across for p in links)
    }
    lone = [row for row in rows if row.number in banners and len(row.filled) == 1]
    for label in roles.get("label", ()):
        # A template may have numbered rows that are still empty.
        bare = [row for row in rows if not (row.cell(label) or _SHORT_ID.fullmatch(row.cell(job)))]
        if bare and all(len(row.filled) == 1 for row in bare) and 2 * len(bare) <= len(rows):
            is_coded = all(_SHORT_ID.fullmatch(row.cell(job)) for row in rows if row.cell(label))
            lone += [row for row in bare if is_coded and _PHRASE.search(row.cell(job)[:200])]
    lone += _repeated_phrases(rows, job)
    mentioned = "\n".join(row.cell(p) for row in rows for p in links) if lone else ""
    return {row.number for row in lone[:_MOST_HEADINGS] if row.cell(job) not in mentioned}


def _repeated_phrases(rows: Sequence[Row], job: int) -> list[Row]:
    """Rows with one and the same phrase alone, among rows that say more."""
    counts = Counter(row.cell(job) for row in rows)
    repeated = [row for row in rows if counts[row.cell(job)] > 1]
    if not repeated or all(len(row.filled) == 1 for row in rows):
        return []
    jobs = {row.cell(job) for row in repeated if len(row.filled) > 1}
    return [r for r in repeated if r.cell(job) not in jobs and _PHRASE.search(r.cell(job)[:200])]


def _is_title(rows: Sequence[Row], header: Row) -> bool:
    *_, before, last = [rows[0], *rows[-2:]]
    is_set_off = before.number + 1 < last.number == header.number - 1
    return is_set_off and len(last.filled) == 1 and len(before.filled) > 1


def _repeats(row: Row, header: Sequence[str], positions: Sequence[int]) -> bool:
    return len(positions) > 1 and all(normal(row.cell(p)) == normal(header[p]) for p in positions)


def _is_total(rows: Sequence[Row], roles: Roles, draft: Draft) -> bool:
    *above, last = rows
    name = last.cell(roles["id"][0])
    if not any(TOTAL.fullmatch(normal(cell)) for cell in ([name] if name else last.filled)):
        return False
    if not name:
        return True
    if any(last.cell(p) or any(name in row.cell(p) for row in above) for p in roles.links):
        return False
    for position in range(len(last.cells)):
        *parts, whole = (_amount(row.cell(position)) for row in rows)
        if whole and sum(map(bool, parts)) > 1 and abs(sum(parts) - whole) < 0.01:
            return True
    draft.notes.warn(
        f"{quoted(name)} ({draft.unit} {last.number}) was read as a job. If it is a total, delete "
        "it."
    )
    return False


def _amount(text: str) -> float:
    number = re.match(r"-?[0-9]{1,18}([.,][0-9]{1,9})?", text)
    return float(number[0].replace(",", ".")) if number else 0
