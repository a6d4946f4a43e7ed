"""A schedule laid out in columns and lanes, which every Gantt chart then draws in its own way."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from p2asp.instance import Instance
from p2asp.result import Result
from p2asp.wording import counted

_MOST_IDLE_COLUMNS = 2
_MOST_IDLE_LANES = 4


class Cell(NamedTuple):
    """A job on one lane, or with no ``job`` a run of ``span`` idle lanes."""

    lane: int
    span: int
    job: str | None


class Column(NamedTuple):
    """One slot, or a longer stretch in which nothing runs."""

    begin: int
    end: int
    cells: list[Cell]

    @property
    def is_gap(self) -> bool:
        return self.end - self.begin > 1


class Stretch(NamedTuple):
    """Neighbouring columns in an overview. ``load`` is the share of their places in use."""

    begin: int
    end: int
    jobs: int
    late: int
    load: float
    has_gap: bool

    @property
    def summary(self) -> str:
        late = f", {self.late:,} late" if self.late else ""
        return f"time {self.begin} to {self.end}: {counted(self.jobs, 'job')}{late}"


class Overview(NamedTuple):
    """The whole schedule in a few stretches of ``size`` columns each."""

    size: int
    lanes: int
    stretches: list[Stretch]

    def key(self, full: str) -> str:
        """How to read it, where ``full`` is what a stretch with no idle place looks like."""
        key = f"Each step is {counted(self.size, 'slot')}; {full} is"
        key += f" {counted(self.lanes, 'machine')} kept busy."
        if late := sum(stretch.late for stretch in self.stretches):
            key += f" ! marks {counted(late, 'late job')}."
        if any(stretch.has_gap for stretch in self.stretches):
            key += " ~ is a long idle stretch, drawn as one slot."
        return key


class Timeline:
    """Its size depends on the number of jobs, never on the times or the machine count."""

    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result = instance, result
        self._running = Counter([row.start for row in result.schedule])
        self.edges = [0]
        for start in sorted(self._running):
            idle = start - self.edges[-1]
            if idle > _MOST_IDLE_COLUMNS:
                self.edges.append(start)
            elif idle:
                self.edges += range(start - idle + 1, start + 1)
            self.edges.append(start + 1)
        used = {row.machine for row in result.schedule}
        few_idle = result.machines - len(used) <= _MOST_IDLE_LANES
        self.lanes = sorted(range(1, result.machines + 1) if few_idle else used)

    def __len__(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def deadlines(self) -> dict[str, int]:
        return {job.id: job.deadline for job in self.instance.jobs if job.deadline is not None}

    def lateness(self, job: str, start: int) -> int:
        """By how much a job is late: 0 if it is on time or has no deadline."""
        return max(0, start + 1 - self.deadlines.get(job, start + 1))

    def due(self, job: str) -> str:
        """The deadline of a job that has one, as a date where there is a calendar."""
        deadline, calendar = self.deadlines[job], self.instance.calendar
        return f"due {(calendar and calendar.date_of(deadline - 1)) or deadline}"

    @property
    def has_late_jobs(self) -> bool:
        return self.result.objective == "lateness" and (self.result.lmax or 0) > 0

    @property
    def omitted_machines(self) -> str:
        """A sentence about the machines that have no lane, if there are any."""
        spare = self.result.machines - len(self.lanes)
        return f"Not drawn: {counted(spare, 'machine')} that run nothing." if spare else ""

    def columns(self) -> list[Column]:
        lane_of = {machine: lane for lane, machine in enumerate(self.lanes)}
        slots: dict[int, list[Cell]] = {}
        for row in self.result.schedule:
            slots.setdefault(row.start, []).append(Cell(lane_of[row.machine], 1, row.id))
        return [
            Column(begin, end, list(self._with_idle_runs(sorted(slots.get(begin, ())))))
            for begin, end in pairwise(self.edges)
        ]

    def overview(self, most: int) -> Overview:
        """At most ``most`` stretches."""
        late: Counter[int] = Counter()
        if self.has_late_jobs:
            due = self.deadlines
            late.update([at for job, _, at in self.result.schedule if at >= due.get(job, at + 1)])
        size, stretches = max(1, -(-len(self) // most)), []
        for first in range(0, len(self), size):
            *begins, end = self.edges[first : first + size + 1]
            jobs = sum(map(self._running.__getitem__, begins))
            overdue = sum(map(late.__getitem__, begins)) if late else 0
            load = jobs / (len(begins) * len(self.lanes))
            has_gap = end - begins[0] > len(begins)
            stretches.append(Stretch(begins[0], end, jobs, overdue, load, has_gap))
        return Overview(size, len(self.lanes), stretches)

    def _with_idle_runs(self, busy: list[Cell]) -> Iterator[Cell]:
        free = 0
        for cell in busy:
            if cell.lane > free:
                yield Cell(free, cell.lane - free, None)
            yield cell
            free = cell.lane + 1
        if free < len(self.lanes):
            yield Cell(free, len(self.lanes) - free, None)
