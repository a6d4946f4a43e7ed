"""``p2asp verify``"""

import argparse
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from p2asp.cli import options
from p2asp.cli.console import print_data, print_notes
from p2asp.cli.exit_codes import DONE, FAILED, UNDECIDED
from p2asp.cli.input_options import add_input_arguments, reading_options
from p2asp.drivers.record import Record
from p2asp.drivers.verify import Verification, check
from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, on_machines, printable
from p2asp.model.instance import Instance
from p2asp.model.units import time_in_words
from p2asp.model.values import UNLIMITED
from p2asp.readers.option_words import flag_words, option_words, shell_line
from p2asp.readers.results import read_result
from p2asp.readers.text.source import name_of

EXAMPLE = "p2asp solve plan.csv --use all -o result.json\np2asp verify plan.csv result.json"
_EXIT_CODES = {"verified": DONE, "rejected": FAILED, "partial": UNDECIDED}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "result", metavar="RESULT", help="a result saved by solve, or a page written by report"
    )
    options.add_machines(parser, "insist on this machine count (default: the result's)")
    parser.add_argument(
        "--given-only",
        action="store_true",
        help="read FILE with the options given here, and none that the result records",
    )
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")


def run(arguments: argparse.Namespace) -> int:
    given, name = reading_options(arguments), name_of(arguments.result)
    if arguments.result == "-" and "-" in (arguments.file, *given.values()):
        raise InputError("standard input can hold the result or another input, not both")
    saved, is_page = read_result(arguments.result)
    with _without_numpy():
        loaded = Record({} if arguments.given_only else saved, name).load(arguments.file, given)
    instance = loaded.instance
    outcome, notes = check(instance, saved, arguments.machines)
    outcome = replace(outcome, reading=loaded.taken)
    if outcome.unchecked:
        outcome = replace(outcome, command=_command(arguments, given, outcome, saved))
    remarks = list(loaded.remarks("the result"))
    if is_page:
        remarks.append("Checked the result that the page holds, and not its text or its drawing.")
    if arguments.json:
        print_data(outcome.to_json() + "\n")
        print_notes([*remarks, *notes])
    else:
        lines = [*outcome.warnings, *remarks, *_details(outcome)]
        print(printable(_verdict(instance, outcome, saved, name)))
        print(*(f"  {printable(line)}\n" for line in lines), sep="", end="", flush=True)
        print_notes(note for note in notes if str(note) not in outcome.warnings)
    return _EXIT_CODES[outcome.verdict]


def _verdict(instance: Instance, outcome: Verification, saved: Mapping[str, Any], name: str) -> str:
    if outcome.fault:
        return f"rejected: {name}: {outcome.fault}"
    machines = on_machines(outcome.machines).removeprefix("on ")
    setting = f"for {machines}" + " under the result's rules" * bool(outcome.rules)
    if saved["lmax"] is None:
        if outcome.unchecked:
            return f"partly verified {setting}: it has no schedule"
        return f"verified {setting}: no schedule exists"
    lmax = f"Lmax {saved['lmax']}"
    if instance.slot_length != 1:
        lmax += f" ({time_in_words(instance, saved['lmax'])})"
    if outcome.unchecked:
        valid = "keeps order and capacity" if _rules_files(outcome) else "is valid"
        return f"partly verified {setting}: the schedule {valid}, and has {lmax}"
    if saved["lmax"] == saved["lower_bound"]:
        return f"verified {setting}: the schedule is valid and {lmax} is optimal"
    return (
        f"verified {setting}: the schedule is valid with {lmax}, and none is below "
        f"{saved['lower_bound']}; it is not shown to be optimal"
    )


def _details(outcome: Verification) -> Iterator[str]:
    if outcome.rules:
        yield f"The result's rules: {shell_line(_rule_words(outcome))}"
    for claim in outcome.unchecked:
        yield f"not checked, rests on the solver: {claim}"
    if "conflict" in outcome.unchecked_fields:
        yield "not checked: that the limits in its conflict are the ones to blame"
    if others := [name for name in outcome.unchecked_fields if name != "conflict"]:
        yield f"not checked, and no part of the proof: {listed(others, 20)}"
    if outcome.command:
        yield f"clingo checks the rest with: {outcome.command}"


def _rules_files(outcome: Verification) -> list[str]:
    return [rule["name"] for rule in outcome.rules if not rule["ready"]]


def _rule_words(outcome: Verification) -> Iterator[str]:
    for rule in outcome.rules:
        yield from flag_words("--rules", rule["name"])
    for name, value in outcome.rules[0]["constants"].items() if outcome.rules else ():
        yield from flag_words("--const", f"{name}={value}")


def _command(
    arguments: argparse.Namespace,
    given: Mapping[str, Any],
    outcome: Verification,
    saved: Mapping[str, Any],
) -> str:
    """An audit takes the rules and the reading from the result. With no schedule, solve again."""
    file = f"./{arguments.file}" if re.match("-.", arguments.file) else arguments.file
    if saved["lmax"] is None:
        words = ["solve", file, *_rule_words(outcome), *option_words(outcome.reading)]
    else:
        words = ["audit", file, *flag_words("--schedule", arguments.result)]
    machines = str(outcome.machines or UNLIMITED)
    return shell_line(["p2asp", *words, "-m", machines, *option_words(given)])


@contextmanager
def _without_numpy() -> Iterator[None]:
    """openpyxl imports numpy wherever it is installed, and a check should rest on little code."""
    modules: dict[str, Any] = sys.modules
    modules.setdefault("numpy", None)
    try:
        yield
    finally:
        if modules["numpy"] is None:
            del modules["numpy"]
