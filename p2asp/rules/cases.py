"""Confirms what a certificate takes on trust from the rules. docs/proofs.md gives the argument.

The user's text is grounded as it is written, with the jobs' facts and none of our encodings.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import starmap
from math import inf
from typing import Any

from p2asp import checker
from p2asp.asp.cases import Case, Confirming, Spans, Statement
from p2asp.asp.people import end_of, job_of
from p2asp.asp.question import Placed
from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom
from p2asp.asp.sources import facts_text, render
from p2asp.messages.errors import TooLarge
from p2asp.rules.judge import Judge
from p2asp.rules.program import pool_fact, shown_pools
from p2asp.rules.tree import USER_PREFIX

_MOST_CELLS = 2_000_000
_NO_POOL = -1  # Stands for a machine where jobs need not choose one.


def confirm(judge: Judge, trust: checker.Trust, trial: Placed | None = None) -> None:
    """Raises ``checker.Rejected`` unless the rules bear out the horizon and every case.

    Where jobs were left out, each case is tried again with every job and every constraint, and
    with the jobs of no case placed as in ``trial``. That does not rest on ``analysis.absent``.
    """
    problem, rules = judge.problem, judge.program
    for claimed in trust.horizons if rules.own.files else ():
        reach = rules.own.reach
        is_safe = reach and claimed >= reach.horizon(problem, range(len(problem)))
        checker.require(is_safe, f"the rules could make a job end after its horizon, {claimed:,}")
    if not trust.cases:
        return
    cases, windows = cases_and_windows(judge, trust)
    for point, (first, last) in windows.items():
        name = problem.ids[job_of(point)]
        fault = f"its cases need a window with an end, and some start, for job {name!r}"
        checker.require(first <= last <= LARGEST, fault)

    def require_forbidden(confirming: Confirming) -> None:
        allowed = judge.solver.call("p2asp.asp.confirming:first_allowed", confirming, cases)
        if allowed is not None:
            case = checker.case_text(trust.cases[allowed])
            raise checker.Rejected(f"the rules allow this case: {case}")

    require_forbidden(confirming := ground_for_cases(judge, windows))
    if trial and not confirming.places_all:
        others = {job: start for job, start in trial.starts.items() if job not in windows}
        require_forbidden(ground_for_cases(judge, windows, Placed(others, trial.chosen)))


def cases_and_windows(judge: Judge, trust: checker.Trust) -> tuple[Sequence[Case], Spans]:
    """The cases with their jobs by number, and the windows of the jobs that they need placed."""
    problem = judge.problem
    position = {name: job for job, name in enumerate(problem.ids)}

    def numbered(kind: str, job: str, value: Any, is_true: bool) -> Statement:
        number = problem.pool_numbers.get(value, _NO_POOL) if kind == "holds" else value
        return Statement(position[job], kind, number, is_true)

    cases = [tuple(starmap(numbered, case)) for case in trust.cases]
    named = {statement.job for case in cases for statement in case}
    has_all_windows = all(last < inf for _, last in trust.starts.values())
    placed = [problem.ids[job] for job in jobs_to_place(judge, named, has_all_windows)]
    ends = {end_of(position[name]): trust.ends[name] for name in placed if name in trust.ends}
    return cases, {position[name]: trust.starts[name] for name in placed} | ends


def jobs_to_place(judge: Judge, named: Collection[int], has_all_windows: bool) -> Sequence[int]:
    """Where other jobs could mend a constraint, all are placed. If some have no last start, such
    constraints are left out instead, which can only allow more."""
    rules = judge.program
    places_all = not rules.allows_absences or (rules.mendable and has_all_windows)
    return range(len(judge.problem)) if places_all else sorted(named)


def ground_for_cases(judge: Judge, windows: Spans, others: Placed | None = None) -> Confirming:
    """Makes it the solver's program. ``others`` are all the jobs that have no window, if given."""
    problem, rules, own = judge.problem, judge.program, judge.program.own
    if cells_of(windows, problem.durations) > _MOST_CELLS:
        raise TooLarge("the jobs of the cases could run in too many slots")
    prefix = "case_"
    while any(prefix in file.text for file in own.files):
        prefix = "c" + prefix
    facts = facts_text((prefix + name, *rest) for name, *rest in _facts(judge, windows))
    setting = render("cases", p=prefix, facts=facts, reads={name for name, _ in own.used})
    has_all = windows.keys() >= set(range(len(problem)))
    places_all = bool(others or (has_all and (rules.mendable or not rules.allows_absences)))
    held = others or Placed({}, {})
    latest = max(rules.latest_of(windows), rules.latest_in(held))
    judge.ground_as_written(
        setting + rules.facts(held, latest), () if places_all else rules.mendable
    )

    def atoms(name: str, arity: int) -> list[tuple[int, Atom]]:
        return judge.solver.literals(name.removeprefix(USER_PREFIX), arity)

    own.check_grounding(latest, [], atoms)
    if own.doubt:
        raise TooLarge("the rules may depend on all of slot/1, which has no end")
    return Confirming(prefix, windows, problem.durations, places_all)


def _facts(judge: Judge, windows: Spans) -> Iterator[Atom]:
    """For cases.lp.j2. Pools are numbered as in the problem."""
    problem = judge.problem
    pools, number = shown_pools(problem, judge.program.own.used), problem.pool_numbers
    for point, (first, last) in windows.items():
        yield "window", point, first, last
        if point < 0:
            yield "pausing", job_of(point), point
            continue
        yield "job", point, problem.ids[point], problem.durations[point]
        for k, names in enumerate(problem.choices.get(point, ())):
            yield from (("option", point, k, number[n]) for n in names if number[n] in pools)
    end = max(last for _, last in windows.values())
    for position, pool in pools.items():
        yield pool_fact(position, pool)
        yield from (("sure", job, position) for job in pool.amounts if job in windows)
        for since, until, _ in pool.closed if pool.is_resource else ():
            if since < end and until > 0:
                yield "off", position, max(0, since), min(until, end)


def cells_of(windows: Spans, durations: Sequence[int]) -> int:
    return sum(
        (last - first + 1) * (1 + durations[point])
        if point >= 0
        else last - windows[job_of(point)][0]
        for point, (first, last) in windows.items()
    )
