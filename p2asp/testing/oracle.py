"""Judges an answer against the proved optimum."""

from collections.abc import Sequence

from p2asp import checker
from p2asp.errors import Undecided
from p2asp.instance import Instance
from p2asp.limits import DEFAULT_TIME_LIMIT
from p2asp.result import Interrupted, Result
from p2asp.testing.answers import Answer, Row, violations
from p2asp.testing.failures import Failure
from p2asp.wording import counted


def best_known(instance: Instance, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Result:
    from p2asp.drivers.solve import solve

    try:
        return solve(instance, time_limit=time_limit)
    except Interrupted:
        raise KeyboardInterrupt from None


def invalidity(instance: Instance, answer: Answer) -> Failure | None:
    """What is wrong with an answer in itself, however good or bad its Lmax."""
    if faults := violations(instance, answer.rows):
        summary = f"the schedule has {counted(len(faults), 'violation')}"
        return Failure("invalid", summary, faults, answer.rows)
    lmax = _lmax(instance, answer.rows)
    if answer.claimed_lmax not in (None, lmax):
        summary = f"it claims Lmax {answer.claimed_lmax}, but its schedule has Lmax {lmax}"
        return Failure("wrong value", summary, theirs=answer.rows)
    return None


def judge(
    instance: Instance, answer: Answer, gap: int, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> Failure | None:
    """None only if the answer is proved to be within ``gap`` of the optimum. May be Undecided."""
    if failure := invalidity(instance, answer):
        return failure
    lmax, best = _lmax(instance, answer.rows), best_known(instance, time_limit)
    assert best.lmax is not None  # Without rules there is always a schedule.
    checker.require(best.lower_bound <= lmax, "p2asp's bound exceeds a valid schedule's Lmax")
    if lmax - gap <= best.lower_bound:
        return None
    if lmax - gap <= best.lmax:
        raise Undecided(
            f"the schedule is valid with Lmax {lmax}, but the optimum is only known to lie "
            f"between {best.lower_bound} and {min(lmax, best.lmax)}. {' '.join(best.notes[-1:])}"
        )
    summary = f"Lmax {lmax} is the wrong value on {counted(instance.machines, 'machine')}: "
    summary += f"the optimum is {'' if best.status == 'optimal' else 'at most '}{best.lmax}"
    if gap:
        summary += f", and the allowed gap {gap}"
    better = [(row.id, row.start, row.machine) for row in best.schedule]
    return Failure("suboptimal", summary, theirs=answer.rows, better=better)


def _lmax(instance: Instance, rows: Sequence[Row]) -> int:
    """Of a schedule with no violation. The stand-alone checker has the last word on that."""
    used: dict[int, int] = {}
    placed = []
    for job, at, _ in rows:
        used[at] = used.get(at, 0) + 1
        placed.append((job, used[at], at))
    return checker.check_schedule(checker.Plan(instance, instance.machines), placed)[0]
