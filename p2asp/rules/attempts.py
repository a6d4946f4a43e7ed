"""One question to the solver under rules: is there a schedule this good, in this much time?"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from p2asp.asp.facts import Row
from p2asp.asp.solver import Atom
from p2asp.rules.program import RuleProgram, rows_of
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.problem import NEVER
from p2asp.scheduling.windows import DEADLINES, RELEASES, Overload, Side, Windows

ANY_LATENESS = NEVER // 4
_CORE_CONFLICTS = 5000


@dataclass(frozen=True)
class Outcome:
    exists: bool | None  # None: the budget ran out.
    cut_short: bool = False  # The width left slots unsearched, so "no" proves nothing.
    rows: Sequence[Row] = ()


@dataclass
class Attempts:
    """``width`` is how far a job may be from its earliest start, or else from ``around``.

    ``bare`` leaves out forced deadlines and window steps, for audits, in which ASP takes no
    number on trust. Both remain valid under rules, which only remove schedules.
    """

    program: RuleProgram
    sides: tuple[Side, Side]
    bare: bool
    width: int
    around: Sequence[int] | None = None

    def ask(
        self, late: int, conflicts: int | None, enforced: Collection[Atom] | None = None
    ) -> Outcome:
        try:
            first, last, cut_short = self.windows(late, enforced)
        except Overload:
            return Outcome(False)
        self.program.ground(first, last, enforced)
        answer = self.program.solver.solve(conflicts)
        return Outcome(answer.satisfiable, cut_short, rows_of(answer))

    def can_be_met(self, enforced: Collection[Atom], widest: int) -> bool | None:
        """Whether any schedule meets these constraints. None: not within ``widest`` slots."""
        attempts = self
        while True:
            outcome = attempts.ask(ANY_LATENESS, None, enforced)
            if outcome.exists or not outcome.cut_short:
                return outcome.exists
            if attempts.width >= widest:
                return None
            attempts = replace(attempts, width=min(attempts.width * 3, widest))

    def blamed(self) -> list[Atom]:
        """Constraints that conflict, once all together have been refuted at this width.

        They are those that the solver blames, if it can say so quickly, and otherwise all that the
        refutation could use. The windows rest on the hard deadlines, which are always included.
        """
        solver, ready = self.program.solver, list(self.program.ready.constraints)
        hard = [label for label in ready if label[0] == "hard"]
        try:
            first, last, _ = self.windows(ANY_LATENESS, None)
        except Overload:
            return hard
        self.program.ground(first, last, ())
        breakable = {atom[1]: literal for literal, atom in solver.literals("broken", 1) if literal}
        answer = solver.solve(_CORE_CONFLICTS, [-literal for literal in breakable.values()])
        if answer.satisfiable is not False:
            return list(dict.fromkeys([*breakable, *ready]))
        core = set(answer.core)
        return list(
            dict.fromkeys([*hard, *(x for x, literal in breakable.items() if -literal in core)])
        )

    def windows(
        self, late: int, enforced: Collection[Atom] | None
    ) -> tuple[list[int], list[int], bool]:
        """Each job's first and last start, and whether the width cut any short."""
        problem = self.sides[DEADLINES].problem
        if self.bare:
            own = ([due + late for due in problem.deadlines], [-r for r in problem.releases])
            windows = Windows(self.sides, late, own)
        else:
            windows = Windows.forced(self.sides, late)
        labels = self.program.ready.constraints if enforced is None else enforced
        hard = {label[1]: label[2] for label in labels if label[0] == "hard"}
        horizon = self.program.reach.horizon(problem.releases) if self.program.reach else NEVER
        ends = windows.limits[DEADLINES]
        for job, name in enumerate(problem.ids):
            ends[job] = min(ends[job], horizon, hard.get(name, horizon))
        if ends and not self.bare:
            narrow(windows, self.program.solver.clock)
        first = [-limit for limit in windows.limits[RELEASES]]
        last, cut_short = [], False
        for job, end in enumerate(ends):
            centre = max(first[job], min(self.around[job], end - 1) if self.around else 0)
            cut_short |= centre - self.width > first[job] or centre + self.width < end - 1
            first[job] = max(first[job], centre - self.width)
            # An empty window is kept one slot short of open: its true end may not fit 32 bits.
            last.append(max(first[job] - 1, min(end - 1, centre + self.width)))
        return first, last, cut_short
