"""What a scheduler returned, in one form, and what is invalid in it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from p2asp.errors import InputError
from p2asp.instance import Instance
from p2asp.result import Placement, Result
from p2asp.values import job_id, whole_number
from p2asp.wording import counted, listed, quoted

Row = tuple[str, int, int | None]  # Job, start, and the machine if one was given.


class Answer(NamedTuple):
    rows: Sequence[Row]
    claimed_lmax: int | None = None


def answer_of(value: object) -> Answer:
    """Reads a mapping of job to start, rows, either of them under ``"schedule"``, or a Result."""
    claimed = None
    if isinstance(value, Result):
        value = {"schedule": value.schedule, "lmax": value.lmax}
    if isinstance(value, Mapping) and isinstance(value.get("schedule"), Mapping | list | tuple):
        if value.get("lmax") is not None:
            claimed = whole_number(value["lmax"], '"lmax"')
        value = value["schedule"]
    if isinstance(value, Mapping):
        value = [{"id": job, "start": start} for job, start in value.items()]
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise InputError(f"a schedule maps each job's id to its start; this is {quoted(value)}")
    return Answer([_row(row) for row in value], claimed)


def _row(row: object) -> Row:
    fields = row._asdict() if isinstance(row, Placement) else row
    if not isinstance(fields, Mapping) or not {"id", "start"} <= fields.keys():
        raise InputError(f'each row of a schedule needs "id" and "start"; one is {quoted(row)}')
    job = str(job_id(fields["id"], "a job's id"))
    start = whole_number(fields["start"], f"the start of {quoted(job)}")
    if fields.get("machine") is None:
        return job, start, None
    return job, start, whole_number(fields["machine"], f"the machine of {quoted(job)}")


def violations(instance: Instance, rows: Sequence[Row]) -> list[str]:
    """Every fault, in words. No solver is involved, so this is never undecided."""
    times = Counter(job for job, _, _ in rows)
    start = {job: at for job, at, _ in rows}
    known = {job.id for job in instance.jobs}
    faults = [f"{quoted(job)} is not a job of the instance" for job in times if job not in known]
    faults += [f"{quoted(job)} is scheduled {n} times" for job, n in times.items() if n > 1]
    for job in instance.jobs:
        if job.id not in start:
            faults.append(f"{quoted(job.id)} is missing from the schedule")
            continue
        at = start[job.id]
        if at < max(0, job.release):
            limit = f"its release time {job.release}" if job.release > 0 else "slot 0"
            faults.append(f"{quoted(job.id)} starts at {at}, before {limit}")
        faults += [
            f"{quoted(job.id)} starts at {at}, before its predecessor {quoted(earlier)} "
            f"ends at {start[earlier] + 1}"
            for earlier in job.after
            if earlier in start and start[earlier] >= at
        ]
    return faults + _machine_faults(instance.machines, rows)


def _machine_faults(machines: int, rows: Sequence[Row]) -> list[str]:
    faults = []
    in_slot, on_machine = defaultdict(list), defaultdict(list)
    for job, at, machine in dict.fromkeys(rows):
        in_slot[at].append(job)
        if machine is not None:
            on_machine[at, machine].append(job)
            if not 1 <= machine <= machines:
                faults.append(f"{quoted(job)} is on machine {machine}, outside 1 to {machines}")
    for at, jobs in sorted(in_slot.items()):
        if len(jobs) > machines:
            capacity = counted(machines, "machine")
            faults.append(f"slot {at} has {len(jobs)} jobs for {capacity}: {listed(jobs)}")
    for (at, machine), jobs in sorted(on_machine.items()):
        if len(jobs) > 1:
            faults.append(f"{listed(jobs)} share machine {machine} in slot {at}")
    return faults
