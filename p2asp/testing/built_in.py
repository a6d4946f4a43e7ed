"""Well-known list schedulers, to try a hunt on. One that misses a hard limit gives no schedule."""

from collections.abc import Callable, Sequence

from p2asp.drivers.solve import greedy
from p2asp.model.instance import Instance
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.problem import NO_SCHEDULE, Problem


def forced_deadlines(instance: Instance) -> dict[str, int]:
    schedule, lmax = greedy(instance, instance.machines)
    return {} if lmax is None else {row.id: row.start for row in schedule}


def earliest_deadline_first(instance: Instance) -> dict[str, int]:
    problem = Problem.of(instance, instance.machines)
    return _by_priority(problem, problem.deadlines)


def highest_level_first(instance: Instance) -> dict[str, int]:
    """Hu's rule: the job that heads the longest chain goes first. It ignores deadlines."""
    problem = Problem.of(instance, instance.machines)
    levels = [0] * len(problem)
    for job in reversed(problem.order):
        tails = (lag + levels[later] for later, lag in problem.links[job])
        levels[job] = problem.durations[job] + max([0, *tails])
    return _by_priority(problem, [-level for level in levels])


def _by_priority(problem: Problem, priorities: Sequence[int]) -> dict[str, int]:
    starts = Greedy(problem).schedule(priorities)
    if problem.lateness(starts) >= NO_SCHEDULE:
        return {}
    return dict(zip(problem.ids, starts, strict=True))


BUILT_IN: dict[str, Callable[[Instance], dict[str, int]]] = {
    "greedy": forced_deadlines,
    "edf": earliest_deadline_first,
    "hu": highest_level_first,
}
