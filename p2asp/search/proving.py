"""Turns the solver's refutation into a certificate.

Where a user's rules took part, the refutation is made again from *cases* that they forbid.
The checker takes those on trust, and ``verify`` confirms them.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from p2asp.asp.cases import Confirming, Spans
from p2asp.asp.inquiry import Refutation, ground
from p2asp.asp.order import OrderQuestion
from p2asp.asp.people import end_of
from p2asp.asp.question import Question
from p2asp.asp.solver import Solver
from p2asp.lemmas.steps import UNWRITTEN, proof_of, refuted_again
from p2asp.messages.errors import Undecided
from p2asp.rules.cases import cells_of, ground_for_cases, jobs_to_place
from p2asp.scheduling.problem import NEVER, is_real
from p2asp.scheduling.windows import DEADLINES, Windows
from p2asp.search import efforts
from p2asp.search.horizon import safe_horizon
from p2asp.search.stages import Search

_NO_HORIZON = "it depends on a job that no deadline limits, and these rules have no safe horizon"
_TOO_HARD = "it would take more than the usual effort, which --certify gives"


class _Allowed(Undecided):
    """The rules allow a schedule, once the constraints that absent jobs could mend are left out."""


def certificate_of(search: Search, at_any_cost: bool) -> dict[str, Any] | None:
    """Its steps are not checked yet. Under rules, Undecided says why there is none."""
    assert search.refutation
    refutation, solver = search.refutation, search.solver
    if isinstance(refutation.question, OrderQuestion):
        refutation = _in_slots(refutation, refutation.question, solver, at_any_cost)
    asked, limits = refutation.question, refutation.windows.limits[DEADLINES]
    is_limited = all(is_real(limits[job]) for job in asked.first)
    if is_limited and not asked.rules:
        return proof_of(refutation, solver, at_any_cost)
    problem, rules = asked.problem, search.mender.rules if search.mender else None
    horizon = safe_horizon(problem, rules, range(len(problem)))
    seen = _jobs_that_matter(search, asked) if asked.rules else []
    placed = seen and jobs_to_place(search.judge, seen, is_real(min(horizon, max(limits))))
    if seen and is_limited and not is_real(max(limits)):
        # It is far quicker if the jobs that nothing limits can stay away.
        fewer = jobs_to_place(search.judge, seen, has_all_windows=False)
        with suppress(_Allowed):
            if len(fewer) < len(placed):
                return _from_cases(search, seen, fewer, horizon, at_any_cost)
    return _from_cases(search, seen, placed, horizon, at_any_cost)


def _from_cases(
    search: Search, seen: Collection[int], placed: Collection[int], horizon: int, at_any_cost: bool
) -> dict[str, Any]:
    """The cases speak of the jobs ``seen``, and hold wherever those ``placed`` start."""
    assert search.refutation
    refutation, solver = search.refutation, search.solver
    asked, limits = refutation.question, refutation.windows.limits[DEADLINES]
    problem = asked.problem
    latest = max(limits[job] for job in (*asked.first, *placed))
    if not is_real(min(latest, horizon)):
        raise Undecided(_NO_HORIZON)
    needs_horizon = latest > 2 * horizon
    spans = _spans(refutation.windows, horizon if needs_horizon else NEVER, {*asked.first, *placed})
    if not at_any_cost and cells_of(spans, problem.durations) > efforts.CELLS_FOR_CASES:
        raise Undecided(_TOO_HARD)
    ends = {job: spans[end_of(job)][1] for job in asked.pausing}
    first, last = ({job: spans[job][end] for job in asked.first} for end in (0, 1))
    question = Question(
        problem, first, last, ends=ends, cases=[], widest_spread=asked.widest_spread
    )
    if seen:
        confirming = ground_for_cases(search.judge, _of_jobs(spans, placed))
        question = _with_cases(solver, question, confirming, seen, at_any_cost)
    refutation = refuted_again(refutation, question, solver, at_any_cost)
    if not (certificate := proof_of(refutation, solver, at_any_cost, placed)):
        raise Undecided(_TOO_HARD if refutation.lemmas is None else UNWRITTEN)
    certificate["steps"][:0] = [{"kind": "horizon", "end": horizon}] * needs_horizon
    return certificate


def _in_slots(
    refutation: Refutation, ordered: OrderQuestion, solver: Solver, at_any_cost: bool
) -> Refutation:
    """Lemmas speak of slots, so a refutation by order is made again in those."""
    question = ordered.in_slots()
    if question.cells > efforts.MOST_CELLS_TO_CERTIFY_ORDER:
        raise Undecided("the jobs could start in too many slots to write the cases down")
    if question.cells > efforts.CELLS_TO_CERTIFY_ORDER and not at_any_cost:
        raise Undecided(_TOO_HARD)
    conflicts = None if at_any_cost else efforts.EFFORT_TO_CERTIFY_ORDER // (question.cells + 1)
    again = refuted_again(refutation, question, solver, at_any_cost, conflicts)
    if again.lemmas is None:
        raise Undecided(_TOO_HARD)
    return again


def _spans(windows: Windows, horizon: int, jobs: Collection[int]) -> Spans:
    (ends, negated_starts), problem, spans = windows.limits, windows.problem, {}
    for job in sorted(jobs):
        first, end = -negated_starts[job], min(ends[job], horizon)
        spans[job] = first, problem.latest_start(job, end)
        if job in problem.pausing:
            spans[end_of(job)] = problem.earliest_end(job, first), end
    return spans


def _of_jobs(spans: Spans, jobs: Collection[int]) -> Spans:
    """The windows of these jobs, and of their ends."""
    return {point: spans[point] for job in jobs for point in (job, end_of(job)) if point in spans}


def _jobs_that_matter(search: Search, refuted: Question) -> Collection[int]:
    """The few that the rules must see to leave no schedule, if the solver can find those."""
    jobs, solver = list(refuted.first), search.solver
    if not refuted.rules or not search.judge.program.allows_absences or refuted.is_counted:
        return jobs
    ground(solver, replace(refuted, rules=search.judge.program.selective))
    sees = {job: literal for literal, (_, job, _) in solver.literals("name", 2)}
    while True:
        answer = solver.solve(efforts.CONFLICTS_FOR_CASES, [sees[job] for job in reversed(jobs)])
        core = set(answer.core)
        fewer = [job for job in reversed(jobs) if sees[job] in core]
        if answer.satisfiable is not False or len(fewer) == len(jobs):
            return jobs
        jobs = fewer or jobs[:1]
        if len(jobs) == 1:
            return jobs


def _with_cases(
    solver: Solver,
    question: Question,
    confirming: Confirming,
    seen: Collection[int],
    at_any_cost: bool,
) -> Question:
    # Where work is counted, the count must know the slots that the rules close altogether.
    counted = [list(pool.amounts) for pool in question.pools if pool.spread is not None]
    groups = [jobs for jobs in counted if confirming.windows.keys() >= set(jobs)]
    closing = solver.call("p2asp.asp.confirming:closed_slots", confirming, groups) if groups else []
    question = replace(question, cases=closing)
    cases = solver.call(
        "p2asp.asp.collecting:collect",
        confirming,
        question.program(shows_starts=False),
        _of_jobs(question.windows, seen),
        None if at_any_cost else efforts.CALLS_FOR_CASES,
        None if at_any_cost else efforts.CONFLICTS_FOR_CASES,
    )
    if cases is None:
        raise Undecided(_TOO_HARD)
    if cases is False:
        raise _Allowed(_NO_HORIZON)
    return replace(question, cases=[*closing, *cases])
