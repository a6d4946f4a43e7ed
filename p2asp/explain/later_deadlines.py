"""Which deadlines to move so that all are met, confirmed by solving again."""

import contextlib
from collections import deque
from collections.abc import Mapping
from dataclasses import replace

from p2asp.checker import Plan, check_schedule
from p2asp.errors import Undecided
from p2asp.explain.prose import Mention, Section, moment, slots
from p2asp.explain.what_ifs import WhatIfs
from p2asp.instance import Instance
from p2asp.limits import Clock
from p2asp.result import Result
from p2asp.values import LARGEST_NUMBER
from p2asp.wording import counted, printable

# A shorter list is a convenience, so the search for one is kept small.
_PRUNING_SECONDS, _PRUNING_SOLVES, _MOST_JOBS_TO_PRUNE = 3.0, 40, 2000
_CONFIRMING_SHARE = 0.2


def try_later_deadlines(section: Section, what_ifs: WhatIfs, most: int | None) -> None:
    """For a result with late jobs. Lists ``most`` of the moves."""
    instance, witness = what_ifs.instance, _with_few_late_jobs(what_ifs)
    moves = _ends_of_late_jobs(instance, witness)
    try:
        with what_ifs.stoppable():
            confirmation = _confirm(what_ifs, moves, witness)
    except Undecided as reason:
        section.item(printable(f"Which deadlines to move is undecided: {reason}."))
        return
    own = {job.id: job.deadline for job in instance.jobs if job.deadline is not None}
    furthest = sorted(moves, key=lambda job: own[job] - moves[job])
    section.item(
        f"Moving {counted(len(moves), 'deadline')} is enough, though other choices may work too."
        f" {confirmation}"
    )
    for job in furthest[:most]:
        old, new = (moment(time, "end", instance.calendar) for time in (own[job], moves[job]))
        section.item(Mention(job), f" from {old} to {new}", depth=2)
    if most is not None and len(furthest) > most:
        delay = slots(moves[furthest[most]] - own[furthest[most]])
        rest = f"{len(furthest) - most:,} more by at most {delay}; p2asp explain --all lists them"
        section.item(rest, depth=2)


def _confirm(what_ifs: WhatIfs, moves: Mapping[str, int], witness: Result) -> str:
    what_ifs.check()
    moved, seconds = _moved(what_ifs.instance, moves), _CONFIRMING_SHARE * what_ifs.clock.remaining
    again = what_ifs.solve(moved, what_ifs.machines, what_ifs.rules, seconds)
    if again.lmax is not None and again.lmax <= 0:
        return "Solved again with that change, every deadline is met."
    # A short search can miss the schedule that a long one found. Rules may read deadlines, though.
    if (
        not what_ifs.rules
        and check_schedule(Plan(moved, what_ifs.machines), witness.schedule)[0] <= 0
    ):
        return "The checker confirmed a schedule that then meets every deadline."
    raise Undecided("no schedule was found after moving those of the late jobs")


def _with_few_late_jobs(what_ifs: WhatIfs) -> Result:
    """Gives late jobs their deadlines back, in ever smaller groups, while the rest can move."""
    instance, best = what_ifs.instance, what_ifs.result
    if len(instance.jobs) > _MOST_JOBS_TO_PRUNE:
        return best
    late = set(ends := _ends_of_late_jobs(instance, best))
    # Far enough for a job to go last, and the same for all, which keeps their order of urgency.
    delay = (best.lmax or 0) + (best.makespan or 0) + len(instance.jobs)
    slack = {job.id: (job.deadline or 0) + delay for job in instance.jobs}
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
        job.id: starts[job.id] + 1
        for job in instance.jobs
        if job.deadline is not None and starts[job.id] >= job.deadline
    }


def _moved(instance: Instance, deadlines: Mapping[str, int]) -> Instance:
    jobs = [
        replace(job, deadline=min(deadlines[job.id], LARGEST_NUMBER))
        if job.id in deadlines
        else job
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs)
