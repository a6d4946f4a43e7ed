"""``p2asp verify``"""

import argparse
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from p2asp import checker
from p2asp.cli import options
from p2asp.cli.console import print_data, print_notes
from p2asp.cli.exit_codes import DONE, FAILED, UNDECIDED
from p2asp.cli.input_options import add_input_arguments, reading_options
from p2asp.drivers.record import Record
from p2asp.drivers.verify import Verification, check
from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, listed, on_machines, printable
from p2asp.model.instance import Instance
from p2asp.model.units import time_in_words
from p2asp.model.values import UNLIMITED
from p2asp.readers.option_words import flag_words, option_words, shell_line
from p2asp.readers.results import read_result
from p2asp.readers.text.source import name_of
from p2asp.rules.loading import RuleSet, lines_to_show

EXAMPLE = "p2asp solve plan.csv --use all -o result.json\np2asp verify plan.csv result.json"
_MOST_LINES, _LONGEST_LINE = 60, 300
_EXIT_CODES = {"verified": DONE, "rejected": FAILED, "partial": UNDECIDED}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "result", metavar="RESULT", help="a result saved by solve, or a page written by report"
    )
    options.add_machines(parser, "insist on this machine count (default: the result's)")
    options.add_rules(parser, "insist on exactly these rules (default: the result's)")
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="S",
        help="seconds for running a rules file (default: 10, and 1 more for every 100 jobs)",
    )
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
    wanted = options.rules_of(arguments) if arguments.rules or arguments.const else None
    outcome, notes = check(instance, saved, arguments.machines, wanted, arguments.time_limit)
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
        lines = [
            *outcome.warnings,
            *remarks,
            *_rules_applied(outcome, saved, wanted),
            *_details(outcome),
        ]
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
        is_unjudged = checker.OBEYS_THE_FILES in outcome.unchecked
        valid = "keeps order and capacity" if is_unjudged else "is valid"
        return f"partly verified {setting}: the schedule {valid}, and has {lmax}"
    if saved["lmax"] == saved["lower_bound"]:
        return f"verified {setting}: the schedule is valid and {lmax} is optimal"
    return (
        f"verified {setting}: the schedule is valid with {lmax}, and none is below "
        f"{saved['lower_bound']}; it is not shown to be optimal"
    )


def _rules_applied(
    outcome: Verification, saved: Mapping[str, Any], wanted: RuleSet | None
) -> Iterator[str]:
    """A verdict under rules is worth only as much as their text, so that is shown."""
    if not outcome.rules:
        return
    yield f"The result's rules: {shell_line(_rule_words(outcome))}"
    files = [rule for rule in saved["rules"] if "text" in rule]
    if wanted is not None:
        yield "They are exactly the rules that you gave."
    for rule in files if wanted is None else ():
        lines = list(filter(str.strip, lines_to_show(rule["text"])))
        yield f"{rule['name']}, as the result records it (--rules FILE insists on your own copy):"
        yield from (f"  | {_cut(line)}" for line in lines[:_MOST_LINES])
        if len(lines) > _MOST_LINES:
            yield f"  and {counted(len(lines) - _MOST_LINES, 'more line')}"
    if outcome.cases:
        yield f"clingo confirmed that the rules forbid the {counted(outcome.cases, 'case')} cited."


def _cut(line: str) -> str:
    extra = len(line) - _LONGEST_LINE
    return line if extra <= 0 else f"{line[:_LONGEST_LINE]} and {extra:,} more characters"


def _details(outcome: Verification) -> Iterator[str]:
    for claim in outcome.unchecked:
        yield f"not checked, rests on the solver: {claim}"
    if "conflict" in outcome.unchecked_fields:
        yield "not checked: that the limits in its conflict are the ones to blame"
    if others := [name for name in outcome.unchecked_fields if name != "conflict"]:
        yield f"not checked, and no part of the proof: {listed(others, 20)}"
    if outcome.command:
        yield f"clingo checks the rest with: {outcome.command}"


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
