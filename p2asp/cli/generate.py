"""``p2asp generate``"""

import argparse
import os

from p2asp.cli.console import print_data
from p2asp.cli.exit_codes import DONE
from p2asp.cli.options import positive
from p2asp.cli.output_forms import form_for
from p2asp.cli.outputs import check_output, check_unused, holds, made_folder
from p2asp.cli.series_options import add_series_arguments, series_of
from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, printable
from p2asp.runtime.files import write_atomically
from p2asp.testing.families import Series

EXAMPLE = """
p2asp generate -n 30 --seed 7 -o jobs.json
p2asp generate --use durations,resources --count 20 -o plans
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_series_arguments(parser)
    add = parser.add_argument
    size = positive("the size")
    add("-n", "--size", type=size, default=20, metavar="N", help="number of jobs (default: 20)")
    add("--count", type=positive("the count"), metavar="N", help="write N files into a folder")
    add("-o", "--output", metavar="OUT", help="the file, or with --count the folder")


def run(arguments: argparse.Namespace) -> int:
    series, output = series_of(arguments), arguments.output
    if arguments.count in (None, 1) and output in (None, "-"):
        print_data(_text(series, 0, arguments.size))
    elif arguments.count is None:
        check_output(output, [])
        form_for(output, ["json"])
        write_atomically(output, _text(series, 0, arguments.size))
    else:
        _fill(output, series, arguments.count, arguments.size)
        print(f"Wrote {counted(arguments.count, 'instance')} into {printable(output)}")
    return DONE


def _text(series: Series, index: int, size: int) -> str:
    return series.instance(index, size).to_json() + "\n"


def _fill(name: str | None, series: Series, count: int, size: int) -> None:
    """Writes the files that are missing, unless one of the names is taken by something else."""
    if not name or name == "-":
        raise InputError("--count writes a file for each instance: name their folder with -o")
    folder, missing = made_folder(name), {}
    for index in range(count):
        path = folder / f"seed{series.seed}-{index + 1:04}-{series.family(index)}.json"
        if not (os.path.lexists(path) and holds(path, _text(series, index, size))):
            check_unused(path)
            missing[index] = path
    for index, path in missing.items():
        write_atomically(path, _text(series, index, size))
