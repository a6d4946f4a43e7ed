"""Who waits for whom, with each job as its position in the instance."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from p2asp.messages.errors import JobError
from p2asp.messages.wording import printable, quoted, suggestion
from p2asp.model.job import Job


class Precedence(NamedTuple):
    """An instance works this out once, and all who use it share the lists: none may change them."""

    predecessors: list[list[int]]
    successors: list[list[int]]
    order: list[int]  # Predecessors come first, and the jobs with the longest chain before, last.
    has_links: bool  # Whether any dependency has a type or a lag.


def precedence_of(jobs: Sequence[Job]) -> Precedence:
    """Raises JobError for a repeated id, an unknown one, or a cycle."""
    predecessors, has_links = _resolve_predecessors(jobs)
    successors: list[list[int]] = [[] for _ in jobs]
    for job, earlier in enumerate(predecessors):
        for other in earlier:
            successors[other].append(job)
    # A networkx graph of a million jobs would take longer to build than they take to schedule.
    waiting = list(map(len, predecessors))
    order = [job for job, count in enumerate(waiting) if not count]
    for job in order:
        for later in successors[job]:
            waiting[later] -= 1
            if not waiting[later]:
                order.append(later)
    if len(order) < len(jobs):
        cycle = _short_cycle(predecessors, [job for job, count in enumerate(waiting) if count])
        names = [printable(jobs[index].id) for index in [*cycle, cycle[0]]]
        if len(names) > 200:
            names[100:-100] = [f"({len(names) - 200:,} more)"]
        raise JobError("the dependencies form a cycle: " + " -> ".join(names), cycle[0])
    return Precedence(predecessors, successors, order, has_links)


def _resolve_predecessors(jobs: Sequence[Job]) -> tuple[list[list[int]], bool]:
    position: dict[Any, int] = {}
    for index, job in enumerate(jobs):
        if not isinstance(job, Job):
            raise JobError(f"expected a Job, not {quoted(job)}", index)
        if position.setdefault(job.id, index) != index:
            first = position[job.id] + 1
            message = f"the id {quoted(job.id)} is repeated (jobs {first} and {index + 1})"
            raise JobError(message, index)
    predecessors, has_links, position_of = [], False, position.__getitem__
    for index, job in enumerate(jobs):
        try:
            predecessors.append([*map(position_of, job.after)])
        except KeyError:
            has_links, names = True, dict.fromkeys(link.id for link in job.links)
            if unknown := next((name for name in names if name not in position), None):
                hint = suggestion(unknown, (other for other in position if other != job.id))
                message = f"job {quoted(job.id)} waits for the unknown job {quoted(unknown)}{hint}"
                raise JobError(message, index) from None
            predecessors.append([position[name] for name in names])
    return predecessors, has_links


def _short_cycle(predecessors: list[list[int]], stuck: list[int]) -> list[int]:
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(stuck)
    graph.add_edges_from((earlier, job) for job in stuck for earlier in predecessors[job])
    # nx.find_cycle can take quadratic time; components and one shortest path do not.
    for looped in nx.nodes_with_selfloops(graph):
        return [looped]
    knot = next(part for part in nx.strongly_connected_components(graph) if len(part) > 1)
    first = min(knot)
    last = next(node for node in graph.predecessors(first) if node in knot)
    return list(nx.shortest_path(graph, first, last))
