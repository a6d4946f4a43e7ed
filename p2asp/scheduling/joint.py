"""Finds the groups of jobs that the greedy can start together."""

from collections.abc import Callable

from p2asp.scheduling.problem import NEVER, Problem
from p2asp.scheduling.timetable import Timetable


def joint_groups(problem: Problem, timetable: Callable[[], Timetable]) -> dict[int, list[int]]:
    """By job, its group. Jobs with little to choose from come first.

    The greedy places a group once all that it waits for is placed. So a group is left out, and left
    to ASP, if it never fits, if a link keeps two members apart, or if it waits for itself.
    """
    import networkx as nx

    def choices(job: int) -> tuple[int, int]:
        return sum(map(len, problem.choices.get(job, ()))), job

    pairs: nx.Graph[int] = nx.Graph(problem.joint)
    groups = [sorted(jobs, key=choices) for jobs in nx.connected_components(pairs)]
    leader = {job: group[0] for group in groups for job in group}
    waits: nx.DiGraph[int] = nx.DiGraph()
    impossible = set()
    for job, links in enumerate(problem.links):
        for later, lag in links:
            first, second = leader.get(job, job), leader.get(later, later)
            if first != second:
                waits.add_edge(first, second)
            elif problem.durations[job] + lag > 0 or {job, later} & problem.pausing:
                impossible.add(first)
    for circle in nx.strongly_connected_components(waits):
        impossible |= circle if len(circle) > 1 else set()
    return {
        job: group
        for group in groups
        if group[0] not in impossible and timetable().book_together(group, NEVER) == NEVER
        for job in group
    }
