"""FILE together with ``--schedule``, which may record how FILE is to be read."""

import argparse

from p2asp.cli.input_options import load_instance, reading_options
from p2asp.drivers.record import Record
from p2asp.messages.errors import InputError
from p2asp.model.instance import Instance
from p2asp.readers.schedules import ScheduleFile


def load_with_schedule(arguments: argparse.Namespace) -> tuple[Instance, ScheduleFile | None]:
    """The schedule's notes say which reading options were taken from it."""
    if arguments.schedule is None:
        return load_instance(arguments), None
    given = reading_options(arguments)
    if arguments.schedule == "-" and "-" in (arguments.file, *given.values()):
        raise InputError("standard input can hold the schedule or another input, not both")
    schedule = ScheduleFile(arguments.schedule)
    loaded = Record(schedule.record, schedule.name).load(arguments.file, given)
    schedule.notes += loaded.remarks("the schedule")
    return loaded.instance, schedule
