"""Options that several commands share."""

import argparse
from collections.abc import Callable

from p2asp.cli.input_options import add_input_arguments
from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.values import UNLIMITED, Machines
from p2asp.rules.loading import READY_NAMES, RuleSet, load_rules
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT


def add_solving_arguments(parser: argparse.ArgumentParser) -> None:
    """FILE and how to read it, the machine count, the time limit and the rules."""
    add_input_arguments(parser)
    add_machines(parser)
    add_time_limit(parser)
    add_rules(parser)


def add_machines(parser: argparse.ArgumentParser, meaning: str = "") -> None:
    parser.add_argument(
        "-m",
        "--machines",
        type=machines,
        metavar="N",
        help=meaning
        or "a number, or unlimited (default: the file's, else 2, or unlimited with resources)",
    )


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help="seconds for the whole search; inf for no limit (default: %(default)g)",
    )


def add_rules(parser: argparse.ArgumentParser, meaning: str = "") -> None:
    parser.add_argument(
        "--rules",
        action="append",
        default=[],
        metavar="R",
        help=meaning or f"an ASP file, or a ready rule: {', '.join(READY_NAMES)}; may be repeated",
    )
    parser.add_argument(
        "--const",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="set a constant of the rules; may be repeated",
    )


def rules_of(arguments: argparse.Namespace) -> RuleSet:
    return load_rules(arguments.rules, constants_of(arguments))


def constants_of(arguments: argparse.Namespace) -> dict[str, str]:
    constants: dict[str, str] = {}
    for setting in arguments.const:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--const takes NAME=VALUE, not {quoted(setting)}")
        if constants.setdefault(name, value) != value:
            raise InputError(f"--const gives {quoted(name)} two values")
    return constants


def machines(text: str) -> Machines:
    """An argparse type."""
    return UNLIMITED if text.strip().lower() == UNLIMITED else positive("the machine count")(text)


def positive(what: str) -> Callable[[str], int]:
    """An argparse type for a whole number of at least 1."""

    def parse(text: str) -> int:
        try:
            value = int(text)
        except ValueError:
            value = 0
        if value < 1:
            message = f"{what} must be a whole number of at least 1, not {quoted(text)}"
            raise argparse.ArgumentTypeError(message)
        return value

    return parse
