"""Finds the least Lmax under rules, and claims no more than the searched slots show."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from p2asp.asp.checks import check_bound
from p2asp.asp.facts import Row
from p2asp.asp.solver import Solver, running
from p2asp.instance import Instance
from p2asp.limits import Clock
from p2asp.result import Placement
from p2asp.rules.analysis.reach import Reach
from p2asp.rules.attempts import ANY_LATENESS, Attempts
from p2asp.rules.loading import RuleSet
from p2asp.rules.program import Disagreement, RuleProgram
from p2asp.rules.ready import ReadyRules
from p2asp.scheduling.certify import certify
from p2asp.scheduling.conflict import NOT_MINIMAL, shrinking_conflicts
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem, is_real
from p2asp.scheduling.progress import Listener, Progress
from p2asp.scheduling.windows import Side
from p2asp.wording import printable

_FIRST_BUDGET = 2000  # Conflicts.
_LONGEST_STRIDE = 8
_NEARBY = (6, 24)  # Slots.
_MOST_CELLS = 400_000  # Jobs times slots, when widening on the off chance.


class RuleSearch:
    """Its fields are true whenever the work is cut short."""

    def __init__(
        self, instance: Instance, ready: ReadyRules, rules: RuleSet, listener: Listener | None
    ) -> None:
        self._given, self.listener = (instance, ready, rules), listener
        self.problem = Problem.of(instance, ready.machines, ready.demands)
        self.progress = Progress(self.problem)  # What is known without the rules that need ASP.
        self.lower = self.progress.lower
        self.established: int | None = None  # The part of the bound that ASP itself has shown.
        self.upper: int | None = None
        self.schedule: Sequence[Placement] | None = None
        self.infeasible = False
        self.conflict: list[str] = []
        self.notes: list[str] = []
        self.attributes: set[str] = set()  # Those that the rules files read.
        self.width = 0  # Of the widest windows so far.

    def prepare(self, solver: Solver) -> None:
        """Reads and checks the rules, under the solver's clock. It comes before all else."""
        self._announce()
        self.program = RuleProgram(solver, *self._given)
        self.notes += self.program.own.warnings
        self.attributes = {fact[2] for fact in self.program.own.facts if fact[0] == "attr"}
        # Faults that only grounding finds must not hide behind a bound that needs no solver.
        self.program.ground(self.problem, self.progress.starts, self.progress.starts, ())

    def run(self, clock: Clock) -> None:
        with running(clock) as solver:
            self.solve(solver)

    def solve(self, solver: Solver) -> None:
        self.prepare(solver)
        certify(self.progress, solver.clock)
        self.lower = self.progress.finite_bound
        self._search(bare=False)

    def audit(self, solver: Solver, blind: bool) -> None:
        """The same search, with nothing from Python that ASP has not checked."""
        if not blind:
            certify(self.progress, solver.clock)
        if (not blind or not len(self.problem)) and is_real(self.progress.lower):
            certificate = self.progress.certificate
            self.established = check_bound(solver, self.problem, certificate).lower_bound
        self.lower = (
            self.progress.finite_bound - 1 if self.established is None else self.established
        )
        self._search(bare=True)

    def _search(self, bare: bool) -> None:
        waits = map(int.__sub__, self.progress.starts, self.problem.releases)
        width = min(max(waits, default=0), self.problem.span) + 4
        # Pools that Python inferred are no more to be trusted in an audit than its windows.
        sides = (Side(self.problem), Side(self.problem.mirror)) if bare else self.progress.sides
        attempts = Attempts(self.program, sides, bare, width)
        self.infeasible = not bare and not is_real(self.progress.lower)
        self._announce()
        for reach in _NEARBY:
            # Mild rules move jobs only a little from the plain schedule, which grounds far sooner.
            if self.upper is None and not self.infeasible and 4 * reach < width:
                nearby = replace(attempts, width=reach, around=self.progress.starts)
                self._round(nearby, _FIRST_BUDGET * reach)
        budget, widest = _FIRST_BUDGET, self.widest(width)
        while not self.infeasible and self.lower != self.upper:
            if not self._round(attempts, budget):
                budget *= 4
                self.program.spread = min(2 * self.program.spread, len(self.problem))
            elif not self.infeasible and self.lower != self.upper:
                if attempts.width >= widest:
                    better = "schedule" if self.upper is None else "better schedule"
                    self.notes.append(
                        f"No {better} starts every job within {attempts.width:,} slots of its"
                        " earliest start. The horizon ends there, and these rules might allow a"
                        " later one."
                    )
                    break
                attempts.width = min(attempts.width * 3, widest)
        self.width = attempts.width
        if self.infeasible:
            self._name_conflict(attempts, widest)

    def _round(self, attempts: Attempts, budget: int) -> bool:
        """Gallops up from the bound, then halves. False if some question ran out of budget."""
        untried, stride, decided = self.lower, 1, True
        while self.upper is None or untried < self.upper:
            self._announce()
            late = untried + stride - 1
            if self.upper is not None:
                late = min(late, (untried + self.upper - 1) // 2)
            elif stride > _LONGEST_STRIDE:
                late = ANY_LATENESS
            outcome = attempts.ask(late, budget)
            if outcome.exists:
                self._adopt(outcome.rows)
                continue
            decided &= outcome.exists is False
            proved = outcome.exists is False and not outcome.cut_short
            if late == ANY_LATENESS:
                self.infeasible = proved
                if proved:  # Every bound is now true, so state the one that can be checked.
                    self.lower, self.established = self.progress.finite_bound, None
                return outcome.exists is False
            untried, stride = late + 1, stride * 2
            if proved:
                self.lower = self.established = untried
        return decided

    def widest(self, width: int) -> int:
        n, reach = max(1, len(self.problem)), self.program.reach
        known = reach or Reach()
        wanted = known.horizon(self.problem)
        if not reach:
            wanted += (n + 2) * (self.program.own.largest + 2)
        reopened = (end for pool in self.problem.pools for _, end, _ in pool.closed)
        return min(wanted, max(_MOST_CELLS // n, 2 * width + max([known.latest, *reopened])))

    def _adopt(self, rows: Sequence[Row]) -> None:
        found = {job: (start, machine) for job, start, machine in rows}
        starts = [found[job][0] for job in self.problem.ids]
        machines = [found[job][1] for job in self.problem.ids] if self.program.assigns else None
        schedule = placements(self.problem, starts, machines)
        if not self.program.own.hold_for(self.program.solver, [(j, t, m) for j, m, t in schedule]):
            # The bounds rest on the same program.
            self.lower, self.established = self.progress.finite_bound, None
            raise Disagreement
        self.schedule, self.upper = schedule, self.problem.lateness(starts)

    def _announce(self) -> None:
        if self.listener:
            self.listener(self.lower, self.upper)

    def _name_conflict(self, attempts: Attempts, widest: int) -> None:
        files = [printable(file.name) for file in self.program.own.files]
        definitions = [f"the definitions in {name}" for name in files]
        self.notes.append(NOT_MINIMAL)
        self.conflict = [*self.program.ready.demands.values(), *files]
        can_be_met = partial(attempts.can_be_met, widest=widest)
        for labels, is_minimal in shrinking_conflicts(attempts.blamed(), can_be_met):
            self.conflict = sorted(set(map(self.program.describe, labels))) or definitions
            if is_minimal:
                self.notes.remove(NOT_MINIMAL)
                break
