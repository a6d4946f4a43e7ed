"""``p2asp convert``: writes any readable file as our JSON, CSV, a workbook or ITMO text."""

import argparse
import dataclasses
import sys
from pathlib import Path
from pkgutil import resolve_name

from p2asp.cli.console import print_data
from p2asp.cli.exit_codes import DONE
from p2asp.cli.input_options import add_input_arguments, load_instance
from p2asp.cli.options import add_machines
from p2asp.cli.output_forms import form_for
from p2asp.cli.outputs import output_file
from p2asp.messages.errors import InputError
from p2asp.messages.notes import as_notes
from p2asp.messages.wording import printable, quoted
from p2asp.runtime.files import write_atomically
from p2asp.writers.losses import losses

_WRITERS = {
    "csv": "p2asp.writers:instance_csv",
    "xlsx": "p2asp.writers.sheets:instance_xlsx",
    "itmo": "p2asp.writers:itmo_instance",
}
_FORMS = ("json", *_WRITERS)

EXAMPLE = """
p2asp convert plan.csv --use all -o plan.json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    add_machines(parser, "the machine count to write, or unlimited")
    parser.add_argument("-o", "--output", metavar="OUT", help="write to OUT, not standard output")
    parser.add_argument("--to", choices=_FORMS, help="default: the extension of OUT, or json")


def run(arguments: argparse.Namespace) -> int:
    output = output_file(arguments)
    form = form_for(output, _FORMS, arguments.to or _form_of(output))
    instance = load_instance(arguments)
    if arguments.machines is not None:
        instance = dataclasses.replace(instance, machines=arguments.machines)
    notes = as_notes(instance.notes)
    if form == "json":
        text = instance.to_json() + "\n"
    else:
        text = resolve_name(_WRITERS[form])(instance)
        notes += losses(instance, text, form)
    if output:
        write_atomically(output, text)
    else:
        print_data(text)
    for note in notes:
        print(printable(str(note)), file=sys.stderr)
    return DONE


def _form_of(output: str | None) -> str:
    extension = Path(output or "").suffix.lower()[1:]
    if extension and extension not in _FORMS:
        raise InputError(
            f"cannot tell the format from {quoted(output)}; "
            f"end its name in .{', .'.join(_FORMS)}, or give --to"
        )
    return extension or "json"
