"""Tables, lists and figures as the page shows them."""

import statistics
from collections.abc import Iterable, Sequence

_LONGEST_LIST = 6


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def first_few(items: Sequence[str]) -> str:
    more = len(items) - _LONGEST_LIST
    return ", ".join(items[:_LONGEST_LIST]) + (f" and {more} more" if more > 0 else "")


def figure(value: float) -> str:
    """Two significant digits, or the whole number, and never an exponent."""
    if value >= 9.95:
        return f"{value:,.0f}"
    return f"{value:#.2g}" if value >= 0.001 else f"{value:.4f}"


def spread(values: Sequence[float]) -> str:
    """The median, and then the largest."""
    return f"{figure(statistics.median(values))}; {figure(max(values))}" if values else "-"
