"""Demands: the constraints that can leave no schedule, and so can be named in a conflict.

Hard deadlines and fixed starts are demands, and so is each constraint of a ready rule. Jobs
are numbers, as in a Problem, which holds every demand.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.scheduling.choices import MOST_UNIONS, unions
from p2asp.scheduling.pools import Pool, Stretch


@dataclass(frozen=True)
class EndsBy:
    job: int
    end: int


@dataclass(frozen=True)
class StartsAt:
    job: int
    start: int


@dataclass(frozen=True)
class Waits:
    earlier: int
    later: int
    lag: int


@dataclass(frozen=True)
class Shares:
    name: str
    capacity: int
    jobs: tuple[int, ...]


@dataclass(frozen=True)
class Apart:
    one: int
    other: int


@dataclass(frozen=True)
class RunsOn:
    job: int
    machines: frozenset[int]


@dataclass(frozen=True)
class Down:
    machine: int
    first: int
    last: int


@dataclass(frozen=True)
class Together:
    one: int
    other: int


Demand = EndsBy | StartsAt | Waits | Shares | Apart | RunsOn | Down | Together


def own_demands(instance: Instance) -> dict[Demand, str]:
    """The instance's hard deadlines and fixed starts, each with the sentence that names it."""
    demands: dict[Demand, str] = {}
    for index, job in enumerate(instance.jobs):
        if job.hard and job.deadline is not None:
            sentence = f"hard deadline: {quoted(job.id)} ends by {job.deadline}"
            demands[EndsBy(index, job.deadline)] = sentence
        if job.fixed is not None:
            demands[StartsAt(index, job.fixed)] = (
                f"fixed start: {quoted(job.id)} starts at {job.fixed}"
            )
    return demands


def exclusive_pools(pairs: Sequence[Apart], ids: Sequence[str]) -> Iterator[Pool]:
    """Pools of capacity 1 that cover every pair. Large ones give far better bounds than pairs."""
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph((pair.one, pair.other) for pair in pairs)
    uncovered = graph.copy()
    groups = []
    for one, other in graph.edges:
        if uncovered.has_edge(one, other):
            group, candidates = [one, other], set(graph[one]) & set(graph[other])
            while candidates:
                group.append(min(candidates))
                candidates &= set(graph[group[-1]])
            uncovered.remove_edges_from((a, b) for a in group for b in group if a < b)
            groups.append(sorted(group))
    for group in groups:
        yield Pool(("exclusive", *(ids[job] for job in group)), 1, dict.fromkeys(group, 1))


def machine_pools(
    allowed: Mapping[int, frozenset[int]], down: Mapping[int, Sequence[Stretch]]
) -> Iterator[Pool]:
    """Some machines are a pool for the jobs that may use no others."""
    for machines in unions(allowed.values()):
        amounts = {job: 1 for job, own in allowed.items() if own <= machines}
        closed = tuple(each for machine in down if machine in machines for each in down[machine])
        yield Pool(("machines", *sorted(machines)), len(machines), amounts, closed)


def pools_are_enough(durations: Sequence[int], allowed: Mapping[int, frozenset[int]]) -> bool:
    """Whether all starts that fit the ``machine_pools`` can be given machines afterwards.

    A job longer than one slot must stay on its machine, which pools cannot express.
    """
    is_short = max(durations, default=0) <= 1
    return is_short and len(unions(allowed.values())) <= MOST_UNIONS
