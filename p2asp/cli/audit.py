"""``p2asp audit``"""

import argparse

from p2asp.cli import options
from p2asp.cli.console import delivering, live_bounds, print_data, print_notes
from p2asp.cli.exit_codes import DONE, FAILED, UNDECIDED
from p2asp.cli.schedule_input import load_with_schedule
from p2asp.display.table import schedule_table
from p2asp.display.verdict import caveat, note_lines, other_notes, warnings
from p2asp.drivers.audit import Audit, AuditInterrupted, audit_with
from p2asp.messages.wording import counted, on_machines, printable
from p2asp.model.instance import Instance
from p2asp.runtime.limits import Clock

EXAMPLE = """
p2asp audit jobs.csv
p2asp audit plan.csv --use all --schedule mine.csv
"""
_EXIT_CODES = {"confirmed": DONE, "suboptimal": FAILED, "invalid": FAILED, "undecided": UNDECIDED}
_METHODS = {
    "bound": "checked each step of the bound",
    "search": "searched for a better schedule",
    "blind": "searched the bare instance",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_solving_arguments(parser)
    parser.add_argument(
        "--schedule",
        metavar="S",
        help="the schedule to audit: a result, or a table of id, start and machine",
    )
    parser.add_argument(
        "--blind", action="store_true", help="search with no help from p2asp's bounds"
    )
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")


def run(arguments: argparse.Namespace) -> int:
    instance, rows, (machines, rules, notes) = load_with_schedule(arguments)
    with delivering():
        try:
            with live_bounds() as listener:
                clock = Clock(arguments.time_limit)
                outcome = audit_with(
                    instance, machines, rows, arguments.blind, clock, rules, listener, notes
                )
        except AuditInterrupted as stop:
            outcome = stop.outcome
        if arguments.json:
            print_data(outcome.to_json() + "\n")
            print_notes(outcome.notes)
        else:
            whose = "the greedy's schedule" if rows is None else "your schedule"
            print(_for_people(instance, outcome, whose))
    return _EXIT_CODES[outcome.verdict]


def _for_people(instance: Instance, outcome: Audit, whose: str) -> str:
    setting = f"{counted(len(instance.jobs), 'job')} {on_machines(outcome.machines)}"
    if outcome.rules:
        setting += ", under " + ", ".join(rule["name"] for rule in outcome.rules)
    faults = counted(len(outcome.violations), "violation")
    headline = {
        "confirmed": f"{whose} is optimal",
        "suboptimal": f"{whose} has Lmax {outcome.lmax}, and {outcome.best_lmax} is possible",
        "invalid": f"{whose} has {faults}",
        "undecided": f"{whose} is neither confirmed nor beaten",
    }[outcome.verdict]
    checked = "not checked" if outcome.lmax is None else f"valid, Lmax {outcome.lmax}"
    lines = [
        f"{outcome.verdict}: {headline}{caveat(outcome.notes)} ({setting})",
        *warnings(outcome.notes),
        f"  schedule: {faults if outcome.violations else checked}",
        *(f"    {violation}" for violation in outcome.violations),
        f"  clingo:   {_asp_side(outcome)}",
    ]
    blocks = ["\n".join(map(printable, lines))]
    if outcome.better_schedule:
        table = schedule_table(instance, outcome.better_schedule)
        blocks.append(f"A schedule with Lmax {outcome.best_lmax}:\n{table}")
    if notes := other_notes(outcome.notes):
        blocks.append("\n".join(note_lines(notes)))
    return "\n\n".join(blocks)


def _asp_side(outcome: Audit) -> str:
    if outcome.optimum is not None:
        found = f"lower bound {outcome.lower_bound}, optimum {outcome.optimum}"
        return f"{found} ({_METHODS[outcome.method]})"
    lower = (
        "no lower bound" if outcome.lower_bound is None else f"lower bound {outcome.lower_bound}"
    )
    best = "no schedule" if outcome.best_lmax is None else f"best schedule {outcome.best_lmax}"
    return f"{lower}, {best}"
