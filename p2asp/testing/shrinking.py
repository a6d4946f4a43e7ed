"""The simpler instances to try in place of one that fails."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from p2asp.instance import Instance
from p2asp.job import Job
from p2asp.testing.failures import Failure

Simplification = Callable[[], Sequence[Job]]


def simplifications(instance: Instance, failure: Failure) -> list[Simplification]:
    """Boldest first. They include the removal of each single job, and of each single edge.

    Each leaves fewer jobs, edges or release times, or renumbers once, so shrinking ends. None
    leaves the instance's class: trees stay trees, and equal deadlines stay equal.
    """
    jobs = instance.jobs
    ids = [jobs[index].id for index in instance._order]
    steps: list[Simplification] = []
    width = len(ids) // 2
    while width > 1:
        starts = range(0, len(ids), width)
        steps += [partial(_without, jobs, ids[start : start + width]) for start in starts]
        width //= 2
    slots: dict[int, list[str]] = {}
    for name, slot, _ in failure.better:
        slots.setdefault(slot, []).append(name)
    if len(slots) > 1:
        steps += [partial(_without_slot, jobs, gone, slot) for slot, gone in slots.items()]
    if len(ids) > 1:
        steps += [partial(_without, jobs, [name]) for name in ids]
        steps += [partial(_bypassing, jobs, [job.id]) for job in jobs if job.after]
    edges = [(earlier, job.id) for job in jobs for earlier in job.after]
    if len(edges) > 1:
        steps.append(partial(_without_edges, jobs, set(edges)))
    steps += [partial(_without_edges, jobs, [edge]) for edge in edges]
    if failure.kind != "hang":  # Each success would cost a timeout, and these are only tidiness.
        steps += [partial(_released_at_once, jobs, job) for job in jobs if job.release]
        if _renumbered(jobs) != list(jobs):
            steps.append(partial(_renumbered, jobs))
    return steps


def _without(jobs: Sequence[Job], gone: Collection[str]) -> list[Job]:
    kept = (job for job in jobs if job.id not in gone)
    return [replace(job, after=[name for name in job.after if name not in gone]) for job in kept]


def _bypassing(jobs: Sequence[Job], gone: Collection[str]) -> list[Job]:
    """Whoever waited for a removed job waits for its predecessors."""
    instead = {job.id: job.after if job.id in gone else [job.id] for job in jobs}
    bypassed = [replace(job, after=[i for j in job.after for i in instead[j]]) for job in jobs]
    return _without(bypassed, gone)


def _without_slot(jobs: Sequence[Job], gone: Collection[str], slot: int) -> list[Job]:
    """Closes up time too: in a tight instance, any slack would hide the failure."""
    latest_gone = max(job.deadline or 0 for job in jobs if job.id in gone)
    moved = min(slot + 1, latest_gone - 1)
    return [
        replace(
            job,
            deadline=job.deadline and job.deadline - (job.deadline > max(1, moved)),
            release=job.release - (job.release > slot),
        )
        for job in _bypassing(jobs, gone)
    ]


def _without_edges(jobs: Sequence[Job], gone: Collection[tuple[str, str]]) -> list[Job]:
    return [replace(job, after=[i for i in job.after if (i, job.id) not in gone]) for job in jobs]


def _released_at_once(jobs: Sequence[Job], chosen: Job) -> list[Job]:
    return [replace(job, release=0) if job is chosen else job for job in jobs]


def _renumbered(jobs: Sequence[Job]) -> list[Job]:
    new = {job.id: f"j{number}" for number, job in enumerate(jobs, 1)}
    return [replace(job, id=new[job.id], after=[new[name] for name in job.after]) for job in jobs]
