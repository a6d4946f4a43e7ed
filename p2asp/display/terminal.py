"""The Gantt chart as text: by name where that is short, or else as an overview."""

import re
import textwrap

from p2asp.display.axis import Axis
from p2asp.display.names import shortened
from p2asp.display.overview import Overview
from p2asp.display.rows import Row, bars_of, by_job
from p2asp.display.screen import ALERT, FAINT, Screen
from p2asp.display.slot_chart import slot_chart
from p2asp.display.table import display_width
from p2asp.display.times import Times
from p2asp.messages.wording import counted
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.model.result import Result

_NARROWEST_SCREEN, _MOST_BARS = 24, 40
_WIDEST_NAME, _WIDEST_OWNER, _WIDEST_SLOT, _TICK_WIDTH = 24, 10, 6, 7
_BLOCKS, _ASCII_BLOCKS = "·▁▂▃▄▅▆▇█", "._,-:=+*#"
Chart = tuple[list[str], list[str]]  # Its lines, and the sentences of its key.


def gantt_text(instance: Instance, result: Result, screen: Screen) -> str:
    """No line is wider than the screen. Empty if there is no schedule, or no room for one."""
    if not result.schedule or screen.width < _NARROWEST_SCREEN:
        return ""
    chart = None
    if instance.format == FORMAT_1 and result.machines:
        chart = slot_chart(instance, result, screen)
    elif len(instance.jobs) <= _MOST_BARS:
        chart = _bars(instance, result, screen)
    lines, key = chart or _overview(instance, result, screen)
    legend = textwrap.wrap(screen.encodable(" ".join(key)), screen.width)
    return "\n".join([*(line.rstrip() for line in lines), *legend])


def _bars(instance: Instance, result: Result, screen: Screen) -> Chart:
    """One line for each job, to scale as far as whole characters allow."""
    rows, axis = by_job(instance, bars_of(instance, result)), Axis(instance, result)
    names = _column([row.label for row in rows], min(_WIDEST_NAME, screen.width // 3), screen)
    owners = _column([r.bars[0].owner for r in rows], min(_WIDEST_OWNER, screen.width // 7), screen)
    gutter, span = display_width(names[0] + owners[0]), axis.end - axis.begin
    room = screen.width - gutter - 1
    room = min(room // span, _WIDEST_SLOT) * span or room
    meanings = {
        screen.either("█", "#"): "work",
        "!": "work after the deadline",
        "|": "a deadline",
        screen.either("◆", "*"): "a milestone",
        "~": "time off",
        "-": "a pause",
    }
    tracks = [_track(row, axis, room, "".join(meanings)) for row in rows]
    lines = [" " * gutter + _ruler(axis, room)]
    for name, owner, track in zip(names, owners, tracks, strict=True):
        shown = re.sub("!+", lambda late: screen.painted(late[0], ALERT), track)
        lines.append(name + screen.painted(owner, FAINT) + shown.rstrip())
    used = [f"{mark} {meaning}" for mark, meaning in meanings.items() if mark in "".join(tracks)]
    return lines, [f"{', '.join(used)}. Axis: {axis.caption.replace('–', '-')}."]


def _track(row: Row, axis: Axis, room: int, marks: str) -> str:
    work, late, deadline, milestone, away, paused = list(marks)
    (bar,), cells = row.bars, [" "] * (room + 1)

    def place(time: int) -> int:
        return round(axis.share(time) * room)

    for begin, end in row.off:
        cells[place(begin) : place(end)] = away * (place(end) - place(begin))
    due, first = bar.job.deadline, place(bar.start)
    if due is not None and axis.begin <= due <= axis.end:
        cells[place(due)] = deadline
    last = max(place(bar.end), first + 1)
    cells[first:last] = (work if bar.job.duration else milestone) * (last - first)
    if due is not None and bar.delay:
        overdue = min(max(first, place(due)), last - 1)
        cells[overdue:last] = late * (last - overdue)
    for begin, end in bar.pauses:  # The first and the last character always show work.
        since, until = max(place(begin), first + 1), min(place(end), last - 1)
        cells[since:until] = paused * (until - since)
    return "".join(cells)


def _overview(instance: Instance, result: Result, screen: Screen) -> Chart:
    axis, times = Axis(instance, result), Times(instance)
    gutter = min(_WIDEST_OWNER, screen.width // 4)
    overview = Overview(instance, result, axis, screen.width - gutter - 1)
    repeat = min(4, (screen.width - gutter - 1) // len(overview))
    blocks = screen.either(_BLOCKS, _ASCII_BLOCKS)
    rows = [(load.name, load.shares) for load in overview.loads]
    key = [
        f"{counted(len(result.schedule), 'job')}. Each step is {times.length(overview.size)};",
        f"{blocks[-1]} is {overview.scale}. {overview.omission}".rstrip(),
    ]
    if worst := max(overview.delays):
        rows.append(("delay", [delay / worst for delay in overview.delays]))
        key.append(f"Late: {counted(sum(overview.late), 'job')}, by up to {times.length(worst)}.")
    labels = _column(["time", *(name for name, _ in rows)], gutter, screen)
    room = repeat * (axis.end - axis.begin) // overview.size
    lines = [labels[0] + _ruler(axis, room)]
    for label, (_, shares) in zip(labels[1:], rows, strict=True):
        # Only a stretch with no idle place gets the full block, and only one with no job the dot.
        heights = (max(1, int(share * 8)) if share else 0 for share in shares)
        lines.append(label + "".join(blocks[height] * repeat for height in heights))
    return lines, key


def _ruler(axis: Axis, room: int) -> str:
    line = ""
    for time, label in axis.ticks(max(1, room // _TICK_WIDTH)):
        at = round(axis.share(time) * room)
        if (not line or at > len(line)) and at + len(label) <= room + 1:
            line = line.ljust(at) + label
    return line


def _column(texts: list[str], widest: int, screen: Screen) -> list[str]:
    """Texts of one width, with a space after them unless all are empty."""
    mark = screen.either("…", "..")
    cut = [shortened(screen.encodable(text), widest, display_width, mark) for text in texts]
    width = max(map(display_width, cut))
    return [text + " " * (width + bool(width) - display_width(text)) for text in cut]
