"""Reads a schedule that is given as Python values. Whether it is valid is for others to say."""

from collections.abc import Iterable, Mapping

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.result import Booking, Placement, Result
from p2asp.model.values import LARGEST_NUMBER, job_id, whole_number


def schedule_rows(schedule: object, instance: Instance | None = None) -> list[Booking]:
    """Of a Result, a mapping of job id to start, or rows with ``id`` and ``start``.

    If no job of ``instance`` chooses, the key "chosen" is read only where it names a resource.
    """
    if isinstance(schedule, Result):
        schedule = schedule.schedule
    if isinstance(schedule, Mapping):
        return [_row(job, start) for job, start in schedule.items()]
    if isinstance(schedule, str | bytes) or not isinstance(schedule, Iterable):
        raise InputError(f"a schedule maps each job's id to its start; this is {quoted(schedule)}")
    if instance is None or any(job.one_of for job in instance.jobs):
        return [_listed_row(row, True) for row in schedule]
    return [_listed_row(row, _names_one_of(row, instance.resources)) for row in schedule]


def _names_one_of(row: object, resources: Mapping[str, object]) -> bool:
    chosen = row.get("chosen") if isinstance(row, Mapping) else None
    names = chosen if isinstance(chosen, list | tuple) else [chosen]
    return any(isinstance(name, str) and name in resources for name in names)


def require_same_slots(slot_length: object, instance: Instance) -> None:
    """A result's starts would mean other times in slots of another length."""
    if slot_length != instance.slot_length:
        raise InputError(
            f"the result's slot length is {quoted(slot_length)} and the instance's is "
            f"{instance.slot_length:g}, so their times cannot be compared; solve it again"
        )


def _listed_row(row: object, chooses: bool) -> Booking:
    if isinstance(row, Placement):
        return _row(row.id, row.start, row.machine, row.chosen)
    if not isinstance(row, Mapping) or not {"id", "start"} <= row.keys():
        raise InputError(f'each row of a schedule needs "id" and "start"; one is {quoted(row)}')
    return _row(row["id"], row["start"], row.get("machine"), row.get("chosen") if chooses else ())


def _row(name: object, start: object, machine: object = None, chosen: object = None) -> Booking:
    job = str(job_id(name, "a job id in the schedule"))
    if type(start) is int and abs(start) <= LARGEST_NUMBER and machine is None and not chosen:
        return Booking(job, start)  # The usual row, without the cost of wording an error.
    return Booking(
        job,
        whole_number(start, f"the start of {quoted(job)}"),
        None if machine is None else whole_number(machine, f"the machine of {quoted(job)}"),
        _names(chosen, f'"chosen" of {quoted(job)}'),
    )


def _names(chosen: object, what: str) -> tuple[str, ...]:
    if chosen is None:
        return ()
    if isinstance(chosen, str | bytes | Mapping) or not isinstance(chosen, Iterable):
        raise InputError(f"{what} must be a list of names, not {quoted(chosen)}")
    return tuple(str(job_id(name, f"a name in {what}")) for name in chosen)
