"""Every fault of a schedule, in words. No solver is involved, so this is never undecided."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from p2asp.messages.wording import counted, listed, quoted
from p2asp.model.instance import Instance, open_lists
from p2asp.model.job import Job, Link, Resource
from p2asp.model.result import Booking
from p2asp.model.working_time import Runs

_MOMENTS = {"S": "starts", "F": "ends"}


class _Run(NamedTuple):
    start: int
    end: int
    job: str
    amount: int = 1
    pauses: bool = False


def violations(instance: Instance, rows: Sequence[Booking]) -> list[str]:
    jobs, ends = {job.id: job for job in instance.jobs}, Runs(instance)
    times = Counter(row.id for row in rows)
    faults = [f"{quoted(job)} is not a job of the instance" for job in times if job not in jobs]
    faults += [f"{quoted(job)} is scheduled {n} times" for job, n in times.items() if n > 1]
    last_runs, placed, users = {}, [], defaultdict(list)
    for row in dict.fromkeys(rows):
        job = jobs.get(row.id) or Job(row.id)
        run = _Run(row.start, ends.end(job, row.start, row.chosen), job.id, pauses=job.pauses)
        last_runs[job.id] = run
        faults += _wrong_choices(instance, job, row.chosen) if row.id in jobs else ()
        if job.duration:  # A milestone holds no machine and no resource.
            placed.append((run, row.machine))
            for name, amount in (dict.fromkeys(row.chosen, 1) | dict(job.uses)).items():
                users[name].append(run._replace(amount=amount))
    for job in instance.jobs:
        if job.id in last_runs:
            faults += _outside_window(job, last_runs[job.id])
            faults += _broken_links(job, last_runs)
        else:
            faults.append(f"{quoted(job.id)} is missing from the schedule")
    faults += _machine_faults(instance.machines, placed)
    for name, resource in instance.resources.items():
        faults += _resource_faults(quoted(name), resource, users[name])
    return faults


def _wrong_choices(instance: Instance, job: Job, chosen: Sequence[str]) -> Iterator[str]:
    lists = open_lists(job, instance.resources)
    if len(chosen) != len(lists):
        names = f": {listed(chosen)}" if chosen else ""
        needed = counted(len(lists), "name")
        yield f'{quoted(job.id)} needs {needed} in "chosen", but has {len(chosen)}{names}'
        return
    for name, members in zip(chosen, lists, strict=True):
        if name not in members:
            yield f"{quoted(job.id)} chooses {quoted(name)}, but needs one of {listed(members)}"
    for name in (name for name, times in Counter(chosen).items() if times > 1):
        yield f"{quoted(job.id)} chooses {quoted(name)} more than once"


def _outside_window(job: Job, run: _Run) -> Iterator[str]:
    start, end = run.start, run.end
    if start < max(0, job.release):
        limit = f"its release time {job.release}" if job.release > 0 else "slot 0"
        yield f"{quoted(job.id)} starts at {start}, before {limit}"
    if job.fixed not in (None, start):
        yield f"{quoted(job.id)} starts at {start}, but its start is fixed at {job.fixed}"
    if job.hard and job.deadline is not None and end > job.deadline:
        yield f"{quoted(job.id)} ends at {end}, after its hard deadline {job.deadline}"


def _broken_links(job: Job, runs: Mapping[str, _Run]) -> Iterator[str]:
    for item in job.after:
        earlier, kind, lag = (
            (item.id, item.type, item.lag) if isinstance(item, Link) else (item, "FS", 0)
        )
        if earlier not in runs:
            continue
        theirs = runs[earlier].end if kind[0] == "F" else runs[earlier].start
        ours = runs[job.id].end if kind[1] == "F" else runs[job.id].start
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
        must_work_until = run.start + 1 if run.pauses else run.end
        for first, last in resource.off:
            if run.start <= last and first < must_work_until:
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
