"""The ASP side of an audit. Python may propose schedules and steps; only ASP's word counts."""

from collections.abc import Sequence
from typing import Literal

from p2asp.asp import gap
from p2asp.asp.blind import blind_schedule
from p2asp.asp.checks import check_bound, check_schedule
from p2asp.asp.facts import Row
from p2asp.asp.solver import Solver
from p2asp.errors import Undecided
from p2asp.instance import Instance
from p2asp.result import Placement
from p2asp.rules.loading import RuleSet
from p2asp.scheduling.certificate import all_steps
from p2asp.scheduling.certify import certify
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Listener, Progress
from p2asp.scheduling.windows import Overload, Windows


class Optimum:
    """Holds the bounds that ASP has established, which stay true if the work is cut short."""

    def __init__(
        self,
        instance: Instance,
        problem: Problem,
        machines: int,
        rules: RuleSet,
        blind: bool,
        listener: Listener | None,
    ) -> None:
        self.problem, self.machines = problem, machines
        self.method: Literal["bound", "search", "blind"] = "blind" if blind else "bound"
        self.lower: int | None = None
        self.upper: int | None = None
        self.schedule: Sequence[Placement] = ()
        self.notes: list[str] = []
        self.progress = Progress(problem, None if rules else listener)
        self.ruled = None
        if rules:
            from p2asp.rules.search import RuleSearch

            self.ruled = RuleSearch(instance, machines, rules, self.progress, listener)

    def read_rules(self, solver: Solver) -> None:
        if self.ruled:
            self.ruled.prepare(solver)

    def broken_rules(self, rows: Sequence[Row]) -> list[str]:
        return self.ruled.program.broken_by(rows) if self.ruled else []

    def establish(self, solver: Solver, rows: Sequence[Row], lmax: int | None) -> None:
        """``lmax`` is that of ``rows``, if ASP found them valid."""
        self.upper = lmax
        if self.ruled:
            self._under_rules(solver)
            return
        if lmax is not None:
            start = {job: at for job, at, _ in rows}
            self.progress.offer_schedule([start[job] for job in self.problem.ids])
        if self.method != "blind" and not self._check_pythons_proof(solver):
            self.notes.append("ASP did not accept Python's bound, and searched without it.")
            self.method = "blind"
        if self.method == "blind":
            self._search_blindly(solver)

    def _check_pythons_proof(self, solver: Solver) -> bool:
        progress = self.progress
        certify(progress, solver.clock)
        self._adopt(solver, placements(self.problem, progress.starts), progress.upper)
        self.lower = check_bound(solver, self.problem, progress.certificate).lower_bound
        if self.lower is None or self.lower == self.upper:
            return self.lower is not None
        self.method = "search"

        def adopt(starts: list[int]) -> None:
            self._adopt(solver, placements(self.problem, starts), progress.upper)

        progress.on_schedule = adopt
        gap.close_gap(solver, progress)
        if self.lower < progress.upper:
            # The search that found nothing better rested on these windows.
            windows = Windows.forced(progress.sides, progress.upper - 1)
            try:
                narrow(windows, solver.clock)
            except Overload:  # Then there was no search, and only Python's word for the bound.
                return False
            steps = {"bound": progress.upper, "steps": all_steps(windows)}
            if check_bound(solver, self.problem, steps).unproved:
                return False
            self.lower = progress.upper
        return True

    def _search_blindly(self, solver: Solver) -> None:
        # The greedy only says where to begin: its schedule is checked like any other.
        self._adopt(solver, placements(self.problem, self.progress.starts), self.progress.upper)
        assert self.upper is not None
        while len(self.problem) and (found := blind_schedule(solver, self.problem, self.upper - 1)):
            self._adopt(solver, placements(self.problem, found), self.upper - 1)
        self.lower = self.upper

    def _under_rules(self, solver: Solver) -> None:
        assert self.ruled
        try:
            self.ruled.audit(solver, blind=self.method == "blind")
        finally:
            self.method = "blind" if self.method == "blind" else "search"
            self.lower = self.ruled.established
            self.notes += self.ruled.notes + [f"Conflict: {c}" for c in self.ruled.conflict]
            found = self.ruled.upper
            if found is not None and (self.upper is None or found < self.upper):
                self.upper, self.schedule = found, self.ruled.schedule or ()

    def _adopt(self, solver: Solver, schedule: Sequence[Placement], claimed: int) -> None:
        """Takes a schedule said to be at most ``claimed`` late, if it is the best so far."""
        if self.upper is not None and claimed >= self.upper:
            return
        rows = [(row.id, row.start, row.machine) for row in schedule]
        lmax = check_schedule(solver, self.problem, self.machines, rows).lmax
        if lmax is None or lmax > claimed:
            raise Undecided("ASP rejected a schedule that p2asp proposed, which is a bug")
        self.upper, self.schedule = lmax, schedule
