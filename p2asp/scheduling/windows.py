"""The times at which each job can run, supposing that none is more than ``late`` late."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from p2asp.scheduling.deadlines import Forced, forced_deadlines
from p2asp.scheduling.problem import Problem

# Reasoning about releases is reasoning about deadlines in the mirrored problem.
DEADLINES, RELEASES = 0, 1


@dataclass(frozen=True)
class Side:
    """A problem, or its mirror image, with its forced deadlines computed once."""

    problem: Problem

    @cached_property
    def forced(self) -> Forced:
        return forced_deadlines(self.problem)


class Change(NamedTuple):
    """A job's limit fell from ``old`` to ``new``. All times are those of ``side``."""

    side: int
    job: int
    old: int
    new: int
    reason: Literal["chained", "window", "trial"]
    witness: tuple[int, ...]  # The successor, or the crowded interval.
    consequences: Sequence["Change"] = ()  # Of a trial: what led to that interval.


class Overload(Exception):
    """More jobs must run from ``begin`` to ``end`` than fit, so the supposition is false."""

    def __init__(self, side: int, begin: int, end: int) -> None:
        super().__init__()
        self.begin, self.end = (begin, end) if side == DEADLINES else (-end, -begin)


@dataclass
class Windows:
    """``limits`` holds each job's latest end, and then minus each job's earliest start."""

    sides: tuple[Side, Side]
    late: int
    limits: tuple[list[int], list[int]]
    changes: list[Change] = field(default_factory=list)

    @classmethod
    def forced(cls, sides: tuple[Side, Side], late: int) -> "Windows":
        """The windows that forced deadlines and forced releases leave."""
        latest = [deadline + late for deadline in sides[DEADLINES].forced.deadlines]
        return cls(sides, late, (latest, list(sides[RELEASES].forced.deadlines)))

    @property
    def problem(self) -> Problem:
        return self.sides[DEADLINES].problem

    def lower(self, change: Change) -> None:
        """Adopts a change. Raises Overload if that leaves its job no slot."""
        side, job = change.side, change.job
        self.limits[side][job] = change.new
        self.changes.append(change)
        if change.new <= -self.limits[1 - side][job]:
            raise Overload(side, -self.limits[1 - side][job], change.new)
