"""What a scheduler returned, in one form."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from p2asp.model.instance import Instance
from p2asp.model.result import Booking, Result
from p2asp.model.values import whole_number
from p2asp.readers.schedule_rows import schedule_rows


class Answer(NamedTuple):
    """Where the instance has hard limits, no rows mean that the scheduler found no schedule."""

    rows: Sequence[Booking]
    claimed_lmax: int | None = None


def has_hard_limits(instance: Instance) -> bool:
    """Only hard deadlines and fixed starts can leave an instance with no schedule."""
    return any(job.hard or job.fixed is not None for job in instance.jobs)


def answer_of(value: object, instance: Instance | None = None) -> Answer:
    """Reads a mapping of job to start, rows, either of them under ``"schedule"``, or a Result.

    If ``instance`` has hard limits, the schedule may also be None.
    """
    claimed = None
    if isinstance(value, Result):
        value = {"schedule": value.schedule, "lmax": value.lmax}
    # A job may be called "schedule", but then a number follows.
    if isinstance(value, Mapping) and isinstance(
        value.get("schedule", 0), Mapping | list | tuple | None
    ):
        if value.get("lmax") is not None:
            claimed = whole_number(value["lmax"], '"lmax"')
        value = value["schedule"]
    if value is None and instance and has_hard_limits(instance):
        value = ()
    return Answer(schedule_rows(value, instance), claimed)
