"""Reads fixed starts, hard deadlines, and the constraint columns that planning programs export."""

from p2asp.messages.wording import counted, quoted
from p2asp.readers.drafts import unused
from p2asp.readers.drafts.draft import Entry
from p2asp.readers.plans.columns import Columns, is_blank, required_truth, truth
from p2asp.readers.plans.duration_columns import is_length
from p2asp.readers.plans.spans import is_date
from p2asp.readers.revision import trace
from p2asp.readers.text.words import normal

_FIELDS = {
    "release": ("startnoearlierthan", "snet", "startonorafter"),
    "fixed": ("muststarton", "mso", "starton", "mandatorystart"),
    "deadline": ("finishnolaterthan", "fnlt", "finishonorbefore"),
}
_FIELD_OF = {name: field for field, names in _FIELDS.items() for name in names}
_FREE = ("assoonaspossible", "asap")


def read_constraints(columns: Columns) -> None:
    """If they are not used, they are only counted."""
    draft = columns.draft
    # Under our own names in our own JSON, a wrong value is an error and not another meaning.
    is_strict = draft.is_native and draft.parts
    fixed = columns.first("fixed", lambda v: is_strict or is_length(v) or is_date(v))
    hard = columns.first("hard", lambda v: is_strict or truth(v) is not None)
    kinds, dates = columns.first("constraint"), columns.first("constraintdate")
    days = {entry.id: day for entry, day in dates.cells} if dates else {}
    dated = [
        (entry, kind)
        for entry, kind in (kinds.cells if kinds else ())
        if entry.id in days and normal(str(kind)) not in _FREE
    ]
    _warn_of_inactive_jobs(columns)
    if not draft.parts:
        draft.unused[unused.FIXED] += len(fixed.cells) if fixed else 0
        draft.unused[unused.HARD] += sum(bool(truth(v)) for _, v in hard.cells) if hard else 0
        draft.unused[unused.CONSTRAINTS] += len(dated)
        return
    starts = {entry.id: value for entry, value in fixed.cells} if fixed else {}
    for entry in draft.entries:
        entry.written.fixed = starts.get(entry.id)
    if fixed:
        columns.take(fixed)
    if hard:
        with columns.reading(hard) as cells:
            for entry, value in cells:
                entry.hard = required_truth(value, '"hard"')
        columns.take(hard)
    if kinds and dates and dated:
        others = [(e, k) for e, k in dated if not _constrain(e, k, days[e.id], kinds.name)]
        if others:
            entry, kind = others[0]
            draft.notes.warn(
                f"left out {counted(len(others), *unused.CONSTRAINTS)}, such as "
                f"{quoted(kind, 40)} ({draft.describe(entry)}). An export as MS Project XML keeps "
                "them."
            )
        columns.take(kinds, keep=True)
        columns.take(dates, keep=True)


def _constrain(entry: Entry, kind: object, day: object, column: str) -> bool:
    """False if the job has no free field for it."""
    field = _FIELD_OF.get(normal(str(kind)))
    if field is None or not is_date(day):
        return False
    if not is_blank(own := getattr(entry.written, field)) and own != day:
        return False
    setattr(entry.written, field, day)
    entry.hard = entry.hard or field == "deadline"
    trace(entry.id, "hard" if field == "deadline" else field, column)
    return True


def _warn_of_inactive_jobs(columns: Columns) -> None:
    column = columns.first("active", lambda value: truth(value) is not None)
    if column and (idle := [entry for entry, value in column.cells if truth(value) is False]):
        columns.draft.notes.warn(
            f"planned {counted(len(idle), 'job')} that {quoted(column.name)} marks as inactive, "
            f"such as {columns.draft.describe(idle[0])}. Delete rows that are not part of the plan."
        )
