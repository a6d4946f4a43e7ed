"""Compares a schedule with the optimum. Every number on the ASP side is one that ASP checked."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from p2asp.asp.checks import check_schedule
from p2asp.asp.violations import Violations
from p2asp.drivers.given_schedule import Schedule, given_schedule
from p2asp.drivers.optimum import Optimum
from p2asp.drivers.solve import machines_for, opening_notes
from p2asp.messages.errors import Undecided
from p2asp.messages.notes import Note, Remark
from p2asp.model.instance import Instance
from p2asp.model.known_time import require_known_time_off
from p2asp.model.result import Booking, Placement
from p2asp.model.values import Machines
from p2asp.readers.plans.left_out import notes_under_rules
from p2asp.rules.broken import broken_rules
from p2asp.rules.loading import Constants, RuleNames, RuleSet, named_rules
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.runtime.stops import is_stopped_twice, stoppable, stops_held, take_held_stop
from p2asp.scheduling.certify import greedy_schedule
from p2asp.scheduling.placing import bookings
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Listener
from p2asp.search.stages import Search

FORMAT = "p2asp-audit/1"
Verdict = Literal["confirmed", "suboptimal", "invalid", "undecided"]


@dataclass(frozen=True, kw_only=True)
class Audit:
    """True, as a condition, only if the schedule is confirmed. None stands for "not known"."""

    verdict: Verdict
    machines: int | None
    lmax: int | None
    optimum: int | None
    lower_bound: int | None
    best_lmax: int | None
    method: Literal["bound", "search", "blind"]
    violations: Sequence[str]
    notes: Sequence[str]
    better_schedule: Sequence[Placement] = field(repr=False)
    rules: Sequence[Mapping[str, Any]] = field(repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "confirmed"

    def to_json(self) -> str:
        rows = [row._asdict() for row in self.better_schedule]
        return json.dumps({"format": FORMAT, **vars(self), "better_schedule": rows}, indent=1)


def audit(
    instance: Instance,
    machines: Machines = None,
    schedule: Schedule | None = None,
    blind: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    rules: RuleNames = (),
    *,
    constants: Constants | None = None,
) -> Audit:
    """Has ASP check ``schedule``, or the greedy's, and find the optimum to compare it with.

    ``schedule`` is a Result, a mapping of job id to start, rows with ``id``, ``start`` and
    perhaps ``machine``, or the path of a file. The rules that a result records apply, as well as
    ``rules``, and so does its machine count unless one is given. ``blind`` gives ASP the bare
    instance only.
    """
    clock = Clock(time_limit)
    rows, terms = given_schedule(instance, schedule, machines, named_rules(rules, constants))
    return audit_with(instance, terms.machines, rows, blind, clock, terms.rules, None, terms.notes)


@stops_held()
def audit_with(
    instance: Instance,
    machines: Machines,
    rows: Sequence[Booking] | None,
    blind: bool,
    clock: Clock,
    rules: RuleSet,
    listener: Listener | None = None,
    remarks: Sequence[Note] = (),
) -> Audit:
    """``audit`` for a schedule and rules already read. Ctrl-C raises ``AuditInterrupted``."""
    count = machines_for(instance, machines)
    search = Search(instance, count, rules, clock, listener)
    optimum, stops = Optimum(search, blind), []
    violations: list[str] = []
    lmax, interrupted = None, False
    try:
        with search, stoppable():
            solver = search.solver
            if rows is None:
                rows = bookings(search.draft.problem, greedy_schedule(search.draft, clock))
            problem = Problem.of(instance, count) if rules else optimum.problem
            faults, checked = check_schedule(solver, problem, rows)
            violations = list(dict.fromkeys(map(Violations(instance, count, rows).of, faults)))
            search.read_rules()
            if rules and not violations:
                broken, rows = broken_rules(search.judge, search.demands, rows)
                if search.doubt:
                    raise Undecided("the rules cannot be judged for all slots")
                violations = broken
            lmax = None if violations else checked
            optimum.establish(rows, lmax)
    except Undecided as reason:
        stops.append(Remark(f"The audit stopped early: {reason}."))
    except KeyboardInterrupt:
        if is_stopped_twice():
            raise
        stops.append(Remark("The audit stopped early: it was interrupted."))
        interrupted = True
    notes = [*opening_notes(instance), *remarks, *search.warnings, *stops]
    notes += [
        *optimum.notes,
        *search.notes,
        *(Remark(f"Conflict: {part}") for part in search.conflict),
    ]
    require_known_time_off(instance, [*(() if violations else rows or ()), *optimum.schedule])
    beaten = optimum.upper is not None and (lmax is None or optimum.upper < lmax)
    verdict: Verdict = "undecided"
    if violations:
        verdict = "invalid"
    elif lmax is not None and beaten:
        verdict = "suboptimal"
    elif lmax is not None and lmax == optimum.lower:
        verdict = "confirmed"
    outcome = Audit(
        verdict=verdict,
        machines=count,
        lmax=lmax,
        optimum=optimum.upper if optimum.upper == optimum.lower else None,
        lower_bound=optimum.lower,
        best_lmax=optimum.upper,
        method=optimum.method,
        violations=tuple(violations),
        notes=notes_under_rules(notes, instance.jobs, search.attributes),
        better_schedule=optimum.schedule if beaten else (),
        rules=rules.record(),
    )
    if interrupted or take_held_stop():
        raise AuditInterrupted(outcome)
    return outcome


class AuditInterrupted(KeyboardInterrupt):
    def __init__(self, outcome: Audit) -> None:
        super().__init__(outcome)
        self.outcome = outcome
