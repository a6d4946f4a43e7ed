"""Runs p2asp and CP-SAT on the same case, one after the other."""

from functools import cache, partial

import baseline
from answers import answer
from baseline_problem import Problem
from case import Case
from measurements import Race, require_agreement
from plan_cases import team


def race(case: Case, seconds: float) -> Race:
    _load_both_sides()
    ours = answer(case, seconds)
    if case.rival:
        theirs = case.rival(case.document(), seconds)
    else:
        theirs = baseline.solve(Problem(case.document(), case.rules), seconds)
    require_agreement(
        case.name,
        p2asp=(ours.lower, ours.best),
        baseline=(theirs.lower, theirs.best),
        published=case.known,
    )
    return Race(case.name, ours, theirs, case.known)


@cache
def _load_both_sides() -> None:
    """Keeps the imports of a first call out of the first case's time."""
    case = Case("warm-up", partial(team, 10))
    answer(case, 1)
    baseline.solve(Problem(case.document()), 1)
