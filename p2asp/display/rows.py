"""A schedule as the rows of a Gantt chart: by job, by resource or by machine."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from heapq import heappop, heappush
from typing import NamedTuple

from p2asp.checker import Plan
from p2asp.display.names import distinct_names, resources_of
from p2asp.messages.wording import counted, printable
from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.model.result import Result
from p2asp.model.working_time import Gap, Runs, WorkingTime

_MOST_IDLE_LANES = 4


class Bar(NamedTuple):
    """``position`` is the job's place in the instance."""

    position: int
    job: Job
    name: str
    start: int
    end: int
    machine: int | None
    chosen: Sequence[str]
    pauses: Sequence[Gap]

    @property
    def held(self) -> Mapping[str, int]:
        """The amount of each resource. A milestone holds none."""
        return {**self.job.uses, **dict.fromkeys(self.chosen, 1)} if self.job.duration else {}

    @property
    def delay(self) -> int:
        """By how much the job is late: 0 if it is on time or has no deadline."""
        return 0 if self.job.deadline is None else max(0, self.end - self.job.deadline)

    @property
    def owner(self) -> str:
        return resources_of(self.job, self.chosen) or (f"M{self.machine}" if self.machine else "")


class Row(NamedTuple):
    """``off`` says from when to when the row's resource or machine is away, in order."""

    label: str
    bars: Sequence[Bar]
    off: Sequence[Gap] = ()


def bars_of(instance: Instance, result: Result) -> list[Bar]:
    """In order of time, and within that in the order of the file."""
    names, rows = distinct_names(instance), {row.id: row for row in result.schedule}
    runs, bars = Runs(instance), []
    for position, job in enumerate(instance.jobs if rows else ()):
        row = rows[job.id]
        pauses = runs.pauses(job, row.start, row.chosen)
        bars.append(
            Bar(position, job, names[job.id], row.start, row.end, row.machine, row.chosen, pauses)
        )
    return sorted(bars, key=lambda bar: (bar.start, bar.job.duration > 0))


def by_job(instance: Instance, bars: Sequence[Bar]) -> list[Row]:
    @cache
    def off(*names: str) -> list[Gap]:
        return _stretches(pair for name in names for pair in instance.resources[name].off)

    return [Row(bar.name, [bar], off(*bar.job.uses, *bar.chosen)) for bar in bars]


def by_resource(instance: Instance, bars: Sequence[Bar]) -> list[Row]:
    """A resource gets as many rows as it has jobs at once."""
    users: dict[str, list[Bar]] = {name: [] for name in instance.resources}
    for bar in bars:
        for name in bar.held:
            users[name].append(bar)
    rows = [
        Row(printable(name), lane, _stretches(instance.resources[name].off))
        for name, own in users.items()
        for lane in _lanes(own)
    ]
    rest = [bar for bar in bars if bar.job.duration and not bar.held]
    return [*rows, *(Row("(no resource)", lane) for lane in _lanes(rest)), *_milestones(bars)]


def by_machine(instance: Instance, result: Result, bars: Sequence[Bar]) -> list[Row]:
    down = Plan(instance, result.machines, result.rules).down if result.rules else {}
    lanes: dict[int, list[Bar]] = {machine: [] for machine in machine_lanes(result)}
    for bar in bars:
        if bar.machine:
            lanes[bar.machine].append(bar)
    rows = [Row(f"M{k}", lane, _stretches(down.get(k, ()))) for k, lane in lanes.items()]
    return [*rows, *_milestones(bars)]


def machine_lanes(result: Result) -> list[int]:
    """The machines to draw: all of them, unless many run nothing."""
    used, count = {row.machine for row in result.schedule if row.machine}, result.machines or 0
    return sorted(range(1, count + 1) if count - len(used) <= _MOST_IDLE_LANES else used)


def omitted_machines(result: Result) -> str:
    """A sentence about the machines that have no lane, if there are any."""
    spare = (result.machines or 0) - len(machine_lanes(result))
    return f"Not drawn: {counted(spare, 'machine')} that run nothing." if spare else ""


def _milestones(bars: Sequence[Bar]) -> Iterator[Row]:
    return (Row("(milestones)", lane) for lane in _lanes(b for b in bars if not b.job.duration))


def _lanes(bars: Iterable[Bar]) -> list[list[Bar]]:
    """Each bar goes to the first lane in which it overlaps no other."""
    lanes: list[list[Bar]] = []
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    for bar in bars:
        while busy and busy[0][0] <= bar.start:
            heappush(free, heappop(busy)[1])
        if not free:
            free.append(len(lanes))
            lanes.append([])
        lane = heappop(free)
        lanes[lane].append(bar)
        heappush(busy, (max(bar.end, bar.start + 1), lane))
    return lanes


def _stretches(off: Iterable[tuple[int, int]]) -> list[Gap]:
    return WorkingTime((first, last + 1) for first, last in off).gaps
