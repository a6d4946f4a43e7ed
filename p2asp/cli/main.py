"""Picks the command, runs it, and turns errors into messages and exit codes."""

import argparse
import contextlib
import errno
import gc
import io
import os
import sys
import textwrap
from collections.abc import Sequence
from importlib import import_module
from typing import TextIO

from p2asp.checker import Rejected
from p2asp.cli.exit_codes import BAD_INPUT, INTERRUPTED, PIPE_CLOSED, TERMINATED, UNDECIDED
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import printable
from p2asp.runtime.stops import sigterm_as_interrupt
from p2asp.version import __version__

COMMANDS = {
    "solve": "find the best schedule, with its proof",
    "verify": "check a saved result, with no search",
    "audit": "have the solver clingo judge p2asp's first schedule, or yours",
    "facts": "print the problem in ASP, to repeat an audit with clingo alone",
    "sweep": "solve for each of several machine counts",
    "explain": "say when the plan finishes, what is late, why, and what would help",
    "report": "write that explanation and a Gantt chart as one HTML page",
    "convert": "write any readable file as JSON, CSV, xlsx or a matrix (ITMO text)",
    "hunt": "look for a small problem on which a scheduler is wrong",
    "generate": "write random problems, repeatably",
    "batch": "solve or audit many files into one table",
}
_DESCRIPTION = """\
Schedule jobs so that the worst delay (Lmax) is least, and prove it.
Jobs may have dependencies, deadlines, durations and owners."""
EXAMPLE = """
p2asp solve jobs.csv
p2asp audit jobs.csv
p2asp explain plan.xlsx --use all --start 2027-03-01
"""
_WRITE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # A large instance is millions of long-lived objects, which the default would keep rescanning.
    gc.set_threshold(50_000)
    if sys.stdout is None:
        return _fail("error: cannot write to standard output: it is closed", BAD_INPUT)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with sigterm_as_interrupt() as terminated:
        code = _run(words)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        _flush_or_discard(stream)
    return TERMINATED if terminated and code == INTERRUPTED else code


def _run(words: list[str]) -> int:
    try:
        arguments = _parse(words)
        code: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(f"error: {error}", BAD_INPUT)
    except Undecided as error:
        return _fail(f"undecided: {error}", UNDECIDED)
    except Rejected as fault:
        return _fail(f"undecided: the checker refused our own answer, a bug: {fault}", UNDECIDED)
    except MemoryError:
        return _fail("undecided: out of memory", UNDECIDED)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        return PIPE_CLOSED
    except OSError as error:
        # A fault in writing a named file has become an InputError by now.
        if error.errno in _WRITE_FAULTS and error.filename is None:
            return _fail(f"error: cannot write to standard output: {error.strerror}", BAD_INPUT)
        return _fail(f"error: {error}", BAD_INPUT)
    return code


def _parse(words: list[str]) -> argparse.Namespace:
    """argparse would ignore a failure to print the help or the version, so we print them."""
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):
            return _parser(words[0] if words else "").parse_args(words)
    finally:
        if printed.getvalue():
            print(printed.getvalue(), end="", flush=True)


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="p2asp", description=_DESCRIPTION)
    _end_help_with(EXAMPLE, parser)
    parser.add_argument("--version", action="version", version=f"p2asp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        # An abbreviation that worked once would have to keep working, and so block new options.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:
            module = import_module(f"p2asp.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
            _end_help_with(module.EXAMPLE, command)
    return parser


def _end_help_with(example: str, parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n" + textwrap.indent(example.strip("\n"), "  ")
    parser.formatter_class = argparse.RawDescriptionHelpFormatter


def _fail(message: str, code: int) -> int:
    with contextlib.suppress(OSError):  # The exit code still tells.
        print("p2asp: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    return code


def _flush_or_discard(stream: TextIO) -> None:
    """Python flushes again at exit, where a second failure would replace our exit code."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
