"""``p2asp report``"""

import argparse

from p2asp.cli import options
from p2asp.cli.console import delivering, live_bounds, print_notes
from p2asp.cli.exit_codes import BY_STATUS
from p2asp.cli.input_options import load_instance
from p2asp.cli.output_forms import form_for
from p2asp.cli.outputs import check_output, files_read
from p2asp.display.verdict import other_notes, verdict_lines
from p2asp.drivers.record import with_reminder
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.messages.errors import InputError
from p2asp.page.report import render_page
from p2asp.runtime.files import write_atomically
from p2asp.runtime.limits import Clock

EXAMPLE = "p2asp report plan.xlsx --use all --start 2027-03-01 -o plan.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_solving_arguments(parser)
    parser.add_argument(
        "-o", "--output", metavar="PAGE", required=True, help="the HTML file to write"
    )


def run(arguments: argparse.Namespace) -> int:
    file, page = arguments.file, arguments.output
    if not page:
        raise InputError("-o needs the name of the page to write")
    check_output(page, files_read(arguments))
    form_for(page, ["html"])
    instance, rules = load_instance(arguments), options.rules_of(arguments)
    with delivering():
        instance = with_reminder(instance, arguments.machines, rules)
        with live_bounds() as listener:
            clock = Clock(arguments.time_limit)
            what_ifs = WhatIfs(instance, arguments.machines, rules, clock, listener)
            write_atomically(page, render_page(what_ifs, file, page))
        print(verdict_lines(what_ifs.result, instance), flush=True)
        print_notes(other_notes(what_ifs.notes))
    return BY_STATUS[what_ifs.result.status]
