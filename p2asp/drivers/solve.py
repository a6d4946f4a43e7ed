"""Finds the best schedule: the greedy and the bound first, then ASP for any gap."""

import contextlib
from functools import cache
from typing import TYPE_CHECKING

from p2asp import checker
from p2asp.errors import Undecided
from p2asp.garbage import collection_paused
from p2asp.instance import Instance, require_instance
from p2asp.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.result import Interrupted, Placement, Proof, Result, Status
from p2asp.rules.loading import Constants, RuleNames, RuleSet, load_rules
from p2asp.scheduling.certify import certify, greedy_schedule
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Listener, Progress
from p2asp.scheduling.trials import certify_by_trials
from p2asp.scheduling.windows import DEADLINES
from p2asp.values import machine_count
from p2asp.version import __version__

if TYPE_CHECKING:
    from p2asp.rules.search import RuleSearch


def solve(
    instance: Instance,
    machines: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    rules: RuleNames = (),
    *,
    constants: Constants | None = None,
) -> Result:
    """The schedule with the least maximum lateness, and what proves it.

    ``machines`` overrides the instance's count. After ``time_limit`` seconds (None: never) the
    result holds the best schedule and bound so far. ``rules`` are paths of ASP files or names of
    ready rules, and ``constants`` sets their constants. Ctrl-C raises ``Interrupted``.

    >>> from p2asp import Instance, Job
    >>> result = solve(Instance([Job("build", 2), Job("test", 3, after=["build"])]))
    >>> result.status, result.proof, result.lmax
    ('optimal', 'certificate', -1)
    """
    clock = Clock(time_limit)
    return solve_with(instance, machines, clock, load_rules(rules, constants))


def solve_with(
    instance: Instance,
    machines: int | None,
    clock: Clock,
    rules: RuleSet,
    listener: Listener | None = None,
) -> Result:
    """``solve`` for rules already read. ``listener`` hears each new pair of bounds."""
    machines = machines_for(instance, machines)
    with collection_paused():
        progress = Progress(Problem.of(instance, machines), None if rules else listener)
    notes = opening_notes(instance)
    search = None
    if rules:
        from p2asp.rules.search import RuleSearch

        search = RuleSearch(instance, machines, rules, progress, listener)
    interrupted = False
    try:
        if search:
            search.run(clock)
        else:
            close_gap(progress, clock)
    except Undecided as reason:
        notes.append(f"The search stopped early: {reason}.")
    except KeyboardInterrupt:
        notes.append("The search stopped early: it was interrupted.")
        interrupted = True
    result = _result(instance, machines, progress, rules, search, notes)
    if interrupted:
        raise Interrupted(result)
    return result


def close_gap(progress: Progress, clock: Clock) -> None:
    certify(progress, clock)
    if not progress.closed:
        from p2asp.asp.solver import running

        with running(clock) as solver:  # Started first, so that it loads while we do.
            from p2asp.asp import gap

            gap.close_gap(solver, progress)
        with contextlib.suppress(Undecided):  # The answer stands either way.
            certify_by_trials(progress, clock)


def machines_for(instance: Instance, machines: int | None) -> int:
    require_instance(instance)
    return instance.machines if machines is None else machine_count(machines)


def opening_notes(instance: Instance) -> list[str]:
    """What every answer about the instance says first."""
    notes = list(instance.notes)
    if instance.jobs and not instance.has_deadlines:
        notes.append("No job has a deadline, so all count as 0 and Lmax is the makespan.")
    return notes


def greedy(instance: Instance, machines: int) -> tuple[tuple[Placement, ...], int]:
    """The Garey-Johnson schedule and its Lmax."""
    problem = Problem.of(instance, machines)
    starts = greedy_schedule(Progress(problem), Clock(None))
    return placements(problem, starts), problem.lateness(starts)


@collection_paused()
def _result(
    instance: Instance,
    machines: int,
    progress: Progress,
    rules: RuleSet,
    search: "RuleSearch | None",
    notes: list[str],
) -> Result:
    schedule = search.schedule if search else placements(progress.problem, progress.starts)
    # Nothing is called optimal before the independent checker has agreed.
    certified = checker.check_certificate(instance.jobs, machines, progress.certificate)
    lower, lmax, makespan = max((search or progress).lower, certified), None, None
    status: Status = "infeasible" if search and search.infeasible else "unknown"
    if schedule is not None:
        lmax, makespan = checker.check_schedule(instance.jobs, machines, schedule)
        checker.require(lower <= lmax, "the bound exceeds the schedule's Lmax")
        status = "optimal" if lower == lmax else "feasible"
    proof: Proof = "solver" if status in ("optimal", "infeasible") else "none"
    if certified == lmax and not rules:
        proof = "certificate"
    versions = {"p2asp": __version__}
    if rules or lower > certified:
        versions["clingo"] = _clingo_version()
    return Result(
        status=status,
        proof=proof,
        machines=machines,
        lmax=lmax,
        lower_bound=lower,
        makespan=makespan,
        notes=(*notes, *(search.notes if search else ())),
        schedule=schedule or (),
        certificate=progress.certificate,
        objective="lateness" if instance.has_deadlines else "makespan",
        versions=versions,
        rules=rules.record(),
        conflict=tuple(search.conflict) if search else (),
        _instance=instance,
        _forced=progress.sides[DEADLINES].forced.deadlines,
    )


@cache
def _clingo_version() -> str:
    from importlib.metadata import version

    return version("clingo")
