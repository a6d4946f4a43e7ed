"""Gives the jobs of a schedule their names and machines."""

from collections.abc import Sequence

from p2asp.result import Placement
from p2asp.scheduling.problem import Problem


def placements(problem: Problem, starts: Sequence[int]) -> tuple[Placement, ...]:
    """The schedule in time order. The jobs of a slot take the machines in input order."""
    rows, ids, slot, machine = [], problem.ids, -1, 0
    for job in sorted(range(len(starts)), key=starts.__getitem__):
        machine = machine + 1 if starts[job] == slot else 1
        slot = starts[job]
        rows.append((ids[job], machine, slot))
    return tuple(map(Placement._make, rows))
