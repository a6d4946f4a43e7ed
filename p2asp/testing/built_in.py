"""Well-known list schedulers, to try a hunt on. One that misses a hard limit gives no schedule."""

from collections.abc import Callable, Sequence

from p2asp.drivers.solve import greedy
from p2asp.model.instance import Instance
from p2asp.model.result import Placement
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import NO_SCHEDULE, Problem


def forced_deadlines(instance: Instance) -> Sequence[Placement]:
    schedule, lmax = greedy(instance, instance.machines)
    return () if lmax is None else schedule


def earliest_deadline_first(instance: Instance) -> Sequence[Placement]:
    problem = Problem.of(instance, instance.machines)
    return _by_priority(problem, problem.deadlines)


def highest_level_first(instance: Instance) -> Sequence[Placement]:
    """Hu's rule: the job that heads the longest chain goes first. It ignores deadlines."""
    problem = Problem.of(instance, instance.machines)
    levels = [0] * len(problem)
    for job in reversed(problem.order):
        tails = (lag + levels[later] for later, lag in problem.links[job])
        levels[job] = problem.durations[job] + max([0, *tails])
    return _by_priority(problem, [-level for level in levels])


def _by_priority(problem: Problem, priorities: Sequence[int]) -> Sequence[Placement]:
    starts = Greedy(problem).schedule(priorities)
    return () if problem.lateness(starts) >= NO_SCHEDULE else placements(problem, starts)


BUILT_IN: dict[str, Callable[[Instance], Sequence[Placement]]] = {
    "greedy": forced_deadlines,
    "edf": earliest_deadline_first,
    "hu": highest_level_first,
}
