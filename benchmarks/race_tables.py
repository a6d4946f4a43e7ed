"""The part of the page that sets p2asp beside CP-SAT. Each function takes races by set."""

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import inf

from markup import figure, first_few, spread, table
from measurements import Bounds, Race

Races = Mapping[str, Sequence[Race]]
_LARGE = ("team", "build", "resource")
_CERTIFIED = ("jobshop", "edata", "rdata", "vdata", "roles", "roles-hours", "minutes")
_SIDES: tuple[Callable[[Race], Bounds], ...] = (lambda r: r.ours, lambda r: r.theirs)


def summary(sets: Races, samples: Mapping[str, str]) -> str:
    rows = [_summary_row(name, samples[name], races) for name, races in sets.items()]
    if "j30" in sets and "patterson" in sets:
        both = [*sets["j30"], *sets["patterson"]]
        row = _summary_row("j30 and patterson", f"those {len(both)}", both)
        rows.insert(list(sets).index("patterson") + 1, row)
    return table(("Set", "Cases", "Proved", "Both prove", "Speed-up", "Total gap"), rows)


def _summary_row(name: str, sample: str, races: Sequence[Race]) -> Sequence[object]:
    ratios = [r.theirs.seconds / r.ours.seconds for r in races if r.both_prove]
    proved = (str(sum(side(r).proved for r in races)) for side in _SIDES)
    gaps = (_finite(sum(side(r).gap for r in races), "{:,}") for side in _SIDES)
    speed_up = figure(statistics.geometric_mean(ratios)) if ratios else "-"
    return name, sample, " / ".join(proved), len(ratios), speed_up, " / ".join(gaps)


def beside_published(sets: Races) -> str:
    rows = []
    for name, races in sets.items():
        if known := [(r, *r.known) for r in races if r.known]:
            unsettled = [r for r, low, high in known if low < high]
            settled = (str(sum(side(r).proved for r in unsettled)) for side in _SIDES)
            distances = (
                statistics.fmean(side(r).best / high - 1 for r, _, high in known) for side in _SIDES
            )
            above = " / ".join(_finite(distance, "{:.2%}") for distance in distances)
            rows.append((name, above, len(unsettled), " / ".join(settled)))
    header = ("Set", "Mean distance from the best known makespan", "Open cases", "Of those, proved")
    return table(header, rows) if rows else ""


def large_cases(sets: Races) -> str:
    rows = []
    for name in _LARGE:
        shown = _with_share if name == "build" else str  # Only a makespan has a natural scale.
        for r in sets.get(name, ()):
            seconds = " / ".join(figure(side(r).seconds) for side in _SIDES)
            rows.append((r.name, shown(r.ours), shown(r.theirs), seconds))
    return table(("Case", "p2asp's Lmax", "CP-SAT's Lmax", "Seconds"), rows) if rows else ""


def certified(sets: Races) -> str:
    rows = []
    for name in filter(sets.__contains__, _CERTIFIED):
        races = sets[name]
        counts = sum(r.ours.proved for r in races), sum(r.ours.certified for r in races)
        seconds = " / ".join(spread([side(r).seconds for r in races]) for side in _SIDES)
        rows.append((name, *(f"{n} ({n / len(races):.0%})" for n in counts), seconds))
    header = ("Set", "Proved by p2asp", "Certified", "Seconds: the median, then the largest")
    return table(header, rows) if rows else ""


def _with_share(bounds: Bounds) -> str:
    if bounds.proved or not bounds.upper:
        return str(bounds)
    return f"{bounds}, a gap of {bounds.gap / bounds.upper:.3%}"


def _finite(value: float, form: str) -> str:
    return "no schedule" if value == inf else form.format(value)


def losses(sets: Races) -> str:
    lines = [f"- **{name}**, {loss}." for name, races in sets.items() for loss in _losses(races)]
    return "\n".join(lines) or "There is no such case."


def _losses(races: Sequence[Race]) -> Iterator[str]:
    def bounds(r: Race) -> str:
        return f"{r.name} ({r.ours} / {r.theirs})"

    def times(r: Race) -> str:
        return f"{r.name} ({figure(r.ours.seconds)} / {figure(r.theirs.seconds)} s)"

    def gap_alone(r: Race) -> float:
        return r.ours.gap if r.ours.best <= r.theirs.best and r.ours.lower >= r.theirs.lower else 0

    kinds: list[tuple[str, Callable[[Race], float], Callable[[Race], str]]] = [
        ("a worse schedule", lambda r: r.ours.best - r.theirs.best, bounds),
        ("a weaker lower bound", lambda r: r.theirs.lower - r.ours.lower, bounds),
        ("a slower proof", lambda r: r.both_prove * (r.ours.seconds - r.theirs.seconds), times),
        ("a gap, but neither bound worse,", gap_alone, bounds),
    ]
    for kind, amount, shown in kinds:
        if lost := sorted((r for r in races if amount(r) > 0), key=amount, reverse=True):
            yield f"{kind} on {len(lost)}: {first_few([shown(r) for r in lost])}"
