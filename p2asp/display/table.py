"""Aligned plain-text tables, and the schedule as one."""

from collections.abc import Container, Sequence

from p2asp.checker import deadlines
from p2asp.instance import Instance
from p2asp.result import Placement
from p2asp.scheduling.problem import is_real
from p2asp.wording import printable

_WIDEST_PADDING = 48  # One very long name should not push every row that far.


def display_width(text: str) -> int:
    """Terminal columns that printable text takes."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(0, int(wcswidth(text)))


def aligned(rows: Sequence[Sequence[object]], left: Container[int] = ()) -> str:
    """Columns are right-aligned, except those in ``left``. None is shown as a dash."""
    columns = []
    for index, column in enumerate(zip(*rows, strict=True)):
        cells = ["-" if cell is None else printable(str(cell)) for cell in column]
        widths = list(map(display_width, cells))
        widest = min(max(widths), _WIDEST_PADDING)
        pad = str.ljust if index in left else str.rjust
        columns.append([pad(c, len(c) + widest - w) for c, w in zip(cells, widths, strict=True)])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def schedule_table(
    instance: Instance,
    schedule: Sequence[Placement],
    forced: Sequence[int] = (),
    most: int | None = None,
) -> str:
    """``forced`` is in the order of the instance's jobs. ``most`` limits the rows."""
    position = {job.id: index for index, job in enumerate(instance.jobs)}
    shown, calendar, due = schedule[:most], instance.calendar, deadlines(instance.jobs)
    jobs = [instance.jobs[position[row.id]] for row in shown]
    limits = [due[row.id] if is_real(due[row.id]) else None for row in shown]
    columns: dict[str, Sequence[object]] = {"slot": [row.start for row in shown]}
    if calendar:
        columns["date"] = [calendar.date_of(row.start) for row in shown]
    columns["machine"] = [row.machine for row in shown]
    columns["job"] = [job.id for job in jobs]
    if any(job.name != job.id for job in jobs):
        columns["label"] = [job.label or "" for job in jobs]
    if any(job.release > 0 for job in jobs):
        columns["release"] = [job.release for job in jobs]
    columns["deadline"] = limits
    if calendar and instance.has_deadlines:
        columns["due"] = [None if end is None else calendar.date_of(end - 1) for end in limits]
    if forced:
        ends = (forced[position[row.id]] for row in shown)
        columns["forced deadline"] = [end if is_real(end) else None for end in ends]
    columns["lateness"] = [
        None if end is None else row.start + 1 - end for row, end in zip(shown, limits, strict=True)
    ]
    left = [index for index, name in enumerate(columns) if name in ("job", "label")]
    table = aligned([list(columns), *zip(*columns.values(), strict=True)], left)
    hidden = len(schedule) - len(shown)
    return table + (f"\n... and {hidden:,} more; --all lists every job" if hidden else "")
