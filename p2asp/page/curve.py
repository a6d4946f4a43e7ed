"""Lmax against the machine count: which counts to solve, and where each goes on the plot."""

import contextlib
from typing import NamedTuple

from p2asp.explanation.what_ifs import WhatIfs
from p2asp.messages.errors import Undecided
from p2asp.model.result import Result

_MOST_POINTS = 8


class Point(NamedTuple):
    """``x`` and the heights are percentages of the plot. No ``result`` means undecided."""

    machines: int
    result: Result | None
    x: float
    y: float | None = None
    bound_y: float | None = None


class Curve(NamedTuple):
    points: list[Point]
    levels: list[tuple[int, float]]  # The values to label on the vertical axis, with heights.


def machine_curve(what_ifs: WhatIfs, ours: int) -> Curve | None:
    """Around ``ours``, the present count. None if the count makes no difference that is known."""
    results = _solved(what_ifs, _counts(what_ifs, ours), ours)
    if len({result.lmax for result in results.values() if result}) < 2:
        return None
    values = [
        value
        for result in results.values()
        if result and result.lmax is not None
        for value in (result.lower_bound, result.lmax)
    ]
    low, high = min(values, default=0), max(values, default=0)

    def height(value: int) -> float:
        return round(100 * (high - value) / (high - low), 2) if high > low else 50

    points = []
    for index, (machines, result) in enumerate(sorted(results.items())):
        point = Point(machines, result, round(100 * (index + 0.5) / len(results), 2))
        if result and result.lmax is not None:
            point = point._replace(y=height(result.lmax), bound_y=height(result.lower_bound))
        points.append(point)
    levels = {low, high} if values else set()
    if low < 0 < high and 10 < height(0) < 90:
        levels.add(0)
    return Curve(points, [(level, height(level)) for level in sorted(levels)])


def _counts(what_ifs: WhatIfs, ours: int) -> list[int]:
    """Every count from 1 where machines are few, or else a spread, with the neighbours of ours."""
    useful = max(len(what_ifs.instance.jobs), 2)
    if ours < _MOST_POINTS:
        return list(range(1, max(min(_MOST_POINTS, useful), ours + 1) + 1))
    near = {ours - 1, ours, ours + 1} if ours <= useful else {ours}
    top, spare = min(2 * ours, useful), _MOST_POINTS - len(near)
    return sorted(near | {round(top ** (step / (spare - 1))) for step in range(spare)})


def _solved(what_ifs: WhatIfs, counts: list[int], ours: int) -> dict[int, Result | None]:
    """Nearest first, so that it is the remote counts which a time limit leaves out."""
    results: dict[int, Result | None] = dict.fromkeys(counts)
    for done, machines in enumerate(sorted(counts, key=lambda m: abs(m - ours))):
        with contextlib.suppress(Undecided):
            results[machines] = what_ifs.on_machines(machines, 1 / (len(counts) - done))
    return results
