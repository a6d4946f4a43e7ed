"""The ways in which a scheduler can be wrong, and how they are shown."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Literal

from p2asp.checker import deadlines
from p2asp.display.table import aligned
from p2asp.messages.wording import printable
from p2asp.model.instance import Instance
from p2asp.model.job import Link
from p2asp.model.result import Booking
from p2asp.model.working_time import Runs

Kind = Literal["suboptimal", "wrong value", "invalid", "gave up", "crash", "hang", "garbage"]
_MOST_LINES = 40


@dataclass(frozen=True)
class Failure:
    kind: Kind
    summary: str
    details: Sequence[str] = ()
    theirs: Sequence[Booking] = ()
    better: Sequence[Booking] = ()


def describe(instance: Instance, failure: Failure) -> str:
    """The fault, the instance, and the schedule beside a better one."""
    head = [f"{failure.kind}: {failure.summary}", *(f"  {line}" for line in failure.details)]
    blocks = ["\n".join(map(printable, head)), _jobs_table(instance)]
    if instance.resources:
        blocks.append(_resources_table(instance))
    if failure.theirs or failure.better:
        blocks.append(_schedules_table(instance, failure))
    return "\n\n".join(map(_shortened, blocks))


def _jobs_table(instance: Instance) -> str:
    """It has a column for each field that some job uses."""
    jobs = instance.jobs
    columns: dict[str, Sequence[object]] = {"job": [job.id for job in jobs]}
    if any(job.duration != 1 for job in jobs):
        columns["duration"] = [job.duration for job in jobs]
    columns["deadline"] = [f"hard {job.deadline}" if job.hard else job.deadline for job in jobs]
    if any(job.release for job in jobs):
        columns["release"] = [job.release for job in jobs]
    if any(job.fixed is not None for job in jobs):
        columns["fixed"] = [job.fixed for job in jobs]
    if any(job.uses for job in jobs):
        columns["uses"] = [" ".join(f"{r}[{n}]" for r, n in job.uses.items()) for job in jobs]
    if any(job.one_of for job in jobs):
        columns["one_of"] = [" ".join(map("|".join, job.one_of)) for job in jobs]
    if any(job.pauses for job in jobs):
        columns["pauses"] = ["yes" if job.pauses else None for job in jobs]
    columns["after"] = [" ".join(map(_dependency, job.after)) for job in jobs]
    texts = ("job", "uses", "one_of", "after")
    left = [index for index, name in enumerate(columns) if name in texts]
    return aligned([list(columns), *zip(*columns.values(), strict=True)], left)


def _dependency(item: str | Link) -> str:
    return f"{item.id}({item.type}{item.lag:+})" if isinstance(item, Link) else item


def _resources_table(instance: Instance) -> str:
    rows = [
        [name, each.capacity, " ".join(f"{first}..{last}" for first, last in each.off) or None]
        for name, each in instance.resources.items()
    ]
    return aligned([["resource", "capacity", "off"], *rows], left=(0, 2))


def _schedules_table(instance: Instance, failure: Failure) -> str:
    """A line for each slot, or where jobs differ in length for each job."""
    given = {"yours": failure.theirs, "better" if failure.theirs else "possible": failure.better}
    schedules = {name: rows for name, rows in given.items() if rows}
    if not instance.chooses_or_pauses and all(job.duration == 1 for job in instance.jobs):
        slots = [_by_slot(instance, rows) for rows in schedules.values()]
        lines = [[at, *(each.get(at) for each in slots)] for at in sorted(set().union(*slots))]
        return aligned([["slot", *schedules], *lines], left=(1, 2))
    runs = [_by_job(instance, rows) for rows in schedules.values()]
    jobs = [[job.id, *(each.get(job.id) for each in runs)] for job in instance.jobs]
    return aligned([["job", *schedules], *jobs], left=(0, 1, 2))


def _by_slot(instance: Instance, rows: Sequence[Booking]) -> dict[int, str]:
    marks, slots = _marks(instance, rows), defaultdict(list)
    for job, at, _, _ in rows:
        slots[at].append(job + marks.get(job, ""))
    return {at: " ".join(jobs) for at, jobs in slots.items()}


def _by_job(instance: Instance, rows: Sequence[Booking]) -> dict[str, str]:
    marks, ends = _marks(instance, rows), _ends(instance, rows)
    cells = {}
    for job, start, _, chosen in (row for row in rows if row.id in ends):
        words = [f"{start} to {ends[job]}", *chosen, marks.get(job, "")]
        cells[job] = " ".join(words).strip()
    return cells


def _ends(instance: Instance, rows: Sequence[Booking]) -> dict[str, int]:
    jobs, runs = {job.id: job for job in instance.jobs}, Runs(instance)
    return {job: runs.end(jobs[job], at, chosen) for job, at, _, chosen in rows if job in jobs}


def _marks(instance: Instance, rows: Sequence[Booking]) -> dict[str, str]:
    """The lateness of the jobs that set Lmax."""
    due = deadlines(instance.jobs)
    late = {job: end - due[job] for job, end in _ends(instance, rows).items() if due[job] < inf}
    worst = max(late.values(), default=0)
    return {job: f"({worst:+})" for job in late if late[job] == worst}


def _shortened(block: str) -> str:
    lines = block.split("\n")
    if len(lines) > _MOST_LINES + 1:
        lines[_MOST_LINES:] = [f"... and {len(lines) - _MOST_LINES:,} more"]
    return "\n".join(lines)
