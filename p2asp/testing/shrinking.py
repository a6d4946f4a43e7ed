"""The simpler instances to try in place of one that fails."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from p2asp.model.choices import one_of_each
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.model.job import Job, Link, Resource
from p2asp.testing.failures import Failure

Simplification = Callable[[], Instance]
Edge = tuple[str, str]


def simplifications(instance: Instance, failure: Failure) -> list[Simplification]:
    """Boldest first. They include the removal of each single job, and of each single edge.

    Each removes something, brings a number nearer to its default, or renumbers once, so shrinking
    ends. None leaves the instance's class: trees stay trees, equal deadlines stay equal, and no
    new feature appears. Some may leave hard limits that cannot be met.
    """
    jobs = instance.jobs
    ids = [jobs[index].id for index in instance.precedence.order]
    steps: list[Simplification] = []
    width = len(ids) // 2
    while width > 1:
        starts = range(0, len(ids), width)
        steps += [partial(without_jobs, instance, ids[start : start + width]) for start in starts]
        width //= 2
    slots: dict[int, list[str]] = {}
    for name, slot, _, _ in failure.better:
        slots.setdefault(slot, []).append(name)
    if len(slots) > 1 and instance.format == FORMAT_1:
        steps += [partial(_without_slot, instance, gone, slot) for slot, gone in slots.items()]
    if len(ids) > 1:
        steps += [partial(without_jobs, instance, [name]) for name in ids]
        steps += [partial(_bypassing, instance, [job.id]) for job in jobs if job.after]
    if len(edges := edges_of(instance)) > 1:
        steps.append(partial(without_edges, instance, set(edges)))
    steps += [partial(without_edges, instance, [edge]) for edge in edges]
    steps += [partial(_without_resource, instance, name) for name in instance.resources]
    if failure.kind != "hang":  # Each success would cost a timeout, and these are only tidiness.
        for job in jobs:
            steps += [partial(_with_job, instance, job, change) for change in _plainer(job)]
        for name in instance.resources:
            steps += [partial(_with_resource, instance, name, r) for r in _smaller(instance, name)]
        if any(job.id != f"j{number}" for number, job in enumerate(jobs, 1)):
            steps.append(partial(_renumbered, instance))
    return steps


def edges_of(instance: Instance) -> list[Edge]:
    return [(_target(item), job.id) for job in instance.jobs for item in job.after]


def without_jobs(instance: Instance, gone: Collection[str]) -> Instance:
    return _relinked(instance, gone, lambda _, earlier: [] if earlier in gone else [earlier])


def without_edges(instance: Instance, gone: Collection[Edge]) -> Instance:
    return _relinked(instance, (), lambda job, earlier: [] if (earlier, job) in gone else [earlier])


def _bypassing(instance: Instance, gone: Collection[str]) -> Instance:
    """Whoever waited for a removed job waits for its predecessors."""
    instead = {
        job.id: [name for name in map(_target, job.after) if name not in gone]
        for job in instance.jobs
        if job.id in gone
    }
    return _relinked(instance, gone, lambda _, earlier: instead.get(earlier, [earlier]))


def _relinked(
    instance: Instance, gone: Collection[str], instead: Callable[[str, str], Sequence[str]]
) -> Instance:
    """``instead(job, predecessor)`` names the jobs that take the predecessor's place."""
    jobs = []
    for job in instance.jobs:
        if job.id not in gone:
            links = {name: item for item in job.after for name in instead(job.id, _target(item))}
            jobs.append(replace(job, after=[_aimed(item, name) for name, item in links.items()]))
    return replace(instance, jobs=jobs)


def _target(item: str | Link) -> str:
    return item.id if isinstance(item, Link) else item


def _aimed(item: str | Link, name: str) -> str | Link:
    return replace(item, id=name) if isinstance(item, Link) else name


def _without_slot(instance: Instance, gone: Collection[str], slot: int) -> Instance:
    """Closes up time too: in a tight instance, any slack would hide the failure."""
    latest_gone = max(job.deadline or 0 for job in instance.jobs if job.id in gone)
    moved = min(slot + 1, latest_gone - 1)
    jobs = [
        replace(
            job,
            deadline=job.deadline and job.deadline - (job.deadline > max(1, moved)),
            release=job.release - (job.release > slot),
        )
        for job in _bypassing(instance, gone).jobs
    ]
    return replace(instance, jobs=jobs)


def _plainer(job: Job) -> Iterator[dict[str, Any]]:
    """Changes to the fields of one job."""
    if job.release:
        yield {"release": 0}
    if job.hard:
        yield {"hard": False}
    if job.fixed is not None:
        yield {"fixed": None}
    if job.pauses:
        yield {"pauses": False}
    for index, names in enumerate(job.one_of):
        for gone in [names, *([name] for name in names)]:
            fewer = [name for name in names if name not in gone]
            yield {"one_of": _fillable([*job.one_of[:index], fewer, *job.one_of[index + 1 :]])}
    if job.duration != 1:
        yield {"duration": 1}
    if job.duration > 2:
        yield {"duration": job.duration - 1}
    for name, amount in job.uses.items():
        yield from ({"uses": {**job.uses, name: less}} for less in sorted({0, amount - 1}))
    for link in job.after:
        if isinstance(link, Link):
            nearer = link.lag - (link.lag > 0) + (link.lag < 0)
            for new in (Link(link.id), replace(link, type="FS"), replace(link, lag=nearer)):
                if new != link:
                    yield {"after": [new if item is link else item for item in job.after]}


def _fillable(lists: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """Leaves out each list for which the earlier ones leave no member."""
    kept: list[Sequence[str]] = []
    for names in lists:
        if one_of_each([*kept, names]):
            kept.append(names)
    return kept


def _with_job(instance: Instance, chosen: Job, change: dict[str, Any]) -> Instance:
    jobs = [replace(job, **change) if job is chosen else job for job in instance.jobs]
    return replace(instance, jobs=jobs)


def _smaller(instance: Instance, name: str) -> Iterator[Resource]:
    """With less capacity, or with time off that is gone, shorter or earlier."""
    resource = instance.resources[name]
    if resource.capacity > 1:
        yield replace(resource, capacity=resource.capacity - 1)
    for index, (first, last) in enumerate(resource.off):
        changes: list[list[tuple[int, int]]] = [[]]
        changes += [[(first, last - 1)], [(first + 1, last)]] if first < last else []
        changes += [[(first - 1, last - 1)]] if first > 0 else []
        for change in changes:
            yield replace(
                resource, off=[*resource.off[:index], *change, *resource.off[index + 1 :]]
            )


def _with_resource(instance: Instance, name: str, resource: Resource) -> Instance:
    jobs = _using_at_most(instance, name, resource.capacity)
    return replace(instance, jobs=jobs, resources={**instance.resources, name: resource})


def _without_resource(instance: Instance, gone: str) -> Instance:
    resources = {name: each for name, each in instance.resources.items() if name != gone}
    jobs = [
        replace(job, one_of=_fillable([[n for n in names if n != gone] for names in job.one_of]))
        for job in _using_at_most(instance, gone, 0)
    ]
    return replace(instance, jobs=jobs, resources=resources)


def _using_at_most(instance: Instance, name: str, most: int) -> list[Job]:
    return [
        replace(job, uses={**job.uses, name: most}) if job.uses.get(name, 0) > most else job
        for job in instance.jobs
    ]


def _renumbered(instance: Instance) -> Instance:
    new = {job.id: f"j{number}" for number, job in enumerate(instance.jobs, 1)}
    jobs = [
        replace(job, id=new[job.id], after=[_aimed(item, new[_target(item)]) for item in job.after])
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs)
