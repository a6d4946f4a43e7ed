"""Moves jobs earlier under rules, until none waits without a reason."""

from collections.abc import Sequence

from p2asp.asp.facts import Row
from p2asp.rules.program import RuleProgram, rows_of
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.timetable import Layout, Timetable

_BUDGET = 20_000  # Conflicts.


def moved_earlier(program: RuleProgram, greedy: Greedy, starts: list[int]) -> list[Row] | None:
    """A schedule in which some jobs start earlier and none later. None if no job can on its own.

    The solver prefers early starts, so it moves all that it can within these windows.
    """
    problem = greedy.problem
    first = list(map(min, _earliest_alone(problem, starts), greedy.left_shifted(starts)))
    if first == starts:
        return None
    program.ground(problem, first, starts, None, spread=0)
    rows = rows_of(program.solver.solve(_BUDGET))
    return rows if rows and sum(start for _, start, _ in rows) < sum(starts) else None


def _earliest_alone(problem: Problem, starts: Sequence[int]) -> list[int]:
    """How early links and pools let each job start, if all others stay."""
    timetable, ends, earliest = Timetable(Layout(problem)), problem.ends(starts), []
    for job, start in enumerate(starts):
        timetable.book(job, start)
    for job, start in enumerate(starts):
        waits = (ends[other] + lag for other, lag in problem.mirror.links[job])
        timetable.cancel(job, start)
        earliest.append(timetable.book(job, max([problem.releases[job], *waits])))
        timetable.cancel(job, earliest[-1])
        timetable.book(job, start)
    return earliest
