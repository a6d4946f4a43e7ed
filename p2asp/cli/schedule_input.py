"""FILE together with ``--schedule``, which may record how FILE is to be read."""

import argparse

from p2asp.cli.input_options import load_instance, reading_options
from p2asp.cli.options import constants_of
from p2asp.drivers.given_schedule import given_schedule
from p2asp.drivers.record import Record, Terms
from p2asp.messages.errors import InputError
from p2asp.messages.notes import as_notes
from p2asp.model.instance import Instance
from p2asp.model.result import Booking
from p2asp.readers.schedules import ScheduleFile
from p2asp.rules.loading import named_rules


def load_with_schedule(
    arguments: argparse.Namespace,
) -> tuple[Instance, list[Booking] | None, Terms]:
    """The notes of the terms say which reading options were taken from the schedule."""
    if arguments.schedule is None:
        instance, schedule = load_instance(arguments), None
    else:
        given = reading_options(arguments)
        if arguments.schedule == "-" and "-" in (arguments.file, *given.values()):
            raise InputError("standard input can hold the schedule or another input, not both")
        schedule = ScheduleFile(arguments.schedule)
        loaded = Record(schedule.record, schedule.name).load(arguments.file, given)
        instance = loaded.instance
        schedule.notes += as_notes(loaded.remarks("the schedule"))
    rules = named_rules(arguments.rules, constants_of(arguments))
    return instance, *given_schedule(instance, schedule, arguments.machines, rules)
