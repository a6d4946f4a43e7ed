"""The options that choose random instances, which hunt and generate share."""

import argparse

from p2asp.cli.options import add_machines
from p2asp.messages.errors import InputError
from p2asp.model.values import UNLIMITED, machine_limit
from p2asp.readers import limits
from p2asp.testing.families import FAMILIES, Series
from p2asp.testing.plans import PARTS, TEAM_PARTS, parts_of


def add_series_arguments(parser: argparse.ArgumentParser) -> None:
    add_machines(parser, "a number, or unlimited (default: 2; unlimited with resources)")
    add = parser.add_argument
    add("--seed", type=int, default=0, metavar="K", help="the same seed repeats a run (default: 0)")
    add(
        "--family",
        action="append",
        choices=FAMILIES,
        metavar="NAME",
        help=f"one of {', '.join(FAMILIES)}; may be repeated (default: each in turn)",
    )
    add(
        "--use",
        action="append",
        metavar="PARTS",
        help=f"make plans, not one-slot jobs: a comma list of {', '.join(PARTS)}, or all for these;"
        f" and {', '.join(TEAM_PARTS)}",
    )
    add("--releases", action="store_true", help="give some jobs release times")
    add("--makespan", action="store_true", help="make every deadline 0, so Lmax is the makespan")


def series_of(arguments: argparse.Namespace) -> Series:
    limits.JOBS.check(arguments.size or 0)
    parts = parts_of(arguments.use)
    if arguments.makespan and "hard" in parts:
        raise InputError(
            "--makespan makes every deadline 0, so none can be hard; "
            "list the parts for --use without hard"
        )
    has_resources = bool(parts & {"resources", "choices"})
    return Series(
        families=tuple(dict.fromkeys(arguments.family or FAMILIES)),
        machines=machine_limit(arguments.machines or (UNLIMITED if has_resources else 2)),
        seed=arguments.seed,
        releases=arguments.releases,
        makespan=arguments.makespan,
        parts=parts,
    )
