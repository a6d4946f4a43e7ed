"""``p2asp sweep``"""

import argparse
import json
import re
from collections.abc import Sequence
from dataclasses import asdict

from p2asp.cli import options
from p2asp.cli.console import print_notes, print_remark
from p2asp.cli.exit_codes import DONE, FAILED, UNDECIDED
from p2asp.cli.input_options import add_input_arguments, load_instance
from p2asp.cli.parallel_options import add_parallel_arguments
from p2asp.cli.status_line import status_line
from p2asp.display.table import aligned
from p2asp.display.verdict import caveat, ignores_durations, note_lines, other_notes, warnings
from p2asp.drivers.sweep import (
    MOST_COUNTS,
    Count,
    SweepRow,
    Task,
    common_notes,
    rows_for,
    tasks_for,
    unsearched_row,
)
from p2asp.drivers.sweep_summary import floor_tasks, summary
from p2asp.messages.errors import Undecided
from p2asp.messages.notes import Note, Remark, as_notes, warnings_first
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.values import UNLIMITED
from p2asp.parallel.executor import open_executor

EXAMPLE = """
p2asp sweep plan.json -m 1..6
p2asp sweep plan.csv --use all -m 2,4,unlimited
"""
_DASH = Remark("A dash under greedy means that it missed a hard deadline or a fixed start.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "-m",
        "--machines",
        type=_counts,
        default="1..8",
        metavar="COUNTS",
        help="a range such as 1..8 (the default), one count, or a list such as 2,4,unlimited",
    )
    options.add_time_limit(parser)
    options.add_rules(parser)
    parser.add_argument("--json", action="store_true", help="print the rows as a JSON list")
    add_parallel_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    instance, rules = load_instance(arguments), options.rules_of(arguments)
    tasks = tasks_for(instance, arguments.machines, arguments.time_limit, rules)
    solved = _rows([*tasks, *floor_tasks(tasks)], arguments)
    rows = solved[: len(tasks)]
    findings = _findings(instance, rows, solved[-1])
    notes = _notes(instance, rows)
    if arguments.json:
        print("[" + ",".join("\n " + json.dumps(asdict(row)) for row in rows) + "\n]")
        print_notes(warnings_first([*map(Remark, findings), *notes]))
    else:
        blocks = [warnings(notes), [_table(rows)], findings, note_lines(other_notes(notes))]
        print("\n\n".join("\n".join(block) for block in blocks if block))
    statuses = {row.status for row in rows}
    return UNDECIDED if "unknown" in statuses else FAILED if statuses == {"infeasible"} else DONE


def _counts(text: str) -> list[Count]:
    counts: list[Count] = []
    for part in text.split(","):
        if part.strip().lower() == UNLIMITED:
            counts.append(UNLIMITED)
            continue
        match = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:(?:\.\.|-)\s*([0-9]{1,18})\s*)?", part)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise argparse.ArgumentTypeError(
                f"{quoted(part)} is not a count of at least 1, a rising range such as 1..8, "
                "or unlimited"
            )
        counts += range(int(match[1]), int(match[2] or match[1]) + 1)[: MOST_COUNTS + 1]
    return counts


def _rows(tasks: Sequence[Task], arguments: argparse.Namespace) -> list[SweepRow]:
    """A row for every task, even if the work is cut short."""
    rows: dict[int | None, SweepRow] = {}
    reason = "it was interrupted"
    with open_executor(arguments.jobs, arguments.cluster) as executor, status_line() as show:
        try:
            for row in rows_for(tasks, executor):
                rows[row.machines] = row
                show(f"{len(rows)} of {len(tasks)} machine counts done")
        except KeyboardInterrupt:
            print_remark("Interrupted. The greedy fills in the other rows; Ctrl-C again quits.")
        except Undecided as error:
            reason = str(error)
    return [rows.get(task.machines) or unsearched_row(task, reason) for task in tasks]


def _findings(instance: Instance, rows: Sequence[SweepRow], widest: SweepRow) -> list[str]:
    proviso = caveat(instance.notes)
    if ignores_durations(instance.notes):
        return [f"These rows hold only{proviso}, so they do not say how many machines you need."]
    return [*summary(instance, rows, widest), *[f"This holds{proviso}."] * bool(proviso)]


def _table(rows: Sequence[SweepRow]) -> str:
    header = ["machines", "greedy", "lmax", "lower bound", "status", "proof"]
    cells: list[list[object]] = [
        [row.machines or UNLIMITED, row.greedy, row.lmax, _bound(row), row.status, row.proof]
        for row in rows
    ]
    if rows[0].plain_status is None:
        return aligned([header, *cells], left=(4, 5))
    header[2:3] = ["without rules", "with rules"]
    for line, row in zip(cells, rows, strict=True):
        line.insert(2, _without_rules(row))
    return aligned([header, *cells], left=(5, 6))


def _bound(row: SweepRow) -> int | None:
    return None if row.status == "infeasible" else row.lower_bound


def _without_rules(row: SweepRow) -> object:
    if row.plain_lmax is None:
        return row.plain_status
    gap = "" if row.plain_status == "optimal" else f"{row.plain_lower_bound}.."
    return f"{gap}{row.plain_lmax}"


def _notes(instance: Instance, rows: Sequence[SweepRow]) -> list[Note]:
    notes = common_notes(instance, {name for row in rows for name in row.attributes})
    counts: dict[Note, list[str]] = {}
    for row in rows:
        for note in as_notes(row.notes):
            counts.setdefault(note, []).append(str(row.machines or UNLIMITED))
    for note, machines in counts.items():
        is_of_all = len(machines) == len(rows)
        notes.append(note if is_of_all else Remark(f"(-m {','.join(machines)}) {note}"))
    if any(row.greedy is None and row.status != "infeasible" for row in rows):
        notes.append(_DASH)
    if conflicting := [row.machines or UNLIMITED for row in rows if row.conflict]:
        command = f"p2asp solve -m {conflicting[-1]}"
        notes.append(Remark(f"{command}, with these options, names what conflicts."))
    return notes
