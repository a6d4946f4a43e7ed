"""Well-known list schedulers, to try a hunt on."""

from collections.abc import Callable

from p2asp.drivers.solve import greedy
from p2asp.instance import Instance
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.unit.greedy import list_schedule


def forced_deadlines(instance: Instance) -> dict[str, int]:
    return {row.id: row.start for row in greedy(instance, instance.machines)[0]}


def earliest_deadline_first(instance: Instance) -> dict[str, int]:
    problem = Problem.of(instance, instance.machines)
    return dict(zip(problem.ids, list_schedule(problem, problem.deadlines), strict=True))


def highest_level_first(instance: Instance) -> dict[str, int]:
    """Hu's rule: the job that heads the longest chain goes first. It ignores deadlines."""
    problem = Problem.of(instance, instance.machines)
    levels = [0] * len(problem)
    for job in reversed(problem.order):
        levels[job] = 1 + max((levels[later] for later in problem.successors[job]), default=0)
    starts = list_schedule(problem, [-level for level in levels])
    return dict(zip(problem.ids, starts, strict=True))


BUILT_IN: dict[str, Callable[[Instance], dict[str, int]]] = {
    "greedy": forced_deadlines,
    "edf": earliest_deadline_first,
    "hu": highest_level_first,
}
