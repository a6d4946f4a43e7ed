"""One question to the solver under rules: is there a schedule this good, in this much time?"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import sub

from p2asp.asp.facts import Row
from p2asp.rules.program import FIRST_SPREAD, Enforced, RuleProgram, rows_of
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.problem import NEVER, NO_SCHEDULE
from p2asp.scheduling.windows import DEADLINES, RELEASES, Overload, Side, Windows

ANY_LATENESS = NO_SCHEDULE - 1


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
    spread: int = FIRST_SPREAD

    def ask(self, late: int, conflicts: int | None, enforced: Enforced = None) -> Outcome:
        try:
            first, last, cut_short = self.windows(late)
        except Overload:
            return Outcome(False)
        problem = self.sides[DEADLINES].problem
        self.program.ground(problem, first, last, enforced, self.spread, late == ANY_LATENESS)
        answer = self.program.solver.solve(conflicts)
        return Outcome(answer.satisfiable, cut_short, rows_of(answer))

    def windows(self, late: int) -> tuple[list[int], list[int], bool]:
        """Each job's first and last start, and whether the width cut any short."""
        problem = self.sides[DEADLINES].problem
        if self.bare:
            own = (problem.latest_ends(late), [-release for release in problem.releases])
            windows = Windows(self.sides, late, late, own)
        else:
            windows = Windows.forced(self.sides, late)
        horizon = self.program.reach.horizon(problem) if self.program.reach else NEVER
        ends = windows.limits[DEADLINES]
        ends[:] = [min(end, horizon) for end in ends]
        if ends and not self.bare:
            narrow(windows, self.program.solver.clock)
        first = [-limit for limit in windows.limits[RELEASES]]
        last, cut_short = [], False
        for job, latest in enumerate(map(sub, ends, problem.durations)):
            centre = max(first[job], min(self.around[job], latest) if self.around else 0)
            cut_short |= centre - self.width > first[job] or centre + self.width < latest
            first[job] = max(first[job], centre - self.width)
            # An empty window is kept one slot short of open: its true end may not fit 32 bits.
            last.append(max(first[job] - 1, min(latest, centre + self.width)))
        return first, last, cut_short
