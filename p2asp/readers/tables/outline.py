"""Finds the summary rows of a project plan: those that the rows below them are indented under."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from p2asp.messages.wording import counted, quoted
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.roles.finding import Roles, candidates, column_option
from p2asp.readers.roles.headings import plan_role
from p2asp.readers.roles.vocabulary import LINK_ROLES
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.summaries import Groups, Summaries, without
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.words import normal

_LEVELS = re.compile(
    "outlinelevel|indentlevel|wbslevel|уровеньструктуры|gliederungsebene|nivelde(esquema|estrutura)"
    "|niveauhierarchique|アウトラインレベル|大纲级别"
)
_CODES = re.compile(
    "wbs(id|code|no|number|#|番号)?|outlinenumber|gliederungsnummer|numerodeesquema|pspcode|edt|сдр"
    "|개요번호|アウトライン番号|大纲数字|numerohierarchique"
)
_VAGUE_LEVELS = re.compile("outline|level|lvl|indent|nivel|niveau|ebene|livello|уровень")
_PARENTS = re.compile(
    "parent(task|issue|item|activity|wbs)?(id|key|name)?|sub(task|item)of|(tarea|id)?padre|родитель"
)
_CODE = re.compile(r"[0-9]{1,9}(\.[0-9]{1,9})*\.?")
_SUMMARIES = ("summary row", "summary rows")


class _Outline(NamedTuple):
    groups: Groups
    sign: str  # What shows it.
    column: str | None = None
    is_vague: bool = False  # Such a column often means something else.


def find_summaries(table: Table, rows: Sequence[Row], roles: Roles, draft: Draft) -> None:
    """Records them as the groups of ``draft``, whose entries match ``rows`` and are linked."""
    if "outline" in draft.options.columns:
        groups = {}
        for position in roles.get("outline", [])[:1]:
            by_parents = _by_parents(table.header, rows, roles, position)
            is_named = _PARENTS.fullmatch(normal(table.header[position]))
            groups = by_parents if is_named else _by_any_mark(rows, position) or by_parents
    elif (stated := _stated(table.header)) is not None:
        groups = _as_stated(table.header, rows, stated, draft)
    else:
        groups = _guessed(table, rows, roles, draft)
    ids = [entry.id for entry in draft.entries] if groups else []
    draft.groups |= {ids[outer]: [ids[n] for n in inner] for outer, inner in groups.items()}
    draft.unused[_SUMMARIES] += len(groups)


def begins_with_row_zero(names: Sequence[str], rows: Sequence[Row]) -> bool:
    """Whether the outline numbers its first row 0, as MS Project does the project's summary."""
    position = _stated(names)
    marks = [] if position is None else [row.cell(position) for row in rows]
    return marks[:1] == ["0"] and not any(mark.partition(".")[0] == "0" for mark in marks[1:])


def has_one_outermost_row(names: Sequence[str], rows: Sequence[Row]) -> bool:
    """Whether all names are indented under the first."""
    columns = (_indents(rows, position) for position in candidates(names, "label"))
    return len(rows) > 1 and any(own < min(others) for own, *others in columns)


def _stated(names: Sequence[str]) -> int | None:
    """The column whose name says that it gives the outline."""
    found = (
        position
        for pattern in (_LEVELS, _CODES)
        for position, name in enumerate(names)
        if pattern.fullmatch(normal(name))
    )
    return next(found, None)


def _as_stated(names: Sequence[str], rows: Sequence[Row], position: int, draft: Draft) -> Groups:
    """The column's outline, without the rows that prove to be jobs."""
    summaries = Summaries(names, rows, draft)
    is_by_levels = _LEVELS.fullmatch(normal(names[position]))
    groups = (_by_levels if is_by_levels else _by_codes)(rows, position)
    if not is_by_levels and _is_project_row(names, rows, groups, summaries, draft):
        inner = {index for inside in groups.values() for index in inside}
        groups = {0: [n for n in range(1, len(rows)) if n not in inner]} | groups
        draft.notes.warn(
            f"{_named(0, draft)} was read as the summary of the whole project. If it is a job, "
            "give it another number than 0."
        )
    linked = summaries.linked_with_own_rows(groups)
    jobs = [outer for outer in linked if not summaries.sums_up(outer, groups[outer])]
    if jobs:
        draft.notes.warn(
            f"by {quoted(names[position])}, some rows look like summaries, such as "
            f"{_named(jobs[0], draft)}. They are linked with rows under them and do not sum them "
            f"up, so they were read as jobs. {column_option('outline', names[position])} makes "
            "them summaries."
        )
    if others := sorted({*linked} - {*jobs}):
        draft.notes.warn(
            "left out the links between summary rows and the rows under them, such as those of "
            f"{_named(others[0], draft)}. To keep every row as a job, give --column outline="
        )
    return without(groups, jobs)


def _is_project_row(
    names: Sequence[str], rows: Sequence[Row], groups: Groups, summaries: Summaries, draft: Draft
) -> bool:
    """A row 0 may also be a first job. The project has no links, and is outermost or longest."""
    first = draft.entries[0] if len(rows) > 1 and begins_with_row_zero(names, rows) else None
    if not first or first.after or any(first.id in entry.after for entry in draft.entries):
        return False
    return has_one_outermost_row(names, rows) or (bool(groups) and summaries.is_longest(0))


def _named(index: int, draft: Draft) -> str:
    entry = draft.entries[index]
    return f"{quoted(entry.label or entry.id, 40)} ({draft.unit} {entry.place})"


def _guessed(table: Table, rows: Sequence[Row], roles: Roles, draft: Draft) -> Groups:
    outline = next((each for each in _signs(table, rows, roles) if each.groups), None)
    if outline is None:
        _warn_of_marked_summaries(table.header, rows, draft)
        return {}
    such = f"such as {_named(min(outline.groups), draft)}"
    option = column_option("outline", outline.column) if outline.column else ""
    are_jobs = Summaries(table.header, rows, draft).contradict(outline.groups)
    if outline.is_vague:
        if not are_jobs:
            draft.notes.warn(
                f"by {outline.sign}, some rows look like summaries, {such}. They were read as "
                f"jobs; {option} makes them summaries."
            )
        return {}
    if are_jobs:
        draft.notes.warn(
            f"by {outline.sign}, some rows look like summaries, {such}. Their links or "
            "durations do not agree, so they were read as jobs."
            + (option and f" {option} makes them summaries.")
        )
        return {}
    draft.notes.warn(
        f"by {outline.sign}, {counted(len(outline.groups), *_SUMMARIES)} gave way to the jobs "
        f"under them, {such}. To keep every row as a job, give --column outline="
    )
    return outline.groups


def _signs(table: Table, rows: Sequence[Row], roles: Roles) -> Iterator[_Outline]:
    names = table.header
    columns = dict.fromkeys([*roles["id"], *roles.get("label", ()), *candidates(names, "id"), 0])
    levels = [p for p, name in enumerate(names) if _VAGUE_LEVELS.fullmatch(normal(name))]
    for position in [*columns, *levels]:
        if _is_numbered_outline(rows, position):
            sign = f"the numbers in {quoted(names[position])}"
            yield _Outline(_by_codes(rows, position), sign, names[position])
    if table.sheet and table.sheet.levels:
        depths = [table.sheet.levels.get(row.number, 0) for row in rows]
        yield _Outline(_by_grouping(depths), "the grouping of the rows")
    for position in dict.fromkeys([*columns, *range(min(3, len(names)))]):
        if _is_indented(rows, position):
            sign = f"the indentation of {quoted(names[position])}"
            yield _Outline(_nested(_indents(rows, position), int.__lt__), sign, names[position])
    taken = roles.taken()
    owners = [p for p, name in enumerate(names) if plan_role(name) == "owner"]
    for position, name in enumerate(names):
        if position not in taken and _PARENTS.fullmatch(normal(name)):
            groups = _by_parents(names, rows, roles, position)
            # With no other links a parent may be a prerequisite, and with an owner it may be work.
            is_owned = any(rows[outer].cell(p) for outer in groups for p in owners)
            is_vague = is_owned or roles.keys().isdisjoint(LINK_ROLES)
            yield _Outline(groups, quoted(name), name, is_vague)
    for position in levels:
        marks = [plain_integer(row.cell(position)) for row in rows]
        depths = [mark for mark in marks if mark is not None]
        is_stepped = all(b - a <= 1 and b >= depths[0] for a, b in pairwise(depths))
        if len(depths) == len(rows) and is_stepped and max(depths, default=0) < limits.NESTING.most:
            name = names[position]
            yield _Outline(_by_levels(rows, position), quoted(name), name, is_vague=True)


def _by_parents(names: Sequence[str], rows: Sequence[Row], roles: Roles, position: int) -> Groups:
    """Each row names its summary, by the column of ids or names that fits most of them."""
    best: dict[int, int] = {}
    for key in dict.fromkeys([*roles["id"], *roles.get("label", ()), *candidates(names, "id")]):
        counts = Counter(row.cell(key) for row in rows)
        unique = {text: n for n, row in enumerate(rows) if counts[text := row.cell(key)] == 1}
        named = (
            (n, unique.get(text)) for n, row in enumerate(rows) if (text := row.cell(position))
        )
        parents = {n: parent for n, parent in named if parent is not None and parent != n}
        best = max(best, parents, key=len)
    groups: Groups = {}
    for inner, outer in best.items():
        groups.setdefault(outer, []).append(inner)
    level = [outer for outer in groups if outer not in best]
    reached = depth = 0
    while level := [inner for outer in level for inner in groups.get(outer, ())]:
        reached, depth = reached + len(level), depth + 1
    # Parents in a circle or in a very long chain are no outline.
    return groups if reached == len(best) and depth < limits.NESTING.most else {}


def _by_any_mark(rows: Sequence[Row], position: int) -> Groups:
    return (
        _by_codes(rows, position)
        or _by_levels(rows, position)
        or _nested(_indents(rows, position), int.__lt__)
    )


def _by_levels(rows: Sequence[Row], position: int) -> Groups:
    levels = [plain_integer(row.cell(position)) for row in rows]
    return _nested(levels, lambda outer, inner: None not in (outer, inner) and outer < inner)


def _by_codes(rows: Sequence[Row], position: int) -> Groups:
    def is_prefix(outer: str, inner: str) -> bool:
        return bool(outer) and inner.startswith(outer.removesuffix(".0").rstrip(".") + ".")

    return _nested(_codes(rows, position), is_prefix)


def _by_grouping(levels: Sequence[int]) -> Groups:
    """A group's summary is above it, or below it if that alone leaves no group without one."""
    if not levels or levels[0] == min(levels):
        return _nested(levels, int.__lt__)
    last = len(levels) - 1
    below = _nested(levels[::-1], int.__lt__) if levels[last] == min(levels) else {}
    return {last - outer: [last - n for n in reversed(inner)] for outer, inner in below.items()}


def _nested(marks: Sequence[Any], holds: Callable[[Any, Any], bool]) -> Groups:
    groups: Groups = {}
    above: list[int] = []  # The rows that are still open.
    for index, mark in enumerate(marks):
        while above and not holds(marks[above[-1]], mark):
            above.pop()
        if above:
            groups.setdefault(above[-1], []).append(index)
        above.append(index)
        limits.NESTING.check(len(above))
    return groups


def _codes(rows: Sequence[Row], position: int) -> list[str]:
    """A spreadsheet may have taken 1.2 for a number, and saved it as 1,2."""
    return [row.cell(position).replace(",", ".") for row in rows]


def _is_numbered_outline(rows: Sequence[Row], position: int) -> bool:
    """Whether the column counts 1, 1.1, 1.2, 2, as neither amounts nor names would."""
    if not any("." in text and _CODE.fullmatch(text) for text in _codes(rows[:1000], position)):
        return False
    texts = [text for text in _codes(rows, position) if _CODE.fullmatch(text)]
    codes = [[int(n) for n in text.removesuffix(".0").split(".") if n] for text in texts]
    is_ordered = all(a < b and (b[: len(a)] != a or b == [*a, 1]) for a, b in pairwise(codes))
    return is_ordered and 3 * len(codes) > 2 * len(rows)


def _indents(rows: Sequence[Row], position: int) -> list[int]:
    cells = (row.cells[position].expandtabs(4) if row.cell(position) else "" for row in rows)
    return [len(cell) - len(cell.lstrip()) for cell in cells]


def _is_indented(rows: Sequence[Row], position: int) -> bool:
    """Whether text steps in from the first row's, and not just to line columns up."""
    if len(set(_indents(rows[:1000], position))) < 2:
        return False
    rows = [row for row in rows if row.cell(position)]
    if 2 * sum(any(map(str.isalpha, row.cell(position))) for row in rows) <= len(rows):
        return False
    indents = _indents(rows, position)
    steps = {inner - outer for outer, inner in pairwise(indents) if inner > outer}
    if min(steps, default=0) < 2 or indents[0] != min(indents):
        return False
    # Text that is lined up has its start, its middle or its end at one place in every line.
    starts = [sum(map(len, r.cells[:position])) + n for r, n in zip(rows, indents, strict=True)]
    sizes = [len(row.cell(position)) for row in rows]
    places = (
        {s + size * half // 2 for s, size in zip(starts, sizes, strict=True)} for half in (0, 1, 2)
    )
    is_padded = len({len(row.cells[position]) for row in rows}) == 1
    left, middle, right = (len(each) == 1 for each in places)
    return not (left or (is_padded and (middle or right)))


def _warn_of_marked_summaries(names: Sequence[str], rows: Sequence[Row], draft: Draft) -> None:
    columns = [position for position, name in enumerate(names) if normal(name) == "summary"]
    if count := sum(row.cell(p).casefold() in ("yes", "true") for p in columns for row in rows):
        draft.notes.warn(
            f"{counted(count, *_SUMMARIES)} counted among the jobs. Only with the "
            'column "Outline Level" can they be replaced by the jobs under them.'
        )
