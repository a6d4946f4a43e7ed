"""Keeps the difference between an evening and the next morning, where a milestone depends on it.

They are the same time in a plan, so a milestone that is due on Friday and cannot come before
Monday would be on time. Such a one is put at the end of Monday's first slot instead.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import cast

from p2asp.messages.notes import Sentences, as_notes
from p2asp.messages.wording import listed, quoted
from p2asp.model.instance import DEFAULT_MACHINES, Instance
from p2asp.model.job import AT_DAY_END, Job, Link, LinkType
from p2asp.model.milestones import morning_milestones
from p2asp.readers.drafts.draft import DayEnd, Draft
from p2asp.readers.notes import Notes


def mark_day_ends(draft: Draft) -> set[str]:
    """Marks the milestones that may come as a day ends, and returns those that are due then."""
    milestones = [entry for entry in draft.entries if not entry.duration]
    for entry in milestones:
        if isinstance(entry.release if entry.fixed is None else entry.fixed, DayEnd):
            entry.attributes[AT_DAY_END] = True
    return {entry.id for entry in milestones if isinstance(entry.deadline, DayEnd)}


def with_late_milestones(instance: Instance, due_at_day_end: Collection[str]) -> Instance:
    """``instance``, in which every milestone that must come after its due date is late."""
    if not due_at_day_end:
        return instance
    earliest = _earliest_starts(instance)
    mornings = morning_milestones(instance, earliest)
    due = [job for job in instance.jobs if job.id in due_at_day_end]
    late = [job for job in due if job.id in mornings and job.deadline == earliest[job.id]]
    jobs, notes = {job.id: job for job in instance.jobs}, Notes()
    for job in late:
        _delay(jobs, job.id, earliest[job.id])
    if late:
        notes.tell(
            "A milestone that cannot come until the morning after its due date is late, so it was "
            f"put one slot into that day: {listed([job.name for job in late])}."
        )
    following = _following_a_start(instance)
    for job in due:
        if job.id in following and earliest[job.id] < (job.deadline or 0):
            notes.warn(
                f"the milestone {quoted(job.name)} follows a start. Should that be on the first "
                "working morning after its due date, it still counts as on time."
            )
            break
    if not notes:
        return instance
    machines = DEFAULT_MACHINES if instance.has_default_machines else instance.machines
    said = Sentences([*as_notes(instance.notes), *notes])
    return replace(instance, jobs=list(jobs.values()), machines=machines, notes=said)


def _earliest_starts(instance: Instance) -> dict[str, int]:
    moments: dict[str, dict[str, int]] = {"S": {}, "F": {}}
    for position in instance.precedence.order:
        job = instance.jobs[position]
        allowed = [
            moments[link.type[0]][link.id] + link.lag - job.duration * (link.type[1] == "F")
            for link in job.links
        ]
        start = max(0, job.release, job.fixed or 0, *allowed)
        moments["S"][job.id], moments["F"][job.id] = start, start + job.duration
    return moments["S"]


def _following_a_start(instance: Instance) -> set[str]:
    """The milestones that some schedule may put at the very start of other work."""
    work, following = {job.id for job in instance.jobs if job.duration}, set[str]()
    for position in instance.precedence.order:
        job = instance.jobs[position]
        if not job.duration and any(
            link.id in following or (link.id in work and link.type[0] == "S")
            for link in job.links
            if link.lag <= 0
        ):
            following.add(job.id)
    return following


def _delay(jobs: dict[str, Job], name: str, morning: int) -> None:
    """Moves a milestone from ``morning`` to one slot later, and leaves all other jobs as free."""
    milestone = jobs[name]
    marked = {**milestone.attributes, AT_DAY_END: True}
    if milestone.fixed is None:
        jobs[name] = replace(milestone, release=morning + 1, attributes=marked)
    else:
        links = [replace(link, lag=link.lag + 1) for link in milestone.links]
        jobs[name] = replace(milestone, fixed=milestone.fixed + 1, after=links, attributes=marked)
    for job in list(jobs.values()):
        if not (onward := [link for link in job.links if link.id == name]):
            continue
        links = [replace(link, lag=link.lag - (link.id == name)) for link in job.links]
        # The slot that those links gave up must not be gained on what the milestone waits for.
        links += [
            Link(first.id, cast(LinkType, first.type[0] + second.type[1]), first.lag + second.lag)
            for first in milestone.links
            for second in onward
        ]
        jobs[job.id] = replace(job, after=links)
        if not job.duration and not all(link.lag for link in onward):  # It shares that morning.
            jobs[job.id] = replace(jobs[job.id], release=max(job.release, morning))
