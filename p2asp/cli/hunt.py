"""``p2asp hunt``"""

import argparse
import sys
from pathlib import Path

from p2asp.cli.console import print_notes, print_remark
from p2asp.cli.exit_codes import DONE, FAILED, INTERRUPTED, UNDECIDED
from p2asp.cli.options import positive
from p2asp.cli.output_forms import form_for
from p2asp.cli.outputs import check_output
from p2asp.cli.parallel_options import add_parallel_arguments
from p2asp.cli.series_options import add_series_arguments, series_of
from p2asp.cli.status_line import status_line
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.notes import Caution, Note, Remark
from p2asp.messages.wording import counted, on_machines, printable
from p2asp.model.instance import Instance
from p2asp.model.values import UNLIMITED
from p2asp.parallel.executor import open_executor
from p2asp.runtime.files import is_stream, write_atomically
from p2asp.runtime.limits import Clock
from p2asp.testing import schedulers
from p2asp.testing.built_in import BUILT_IN
from p2asp.testing.cases import Case, case_text, proved_optimum, read_case
from p2asp.testing.failures import describe
from p2asp.testing.families import Series
from p2asp.testing.hunt import Found, Hunt

_DEFAULT_COUNT = 3000
_DEFAULT_SECONDS = 20.0
_JOBS_PER_MACHINE = 8
_LARGEST_DEFAULT_SIZE = 64
_JOBS_IN_A_PLAN = 10

EXAMPLE = """
p2asp hunt --command "python scheduler.py" -o case.json
p2asp hunt --scheduler scheduler:schedule --use durations,resources --gap 2
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group(required=True).add_argument
    either("--command", metavar="CMD", help="a shell command: instance in, schedule out")
    either("--scheduler", metavar="NAME", help=f"module:function, or {', '.join(BUILT_IN)}")
    add = parser.add_argument
    add("--format", choices=schedulers.FORMATS, default="json", help="what CMD reads and writes")
    add("-o", "--output", metavar="CASE", help="save the smallest failing instance as a test case")
    add("--gap", type=int, default=0, metavar="G", help="accept a worst delay up to G too large")
    add_series_arguments(parser)
    add(
        "-n",
        "--size",
        type=positive("the size"),
        metavar="N",
        help=f"the most jobs in an instance (default: {_JOBS_PER_MACHINE} for each machine; "
        f"{_JOBS_IN_A_PLAN} with --use)",
    )
    add(
        "--count",
        type=positive("the count"),
        metavar="N",
        help=f"instances to try (default: {_DEFAULT_COUNT}, or what {_DEFAULT_SECONDS:g} s allow)",
    )
    add("--time-limit", type=float, metavar="S", help="stop looking after S seconds")
    add(
        "--timeout",
        type=float,
        default=schedulers.DEFAULT_TIMEOUT,
        metavar="S",
        help="seconds without an answer that count as a hang (default: %(default)g)",
    )
    add_parallel_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    series, scheduler = series_of(arguments), _scheduler(arguments)
    size = arguments.size or _default_size(series)
    count, seconds = arguments.count, arguments.time_limit
    if count is None and seconds is None:
        count, seconds = _DEFAULT_COUNT, _DEFAULT_SECONDS
    clock = Clock(seconds)
    setting = f"up to {counted(size, 'job')} {on_machines(series.machines)}"
    notes: list[Note] = []
    code = DONE
    with open_executor(arguments.jobs, arguments.cluster) as executor, status_line() as show:
        print(f"Trying instances of {setting}, with seed {series.seed}", file=sys.stderr)
        hunt = Hunt(scheduler, executor, arguments.gap, lambda hunt: show(_status(hunt)))
        try:
            hunt.search(series, size, count or sys.maxsize, clock)
            if hunt.smallest:
                hunt.shrink()
                if hunt.smallest.failure.kind != "hang" and not hunt.repeats():
                    notes.append(Caution("a second run did not fail in this way."))
        except KeyboardInterrupt:
            notes, code = [Remark("The hunt was interrupted.")], INTERRUPTED
        except Undecided as reason:
            notes, code = [Remark(f"The hunt stopped early: {reason}.")], UNDECIDED
    crashed = hunt.smallest and hunt.smallest.failure.kind == "crash"
    if crashed and arguments.cluster and arguments.command:
        notes.append(
            Remark("The command runs on the cluster's workers, so each of them must have it.")
        )
    print_notes(notes)
    if hunt.smallest:
        _report(hunt, series)
        if arguments.output:
            _save(hunt.smallest, arguments.gap, arguments.output)
        return FAILED
    if code == DONE and count and hunt.tried < count:
        print_remark(f"It stopped after {seconds:g} s; --count or --time-limit allows more.")
    return _report_no_failure(hunt, arguments.count or 1, code)


def _default_size(series: Series) -> int:
    if series.parts:  # The optimum of a plan takes far longer to prove.
        return max(_JOBS_IN_A_PLAN, min(2 * series.width + 1, _LARGEST_DEFAULT_SIZE))
    return min(_JOBS_PER_MACHINE * series.width, _LARGEST_DEFAULT_SIZE)


def _scheduler(arguments: argparse.Namespace) -> schedulers.Scheduler:
    """Also refuses, before any work is done, the settings that cannot work."""
    if arguments.gap < 0:
        raise InputError(f"--gap must be 0 or more, not {arguments.gap}")
    if arguments.releases and arguments.format == "itmo":
        raise InputError("ITMO text cannot hold release times; leave out --releases")
    if arguments.format == "itmo" and (arguments.use or arguments.machines == UNLIMITED):
        raise InputError("ITMO text holds only one-slot jobs, for a number of machines")
    scheduler = schedulers.choose(
        arguments.scheduler, arguments.command, arguments.format, arguments.timeout
    )
    if output := arguments.output:
        check_output(output, schedulers.files_behind(scheduler) if Path(output).is_file() else [])
        form_for(output, ["json"])
    if arguments.cluster and isinstance(scheduler, schedulers.Function):
        return scheduler.portable()
    return scheduler


def _status(hunt: Hunt) -> str:
    if hunt.smallest:
        return f"found: {hunt.smallest.failure.kind}; shrinking: {_size(hunt.smallest.instance)}"
    return f"{counted(hunt.tried, 'instance')} tried, no failure"


def _size(instance: Instance) -> str:
    edges = sum(len(job.after) for job in instance.jobs)
    return f"{counted(len(instance.jobs), 'job')} and {counted(edges, 'edge')}"


def _report(hunt: Hunt, series: Series) -> None:
    assert hunt.first and hunt.smallest
    print(describe(*hunt.smallest), end="\n\n")
    origin = f"{series.family(hunt.tried - 1)}, {_size(hunt.first.instance)}"
    print(f"Found at instance {hunt.tried:,} of seed {series.seed} ({origin}).")
    rest = "no job or edge can be removed" if hunt.is_minimal else "it may shrink further"
    print(f"Shrunk to {_size(hunt.smallest.instance)}; {rest}.")


def _save(found: Found, gap: int, output: str) -> None:
    replacing = _replacing(Path(output))
    try:
        optimum = proved_optimum(found.instance)
    except Undecided as reason:
        write_atomically(output, found.instance.to_json() + "\n")
        print(printable(f"Saved as {output}, but not as a test case: {reason}") + replacing)
        return
    write_atomically(output, case_text(Case(found.instance, optimum, gap), found.failure))
    print(printable(f"Saved as {output}, with the optimum {optimum}.") + replacing)
    if Path(output).suffix.lower() != ".json":
        print_remark("pytest finds .json cases by itself; name this one on its command line.")


def _replacing(path: Path) -> str:
    if is_stream(path) or not path.exists():
        return ""
    try:
        return f"\nThat replaced the saved case of {_size(read_case(path).instance)}."
    except InputError:
        return "\nThat replaced the file of that name."


def _report_no_failure(hunt: Hunt, required: int, code: int) -> int:
    passed = counted(hunt.tried - hunt.undecided, "instance")
    if hunt.undecided:
        print(f"undecided: {passed} passed, but {hunt.undecided:,} could not be judged")
        print_remark(f"In the first of them, {hunt.why_undecided}")
    elif code != DONE or hunt.tried < required:
        print(f"undecided: {passed} passed before the hunt was cut short")
    else:
        within = f"within {hunt.gap} of the optimum" if hunt.gap else "optimal"
        print(f"no failure found: valid and {within} on {passed}")
        return DONE
    return code or UNDECIDED
