"""Runs steps through the checker, and keeps what it counted. No other numbers reach a proof."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import nsmallest
from typing import Any

from p2asp.checker import Supposition
from p2asp.instance import Instance

Step = Mapping[str, Any]


@dataclass(frozen=True)
class Crowd:
    """``count`` jobs must run from ``begin`` to ``end``, where only ``room`` fit."""

    begin: int
    end: int
    count: int
    room: int
    first_jobs: list[str]


@dataclass(frozen=True)
class Chain:
    """Each job waits for the one before it, or the reverse. The last one's limit is ``limit``."""

    jobs: list[str]
    limit: int
    basis: "Reason | None"  # What gave it that limit, unless it is the job's own.


@dataclass(frozen=True, eq=False)
class Reason:
    """Why ``jobs`` must end by ``limit``, or on the release side cannot start before it."""

    kind: str
    side: str
    jobs: list[str]
    limit: int
    evidence: Crowd | Chain


class Replay(Supposition):
    """Raises ``Rejected`` for a step that does not hold. Each crowd names ``most`` jobs."""

    def __init__(self, instance: Instance, machines: int, late: int, most: int | None) -> None:
        super().__init__(instance.jobs, machines, late)
        self._position = {job.id: index for index, job in enumerate(instance.jobs)}
        self._most = len(instance.jobs) if most is None else most
        self._reasons: dict[Hashable, Reason] = {}
        self._basis: dict[tuple[int, str], Reason] = {}
        self._interval = (0, 0)
        self.involved: set[str] = set()  # Every job that a step so far limited or counted.

    def require_crowded(self, counted: set[str], begin: int, end: int) -> None:
        super().require_crowded(counted, begin, end)
        self._interval = (begin, end)

    def reasons(self, steps: Sequence[Step]) -> list[Reason]:
        """Last step first. Steps that say the same of several jobs, or form a chain, are one."""
        for step in steps:
            self._record(step)
        for reason in self._reasons.values():
            reason.jobs.sort(key=self._position.__getitem__)
        told: set[Reason] = set()
        return [_folded(r, told) for r in reversed(self._reasons.values()) if r not in told]

    def overload(self, step: Step) -> tuple[Crowd, set[str]]:
        """The last step of a certificate, and all the jobs that it counts."""
        counted = self.refute(step)
        return self._crowd(counted, 1), counted

    def _record(self, step: Step) -> None:
        kind, _, side = step["kind"].partition("-")
        job, way = step["job"], 1 if side == "deadline" else -1
        before = self.limit[way].get(job)
        counted = self.apply(step)
        limit, witness = step[side], step.get("witness")
        grounds: Hashable = len(self._reasons)  # Never shared.
        if kind == "chained":
            grounds = (witness, self.limit[way][step["witness"]])
        elif kind == "forced":
            grounds = (witness, len(counted), tuple(self.next[way][job]))
        key = (kind, side, limit, grounds)
        if key not in self._reasons:
            evidence = self._chain(step, way) if kind == "chained" else self._crowd(counted, way)
            self._reasons[key] = Reason(kind, side, [], limit, evidence)
            self.involved |= counted
        self.involved.add(job)
        self._reasons[key].jobs.append(job)
        if self.limit[way][job] != before:
            self._basis[way, job] = self._reasons[key]

    def _chain(self, step: Step, way: int) -> Chain:
        witness = step["witness"]
        return Chain([witness], way * self.limit[way][witness], self._basis.get((way, witness)))

    def _crowd(self, counted: Collection[str], way: int) -> Crowd:
        begin, end = (way * time for time in self._interval[::way])
        first = nsmallest(self._most, counted, key=self._position.__getitem__)
        return Crowd(begin, end, len(counted), self.machines * max(0, end - begin), first)


def _folded(reason: Reason, told: set[Reason]) -> Reason:
    """Follows a chain to its end, and adds the reasons passed on the way to ``told``."""
    link = reason.evidence
    if not isinstance(link, Chain):
        return reason
    jobs = list(link.jobs)
    while (basis := link.basis) and isinstance(basis.evidence, Chain):
        if len(basis.jobs) > 1 or basis in told:
            break
        told.add(basis)
        link = basis.evidence
        jobs += link.jobs
    return replace(reason, evidence=replace(link, jobs=jobs))
