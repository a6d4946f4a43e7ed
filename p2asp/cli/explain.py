"""``p2asp explain``"""

import argparse
import shutil
import sys

from p2asp.cli import options
from p2asp.cli.console import delivering, live_bounds
from p2asp.cli.exit_codes import BY_STATUS
from p2asp.cli.input_options import load_instance
from p2asp.drivers.record import with_reminder
from p2asp.explanation.explain import explanation
from p2asp.explanation.one_job import find_job
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.readers.text.source import name_of, naming
from p2asp.runtime.limits import Clock

EXAMPLE = """p2asp explain plan.xlsx --use all --start 2027-03-01
p2asp explain plan.csv --job "load test\""""
_WIDEST_TEXT = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_solving_arguments(parser)
    parser.add_argument("--job", metavar="ID", help="say by when this job must end, and why")
    parser.add_argument("--all", action="store_true", help="name every job, and add the proof")


def run(arguments: argparse.Namespace) -> int:
    width = min(shutil.get_terminal_size().columns, _WIDEST_TEXT) if sys.stdout.isatty() else None
    instance, rules = load_instance(arguments), options.rules_of(arguments)
    with delivering():
        instance = with_reminder(instance, arguments.machines, rules)
        with naming(name_of(arguments.file)):
            job = None if arguments.job is None else find_job(instance, arguments.job)
        with live_bounds() as listener:
            clock, alone = Clock(arguments.time_limit), job is not None
            what_ifs = WhatIfs(instance, arguments.machines, rules, clock, listener, alone)
            text = explanation(what_ifs, job, arguments.all, width)
        print(text)
    return BY_STATUS[what_ifs.result.status]
