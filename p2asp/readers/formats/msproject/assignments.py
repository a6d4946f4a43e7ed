"""What each task uses of a project's resources, and the time off that it has to wait for."""

import math
from collections import Counter
from datetime import datetime, time
from fractions import Fraction
from typing import NamedTuple
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.drafts.draft import Draft, Supply
from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.remarks import Topic
from p2asp.readers.formats.msproject.resources import Absence, Worker
from p2asp.readers.formats.msproject.timeline import FOREVER, Stretch, Timeline
from p2asp.readers.formats.msproject.working_time import joined
from p2asp.readers.plans.weeks import asked_until
from p2asp.readers.text.length_text import Amount
from p2asp.readers.text.source import naming

_WORK = 1  # As a resource's <Type>; the others are materials and costs.
_EDITED = 8  # As a <WorkContour>, which a split makes.
_NOBODY = ("", "0", "-1", "-65535")
_MATERIALS = ("assignment of a material or a cost", "assignments of materials and costs")
_PARTIAL = ("assignment's delay or work contour", "assignments' delays and work contours")
_WEEK, _YEAR = 7, 366  # At least that long, in working days.


class _Booking(NamedTuple):
    task: str
    days: Amount
    heeded: set[Absence]
    ignores_calendar: bool


class Assignments:
    """By the UID of each task, what it ``uses``. Only assigned resources are declared."""

    def __init__(self, root: Element, timeline: Timeline, draft: Draft) -> None:
        self.uses: dict[str, dict[str, Fraction]] = {}
        self.contoured: set[str] = set()  # Tasks whose work may have gaps.
        self.timeline, self._draft, self._remarks = timeline, draft, timeline.remarks
        self.tasks_pause = draft.options.pause
        self._elements = {fields.text(e, "UID"): e for e in root.findall("Resources/Resource")}
        self._names = Counter(fields.text(each, "Name") for each in self._elements.values())
        self._workers: dict[str, Worker] = {}
        self._supplies: dict[str, Supply] = {}
        self._bookings: dict[str, list[_Booking]] = {}
        for number, assignment in enumerate(root.findall("Assignments/Assignment"), 1):
            with naming(f"assignment number {number}"):
                self._assign(assignment)

    def workers_of(self, task: str) -> list[Worker]:
        return [self._workers[name] for name, units in self.uses.get(task, {}).items() if units]

    def book(
        self, task: str, worker: Worker, days: Amount, *, ignores_calendar: bool, fits: bool
    ) -> None:
        """Notes a job that is still to be done. ``fits``: it can run within the usual hours."""
        heeded = {Absence.UNAVAILABLE}
        if not ignores_calendar:
            heeded |= {Absence.LEAVE, Absence.ROUTINE} if fits else {Absence.LEAVE}
        self._bookings[worker.name].append(_Booking(task, days, heeded, ignores_calendar))

    def reach(self, work: Fraction, longest: Fraction) -> Fraction:
        """When the jobs are done at the latest, if they need ``work`` days without time off."""
        stretches = []
        for name, worker in self._workers.items():
            stretches += worker.unavailable + worker.leave
            if worker.hours.routine is not self.timeline.calendars.project.routine:
                weekly = worker.days_a_week()
                for each in self._bookings[name]:
                    pauses = self.tasks_pause and weekly and Absence.ROUTINE in each.heeded
                    work += _WEEK * (1 + (math.ceil(each.days / weekly) if pauses else 0))
        for begin, end in joined(stretches):
            if begin < work:  # A job that does not quite fit before it waits as well.
                work += end - begin + longest
        return work

    def declare(self, reach: Fraction) -> None:
        """Gives the draft its resources. What lies beyond ``reach`` needs no warning."""
        self._draft.setting.resources = self._supplies
        self._supplies |= {name: Supply(w.capacity(reach)) for name, w in self._workers.items()}
        # Options and rules may put jobs off further than the file does.
        far = max(reach + _YEAR, Fraction(asked_until(self._draft.options, self.timeline.calendar)))
        gone = (w.gone_from for name, w in self._workers.items() if self._bookings[name])
        is_put_off = any(time is not None and time < reach for time in gone)  # With a warning.
        for name, worker in self._workers.items() if "resources" in self._draft.parts else ():
            off = self._time_off(worker, reach, far)
            own: list[Stretch] = []
            for kind, stretches in off.items():
                tasks = [each.task for each in self._bookings[name] if kind in each.heeded]
                supply = self._supplies[name]
                if len(tasks) == len(self._bookings[name]):
                    own += stretches
                elif tasks and stretches:
                    supply = self._stand_in(f"{name}'s {kind.value}", tasks, stretches)
                if kind is Absence.ROUTINE and stretches and not is_put_off:
                    supply.known_until = self.timeline.end_of_known(far)
            self._supplies[name].away = joined(own)
            if self._bookings[name]:
                self._remark_on(worker, off, reach)

    def _time_off(
        self, worker: Worker, reach: Fraction, far: Fraction
    ) -> dict[Absence, list[Stretch]]:
        off = {Absence.UNAVAILABLE: worker.unavailable, Absence.LEAVE: worker.leave}
        for kind, stretches in off.items():  # So far ahead, hours are not worth a finer slot.
            off[kind] = [pair if pair[0] < reach else _whole_days(*pair) for pair in stretches]
        bookings = self._bookings[worker.name]
        if bookings and worker.gone_from is not None and worker.gone_from < far:
            forever = self.timeline.days_to(datetime.combine(FOREVER, time.max))
            off[Absence.UNAVAILABLE].append((worker.gone_from, max(forever, Fraction(int(far)))))
        is_heeded = any(Absence.ROUTINE in each.heeded for each in bookings)
        off[Absence.ROUTINE] = worker.routine_gaps(far) if is_heeded else []
        return off

    def _stand_in(self, name: str, tasks: list[str], off: list[Stretch]) -> Supply:
        """Time off stops every job of a resource, so these tasks get one more, which is ample."""
        while name in self._supplies:
            name += "'"
        self._supplies[name] = Supply(len(tasks), away=joined(off))
        for task in tasks:
            self.uses[task][name] = Fraction(1)
        self._remarks.add(Topic.STAND_IN, quoted(name))
        return self._supplies[name]

    def _remark_on(
        self, worker: Worker, off: dict[Absence, list[Stretch]], reach: Fraction
    ) -> None:
        bookings, units = self._bookings[worker.name], worker.units(reach)
        on_calendar = [each for each in bookings if not each.ignores_calendar]
        breaks = joined(off[Absence.LEAVE] + off[Absence.ROUTINE]) if on_calendar else []
        runs_across = any(Absence.ROUTINE not in each.heeded for each in on_calendar)
        is_overbooked = any(self.uses[each.task][worker.name] > min(units) for each in bookings)
        applies = {
            Topic.NO_PAUSE: not self.tasks_pause and any(0 < begin < reach for begin, _ in breaks),
            Topic.ACROSS_GAPS: runs_across and worker.routine_gaps(reach),
            Topic.OVERTIME: on_calendar and worker.has_overtime(reach),
            Topic.GONE: worker.gone_from is not None and worker.gone_from < reach,
            Topic.UNITS: len(units) > 1 or (min(units) < 1 and is_overbooked),
        }
        for topic in filter(applies.get, applies):
            self._remarks.add(topic, quoted(worker.name))
        if gaps := off[Absence.ROUTINE]:
            last = self.timeline.day_at(gaps[-1][0])
            self._remarks.add(Topic.ROUTINE, f"{quoted(worker.name)} up to {last}")

    def _assign(self, assignment: Element) -> None:
        task, uid = fields.text(assignment, "TaskUID"), fields.text(assignment, "ResourceUID")
        contour = fields.code(assignment, "WorkContour", 0)
        if contour == _EDITED or any(map(_is_idle, assignment.findall("TimephasedData"))):
            self.contoured.add(task)
        resource = self._elements.get(uid)
        if uid in _NOBODY and (resource is None or not fields.text(resource, "Name")):
            return
        if resource is None:
            raise InputError(f"no resource has the UID {quoted(uid)}")
        if fields.code(resource, "Type", _WORK) != _WORK or fields.flag(resource, "IsCostResource"):
            self._draft.unused[_MATERIALS] += 1
            return
        name = fields.text(resource, "Name")
        if not name or self._names[name] > 1:
            name = f"{name or 'resource'} (UID {uid})"
        if name not in self._workers:
            with naming(f"resource {quoted(name)}"):
                self._workers[name] = Worker(name, resource, self.timeline)
            self._bookings[name] = []
        units, uses = fields.number(assignment, "Units"), self.uses.setdefault(task, {})
        uses[name] = uses.get(name, 0) + (Fraction(1) if units is None else units)
        self._draft.unused[_PARTIAL] += bool(contour or fields.number(assignment, "Delay"))


def _is_idle(timephased: Element) -> bool:
    return fields.text(timephased, "Value") in ("", "PT0H0M0S")


def _whole_days(begin: Fraction, end: Fraction) -> Stretch:
    return Fraction(math.floor(begin)), Fraction(math.ceil(end))
