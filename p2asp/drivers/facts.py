"""Writes a problem as text for clingo, so that an audit can be repeated without p2asp."""

from collections.abc import Sequence

from p2asp.asp.facts import Facts
from p2asp.asp.scale import LARGEST
from p2asp.asp.sources import facts_text
from p2asp.drivers.given_schedule import Schedule, given_schedule
from p2asp.drivers.solve import machines_for
from p2asp.messages.notes import Note, Remark
from p2asp.model.instance import Instance
from p2asp.model.result import Booking
from p2asp.model.values import Machines
from p2asp.rules.loading import Constants, RuleNames, RuleSet, named_rules
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.scheduling.certify import certify, greedy_schedule
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.search.export import complete_program
from p2asp.search.stages import Search

_LONGEST_SPAN = 10_000_000  # Beyond this, times are given in the longest slots that hold them.
_GIVEN = """
% With -c p2asp_given=1, jobs must start as in the schedule that was given.
#defined given/3. #defined on/2.
:- p2asp_given = 1, given(J,T,_), not start(J,T).
:- p2asp_given = 1, start(J,_), not given(J,_,_).
:- p2asp_given = 1, given(J,_,M), on(J,K), M > 0, K != M.
"""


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
    if that time runs out, or the problem is too large for clingo. A result's rules and machine
    count apply as in ``audit``.

    >>> from p2asp import Instance, Job
    >>> 'before("build","test").' in facts(Instance([Job("build"), Job("test", after=["build"])]))
    True
    """
    clock = Clock(time_limit)
    rows, terms = given_schedule(instance, schedule, machines, named_rules(rules, constants))
    return facts_with(instance, terms.machines, rows, blind, clock, terms.rules)[0]


def facts_with(
    instance: Instance,
    machines: Machines,
    rows: Sequence[Booking] | None,
    blind: bool,
    clock: Clock,
    rules: RuleSet,
) -> tuple[str, list[Note]]:
    """``facts`` for a schedule and rules already read, with notes on the text."""
    count = machines_for(instance, machines)
    if not rules:
        return _plain_facts(Problem.of(instance, count), rows, blind), []
    program, notes = program_for(instance, machines, rules, clock)
    if rows is None:
        return program, notes
    # A larger number would wrap round in clingo, perhaps to one that is allowed.
    given = [
        ("given", job, max(-1, min(start, LARGEST)), min(machine or 0, LARGEST))
        for job, start, machine, _ in rows
    ]
    advice = "The program finds its own schedule. Give clingo -c p2asp_given=1 to hold it to yours."
    return program + _GIVEN + facts_text(given), [*notes, Remark(advice)]


def program_for(
    instance: Instance, machines: Machines, rules: RuleSet, clock: Clock
) -> tuple[str, list[Note]]:
    """One program whose optimum is the least Lmax, with notes on it."""
    return complete_program(Search(instance, machines_for(instance, machines), rules, clock))


def _plain_facts(problem: Problem, rows: Sequence[Booking] | None, blind: bool) -> str:
    if problem.span > _LONGEST_SPAN:
        problem = problem.coarsened(start for _, start, _, _ in rows or ())
    progress = Progress(problem)
    if rows is None and not blind:
        greedy = placements(problem, greedy_schedule(progress, Clock(None)))
        rows = list(map(Booking.of, greedy))
    if not blind:
        certify(progress, Clock(None))
    rows = [row._replace(start=row.start // problem.grid) for row in rows or ()]
    return Facts(problem, progress.lower - 1, rows, None if blind else progress.certificate).text()
