"""The cause of a result: a chain that is too long, a pool with too much work, or neither."""

import graphlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from p2asp.checker import Plan, deadlines
from p2asp.findings.crowding import Crowding, Recount, follow_links, on_the_grid, pool_key
from p2asp.findings.replay import ENDS, STARTS, Replay, Step, horizon_of
from p2asp.findings.slip import path_to_the_finish
from p2asp.model.instance import Instance
from p2asp.model.result import Result
from p2asp.scheduling.bounds import counting_bound
from p2asp.scheduling.certificate import counting_certificate
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.windows import Side

_ALWAYS_FEW, _NEVER_FEW = 6, 30


class Chain(NamedTuple):
    """Each job waits for the one before. They run from ``begin`` and cannot end before ``end``.

    That includes ``lags`` (overlaps if negative), and ``time_off`` spent waiting or paused.
    ``is_stranded`` says that the last job has no machine or resource that it may use.
    """

    jobs: list[str]
    begin: int
    end: int
    due: int
    lags: int
    time_off: int
    is_stranded: bool = False


class Argument(NamedTuple):
    """A proof that comes down to no one count. Its jobs and pools are in order of mention.

    ``cases`` counts those that the rules forbid, and ``links`` are the pairs that lemmas cite.
    """

    jobs: list[str]
    pools: list[Any]
    steps: int
    lemmas: int
    cases: int
    links: list[tuple[str, str]]


class _Run(NamedTuple):
    start: int
    end: int


Cause = Chain | Crowding | Argument


def find_cause(instance: Instance, result: Result) -> Cause | None:
    """None if there are no jobs, or if no schedule was found and the certificate says not why."""
    steps, bound = result.certificate["steps"], result.certificate["bound"]
    if not instance.jobs or (result.lmax is None and bound is not None):
        return None
    if steps[-1]["kind"] == "lemma" or horizon_of(steps) is not None:
        return argument(steps)
    replay = Replay.of(instance, result)
    for step in steps[:-1]:
        replay.apply(step)
    last = replay.supposition.refute(steps[-1])
    plan = replay.plan if replay.plan.grid == 1 else Plan(instance, result.machines, result.rules)
    crowds = [last] if last else []
    if job := replay.squeezed(steps[-1], last):
        earlier, later = replay.witnesses(STARTS, job), replay.witnesses(ENDS, job)
        chain = _chain(plan, [*reversed(earlier), job, *later], is_hard=bound is None)
        if chain.end - chain.due >= (1 if bound is None else bound):
            return chain
        reasons = (*replay.behind(ENDS, job), *replay.behind(STARTS, job))
        crowds = [reason.crowd for reason in reasons if reason.crowd]
    is_late = instance.has_deadlines and bound is not None and bound > 0
    if is_late and (chain := tightest_chain(instance, result)).end - chain.due >= bound:
        return chain
    aim = 0 if instance.has_deadlines and bound is not None else replay.late
    if crowding := Recount(replay, Replay(plan, aim), steps).crowding(crowds):
        return crowding
    if last and not job and replay.plan.grid > 1 and (bound is None or bound > 0):
        return on_the_grid(replay.plan, last)
    return argument(steps)


def jobs_of(cause: Cause | None) -> list[str]:
    if isinstance(cause, Crowding):
        return list(dict.fromkeys([*cause.lead_in, *cause.jobs, *cause.lead_out]))
    return cause.jobs if cause else []


def counted_alone(instance: Instance, result: Result) -> Result:
    """The result with the certificate that plain counting gives, which may prove less."""
    side = Side(Problem.of(instance, result.machines))
    bound = counting_bound(side.problem, side.forced.deadlines)
    return replace(result, certificate=counting_certificate(side, bound))


def deciding_jobs(instance: Instance, result: Result, cause: Cause | None) -> set[str]:
    """The few jobs that decide the result. Marking most of a plan would point at nothing."""
    count = len(instance.jobs)
    few = max(_ALWAYS_FEW, count // 2 if isinstance(cause, Chain) else min(count // 3, _NEVER_FEW))
    if isinstance(cause, Argument) and cause.lemmas:
        return set(cause.jobs[: _ALWAYS_FEW - 1])
    named = set(jobs_of(cause)) if len(jobs_of(cause)) <= few else set()
    if not instance.has_deadlines and not named:
        path = path_to_the_finish(instance, result)
        named = set(path) if len(path) <= min(count // 2, _NEVER_FEW) else set()
    if named:
        return named
    due = deadlines(instance.jobs)
    tightest = {row.id for row in result.schedule if row.end - due[row.id] == result.lmax}
    return tightest if len(tightest) <= few else set()


def argument(steps: Sequence[Step]) -> Argument:
    """Counts how often the proof speaks of each job and pool."""
    jobs: Counter[str] = Counter()
    pools: Counter[Any] = Counter()
    terms = next((step for step in steps if step["kind"] == "terms"), {})
    lemmas = [step for step in steps if step["kind"] == "lemma"]
    cases = [step for step in steps if step["kind"] == "case"]
    jobs.update(terms["statements"][abs(k) - 1][1] for case in cases for k in case["never"])
    for step in steps:
        if "job" in step:
            jobs[step["job"]] += 1
        if step["kind"].startswith(("forced", "window", "blocked", "overload")):
            pools[pool_key(step.get("pool"))] += 1
    for reason, uses in Counter(r for lemma in lemmas for r in lemma["by"] if r < 0).items():
        kind, *parts = terms["premises"][-reason - 1]
        if kind in ("slot", "work", "pace"):
            pools[pool_key(terms["pools"][parts[0]])] += uses
        else:
            jobs.update({part: uses for part in parts if isinstance(part, str)})
    ranked = [[key for key, _ in counts.most_common()] for counts in (jobs, pools)]
    links = [(each[1], each[2]) for each in terms.get("premises", ()) if each[0] == "link"]
    return Argument(ranked[0], ranked[1], len(steps), len(lemmas), len(cases), links)


def unhindered(instance: Instance, result: Result) -> int:
    """Lmax if every job started as soon as its links and its release time let it."""
    present = {name: replace(each, off=()) for name, each in instance.resources.items()}
    instance = replace(instance, resources=present) if instance.chooses_or_pauses else instance
    replay = Replay(Plan(instance, result.machines, result.rules), None)
    follow_links(replay)
    length = replay.plan.length
    return int(max(replay.limit(STARTS, j) + length[j] - due for j, due in replay.plan.due.items()))


def tightest_chain(instance: Instance, result: Result) -> Chain:
    """The chain to the job that links, release times and time off alone make latest."""
    plan = Plan(instance, result.machines, result.rules)
    runs: dict[str, _Run] = {}
    held_by: dict[str, str] = {}
    for job in graphlib.TopologicalSorter(plan.earlier).static_order():
        ready = plan.release[job]
        for other in plan.earlier[job]:
            if (time := _ready(plan, job, other, runs[other])) > ready:
                ready, held_by[job] = time, other
        runs[job] = _first_run(plan, job, ready)
    path = [max(plan.due, key=lambda job: runs[job].end - plan.due[job])]
    while path[-1] in held_by:
        path.append(held_by[path[-1]])
    return _chain(plan, path[::-1], is_hard=False)


def _ready(plan: Plan, job: str, other: str, run: _Run) -> int:
    """The first start that the job's links from ``other`` allow."""
    ready = run.end + plan.lag.get((other, job), 0)
    for kind, lag in plan.ties.get((other, job), ()):
        time = (run.start if kind[0] == "S" else run.end) + lag
        ready = max(ready, time if kind[1] == "S" else -plan.latest_end(STARTS, job, -time))
    return ready


def _first_run(plan: Plan, job: str, ready: int) -> _Run:
    """No start from ``ready`` on, and no end, is earlier, whoever is chosen."""
    if job not in plan.pausing:
        end = -plan.latest_start(STARTS, job, -_clear_of_time_off(plan, job, ready))
        return _Run(end - plan.length[job], end)
    held = plan.timed[job]
    holdings = [[held], *([held | {name} for name in names] for names in plan.lists[job])]
    start = max(min(plan.calendar(ENDS, h).after(ready, 1) for h in ways) for ways in holdings) - 1
    return _Run(start, -plan.latest_start(STARTS, job, -start))


def _clear_of_time_off(plan: Plan, job: str, start: int) -> int:
    """The first start from ``start`` on. One machine of several that is down holds up no job."""
    closed = sorted(
        (since, to)
        for pool in plan.pools.values()
        for since, to, missing in (pool.closed if job in pool.amounts else ())
        if pool.capacity - missing < pool.amounts[job]
    )
    for since, to in closed:
        if since < start + plan.length[job] and start < to:
            start = to
    return start


def _chain(plan: Plan, path: list[str], is_hard: bool) -> Chain:
    jobs: list[str] = []
    begin = lags = 0
    run = _Run(0, 0)
    for job in path:
        ready = _ready(plan, job, jobs[-1], run) if jobs else -1
        if plan.release[job] > ready or not jobs:  # What came before makes no difference.
            jobs, lags, begin, ready = [], 0, plan.release[job], plan.release[job]
        lags += ready - run.end if jobs else 0
        jobs.append(job)
        run = _first_run(plan, job, ready)
    last, time = jobs[-1], run.end
    due = plan.hard.get(last, inf) if is_hard else plan.due[last]
    if is_hard and run.start > plan.fixed.get(last, inf):  # Then its own pauses are no cause.
        time, due = run.start + plan.length[last], plan.fixed[last] + plan.length[last]
    time_off = time - begin - lags - sum(plan.length[job] for job in jobs)
    has_no_room = any(last in p.amounts and not p.capacity for p in plan.pools.values())
    is_stranded = is_hard and (has_no_room or plan.allowed.get(last) == set()) and due < 0
    return Chain(jobs, begin, time, due, lags, time_off, is_stranded)
