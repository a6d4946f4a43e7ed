"""Finds the best schedule: the greedy and the bound first, then ASP for any gap."""

from collections.abc import Collection
from contextlib import suppress
from functools import cache
from math import inf
from typing import TYPE_CHECKING, Any

from p2asp import checker
from p2asp.drivers.model_search import ModelSearch
from p2asp.drivers.solved_subject import SolvedSubject
from p2asp.messages.errors import Undecided
from p2asp.model.instance import FORMAT_1, Instance, require_instance
from p2asp.model.result import Interrupted, Placement, Proof, Result, Status
from p2asp.model.values import Machines, machine_limit
from p2asp.readers.plans.left_out import notes_under_rules
from p2asp.rules.loading import Constants, RuleNames, RuleSet, load_rules
from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.scheduling.certify import greedy_schedule
from p2asp.scheduling.demands import own_demands
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Listener, Progress
from p2asp.scheduling.windows import Side
from p2asp.version import __version__

if TYPE_CHECKING:
    from p2asp.rules.search import RuleSearch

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
    clock = Clock(time_limit)
    return solve_with(instance, machines, clock, load_rules(rules, constants), certify=certify)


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
    count, notes = machines_for(instance, machines), opening_notes(instance)
    search: ModelSearch | RuleSearch
    attributes: set[str] = set()
    if rules:
        from p2asp.rules.ready import ReadyRules

        ready = ReadyRules(instance, count, rules)
        notes, attributes = notes + ready.warnings, ready.attributes_used
        if ready.fit_the_model:
            search = ModelSearch(instance, count, ready.demands, listener)
        else:
            from p2asp.rules import search as under_rules

            search = under_rules.RuleSearch(instance, ready, rules, listener)
    else:
        demands = {} if instance.format == FORMAT_1 else own_demands(instance)
        search = ModelSearch(instance, count, demands, listener)
    interrupted, lemma_proof = False, None
    try:
        search.run(clock)
        if isinstance(search, ModelSearch) and certify is not None:
            lemma_proof = search.solver_proof(clock, certify)
    except Undecided as reason:
        notes.append(f"The search stopped early: {reason}.")
    except KeyboardInterrupt:
        notes.append("The search stopped early: it was interrupted.")
        interrupted = True
    if not search.progress.forwards.forced.is_complete:
        notes.append(_ROUGH_DEADLINES)
    if not isinstance(search, ModelSearch):
        attributes |= search.attributes
    notes = notes_under_rules(notes, instance.jobs, attributes)
    result = _result(instance, count, search, lemma_proof, rules, attributes, notes)
    if interrupted:
        raise Interrupted(result)
    return result


def machines_for(instance: Instance, machines: Machines) -> int | None:
    """The number of machines to use. None is no limit, so pass it on as ``count or UNLIMITED``."""
    require_instance(instance)
    return instance.machines if machines is None else machine_limit(machines)


def opening_notes(instance: Instance) -> list[str]:
    """What every answer about the instance says first."""
    notes = list(instance.notes)
    if instance.jobs and not instance.has_deadlines:
        notes.append("No job has a deadline, so all count as 0 and Lmax is the makespan.")
    return notes


def greedy(instance: Instance, machines: int | None) -> tuple[tuple[Placement, ...], int | None]:
    """The greedy's schedule and its Lmax, which is None if it misses a hard limit."""
    progress = Progress(Problem.of(instance, machines).coarsened())
    starts, problem = greedy_schedule(progress, Clock(None)), progress.problem
    lmax = problem.real_lateness(progress.upper) if progress.has_schedule else None
    return placements(problem, starts), lmax


@collection_paused()
def _result(
    instance: Instance,
    machines: int | None,
    search: "ModelSearch | RuleSearch",
    lemma_proof: dict[str, Any] | None,
    rules: RuleSet,
    attributes: Collection[str],
    notes: list[str],
) -> Result:
    progress, schedule, record = search.progress, search.schedule, rules.record()
    # Nothing is called optimal before the independent checker has agreed.
    plan, lmax, makespan = checker.Plan(instance, machines, record), None, None
    if schedule is not None:
        lmax, makespan = checker.check_schedule(plan, schedule)
    if progress.problem.grid > 1:
        plan = checker.Plan(instance, machines, record, progress.problem.grid)
    certificate, certified = _checked_certificate(plan, progress, lemma_proof)
    lower = search.lower if certified == inf else max(search.lower, int(certified))
    status: Status = "infeasible" if search.infeasible or certified == inf else "unknown"
    if lmax is not None:
        checker.require(max(lower, certified) <= lmax, "the bound exceeds the schedule's Lmax")
        status = "optimal" if lower == lmax else "feasible"
    proof: Proof = "solver" if status in ("optimal", "infeasible") else "none"
    if certified == inf or (certified == lmax and not rules.files):
        proof = "certificate"
    versions = {"p2asp": __version__}
    if proof == "solver" or rules.files or lower > certified:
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
        notes=(*notes, *search.notes),
        schedule=schedule or (),
        certificate=certificate,
        objective="lateness" if instance.has_deadlines else "makespan",
        versions=versions,
        rules=record,
        conflict=tuple(search.conflict),
        format=checker.FORMATS[0 if is_plain else 1],
        slot_length=instance.slot_length,
        attributes=_identified(instance, sorted(attributes)),
        reading=instance.reading,
        subject=SolvedSubject(instance, sorted(attributes), side),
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
