"""Writes a problem as text for clingo, so that an audit can be repeated without p2asp."""

import os
from collections.abc import Sequence

from p2asp.asp.facts import Facts, Row
from p2asp.drivers.audit import Schedule, subject_of_audit
from p2asp.drivers.solve import machines_for
from p2asp.messages.errors import InputError
from p2asp.model.instance import Instance
from p2asp.model.values import Machines
from p2asp.readers.schedules import read_schedule
from p2asp.rules.loading import Constants, RuleNames, RuleSet, load_rules
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.scheduling.certify import certify, greedy_schedule
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress

_LONGEST_SPAN = 10_000_000  # Beyond this, times are given in the longest slots that hold them.


def facts(
    instance: Instance,
    machines: Machines = None,
    schedule: Schedule | None = None,
    blind: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    rules: RuleNames = (),
    *,
    constants: Constants | None = None,
) -> str:
    """The instance, ``schedule`` or the greedy's, and a certificate, as facts for the encodings.

    ``blind`` leaves out the greedy's schedule and the certificate. Under ``rules`` the text is a
    complete program, and ``time_limit`` applies to the search that sizes it. Raises ``Undecided``
    if that time runs out, or the problem is too large for clingo.

    >>> from p2asp import Instance, Job
    >>> 'before("build","test").' in facts(Instance([Job("build"), Job("test", after=["build"])]))
    True
    """
    clock = Clock(time_limit)
    return facts_with(instance, machines, schedule, blind, clock, load_rules(rules, constants))[0]


def facts_with(
    instance: Instance,
    machines: Machines,
    schedule: Schedule | None,
    blind: bool,
    clock: Clock,
    rules: RuleSet,
) -> tuple[str, list[str]]:
    """``facts`` for rules already read, with the notes that the text also holds as comments."""
    count = machines_for(instance, machines)
    if rules:
        from p2asp.rules.export import complete_program

        if schedule is not None:
            raise InputError("under rules the program finds its own schedule; audit checks yours")
        return complete_program(instance, count, rules, clock)
    if isinstance(schedule, str | os.PathLike):
        rows: Sequence[Row] | None = read_schedule(schedule, instance)
    else:
        rows, _, _ = subject_of_audit(instance, schedule, RuleSet())
    return _plain_facts(Problem.of(instance, count), rows, blind), []


def _plain_facts(problem: Problem, rows: Sequence[Row] | None, blind: bool) -> str:
    if problem.span > _LONGEST_SPAN:
        problem = problem.coarsened(start for _, start, _ in rows or ())
    progress = Progress(problem)
    if rows is None and not blind:
        greedy = placements(problem, greedy_schedule(progress, Clock(None)))
        rows = [(row.id, row.start, row.machine) for row in greedy]
    if not blind:
        certify(progress, Clock(None))
    rows = [(job, start // problem.grid, machine) for job, start, machine in rows or ()]
    return Facts(problem, progress.lower - 1, rows, None if blind else progress.certificate).text()
