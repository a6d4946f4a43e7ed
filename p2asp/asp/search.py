"""Asks ASP whether a schedule fits given windows.

Jobs with unusually wide windows make up most of the grounding and seldom matter, so ASP first
sees only the others, the *core*. If those have no schedule, neither have all. If they have one,
the greedy tries to fit the rest around it, and only if that fails does ASP see more.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import sub
from statistics import median_low
from typing import NamedTuple

from p2asp.asp.question import Question
from p2asp.asp.solver import Solver
from p2asp.asp.sources import encoding
from p2asp.scheduling.deadlines import forced_deadlines
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.windows import DEADLINES, RELEASES, Windows

_FIRST_MARGIN = 15  # Slots by which a window may be wider than the median one.
_MOST_CELLS = 250_000  # Beyond this, and _CELLS_A_JOB, grounding alone would take too long.
_CELLS_A_JOB = 500


class Finding(NamedTuple):
    exists: bool | None  # None: the conflict budget ran out, or there were too many slots.
    starts: list[int] | None = None  # The best schedule met, even if it misses the windows.
    question: Question | None = None  # The last that was asked. None if it was too large.
    conflicts: int = 0


def search(solver: Solver, greedy: Greedy, windows: Windows, conflicts: int | None) -> Finding:
    problem, best = greedy.problem, None
    most_cells = _MOST_CELLS + _CELLS_A_JOB * len(problem) * (problem.span < 2 * len(problem))
    for first, last in _growing_cores(windows):
        if sum(last.values()) - sum(first.values()) > most_cells:
            return Finding(None, best)
        question = Question(windows.problem, first, last)
        if question.cells > most_cells:
            return Finding(None, best)
        solver.ground(question.facts() + encoding("search", "tally"))
        answer = solver.solve(conflicts)
        if not answer.satisfiable:
            return Finding(answer.satisfiable, best, question, answer.conflicts)
        core = {job: question.time.real(start) for job, start in answer.named("start")}
        starts = _completed(greedy, windows, core)
        best = min(best or starts, starts, key=problem.lateness)
        if problem.lateness(starts) <= windows.late:
            return Finding(True, starts, question, answer.conflicts)
    raise AssertionError("the greedy failed to repeat a schedule that ASP found")


def _completed(greedy: Greedy, windows: Windows, core: Mapping[int, int]) -> list[int]:
    """The greedy's schedule around the starts of the core."""
    problem, ends = greedy.problem, list(windows.limits[DEADLINES])
    for job, start in core.items():
        ends[job] = start + problem.durations[job]
    forced = forced_deadlines(replace(problem, deadlines=ends)).deadlines
    urgency = list(map(sub, forced, problem.durations))
    starts = greedy.schedule(urgency, pinned=core)
    if problem.lateness(starts) > windows.late:
        return greedy.justified(starts, 3)
    return starts if problem.is_unit else greedy.left_shifted(starts)


def _growing_cores(windows: Windows) -> Iterator[tuple[dict[int, int], dict[int, int]]]:
    """Jobs that nothing limits are never in a core: they can always run after all others."""
    problem = windows.problem
    first = [-limit for limit in windows.limits[RELEASES]]
    # If there is a schedule, one that never waits needlessly has begun every job by the horizon.
    reopened = (end for pool in problem.pools for _, end, _ in pool.closed)
    horizon = max([*first, *reopened]) + problem.span
    last = {
        job: min(end - problem.durations[job], horizon)
        for job, end in enumerate(windows.limits[DEADLINES])
        if is_real(end)
    }
    widths = {job: last[job] - first[job] for job in last}
    usual, margin, size = median_low(widths.values() or [0]), _FIRST_MARGIN, -1
    while size < len(last):
        core = [job for job, width in widths.items() if width <= usual + margin]
        if len(core) > size:
            yield {job: first[job] for job in core}, {job: last[job] for job in core}
        size, margin = len(core), margin * 4
