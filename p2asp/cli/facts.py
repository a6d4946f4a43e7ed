"""``p2asp facts``"""

import argparse

from p2asp.asp.facts import Facts, Row
from p2asp.asp.sources import ENCODINGS
from p2asp.cli import options
from p2asp.cli.console import print_data, print_notes
from p2asp.cli.exit_codes import DONE, UNDECIDED
from p2asp.cli.input_options import add_input_arguments, load_instance
from p2asp.cli.outputs import export, files_read
from p2asp.drivers.solve import machines_for
from p2asp.errors import InputError, Undecided
from p2asp.instance import Instance
from p2asp.limits import Clock
from p2asp.readers.schedules import read_schedule
from p2asp.rules.loading import RuleSet
from p2asp.scheduling.certify import certify, greedy_schedule
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.wording import printable

_LONGEST_SPAN = 10_000_000  # Beyond this, times are given in the longest slots that hold them.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    options.add_machines(parser)
    options.add_rules(parser)
    options.add_time_limit(parser)
    parser.add_argument("--schedule", metavar="S", help="this schedule instead of the greedy's")
    parser.add_argument("--blind", action="store_true", help="the bare instance only")
    parser.add_argument(
        "--export",
        metavar="DIR",
        help="write facts.lp and the encodings to this folder; under rules, program.lp",
    )


def run(arguments: argparse.Namespace) -> int:
    instance = load_instance(arguments)
    machines = machines_for(instance, arguments.machines)
    if rules := options.rules_of(arguments):
        return _under_rules(arguments, instance, machines, rules)
    problem = Problem.of(instance, machines)
    rows: list[Row] = []
    if arguments.schedule is not None:
        rows = read_schedule(arguments.schedule, instance)
    if problem.span > _LONGEST_SPAN:
        problem = problem.coarsened(start for _, start, _ in rows)
    progress = Progress(problem)
    if arguments.schedule is None and not arguments.blind:
        greedy = placements(problem, greedy_schedule(progress, Clock(None)))
        rows = [(row.id, row.start, row.machine) for row in greedy]
    if not arguments.blind:
        certify(progress, Clock(None))
    certificate = None if arguments.blind else progress.certificate
    rows = [(job, start // problem.grid, machine) for job, start, machine in rows]
    text = Facts(problem, progress.lower - 1, rows, certificate).text()
    if arguments.export:
        encodings = {source.name: source.read_bytes() for source in sorted(ENCODINGS.glob("*.lp"))}
        export(arguments.export, {"facts.lp": text, **encodings}, files_read(arguments))
        print(printable(f"Wrote facts.lp and the encodings to {arguments.export}"))
    else:
        print_data(text)
    print_notes(instance.notes)
    return DONE


def _under_rules(
    arguments: argparse.Namespace, instance: Instance, machines: int | None, rules: RuleSet
) -> int:
    from p2asp.rules.export import complete_program

    if arguments.schedule is not None:
        raise InputError("under rules the program finds its own schedule; audit checks yours")
    try:
        text, notes = complete_program(instance, machines, rules, Clock(arguments.time_limit))
    except Undecided as reason:
        print_notes([f"No program was written: {reason}."])
        return UNDECIDED
    if arguments.export:
        export(arguments.export, {"program.lp": text}, files_read(arguments))
        print(printable(f"Wrote program.lp to {arguments.export}"))
    else:
        print_data(text)
    print_notes([*instance.notes, *notes])
    return DONE
