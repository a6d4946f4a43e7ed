"""Where the load and the lateness of a large schedule lie, in a few stretches of equal length."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from math import ceil
from typing import NamedTuple

from p2asp.display.axis import Axis
from p2asp.messages.wording import counted, printable
from p2asp.model.instance import Instance
from p2asp.model.result import Placement, Result
from p2asp.model.working_time import Runs

_MOST_RESOURCES = 6
_IN_FULL_USE = "a resource in full use"
_Run = tuple[int, int, int]  # A start, an end and an amount.


class Load(NamedTuple):
    """How much of ``full`` is in use in each stretch, from 0 to 1."""

    name: str
    full: str
    shares: list[float]


class Overview:
    """``late`` counts the late jobs that end in each stretch, and ``delays`` holds their worst."""

    def __init__(self, instance: Instance, result: Result, axis: Axis, most: int) -> None:
        self.size = -(-(axis.end - axis.begin) // most)
        self.edges = [*range(axis.begin, axis.end, self.size), axis.end]
        self.late, self.delays = [0] * len(self), [0] * len(self)
        by_id = {row.id: row for row in result.schedule}
        rows = [by_id[job.id] for job in instance.jobs]
        for job, row in zip(instance.jobs, rows, strict=True):
            if job.deadline is not None and (end := row.end) > job.deadline:
                index = max(0, end - 1 - axis.begin) // self.size
                self.late[index] += 1
                self.delays[index] = max(self.delays[index], end - job.deadline)
        work = _work(instance, rows)
        self.loads, used = self._loads(instance, result, work), len(work)
        self.omission = f"Only the {_MOST_RESOURCES} busiest of {used:,} resources are shown."
        self.omission *= used > _MOST_RESOURCES

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def scale(self) -> str:
        """What full height means."""
        first, *rest = self.loads
        return first.full + f", or {_IN_FULL_USE}" * (bool(rest) and first.full != _IN_FULL_USE)

    def _loads(self, instance: Instance, result: Result, work: dict[str, list[_Run]]) -> list[Load]:
        loads = []
        for name, runs in work.items():
            capacity = instance.resources[name].capacity
            shares = [mean / capacity for mean in self._means(runs)]
            loads.append(Load(printable(name), _IN_FULL_USE, shares))
        loads = sorted(loads, key=lambda load: -sum(load.shares))[:_MOST_RESOURCES]
        if loads and result.machines is None:
            return loads
        running = self._means((row.start, row.end, 1) for row in result.schedule)
        if result.machines and result.machines <= len(instance.jobs):
            top, name, full = result.machines, "machines", counted(result.machines, "busy machine")
        else:
            top = max(1, ceil(max(running)))
            name, full = "running", f"{counted(top, 'job')} at once"
        return [Load(name, full, [mean / top for mean in running]), *loads]

    def _means(self, runs: Iterable[_Run]) -> Sequence[float]:
        """The mean amount in use in each stretch."""
        changes, within = [0] * len(self.edges), [0] * len(self.edges)
        for start, end, amount in runs:
            for time, change in ((start, amount), (end, -amount)):
                index = (time - self.edges[0]) // self.size
                changes[index] += change
                within[index] -= change * (time - self.edges[index])
        return [
            (level * (end - begin) + part) / (end - begin)
            for level, part, (begin, end) in zip(
                accumulate(changes), within, pairwise(self.edges), strict=False
            )
        ]


def _work(instance: Instance, rows: Sequence[Placement]) -> dict[str, list[_Run]]:
    """By resource. A pause takes back its part of a run, since no work is done in it."""
    runs, work = Runs(instance), dict[str, list[_Run]]()
    for job, row in zip(instance.jobs, rows, strict=True) if instance.resources else ():
        held = [*job.uses.items(), *((name, 1) for name in row.chosen)] if job.duration else []
        pauses = runs.pauses(job, row.start, row.chosen)
        for name, amount in held:
            own = work.setdefault(name, [])
            own += [(row.start, row.end, amount), *((*pause, -amount) for pause in pauses)]
    return work
