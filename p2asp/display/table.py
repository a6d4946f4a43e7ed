"""Aligned plain-text tables, and the schedule as one."""

from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import repeat

from p2asp.display.names import resources_of
from p2asp.display.times import Times
from p2asp.messages.wording import printable
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.model.result import Placement
from p2asp.model.working_time import Runs

_WIDEST_PADDING = 48  # One very long name should not push every row that far.
_OF_TEXT = ("job", "label", "uses", "chosen", "paused")


def display_width(text: str) -> int:
    """Terminal columns that printable text takes."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(0, int(wcswidth(text)))


def aligned(rows: Sequence[Sequence[object]], left: Container[int] = ()) -> str:
    """Columns are right-aligned, except those in ``left``. None is shown as a dash."""
    return _side_by_side(zip(*rows, strict=True), left)


def _side_by_side(columns: Iterable[Sequence[object]], left: Container[int]) -> str:
    padded = [_padded(column, index in left) for index, column in enumerate(columns)]
    return "\n".join(map(str.rstrip, map("  ".join, zip(*padded, strict=True))))


def _padded(column: Sequence[object], is_left: bool) -> list[str]:
    cells = ["-" if cell is None else f"{cell}" for cell in column]
    pad, text = str.ljust if is_left else str.rjust, "".join(cells)
    if text.isascii() and text.isprintable():  # Then no cell needs a look of its own.
        return list(map(pad, cells, repeat(min(max(map(len, cells)), _WIDEST_PADDING))))
    cells = list(map(printable, cells))
    widths = list(map(display_width, cells))
    widest = min(max(widths), _WIDEST_PADDING)
    return [pad(c, len(c) + widest - w) for c, w in zip(cells, widths, strict=True)]


def schedule_table(
    instance: Instance,
    schedule: Sequence[Placement],
    forced: Mapping[str, int] | None = None,
    most: int | None = None,
) -> str:
    """``forced`` has forced deadlines by job id, and ``most`` limits the rows."""
    by_id = {job.id: job for job in instance.jobs}
    shown, calendar = schedule[:most], instance.calendar
    jobs = [by_id[row.id] for row in shown]
    starts, ends = [row.start for row in shown], [row.end for row in shown]
    times = Times(instance, {row.id: row.start for row in schedule} if calendar else {})
    limits = [job.deadline for job in jobs] if instance.has_deadlines else [0] * len(jobs)
    is_plan = instance.format != FORMAT_1

    def numbers(slots: Iterable[int | None]) -> Sequence[object]:
        if instance.slot_length == 1:
            return list(slots)
        return [None if time is None else times.number(time) for time in slots]

    columns = {"start" if is_plan else "slot": numbers(starts)}
    if is_plan:
        columns["end"], columns["duration"] = numbers(ends), numbers(j.duration for j in jobs)
    if calendar:
        days = list(map(times.days, jobs, starts, ends))
        period = "week" if calendar.slot == "week" else "day"
        columns[f"first {period}" if is_plan else "date"] = [first for first, _ in days]
        if is_plan:
            columns[f"last {period}"] = [last for _, last in days]
    if any(row.machine for row in shown):
        columns["machine"] = [row.machine for row in shown]
    columns["job"] = ids = [row.id for row in shown]
    # These look only at the jobs that are shown. If that is all, their own order is quicker.
    unordered = instance.jobs if len(jobs) == len(instance.jobs) else jobs
    if any(job.label and job.label != job.id for job in unordered):
        columns["label"] = [job.label or "" for job in jobs]
    if any(job.uses for job in unordered):
        columns["uses"] = list(map(resources_of, jobs))
    if any(job.one_of for job in unordered):
        columns["chosen"] = [", ".join(row.chosen) for row in shown]
    if any(job.release > 0 for job in unordered):
        columns["release"] = numbers(job.release for job in jobs)
    if instance.has_deadlines or not is_plan:
        columns["deadline"] = numbers(limits)
        if calendar and instance.has_deadlines:
            columns["due"] = [None if end is None else calendar.due_day(end) for end in limits]
        if forced:
            columns["forced deadline"] = numbers(map(forced.get, ids))
        pairs = zip(ends, limits, strict=True)
        columns["lateness"] = numbers(None if by is None else end - by for end, by in pairs)
    if instance.chooses_or_pauses:
        pauses = list(map(Runs(instance).pauses, jobs, starts, (row.chosen for row in shown)))
        if any(pauses):
            columns["paused"] = [times.spans(own, 1) for own in pauses]
    left = [index for index, name in enumerate(columns) if name in _OF_TEXT]
    lines = [_side_by_side(([name, *cells] for name, cells in columns.items()), left)]
    if hidden := len(schedule) - len(shown):
        lines.append(f"... and {hidden:,} more; --all lists every job")
    if is_plan and times.unit != "slots":
        lines.append(f"Times in the table count {times.unit} from the start.")
    if is_plan and "forced deadline" in columns:
        lines.append("A job must end by its forced deadline for all later deadlines to be met.")
    return "\n".join(lines)
