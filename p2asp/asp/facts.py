"""Renders an instance, a schedule and a certificate as facts that share one scale of time."""

from collections.abc import Mapping, Sequence
from typing import Any

from p2asp.asp.scale import Scale, fits
from p2asp.asp.sources import render, term
from p2asp.scheduling.problem import Problem, is_real

Row = tuple[str, int, int | None]  # A job, its start, and its machine if one is named.

_REASONS = {"chained": "chained", "forced": "forced", "window": "crowded"}


class Facts:
    """``near`` is a lateness within n of every one that will be asked about.

    A lateness L appears in ASP as ``L - offset``. The offset is 0 unless times are too large.
    """

    def __init__(
        self,
        problem: Problem,
        machines: int,
        near: int,
        rows: Sequence[Row] = (),
        certificate: Mapping[str, Any] | None = None,
    ) -> None:
        self._problem, self._machines, self._rows = problem, machines, rows
        self._certificate = certificate
        steps = certificate["steps"] if certificate else []
        times = [*problem.releases, *(start for _, start, _ in rows)]
        times += [value for step in steps for value in step.values() if type(value) is int]
        real = [deadline for deadline in problem.deadlines if is_real(deadline)]
        self._literal = fits([*times, *real, near])
        self.offset = 0 if self._literal else near
        gap = 2 * len(problem) + len(rows) + 2
        # All deadlines that lie a gap beyond every other time are alike.
        far = max(times + real, default=0) if self._literal else max(times, default=0) + gap
        self._deadlines = [
            min(deadline + self.offset, far) if is_real(deadline) else None
            for deadline in problem.deadlines
        ]
        self.time = Scale([*times, *(d for d in self._deadlines if d is not None)], gap)
        self.machine = Scale([machines, *(machine or 0 for _, _, machine in rows)], gap)

    def text(self) -> str:
        parts = [self._instance()]
        if self._rows:
            parts.append(self._schedule())
        if self._certificate:
            parts.append(self._steps(self._certificate))
        return "\n".join(parts)

    def _instance(self) -> str:
        problem, small = self._problem, self.time.small
        names = [term(name) for name in problem.ids]
        return render(
            "instance",
            literal=self._literal,
            offset=self.offset,
            machines=self.machine.small[self._machines],
            jobs=[
                (name, None if due is None else small[due], small[release])
                for name, due, release in zip(names, self._deadlines, problem.releases, strict=True)
            ],
            edges=[
                (names[earlier], name)
                for name, predecessors in zip(names, problem.predecessors, strict=True)
                for earlier in predecessors
            ],
        )

    def _schedule(self) -> str:
        rows = [
            (number, job, self.time.small[start], machine and self.machine.small[machine])
            for number, (job, start, machine) in enumerate(self._rows, 1)
        ]
        return render("schedule", rows=rows)

    def _steps(self, certificate: Mapping[str, Any]) -> str:
        small, begins = self.time.small, {0}
        steps = []
        groups: dict[tuple[Any, ...], int] = {}
        for number, step in enumerate(certificate["steps"], 1):
            if step["kind"] == "overload":
                begins.add(small[step["from"]])
                continue
            reason, side = step["kind"].split("-")
            witness = [step[key] for key in ("witness", "from", "to") if key in step]
            witness = [part if isinstance(part, str) else small[part] for part in witness]
            if reason == "forced":
                witness.append(groups.setdefault((side, step["witness"], *step["via"]), number))
            way = 1 if side == "deadline" else -1
            steps.append((number, way, step["job"], small[step[side]], _REASONS[reason], witness))
        late = certificate["bound"] - 1 - self.offset
        via = [(number, job) for (_, _, *jobs), number in groups.items() for job in jobs]
        return render("certificate", late=late, begins=sorted(begins), steps=steps, via=via)
