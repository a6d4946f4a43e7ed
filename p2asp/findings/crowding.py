"""Too much work for a pool, counted against the real deadlines.

A certificate argues from deadlines that are shifted by its bound. It says where to look, and the
checker counts again.
"""

import contextlib
import graphlib
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import inf
from typing import Any, NamedTuple

from p2asp.checker import Crowd, Plan, Pool, Rejected
from p2asp.findings.replay import ENDS, STARTS, Replay, Step, narrowing_steps

_MOST_CROWDS, _MOST_ENDS = 8, 10
_TIMES = ("deadline", "release", "from", "to", "witness")


class Crowding(NamedTuple):
    """Between two times ``jobs``, the largest first, need ``work`` of a pool that has ``room``.

    ``lead_in`` is the chain that the first of them waits for, where that is what sets ``begin``,
    and ``lead_out`` the chain that follows the last and sets ``end``. A ``grid`` above 1 says that
    the times are rounded to it, because all durations are its multiples.
    """

    jobs: list[str]
    pool: Any
    begin: int
    end: int
    work: int
    room: int
    lead_in: Sequence[str] = ()
    lead_out: Sequence[str] = ()
    grid: int = 1

    @property
    def missing(self) -> int:
        return self.work - self.room


class Recount:
    """Offers the certificate's steps to the checker once more, in real slots and real deadlines.

    The checker takes those that still hold, so whatever it counts afterwards is true.
    """

    def __init__(self, supposed: Replay, real: Replay, steps: Sequence[Step]) -> None:
        self.real, self.grid = real, supposed.plan.grid
        late, due = supposed.late, next(d for d in supposed.plan.due.values() if d < inf)
        self.shift = 0 if late is None or real.late is None else real.late - late
        self.moved = self.shift + (0 if late is None else (due + late) % self.grid)
        follow_links(real)
        for step in narrowing_steps(steps):
            if step["kind"].startswith("chained"):
                way = ENDS if "deadline" in step else STARTS
                _follow_link(real, way, step["job"], step["witness"])
            elif "steps" not in step:
                for moved in {self.moved, 0}:
                    with contextlib.suppress(Rejected):
                        real.apply(self._moved(step, moved))

    def crowding(self, crowds: Sequence[Crowd]) -> Crowding | None:
        for crowd in crowds[:_MOST_CROWDS]:
            counts = (self._count(crowd.pool, *interval) for interval in self._intervals(crowd))
            found = next(filter(None, counts), None)
            if found := self._up_to_a_deadline(crowd, found) or found:
                return found
        return None

    def _count(self, name: Any, begin: int, end: int) -> Crowding | None:
        """None if the work fits. Where deadlines are met, it must not fit with more to spare."""
        known, pool = self.real.supposition, self.real.plan.pool(name)
        inside = known.inside(ENDS, begin, end, None, name)
        work = known.work(name, inside)
        if (begin and begin >= end) or work <= pool.room(begin, end - max(0, self.shift)):
            return None
        jobs = _largest_first(pool, inside)
        leads = self._lead(STARTS, jobs, begin)[::-1], self._lead(ENDS, jobs, end)
        return Crowding(jobs, pool_key(name), begin, end, work, pool.room(begin, end), *leads)

    def _up_to_a_deadline(self, crowd: Crowd, found: Crowding | None) -> Crowding | None:
        """In a very late plan, forced deadlines fall absurdly early. A count that runs to some
        job's own deadline tells more, if it shows nearly as much missing."""
        if self.shift >= 0:
            return None
        dues = sorted({due for due in self.real.plan.due.values() if due < inf})
        if found and found.end in dues and found.missing <= found.room:
            return None
        ends = sorted({dues[(len(dues) - 1) * k // _MOST_ENDS] for k in range(_MOST_ENDS + 1)})
        begins = dict.fromkeys([found.begin if found else 0, 0])
        counts = filter(None, (self._count(crowd.pool, b, end) for b in begins for end in ends))
        best = max(counts, key=lambda count: count.missing, default=None)
        return best if best and (not found or 10 * best.missing >= 9 * found.missing) else None

    def _lead(self, way: int, jobs: Sequence[str], time: int) -> tuple[str, ...]:
        """The chain that holds the outermost of the jobs to ``time``, the nearest job first."""
        outer = max(jobs, key=lambda job: way * self.real.limit(way, job), default=None)
        if outer is None or self.real.limit(way, outer) != time:
            return ()
        return tuple(self.real.witnesses(way, outer))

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


def on_the_grid(plan: Plan, crowd: Crowd) -> Crowding:
    """The checker's own count, for work that would fit if jobs could be cut up."""
    jobs = _largest_first(plan.pool(crowd.pool), crowd.slots)
    begin, end, work, room = (
        plan.grid * n for n in (crowd.begin, crowd.end, crowd.work, crowd.room)
    )
    return Crowding(jobs, pool_key(crowd.pool), max(0, begin), end, work, room, grid=plan.grid)


def _largest_first(pool: Pool, slots: Mapping[str, int]) -> list[str]:
    shares = {job: time * pool.amounts.get(job, 0) for job, time in slots.items()}
    return sorted(filter(shares.__getitem__, shares), key=lambda job: -shares[job])


def follow_links(replay: Replay) -> None:
    order = list(graphlib.TopologicalSorter(replay.plan.earlier).static_order())
    for way in (STARTS, ENDS):
        for job in order[::-way]:
            if others := replay.supposition.next[way][job]:
                witness = min(others, key=partial(replay.supposition.allowed_by, way, job))
                _follow_link(replay, way, job, witness)


def _follow_link(replay: Replay, way: int, job: str, witness: str) -> None:
    side = "deadline" if way == ENDS else "release"
    allowed = replay.supposition.allowed_by(way, job, witness)
    if allowed < replay.supposition.limit[way][job]:
        step = {"kind": f"chained-{side}", "job": job, side: way * allowed, "witness": witness}
        replay.apply(step)


def pool_key(pool: Any) -> Any:
    return tuple(pool) if isinstance(pool, list) else pool


def resources_in(pool: Any) -> Sequence[str]:
    """The plan's resources that make up a pool. Machines and ready rules' pools have none."""
    if isinstance(pool, str):
        return [pool]
    return pool[1:] if pool and pool[0] == "any" else []
