from dataclasses import replace

import pytest
from display.plans import TIGHT

from p2asp import solve
from p2asp.explanation.conclusion import backing, headline
from p2asp.explanation.text import as_text

NO_SCHEDULE = {"lmax": None, "makespan": None, "schedule": (), "rules": [{"name": "lag"}]}


@pytest.mark.parametrize(
    ("fields", "said", "unsaid"),
    [
        ({}, "Counting proves that none does", "solver"),
        ({"lmax": 2, "lower_bound": 2, "proof": "solver"}, "solver's word", "Counting proves"),
        ({"lmax": 2, "status": "feasible"}, "not proved to be the best", "no schedule does better"),
        (
            {"lower_bound": 0, "status": "feasible", "certificate": {"bound": 0}},
            "undecided",
            "cannot",
        ),
        ({"rules": [{"name": "lag"}]}, "obeys them rests on the solver", "undecided"),
        (NO_SCHEDULE | {"status": "infeasible"}, "No schedule exists", "obeys"),
        (NO_SCHEDULE | {"status": "unknown", "conflict": ["x"]}, "slots searched", "exists"),
    ],
)
def test_the_conclusion_claims_only_what_was_shown(fields, said, unsaid):
    result = replace(solve(TIGHT), **fields)
    text = headline(TIGHT, result) + as_text([backing(TIGHT, result)], {}, None)
    assert said in text
    assert unsaid not in text
