"""``p2asp facts``"""

import argparse

from p2asp.asp.sources import ENCODINGS
from p2asp.cli import options
from p2asp.cli.console import print_data, print_notes, print_remark
from p2asp.cli.exit_codes import DONE, UNDECIDED
from p2asp.cli.input_options import add_input_arguments
from p2asp.cli.outputs import export, files_read
from p2asp.cli.schedule_input import load_with_schedule
from p2asp.drivers.facts import facts_with, program_for
from p2asp.messages.errors import Undecided
from p2asp.messages.notes import Remark, as_notes
from p2asp.messages.wording import printable
from p2asp.runtime.limits import Clock

EXAMPLE = """
p2asp facts plan.csv --use all --export audit
p2asp facts plan.csv --rules my.lp > program.lp
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    options.add_machines(parser)
    options.add_rules(parser)
    options.add_time_limit(parser)
    parser.add_argument(
        "--schedule", metavar="S", help="your schedule, instead of p2asp's first one"
    )
    parser.add_argument(
        "--blind", action="store_true", help="only the problem, with no schedule or proof"
    )
    parser.add_argument(
        "--export",
        metavar="DIR",
        help="write facts.lp and the encodings to this folder; under rules, program.lp",
    )


def run(arguments: argparse.Namespace) -> int:
    instance, rows, (machines, rules, taken) = load_with_schedule(arguments)
    clock = Clock(arguments.time_limit)
    try:
        text, notes = facts_with(instance, machines, rows, arguments.blind, clock, rules)
    except Undecided as reason:
        print_remark(f"No program was written: {reason}.")
        return UNDECIDED
    if not arguments.export:
        print_data(text)
    elif rules:
        export(arguments.export, {"program.lp": text}, files_read(arguments))
        print(printable(f"Wrote program.lp to {arguments.export}"))
    else:
        encodings = {source.name: source.read_bytes() for source in sorted(ENCODINGS.glob("*.lp"))}
        files: dict[str, str | bytes] = {"facts.lp": text, **encodings}
        if instance.chooses_or_pauses:  # blind.lp cannot search these.
            try:
                files["program.lp"], more = program_for(instance, machines, rules, clock)
            except Undecided as reason:
                more = [Remark(f"No program.lp was written: {reason}.")]
            notes += more
        export(arguments.export, files, files_read(arguments))
        written = "facts.lp, program.lp" if "program.lp" in files else "facts.lp"
        print(printable(f"Wrote {written} and the encodings to {arguments.export}"))
    print_notes([*as_notes(instance.notes), *taken, *notes])
    return DONE
