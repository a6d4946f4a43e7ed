"""The terminal's chart for jobs of one slot: each is named in its place on its machine."""

from itertools import pairwise

from p2asp.display.names import distinct_names, shortened
from p2asp.display.rows import machine_lanes, omitted_machines
from p2asp.display.screen import FAINT, LATE, ON_TIME, Screen
from p2asp.display.table import display_width
from p2asp.model.instance import Instance
from p2asp.model.result import Result

_MOST_LINES, _MOST_IDLE_COLUMNS = 20, 2
_NARROWEST_CUT_NAME, _WIDEST_NAME = 8, 24


def slot_chart(
    instance: Instance, result: Result, screen: Screen
) -> tuple[list[str], list[str]] | None:
    """The lines and their key, or None if that would take too many lines."""
    calendar, lanes, edges = instance.calendar, machine_lanes(result), _edges(result)
    labels = ["time", *(["date"] if calendar else []), *(f"M{machine}" for machine in lanes)]
    most_bands, gutter = (_MOST_LINES + 1) // (len(labels) + 1), max(map(len, labels)) + 1
    room, count = screen.width - gutter, len(edges) - 1
    if count > most_bands * (room // 3):
        return None
    starts, names = result.starts, distinct_names(instance)
    late = {j.id for j in instance.jobs if j.deadline is not None and starts[j.id] >= j.deadline}
    names = {job: "!" * (job in late) + screen.encodable(name) for job, name in names.items()}
    longest = min(_WIDEST_NAME, max(map(display_width, names.values())))
    heading = max(len(str(edges[-2])), len("2000-01-01") if calendar else 0) + 1
    width = min(max(longest + 2, heading), room // -(-count // most_bands))
    if width < max(min(longest, _NARROWEST_CUT_NAME) + 2, heading):
        return None
    places = {(row.start, row.machine): row.id for row in result.schedule}

    def cell(begin: int, end: int, machine: int) -> str:
        if (job := places.get((begin, machine))) is None:
            idle = "~" * (width - 2) if end - begin > 1 else "."
            return screen.painted(f" {idle}".ljust(width), FAINT)
        name = shortened(names[job], width - 2, display_width, screen.either("…", ".."))
        bar = f"[{name}{' ' * (width - 2 - display_width(name))}]"
        return screen.painted(bar, LATE if job in late else ON_TIME)

    columns = []
    for begin, end in pairwise(edges):
        headings = [begin, calendar.date_of(begin) or ""] if calendar else [begin]
        cells = [cell(begin, end, machine) for machine in lanes]
        columns.append([*(str(text).ljust(width) for text in headings), *cells])
    across, lines = -(-count // -(-count // (room // width))), []
    for first in range(0, count, across):
        band = zip(labels, *columns[first : first + across], strict=True)
        lines += [*(label.ljust(gutter) + "".join(cells) for label, *cells in band), ""]
    key = ["! marks a late job."] if late else []
    if edges[-1] > count:
        key.append("~ is a longer idle stretch.")
    return lines[:-1], [*key, omitted_machines(result)]


def _edges(result: Result) -> list[int]:
    """The times between columns. A column is one slot, or a longer stretch with no job."""
    edges = [0]
    for start in sorted({row.start for row in result.schedule}):
        idle = start - edges[-1]
        edges += [start] if idle > _MOST_IDLE_COLUMNS else range(start - idle + 1, start + 1)
        edges.append(start + 1)
    return edges
