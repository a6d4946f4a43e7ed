"""Finds the best schedule: the greedy and the bound first, then ASP for any gap."""

from contextlib import suppress
from functools import cache
from math import inf
from typing import Any

from p2asp import checker
from p2asp.drivers.default_machines import default_machines_warning
from p2asp.drivers.solved_subject import SolvedSubject
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.notes import Note, Remark, as_notes
from p2asp.model.instance import FORMAT_1, Instance, require_instance
from p2asp.model.known_time import require_known_time_off
from p2asp.model.result import Interrupted, Placement, Proof, Result, Status
from p2asp.model.values import Machines, machine_limit
from p2asp.readers.plans.left_out import notes_under_rules
from p2asp.rules.loading import Constants, RuleNames, RuleSet, load_rules
from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.runtime.stops import is_stopped_twice, stoppable, stops_held, take_held_stop
from p2asp.scheduling.certify import greedy_schedule
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Listener, Progress
from p2asp.scheduling.windows import Side
from p2asp.search.stages import Search
from p2asp.version import __version__

_ROUGH_DEADLINES = (
    "The graph is too large and tangled to count every job's descendants, so the forced deadlines "
    "of some jobs count only their successors. The schedule and the bound hold all the same."
)


def solve(
    instance: Instance,
    machines: Machines = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    rules: RuleNames = (),
    *,
    constants: Constants | None = None,
    certify: bool = False,
) -> Result:
    """The schedule with the least maximum lateness, and what proves it.

    ``machines`` overrides the instance's count, and may be ``"unlimited"``. After ``time_limit``
    seconds (None: never) the result holds the best schedule and bound so far. ``rules`` are paths
    of ASP files or names of ready rules, and ``constants`` sets their constants. ``certify`` works
    on a certificate until the time limit. Ctrl-C raises ``Interrupted``.

    >>> from p2asp import Instance, Job
    >>> result = solve(Instance([Job("build", 2), Job("test", 3, after=["build"])]))
    >>> result.status, result.proof, result.lmax
    ('optimal', 'certificate', -1)
    """
    clock, given = Clock(time_limit), load_rules(rules, constants)
    require_instance(instance)
    if instance.source:
        from p2asp.drivers.record import with_reminder

        instance = with_reminder(instance, machines, given)
    return solve_with(instance, machines, clock, given, certify=certify)


@stops_held()
def solve_with(
    instance: Instance,
    machines: Machines,
    clock: Clock,
    rules: RuleSet,
    listener: Listener | None = None,
    *,
    certify: bool | None = False,
) -> Result:
    """``solve`` for rules already read. ``listener`` hears each new pair of bounds.

    With ``certify=None`` no effort at all goes into writing down a proof by the solver.
    """
    search = Search(instance, machines_for(instance, machines), rules, clock, listener)
    interrupted, lemma_proof, stops = False, None, []
    try:
        with search, stoppable():
            search.run()
            if certify is not None:
                lemma_proof = _lemma_proof(search, certify)
    except Undecided as reason:
        stops.append(Remark(f"The search stopped early: {reason}."))
    except KeyboardInterrupt:
        if is_stopped_twice():
            raise
        stops.append(Remark("The search stopped early: it was interrupted."))
        interrupted = True
    notes = [*opening_notes(instance), *search.warnings, *stops]
    if machines is None:
        notes[:0] = default_machines_warning(search)
    if not search.progress.forwards.forced.is_complete:
        notes.append(Remark(_ROUGH_DEADLINES))
    result = _result(search, lemma_proof, notes)
    if interrupted or take_held_stop():
        raise Interrupted(result)
    return result


def _lemma_proof(search: Search, at_any_cost: bool) -> dict[str, Any] | None:
    """The solver's word as lemma steps, if that can be had and they are confirmed."""
    progress = search.progress
    if not search.refutation or progress.certificate["bound"] >= progress.lower:
        return None
    from p2asp.rules.cases import confirm
    from p2asp.search.proving import certificate_of

    try:
        steps = certificate_of(search, at_any_cost)
        if steps and any(step["kind"] in ("case", "horizon") for step in steps["steps"]):
            plan = _plan(search, progress.problem.grid)
            checker.check_certificate(plan, progress.in_real_terms(steps))
            confirm(search.judge, plan.trust)
    except (Undecided, checker.Rejected, InputError) as reason:
        search.notes.append(Remark(f"The work on a certificate stopped early: {reason}."))
        return None
    return steps


def _plan(search: Search, grid: int = 1) -> checker.Plan:
    return checker.Plan(search.instance, search.machines, search.rules.record(), grid)


def machines_for(instance: Instance, machines: Machines) -> int | None:
    """The number of machines to use. None is no limit, so pass it on as ``count or UNLIMITED``."""
    require_instance(instance)
    return instance.machines if machines is None else machine_limit(machines)


def opening_notes(instance: Instance) -> list[Note]:
    """What every answer about the instance says first."""
    notes = as_notes(instance.notes)
    if instance.jobs and not instance.has_deadlines:
        notes.append(Remark("No job has a deadline, so all count as 0 and Lmax is the makespan."))
    return notes


def greedy(instance: Instance, machines: int | None) -> tuple[tuple[Placement, ...], int | None]:
    """The greedy's schedule and its Lmax, which is None if it misses a hard limit."""
    progress = Progress(Problem.of(instance, machines).coarsened())
    starts, problem = greedy_schedule(progress, Clock(None)), progress.problem
    lmax = problem.real_lateness(progress.upper) if progress.has_schedule else None
    return placements(problem, starts), lmax


@collection_paused()
def _result(search: Search, lemma_proof: dict[str, Any] | None, notes: list[Note]) -> Result:
    instance, machines, rules = search.instance, search.machines, search.rules
    progress, schedule, record = search.progress, search.schedule, rules.record()
    attributes = sorted(search.attributes)
    # Nothing is called optimal before the independent checker has agreed.
    plan, lmax, makespan = _plan(search), None, None
    if schedule is not None:
        require_known_time_off(instance, schedule)
        lmax, makespan = checker.check_schedule(plan, schedule)
    if progress.problem.grid > 1:
        plan = _plan(search, progress.problem.grid)
    certificate, certified = _checked_certificate(plan, progress, lemma_proof)
    lower = search.lower if certified == inf else max(search.lower, int(certified))
    status: Status = "infeasible" if search.infeasible or certified == inf else "unknown"
    if lmax is not None:
        checker.require(max(lower, certified) <= lmax, "the bound exceeds the schedule's Lmax")
        status = "optimal" if lower == lmax and not search.doubt else "feasible"
    proof: Proof = "solver" if status in ("optimal", "infeasible") else "none"
    if certified == inf or (certified == lmax and status == "optimal"):
        proof = "certificate"
    versions = {"p2asp": __version__}
    if proof == "solver" or rules.files or plan.trust.cases or lower > certified:
        versions["clingo"] = _clingo_version()
    is_plain = instance.format == FORMAT_1 and machines is not None
    side = progress.forwards
    if not side.counts_work or side.problem is not progress.problem:
        side = Side(progress.problem)
    return Result(
        status=status,
        proof=proof,
        machines=machines,
        lmax=lmax,
        lower_bound=lower,
        makespan=makespan,
        notes=notes_under_rules([*notes, *search.notes], instance.jobs, attributes),
        schedule=schedule or (),
        certificate=certificate,
        objective="lateness" if instance.has_deadlines else "makespan",
        versions=versions,
        rules=record,
        conflict=tuple(search.conflict),
        format=checker.FORMATS[2 if instance.chooses_or_pauses else 0 if is_plain else 1],
        slot_length=instance.slot_length,
        attributes=_identified(instance, attributes),
        reading=instance.reading,
        subject=SolvedSubject(instance, attributes, side),
    )


def _checked_certificate(
    plan: checker.Plan, progress: Progress, lemma_proof: dict[str, Any] | None
) -> tuple[dict[str, Any], float]:
    """The certificate and its bound. Lemmas that the checker rejects do not cost the answer."""
    if lemma_proof:
        with suppress(checker.Rejected):
            certificate = progress.in_real_terms(lemma_proof)
            return certificate, checker.check_certificate(plan, certificate)
    certificate = progress.in_real_terms(progress.certificate)
    return certificate, checker.check_certificate(plan, certificate)


def _identified(instance: Instance, names: list[str]) -> dict[str, Any]:
    return {"names": names, "digest": checker.attribute_digest(instance, names)} if names else {}


@cache
def _clingo_version() -> str:
    from importlib.metadata import version

    return version("clingo")
