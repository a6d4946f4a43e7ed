"""Finds the summary rows of a project plan: those that the rows below them are indented under."""

from collections.abc import Sequence

from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.vocabulary import normal
from p2asp.readers.tables.grid import Row
from p2asp.readers.text.number_text import plain_integer
from p2asp.wording import counted

_LEVELS = ("outlinelevel", "indentlevel", "уровеньструктуры", "gliederungsebene")
_CODES = ("wbs", "outlinenumber", "wbscode")
_SUMMARIES = ("summary row", "summary rows")


def find_summaries(rows: Sequence[Row], names: Sequence[str], draft: Draft) -> None:
    """Records them as the groups of ``draft``, whose entries match ``rows``."""
    columns = {normal(name): position for position, name in enumerate(names)}
    name = next((name for name in (*_LEVELS, *_CODES) if name in columns), None)
    if name is None:
        marks = [row.cell(columns["summary"]) for row in rows] if "summary" in columns else []
        if count := sum(mark.casefold() in ("yes", "true") for mark in marks):
            draft.notes.append(
                f"Warning: {counted(count, *_SUMMARIES)} counted among the jobs. Only with the "
                'column "Outline Level" can they be replaced by the jobs under them.'
            )
        return
    holds = _is_shallower if name in _LEVELS else _is_prefix
    above: list[tuple[str, str]] = []  # The marks and ids of the rows that are still open.
    for row, entry in zip(rows, draft.entries, strict=True):
        mark = row.cell(columns[name])
        while above and not holds(above[-1][0], mark):
            above.pop()
        if above:
            draft.groups.setdefault(above[-1][1], []).append(entry.id)
        above.append((mark, entry.id))
        limits.NESTING.check(len(above))
    draft.unused[_SUMMARIES] += len(draft.groups)


def _is_shallower(outer: str, inner: str) -> bool:
    first, second = plain_integer(outer), plain_integer(inner)
    return first is not None and second is not None and first < second


def _is_prefix(outer: str, inner: str) -> bool:
    return bool(outer) and inner.startswith(outer.removesuffix(".0").rstrip(".") + ".")
