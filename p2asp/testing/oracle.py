"""Judges an answer against the proved optimum."""

import contextlib
from functools import cached_property

from p2asp import checker
from p2asp.drivers.solve import solve_with
from p2asp.messages.errors import Undecided
from p2asp.messages.wording import counted, on_machines
from p2asp.model.instance import Instance
from p2asp.model.result import Booking, Interrupted, Result
from p2asp.readers.schedule_rows import schedule_rows
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.scheduling.certify import certify
from p2asp.scheduling.placing import placements, schedule_of
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.testing.answers import Answer, has_hard_limits
from p2asp.testing.failures import Failure
from p2asp.testing.violations import violations

_BOUND_TOO_HIGH = "p2asp's bound exceeds a valid schedule's Lmax"


def best_known(instance: Instance, clock: Clock | None = None) -> Result:
    try:
        clock = clock or Clock(DEFAULT_TIME_LIMIT)
        return solve_with(instance, None, clock, RuleSet(), certify=None)
    except Interrupted:
        raise KeyboardInterrupt from None


def any_schedule(instance: Instance, clock: Clock | None = None) -> list[Booking] | None:
    """None only if it is proved that no schedule exists. May be Undecided."""
    best = best_known(instance, clock)
    if best.status == "unknown":
        reason = " ".join(best.notes[-1:])
        raise Undecided(f"it is not known whether the instance has any schedule. {reason}")
    return None if best.status == "infeasible" else schedule_rows(best)


class _Checked:
    """An answer on its way through the stand-alone checker, which has the last word."""

    def __init__(self, instance: Instance, answer: Answer) -> None:
        self.instance, self.answer = instance, answer
        self.problem = Problem.of(instance, instance.machines)
        self.plan = checker.Plan(instance, instance.machines)

    @cached_property
    def lmax(self) -> int:
        """Raises ``Rejected`` unless the starts and the choices are valid."""
        rows, ids = self.answer.rows, self.problem.ids
        chosen = {row.id: row.chosen for row in rows}
        is_complete = len(rows) == len(ids) and chosen.keys() == set(ids)
        checker.require(is_complete, "jobs are missing or extra")
        checker.pools_with_choices(self.plan, chosen)  # Wrong choices would give no ends.
        placed = placements(self.problem, schedule_of(self.problem, rows))
        return checker.check_schedule(self.plan, placed, chosen)[0]

    def invalidity(self) -> Failure | None:
        rows, claimed = self.answer
        if self._needs_words() and (faults := violations(self.instance, rows)):
            summary = f"the schedule has {counted(len(faults), 'violation')}"
            return Failure("invalid", summary, faults, rows)
        if claimed not in (None, self.lmax):
            summary = f"it claims Lmax {claimed}, but its schedule has Lmax {self.lmax}"
            return Failure("wrong value", summary, theirs=rows)
        return None

    def _needs_words(self) -> bool:
        """The checker names only one fault, and does not see the scheduler's choice of machines."""
        try:
            _ = self.lmax
        except checker.Rejected:
            return True
        return any(row.machine is not None for row in self.answer.rows)

    def bound_by_counting(self, gap: int, clock: Clock) -> int:
        """A certified lower bound. It confirms most right answers far sooner than a solve."""
        problem = self.problem.coarsened()
        progress, grid = Progress(problem), problem.grid
        if problem.real_lateness(progress.lower) < self.lmax - gap:
            progress.offer_schedule(schedule_of(problem, self.answer.rows))
            with contextlib.suppress(Undecided):
                certify(progress, clock)
        plan = checker.Plan(self.instance, problem.machines, grid=grid) if grid > 1 else self.plan
        bound = checker.check_certificate(plan, progress.in_real_terms(progress.certificate))
        checker.require(bound <= self.lmax, _BOUND_TOO_HIGH)
        return int(bound)


def invalidity(instance: Instance, answer: Answer) -> Failure | None:
    """What is wrong with an answer in itself, however good or bad its Lmax."""
    return _Checked(instance, answer).invalidity()


def judge(
    instance: Instance, answer: Answer, gap: int, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> Failure | None:
    """None only if the answer is proved to be within ``gap`` of the optimum. May be Undecided.

    Giving no schedule is right if, and only if, none exists.
    """
    clock = Clock(time_limit)
    if not answer.rows and has_hard_limits(instance):
        return _judge_giving_up(instance, answer, clock)
    checked = _Checked(instance, answer)
    if failure := checked.invalidity():
        return failure
    lmax = checked.lmax
    if lmax - gap <= checked.bound_by_counting(gap, clock):
        return None
    best = best_known(instance, clock)
    checker.require(best.status != "infeasible" and best.lower_bound <= lmax, _BOUND_TOO_HIGH)
    if lmax - gap <= best.lower_bound:
        return None
    upper = lmax if best.lmax is None else min(lmax, best.lmax)
    if lmax - gap <= upper:
        raise Undecided(
            f"the schedule is valid with Lmax {lmax}, but the optimum is only known to lie "
            f"between {best.lower_bound} and {upper}. {' '.join(best.notes[-1:])}"
        )
    summary = f"the schedule has Lmax {lmax} {on_machines(instance.machines)}, but "
    summary += f"the optimum is {'' if best.status == 'optimal' else 'at most '}{upper}"
    if gap:
        summary += f", and the allowed gap {gap}"
    return Failure("suboptimal", summary, theirs=answer.rows, better=schedule_rows(best))


def _judge_giving_up(instance: Instance, answer: Answer, clock: Clock) -> Failure | None:
    if rows := any_schedule(instance, clock):
        return Failure("gave up", "it gave no schedule, but one exists", better=rows)
    if answer.claimed_lmax is not None:
        summary = f"it claims Lmax {answer.claimed_lmax}, but no schedule exists"
        return Failure("wrong value", summary)
    return None
