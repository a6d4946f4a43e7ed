"""Writes down why a bound holds, keeping only the steps that the conclusion needs.

It works backwards from the contradiction. ``needs`` holds, for each job, the weakest limit that
later steps rely on; a step is kept only if it is what first met that need.
"""

from collections.abc import Sequence
from typing import Any

from p2asp.scheduling.bounds import Bound
from p2asp.scheduling.problem import Problem, is_real
from p2asp.scheduling.windows import DEADLINES, RELEASES, Change, Overload, Side, Windows

Step = dict[str, Any]
Limits = tuple[list[int], list[int]]
Needs = dict[int, int]
Need = tuple[int, int, int]  # Side, job, limit.


def counting_certificate(side: Side, bound: Bound) -> dict[str, Any]:
    """The certificate of a bound that rests on forced deadlines alone."""
    late = bound.value - 1
    end = bound.deadline + late
    due = [job for job, forced in enumerate(side.forced.deadlines) if forced <= bound.deadline]
    steps = forced_steps(side, DEADLINES, late, dict.fromkeys(due, end))
    return {"bound": bound.value, "steps": [*steps, {"kind": "overload", "from": 0, "to": end}]}


def window_certificate(windows: Windows, overload: Overload) -> dict[str, Any]:
    """The certificate that the supposition behind ``windows`` is false."""
    limits = (list(windows.limits[DEADLINES]), list(windows.limits[RELEASES]))
    interval = (overload.begin, overload.end)
    steps, needs = _refutation(windows.sides, limits, windows.changes, interval)
    opening = [
        *forced_steps(windows.sides[DEADLINES], DEADLINES, windows.late, needs[DEADLINES]),
        *forced_steps(windows.sides[RELEASES], RELEASES, 0, needs[RELEASES]),
    ]
    return {"bound": windows.late + 1, "steps": opening + steps}


def _refutation(
    sides: tuple[Side, Side], limits: Limits, changes: Sequence[Change], interval: tuple[int, ...]
) -> tuple[list[Step], tuple[Needs, Needs]]:
    """Undoes ``changes`` in ``limits``. Returns the needed ones, and what they need in turn."""
    problem, (begin, end) = sides[DEADLINES].problem, interval
    needs: tuple[Needs, Needs] = ({}, {})
    room = problem.machines * max(0, end - begin)
    for job in _inside(limits, DEADLINES, begin, end)[: room + 1]:
        needs[DEADLINES][job], needs[RELEASES][job] = end, -begin
    steps: list[Step] = [{"kind": "overload", "from": begin, "to": end}]
    for change in reversed(changes):
        side, job = change.side, change.job
        limits[side][job] = change.old
        if needs[side].get(job, change.old) >= change.old:
            continue
        del needs[side][job]
        steps.append(step_for(problem, change))
        if change.reason == "trial":
            steps[-1]["steps"], relied_on = _trial(sides, limits, change)
        else:
            relied_on = _relied_on(sides[side].problem, limits, change)
        for which, other, limit in relied_on:
            needs[which][other] = min(limit, needs[which].get(other, limit))
    return steps[::-1], needs


def _trial(
    sides: tuple[Side, Side], limits: Limits, trial: Change
) -> tuple[list[Step], list[Need]]:
    inner = (list(limits[DEADLINES]), list(limits[RELEASES]))
    inner[1 - trial.side][trial.job] = -trial.new
    for change in trial.consequences:
        inner[change.side][change.job] = change.new
    steps, needs = _refutation(sides, inner, trial.consequences, trial.witness)
    needs[1 - trial.side].pop(trial.job, None)  # That is the trial's own supposition.
    return steps, [(side, *need) for side in (DEADLINES, RELEASES) for need in needs[side].items()]


def all_steps(windows: Windows) -> list[Step]:
    """Every step behind ``windows``, untrimmed, for an audit of a search inside them."""
    steps = []
    for which, late in ((DEADLINES, windows.late), (RELEASES, 0)):
        side = windows.sides[which]
        limits = enumerate(side.forced.deadlines)
        needs = {job: limit + late for job, limit in limits if is_real(limit)}
        steps += forced_steps(side, which, late, needs)
    changes = (change for change in windows.changes if is_real(change.new))
    return steps + [step_for(windows.problem, change) for change in changes]


def forced_steps(side: Side, which: int, late: int, needs: Needs) -> list[Step]:
    """Steps that give each job in ``needs`` its limit, from the jobs' own and ``late``."""
    problem, forced = side.problem, side.forced.deadlines
    own, successors = problem.deadlines, problem.successors
    needs = {job: need - late for job, need in needs.items() if own[job] + late > need}
    steps = []
    counts: dict[tuple[int, ...], list[int]] = {}
    relied_on: set[tuple[int, ...]] = set()
    for job in problem.order:
        need = needs.get(job)
        if need is None:
            continue
        urgent = min(successors[job], key=forced.__getitem__)
        if forced[urgent] <= need + 1:
            end = max(need, forced[urgent])
            counted = [urgent]
            steps.append(_step(problem, "chained", which, job, end - 1 + late))
            steps[-1]["witness"] = problem.ids[urgent]
        else:
            end = side.forced.witnesses[job]
            via = _fewest_successors(side, job, counts)
            counted = [] if (end, *via) in relied_on else counts[end, *via]
            relied_on.add((end, *via))
            steps.append(_step(problem, "forced", which, job, forced[job] + late))
            steps[-1]["witness"] = (end + late) * _sign(which)
            steps[-1]["via"] = [problem.ids[later] for later in via]
        for other in counted:
            if end < needs.get(other, own[other]):
                needs[other] = end
    return steps[::-1]


def _fewest_successors(side: Side, job: int, counts: dict[tuple[int, ...], list[int]]) -> list[int]:
    """Successors with enough descendants for a forced step. With few, steps can share a count."""
    problem, forced, end = side.problem, side.forced.deadlines, side.forced.witnesses[job]
    urgent = sorted(problem.successors[job], key=forced.__getitem__)
    room, size = problem.machines * (end - forced[job] - 1), 2
    while True:
        via = urgent[:size]
        if (end, *via) not in counts:
            counts[end, *via] = _followers(problem, forced, via, end)
        if len(counts[end, *via]) > room or size >= len(urgent):
            return via
        size *= 2


def step_for(problem: Problem, change: Change) -> Step:
    step = _step(problem, change.reason, change.side, change.job, change.new)
    if change.reason == "chained":
        step["witness"] = problem.ids[change.witness[0]]
    elif change.reason == "window":
        sign = _sign(change.side)
        step["from"], step["to"] = (sign * time for time in change.witness[::sign])
    return step


def _step(problem: Problem, reason: str, side: int, job: int, limit: int) -> Step:
    name = "deadline" if side == DEADLINES else "release"
    return {"kind": f"{reason}-{name}", "job": problem.ids[job], name: _sign(side) * limit}


def _sign(side: int) -> int:
    return 1 if side == DEADLINES else -1


def _relied_on(problem: Problem, limits: Limits, change: Change) -> list[Need]:
    side = change.side
    if change.reason == "chained":
        return [(side, change.witness[0], change.new + 1)]
    begin, end = change.witness
    related = set(_followers(problem, limits[side], problem.successors[change.job], end))
    if change.new >= begin:
        related.add(change.job)
    others = [job for job in _inside(limits, side, begin, end) if job not in related]
    return [(side, job, end) for job in (*related, *others)] + [
        (1 - side, job, -begin) for job in others
    ]


def _inside(limits: Limits, side: int, begin: int, end: int) -> list[int]:
    opposite = limits[1 - side]
    return [job for job, due in enumerate(limits[side]) if due <= end and opposite[job] <= -begin]


def _followers(problem: Problem, due: list[int], first: list[int], end: int) -> list[int]:
    found = [job for job in first if due[job] <= end]
    seen, successors = set(found), problem.successors
    for current in found:
        for later in successors[current]:
            if later not in seen and due[later] <= end:
                seen.add(later)
                found.append(later)
    return found
