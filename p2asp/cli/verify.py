"""``p2asp verify``"""

import argparse
from pathlib import Path

from p2asp.cli import options
from p2asp.cli.console import print_notes
from p2asp.cli.exit_codes import DONE, FAILED, UNDECIDED
from p2asp.cli.input_options import add_input_arguments, load_instance
from p2asp.drivers.verify import open_result, verify
from p2asp.wording import counted, printable

_EXIT_CODES = {"verified": DONE, "rejected": FAILED, "partial": UNDECIDED}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("result", metavar="RESULT", help="a result saved by solve")
    options.add_machines(parser, "insist on this machine count (default: the result's)")
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")


def run(arguments: argparse.Namespace) -> int:
    instance = load_instance(arguments)
    saved = open_result(Path(arguments.result))
    outcome = verify(instance, saved, arguments.machines)
    notes = list(instance.notes)
    if outcome.machines != instance.machines and not arguments.machines and not outcome.fault:
        notes.append(f"The instance's own machine count is {instance.machines}; -m insists on one.")
    machines = counted(outcome.machines or 0, "machine")
    if arguments.json:
        print(outcome.to_json())
    elif outcome.fault:
        print(printable(f"rejected: {arguments.result}: {outcome.fault}"))
    elif outcome.unchecked:
        valid = f"the schedule keeps order and capacity, and has Lmax {saved['lmax']}"
        print(f"partly verified for {machines}: " + (valid if saved["schedule"] else "no schedule"))
        for claim in outcome.unchecked:
            print(f"  not checked, rests on the solver: {claim}")
    elif saved["lmax"] == saved["lower_bound"]:
        print(f"verified for {machines}: the schedule is valid and Lmax {saved['lmax']} is optimal")
    else:
        print(
            f"verified for {machines}: the schedule is valid with Lmax {saved['lmax']}, and none"
            f" is below {saved['lower_bound']}; it is not shown to be optimal"
        )
    print_notes(notes)
    return _EXIT_CODES[outcome.verdict]
