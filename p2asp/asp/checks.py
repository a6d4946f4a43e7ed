"""Has ASP check a schedule and a certificate."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from p2asp.asp.facts import Facts
from p2asp.asp.solver import Atom, Solver
from p2asp.asp.sources import encoding
from p2asp.model.result import Booking
from p2asp.scheduling.problem import NO_SCHEDULE, Problem, is_real


class ScheduleCheck(NamedTuple):
    violations: list[Atom]  # As check.lp names them, with the instance's own times and machines.
    lmax: int | None  # None if there are violations.


class BoundCheck(NamedTuple):
    unproved: list[int]  # Numbers of the steps that do not hold.
    lower_bound: int | None  # NO_SCHEDULE if there is none.


def check_schedule(solver: Solver, problem: Problem, rows: Sequence[Booking]) -> ScheduleCheck:
    """The problem, the rows and the answer are in the instance's own slots."""
    problem = problem.coarsened(start for _, start, _, _ in rows)
    rows = [row._replace(start=row.start // problem.grid) for row in rows]
    number = {name: job for job, name in enumerate(problem.ids) if is_real(problem.deadlines[job])}
    due = ((number[row.id], row) for row in rows if row.id in number)
    late = (problem.timing.end(j, row.start, row.chosen) - problem.deadlines[j] for j, row in due)
    facts = Facts(problem, max(late, default=0), rows)
    solver.ground(facts.text() + encoding("check"))
    answer = solver.solve()
    if faults := [_in_real_terms(facts, fault) for (fault,) in answer.named("violation")]:
        return ScheduleCheck(sorted(faults, key=_in_order), None)
    return ScheduleCheck([], problem.real_lateness(answer.named("lmax")[0][0] + facts.offset))


def check_bound(solver: Solver, problem: Problem, certificate: Mapping[str, Any]) -> BoundCheck:
    near = certificate["bound"] - 1 if len(problem) else 0
    facts = Facts(problem, near, certificate=certificate)
    solver.ground(facts.text() + encoding("bound"))
    answer = solver.solve()
    bounds = [bound + facts.offset for (bound,) in answer.named("lower_bound")]
    bounds += [NO_SCHEDULE for _ in answer.named("no_schedule")]
    last = len(certificate["steps"])
    unproved = (last if step == ("last",) else step for (step,) in answer.named("unproved"))
    return BoundCheck(sorted(unproved), max(bounds, default=None))


def _in_real_terms(facts: Facts, fault: Atom) -> Atom:
    if fault[0] != "capacity":
        return fault
    _, pool, image = fault
    slot = facts.time.real(image) * facts.problem.grid
    if isinstance(pool, tuple) and pool[0] == "on":
        return ("clash", slot, facts.machine.real(pool[1]))
    return ("capacity", slot) if pool == ("machines",) else ("resource", slot, pool)


def _in_order(fault: Atom) -> tuple[Any, ...]:
    return (*fault[:2], repr(fault[2:]))
