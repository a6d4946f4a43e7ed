"""The ASP side of an audit. Python may propose schedules and steps; only ASP's word counts."""

from collections.abc import Sequence
from typing import Literal

from p2asp.asp.blind import blind_schedule
from p2asp.asp.checks import check_bound, check_schedule
from p2asp.asp.facts import Row
from p2asp.asp.gap import Gap
from p2asp.asp.solver import Solver
from p2asp.drivers.model_search import ModelSearch
from p2asp.messages.errors import Undecided
from p2asp.model.instance import Instance
from p2asp.model.result import Placement
from p2asp.rules.loading import RuleSet
from p2asp.rules.ready import ReadyRules
from p2asp.scheduling.certificate import all_steps
from p2asp.scheduling.certify import certify
from p2asp.scheduling.demands import Down, RunsOn
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import NO_SCHEDULE, Problem
from p2asp.scheduling.progress import Listener


class Optimum:
    """Holds the bounds that ASP has established, which stay true if the work is cut short."""

    def __init__(
        self,
        instance: Instance,
        ready: ReadyRules,
        rules: RuleSet,
        blind: bool,
        listener: Listener | None,
    ) -> None:
        self.problem = Problem.of(instance, ready.machines, ready.demands)
        self.method: Literal["bound", "search", "blind"] = "blind" if blind else "bound"
        self.lower: int | None = None
        self.upper: int | None = None
        self.schedule: Sequence[Placement] = ()
        self.notes: list[str] = []
        self.ruled = None
        # Only the search under rules has ASP check which machine a job is on.
        if not ready.fit_the_model or any(
            isinstance(each, RunsOn | Down) for each in ready.demands
        ):
            from p2asp.rules.search import RuleSearch

            self.ruled = RuleSearch(instance, ready, rules, listener)
            self.progress = self.ruled.progress
        else:
            self._model = ModelSearch(instance, ready.machines, ready.demands, listener)
            self.progress = self._model.progress

    def establish(self, solver: Solver, rows: Sequence[Row], lmax: int | None) -> None:
        """``lmax`` is that of ``rows``, if ASP found them valid."""
        self.upper, progress = lmax, self.progress
        if self.ruled:
            self._under_rules(solver)
            return
        if lmax is not None:
            start = {job: at // progress.problem.grid for job, at, _ in rows}
            progress.offer_schedule([start[job] for job in self.problem.ids])
        if self.method != "blind" and not self._check_pythons_proof(solver):
            self.notes.append("ASP did not accept Python's bound, and searched without it.")
            self.method = "blind"
        if self.method == "blind":
            self._search_blindly(solver)
        if self.upper is None:
            self.notes.append("No schedule exists.")
            try:
                self._model.name_conflict(solver.clock)
            finally:
                self.notes += self._model.notes + [f"Conflict: {c}" for c in self._model.conflict]

    def _check_pythons_proof(self, solver: Solver) -> bool:
        progress = self.progress
        certify(progress, solver.clock)
        self._adopt(solver, progress.starts)
        progress.on_schedule = lambda starts: self._adopt(solver, starts)
        checked = progress.certificate
        if not self._accepts(solver, checked):
            return False
        if progress.closed:
            return True
        self.method, gap = "search", Gap(solver, progress)
        gap.close()
        if progress.certificate["bound"] == progress.lower:
            return progress.certificate is checked or self._accepts(solver, progress.certificate)
        assert gap.refutation
        # The search that found nothing better rested on these windows, and on these pools.
        windows = gap.refutation.windows
        groups = [pool.name for pool in windows.problem.resources]
        steps = {"bound": progress.lower, "steps": all_steps(windows), "pools": groups}
        if check_bound(solver, progress.problem, steps).unproved:
            return False
        self._set_lower(progress.lower)
        return True

    def _accepts(self, solver: Solver, certificate: dict[str, object]) -> bool:
        bound = check_bound(solver, self.progress.problem, certificate).lower_bound
        if bound is not None:
            self._set_lower(bound)
        return bound is not None

    def _set_lower(self, bound: int) -> None:
        self.lower = self.progress.problem.real_lateness(bound) if bound < NO_SCHEDULE else None

    def _search_blindly(self, solver: Solver) -> None:
        # The greedy only says where to begin: its schedule is checked like any other.
        problem, late = self.progress.problem, self.progress.upper
        self._adopt(solver, self.progress.starts)
        while len(problem) and (found := blind_schedule(solver, problem, late - 1)):
            if problem.lateness(found) >= late:
                raise Undecided("the blind search broke its own limit, which is a bug")
            late = problem.lateness(found)
            self._adopt(solver, found)
        self._set_lower(late)

    def _under_rules(self, solver: Solver) -> None:
        assert self.ruled
        try:
            self.ruled.audit(solver, blind=self.method == "blind", known=self.upper)
        finally:
            self.method = "blind" if self.method == "blind" else "search"
            self.lower = self.ruled.established
            self.notes += self.ruled.notes + [f"Conflict: {c}" for c in self.ruled.conflict]
            found = self.ruled.upper
            if found is not None and (self.upper is None or found < self.upper):
                self.upper, self.schedule = found, self.ruled.schedule or ()

    def _adopt(self, solver: Solver, starts: list[int]) -> None:
        """Has ASP check a schedule, if Python says that it is the best so far."""
        problem = self.progress.problem
        lateness = problem.lateness(starts)
        if lateness >= NO_SCHEDULE:
            return
        claimed = problem.real_lateness(lateness)
        if self.upper is not None and claimed >= self.upper:
            return
        schedule = placements(problem, starts)
        rows = [(row.id, row.start, row.machine) for row in schedule]
        if check_schedule(solver, self.problem, rows).lmax != claimed:
            raise Undecided("ASP rejected a schedule that p2asp proposed, which is a bug")
        self.upper, self.schedule = claimed, schedule
