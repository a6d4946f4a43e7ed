"""``p2asp batch``"""

import argparse
import json
import sys
from collections import Counter, deque
from collections.abc import Sequence

from p2asp.cli import options
from p2asp.cli.console import print_data, print_remark
from p2asp.cli.exit_codes import BAD_INPUT, DONE, FAILED, INTERRUPTED, UNDECIDED
from p2asp.cli.input_options import add_input_arguments, reading_options
from p2asp.cli.output_forms import form_for
from p2asp.cli.outputs import check_output, files_read
from p2asp.cli.parallel_options import add_parallel_arguments
from p2asp.cli.status_line import status_line
from p2asp.display.table import aligned
from p2asp.drivers.batch import Row, Settings, check_workers, files_in, outcome_of, rows_for
from p2asp.drivers.batch_file import BatchFile
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.notes import warnings_first
from p2asp.messages.wording import counted, printable
from p2asp.model.values import UNLIMITED
from p2asp.parallel.executor import open_executor
from p2asp.readers.options import TABLE_OPTIONS
from p2asp.readers.text.source import read_bytes
from p2asp.runtime.files import is_same_file
from p2asp.runtime.limits import Clock

_FORMS = ("jsonl", "json", "csv")  # As with --json, JSON here means one object on each line.
# The first that applies to any file is the batch's.
_EXIT_CODES = {
    BAD_INPUT: {"error"},
    FAILED: {"infeasible", "suboptimal", "invalid"},
    UNDECIDED: {"unknown", "undecided"},
}

EXAMPLE = """
p2asp batch plans/ --use all -o results.csv
p2asp batch plans/ --use all -o results.csv --resume
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, many=True)
    add = parser.add_argument
    add("--audit", action="store_true", help="audit each file, instead of solving it")
    options.add_machines(parser)
    options.add_time_limit(parser)
    options.add_rules(parser)
    add("--json", action="store_true", help="print JSON Lines instead of a table")
    add("-o", "--output", metavar="OUT", help="save rows as they finish: JSON Lines, or a .csv")
    add("--resume", action="store_true", help="keep the rows in OUT that still hold")
    add_parallel_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    settings = _settings(arguments)
    names = files_in(arguments.files)
    saved = _output(arguments, settings, names)
    earlier = {row["key"]: row for row in saved.rows.values()} if saved else {}
    rows: dict[str, Row] = {}
    unprinted, code = deque(names), DONE
    with open_executor(arguments.jobs, arguments.cluster) as executor, status_line() as show:
        check_workers(names, settings, executor)
        try:
            for name, row in rows_for(names, settings, executor, earlier):
                if saved:
                    saved.add(row)
                rows[name] = row
                while arguments.json and unprinted and unprinted[0] in rows:
                    print_data(json.dumps(rows[unprinted.popleft()]) + "\n")
                if not (arguments.json and sys.stdout.isatty()):
                    show(f"{len(rows):,} of {len(names):,} files done")
        except KeyboardInterrupt:
            code, reason = INTERRUPTED, "it was interrupted"
        except Undecided as error:
            code, reason = UNDECIDED, str(error)
    if saved:
        saved.put_in_order(names)
    _print([rows[name] for name in unprinted if name in rows], settings, arguments.json)
    outcomes = _summarise([rows[name] for name in names if name in rows])
    if kept := sum(earlier.get(row["key"]) is row for row in rows.values()):
        print_remark(f"{counted(kept, 'row')} kept from the earlier run.")
    if code:
        left = counted(len(names) - len(rows), "file")
        advice = " Add --resume to go on." if saved else ""
        print_remark(f"The batch stopped with {left} to go: {reason}.{advice}")
    return code or next((code for code, causes in _EXIT_CODES.items() if causes & outcomes), DONE)


def _settings(arguments: argparse.Namespace) -> Settings:
    reading = reading_options(arguments)
    reading |= {table: read_bytes(reading[table]) for table in TABLE_OPTIONS if table in reading}
    return Settings(
        audit=arguments.audit,
        machines=arguments.machines,
        time_limit=Clock(arguments.time_limit).seconds,
        rules=options.rules_of(arguments),
        reading=reading,
    )


def _output(
    arguments: argparse.Namespace, settings: Settings, names: list[str]
) -> BatchFile | None:
    """Also takes an earlier output out of ``names``, where a folder or a pattern put it."""
    output = arguments.output
    if not output:
        if arguments.resume:
            raise InputError("--resume needs -o, the file that holds the finished rows")
        return None
    check_output(output, [*files_read(arguments), *{"-"}.intersection(names)])
    saved = BatchFile(output, settings.columns, form_for(output, _FORMS) == "csv")
    itself = [name for name in names if name != "-" and is_same_file(output, name)]
    if arguments.resume or itself:
        try:
            saved.read()
        except InputError:
            check_output(output, itself)
            raise
    if not arguments.resume:
        saved.rows.clear()
    for name in itself:
        names.remove(name)
    return saved


def _print(rows: Sequence[Row], settings: Settings, as_json: bool) -> None:
    if as_json:
        print_data("".join(json.dumps(row) + "\n" for row in rows))
    elif rows:
        columns = [name for name in settings.columns if name not in ("error", "notes", "key")]
        header = [name.replace("_", " ") for name in columns]
        cells = [[_cell(row, name) for name in columns] for row in rows]
        print(aligned([header, *cells], left=(0, 1, 7)))
    sys.stdout.flush()


def _cell(row: Row, column: str) -> object:
    is_unlimited = column == "machines" and row[column] is None and not row["error"]
    return UNLIMITED if is_unlimited else row[column]


def _summarise(rows: Sequence[Row]) -> set[str]:
    """Prints the notes, the errors and the totals, and returns the outcomes that occurred."""
    files_by_note: dict[str, list[str]] = {}
    for row in rows:
        for note in row["notes"]:
            files_by_note.setdefault(note, []).append(row["file"])
    for note in map(str, warnings_first(files_by_note)):
        first, *others = files_by_note[note]
        more = f" and {len(others):,} more" if others else ""
        print(printable(f"{first}{more}: {note}"), file=sys.stderr)
    for row in rows:
        if row["error"]:
            print("error:", "\n  ".join(map(printable, row["error"].split("\n"))), file=sys.stderr)
    totals = Counter(map(outcome_of, rows))
    tally = ", ".join(f"{count:,} {outcome}" for outcome, count in totals.most_common())
    print(f"{counted(len(rows), 'file')}: {tally or 'nothing finished'}", file=sys.stderr)
    return set(totals)
