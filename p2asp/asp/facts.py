"""Renders an instance, a schedule and a certificate as facts that share one scale of time."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from p2asp.asp.scale import LARGEST, Scale, fits
from p2asp.asp.solver import Atom
from p2asp.asp.sources import render, term
from p2asp.messages.errors import Undecided
from p2asp.model.result import Booking
from p2asp.scheduling.pools import Pool, PoolName, load_profile
from p2asp.scheduling.problem import NO_SCHEDULE, Problem, is_real

Step = Mapping[str, Any]
_MOMENTS = {True: "start", False: "end"}


def pool_term(name: PoolName | list[Any]) -> Any:
    if name is None:
        return ("machines",)
    return name if isinstance(name, str) else ("rule", *name)


class Facts:
    """Times are in the problem's slots. ``near`` is close to every lateness that will be asked.

    A lateness L appears in ASP as ``L - offset``. The offset is 0 unless times are too large.
    Times beyond ``farthest`` count as too large as well, and the gaps between them are shortened.
    """

    def __init__(
        self,
        problem: Problem,
        near: int,
        rows: Sequence[Booking] = (),
        certificate: Mapping[str, Any] | None = None,
        farthest: int = LARGEST,
    ) -> None:
        self.problem, self._rows, self._certificate = problem, rows, certificate
        self._pools = [pool for pool in problem.pools if not pool.is_group]  # ASP derives those.
        self._closed = [(pool, *each) for pool in self._pools for each in _disjoint(pool)]
        steps = certificate["steps"] if certificate else []
        times = [*problem.releases, *problem.hard.values(), *problem.fixed.values()]
        times += [*(start for _, start, _, _ in rows)]
        times += [time for _, begin, end, _ in self._closed for time in (begin, end)]
        times += [value for step in steps for value in step.values() if type(value) is int]
        real = [deadline for deadline in problem.deadlines if is_real(deadline)]
        near = near if is_real(near) else 0
        self._literal = fits([*times, *real, near], farthest)
        self.offset = 0 if self._literal else near
        gap = 2 * (sum(problem.durations) + sum(map(abs, self._lags().values()))) + len(rows) + 2
        gap += 2 * sum(abs(tie.lag) for tie in problem.ties)
        # All deadlines that lie a gap beyond every other time are alike.
        far = max(times + real, default=0) if self._literal else max(times, default=0) + gap
        self._deadlines = [
            min(deadline + self.offset, far) if is_real(deadline) else None
            for deadline in problem.deadlines
        ]
        times += [deadline for deadline in self._deadlines if deadline is not None]
        self.time = Scale(times, gap, force=not self._literal and farthest < LARGEST)
        named = (machine or 0 for _, _, machine, _ in rows)
        self.machine = Scale([problem.machines or 0, *named], 2 * len(problem) + len(rows) + 2)
        if gap > 2 * LARGEST or not fits(map(self._size, problem.pools)):
            raise Undecided("the durations or amounts are too large for clingo's integers")

    def _size(self, pool: Pool) -> int:
        """The largest sum that the encodings can make for a pool."""
        small, durations = self.time.small, self.problem.durations
        lost = sum(n * (small[e] - small[b]) for b, e, n in _disjoint(pool))
        return pool.capacity + lost + sum(n * durations[job] for job, n in pool.amounts.items())

    def _lags(self) -> dict[tuple[int, int], int]:
        problem = self.problem
        return {pair: lag for pair, lag in problem.lags.items() if pair not in problem.only_tied}

    def text(self) -> str:
        parts = [self._instance()]
        if self._rows:
            parts.append(self._schedule())
        if self._certificate:
            parts.append(self._steps(self._certificate))
        return "\n".join(parts)

    def _instance(self) -> str:
        problem, small = self.problem, self.time.small
        names = [term(name) for name in problem.ids]
        pairs = [
            (earlier, job) for job, each in enumerate(problem.predecessors) for earlier in each
        ]
        exact = (pair for pair in pairs if pair not in problem.only_tied)
        has_lags = bool(problem.lags or problem.joint)
        lags = [(*pair, problem.lags.get(pair, 0)) for pair in exact] if has_lags else []
        is_timed = problem.durations.count(1) < len(problem)
        return render(
            "instance",
            shortened=not self._literal,
            grid=problem.grid,
            offset=problem.real_lateness(self.offset),
            machines=problem.machines and self.machine.small[problem.machines],
            jobs=[
                (name, None if due is None else small[due], small[release])
                for name, due, release in zip(names, self._deadlines, problem.releases, strict=True)
            ],
            edges=[(names[earlier], names[job]) for earlier, job in pairs],
            hard=[(names[job], small[end]) for job, end in problem.hard.items()],
            lengths=zip(names, problem.durations, strict=True) if is_timed else (),
            has_lags=has_lags,
            lags=[(names[i], names[j], lag) for i, j, lag in lags],
            ties=[
                (names[i], _MOMENTS[from_start], names[j], _MOMENTS[not to_end], lag)
                for i, j, lag, from_start, to_end in problem.all_ties
            ],
            lists=[
                (names[job], number, list(map(term, each)))  # type: ignore[arg-type]
                for job, lists in problem.one_of.items()
                for number, each in enumerate(lists, 1)
            ],
            pausing=[names[job] for job in sorted(problem.pausing)],
            fixed=[(names[job], small[start]) for job, start in problem.fixed.items()],
            people=[term(pool_term(name)) for name in problem.timing.off],
            resources=[
                (term(pool_term(pool.name)), pool.capacity, self._needs(pool, names))
                for pool in self._pools
                if pool.name is not None
            ],
            closed=[
                (term(pool_term(p.name)), small[b], small[e], n) for p, b, e, n in self._closed
            ],
        )

    def _needs(self, pool: Pool, names: Sequence[str]) -> list[tuple[str, int]]:
        """Without the jobs that hold the pool only as the one member of a list."""
        one_of = self.problem.one_of
        return [
            (names[j], n) for j, n in pool.amounts.items() if (pool.name,) not in one_of.get(j, ())
        ]

    def _schedule(self) -> str:
        rows = [
            (number, job, self.time.small[start], machine and self.machine.small[machine], chosen)
            for number, (job, start, machine, chosen) in enumerate(self._rows, 1)
        ]
        return render("schedule", rows=rows)

    def _steps(self, certificate: Mapping[str, Any]) -> str:
        small, late = self.time.small, certificate["bound"] - 1
        steps, hints = [], list(_crowds(self.problem, late, certificate["steps"]))
        groups: dict[tuple[Any, ...], int] = {}
        for number, step in enumerate(certificate["steps"], 1):
            reason, _, side = step["kind"].partition("-")
            pool = pool_term(step.get("pool"))
            if reason == "chained":
                why: Atom = (reason, step["witness"])
            elif reason == "forced":
                group = groups.setdefault((side, step["witness"], *step["via"]), number)
                why = (reason, pool, small[step["witness"]], group)
            elif reason == "empty":
                why = (reason, step["job"])
            else:
                why = (reason, pool, small[step["from"]], small[step["to"]])
            if side in ("deadline", "release"):
                way = 1 if side == "deadline" else -1
                steps.append((number, way, step["job"], small[step[side]], why))
            else:
                hints.append(("ends", why))
        hints += [("via", number, job) for (_, _, *jobs), number in groups.items() for job in jobs]
        named = {
            tuple(step["pool"]) for step in certificate["steps"] if type(step.get("pool")) is list
        }
        named |= set(certificate.get("pools", ()))  # Those that a search inside the windows used.
        for name in sorted(named - {pool.name for pool in self._pools}):
            relation = "member" if name[0] == "any" else "group"
            hints += [(relation, pool_term(name), each) for each in name[1:]]
        supposed = late - self.offset if late + 1 < NO_SCHEDULE else None
        return render("certificate", late=supposed, steps=steps, hints=hints)


def _disjoint(pool: Pool) -> list[tuple[int, int, int]]:
    profile = pairwise(load_profile(pool.closed))
    return [(begin, end, amount) for (begin, amount), (end, _) in profile if amount]


def _crowds(problem: Problem, late: int, steps: Sequence[Step]) -> Iterator[Atom]:
    """The jobs that each step about an interval may count, which spares ASP a look at all."""
    position = {name: job for job, name in enumerate(problem.ids)}
    ends, starts, durations = problem.latest_ends(late), list(problem.releases), problem.durations
    users = {pool.name: pool.amounts for pool in problem.pools}
    for number, step in enumerate(steps, 1):
        if "job" not in step or step["kind"] == "empty-window":
            continue
        job = position[step["job"]]
        if "from" in step:
            begin, end = step["from"], step["to"]
            near = {
                j for j, p in enumerate(durations) if ends[j] - p < end and starts[j] + p > begin
            }
            pool = tuple(name) if isinstance(name := step.get("pool"), list) else name
            near.update(problem.timing.timed.intersection(users.get(pool, range(len(problem)))))
            near.update((problem.successors if "deadline" in step else problem.predecessors)[job])
            yield from (("crowds", number, problem.ids[other]) for other in sorted(near))
        ends[job] = min(ends[job], step.get("deadline", ends[job]))
        starts[job] = max(starts[job], step.get("release", starts[job]))
