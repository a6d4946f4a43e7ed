"""The greedy's schedule beside the best one, slot by slot where they differ."""

from collections.abc import Sequence
from typing import NamedTuple

from p2asp.checker import Plan, check_schedule
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.messages.errors import Undecided
from p2asp.model.result import Placement
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import greedy_schedule
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress


class Difference(NamedTuple):
    time: int
    greedy: list[str]
    best: list[str]


class Comparison(NamedTuple):
    lmax: int  # The greedy's.
    moved: frozenset[str]
    slots: list[Difference]


def compare_with_greedy(what_ifs: WhatIfs) -> Comparison | None:
    """For jobs of one slot. None if the two agree, or if the greedy ran out of time."""
    problem = Problem.of(what_ifs.instance, what_ifs.machines)
    clock = Clock(0) if what_ifs.interrupted else what_ifs.clock
    try:
        with what_ifs.stoppable():
            greedy = placements(problem, greedy_schedule(Progress(problem), clock))
    except Undecided:
        return None
    lmax, _ = check_schedule(Plan(what_ifs.instance, what_ifs.machines), greedy)
    starts = what_ifs.result.starts
    moved = {row.id: row.start for row in greedy if row.start != starts[row.id]}
    first, second = _by_slot(greedy), _by_slot(what_ifs.result.schedule)
    times = sorted({*moved.values(), *(starts[job] for job in moved)})
    slots = [Difference(time, first.get(time, []), second.get(time, [])) for time in times]
    return Comparison(lmax, frozenset(moved), slots) if moved else None


def _by_slot(schedule: Sequence[Placement]) -> dict[int, list[str]]:
    slots: dict[int, list[str]] = {}
    for row in schedule:
        slots.setdefault(row.start, []).append(row.id)
    return slots
