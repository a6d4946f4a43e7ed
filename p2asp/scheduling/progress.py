"""The best schedule and the best bound so far."""

from collections.abc import Callable
from typing import Any

from p2asp.scheduling.bounds import counting_bound
from p2asp.scheduling.certificate import counting_certificate
from p2asp.scheduling.greedy import list_schedule
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.windows import DEADLINES, Side

Listener = Callable[[int, int | None], None]


class Progress:
    """Starts from the greedy and the counting bound, and is true whenever work is cut short."""

    def __init__(self, problem: Problem, listener: Listener | None = None) -> None:
        self.problem, self.listener = problem, listener
        self.on_schedule: Callable[[list[int]], None] | None = None
        self.sides = (Side(problem), Side(problem.mirrored()))
        forced = self.sides[DEADLINES].forced.deadlines
        self.starts = list_schedule(problem, forced)
        self.upper = problem.lateness(self.starts)
        self.certificate: dict[str, Any] = {"bound": 0, "steps": []}
        if forced:
            bound = counting_bound(forced, problem.machines)
            self.certificate = counting_certificate(self.sides[DEADLINES], bound)
        self.lower: int = self.certificate["bound"]

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper

    def offer_schedule(self, starts: list[int]) -> None:
        lmax = self.problem.lateness(starts)
        if lmax < self.upper:
            self.starts, self.upper = starts, lmax
            self.announce()
            if self.on_schedule:
                self.on_schedule(starts)

    def offer_bound(self, lower: int) -> None:
        if lower > self.lower:
            self.lower = lower
            self.announce()

    def offer_certificate(self, certificate: dict[str, Any]) -> None:
        self.offer_bound(certificate["bound"])
        if certificate["bound"] > self.certificate["bound"]:
            self.certificate = certificate

    def announce(self) -> None:
        if self.listener:
            self.listener(self.lower, self.upper)
