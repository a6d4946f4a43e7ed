"""The ways in which a scheduler can be wrong, and how they are shown."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from p2asp.checker import deadlines
from p2asp.display.table import aligned
from p2asp.instance import Instance
from p2asp.testing.answers import Row
from p2asp.wording import printable

Kind = Literal["suboptimal", "wrong value", "invalid", "crash", "hang", "garbage"]
_MOST_LINES = 40


@dataclass(frozen=True)
class Failure:
    kind: Kind
    summary: str
    details: Sequence[str] = ()
    theirs: Sequence[Row] = ()
    better: Sequence[Row] = ()


def describe(instance: Instance, failure: Failure) -> str:
    """The fault, the instance, and the schedule beside a better one."""
    head = [f"{failure.kind}: {failure.summary}", *(f"  {line}" for line in failure.details)]
    blocks = ["\n".join(map(printable, head)), _jobs_table(instance)]
    if failure.theirs:
        blocks.append(_schedules_table(instance, failure))
    return "\n\n".join(map(_shortened, blocks))


def _jobs_table(instance: Instance) -> str:
    rows: list[list[object]] = [["job", "deadline", "release", "after"]]
    rows += [[job.id, job.deadline, job.release, " ".join(job.after)] for job in instance.jobs]
    if not any(job.release for job in instance.jobs):
        for row in rows:
            del row[2]
    return aligned(rows, left=(0, len(rows[0]) - 1))


def _schedules_table(instance: Instance, failure: Failure) -> str:
    columns = {"yours": _by_slot(instance, failure.theirs)}
    if failure.better:
        columns["better"] = _by_slot(instance, failure.better)
    slots = sorted({slot for column in columns.values() for slot in column})
    rows = [[slot, *(column.get(slot) for column in columns.values())] for slot in slots]
    return aligned([["slot", *columns], *rows], left=(1, 2))


def _by_slot(instance: Instance, rows: Sequence[Row]) -> dict[int, str]:
    """The jobs of each slot. Those that set Lmax are marked with their lateness."""
    due = deadlines(instance.jobs)
    late = {job: at + 1 - due[job] for job, at, _ in rows if job in due}
    worst = max(late.values(), default=None)
    slots = defaultdict(list)
    for job, at, _ in rows:
        slots[at].append(f"{job}({worst:+})" if job in late and late[job] == worst else job)
    return {at: " ".join(jobs) for at, jobs in slots.items()}


def _shortened(block: str) -> str:
    lines = block.split("\n")
    if len(lines) > _MOST_LINES + 1:
        lines[_MOST_LINES:] = [f"... and {len(lines) - _MOST_LINES:,} more"]
    return "\n".join(lines)
