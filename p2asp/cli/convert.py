"""``p2asp convert``: writes any readable file as our JSON, CSV or ITMO text."""

import argparse
import dataclasses
import io
import sys
from pathlib import Path

from p2asp.cli.exit_codes import DONE
from p2asp.cli.input_options import add_input_arguments, load_instance
from p2asp.errors import InputError
from p2asp.files import is_same_file, write_atomically
from p2asp.wording import printable, quoted
from p2asp.writers import instance_csv, itmo_instance
from p2asp.writers.losses import losses

_WRITERS = {"csv": instance_csv, "itmo": itmo_instance}
_FORMS = ("json", *_WRITERS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "-m", "--machines", type=int, metavar="N", help="the machine count to write"
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="write to OUT, not standard output")
    parser.add_argument("--to", choices=_FORMS, help="default: the extension of OUT, or json")


def run(arguments: argparse.Namespace) -> int:
    output = None if arguments.output == "-" else arguments.output
    form = arguments.to or _form_of(output)
    instance = load_instance(arguments)
    if output and arguments.file != "-" and is_same_file(output, arguments.file):
        raise InputError(f"{printable(output)} is the input; write to another file")
    if arguments.machines is not None:
        instance = dataclasses.replace(instance, machines=arguments.machines)
    notes = list(instance.notes)
    if form == "json":
        text = instance.to_json() + "\n"
    else:
        text = _WRITERS[form](instance)
        notes += losses(instance, text, form)
    if output:
        write_atomically(output, text)
    else:
        if isinstance(sys.stdout, io.TextIOWrapper):  # A file's content must not follow the locale.
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        sys.stdout.write(text)
    for note in notes:
        print(printable(note), file=sys.stderr)
    return DONE


def _form_of(output: str | None) -> str:
    extension = Path(output or "").suffix.lower()[1:]
    if extension and extension not in _FORMS:
        raise InputError(
            f"cannot tell the format from {quoted(output)}; "
            "name the file .json, .csv or .itmo, or give --to"
        )
    return extension or "json"
