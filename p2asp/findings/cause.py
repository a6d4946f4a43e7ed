"""The cause of a result: a chain that is too long, a pool with too much work, or neither.

The certificate says where to look. It argues from deadlines that are shifted by the bound, so
what it points to is counted again, by the checker, with the real ones.
"""

import contextlib
import graphlib
from collections import Counter
from collections.abc import Iterator, Sequence
from math import inf
from typing import Any, NamedTuple

from p2asp.checker import Crowd, Plan, Rejected
from p2asp.findings.replay import ENDS, STARTS, Replay, Step, narrowing_steps
from p2asp.instance import Instance
from p2asp.result import Result

_ALWAYS_FEW, _NEVER_FEW, _MOST_CROWDS = 6, 30, 8


class Chain(NamedTuple):
    """Each job waits for the one before. They run from ``begin`` and cannot end before ``end``.

    That includes ``lags`` (overlaps if negative), and ``time_off`` spent waiting for someone.
    ``is_stranded`` says that the last job has no machine or resource that it may use.
    """

    jobs: list[str]
    begin: int
    end: int
    due: int
    lags: int
    time_off: int
    is_stranded: bool = False


class Crowding(NamedTuple):
    """Between two times ``jobs``, the largest first, need ``work`` of a pool that has ``room``."""

    jobs: list[str]
    pool: Any
    begin: int
    end: int
    work: int
    room: int


class Argument(NamedTuple):
    """A proof that comes down to no one count. Its jobs and pools are in order of mention."""

    jobs: list[str]
    pools: list[Any]
    steps: int
    cases: int


Cause = Chain | Crowding | Argument


def find_cause(instance: Instance, result: Result) -> Cause | None:
    """None if there are no jobs, or if no schedule was found and the certificate says not why."""
    steps, bound = result.certificate["steps"], result.certificate["bound"]
    if not instance.jobs or (result.lmax is None and bound is not None):
        return None
    if steps[-1]["kind"] == "lemma":
        return argument(steps)
    replay = Replay.of(instance, result)
    for step in steps[:-1]:
        replay.apply(step)
    last = replay.supposition.refute(steps[-1])
    plan = replay.plan if replay.plan.grid == 1 else Plan(instance, result.machines, result.rules)
    crowds = [last] if last else []
    if job := replay.squeezed(steps[-1], last):
        before, after = list(replay.behind(STARTS, job)), list(replay.behind(ENDS, job))
        earlier, later = (
            [reason.step["witness"] for reason in side if reason.kind == "chained"]
            for side in (before, after)
        )
        chain = _chain(plan, [*reversed(earlier), job, *later], is_hard=bound is None)
        if chain.end - chain.due >= (1 if bound is None else bound):
            return chain
        crowds = [reason.crowd for reason in (*after, *before) if reason.crowd]
    aim = 0 if instance.has_deadlines and bound is not None else replay.late
    return _Recount(replay, Replay(plan, aim), steps).crowding(crowds) or argument(steps)


def deciding_jobs(instance: Instance, result: Result, cause: Cause | None) -> set[str]:
    """The few jobs that decide the result. Marking most of a plan would point at nothing."""
    count = len(instance.jobs)
    few = max(_ALWAYS_FEW, count // 2 if isinstance(cause, Chain) else min(count // 3, _NEVER_FEW))
    if isinstance(cause, Argument) and cause.cases:
        return set(cause.jobs[: _ALWAYS_FEW - 1])
    if cause and len(cause.jobs) <= few:
        return set(cause.jobs)
    starts, missing = result.starts, inf if instance.has_deadlines else 0
    tightest = {
        job.id
        for job in (instance.jobs if starts else ())
        if starts[job.id] + job.duration - (missing if job.deadline is None else job.deadline)
        == result.lmax
    }
    return tightest if len(tightest) <= few else set()


def argument(steps: Sequence[Step]) -> Argument:
    """Counts how often the proof speaks of each job and pool."""
    jobs: Counter[str] = Counter()
    pools: Counter[Any] = Counter()
    terms = next((step for step in steps if step["kind"] == "terms"), {})
    lemmas = [step for step in steps if step["kind"] == "lemma"]
    for step in steps:
        if "job" in step:
            jobs[step["job"]] += 1
        if step["kind"].startswith(("forced", "window", "blocked", "overload")):
            pools[_hashable(step.get("pool"))] += 1
    for reason, uses in Counter(r for lemma in lemmas for r in lemma["by"] if r < 0).items():
        kind, *parts = terms["premises"][-reason - 1]
        if kind in ("slot", "work", "pace"):
            pools[_hashable(terms["pools"][parts[0]])] += uses
        else:
            jobs.update({part: uses for part in parts if isinstance(part, str)})
    ranked = [[key for key, _ in counts.most_common()] for counts in (jobs, pools)]
    return Argument(ranked[0], ranked[1], len(steps) - len(lemmas) - bool(terms), len(lemmas))


def unhindered(instance: Instance, result: Result) -> int:
    """Lmax if every job started as soon as its links and its release time let it."""
    replay = Replay(Plan(instance, result.machines, result.rules), None)
    _follow_links(replay)
    length = replay.plan.length
    return int(max(replay.limit(STARTS, j) + length[j] - due for j, due in replay.plan.due.items()))


def _chain(plan: Plan, path: list[str], is_hard: bool) -> Chain:
    jobs: list[str] = []
    begin = time = lags = time_off = 0
    for job in path:
        lag = plan.lag.get((jobs[-1], job), 0) if jobs else 0
        if not jobs or plan.release[job] > time + lag:  # What came before makes no difference.
            jobs, begin, time, lags, time_off, lag = [], *[plan.release[job]] * 2, 0, 0, 0
        start = ready = time + lag
        closed = (each for p in plan.pools.values() if job in p.amounts for each in p.closed)
        for since, to, _ in sorted(closed):
            if since < start + plan.length[job] and start < to:
                start = to
        jobs.append(job)
        time, lags, time_off = start + plan.length[job], lags + lag, time_off + start - ready
    due = plan.hard.get(jobs[-1], inf) if is_hard else plan.due[jobs[-1]]
    has_no_room = any(jobs[-1] in p.amounts and not p.capacity for p in plan.pools.values())
    is_stranded = is_hard and (has_no_room or plan.allowed.get(jobs[-1]) == set()) and due < 0
    return Chain(jobs, begin, time, due, lags, time_off, is_stranded)


class _Recount:
    """Offers the certificate's steps to the checker once more, in real slots and real deadlines.

    The checker takes those that still hold, so whatever it counts afterwards is true.
    """

    def __init__(self, supposed: Replay, real: Replay, steps: Sequence[Step]) -> None:
        self.real, self.grid = real, supposed.plan.grid
        late, due = supposed.late, next(d for d in supposed.plan.due.values() if d < inf)
        self.shift = 0 if late is None or real.late is None else real.late - late
        self.moved = self.shift + (0 if late is None else (due + late) % self.grid)
        _follow_links(real)
        for step in narrowing_steps(steps):
            if step["kind"].startswith("chained"):
                way = ENDS if "deadline" in step else STARTS
                _follow_link(real, way, step["job"], step["witness"])
            elif "steps" not in step:
                for moved in {self.moved, 0}:
                    with contextlib.suppress(Rejected):
                        real.apply(self._moved(step, moved))

    def crowding(self, crowds: Sequence[Crowd]) -> Crowding | None:
        supposition = self.real.supposition
        for crowd in crowds[:_MOST_CROWDS]:
            pool = self.real.plan.pool(crowd.pool)
            for begin, end in self._intervals(crowd):
                inside = supposition.inside(ENDS, begin, end)
                shares = {
                    j: n for j, time in inside.items() if (n := time * pool.amounts.get(j, 0))
                }
                work = supposition.work(crowd.pool, inside)
                # Where deadlines are met, the count must explain why no more can be spared.
                if begin < end and work > pool.room(begin, end - max(0, self.shift)):
                    jobs = sorted(shares, key=lambda job: -shares[job])
                    name, room = _hashable(crowd.pool), pool.room(begin, end)
                    return Crowding(jobs, name, begin, end, work, room)
        return None

    def _intervals(self, crowd: Crowd) -> Iterator[tuple[int, int]]:
        """The crowd's own interval, stretched at either end to the windows of its jobs."""
        first = min(self.real.limit(STARTS, job) for job in crowd.slots)
        last = max(self.real.limit(ENDS, job) for job in crowd.slots)
        begin, end = max(0, crowd.begin * self.grid), crowd.end * self.grid
        for to in (end + self.moved, last, end):
            if to < inf:
                yield from ((since, to) for since in (max(begin, first), first))

    def _moved(self, step: Step, by: int) -> Step:
        """The step in real slots, with every time that comes from a deadline moved."""
        times = {key: step[key] * self.grid for key in _TIMES if key in step}
        ends = ("deadline", "to", "witness") if "deadline" in step else ("to",)
        return {**step, **{key: time + by * (key in ends) for key, time in times.items()}}


_TIMES = ("deadline", "release", "from", "to", "witness")


def _follow_links(replay: Replay) -> None:
    order = list(graphlib.TopologicalSorter(replay.plan.earlier).static_order())
    for way in (STARTS, ENDS):
        for job in order[::-way]:
            if others := replay.supposition.next[way][job]:
                witness = min(others, key=lambda other: _allowed(replay, way, job, other))
                _follow_link(replay, way, job, witness)


def _follow_link(replay: Replay, way: int, job: str, witness: str) -> None:
    side, allowed = "deadline" if way == ENDS else "release", _allowed(replay, way, job, witness)
    if allowed < replay.supposition.limit[way][job]:
        step = {"kind": f"chained-{side}", "job": job, side: way * allowed, "witness": witness}
        replay.apply(step)


def _allowed(replay: Replay, way: int, job: str, witness: str) -> Any:
    known = replay.supposition
    return known.limit[way][witness] - known.length[witness] - known.lag(way, job, witness)


def _hashable(pool: Any) -> Any:
    return tuple(pool) if isinstance(pool, list) else pool
