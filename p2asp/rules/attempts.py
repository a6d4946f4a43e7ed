"""One question to the solver under rules: is there a schedule this good, in this much time?"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from p2asp.asp.facts import Row
from p2asp.asp.solver import Atom, Solver
from p2asp.asp.sources import term
from p2asp.rules.program import RuleProgram
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.problem import NEVER
from p2asp.scheduling.windows import DEADLINES, RELEASES, Overload, Side, Windows

ANY_LATENESS = NEVER // 4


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

    solver: Solver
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
        self.program.ground(self.solver, first, last, enforced)
        answer = self.solver.solve(conflicts)
        machine = dict(answer.named("on"))
        rows = [(job, start, machine.get(job)) for job, start in answer.named("start")]
        return Outcome(answer.satisfiable, cut_short, rows)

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
            narrow(windows, self.solver.clock)
        first = [-limit for limit in windows.limits[RELEASES]]
        last, cut_short = [], False
        for job, end in enumerate(ends):
            centre = max(first[job], min(self.around[job], end - 1) if self.around else 0)
            cut_short |= centre - self.width > first[job] or centre + self.width < end - 1
            first[job] = max(first[job], centre - self.width)
            # An empty window is kept one slot short of open: its true end may not fit 32 bits.
            last.append(max(first[job] - 1, min(end - 1, centre + self.width)))
        return first, last, cut_short


def broken_by(solver: Solver, program: RuleProgram, rows: Sequence[Row]) -> list[str]:
    """The constraints that a valid schedule breaks, as few as its unnamed machines allow."""
    start = {job: at for job, at, _ in rows}
    starts = [start[job] for job in program.ids]
    extra = "#minimize { 1,X : broken(X) }. #show broken/1.\n"
    if program.assigns:
        named = (("on", job, machine) for job, _, machine in rows if machine is not None)
        extra += "".join(f":- not {term(atom)}.\n" for atom in named)
    program.ground(solver, starts, starts, (), extra)
    answer = solver.solve()
    if not answer.satisfiable:
        return ["rule: the rules' own definitions have no answer set for this schedule"]
    return sorted(f"rule: {program.describe(label)}" for (label,) in answer.named("broken"))
