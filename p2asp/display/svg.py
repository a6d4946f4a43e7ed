"""The Gantt chart as a stand-alone SVG image.

It has no style sheet and no ids, so several can share a notebook without affecting each other.
"""

from p2asp.display.names import distinct_names
from p2asp.display.svg_text import FONT, text_element, text_width, wrapped, xml
from p2asp.display.timeline import Cell, Column, Timeline
from p2asp.display.verdict import verdict_line
from p2asp.instance import Instance
from p2asp.result import Result
from p2asp.wording import counted

_WIDTH, _MARGIN, _LINE, _SIZE, _SMALL = 920, 14, 15, 12, 11
_PADDING, _WIDEST_NAME = 7, 92
_MOST_NAMED_JOBS, _MOST_PLACES = 1000, 4000
_STRETCHES, _OVERVIEW_HEIGHT = 110, 90
_MUTED, _ALERT = 'fill="#57606a"', 'fill="#a4161a" font-weight="bold"'
_ON_TIME = 'fill="#dcebfa" stroke="#3b6ea5"'
_LATE = 'fill="#fde3df" stroke="#a4161a" stroke-width="2"'
_IDLE = 'fill="none" stroke="#8c959f" stroke-dasharray="3 3"'


def gantt_svg(instance: Instance, result: Result) -> str:
    """Every job by name, in as many bands as it takes; a very large schedule as an overview."""
    timeline, verdict = Timeline(instance, result), verdict_line(result)
    drawing = _Drawing()
    drawing.paragraph(verdict, 'font-weight="bold"')
    places = len(timeline) * len(timeline.lanes)
    if len(result.schedule) > _MOST_NAMED_JOBS or places > _MOST_PLACES:
        _draw_overview(drawing, timeline)
    elif result.schedule:
        _Bands(drawing, timeline).draw()
    if result.schedule and timeline.omitted_machines:
        drawing.paragraph(timeline.omitted_machines, _MUTED)
    height = drawing.y + _MARGIN
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}"'
            f' viewBox="0 0 {_WIDTH} {height}" role="img" font-family="{FONT}"'
            f' font-size="{_SIZE}" fill="#1f2328">',
            f"<title>Gantt chart. {xml(verdict)}</title>",
            '<rect width="100%" height="100%" fill="#fff"/>',
            *drawing.parts,
            "</svg>\n",
        ]
    )


class _Drawing:
    """Elements from the top down. ``y`` is how far they reach."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.y = _MARGIN - 4

    def paragraph(self, text: str, style: str) -> None:
        self.y += 4
        for line in wrapped(text, _SIZE + 1, _WIDTH - 2 * _MARGIN, 6):
            self.y += _LINE
            self.parts.append(text_element(_MARGIN, self.y - 3, line, style))


class _Bands:
    def __init__(self, drawing: _Drawing, timeline: Timeline) -> None:
        self.drawing, self.timeline = drawing, timeline
        self.columns, self.calendar = timeline.columns(), timeline.instance.calendar
        self.names = distinct_names(timeline.instance)
        self.left = _MARGIN + max(34, round(text_width(f"M{timeline.lanes[-1]}", _SIZE)) + 8)
        name = max(text_width(name, _SIZE) for name in self.names.values())
        uncut = [str(timeline.edges[-2]), "2000-01-01" if self.calendar else "idle"]
        uncut += [line for c in self.columns for cell in c.cells for line in self._remarks(c, cell)]
        needed = max(min(name, _WIDEST_NAME), *(text_width(text, _SIZE) for text in uncut))
        room = _WIDTH - _MARGIN - self.left
        bands = -(-len(self.columns) // max(1, int(room // (needed + 2 * _PADDING))))
        self.across = -(-len(self.columns) // bands)
        self.width = min(room // self.across, round(max(name, needed)) + 6 * _PADDING)
        self.name_lines = 1 if name <= self.width - 2 * _PADDING else 2
        remark_lines = bool(timeline.deadlines) + timeline.has_late_jobs
        self.height = (self.name_lines + remark_lines) * _LINE + 12

    def draw(self) -> None:
        drawing = self.drawing
        for first in range(0, len(self.columns), self.across):
            drawing.y += 10
            headings = ["time", "date"] if self.calendar else ["time"]
            top = drawing.y + len(headings) * _LINE + 4
            for row, heading in enumerate(headings, 1):
                drawing.parts.append(
                    text_element(_MARGIN, drawing.y + row * _LINE, heading, _MUTED)
                )
            for lane, machine in enumerate(self.timeline.lanes):
                middle = top + lane * self.height + self.height // 2 + 4
                drawing.parts.append(text_element(_MARGIN, middle, f"M{machine}", _MUTED))
            for index, column in enumerate(self.columns[first : first + self.across]):
                x = self.left + index * self.width
                drawing.parts += self._heading(column, x, top)
                drawing.parts += [self._cell(column, cell, x, top) for cell in column.cells]
            drawing.y = top + len(self.timeline.lanes) * self.height

    def _heading(self, column: Column, x: int, top: int) -> list[str]:
        y = self.drawing.y
        parts = [f'<path d="M{x + 1.5} {y + 4}V{top}" stroke="#8c959f"/>']
        parts.append(text_element(x + _PADDING, y + _LINE, str(column.begin), _MUTED))
        if day := self.calendar and self.calendar.date_of(column.begin):
            parts.append(text_element(x + _PADDING, y + 2 * _LINE, str(day), _MUTED))
        return parts

    def _cell(self, column: Column, cell: Cell, x: int, top: int) -> str:
        remarks, height = self._remarks(column, cell), cell.span * self.height
        if cell.job is None:
            title, style, lines = "idle", _IDLE, [(" ".join(remarks) or "idle", _MUTED)]
        else:
            name = self.names[cell.job]
            title = ", ".join([name, f"slot {column.begin}", *remarks])
            style = _LATE if self.timeline.lateness(cell.job, column.begin) else _ON_TIME
            shown = wrapped(name, _SIZE, self.width - 2 * _PADDING, self.name_lines)
            lines = [(line, "") for line in shown] + [("", "")] * (self.name_lines - len(shown))
            for remark, colour in zip(remarks, (_MUTED, _ALERT), strict=False):
                lines.append((remark, f'font-size="{_SMALL}" {colour}'))
        # An inner <svg> clips, in case the reader's font is wider than the estimate.
        return (
            f'<svg x="{x}" y="{top + cell.lane * self.height}" width="{self.width}"'
            f' height="{height}"><title>{xml(title)}</title><rect x="1.5" y="1.5"'
            f' width="{self.width - 3}" height="{height - 3}" rx="3" {style}/>'
            + "".join(
                text_element(_PADDING, row * _LINE + 3, text, attributes)
                for row, (text, attributes) in enumerate(lines, 1)
                if text
            )
            + "</svg>"
        )

    def _remarks(self, column: Column, cell: Cell) -> list[str]:
        if column.is_gap:
            return [f"{column.end - column.begin:,} slots idle"]
        if cell.job is None or cell.job not in self.timeline.deadlines:
            return []
        late = self.timeline.lateness(cell.job, column.begin)
        return [self.timeline.due(cell.job), *([f"{late} late"] if late else [])]


def _draw_overview(drawing: _Drawing, timeline: Timeline) -> None:
    overview = timeline.overview(_STRETCHES)
    stretches = overview.stretches
    step, free = min(40, (_WIDTH - 2 * _MARGIN) // len(stretches)), 0.0
    top = drawing.y + 2 * _LINE
    bottom = top + _OVERVIEW_HEIGHT
    for index, stretch in enumerate(stretches):
        x, label = _MARGIN + index * step, str(stretch.begin)
        if index % 5 == 0 and free <= x <= _WIDTH - _MARGIN - text_width(label, _SIZE):
            drawing.parts.append(text_element(x, top - 6, label, _MUTED))
            free = x + text_width(label, _SIZE) + 12
        busy = max(1, int(stretch.load * _OVERVIEW_HEIGHT)) if stretch.jobs else 0
        colour = "#a4161a" if stretch.late else "#3b6ea5"
        drawing.parts.append(
            f"<g><title>{stretch.summary}</title>"
            f'<path d="M{x} {top}h{step - 1}V{bottom}H{x}z" fill="#eaeef2"/>'
            f'<path d="M{x} {bottom - busy}h{step - 1}V{bottom}H{x}z" fill="{colour}"/></g>'
        )
        marks = [(bottom + 24, "~", _MUTED)] if stretch.has_gap else []
        marks += [(bottom + 13, "!", _ALERT)] if stretch.late else []
        for y, mark, style in marks:
            centred = f'text-anchor="middle" {style}'
            drawing.parts.append(text_element(x + (step - 1) / 2, y, mark, centred))
    drawing.y = bottom + 24
    drawing.paragraph(
        f"An overview of {counted(len(timeline.result.schedule), 'job')}; p2asp report shows each"
        f" by name. {overview.key('a full bar')}",
        _MUTED,
    )
