"""Seeded random instances, in shapes that defeat different schedulers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.testing.plans import with_hard_limits, with_parts

Graph = list[list[int]]  # Each job's predecessors, all of which have smaller numbers.
Draft = tuple[Graph, list[int]]  # With the deadlines.


def _random(rng: Random, size: int, machines: int) -> Draft:
    most, reach = rng.randint(1, 4), rng.choice([2 * machines, 4 * machines, size])
    graph = [_some(rng, range(max(0, j - reach), j), rng.randint(0, most)) for j in range(size)]
    return graph, _deadlines(rng, graph, machines)


def _layered(rng: Random, size: int, machines: int) -> Draft:
    graph: Graph = []
    above = range(0)
    while len(graph) < size:
        layer = range(len(graph), min(size, len(graph) + rng.randint(1, 2 * machines + 1)))
        graph += [_some(rng, above, rng.randint(1, 4)) for _ in layer]
        above = layer
    return graph, _deadlines(rng, graph, machines)


def _trees(rng: Random, size: int, machines: int) -> Draft:
    """A forest whose edges all point away from the roots, or all towards them."""
    graph: Graph = [[] for _ in range(size)]
    outwards, reach = rng.random() < 0.5, rng.choice([2 * machines, size])
    for job in range(1, size):
        if rng.random() < 0.85:
            parent = rng.randrange(max(0, job - reach), job)
            earlier, later = (parent, job) if outwards else (size - 1 - job, size - 1 - parent)
            graph[later].append(earlier)
    return graph, _deadlines(rng, graph, machines)


def _chains(rng: Random, size: int, machines: int) -> Draft:
    chains = rng.randint(machines, 2 * machines + 1)
    last: dict[int, int] = {}
    graph: Graph = []
    for job in range(size):
        chain = rng.randrange(chains)
        graph.append([last[chain]] if chain in last else [])
        last[chain] = job
    return graph, _deadlines(rng, graph, machines)


def _tight(rng: Random, size: int, machines: int) -> Draft:
    """Stages that wait for whole earlier stages. Job j fits in slot j // machines, with no gap."""
    graph: Graph = [[] for _ in range(size)]
    left, widest = list(range(size))[::-1], rng.randint(2, 3)
    stages: list[list[int]] = []
    while left:
        first, nearby = left.pop(), left[-min(2 * machines, 12) :]
        stage = [first, *_some(rng, nearby, rng.randrange(widest))]
        left[len(left) - len(nearby) :] = [job for job in nearby if job not in stage]
        over = [other for other in stages[-24:] if max(other) // machines < first // machines]
        earlier = [job for other in over[-3:] if rng.random() < 0.8 for job in other]
        for job in stage:
            graph[job] = earlier
        stages.append(stage)
    return graph, [-(-size // machines)] * size


def _bottleneck(rng: Random, size: int, machines: int) -> Draft:
    """A wide tree hangs from job 0, which must go first although others look more urgent."""
    graph: Graph = [[] for _ in range(size)]
    deadlines = [-(-size // machines)] * size
    for job in range(1, size):
        if job <= machines:
            deadlines[job] = rng.randint(job // machines + 1, 2)
        else:
            parent = rng.randrange(job - job % machines)
            graph[job] = [parent if parent > machines else 0]
    return graph, deadlines


def _negative(rng: Random, size: int, machines: int) -> Draft:
    graph, deadlines = rng.choice([_random, _layered, _tight])(rng, size, machines)
    shift = rng.choice(deadlines or [0]) + rng.randint(1, 3)
    return graph, [deadline - shift for deadline in deadlines]


def _some(rng: Random, jobs: Sequence[int], most: int) -> list[int]:
    return rng.sample(jobs, min(most, len(jobs)))


def _deadlines(rng: Random, graph: Graph, machines: int) -> list[int]:
    """Scattered, or close to each job's earliest end, or far off for all but a few."""
    horizon = len(graph) // machines + 2
    ends: list[int] = []
    for earlier in graph:
        ends.append(1 + max((ends[job] for job in earlier), default=0))
    style = rng.randrange(3)
    if style == 0:
        return [rng.randint(1, horizon) for _ in graph]
    if style == 1:
        return [end + rng.randint(0, horizon // 2) for end in ends]
    return [end if rng.random() < 0.25 else max(end, horizon) for end in ends]


FAMILIES: dict[str, Callable[[Random, int, int], Draft]] = {
    "random": _random,
    "layered": _layered,
    "trees": _trees,
    "chains": _chains,
    "tight": _tight,
    "bottleneck": _bottleneck,
    "negative": _negative,
}


@dataclass(frozen=True, kw_only=True)
class Series:
    """An endless sequence of instances. Any member can be made without those before it."""

    families: tuple[str, ...] = tuple(FAMILIES)
    machines: int | None = 2
    seed: int = 0
    releases: bool = False
    makespan: bool = False  # Every deadline is 0.
    parts: frozenset[str] = frozenset()  # Of a plan, such as durations.

    @property
    def width(self) -> int:
        """How many jobs run side by side in the shapes."""
        return self.machines or 2

    def family(self, index: int) -> str:
        return self.families[index % len(self.families)]

    def instance(self, index: int, size: int) -> Instance:
        rng = Random(f"{self.seed} {index}")
        graph, deadlines = FAMILIES[self.family(index)](rng, size, self.width)
        releases = [0] * size
        if self.releases:
            for job in _some(rng, range(size), rng.randint(1, 1 + size // 2)):
                releases[job] = rng.randint(1, 1 + job // self.width)
        # Input order must say nothing, or it would break ties in the scheduler's favour.
        order = rng.sample(range(size), size)
        number = {job: position for position, job in enumerate(order, 1)}
        jobs = [
            Job(
                f"j{number[job]}",
                0 if self.makespan else deadlines[job],
                [f"j{earlier}" for earlier in sorted(map(number.__getitem__, graph[job]))],
                releases[job],
            )
            for job in order
        ]
        plan = with_parts(Instance(jobs, self.machines), self.parts, rng)
        return with_hard_limits(plan, self.parts, rng)
