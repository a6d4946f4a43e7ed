"""Finds the best schedule of a problem that the model holds: counting first, then ASP."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from p2asp.messages.errors import Undecided
from p2asp.model.instance import Instance
from p2asp.model.result import Placement
from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import try_quickly
from p2asp.scheduling.conflict import NOT_MINIMAL, shrinking_conflicts
from p2asp.scheduling.demands import Demand
from p2asp.scheduling.placing import matched_machines, placements
from p2asp.scheduling.polish import polish
from p2asp.scheduling.problem import NO_SCHEDULE, Problem
from p2asp.scheduling.progress import Listener, Progress

if TYPE_CHECKING:
    from p2asp.asp.gap import Refutation


class ModelSearch:
    """Its fields are true whenever the work is cut short. They are in the instance's own slots."""

    def __init__(
        self,
        instance: Instance,
        machines: int | None,
        demands: Mapping[Demand, str],
        listener: Listener | None = None,
    ) -> None:
        self._instance, self._machines, self._demands = instance, machines, demands
        with collection_paused():
            self.progress = Progress(Problem.of(instance, machines, demands).coarsened(), listener)
        self.conflict: list[str] = []
        self.notes: list[str] = []
        self._refutation: Refutation | None = None

    @property
    def infeasible(self) -> bool:
        return self.progress.lower >= NO_SCHEDULE

    @property
    def lower(self) -> int:
        progress = self.progress
        return progress.problem.real_lateness(
            progress.finite_bound if self.infeasible else progress.lower
        )

    @property
    def schedule(self) -> Sequence[Placement] | None:
        if not self.progress.has_schedule:
            return None
        problem, starts = self.progress.problem, self.progress.starts
        return placements(problem, starts, matched_machines(problem, starts, self._demands))

    def run(self, clock: Clock) -> None:
        try:
            self._close_gap(clock)
        except Undecided:
            polish(self.progress, clock)  # The cause may have been size, and not time.
            raise
        polish(self.progress, clock)
        if self.infeasible:
            self.name_conflict(clock)

    def _close_gap(self, clock: Clock) -> None:
        try_quickly(self.progress, clock)
        if not self.progress.closed:
            from p2asp.asp.solver import running

            with running(clock) as solver:  # Started first, so that it loads while we do.
                from p2asp.asp.gap import Gap

                gap = Gap(solver, self.progress)
                gap.close()
                self._refutation = gap.refutation

    def solver_proof(self, clock: Clock, at_any_cost: bool) -> dict[str, Any] | None:
        """The solver's word as lemma steps, if that can be had. They are not checked yet."""
        progress, refutation = self.progress, self._refutation
        if not refutation or progress.certificate["bound"] >= progress.lower:
            return None
        from p2asp.lemmas.steps import proof_of

        try:
            return proof_of(refutation, clock, at_any_cost)
        except Undecided as reason:
            self.notes.append(f"The work on a certificate stopped early: {reason}.")
            return None

    def name_conflict(self, clock: Clock) -> None:
        def can_be_met(demands: list[Demand]) -> bool | None:
            clock.check()
            search = ModelSearch(self._instance, self._machines, dict.fromkeys(demands, ""))
            return search._has_any_schedule(clock)

        self.notes.append(NOT_MINIMAL)
        for demands, is_minimal in shrinking_conflicts(list(self._demands), can_be_met):
            self.conflict = sorted(self._demands[demand] for demand in demands)
            if is_minimal:
                self.notes.remove(NOT_MINIMAL)
                break

    def _has_any_schedule(self, clock: Clock) -> bool | None:
        self.progress.any_will_do = True
        try:
            self._close_gap(clock)
        except Undecided:
            clock.check()
            return None
        return self.progress.has_schedule
