"""Draws the Gantt chart, for the image and for the page alike.

Every horizontal position is a percentage, so one drawing serves any width and any zoom.
"""

from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from p2asp.display.axis import Axis
from p2asp.display.overview import Overview
from p2asp.display.rows import Bar, Row, bars_of, by_job, by_machine, by_resource
from p2asp.display.svg_text import xml
from p2asp.display.times import Times
from p2asp.messages.wording import counted
from p2asp.model.instance import Instance
from p2asp.model.result import Result

ROW, RULER, OVERVIEW_ROW = 24, 22, 34  # Heights in pixels.
MUTED, ALERT = "#57606a", "#a4161a"
_BLOCK_ROWS, _MOST_ARROWS, _MOST_OFF, _MOST_WITHOUT_OVERVIEW, _STRETCHES = 32, 400, 60, 60, 100
_MOST_PAUSES = 3  # That are told in words.
_PLAIN = 'fill="#cfe2f7" stroke="#3b6ea5"'
_DECIDING = 'fill="#ffd970" stroke="#1f2328" stroke-width="1.5"'
_OVERDUE = f'fill="#f5a9a2" stroke="{ALERT}"'
_OFF = 'fill="#e4e7eb" stroke="#8c959f" stroke-dasharray="2 2"'
_HOLLOW = 'fill="#fff" stroke="#3b6ea5"'
_LINK = 'stroke="#6e7781" fill="none"'
_DIAMOND, _FLAG = "M0 -8l8 8-8 8-8-8z", "M0 11V-11l8 3.5-8 3.5"


class Arrow(NamedTuple):
    """From a time on one row to a time on another."""

    row: int
    time: int
    to_row: int
    to_time: int


class Block(NamedTuple):
    """As many rows as fit on a printed page, and their drawing."""

    rows: Sequence[Row]
    drawing: str


class View(NamedTuple):
    key: str
    title: str
    blocks: list[Block]


class Strip(NamedTuple):
    """One row of the overview."""

    label: str
    drawing: str


class Gantt:
    """For a result with a schedule. ``deciding`` holds the ids of the jobs to set off."""

    def __init__(self, instance: Instance, result: Result, deciding: Container[str]) -> None:
        self.instance, self.result, self.deciding = instance, result, deciding
        self.axis, self.times = Axis(instance, result), Times(instance, result.starts)
        self.bars = bars_of(instance, result)
        self.has_every_arrow = sum(len(job.after) for job in instance.jobs) <= _MOST_ARROWS
        self.overview = None
        if len(self.bars) > _MOST_WITHOUT_OVERVIEW:
            self.overview = Overview(instance, result, self.axis, _STRETCHES)

    def views(self) -> list[View]:
        instance, bars = self.instance, self.bars
        views = [View("job", "By job", self._blocks(by_job(instance, bars), self._arrows()))]
        if any(job.uses or job.one_of for job in instance.jobs):
            blocks = self._blocks(by_resource(instance, bars))
            views.append(View("resource", "By person or resource", blocks))
        if self.result.machines:
            blocks = self._blocks(by_machine(instance, self.result, bars))
            views.append(View("machine", "By machine", blocks))
        return views

    def label(self, bar: Bar) -> str:
        return f"★ {bar.name}" if bar.job.id in self.deciding else bar.name

    def delay(self, bar: Bar) -> str:
        return f"! {self.times.brief(bar.delay)} late" if bar.delay else ""

    def percent(self, time: int) -> float:
        return round(100 * self.axis.share(time), 4)

    def ruler(self, most: int, depth: int) -> str:
        """At most ``most`` labels, with lines that reach ``depth`` below them."""
        return "".join(
            f'<svg x="{self.percent(time)}%" overflow="visible"><path d="M0 4V{RULER + depth}"'
            f' stroke="#1f2328" opacity=".13"/><text x="3" y="15" fill="{MUTED}">{label}</text>'
            "</svg>"
            for time, label in self.axis.ticks(most)
        )

    def key(self) -> list[tuple[str, str]]:
        """A small picture and its meaning, for each kind of mark that the chart has."""
        jobs, bar = (
            self.instance.jobs,
            '<rect x="1" y="3" width="20" height="12" rx="2" {}/>'.format,
        )
        off = any(each.off for each in self.instance.resources.values())
        links = "waits for" if self.has_every_arrow else "waits for (only some are drawn)"
        entries = [
            (True, bar(_PLAIN), "job"),
            (any(j.id in self.deciding for j in jobs), bar(_DECIDING), "★ decides the result"),
            (any(each.delay for each in self.bars), bar(_OVERDUE), "! after its deadline"),
            (self.instance.has_deadlines, _flag("8", 11, "#1f2328"), "deadline"),
            (not all(job.duration for job in jobs), _mark("11", 9, _DIAMOND, _PLAIN), "milestone"),
            (off or any(r["name"] == "downtime" for r in self.result.rules), bar(_OFF), "time off"),
            (any(each.pauses for each in self.bars), bar(_HOLLOW), "paused"),
            (any(job.after for job in jobs), f'<path d="M2 4h14v11l-3-4h6l-3 4" {_LINK}/>', links),
        ]
        return [(picture, meaning) for is_drawn, picture, meaning in entries if is_drawn]

    def strips(self) -> list[Strip]:
        """The overview: how busy each pool is, and how late the jobs are that end at each time."""
        if not (overview := self.overview):
            return []
        strips = []
        for load in overview.loads:
            remarks = [f"{share:.0%} of {load.full}" for share in load.shares]
            strips.append(Strip(load.name, self._strip(overview, load.shares, remarks, "#6c9bd2")))
        if worst := max(overview.delays):
            remarks = [
                f"{counted(late, 'job')} late"
                + (f", by up to {self.times.length(delay)}" * bool(late))
                for late, delay in zip(overview.late, overview.delays, strict=True)
            ]
            shares = [delay / worst for delay in overview.delays]
            strips.append(Strip("! delay", self._strip(overview, shares, remarks, "#c8453d")))
        return strips

    @property
    def overview_key(self) -> str:
        if not (overview := self.overview):
            return ""
        key = f"Each step is {self.times.length(overview.size)}. Full height means"
        key += f" {overview.scale}. {overview.omission}".rstrip()
        if worst := max(overview.delays):
            key += " The last row shows the worst delay among the jobs that end there, up to"
            key += f" {self.times.length(worst)}."
        return key

    def _strip(
        self, overview: Overview, shares: Sequence[float], remarks: Sequence[str], colour: str
    ) -> str:
        top = OVERVIEW_ROW - 4
        parts = [f'<rect width="100%" height="{top}" fill="#eef1f4"/>']
        for index, (share, remark) in enumerate(zip(shares, remarks, strict=True)):
            begin, end = overview.edges[index : index + 2]
            height = max(1, round(share * top, 1)) if share else 0
            parts.append(
                f'<rect {self._span(begin, end)} y="{top - height:g}" height="{height:g}"'
                f' fill="{colour}" shape-rendering="crispEdges"><title>From'
                f" {xml(self.times.start(begin))}: {xml(remark)}</title></rect>"
            )
        return "".join(parts)

    def _arrows(self) -> list[Arrow]:
        """Too many would hide the bars, so a large plan keeps those between the deciding jobs."""
        bars = {bar.job.id: (row, bar) for row, bar in enumerate(self.bars)}
        arrows = []
        for to_row, later in bars.values():
            is_wanted = self.has_every_arrow or later.job.id in self.deciding
            for link in later.job.links if is_wanted else ():
                row, earlier = bars[link.id]
                time = earlier.start if link.type[0] == "S" else earlier.end
                to_time = later.start if link.type[1] == "S" else later.end
                if self.has_every_arrow or link.id in self.deciding:
                    arrows.append(Arrow(row, time, to_row, to_time))
        return arrows[:_MOST_ARROWS]

    def _blocks(self, rows: list[Row], arrows: Sequence[Arrow] | None = None) -> list[Block]:
        """Without ``arrows`` the rows are lanes, whose bars carry their own names."""
        blocks = []
        for first in range(0, len(rows), _BLOCK_ROWS):
            own = rows[first : first + _BLOCK_ROWS]
            parts = [off for index, row in enumerate(own) for off in self._off(row, index * ROW)]
            for arrow in arrows or ():
                upper, lower = sorted((arrow.row, arrow.to_row))
                if upper < first + len(own) and first <= lower:
                    parts.append(self._arrow(arrow, first))
            for index, row in enumerate(own):
                parts += [self._bar(bar, index * ROW, arrows is None) for bar in row.bars]
            blocks.append(Block(own, "\n".join(parts)))
        return blocks

    def _off(self, row: Row, top: int) -> Iterator[str]:
        """The row of a single job shows only the time off that lies nearest to it."""
        near = row.off
        if len(row.bars) == 1 and len(near) > _MOST_OFF:
            first = max(0, bisect_left(near, (row.bars[0].start,)) - _MOST_OFF // 2)
            near = near[first : first + _MOST_OFF]
        for begin, end in ((b, e) for b, e in near if b < self.axis.end and self.axis.begin < e):
            yield f'<rect class="off" {self._span(begin, end)} y="{top + 2}" height="20" {_OFF}/>'

    def _arrow(self, arrow: Arrow, first: int) -> str:
        y, down = (arrow.row - first) * ROW + ROW // 2, 1 if arrow.to_row > arrow.row else -1
        tip, x = (arrow.to_row - arrow.row) * ROW - 8 * down, f"{self.percent(arrow.to_time)}%"
        return (
            f'<g class="arrow"><line x1="{self.percent(arrow.time)}%" x2="{x}" y1="{y}" y2="{y}"'
            f" {_LINK}/>{_mark(x, y, f'M0 0h3V{tip}l-3 {-4 * down}h6l-3 {4 * down}', _LINK)}</g>"
        )

    def _bar(self, bar: Bar, top: int, is_named: bool) -> str:
        job, middle = bar.job, top + ROW // 2
        style = _DECIDING if job.id in self.deciding else _PLAIN
        box = f'y="{top + 4}" height="16" rx="2"'
        if job.duration:
            parts = [f'<rect class="shape" {self._span(bar.start, bar.end)} {box} {style}/>']
        else:
            style = f'class="shape" {_OVERDUE if bar.delay else style}'
            parts = [_mark(f"{self.percent(bar.start)}%", middle, _DIAMOND, style)]
        if job.deadline is not None and bar.delay and job.duration:
            overdue = self._span(max(bar.start, job.deadline), bar.end)
            parts.append(f"<rect {overdue} {box} {_OVERDUE}/>")
        parts += [
            f'<rect class="pause" {self._span(*pause)} y="{top + 5}" height="14" fill="#fff"/>'
            for pause in bar.pauses
        ]
        if is_named and job.duration:
            name = "! " * bool(bar.delay) + self.label(bar)
            parts.append(  # An inner <svg> clips the name to its bar.
                f'<svg {self._span(bar.start, bar.end)} y="{top}" height="{ROW}">'
                f'<text x="4" y="16" font-size="11">{xml(name[:200])}</text></svg>'
            )
        elif not is_named and job.deadline is not None:
            parts += self._deadline(bar, job.deadline, middle)
        facts = [bar.name, self.when(bar), self.paused(bar), self.delay(bar)[2:]]
        title = xml(", ".join(filter(None, facts)))
        kind = "job" + " late" * bool(bar.delay) + " deciding" * (job.id in self.deciding)
        return (
            f'<g class="{kind}" data-job="{bar.position}"><title>{title}</title>'
            f"{''.join(parts)}</g>"
        )

    def when(self, bar: Bar) -> str:
        start, end = self.times.start_of(bar.job, bar.start), self.times.end_of(bar.job, bar.end)
        return start if start == end else f"{start} to {end}"

    def paused(self, bar: Bar) -> str:
        return f"paused {self.times.spans(bar.pauses, _MOST_PAUSES)}" if bar.pauses else ""

    def _deadline(self, bar: Bar, due: int, y: int) -> Iterator[str]:
        x = f"{self.percent(due)}%"
        if due < bar.start:
            yield (
                f'<line x1="{x}" x2="{self.percent(bar.start)}%" y1="{y}" y2="{y}"'
                f' stroke="{ALERT}" stroke-dasharray="2 2"/>'
            )
        if self.axis.begin <= due <= self.axis.end:
            yield _flag(x, y, ALERT if bar.delay else "#1f2328")

    def _span(self, begin: int, end: int) -> str:
        """A shape with no width is not drawn at all, so the shortest still get their outline."""
        left = self.percent(begin)
        return f'x="{left}%" width="{max(round(self.percent(end) - left, 4), 0.001)}%"'


def _mark(x: str, y: int, path: str, style: str) -> str:
    """A shape that keeps its size at any zoom."""
    return f'<svg x="{x}" y="{y}" overflow="visible"><path d="{path}" {style}/></svg>'


def _flag(x: str, y: int, colour: str) -> str:
    return _mark(x, y, _FLAG, f'class="deadline" fill="{colour}" stroke="{colour}"')
