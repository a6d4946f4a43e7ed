"""What the rows of a sweep prove about the machine counts, and no more.

Without rules another machine never hurts, so a lower bound for one count holds for every smaller
count too, and the bound for unlimited machines, the *floor*, holds for all. Rules can mention
machines, so a bound under rules speaks for its own count only.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from p2asp.drivers.solve import greedy
from p2asp.drivers.sweep import SweepRow, Task, solve_row
from p2asp.messages.wording import on_machines
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.rules.loading import RuleSet
from p2asp.scheduling.problem import NEVER


class Floor(NamedTuple):
    """What is known of unlimited machines without rules. ``bound`` is inf if nothing fits."""

    bound: float
    reached: int | None


def floor_tasks(tasks: Sequence[Task]) -> list[Task]:
    """The solve that the summary needs beyond the sweep's own, if it needs one."""
    last = tasks[-1]
    is_needed = last.machines is not None and last.instance.format != FORMAT_1
    return [last._replace(machines=None, rules=RuleSet())] if is_needed else []


def summary(
    instance: Instance, rows: Sequence[SweepRow], widest: SweepRow | None = None
) -> list[str]:
    """``rows`` are in rising order of machines. ``widest`` is the last, or that of the floor."""
    floor = _floor(instance, widest or rows[-1])
    if floor.bound == inf:
        return ["No number of machines allows a schedule."]
    if all(row.lmax is None for row in rows):
        return [_no_schedule(rows, floor)]
    lines = []
    if any(row.lmax is None and _plain_bound(row) == inf for row in rows):
        lines.append(_fewest(rows, NEVER, "allow a schedule", "There is a schedule"))
    if instance.has_deadlines:
        lines.append(_meeting_deadlines(rows, floor))
    return [*lines, _levelling_off(rows, floor)]


def _floor(instance: Instance, widest: SweepRow) -> Floor:
    if instance.format == FORMAT_1:
        # With a machine for each job all start at their earliest, which nothing can beat.
        lmax = greedy(instance, max(1, len(instance.jobs)))[1]
        assert lmax is not None
        return Floor(lmax, lmax)
    if widest.machines is not None:
        widest = solve_row(Task(instance, None, 0, RuleSet()))
    return Floor(_plain_bound(widest), widest.plain_lmax if widest.plain_status else widest.lmax)


def _no_schedule(rows: Sequence[SweepRow], floor: Floor) -> str:
    if any(row.status != "infeasible" for row in rows):
        return "No schedule was found on any of these machine counts."
    if _plain_bound(rows[-1]) < inf:
        return "The rules leave no schedule on any of these machine counts."
    finding = "No schedule exists on any of these machine counts."
    if floor.reached is None or rows[0].plain_status:
        return f"{finding} Whether more machines allow one is not settled."
    return f"{finding} With enough machines there is one, with Lmax {floor.reached}."


def _meeting_deadlines(rows: Sequence[SweepRow], floor: Floor) -> str:
    if floor.bound > 0:
        return f"No number of machines meets every deadline: Lmax is always at least {floor.bound}."
    if _first_reaching(rows, 0):
        return _fewest(rows, 0, "meet every deadline", "Every deadline is met")
    if _undecided(rows, 0):
        return "No schedule found meets every deadline, but not every count is ruled out."
    finding = "None of these machine counts meets every deadline"
    if rows[0].plain_status or floor.reached is None or floor.reached > 0:
        return f"{finding}; other counts are not settled."
    return f"{finding}; it takes at least {_first_not_ruled_out(rows, 0)}."


def _fewest(rows: Sequence[SweepRow], lmax: int, aim: str, success: str) -> str:
    """Of the counts that reach ``lmax``, which some row does."""
    enough, possible = _first_reaching(rows, lmax), _first_not_ruled_out(rows, lmax)
    assert enough
    if possible == enough.machines:
        return f"Fewest machines that {aim}: {possible}."
    return f"{success} {on_machines(enough.machines)}; {_fewer(possible, enough.machines)}."


def _levelling_off(rows: Sequence[SweepRow], floor: Floor) -> str:
    best = min(row.lmax for row in rows if row.lmax is not None)
    first, possible = _first_reaching(rows, best), _first_not_ruled_out(rows, best)
    assert first
    enough, least = first.machines, f"no number of machines gives an Lmax below {floor.bound}"
    if best == floor.bound:
        if possible == enough:
            return f"More machines stop helping at {enough}: {least}."
        if enough is None:
            return f"Unlimited machines give the least Lmax, {best}; {_fewer(possible, enough)}."
        return f"Machines beyond {enough} do not help: {least}; {_fewer(possible, enough)}."
    reached = f"The best Lmax found is {best}, first {on_machines(enough)}"
    if first.plain_status:
        if first is not rows[-1] and not _undecided(rows, best - 1):
            reached += ", and no count in the table does better"
        return f"{reached}. Whether other counts help under these rules is not settled."
    if enough is None:
        return f"{reached}. It is not proved optimal, but {least}."
    if floor.reached is None or floor.reached >= best:
        return f"{reached}. Whether more machines help is not settled, but {least}."
    rest = "" if floor.reached == floor.bound else f" or less, but never below {floor.bound}"
    return f"{reached}. With enough machines it falls to {floor.reached}{rest}."


def _first_reaching(rows: Sequence[SweepRow], lmax: int) -> SweepRow | None:
    return next((row for row in rows if row.lmax is not None and row.lmax <= lmax), None)


def _first_not_ruled_out(rows: Sequence[SweepRow], lmax: int) -> int:
    machines = 1 + _most_ruled_out_plainly(rows, lmax)
    for row in rows:
        if row.machines == machines and _exceeds(row, lmax):
            machines += 1
    return machines


def _undecided(rows: Sequence[SweepRow], lmax: int) -> bool:
    """Whether some row might still reach ``lmax``."""
    too_few = _most_ruled_out_plainly(rows, lmax)
    return any((row.machines or inf) > too_few and not _exceeds(row, lmax) for row in rows)


def _most_ruled_out_plainly(rows: Sequence[SweepRow], lmax: int) -> int:
    return max((row.machines or 0 for row in rows if _plain_bound(row) > lmax), default=0)


def _plain_bound(row: SweepRow) -> float:
    """The lower bound without rules."""
    if (row.plain_status or row.status) == "infeasible":
        return inf
    return row.lower_bound if row.plain_lower_bound is None else row.plain_lower_bound


def _exceeds(row: SweepRow, lmax: int) -> bool:
    return row.status == "infeasible" or row.lower_bound > lmax


def _fewer(possible: int, enough: int | None) -> str:
    if enough is None:
        return f"how many that takes is not settled, but it is at least {possible}"
    counts = f"{possible}" if possible == enough - 1 else f"any of {possible} to {enough - 1}"
    return f"whether {counts} would do is not settled"
