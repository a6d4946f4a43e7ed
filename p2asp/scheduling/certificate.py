"""Writes down why a bound holds, keeping only the steps that the conclusion needs.

It works backwards from the contradiction. ``needs`` holds, for each job, the weakest limit that
later steps rely on; a step is kept only if it is what first met that need.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import sub
from typing import Any

from p2asp.scheduling.bounds import Bound
from p2asp.scheduling.pools import Pool, overlap
from p2asp.scheduling.problem import Problem, is_real
from p2asp.scheduling.windows import DEADLINES, RELEASES, Change, Overload, Side, Windows

Step = dict[str, Any]
Limits = tuple[list[int], list[int]]
Needs = dict[int, int]
Need = tuple[int, int, int]  # Side, job, limit.
_LIMIT_NAMES = {DEADLINES: "deadline", RELEASES: "release"}


class _Nearby:
    """Spares each step about an interval a look at all jobs.

    Windows only shrink, so a job that a step counted must still run in its interval at the end.
    """

    def __init__(self, windows: Windows) -> None:
        self._windows = windows

    @cached_property
    def _by_end(self) -> tuple[list[int], list[int], int]:
        """The jobs by latest end, those with too little time, and the longest duration."""
        (ends, opposite), durations = self._windows.limits, self._windows.problem.durations
        squeezed = [job for job, time in enumerate(durations) if ends[job] + opposite[job] < time]
        return sorted(range(len(ends)), key=ends.__getitem__), squeezed, max(durations)

    def jobs(self, change: Change) -> list[int]:
        if self._windows.problem.timing.timed:
            return list(self._windows.problem.pools[change.pool].amounts)
        (jobs, squeezed, longest), sign = self._by_end, _sign(change.side)
        begin, end = (sign * time for time in change.witness[::sign])
        latest_end = self._windows.limits[DEADLINES].__getitem__
        first, stop = (bisect_right(jobs, t, key=latest_end) for t in (begin, end + longest - 1))
        users = self._windows.problem.pools[change.pool].amounts
        return sorted(job for job in {*jobs[first:stop], *squeezed} if job in users)


def counting_certificate(side: Side, bound: Bound) -> dict[str, Any]:
    """The certificate of a bound that rests on forced deadlines alone."""
    problem, forced, late = side.problem, side.forced.deadlines, bound.value - 1
    if problem.is_unit:
        last, own = bound.deadline, problem.deadlines
        due = [job for job, end in enumerate(forced) if end <= last < own[job]]
        needs = dict.fromkeys(due, last + late)
    else:
        jobs = problem.pools[bound.pool].amounts if bound.job is None else ()
        due = [job for job in jobs if forced[job] - problem.durations[job] < bound.deadline]
        needs = {job: max(forced[job], bound.deadline) + late for job in due}
        if bound.job is not None:
            needs[bound.job] = bound.deadline + late
    steps = forced_steps(side, DEADLINES, late, needs)
    return {"bound": bound.value, "steps": [*steps, _conclusion(problem, bound.overload())]}


def window_certificate(windows: Windows, overload: Overload) -> dict[str, Any]:
    """The certificate that the supposition behind ``windows`` is false."""
    problem, begin, end = windows.problem, overload.begin, overload.end
    if overload.job is not None:
        needs = [(DEADLINES, overload.job, end), (RELEASES, overload.job, -begin)]
    else:
        pool, slots = problem.pools[overload.pool], {}
        missing = pool.room(begin, end) + 1
        limits = windows.limits
        for job, time in _inside(problem, limits, DEADLINES, pool, pool.amounts, begin, end):
            if missing > 0:
                slots[job], missing = time, missing - time * pool.amounts[job]
        needs = _to_stay_inside(problem, limits, DEADLINES, slots.items(), begin, end)
    steps = steps_behind(windows, needs)
    return {"bound": windows.late + 1, "steps": [*steps, _conclusion(problem, overload)]}


def steps_behind(windows: Windows, wanted: Iterable[Need]) -> list[Step]:
    """The steps that give ``windows`` the wanted limits."""
    limits = (list(windows.limits[DEADLINES]), list(windows.limits[RELEASES]))
    needs: tuple[Needs, Needs] = ({}, {})

    def rely_on(more: Iterable[Need]) -> None:
        for side, job, limit in more:
            needs[side][job] = min(limit, needs[side].get(job, limit))

    rely_on(need for need in wanted if is_real(need[2]))
    steps, nearby = [], _Nearby(windows)
    for change in reversed(windows.changes):
        side, job = change.side, change.job
        limits[side][job] = change.old
        if needs[side].get(job, change.old) < change.old:
            need = needs[side].pop(job)
            if windows.problem.is_unit:
                change = (
                    _by_a_link(windows.sides[side].problem, limits[side], change, need) or change
                )
            steps.append(_step_for(windows.problem, change))
            rely_on(_relied_on(windows.sides[side].problem, limits, change, nearby))
    return [
        *forced_steps(windows.sides[DEADLINES], DEADLINES, windows.shift, needs[DEADLINES]),
        *forced_steps(windows.sides[RELEASES], RELEASES, 0, needs[RELEASES]),
        *reversed(steps),
    ]


def _by_a_link(problem: Problem, due: list[int], change: Change, need: int) -> Change | None:
    """A chained step that is enough for a unit job. It relies on one job, and not on a crowd."""
    urgent = min(problem.successors[change.job], key=due.__getitem__, default=None)
    if urgent is None or due[urgent] > need + 1:
        return None
    return Change(change.side, change.job, change.old, need, "chained", (urgent,))


def all_steps(windows: Windows) -> list[Step]:
    """The steps behind every limit, for an audit of a search inside ``windows``."""
    limits = windows.limits
    return steps_behind(windows, ((s, j, n) for s in (0, 1) for j, n in enumerate(limits[s])))


def forced_steps(side: Side, which: int, late: int, needs: Needs) -> list[Step]:
    """Steps that give each job in ``needs`` its limit, from the jobs' own and ``late``."""
    problem, forced = side.problem, side.forced.deadlines
    own, durations, lags = problem.deadlines, problem.durations, problem.lags
    latest_start = list(map(sub, forced, durations))
    needs = {job: need - late for job, need in needs.items() if own[job] + late > need}
    steps, ids, sign, name = [], problem.ids, _sign(which), _LIMIT_NAMES[which]
    chained = f"chained-{name}"
    counts: dict[tuple[int, ...], list[int]] = {}
    relied_on: set[tuple[int, ...]] = set()
    for job in problem.order:
        need = needs.get(job)
        if need is None:
            continue
        if lags:
            urgent, lag = min(problem.links[job], key=lambda link: latest_start[link[0]] - link[1])
        else:
            urgent, lag = min(problem.successors[job], key=latest_start.__getitem__), 0
        if latest_start[urgent] - lag <= need:
            end = max(need, forced[urgent]) if problem.is_unit else need + lag + durations[urgent]
            if end < needs.get(urgent, own[urgent]):
                needs[urgent] = end
            limit = sign * (end - durations[urgent] - lag + late)
            steps.append({"kind": chained, "job": ids[job], name: limit, "witness": ids[urgent]})
            continue
        end = side.forced.witnesses[job]
        via = _fewest_successors(side, job, counts)
        for other in () if (end, *via) in relied_on else counts[end, *via]:
            if not durations[other]:  # A milestone is passed only if it lies before the witness.
                limit = end - 1
            else:
                limit = forced[other] if forced[other] > end else end
            if limit < needs.get(other, own[other]):
                needs[other] = limit
        relied_on.add((end, *via))
        steps.append(_step(problem, "forced", which, job, forced[job] + late))
        steps[-1] |= {"witness": (end + late) * sign, "via": [ids[other] for other in via]}
        steps[-1] |= _naming(problem, side.forced.pools[job])
    return steps[::-1]


def _fewest_successors(side: Side, job: int, counts: dict[tuple[int, ...], list[int]]) -> list[int]:
    """Successors with enough descendants for a forced step. With few, steps can share a count."""
    problem, forced, end = side.problem, side.forced.deadlines, side.forced.witnesses[job]
    urgent = sorted(problem.waiting[job], key=forced.__getitem__)
    room, size = problem.width * (end - forced[job] - 1), 2 if problem.is_unit else len(urgent)
    while True:
        via = urgent[:size]
        if (end, *via) not in counts:
            counts[end, *via] = _followers(problem, forced, via, end)
        if size >= len(urgent) or len(counts[end, *via]) > room:
            return via
        size *= 2


def _conclusion(problem: Problem, overload: Overload) -> Step:
    if overload.job is not None and not problem.is_unit:
        return {"kind": "empty-window", "job": problem.ids[overload.job]}
    interval = {"kind": "overload", "from": overload.begin, "to": overload.end}
    return interval | _naming(problem, overload.pool)


def _step_for(problem: Problem, change: Change) -> Step:
    step = _step(problem, change.reason, change.side, change.job, change.new)
    if change.reason == "chained":
        return step | {"witness": problem.ids[change.witness[0]]}
    sign = _sign(change.side)
    step["from"], step["to"] = (sign * time for time in change.witness[::sign])
    return step | _naming(problem, change.pool)


def _step(problem: Problem, reason: str, side: int, job: int, limit: int) -> Step:
    name = _LIMIT_NAMES[side]
    return {"kind": f"{reason}-{name}", "job": problem.ids[job], name: _sign(side) * limit}


def _naming(problem: Problem, pool: int) -> Step:
    name = None if problem.is_unit else problem.pools[pool].name
    return {} if name is None else {"pool": list(name) if isinstance(name, tuple) else name}


def _sign(side: int) -> int:
    return 1 if side == DEADLINES else -1


def _relied_on(problem: Problem, limits: Limits, change: Change, nearby: _Nearby) -> list[Need]:
    """Of a timed job, a step relies on the limits just as they are. Of others, often on less."""
    side, job, durations, timed = change.side, change.job, problem.durations, problem.timing.timed
    if change.reason == "chained":
        (later,) = change.witness
        if later in timed or job in problem.ties_from:
            return [(side, later, limits[side][later])]
        return [(side, later, change.new + problem.lags.get((job, later), 0) + durations[later])]
    (begin, end), pool = change.witness, problem.pools[change.pool]
    others = [other for other in nearby.jobs(change) if other != job]
    if change.reason == "blocked":
        always = [
            (other, end - begin)
            for other in others
            if problem.latest_start(other, limits[side][other]) <= begin
            and end <= problem.earliest_end(other, -limits[1 - side][other])
        ]
        own = (side, job, change.old if job in timed else end + durations[job] - 1)
        return [own, *_to_stay_inside(problem, limits, side, always, begin, end)]
    inside = dict(_inside(problem, limits, side, pool, others, begin, end))
    time = overlap(change.new + 1 - durations[job], change.old, durations[job], begin, end)
    needs = [(side, job, end + durations[job] - time)] if time else []
    if job in timed:
        needs = [(side, job, change.old)]
    if problem.is_unit:  # Only there do window steps count the job's followers.
        for other in _followers(problem, limits[side], problem.successors[job], end):
            needs.append((side, other, end))
            inside.pop(other, None)
    return needs + _to_stay_inside(problem, limits, side, inside.items(), begin, end)


def _inside(
    problem: Problem,
    limits: Limits,
    side: int,
    pool: Pool,
    jobs: Iterable[int],
    begin: int,
    end: int,
) -> list[tuple[int, int]]:
    """Those of the jobs that must run inside an interval, each with for how long."""
    due, opposite, durations = limits[side], limits[1 - side], problem.durations
    if problem.timing.timed:
        share = problem.timing.share
        shares = ((job, share(pool, job, -opposite[job], due[job], begin, end)) for job in jobs)
        return [(job, time) for job, time in shares if time]
    return [
        (job, overlap(-opposite[job], due[job], durations[job], begin, end))
        for job in jobs
        if due[job] - durations[job] < end and durations[job] - opposite[job] > begin
    ]


def _to_stay_inside(
    problem: Problem,
    limits: Limits,
    side: int,
    shares: Iterable[tuple[int, int]],
    begin: int,
    end: int,
) -> list[Need]:
    needs: list[Need] = []
    for job, time in shares:
        outside = problem.durations[job] - time
        latest, negated_first = end + outside, outside - begin
        if job in problem.timing.timed:
            latest, negated_first = limits[side][job], limits[1 - side][job]
        needs += [(side, job, latest), (1 - side, job, negated_first)] if time else []
    return needs


def _followers(problem: Problem, due: list[int], first: Sequence[int], end: int) -> list[int]:
    """Those of ``first``, of the jobs that wait for them, and so on, that start before ``end``."""
    waiting, durations = problem.waiting, problem.durations
    found = [job for job in first if due[job] - durations[job] < end]
    seen = set(found)
    for current in found:
        for later in waiting[current]:
            if later not in seen and due[later] - durations[later] < end:
                seen.add(later)
                found.append(later)
    return found
