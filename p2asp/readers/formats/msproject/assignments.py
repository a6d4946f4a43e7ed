"""A project's resources, and what each task uses of them."""

import math
from collections import Counter
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.calendars import Calendars
from p2asp.readers.text.source import naming

_WORK = 1  # As a resource's <Type>; the others are materials and costs.
_NOBODY = ("", "0", "-1", "-65535")
_MATERIALS = ("assignment of a material or a cost", "assignments of materials and costs")
_HOURS = ("resource's own working hours", "resources' own working hours")
_AVAILABILITY = ("resource's changing availability", "resources' changing availability")
_PARTIAL = ("assignment's delay or work contour", "assignments' delays and work contours")
_FOREVER = date(2049, 12, 31)  # From here on, MS Project means "no end".


class Assignments:
    """By the UID of each task, what it ``uses``. Only assigned resources are declared."""

    def __init__(self, root: Element, calendars: Calendars, draft: Draft) -> None:
        self.uses: dict[str, dict[str, Fraction]] = {}
        self.on_other_hours: set[str] = set()  # Tasks with a resource that works another week.
        self._calendars, self._draft = calendars, draft
        self._elements = {fields.text(e, "UID"): e for e in root.findall("Resources/Resource")}
        self._names = Counter(fields.text(each, "Name") for each in self._elements.values())
        self._declared: dict[str, dict[str, Any]] = {}
        draft.declared_resources = self._declared
        for number, assignment in enumerate(root.findall("Assignments/Assignment"), 1):
            with naming(f"assignment number {number}"):
                self._assign(assignment)

    def _assign(self, assignment: Element) -> None:
        task, uid = fields.text(assignment, "TaskUID"), fields.text(assignment, "ResourceUID")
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
        own = self._calendars.get(fields.text(resource, "CalendarUID")) or self._calendars.project
        has_other_hours = own.week != self._calendars.project.week
        if name not in self._declared:
            with naming(f"resource {quoted(name)}"):
                self._declare(name, resource, list(self._calendars.days_off(own)))
            self._draft.unused[_HOURS] += has_other_hours
        if has_other_hours:
            self.on_other_hours.add(task)
        units, uses = fields.number(assignment, "Units"), self.uses.setdefault(task, {})
        uses[name] = uses.get(name, 0) + (Fraction(1) if units is None else units)
        is_flat = not fields.code(assignment, "WorkContour", 0)
        self._draft.unused[_PARTIAL] += not is_flat or bool(fields.number(assignment, "Delay"))

    def _declare(self, name: str, resource: Element, days_off: list[date]) -> None:
        periods = resource.findall("AvailabilityPeriods/AvailabilityPeriod")
        units = [fields.number(period, "AvailableUnits") or 0 for period in periods]
        capacity = fields.number(resource, "MaxUnits") or max(units, default=1)
        off = [(day, day) for day in days_off]
        if calendar := self._calendars.calendar:
            spans = sorted(
                (_day(each, "AvailableFrom", date.min), _day(each, "AvailableTo", date.max))
                for each in periods or [resource]
            )
            gaps = [(a[1], b[0]) for a, b in pairwise([(date.min, date.min), *spans])]
            day = timedelta(1)
            off += [
                (max(end + day, calendar.start), begin - day)
                for end, begin in gaps
                if (begin - end).days > 1 and begin > calendar.start
            ]
            self._draft.unused[_AVAILABILITY] += len(set(units)) > 1 or spans[-1][1] < _FOREVER
        self._declared[name] = {
            "capacity": max(1, math.floor(capacity)),
            "off": [(first.isoformat(), last.isoformat()) for first, last in self._joined(off)],
        }

    def _joined(self, stretches: list[tuple[date, date]]) -> list[tuple[date, date]]:
        """Stretches with no working day between them become one."""
        calendar, joined = self._calendars.calendar, sorted(stretches)[:1]
        for first, last in sorted(stretches)[1:]:
            if calendar and calendar.release_of(first) <= calendar.deadline_of(joined[-1][1]):
                joined[-1] = joined[-1][0], max(last, joined[-1][1])
            else:
                joined.append((first, last))
        return joined


def _day(element: Element, tag: str, default: date) -> date:
    found = fields.moment(element, tag)
    return found.date() if found else default
