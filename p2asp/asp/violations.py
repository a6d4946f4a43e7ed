"""Puts into words the faults that check.lp finds in a schedule."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from p2asp.asp.solver import Atom
from p2asp.messages.wording import counted, listed, quoted, suggestion
from p2asp.model.instance import Instance
from p2asp.model.job import Job, Link
from p2asp.model.result import Booking
from p2asp.model.working_time import Runs

_MOST_SUGGESTIONS = 20  # Each one compares a name with every job's.
_MOMENTS = {"S": "start", "F": "finish"}


class Violations:
    """Each sentence begins with the kind of the fault."""

    def __init__(self, instance: Instance, machines: int | None, rows: Sequence[Booking]) -> None:
        self.instance, self.machines, self.rows, self.suggested = instance, machines, rows, 0
        self.jobs = {job.id: job for job in instance.jobs}
        self.runs = Runs(instance)
        self.by_job: dict[str, list[Booking]] = defaultdict(list)
        self.by_slot: dict[int, list[Booking]] = defaultdict(list)
        self.longer: list[Booking] = []
        for row in rows:
            self.by_job[row[0]].append(row)
            is_brief = row[0] not in self.jobs or self.jobs[row[0]].duration == 1
            (self.by_slot[row[1]] if is_brief else self.longer).append(row)

    def of(self, fault: Atom) -> str:
        match fault:
            case ("missing", job):
                return f"missing: {quoted(job)} is not in the schedule"
            case ("repeated", job):
                return f"repeated: {quoted(job)} is scheduled {len(self.by_job[job])} times"
            case ("unknown", job):
                self.suggested += 1
                hint = suggestion(job, self.jobs) if self.suggested <= _MOST_SUGGESTIONS else ""
                return f"unknown: {quoted(job)} is not a job of the instance{hint}"
            case ("release" | "hard" as kind, job):
                return self._outside_window(kind, self.jobs[job])
            case ("precedence", earlier, later):
                return f"precedence: {self._starts(later)}, but {self._link(earlier, later)}"
            case ("choice", job):
                return self._wrong_choice(self.jobs[job], self.by_job[job][0].chosen)
            case ("machine", job):
                named = ", ".join(str(row[2]) for row in self.by_job[job])
                known = f"from 1 to {self.machines}" if self.machines else "from 1"
                return f"machine: {quoted(job)} is on machine {named}, but they run {known}"
            case ("capacity", slot):
                jobs, available = self._running(slot), counted(self.machines or 0, "machine")
                return (
                    f"capacity: slot {slot} holds {len(jobs)} jobs on {available}: {listed(jobs)}"
                )
            case ("clash", slot, machine):
                jobs = self._running(slot, lambda row: row[2] == machine)
                return f"clash: machine {machine} runs {listed(jobs)} at once in slot {slot}"
        return self._overused(*fault[1:])

    def _outside_window(self, kind: str, job: Job) -> str:
        starts = [row[1] for row in self.by_job[job.id]]
        if job.fixed is not None and any(start != job.fixed for start in starts):
            return f"fixed: {self._starts(job.id)}, but is fixed at {job.fixed}"
        if kind == "release":
            return f"release: {self._starts(job.id)}, before its release at {max(0, job.release)}"
        end = max(map(self._end, self.by_job[job.id]))
        return f"hard: {quoted(job.id)} ends at {end}, after its hard deadline at {job.deadline}"

    def _wrong_choice(self, job: Job, chosen: Sequence[str]) -> str:
        lists = Counter(tuple(names) for names in job.one_of if job.duration)
        needs = " and ".join(f"{count} of {listed(names)}" for names, count in lists.items())
        has = f"has {listed(chosen)}" if chosen else "names none as chosen"
        if not needs:
            return f"choice: {quoted(job.id)} has nothing to choose, but {has}"
        beside = f" beside {listed(list(job.uses))}" if {*job.uses} & {*chosen} else ""
        return f"choice: {quoted(job.id)} needs {needs}{beside}, but {has}"

    def _end(self, row: Booking) -> int:
        return self.runs.end(self.jobs[row.id], row.start, row.chosen)

    def _link(self, earlier: str, later: str) -> str:
        first, second = self.jobs[earlier], self.jobs[later]
        lengths = [self._end(row := self.by_job[job][0]) - row.start for job in (earlier, later)]

        def gap(link: Link) -> int:
            lag = link.lag + lengths[0] * (link.type[0] == "F")
            return lag - lengths[1] * (link.type[1] == "F")

        link = max((link for link in second.links if link.id == earlier), key=gap)
        follow = f"must follow {self._starts(earlier, ', which')}"
        follow += f" and takes {counted(lengths[0], 'slot')}" if lengths[0] != 1 else ""
        follow += " with its pauses" if lengths[0] != first.duration else ""
        if link == Link(earlier):
            return follow
        return f"{follow}, {_MOMENTS[link.type[0]]}-to-{_MOMENTS[link.type[1]]} with lag {link.lag}"

    def _overused(self, slot: int, name: str) -> str:
        resource = self.instance.resources[name]

        def amount(row: Booking) -> int:
            return (
                self.jobs[row.id].uses.get(name, name in row.chosen) if row.id in self.jobs else 0
            )

        def works(row: Booking) -> bool:
            return amount(row) > 0 and (row.start == slot or not self.jobs[row.id].pauses)

        if any(first <= slot <= last for first, last in resource.off):
            jobs = self._running(slot, works)
            return f"off: {quoted(name)} is off in slot {slot}, but is used by {listed(jobs)}"
        jobs = self._running(slot, lambda row: amount(row) > 0)
        load = sum(max(map(amount, self.by_job[job])) for job in jobs)
        needs = f"{load} of {quoted(name)}, whose capacity is {resource.capacity}"
        return f"resource: slot {slot} needs {needs}: {listed(jobs)}"

    def _running(
        self, slot: int, counts: Callable[[Booking], bool] = lambda row: True
    ) -> list[str]:
        longer = (row for row in self.longer if row.start <= slot < self._end(row))
        return [row[0] for row in (*self.by_slot[slot], *longer) if counts(row)]

    def _starts(self, job: str, joint: str = "") -> str:
        slots = " and ".join(str(row[1]) for row in self.by_job[job])
        return f"{quoted(job)}{joint} starts in slot {slots}"
