"""Confirms what a certificate takes on trust from the rules. docs/proofs.md gives the argument.

The user's text is grounded as it is written, with the jobs' facts and none of our encodings.
"""

from collections.abc import Collection, Sequence
from math import inf

from p2asp import checker
from p2asp.asp.cases import Case, Confirming, Spans, Statement
from p2asp.asp.question import Placed
from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom
from p2asp.asp.sources import render
from p2asp.messages.errors import TooLarge
from p2asp.rules.judge import Judge
from p2asp.rules.tree import ON, USER_PREFIX

_MOST_CELLS = 2_000_000


def confirm(judge: Judge, trust: checker.Trust) -> None:
    """Raises ``checker.Rejected`` unless the rules bear out the horizon and every case."""
    problem, rules = judge.problem, judge.program
    for claimed in trust.horizons if rules.own.files else ():
        reach = rules.own.reach
        is_safe = reach and claimed >= reach.horizon(problem, range(len(problem)))
        checker.require(is_safe, f"the rules could make a job end after its horizon, {claimed:,}")
    if not trust.cases:
        return
    cases, windows = cases_and_windows(judge, trust)
    for job, (first, last) in windows.items():
        fault = f"its cases need a window with an end, and some start, for job {problem.ids[job]!r}"
        checker.require(first <= last <= LARGEST, fault)
    confirming = ground_for_cases(judge, windows)
    allowed = judge.solver.call("p2asp.asp.confirming:first_allowed", confirming, cases)
    if allowed is not None:
        raise checker.Rejected(
            f"the rules allow this case: {checker.case_text(trust.cases[allowed])}"
        )


def cases_and_windows(judge: Judge, trust: checker.Trust) -> tuple[Sequence[Case], Spans]:
    """The cases with their jobs by number, and the windows of the jobs that they need placed."""
    problem = judge.problem
    position = {name: job for job, name in enumerate(problem.ids)}
    cases = [
        tuple(Statement(position[job], kind, time, is_true) for kind, job, time, is_true in case)
        for case in trust.cases
    ]
    named = {statement.job for case in cases for statement in case}
    has_all_windows = all(last < inf for _, last in trust.starts.values())
    placed = jobs_to_place(judge, named, has_all_windows)
    return cases, {job: trust.starts[problem.ids[job]] for job in placed}


def jobs_to_place(judge: Judge, named: Collection[int], has_all_windows: bool) -> Sequence[int]:
    """Where other jobs could mend a constraint, all are placed. If some have no last start, such
    constraints are left out instead, which can only allow more."""
    rules = judge.program
    places_all = not rules.allows_absences or (rules.mendable and has_all_windows)
    return range(len(judge.problem)) if places_all else sorted(named)


def ground_for_cases(judge: Judge, windows: Spans) -> Confirming:
    """Makes it the solver's program."""
    problem, rules, own = judge.problem, judge.program, judge.program.own
    if cells_of(windows, problem.durations) > _MOST_CELLS:
        raise TooLarge("the jobs of the cases could run in too many slots")
    prefix = "case_"
    while any(prefix in file.text for file in own.files):
        prefix = "c" + prefix
    latest = max(last for _, last in windows.values())
    assigns = ON in own.used or problem.allowed or problem.down
    setting = render(
        "cases",
        p=prefix,
        jobs=[
            (job, problem.ids[job], *span, problem.durations[job]) for job, span in windows.items()
        ],
        reads={name for name, _ in own.used},
        machines=problem.machine_choices if assigns else (),
        allowed=[(job, problem.allowed[job]) for job in windows if job in problem.allowed],
        down=problem.down,
    )
    places_all = len(windows) == len(problem) and bool(rules.mendable or not rules.allows_absences)
    left_out = () if places_all else rules.mendable
    judge.ground_as_written(setting + rules.facts(Placed({}, {}), latest), left_out)

    def atoms(name: str, arity: int) -> list[tuple[int, Atom]]:
        return judge.solver.literals(name.removeprefix(USER_PREFIX), arity)

    own.check_grounding(latest, [], atoms)
    if own.doubt:
        raise TooLarge("the rules may depend on all of slot/1, which has no end")
    return Confirming(prefix, windows, problem.durations, places_all)


def cells_of(windows: Spans, durations: Sequence[int]) -> int:
    return sum((last - first + 1) * (1 + durations[job]) for job, (first, last) in windows.items())
