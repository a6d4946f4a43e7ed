"""The best schedule and the best bound so far."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from operator import sub
from typing import Any, Self

from p2asp.runtime.limits import Clock
from p2asp.scheduling.bounds import counting_bound
from p2asp.scheduling.breeding import Breeding
from p2asp.scheduling.certificate import counting_certificate
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.pools import Pool
from p2asp.scheduling.problem import NO_SCHEDULE, Problem
from p2asp.scheduling.windows import DEADLINES, Side, Windows

Listener = Callable[[int, int | None], None]
# Gives a schedule back, perhaps with other choices, if a user's rules allow it.
Judging = Callable[[list[int]], list[int] | None]


class Progress:
    """Starts from the greedy and the counting bound, and is true whenever work is cut short.

    While ``starts`` miss a hard limit, ``upper`` is NO_SCHEDULE. If ``lower`` reaches that too,
    there is none. Except for unit jobs, ``sides`` at first follow only the links.
    """

    def __init__(self, problem: Problem, listener: Listener | None = None) -> None:
        self.problem, self.listener, self.greedy = problem, listener, Greedy(problem)
        self.on_schedule: Callable[[list[int]], None] | None = None
        self.judge: Judging | None = None
        self.any_will_do = False
        self.narrowed: Windows | None = None  # The last that window steps could not refute.
        self.forwards = Side(problem, problem.is_unit)
        forced = self.forwards.forced.deadlines
        self.certificate: dict[str, Any] = {"bound": 0, "steps": []}
        self.starts = self.greedy.schedule(list(map(sub, forced, problem.durations)))
        self._lateness = problem.lateness(self.starts)
        if forced:
            bound = counting_bound(problem, forced, enough=self._lateness)
            self.certificate = counting_certificate(self.forwards, bound)
        self.lower: int = self.certificate["bound"]
        self.finite_bound = self.lower  # The last certified one, should no schedule exist.
        if not self.has_schedule:
            ends = Windows.forced(self.sides, self.lower).limits[DEADLINES]
            self.offer_schedule(self.greedy.schedule(list(map(sub, ends, problem.durations))))

    def under(self, judge: Judging, listener: Listener | None) -> Self:
        """The same bounds, but no schedule until ``judge`` has allowed one."""
        judged = copy(self)
        judged.judge, judged.listener, judged._lateness = judge, listener, 2 * NO_SCHEDULE
        return judged

    def take_bounds(self, other: Self) -> None:
        self.forwards, self.narrowed = other.forwards, other.narrowed
        if "sides" in vars(other):
            self.sides = other.sides
        self.finite_bound = other.finite_bound
        self.offer_certificate(other.certificate)
        self.offer_bound(other.lower)

    @property
    def upper(self) -> int:
        return min(self._lateness, NO_SCHEDULE)

    @property
    def has_schedule(self) -> bool:
        return self._lateness < NO_SCHEDULE

    @property
    def closed(self) -> bool:
        """Whether there is nothing more to look for."""
        return self.lower >= self.upper or (self.any_will_do and self.has_schedule)

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        return self.forwards, Side(self.problem.mirror, self.problem.is_unit)

    @cached_property
    def breeding(self) -> Breeding:
        return Breeding(self.greedy, self.forwards.forced.deadlines, self.lower)

    def middle(self, ceiling: int = NO_SCHEDULE) -> int:
        """The lateness that halves what is still open below ``ceiling``."""
        return (self.lower + min(ceiling, self.upper) - 1) // 2

    def breed(self, count: int, clock: Clock) -> None:
        """Tries up to ``count`` more schedules."""
        for _ in range(count):
            if self.closed:
                return
            clock.check()
            self.offer_schedule(self.breeding.next(self.starts))

    def count_work(self, implied: Sequence[Pool]) -> None:
        """From now on forced deadlines count work, also in pools that all schedules fit."""
        problem = self.problem
        if implied:
            problem = replace(problem, resources=[*problem.resources, *implied])
        self.forwards = Side(problem)
        self.sides = (self.forwards, Side(problem.mirror))

    def offer_schedule(self, starts: list[int] | None, or_as_good: bool = False) -> None:
        if starts is None:
            return
        lateness = self.problem.lateness(starts)
        if lateness > self._lateness or (lateness == self._lateness and not or_as_good):
            return
        if self.judge and (lateness >= NO_SCHEDULE or (starts := self.judge(starts)) is None):
            return
        self.starts, self._lateness = starts, lateness
        self.announce()
        if self.on_schedule and self.has_schedule:
            self.on_schedule(starts)

    def offer_bound(self, lower: int) -> None:
        if lower > self.lower:
            self.lower = lower
            self.announce()

    def offer_certificate(self, certificate: dict[str, Any]) -> None:
        self.offer_bound(certificate["bound"])
        if certificate["bound"] > self.certificate["bound"]:
            self.certificate = certificate
            if certificate["bound"] < NO_SCHEDULE:
                self.finite_bound = certificate["bound"]

    def in_real_terms(self, certificate: dict[str, Any]) -> dict[str, Any]:
        """A certificate as a result holds it."""
        bound, grid = certificate["bound"], self.problem.grid
        real = None if bound >= NO_SCHEDULE else self.problem.real_lateness(bound)
        return {
            "bound": real,
            **({"grid": grid} if grid > 1 else {}),
            "steps": certificate["steps"],
        }

    def announce(self) -> None:
        if self.listener and self.lower < NO_SCHEDULE:
            real = self.problem.real_lateness
            self.listener(real(self.lower), real(self.upper) if self.has_schedule else None)
