"""The sheets beside a plan that say who works on each job, as MS Project's export has them."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.readers.drafts.draft import Draft, Entry, Supply
from p2asp.readers.roles.finding import candidates, usual_columns
from p2asp.readers.roles.headings import plan_role
from p2asp.readers.roles.vocabulary import RESOURCE_SHEET
from p2asp.readers.tables.grid import Table
from p2asp.readers.tables.header import CONVINCING
from p2asp.readers.tables.workbook import Workbook
from p2asp.readers.text.length_text import PERCENT, parse_length
from p2asp.readers.text.words import folded

_ASSIGNMENTS = re.compile("assign|allocat|zuordnung|affectation|asignaci|atribui|назначени")
_CONSUMED = re.compile("mat[ei]ri|cost|kost|cout|custo|материал|затрат")
_QUANTITY = re.compile(r"[0-9][0-9.,]* ?[^\W\d_].*|.*[$€£¥].*")  # As in "1 box" and "$200".
_NO_WORK = ("assignment of a material or a cost", "assignments of materials or costs")


def read_resource_sheets(book: Workbook, plan: str, draft: Draft) -> list[str]:
    """Returns the names of the sheets that were used. The plan's own column comes first."""
    tables = {}
    for name in (name for name in book.names if name != plan):
        with suppress(InputError):  # The notes name every sheet that was not read.
            tables[name] = book.table(name, _score)
    is_used, used = "resources" in draft.parts, []
    columns = {name for entry in draft.entries for name in entry.attributes} if tables else ()
    is_assigned = bool({"resources", "owner"} & {*draft.options.columns, *map(plan_role, columns)})
    consumed = {name for table in tables.values() for name in _materials_and_costs(table)}
    for name, table in tables.items():
        roles = _roles(table.header)
        if name in book.sheets.hidden or "resource" not in roles or is_assigned:
            continue
        pairs = list(_assignments(table, roles, draft, consumed))
        is_meant = _ASSIGNMENTS.search(folded(name)) or "units" in roles
        if not any(jobs or is_meant for jobs, *_ in pairs):
            continue
        if is_meant and is_used:
            _assign(pairs, name, draft)
            used.append(name)
        elif is_meant or is_used:
            remedy = "--use resources reads it" if is_meant else 'call it "Assignments" to use it'
            draft.notes.warn(
                f"the sheet {quoted(name)} names people or resources for the jobs, and was not "
                f"read; {remedy}."
            )
    for name, table in tables.items() if is_used and (used or is_assigned) else ():
        roles = _roles(table.header)
        if "capacity" in roles and roles.keys() & {"name", "resource"}:
            _set_capacities(table, roles, draft, consumed)
            used.append(name)
    return list(dict.fromkeys(used))


def _roles(names: Sequence[str]) -> dict[str, int]:
    roles = usual_columns(names, RESOURCE_SHEET)
    people = roles.get("resource", []) + candidates(names, "resources") + candidates(names, "owner")
    return {role: min(found) for role, found in (roles | {"resource": people}).items() if found}


def _score(names: Sequence[str]) -> int:
    return CONVINCING if len(_roles(names)) > 1 else 0


def _materials_and_costs(table: Table) -> Iterator[str]:
    """The resources that no job has to wait for."""
    roles = _roles(table.header)
    if "type" in roles and (position := roles.get("resource", roles.get("name"))) is not None:
        rows = (row for row in table.rows if _CONSUMED.match(folded(row.cell(roles["type"]))))
        yield from (row.cell(position).casefold() for row in rows)


# The jobs that it could mean, what they use (nothing for a material or a cost), and its row.
_Assignment = tuple[list[Entry], str, int]


def _assignments(
    table: Table, roles: dict[str, int], draft: Draft, consumed: set[str]
) -> Iterator[_Assignment]:
    labelled: dict[str, list[Entry]] = {}
    for entry in draft.entries:
        for name in {entry.id, entry.label or entry.id}:
            labelled.setdefault(name.strip(), []).append(entry)
    for row in table.rows if roles.keys() & {"job id", "job"} else ():
        cells = {role: row.cell(position) for role, position in roles.items()}
        by_id = draft.by_id.get(cells.get("job id", ""))
        jobs = [by_id] if by_id else labelled.get(cells.get("job", ""), [])
        if resource := cells["resource"]:
            units = cells.get("units")
            use = f"{resource}[{units}]" if units else resource
            is_consumed = resource.casefold() in consumed or _QUANTITY.fullmatch(units or "")
            yield jobs, "" if is_consumed else use, row.number


def _assign(assignments: Sequence[_Assignment], sheet: str, draft: Draft) -> None:
    draft.unused[_NO_WORK] += sum(not use for _, use, _ in assignments)
    assignments = [each for each in assignments if each[1]]
    for jobs, use, _ in assignments:
        if len(jobs) == 1:
            jobs[0].written.resources = [*(jobs[0].written.resources or ()), use]
    if unclear := [number for jobs, _, number in assignments if len(jobs) != 1]:
        draft.notes.warn(
            f"left out {counted(len(unclear), 'row')} of the sheet {quoted(sheet)} whose "
            f'task is not exactly one job, such as row {unclear[0]}. A column "Task ID" settles it.'
        )


def _set_capacities(table: Table, roles: dict[str, int], draft: Draft, consumed: set[str]) -> None:
    for row in table.rows:
        name = row.cell(roles["name"] if "name" in roles else roles["resource"])
        units = parse_length(row.cell(roles["capacity"]), f"row {row.number}: the capacity")
        # A cell that shows 150% holds 1.5. Only whole people can be planned.
        if name and units and name.casefold() not in consumed:
            people = units[0].amount / (100 if units[0].unit == PERCENT else 1)
            draft.resources[name] = Supply(max(1, math.floor(people)))
