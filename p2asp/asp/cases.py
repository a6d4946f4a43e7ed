"""A *case* is a few statements about jobs that the rules do not allow together."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from p2asp.asp.people import end_of, job_of

# By job, its first and last start. A job that pauses has those of its end under ``end_of(job)``.
Spans = Mapping[int, tuple[int, int]]


class Statement(NamedTuple):
    """A job starts, or ends, at ``time`` or later; it runs in that slot; or it holds the pool at
    that position by its choice. Or else the opposite."""

    job: int
    kind: str  # "start", "end", "runs" or "holds".
    time: int
    is_true: bool = True

    @property
    def point(self) -> int:
        """Whose window it is about."""
        return end_of(self.job) if self.kind == "end" else self.job


Case = tuple[Statement, ...]


class Confirming(NamedTuple):
    """What there is to know of a program from cases.lp.j2, whose own names have the ``prefix``."""

    prefix: str
    windows: Spans
    lengths: Sequence[int]
    places_all: bool  # Otherwise only those jobs are placed of which a case speaks.

    @property
    def jobs(self) -> list[int]:
        return [point for point in self.windows if point >= 0]

    def settled(self, statement: Statement) -> bool | None:
        """Whether a statement holds everywhere in the job's windows, or nowhere. Else None."""
        job, kind, time, is_true = statement
        if kind == "holds":
            return None
        first, last = self.windows[statement.point]
        surely, perhaps = time <= first, time <= last
        if kind == "runs":
            length = self.lengths[job]
            soonest, latest = self.windows.get(end_of(job), (first + length, last + length))
            surely, perhaps = last <= time < soonest, length > 0 and first <= time < latest
        return surely == is_true if surely == perhaps else None


def from_time(point: int, time: int, is_true: bool = True) -> Statement:
    """That a job, or the end of one, comes at that time or later."""
    if point < 0:
        return Statement(job_of(point), "end", time, is_true)
    return Statement(point, "start", time, is_true)


def within(point: int, first: int, last: int) -> list[Statement]:
    return [from_time(point, first), from_time(point, last + 1, False)]


def as_constraint(case: Case, windows: Spans) -> str:
    """For search.lp, whose started(J,T) exists only inside the window."""
    literals = []
    for statement in case:
        job, kind, time, is_true = statement
        if kind in ("runs", "holds"):
            name = "running" if kind == "runs" else "chosen"
            literals.append(f"{'' if is_true else 'not '}{name}({job},{time})")
        else:
            point = statement.point
            literals.append(
                f"{'not ' * is_true}started({point},{min(time - 1, windows[point][1])})"
            )
    return f":- {', '.join(literals)}.\n"
