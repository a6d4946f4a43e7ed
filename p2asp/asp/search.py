"""Asks ASP whether a schedule fits given windows.

Jobs with unusually wide windows make up most of the grounding and seldom matter, so ASP first
sees only the others. If those have no schedule, neither have all. If they have one, the greedy
tries to fit the rest around it, and only if that fails does ASP see more.
"""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median_low
from typing import NamedTuple

from p2asp.asp.scale import Scale
from p2asp.asp.solver import Solver
from p2asp.asp.sources import encoding, render
from p2asp.scheduling.certify import schedule_within
from p2asp.scheduling.deadlines import forced_deadlines
from p2asp.scheduling.windows import DEADLINES, RELEASES, Windows

_FIRST_MARGIN = 15  # Slots by which a window may be wider than the median one.


class Finding(NamedTuple):
    exists: bool | None  # None: the conflict budget ran out.
    starts: list[int] | None  # The best schedule met on the way, even if it misses the windows.


def search(solver: Solver, windows: Windows, conflicts: int | None) -> Finding:
    problem, best = windows.problem, None
    for jobs in _growing_cores(windows):
        facts, time = _facts(windows, jobs)
        solver.ground(facts + encoding("search", "tally"))
        answer = solver.solve(conflicts)
        if not answer.satisfiable:
            return Finding(answer.satisfiable, best)
        ends = list(windows.limits[DEADLINES])
        for job, start in answer.named("start"):
            ends[job] = time.real(start) + 1
        urgency = forced_deadlines(replace(problem, deadlines=ends)).deadlines
        starts = schedule_within(problem, urgency, windows.late)
        best = min(best or starts, starts, key=problem.lateness)
        if problem.lateness(starts) <= windows.late:
            return Finding(True, starts)
    raise AssertionError("the greedy failed to repeat a schedule that ASP found")


def _growing_cores(windows: Windows) -> Iterator[list[int]]:
    problem = windows.problem
    widths = list(map(int.__add__, *windows.limits))
    # The greedy starts every job within n slots of its earliest start, so a wider window matters
    # only to a successor's.
    matters = [width <= len(problem) for width in widths]
    for job in reversed(problem.order):
        matters[job] = matters[job] or any(matters[later] for later in problem.successors[job])
    candidates = [job for job in range(len(problem)) if matters[job]]
    usual, margin, size = median_low([widths[job] for job in candidates] or [0]), _FIRST_MARGIN, -1
    while size < len(candidates):
        core = [job for job in candidates if widths[job] <= usual + margin]
        if len(core) > size:
            yield core
        size, margin = len(core), margin * 4


def _facts(windows: Windows, jobs: list[int]) -> tuple[str, Scale]:
    problem = windows.problem
    first = {job: -windows.limits[RELEASES][job] for job in jobs}
    last = {job: windows.limits[DEADLINES][job] - 1 for job in jobs}
    widest = max((last[job] - first[job] for job in jobs), default=0)
    time = Scale([*first.values(), *last.values()], widest + 2)
    facts = render(
        "windows",
        machines=problem.machines,
        windows=[(job, time.small[first[job]], time.small[last[job]]) for job in jobs],
        edges=[
            (earlier, job)
            for job in jobs
            for earlier in problem.predecessors[job]
            if earlier in last and last[earlier] >= first[job]
        ],
    )
    return facts, time
