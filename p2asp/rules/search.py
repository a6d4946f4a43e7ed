"""Finds the least Lmax under rules, and claims no more than the searched slots show."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from p2asp.asp.blind import blind_schedule
from p2asp.asp.checks import check_bound, check_schedule
from p2asp.asp.facts import Row
from p2asp.asp.solver import Solver, running
from p2asp.messages.errors import Undecided
from p2asp.messages.wording import printable
from p2asp.model.instance import Instance
from p2asp.model.result import Placement
from p2asp.rules.analysis.reach import Reach, reopening
from p2asp.rules.attempts import ANY_LATENESS, Attempts
from p2asp.rules.blame import can_be_met, suspects
from p2asp.rules.loading import RuleSet
from p2asp.rules.own import TooLarge
from p2asp.rules.program import Constraint, Disagreement, RuleProgram
from p2asp.rules.ready import ReadyRules
from p2asp.rules.repair import Proposal, proposals
from p2asp.rules.waiting import moved_earlier
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import certify
from p2asp.scheduling.conflict import NOT_MINIMAL, shrinking_conflicts
from p2asp.scheduling.placing import placements
from p2asp.scheduling.polish import polish
from p2asp.scheduling.problem import Problem, is_real
from p2asp.scheduling.progress import Listener, Progress
from p2asp.scheduling.windows import Side

_FIRST_BUDGET = 2000  # Conflicts.
_LONGEST_STRIDE = 8
_NEARBY = (6, 24)  # Times the usual duration.
_PACES = (1.5, 2, 3, 5)
_MOST_CELLS = 400_000  # Jobs times slots, when widening on the off chance.


class RuleSearch:
    """Its fields are true whenever the work is cut short.

    The model gives a bound, since rules only remove schedules. The greedy's schedule, repaired for
    the ready rules, often meets that bound and the rules too. Only otherwise does ASP search.
    """

    def __init__(
        self, instance: Instance, ready: ReadyRules, rules: RuleSet, listener: Listener | None
    ) -> None:
        self._instance, self._ready, self._rules, self.listener = instance, ready, rules, listener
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
        self._starts = self.progress.starts  # Those of ``schedule``, once there is one.
        self._is_audit = False  # Then nothing from Python counts until ASP has checked it.
        self._offered: list[Proposal] = []

    def prepare(self, solver: Solver) -> None:
        """Reads and checks the rules files, under the solver's clock, before any is applied."""
        self._announce()
        self.program = RuleProgram(solver, self._instance, self._ready, self._rules)
        self.notes += self.program.own.warnings
        self.attributes = self.program.own.attributes
        if self._rules.files:  # Faults that only grounding finds must not hide behind a bound.
            with suppress(TooLarge):
                self.program.ground_schedule(Proposal(self._starts).rows(self.problem.ids), ())

    def run(self, clock: Clock) -> None:
        if self._rules.files:
            with running(clock) as solver:
                self.solve(solver)
            return
        self._use_the_model(clock)
        if self.lower != self.upper:
            with running(clock) as solver:
                self.prepare(solver)
                self._search()

    def solve(self, solver: Solver) -> None:
        """As ``run``, for a caller that needs ``program`` afterwards."""
        self.prepare(solver)
        self._use_the_model(solver.clock)
        self._search()

    def audit(self, solver: Solver, blind: bool, known: int | None = None) -> None:
        """The same search, after ``prepare``. ``known`` is an Lmax that ASP has seen reached."""
        self._is_audit, self.upper, progress = True, known, self.progress
        if not blind:
            certify(progress, solver.clock)
        self.lower = progress.finite_bound - 1
        if not blind or not len(self.problem):
            bound = check_bound(solver, self.problem, progress.certificate).lower_bound
            self.infeasible = bound is not None and not is_real(bound)
            if bound is not None and not self.infeasible:
                self.lower = self.established = bound
        if not self.infeasible and self.lower != self.upper:
            self._offer(proposals(progress, self._ready.demands, solver.clock))
        self._search()

    def _use_the_model(self, clock: Clock) -> None:
        progress, demands = self.progress, self._ready.demands
        self._announce()
        # A first schedule comes before the bound, on which a large plan may spend all its time.
        self._offer(islice(proposals(progress, demands, clock), 1))
        try:
            certify(progress, clock)
        finally:
            self.lower, self.infeasible = progress.finite_bound, not is_real(progress.lower)
            if self.infeasible:
                self._blame_everything()
        if not self.infeasible:
            polish(progress, clock)
            self._offer(proposals(progress, demands, clock))

    def _offer(self, found: Iterable[Proposal]) -> None:
        """Adopts each that is no worse than the best so far, if the rules allow it."""
        for proposal in found:
            lateness = self.problem.lateness(proposal.starts)
            if proposal in self._offered or (self.upper is not None and lateness > self.upper):
                continue
            self._offered.append(proposal)
            if self._is_audit or self._rules.files:
                self._try(proposal)
            else:
                self._adopt(proposal.rows(self.problem.ids))

    def _try(self, proposal: Proposal) -> None:
        """Adopts a schedule of the model if ASP finds that it meets the other constraints."""
        rows, lateness = proposal.rows(self.problem.ids), self.problem.lateness(proposal.starts)
        if (
            self._is_audit
            and check_schedule(self.program.solver, self.problem, rows).lmax != lateness
        ):
            raise Undecided("ASP rejected a schedule that p2asp proposed, which is a bug")
        with suppress(TooLarge):
            if (whole := self.program.completed(rows, None, _FIRST_BUDGET)) is not None:
                self._adopt(whole)

    def _search(self) -> None:
        problem, progress = self.problem, self.progress
        waits = map(int.__sub__, progress.starts, problem.releases)
        self.width = min(max(waits, default=0), problem.span) + 4
        # Pools that Python inferred are no more to be trusted in an audit than its windows.
        sides = (Side(problem), Side(problem.mirror)) if self._is_audit else progress.sides
        attempts = Attempts(self.program, sides, self._is_audit, self.width)
        self._announce()
        if self._is_open:
            self._search_nearby(attempts)
        budget, widest = _FIRST_BUDGET, self.widest(self.width)
        while self._is_open:
            if not self._round(attempts, budget):
                budget *= 4
                attempts.spread = min(2 * attempts.spread, len(problem))
                self._search_at_a_slower_pace(attempts)
                if self.upper is None:  # Too little room is hard to refute, and easy to cure.
                    self.width = attempts.width = max(self.width, min(self.width * 2, widest))
            elif self._is_open:
                if attempts.width >= widest:
                    self._stop_at_the_horizon()
                    break
                self.width = attempts.width = min(attempts.width * 3, widest)
        if self.infeasible:
            self._name_conflict(attempts, widest)

    def _stop_at_the_horizon(self) -> None:
        # Without the rules a horizon is known, so ASP may still show that nothing is better.
        solver, upper = self.program.solver, self.upper
        if (
            self._is_audit
            and upper is not None
            and blind_schedule(solver, self.problem, upper - 1) is None
        ):
            self.lower = self.established = upper
            return
        better = "schedule" if upper is None else "better schedule"
        self.notes.append(
            f"No {better} starts every job within {self.width:,} slots of its earliest start."
            " The horizon ends there, and these rules might allow a later one."
        )

    @property
    def _is_open(self) -> bool:
        return not self.infeasible and self.lower != self.upper

    def _search_nearby(self, attempts: Attempts) -> None:
        """Mild rules move jobs only a little from a known schedule, which grounds far sooner."""
        problem, model = self.problem, self.progress
        usual_duration = problem.usual_duration
        is_better = model.has_schedule and (self.upper is None or model.upper < self.upper)
        if self.program.assigns and is_better:  # Other machines may be all that it needs.
            self._try(Proposal(model.starts))
        with suppress(TooLarge):
            for reach in _NEARBY:
                if self._is_open and 4 * reach * usual_duration < attempts.width:
                    around = model.starts if self.schedule is None else self._starts
                    nearby = replace(attempts, width=reach * usual_duration, around=around)
                    self._search_in(nearby, _FIRST_BUDGET * reach)
                    self._search_at_a_slower_pace(attempts)

    def _search_at_a_slower_pace(self, attempts: Attempts) -> None:
        """Rules that ask for pauses often allow the quick schedule, slowed down."""
        if self.upper is not None:
            return
        first, reach = min(self.progress.starts, default=0), self.problem.usual_duration
        with suppress(TooLarge):
            for pace in _PACES:
                around = [first + int(pace * (start - first)) for start in self.progress.starts]
                nearby = replace(attempts, width=3 * reach, around=around, spread=0)
                if (outcome := nearby.ask(ANY_LATENESS, _FIRST_BUDGET)).exists:
                    self._adopt(outcome.rows)
                    self._move_jobs_earlier(None)
                    return

    def _search_in(self, nearby: Attempts, budget: int) -> None:
        before = self.schedule
        if self.upper is None:  # Any schedule is far cheaper to find, above all without counting.
            spread = nearby.spread if self.problem.span <= len(self.problem) else 0
            outcome = replace(nearby, spread=spread).ask(ANY_LATENESS, budget)
            if outcome.exists is False:
                return
            if outcome.exists:
                self._adopt(outcome.rows)
        self._round(nearby, budget)
        self._move_jobs_earlier(before)

    def _move_jobs_earlier(self, before: Sequence[Placement] | None) -> None:
        """Windows around a schedule leave out early starts too."""
        while self.schedule is not before:
            before = self.schedule
            if rows := moved_earlier(self.program, self.progress.greedy, self._starts):
                self._adopt(rows)

    def _round(self, attempts: Attempts, budget: int) -> bool:
        """Gallops up from the bound, then halves. False if some question ran out of budget."""
        untried, stride, decided = self.lower, 1, True
        while self.upper is None or untried < self.upper:
            self._announce()
            late = untried + stride - 1
            if self.upper is not None:
                late = min(late, (untried + self.upper - 1) // 2)
            elif stride > _LONGEST_STRIDE or not decided:  # Some schedule comes first.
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
        return min(
            wanted, max(_MOST_CELLS // n, 2 * width + max(known.latest, reopening(self.problem)))
        )

    def _adopt(self, rows: Sequence[Row]) -> None:
        found = {job: (start, machine) for job, start, machine in rows}
        starts = [found[job][0] for job in self.problem.ids]
        machines = [found[job][1] for job in self.problem.ids]
        schedule = placements(self.problem, starts, machines if any(machines) else None)
        if self._rules.files and not self.program.own.hold_for(self.program.solver, rows):
            # The bounds rest on the same program.
            self.lower, self.established = self.progress.finite_bound, None
            raise Disagreement
        self.schedule, self.upper = schedule, self.problem.lateness(starts)
        self._starts = starts

    def _announce(self) -> None:
        if self.listener:
            self.listener(self.lower, self.upper)

    def _blame_everything(self) -> None:
        if NOT_MINIMAL not in self.notes:
            self.notes.append(NOT_MINIMAL)
        files = [printable(file.name) for file in self._rules.files]
        self.conflict = [*self._ready.demands.values(), *files]

    def _name_conflict(self, attempts: Attempts, widest: int) -> None:
        self._blame_everything()
        definitions = [f"the definitions in {printable(file.name)}" for file in self._rules.files]
        known: list[Constraint] = list(self._ready.demands)
        if self._rules.files and is_real(self.progress.lower):
            known = suspects(attempts)
        for labels, is_minimal in shrinking_conflicts(known, partial(can_be_met, attempts, widest)):
            self.conflict = sorted(set(map(self.program.describe, labels))) or definitions
            if is_minimal:
                self.notes.remove(NOT_MINIMAL)
                break
