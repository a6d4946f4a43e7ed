"""``p2asp solve``"""

import argparse
import sys
from functools import cache, partial

from p2asp.cli import options
from p2asp.cli.console import delivering, live_bounds, print_data, print_notes, print_remark
from p2asp.cli.exit_codes import BY_STATUS, UNDECIDED
from p2asp.cli.input_options import load_instance
from p2asp.cli.output_forms import form_for
from p2asp.cli.outputs import output_file
from p2asp.display.screen import Screen
from p2asp.display.table import schedule_table
from p2asp.display.terminal import gantt_text
from p2asp.display.verdict import note_lines, other_notes, verdict_line, verdict_lines
from p2asp.drivers.record import with_reminder
from p2asp.drivers.solve import solve_with
from p2asp.messages.errors import InputError
from p2asp.messages.notes import Remark, warnings_first
from p2asp.model.instance import Instance
from p2asp.model.result import Interrupted, Result
from p2asp.runtime.files import write_atomically
from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import Clock

EXAMPLE = """
p2asp solve jobs.csv -m 3 -o result.json
p2asp solve plan.xlsx --use all --start 2027-03-01 -o dated.xlsx
"""
# Each takes the instance and the result, and returns text or bytes. It loads only when needed.
_WRITERS = {
    "csv": "p2asp.writers:schedule_csv",
    "xlsx": "p2asp.writers.dated:dated_xlsx",
    "itmo": "p2asp.writers:itmo_answer",
    "svg": "p2asp.display.svg:gantt_svg",
}
_FORMS = ("json", *_WRITERS)
_MOST_ROWS_ON_A_TERMINAL = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_solving_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "-o",
        "--output",
        metavar="RESULT",
        help=f"save the result as JSON, or as what the name ends in: .{', .'.join(_WRITERS)}",
    )
    parser.add_argument("--to", choices=_FORMS, help="the form to save with -o, or else to print")
    parser.add_argument(
        "--certify",
        action="store_true",
        help="work on a certificate until the time limit, and exit 3 if the answer has none",
    )
    parser.add_argument("--all", action="store_true", help="list every job of a long schedule")


def run(arguments: argparse.Namespace) -> int:
    output = output_file(arguments)
    form = form_for(output, _FORMS, arguments.to)
    if arguments.json and not output and form != "json":
        raise InputError(f"--json and --to {arguments.to} both ask for standard output; add -o")
    instance, rules = load_instance(arguments), options.rules_of(arguments)
    with delivering():
        instance = with_reminder(instance, arguments.machines, rules)
        try:
            with live_bounds() as listener:
                clock = Clock(arguments.time_limit)
                result = solve_with(
                    instance, arguments.machines, clock, rules, listener, certify=arguments.certify
                )
        except Interrupted as stop:
            result = stop.result
        _deliver(arguments, output, form, instance, result)
    if arguments.certify and result.proof != "certificate":
        return UNDECIDED
    return BY_STATUS[result.status]


def _deliver(
    arguments: argparse.Namespace, output: str | None, form: str, instance: Instance, result: Result
) -> None:
    written = cache(partial(_written, instance=instance, result=result))  # --json and -o share it.
    if output and (content := written(form)):
        write_atomically(output, content)
    prints_form = not output and (arguments.to or arguments.output)
    if printed := "json" if arguments.json else form if prints_form else None:
        print_data(written(printed))
        verdict = [] if printed == "json" else [verdict_line(result, instance), *result.conflict]
        print_notes([*map(Remark, verdict), *warnings_first(result.notes)])
    else:
        print(_for_people(instance, result, arguments.all))


def _written(form: str, instance: Instance, result: Result) -> str | bytes:
    if form == "json":
        return result.to_json() + "\n"
    if result.lmax is None:
        print_remark(f"There is no schedule, so no {form} was written.")
        return ""
    from pkgutil import resolve_name

    content: str | bytes = resolve_name(_WRITERS[form])(instance, result)
    return content


@collection_paused()
def _for_people(instance: Instance, result: Result, everything: bool) -> str:
    most = _MOST_ROWS_ON_A_TERMINAL if sys.stdout.isatty() and not everything else None
    blocks = [verdict_lines(result, instance)]
    if chart := gantt_text(instance, result, Screen.of(sys.stdout)):
        blocks.append(chart)
    if result.schedule:
        blocks.append(schedule_table(instance, result.schedule, result.forced_deadlines, most))
    if notes := other_notes(result.notes):
        blocks.append("\n".join(note_lines(notes)))
    return "\n\n".join(blocks)
