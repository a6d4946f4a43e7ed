"""A *case* is a few statements about jobs and slots that the rules do not allow together."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

Spans = Mapping[int, tuple[int, int]]  # By job, its first and last start.


class Statement(NamedTuple):
    """A job starts in slot ``time`` or later, or it runs in that slot; or else the opposite."""

    job: int
    kind: str  # "start" or "runs".
    time: int
    is_true: bool = True


Case = tuple[Statement, ...]


class Confirming(NamedTuple):
    """What there is to know of a program from cases.lp.j2, whose own names have the ``prefix``."""

    prefix: str
    windows: Spans
    lengths: Sequence[int]
    places_all: bool  # Otherwise only those jobs are placed of which a case speaks.


def settled(statement: Statement, window: tuple[int, int], length: int) -> bool | None:
    """Whether a statement holds for every start in the job's window, or for none. Else None."""
    (first, last), time = window, statement.time
    since, until = (
        (time - length + 1, time) if statement.kind == "runs" else (time, max(time, last))
    )
    if since > min(last, until) or until < first:
        return not statement.is_true
    return statement.is_true if since <= first and last <= until else None


def starts_within(job: int, first: int, last: int) -> list[Statement]:
    return [Statement(job, "start", first), Statement(job, "start", last + 1, False)]


def as_constraint(case: Case, windows: Spans) -> str:
    """For search.lp, whose started(J,T) exists only inside the job's window."""
    literals = []
    for job, kind, time, is_true in case:
        if kind == "runs":
            literals.append(f"{'' if is_true else 'not '}running({job},{time})")
        else:
            literals.append(f"{'not ' * is_true}started({job},{min(time - 1, windows[job][1])})")
    return f":- {', '.join(literals)}.\n"
