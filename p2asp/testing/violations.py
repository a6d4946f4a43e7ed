"""Every fault of a schedule, in words. No solver is involved, so this is never undecided."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from p2asp.messages.wording import counted, listed, quoted
from p2asp.model.instance import Instance
from p2asp.model.job import Job, Link, Resource
from p2asp.model.result import Booking

_MOMENTS = {"S": "starts", "F": "ends"}


class _Run(NamedTuple):
    start: int
    end: int
    job: str
    amount: int = 1


def violations(instance: Instance, rows: Sequence[Booking]) -> list[str]:
    times = Counter(job for job, _, _, _ in rows)
    starts = {job: at for job, at, _, _ in rows}
    lengths = {job.id: job.duration for job in instance.jobs}
    faults = [f"{quoted(job)} is not a job of the instance" for job in times if job not in lengths]
    faults += [f"{quoted(job)} is scheduled {n} times" for job, n in times.items() if n > 1]
    for job in instance.jobs:
        if job.id in starts:
            faults += _outside_window(job, starts[job.id])
            faults += _broken_links(job, starts, lengths)
        else:
            faults.append(f"{quoted(job.id)} is missing from the schedule")
    # A milestone holds no machine and no resource.
    placed = [
        (_Run(at, at + lengths.get(job, 1), job), machine)
        for job, at, machine, _ in dict.fromkeys(rows)
        if lengths.get(job, 1)
    ]
    faults += _machine_faults(instance.machines, placed)
    for name, resource in instance.resources.items():
        amounts = {job.id: job.uses[name] for job in instance.jobs if name in job.uses}
        runs = [run._replace(amount=amounts[run.job]) for run, _ in placed if run.job in amounts]
        faults += _resource_faults(quoted(name), resource, runs)
    return faults


def _outside_window(job: Job, start: int) -> Iterator[str]:
    if start < max(0, job.release):
        limit = f"its release time {job.release}" if job.release > 0 else "slot 0"
        yield f"{quoted(job.id)} starts at {start}, before {limit}"
    if job.fixed not in (None, start):
        yield f"{quoted(job.id)} starts at {start}, but its start is fixed at {job.fixed}"
    end = start + job.duration
    if job.hard and job.deadline is not None and end > job.deadline:
        yield f"{quoted(job.id)} ends at {end}, after its hard deadline {job.deadline}"


def _broken_links(job: Job, starts: Mapping[str, int], lengths: Mapping[str, int]) -> Iterator[str]:
    for item in job.after:
        earlier, kind, lag = (
            (item.id, item.type, item.lag) if isinstance(item, Link) else (item, "FS", 0)
        )
        if earlier not in starts:
            continue
        theirs = starts[earlier] + lengths[earlier] * (kind[0] == "F")
        ours = starts[job.id] + job.duration * (kind[1] == "F")
        if ours < theirs + lag:
            later = f"{quoted(job.id)} {_MOMENTS[kind[1]]} at {ours}"
            other = f"its predecessor {quoted(earlier)} {_MOMENTS[kind[0]]} at {theirs}"
            yield (
                f"{later}, before {theirs + lag}: {other}, and the lag is {lag}"
                if lag
                else f"{later}, before {other}"
            )


def _machine_faults(count: int | None, placed: Sequence[tuple[_Run, int | None]]) -> Iterator[str]:
    on_machine = defaultdict(list)
    for run, machine in placed:
        if machine is not None:
            on_machine[machine].append(run)
            if not 1 <= machine <= (count or machine):
                known = f"outside 1 to {count}" if count else "but they count from 1"
                yield f"{quoted(run.job)} is on machine {machine}, {known}"
    if count:
        for slot, jobs, load in _overloads((run for run, _ in placed), count):
            yield f"slot {slot} has {load} jobs for {counted(count, 'machine')}: {jobs}"
    for machine, runs in sorted(on_machine.items()):
        for slot, jobs, _ in _overloads(runs, 1):
            yield f"{jobs} share machine {machine} in slot {slot}"


def _resource_faults(name: str, resource: Resource, runs: Sequence[_Run]) -> Iterator[str]:
    for slot, jobs, load in _overloads(runs, resource.capacity):
        yield f"slot {slot} needs {load} of {name}, whose capacity is {resource.capacity}: {jobs}"
    for run in runs:
        for first, last in resource.off:
            if run.start <= last and first < run.end:
                slot = max(first, run.start)
                yield f"{quoted(run.job)} uses {name} in slot {slot}, when it is off"


def _overloads(runs: Iterable[_Run], capacity: int) -> Iterator[tuple[int, str, int]]:
    """Each slot in which a job starts and the load is too high, with the jobs and the load."""
    starting = defaultdict(list)
    for run in runs:
        starting[run.start].append(run)
    running: list[_Run] = []
    for slot in sorted(starting):
        running = [run for run in running if run.end > slot] + starting[slot]
        if (load := sum(run.amount for run in running)) > capacity:
            yield slot, listed([run.job for run in running]), load
