"""Runs a certificate's steps through the checker, and keeps what the checker counted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from p2asp.checker import Crowd, Plan, Supposition, Trust, check_certificate
from p2asp.model.instance import Instance
from p2asp.model.result import Result

Step = Mapping[str, Any]
ENDS, STARTS = 1, -1  # The checker's two ways: latest ends, and earliest starts.


@dataclass(frozen=True, eq=False)
class Reason:
    """Why ``job`` must end by ``limit``, or cannot start before it. Times count the plan's grid.

    A chained step rests on its witness's limit, and any other on a crowd. ``basis`` is the reason
    for the limit that the step began from: the witness's, or for a blocked job its own.
    """

    kind: str
    way: int
    job: str
    limit: int
    step: Step
    crowd: Crowd | None
    witness_limit: int | None
    lag: int | None  # None where the link's length depends on pauses.
    basis: "Reason | None"


class Replay:
    """Raises ``Rejected`` for a step that does not hold."""

    def __init__(self, plan: Plan, late: int | None) -> None:
        self.plan, self.late, self.supposition = plan, late, Supposition(plan, late)
        self._latest: dict[tuple[int, str], Reason] = {}

    @classmethod
    def of(cls, instance: Instance, result: Result) -> "Replay":
        """Ready for the steps of the result's own certificate, and within its horizon."""
        bound, grid = result.certificate["bound"], result.certificate.get("grid", 1)
        plan = Plan(instance, result.machines, result.rules, grid)
        replay = cls(plan, None if bound is None else bound - 1)
        if (horizon := horizon_of(result.certificate["steps"])) is not None:
            replay.supposition.end_by(horizon)
        return replay

    def limit(self, way: int, job: str) -> Any:
        """The job's latest end, which may be infinite, or its earliest start."""
        return way * self.supposition.limit[way][job]

    def apply(self, step: Step) -> Reason:
        kind, _, side = step["kind"].partition("-")
        job, way = step["job"], ENDS if side == "deadline" else STARTS
        source, before = step["witness"] if kind == "chained" else job, self.limit(way, job)
        crowd = self.supposition.apply(step)
        witness_limit = self.limit(way, source) if kind == "chained" else None
        basis = self._latest.get((way, source)) if kind in ("chained", "blocked") else None
        is_tied = (job, source)[::way] in self.plan.ties
        lag = None if is_tied else self.supposition.lag(way, job, source)
        reason = Reason(kind, way, job, step[side], step, crowd, witness_limit, lag, basis)
        if self.limit(way, job) != before:
            self._latest[way, job] = reason
        return reason

    def behind(self, way: int, job: str) -> Iterator[Reason]:
        """The reason for a job's present limit, then the reason for that, and so on."""
        reason = self._latest.get((way, job))
        while reason:
            yield reason
            reason = reason.basis

    def witnesses(self, way: int, job: str) -> list[str]:
        """The chain of links behind a job's present limit, the nearest job first."""
        return [each.step["witness"] for each in self.behind(way, job) if each.kind == "chained"]

    def squeezed(self, last: Step, crowd: Crowd | None) -> str | None:
        """A job that the last step leaves with less time than it takes, if there is one."""
        for job in crowd.slots if crowd else [last["job"]]:
            if self.supposition.last_start(ENDS, job) < self.limit(STARTS, job):
                return job
        return None


def horizon_of(steps: Sequence[Step]) -> int | None:
    """The time by which the proof takes every job to end, if it needs one."""
    return next((step["end"] for step in steps if step["kind"] == "horizon"), None)


def trust_of(instance: Instance, result: Result) -> Trust:
    """The cases that the certificate cites, as the checker reads them."""
    if not any(step["kind"] == "case" for step in result.certificate["steps"]):
        return Trust()
    plan = Plan(instance, result.machines, result.rules)
    check_certificate(plan, result.certificate)
    return plan.trust


def narrowing_steps(steps: Sequence[Step]) -> list[Step]:
    """The steps that come before the contradiction or the case analysis."""
    return [step for step in steps if step["kind"].endswith(("-deadline", "-release"))]
