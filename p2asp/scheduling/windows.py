"""The times at which each job can run, supposing that none is more than ``late`` late."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from p2asp.scheduling.deadlines import Forced, forced_deadlines, linked_deadlines
from p2asp.scheduling.problem import Problem, is_real

# Reasoning about releases is reasoning about deadlines in the mirrored problem. Whatever is
# written for one *side* serves the other too.
DEADLINES, RELEASES = 0, 1


@dataclass(frozen=True)
class Side:
    """A problem, or its mirror image, with its forced deadlines computed once."""

    problem: Problem
    counts_work: bool = True

    @cached_property
    def forced(self) -> Forced:
        return (forced_deadlines if self.counts_work else linked_deadlines)(self.problem)


class Change(NamedTuple):
    """A job's limit fell from ``old`` to ``new``. All times are those of ``side``."""

    side: int
    job: int
    old: int
    new: int
    reason: Literal["chained", "window", "blocked"]
    witness: tuple[int, ...]  # The successor, or the crowded interval.
    pool: int = 0


class Overload(Exception):
    """The supposition is false: from ``begin`` to ``end`` there is more work than fits ``pool``,
    or less time than ``job`` takes."""

    def __init__(
        self, side: int, begin: int, end: int, pool: int = 0, job: int | None = None
    ) -> None:
        super().__init__()
        self.begin, self.end = (begin, end) if side == DEADLINES else (-end, -begin)
        self.pool, self.job = pool, job


@dataclass
class Windows:
    """``limits`` holds each job's latest end, and then minus each job's earliest start.

    The latest ends began as the forced deadlines of their side, plus ``shift``.
    """

    sides: tuple[Side, Side]
    late: int
    shift: int
    limits: tuple[list[int], list[int]]
    changes: list[Change] = field(default_factory=list)

    @classmethod
    def forced(cls, sides: tuple[Side, Side], late: int) -> "Windows":
        """The windows that forced deadlines and forced releases leave."""
        problem, shift = sides[DEADLINES].problem, late
        if problem.hard:  # Soft deadlines move with ``late`` and hard ones do not, so start afresh.
            supposed = replace(problem, deadlines=problem.latest_ends(late))
            sides, shift = (Side(supposed, sides[DEADLINES].counts_work), sides[RELEASES]), 0
        latest = [deadline + shift for deadline in sides[DEADLINES].forced.deadlines]
        return cls(sides, late, shift, (latest, list(sides[RELEASES].forced.deadlines)))

    @classmethod
    def bare(cls, problem: Problem, late: int) -> "Windows":
        """With no steps at all. A job that others wait for only has to end about when they do."""
        ends = problem.latest_ends(late)
        overlaps = sum(-lag for lag in problem.lags.values() if lag < 0)
        last_of_all = max(filter(is_real, ends), default=0) + overlaps
        for job in reversed(problem.order):
            if not is_real(ends[job]) and any(is_real(ends[k]) for k in problem.successors[job]):
                ends[job] = last_of_all
        # An empty window is kept one slot short of open: its true end may not fit 32 bits.
        ends = [
            max(end, at - 1) for end, at in zip(ends, problem.ends(problem.releases), strict=True)
        ]
        sides = Side(problem, counts_work=False), Side(problem.mirror, counts_work=False)
        return cls(sides, late, late, (ends, [-release for release in problem.releases]))

    @property
    def problem(self) -> Problem:
        return self.sides[DEADLINES].problem

    def lower(self, change: Change) -> None:
        """Adopts a change. Raises Overload if that leaves its job too little time."""
        side, job = change.side, change.job
        self.limits[side][job] = change.new
        self.changes.append(change)
        if self.sides[side].problem.latest_start(job, change.new) < -self.limits[1 - side][job]:
            raise Overload(side, -self.limits[1 - side][job], change.new, job=job)

    def inherit(self, looser: "Windows") -> None:
        """Adopts the changes made under a larger ``late``, whose reasons hold all the more."""
        self.require_time()
        for change in looser.changes:
            if change.new < (limit := self.limits[change.side][change.job]):
                self.lower(change._replace(old=limit))

    def require_time(self) -> None:
        """Raises Overload if some job's window is shorter than the job."""
        ends, negated_starts = self.limits
        for job, last in enumerate(self.latest_starts()):
            if last < -negated_starts[job]:
                raise Overload(DEADLINES, -negated_starts[job], ends[job], job=job)

    def latest_starts(self) -> list[int]:
        return self.problem.latest_starts(self.limits[DEADLINES])
