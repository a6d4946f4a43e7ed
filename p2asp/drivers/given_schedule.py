"""The schedule that ``audit`` and ``facts`` are given, with the terms on which to judge it."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from p2asp.drivers.record import Record, Terms
from p2asp.messages.notes import Remark
from p2asp.model.instance import Instance, require_instance
from p2asp.model.result import Booking, Placement, Result, saved_claims
from p2asp.model.values import Machines
from p2asp.readers.schedule_rows import require_same_slots, schedule_rows
from p2asp.readers.schedules import ScheduleFile
from p2asp.rules.loading import RuleSet

Schedule = (
    Result | Mapping[str, int] | Iterable[Placement | Mapping[str, Any]] | str | os.PathLike[str]
)
_ONLY_THE_SCHEDULE = Remark(
    "Of what solve wrote, only the jobs' starts, ends, machines and choices are judged. Its "
    "verdict, its lateness and whatever else it claims are not checked."
)


def given_schedule(
    instance: Instance, schedule: Schedule | ScheduleFile | None, machines: Machines, rules: RuleSet
) -> tuple[list[Booking] | None, Terms]:
    """The schedule's rows, and ``machines`` and ``rules`` with whatever it records."""
    require_instance(instance)
    if isinstance(schedule, str | os.PathLike):
        schedule = ScheduleFile(schedule)
    if isinstance(schedule, ScheduleFile):
        rows = schedule.rows(instance)
        terms = Record(schedule.record, schedule.name).terms(instance, machines, rules)
        scope = [_ONLY_THE_SCHEDULE] if schedule.record else []
        return rows, terms._replace(notes=[*schedule.notes, *terms.notes, *scope])
    record = Record()
    if isinstance(schedule, Result):
        require_same_slots(schedule.slot_length, instance)
        record = Record(saved_claims(schedule))
    terms = record.terms(instance, machines, rules)
    return None if schedule is None else schedule_rows(schedule, instance), terms
