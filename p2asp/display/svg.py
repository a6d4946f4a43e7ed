"""The Gantt chart as a stand-alone SVG image.

It has no style sheet and no ids, so several can share a notebook without affecting each other.
"""

from p2asp.display.gantt import ALERT, MUTED, OVERVIEW_ROW, ROW, RULER, Block, Gantt
from p2asp.display.rows import omitted_machines
from p2asp.display.svg_text import FONT, text_element, text_width, wrapped, xml
from p2asp.display.verdict import verdict_line, warnings
from p2asp.findings.cause import deciding_jobs, find_cause
from p2asp.messages.wording import counted
from p2asp.model.instance import Instance
from p2asp.model.result import Result

_WIDTH, _MARGIN, _LINE, _SIZE = 960, 14, 16, 12
_WIDEST_COLUMNS = (210, 110, 120)  # The name, the owner and the delay.
_TICK_WIDTH, _MOST_NAMED_JOBS = 60, 1000
_BOLD, _MUTED, _ALERT = 'font-weight="bold"', f'fill="{MUTED}"', f'fill="{ALERT}"'


def gantt_svg(instance: Instance, result: Result) -> str:
    """Every job in a row of its own, then by resource and by machine; or only an overview."""
    image, verdict = _Image(), verdict_line(result, instance)
    image.paragraph(verdict, _BOLD)
    for warning in warnings(result.notes):
        image.paragraph(warning, _ALERT)
    if result.schedule and len(result.schedule) <= _MOST_NAMED_JOBS:
        deciding = deciding_jobs(instance, result, find_cause(instance, result))
        _Chart(image, Gantt(instance, result, deciding)).draw()
    elif result.schedule:
        _Chart(image, Gantt(instance, result, ())).draw_overview()
        jobs = counted(len(result.schedule), "job")
        image.paragraph(f"An overview of {jobs}; p2asp report shows each by name.", _MUTED)
    height = image.y + _MARGIN
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}"'
            f' viewBox="0 0 {_WIDTH} {height}" role="img" font-family="{FONT}"'
            f' font-size="{_SIZE}" fill="#1f2328">',
            f"<title>Gantt chart. {xml(verdict)}</title>",
            '<rect width="100%" height="100%" fill="#fff"/>',
            *image.parts,
            "</svg>\n",
        ]
    )


class _Image:
    """Elements from the top down. ``y`` is how far they reach."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.y = _MARGIN - 8

    def paragraph(self, text: str, style: str) -> None:
        self.y += 8
        for line in wrapped(text, _SIZE + 1, _WIDTH - 2 * _MARGIN, 6):
            self.y += _LINE
            self.parts.append(text_element(_MARGIN, self.y - 4, line, style))


class _Chart:
    def __init__(self, image: _Image, gantt: Gantt) -> None:
        self.image, self.gantt = image, gantt
        texts = [(gantt.label(bar), bar.owner, gantt.delay(bar)) for bar in gantt.bars]
        self.widths = [
            min(widest, round(max(text_width(text, _SIZE) for text in column))) + 10
            for widest, column in zip(_WIDEST_COLUMNS, zip(*texts, strict=True), strict=True)
        ]
        self.left = _MARGIN + max(150, sum(self.widths))
        self.width = _WIDTH - self.left - _MARGIN - 8

    def draw(self) -> None:
        self.draw_overview()
        self._key()
        for view in self.gantt.views():
            self.image.paragraph(view.title, _BOLD)
            for block in view.blocks:
                self._block(block, view.key == "job")
        if omitted := omitted_machines(self.gantt.result):
            self.image.paragraph(omitted, _MUTED)

    def draw_overview(self) -> None:
        if strips := self.gantt.strips():
            self._ruler(0)
            for strip in strips:
                self._text(_MARGIN, self.image.y + 19, strip.label, self.left - _MARGIN)
                self._track(strip.drawing, OVERVIEW_ROW)
            self.image.paragraph(self.gantt.overview_key, _MUTED)

    def _key(self) -> None:
        x, y = float(_MARGIN), self.image.y + 8
        for picture, meaning in self.gantt.key():
            self.image.parts.append(f'<g transform="translate({x:g} {y})">{picture}</g>')
            self.image.parts.append(text_element(x + 26, y + 13, meaning, _MUTED))
            x += 36 + round(text_width(meaning, _SIZE))
        self.image.y = y + 22

    def _block(self, block: Block, is_by_job: bool) -> None:
        self._ruler(len(block.rows) * ROW)
        for index, row in enumerate(block.rows):
            x, y = _MARGIN, self.image.y + index * ROW + 16
            if not is_by_job:
                self._text(x, y, row.label, self.left - _MARGIN)
                continue
            (bar,) = row.bars
            texts = (self.gantt.label(bar), bar.owner, self.gantt.delay(bar))
            for text, width, style in zip(texts, self.widths, ("", _MUTED, _ALERT), strict=True):
                self._text(x, y, text, width, style)
                x += width
        self._track(block.drawing, len(block.rows) * ROW, 'overflow="hidden"')

    def _ruler(self, depth: int) -> None:
        self._text(_MARGIN, self.image.y + 15, self.gantt.axis.caption, self.left - _MARGIN, _MUTED)
        self._track(self.gantt.ruler(self.width // _TICK_WIDTH, depth), RULER)

    def _text(self, x: int, y: int, text: str, room: int, style: str = "") -> None:
        if text:
            self.image.parts.append(text_element(x, y, wrapped(text, _SIZE, room - 9, 1)[0], style))

    def _track(self, drawing: str, height: int, clipping: str = 'overflow="visible"') -> None:
        """The outer box cuts off arrows to other blocks, and leaves room for marks at the ends."""
        self.image.parts.append(
            f'<svg y="{self.image.y}" width="{_WIDTH}" height="{height}" {clipping}>'
            f'<svg x="{self.left}" width="{self.width}" overflow="visible">{drawing}</svg></svg>'
        )
        self.image.y += height
