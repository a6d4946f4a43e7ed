"""``p2asp generate``"""

import argparse
from pathlib import Path

from p2asp.cli.exit_codes import DONE
from p2asp.cli.options import positive
from p2asp.cli.series_options import add_series_arguments, series_of
from p2asp.errors import InputError
from p2asp.files import write_atomically
from p2asp.wording import counted, printable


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
        print(series.instance(0, arguments.size).to_json())
    elif arguments.count is None:
        if Path(output).suffix.lower() in (".csv", ".itmo"):
            raise InputError(f"{printable(output)}: this writes JSON; pipe it to p2asp convert -")
        write_atomically(output, series.instance(0, arguments.size).to_json() + "\n")
    else:
        folder = _made_folder(output)
        for index in range(arguments.count):
            name = f"seed{series.seed}-{index + 1:04}-{series.family(index)}.json"
            text = series.instance(index, arguments.size).to_json() + "\n"
            write_atomically(folder / name, text)
        print(f"Wrote {counted(arguments.count, 'instance')} into {printable(output)}")
    return DONE


def _made_folder(name: str | None) -> Path:
    if name in (None, "", "-"):
        raise InputError("--count writes a file for each instance: name their folder with -o")
    folder = Path(str(name))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{printable(str(name))}: cannot make a folder: {error.strerror}"
        ) from None
    return folder
