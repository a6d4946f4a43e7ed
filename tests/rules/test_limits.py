import pytest
from oracle import independent

import p2asp
from p2asp import InputError, Instance, Job


@pytest.mark.parametrize(
    "term",
    ["+".join("1" * 100_000), "f(" * 3000 + "1" + ")" * 3000, "-" * 100_000 + "1", "c300"],
    ids=["sum", "function", "sign", "constants"],
)
def test_a_very_deep_term_is_refused(term, rules):
    constants = "".join(f"#const c{k + 1} = c{k}+1. " for k in range(300)) + "#const c0 = 0."
    with pytest.raises(InputError, match=r"my\.lp:1: too deeply nested"):
        p2asp.solve(independent(1), rules=rules(f":- start(_,T), T < {term}.\n{constants}"))


def test_a_long_sum_within_the_limit_is_solved(rules):
    text = f"p({'+'.join('1' * 240)}). :- p(P), start(_,T), T+238 < P."
    assert p2asp.solve(independent(1), rules=rules(text)).lmax == 3


def test_the_time_limit_covers_reading_the_rules(rules):
    pools = ", ".join(f"start(_,({k};{k}+1))" for k in range(22))
    result = p2asp.solve(independent(1), rules=rules(f":- {pools}."), time_limit=0.5)
    assert result.status == "unknown" and "time limit" in result.notes[-1]


def test_only_a_few_lone_groups_are_named():
    jobs = [Job(f"j{k}", attributes={"together": f"g{k}"}) for k in range(40)]
    notes = p2asp.solve(Instance(jobs, 40), rules=["together"]).notes
    assert sum("has only one job" in note for note in notes) == 10
    assert "Warning: in all, 40 groups have only one job." in notes
