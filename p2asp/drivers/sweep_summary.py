"""What the rows of a sweep prove about the machine counts, and no more.

Without rules another machine never hurts, so a lower bound for one count holds for every smaller
count too. Rules can mention machines, so a bound under rules speaks for its own count only.
"""

from collections.abc import Sequence

from p2asp.drivers.solve import greedy
from p2asp.drivers.sweep import SweepRow
from p2asp.instance import Instance
from p2asp.wording import counted


def summary(instance: Instance, rows: Sequence[SweepRow]) -> list[str]:
    """``rows`` are in rising order of machines."""
    # With a machine for each job all start at their earliest, which nothing can beat.
    floor = greedy(instance, max(1, len(instance.jobs)))[1]
    lines = [_meeting_deadlines(rows, floor)] if instance.has_deadlines else []
    return [*lines, _levelling_off(rows, floor)]


def _meeting_deadlines(rows: Sequence[SweepRow], floor: int) -> str:
    if floor > 0:
        return f"No number of machines meets every deadline: Lmax is always at least {floor}."
    enough, possible = _first_reaching(rows, 0), _first_not_ruled_out(rows, 0)
    if enough is None:
        if not _undecided(rows, 0):
            return "None of these machine counts meets every deadline; " + _untried(rows, possible)
        return "No schedule found meets every deadline, but not every count is ruled out."
    if possible == enough:
        return f"Fewest machines that meet every deadline: {enough}."
    return f"Every deadline is met on {_machines(enough)}; {_fewer(possible, enough)}."


def _levelling_off(rows: Sequence[SweepRow], floor: int) -> str:
    best = min((row.lmax for row in rows if row.lmax is not None), default=None)
    if best is None:
        if all(row.status == "infeasible" for row in rows):
            return "The rules leave no schedule on any of these machine counts."
        return "No schedule was found on any of these machine counts."
    enough, possible = _first_reaching(rows, best), _first_not_ruled_out(rows, best)
    assert enough is not None
    if best == floor:
        least = f"no number of machines gives an Lmax below {floor}"
        if possible == enough:
            return f"More machines stop helping at {enough}: {least}."
        return f"Machines beyond {enough} do not help: {least}; {_fewer(possible, enough)}."
    reached = f"The best Lmax found is {best}, first on {_machines(enough)}"
    if rows[0].plain_status is not None:
        if enough < rows[-1].machines and not _undecided(rows, best - 1):
            reached += ", and no count in the table does better"
        return f"{reached}. Whether other counts help under these rules is not settled."
    return f"{reached}. With enough machines it falls to {floor}."


def _first_reaching(rows: Sequence[SweepRow], lmax: int) -> int | None:
    return next((row.machines for row in rows if row.lmax is not None and row.lmax <= lmax), None)


def _first_not_ruled_out(rows: Sequence[SweepRow], lmax: int) -> int:
    machines = 1 + _most_ruled_out_plainly(rows, lmax)
    for row in rows:
        if row.machines == machines and _exceeds(row, lmax):
            machines += 1
    return machines


def _undecided(rows: Sequence[SweepRow], lmax: int) -> bool:
    """Whether some row might still reach ``lmax``."""
    too_few = _most_ruled_out_plainly(rows, lmax)
    return any(row.machines > too_few and not _exceeds(row, lmax) for row in rows)


def _most_ruled_out_plainly(rows: Sequence[SweepRow], lmax: int) -> int:
    plain = {
        row.machines: row.lower_bound if row.plain_lower_bound is None else row.plain_lower_bound
        for row in rows
    }
    return max((machines for machines, bound in plain.items() if bound > lmax), default=0)


def _exceeds(row: SweepRow, lmax: int) -> bool:
    return row.status == "infeasible" or row.lower_bound > lmax


def _untried(rows: Sequence[SweepRow], possible: int) -> str:
    if rows[0].plain_status is None:
        return f"it takes at least {possible}."
    return "other counts are not settled."


def _fewer(possible: int, enough: int) -> str:
    counts = f"{possible}" if possible == enough - 1 else f"any of {possible} to {enough - 1}"
    return f"whether {counts} would do is not settled"


def _machines(count: int) -> str:
    return counted(count, "machine")
