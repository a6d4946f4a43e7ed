"""Which deadlines to move so that all are met, confirmed by the checker or by solving again."""

import contextlib
from collections import deque
from collections.abc import Mapping
from dataclasses import replace

from p2asp.checker import Plan, check_schedule
from p2asp.display.times import Times
from p2asp.explanation.prose import Mention, Section, Sentence
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.messages.errors import Undecided
from p2asp.messages.wording import counted
from p2asp.model.instance import Instance
from p2asp.model.result import Result
from p2asp.model.values import LARGEST_NUMBER
from p2asp.runtime.limits import Clock

# A shorter list is a convenience, so the search for one is kept small.
_PRUNING_SECONDS, _PRUNING_SOLVES, _MOST_JOBS_TO_PRUNE = 3.0, 40, 2000
_CONFIRMING_SHARE = 0.2


def later_deadlines(what_ifs: WhatIfs, most: int | None) -> list[Sentence]:
    """For a result with late jobs. Lists ``most`` of the moves, or raises Undecided."""
    instance, witness = what_ifs.instance, _with_few_late_jobs(what_ifs)
    moves, times, section = _ends_of_late_jobs(instance, witness), Times(instance), Section("")
    with what_ifs.stoppable():
        _confirm(what_ifs, moves, witness)
    own = {job.id: job.deadline for job in instance.jobs if job.deadline is not None}
    furthest = sorted(moves, key=lambda job: (own[job] - moves[job], -own[job]))
    shown = furthest if most is None or len(furthest) <= most + 1 else furthest[:most]
    worst = "up to " * (len(moves) > 1) + times.length(moves[furthest[0]] - own[furthest[0]])
    section.item(f"Move {counted(len(moves), 'deadline')} by {worst}: every deadline is then met.")
    jobs = {job.id: job for job in instance.jobs}
    for job in shown:
        old, new = times.end(own[job]), times.reached(jobs[job], moves[job] - jobs[job].duration)
        section.item(Mention(job), f" from {old} to {new}", depth=2)
    if rest := furthest[len(shown) :]:
        delay = times.length(moves[rest[0]] - own[rest[0]])
        remark = f"{len(rest):,} more by at most {delay}; p2asp explain --all lists them"
        section.item(remark, depth=2)
    return section.sentences


def _confirm(what_ifs: WhatIfs, moves: Mapping[str, int], witness: Result) -> None:
    """The checker can confirm the known schedule, unless rules might read the deadlines."""
    moved = _moved(what_ifs.instance, moves)
    if not what_ifs.rules.files:
        lmax: int | None = check_schedule(
            Plan(moved, what_ifs.machines, witness.rules), witness.schedule
        )[0]
    else:
        seconds = _CONFIRMING_SHARE * what_ifs.clock.remaining
        lmax = what_ifs.solve(moved, what_ifs.machines, what_ifs.rules, seconds).lmax
    if lmax is None or lmax > 0:
        raise Undecided("no schedule was found after moving those of the late jobs")


def _with_few_late_jobs(what_ifs: WhatIfs) -> Result:
    """Gives late jobs their deadlines back, in ever smaller groups, while the rest can move."""
    instance, best = what_ifs.instance, what_ifs.result
    if len(instance.jobs) > _MOST_JOBS_TO_PRUNE:
        return best
    late = set(ends := _ends_of_late_jobs(instance, best))
    # No deadline moves by more than the worst delay, even if that would spare another.
    slack = {job.id: (job.deadline or 0) + (best.lmax or 0) for job in instance.jobs}
    budget = Clock(min(_PRUNING_SECONDS, what_ifs.clock.remaining / 4))
    groups = deque(_halves(list(ends)))
    with contextlib.suppress(Undecided), what_ifs.stoppable():
        for _ in range(_PRUNING_SOLVES):
            if not groups:
                break
            budget.check()
            group = groups.popleft()
            moves = {job: slack[job] for job in late.difference(group)}
            if not 0 < len(moves) < len(late):
                groups += _halves([job for job in group if job in late])
                continue
            seconds = budget.remaining / 4
            tried = what_ifs.solve(
                _moved(instance, moves), what_ifs.machines, what_ifs.rules, seconds
            )
            if tried.lmax is None or tried.lmax > 0:
                groups += _halves(group)
            elif still_late := _ends_of_late_jobs(instance, tried):
                best, late = tried, set(still_late)
    return best


def _halves(jobs: list[str]) -> list[list[str]]:
    return [jobs[: len(jobs) // 2], jobs[len(jobs) // 2 :]] if len(jobs) > 1 else []


def _ends_of_late_jobs(instance: Instance, result: Result) -> dict[str, int]:
    starts = result.starts
    return {
        job.id: starts[job.id] + job.duration
        for job in instance.jobs
        if job.deadline is not None and starts[job.id] + job.duration > job.deadline
    }


def _moved(instance: Instance, deadlines: Mapping[str, int]) -> Instance:
    jobs = [
        replace(job, deadline=min(deadlines[job.id], LARGEST_NUMBER))
        if job.id in deadlines
        else job
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs)
