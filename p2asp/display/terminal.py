"""The Gantt chart as text: by name where that is short, or else as an overview."""

import os
import shutil
import textwrap
from dataclasses import dataclass
from typing import TextIO

from p2asp.display.names import distinct_names, shortened
from p2asp.display.table import display_width
from p2asp.display.timeline import Column, Timeline
from p2asp.instance import Instance
from p2asp.result import Result
from p2asp.wording import counted

_MOST_LINES = 20
_NARROWEST_CUT_NAME, _WIDEST_NAME = 8, 24
_GUTTER = 5
_ON_TIME, _LATE, _FAINT, _ALERT = "97;44", "1;97;41", "2", "1;31"
_BLOCKS, _ASCII_BLOCKS = "·▁▂▃▄▅▆▇█", "._,-:=+*#"


@dataclass(frozen=True)
class Screen:
    width: int = 80
    colour: bool = False
    encoding: str = "utf-8"

    @classmethod
    def of(cls, stream: TextIO) -> "Screen":
        """A pipe gets no colour, and is 80 wide unless COLUMNS says otherwise."""
        wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        width = shutil.get_terminal_size().columns
        return cls(width, wanted and stream.isatty(), stream.encoding or "utf-8")

    def painted(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour else text

    def encodable(self, text: str) -> str:
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def either(self, preferred: str, plain: str) -> str:
        return preferred if self.encodable(preferred) == preferred else plain


def gantt_text(instance: Instance, result: Result, screen: Screen) -> str:
    """No line is wider than the screen. Empty if there is no schedule, or no room for one."""
    timeline = Timeline(instance, result)
    if not result.schedule or screen.width < 2 * _GUTTER + len(str(timeline.edges[-1])):
        return ""
    lines, key = _by_name(timeline, screen) or _overview(timeline, screen)
    legend = textwrap.wrap(" ".join([*key, timeline.omitted_machines]), screen.width)
    return "\n".join([*(line.rstrip() for line in lines), *legend])


def _by_name(timeline: Timeline, screen: Screen) -> tuple[list[str], list[str]] | None:
    calendar = timeline.instance.calendar
    most_bands = (_MOST_LINES + 1) // (len(timeline.lanes) + (3 if calendar else 2))
    gutter = max(_GUTTER, len(f"M{timeline.lanes[-1]} "))
    room = screen.width - gutter
    if len(timeline) > most_bands * (room // 3):
        return None
    names = distinct_names(timeline.instance)
    for row in timeline.result.schedule:
        mark = "!" if timeline.lateness(row.id, row.start) else ""
        names[row.id] = mark + screen.encodable(names[row.id])
    longest = min(_WIDEST_NAME, max(map(display_width, names.values())))
    heading = max(len(str(timeline.edges[-2])), len("2000-01-01") if calendar else 0) + 1
    width = min(max(longest + 2, heading), room // -(-len(timeline) // most_bands))
    if width < max(min(longest, _NARROWEST_CUT_NAME) + 2, heading):
        return None
    columns, lines = timeline.columns(), []
    bands = -(-len(columns) // (room // width))
    across = -(-len(columns) // bands)
    labels = ["time", *(["date"] if calendar else []), *(f"M{m}" for m in timeline.lanes)]
    for first in range(0, len(columns), across):
        band = [_column(timeline, c, names, width, screen) for c in columns[first : first + across]]
        for label, *cells in zip(labels, *band, strict=True):
            lines.append(label.ljust(gutter) + "".join(cells))
        lines.append("")
    key = ["! marks a late job."] if timeline.has_late_jobs else []
    if any(column.is_gap for column in columns):
        key.append("~ is a longer idle stretch.")
    return lines[:-1], key


def _column(
    timeline: Timeline, column: Column, names: dict[str, str], width: int, screen: Screen
) -> list[str]:
    rows = [str(column.begin).ljust(width)]
    if calendar := timeline.instance.calendar:
        rows.append(str(calendar.date_of(column.begin) or "").ljust(width))
    for cell in column.cells:
        if cell.job is None:
            idle = "~" * (width - 2) if column.is_gap else "."
            rows += [screen.painted(f" {idle}".ljust(width), _FAINT)] * cell.span
            continue
        name = shortened(names[cell.job], width - 2, display_width, screen.either("…", ".."))
        bar = f"[{name}{' ' * (width - 2 - display_width(name))}]"
        late = timeline.lateness(cell.job, column.begin)
        rows.append(screen.painted(bar, _LATE if late else _ON_TIME))
    return rows


def _overview(timeline: Timeline, screen: Screen) -> tuple[list[str], list[str]]:
    room = screen.width - _GUTTER
    overview = timeline.overview(room)
    stretches = overview.stretches
    repeat = min(4, room // len(stretches))
    marks = [stretch for stretch in stretches for _ in range(repeat)]
    axis = ""
    for index, stretch in enumerate(stretches):
        at, label = index * repeat, str(stretch.begin)
        if index % 5 == 0 and (not at or at > len(axis) + 2) and at + len(label) <= room:
            axis = axis.ljust(at) + label
    blocks = screen.either(_BLOCKS, _ASCII_BLOCKS)
    # Only a stretch with no idle place gets the full block, and only one with no job the dot.
    busy = "".join(blocks[max(1, int(mark.load * 8)) if mark.jobs else 0] for mark in marks)
    lines = [f"time {axis}", f"busy {busy}"]
    if timeline.has_late_jobs:
        late = "".join("!" if mark.late else " " for mark in marks).rstrip()
        lines.append("late " + screen.painted(late, _ALERT))
    if any(stretch.has_gap for stretch in stretches):
        lines.append("gap  " + "".join("~" if mark.has_gap else " " for mark in marks))
    return lines, [f"{counted(len(timeline.result.schedule), 'job')}.", overview.key(blocks[-1])]
