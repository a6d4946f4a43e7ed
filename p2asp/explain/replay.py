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
    is_own: bool  # No step was needed for that limit.
    basis: "Reason | None"  # The step that gave it, if that can be told as part of the chain.


@dataclass(frozen=True)
class Contradiction:
    """``reasons``, which stand for ``steps`` steps, lead to a crowd that does not fit."""

    crowd: Crowd
    reasons: "list[Reason]"
    steps: int


@dataclass(frozen=True, eq=False)
class Reason:
    """Why ``jobs`` must end by ``limit``, or on the release side cannot start before it."""

    kind: str
    side: str
    jobs: list[str]
    limit: int
    evidence: Crowd | Chain | Contradiction


class Replay(Supposition):
    """Raises ``Rejected`` for a step that does not hold. Each crowd names ``most`` jobs."""

    def __init__(self, instance: Instance, machines: int, late: int, most: int | None) -> None:
        super().__init__(instance.jobs, machines, late)
        self._position = {job.id: index for index, job in enumerate(instance.jobs)}
        self._most = len(instance.jobs) if most is None else most
        self._reasons: dict[Hashable, Reason] = {}
        self._basis: dict[tuple[int, str], Reason] = {}
        self._own = {way: dict(limits) for way, limits in self.limit.items()}
        self._interval = (0, 0)
        self.contradictions: list[Contradiction] = []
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

    def contradict(self, steps: Sequence[Step]) -> set[str]:
        """Adds to ``contradictions``. A trial step calls this on a copy, which shares that list."""
        self._reasons, self._basis = {}, {}
        reasons, counted = self.reasons(steps[:-1]), self.refute(steps[-1])
        self.contradictions.append(Contradiction(self._crowd(counted, 1), reasons, len(steps)))
        return counted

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
            evidence = self._evidence(kind, step, way, counted)
            self._reasons[key] = Reason(kind, side, [], limit, evidence)
            self.involved |= counted
        self.involved.add(job)
        self._reasons[key].jobs.append(job)
        if self.limit[way][job] != before:
            self._basis[way, job] = self._reasons[key]

    def _evidence(
        self, kind: str, step: Step, way: int, counted: set[str]
    ) -> Crowd | Chain | Contradiction:
        if kind == "trial":
            return self.contradictions.pop()
        if kind == "chained":
            witness = step["witness"]
            limit, basis = self.limit[way][witness], self._basis.get((way, witness))
            return Chain([witness], way * limit, limit == self._own[way][witness], basis)
        assert kind in ("forced", "window"), f"no words for a step of kind {kind}"
        return self._crowd(counted, way)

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
