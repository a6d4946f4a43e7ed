"""Compares status, Lmax and conflicts with a naive encoding, on programs from a grammar."""

import re
from collections import Counter

import pytest
from rule_grammar import UNIT, naive, random_case

import p2asp
from p2asp.search import efforts

HORIZON = 36
# What a refusal may say, and the attribute that must then be both read and odd.
REFUSALS = {'"2.5"': ("cost", 2.5), '"03"': ("code", "03"), "undefined": ("code", "03")}


def naive_for(case, members, switched_on=True):
    """The naive optimum under the definitions and only these lines of a conflict."""
    definitions, hard, fixed, kept = dict(enumerate(case.lines, 1)), [], [], []
    for number, line in list(definitions.items()):
        if number <= case.constraints or (not switched_on and re.search(r"} 1\.| ; ", line)):
            del definitions[number]
    for member in members:
        jobs = re.findall(r'"j\d"', member.rpartition("(for ")[2]) if "(for " in member else []
        if member.startswith(("hard", "fixed")):
            (hard if member.startswith("hard") else fixed).append(member.split('"')[1])
        elif found := re.search(r"my\.lp:(\d+)", member):
            only = "".join(f"; {v} = {job}" for v, job in zip("JI", jobs[::-1], strict=False))
            kept.append(case.lines[int(found[1]) - 1].removesuffix(".") + only + ".")
    return naive(case.instance, "\n".join([*definitions.values(), *kept]), HORIZON, hard, fixed)


def compare(case):
    instance, names = case.instance, [p2asp.Rules(case.text, "my.lp")]
    names += ["hard-deadlines"] * case.hard
    constants = {"unit": UNIT} if "unit" in case.text else {}
    try:
        result = p2asp.solve(instance, rules=names, constants=constants)
    except p2asp.InputError as refusal:
        key, odd = next(cause for words, cause in REFUSALS.items() if words in str(refusal))
        assert key in case.text and any(job.attributes[key] == odd for job in instance.jobs)
        return "refused"
    assert not any("stopped early" in note for note in result.notes), result.notes
    hard = [job.id for job in instance.jobs if job.hard]
    hard = hard or [job.id for job in instance.jobs if case.hard and job.deadline is not None]
    limits = hard, [job.id for job in instance.jobs if job.fixed is not None]
    best = naive(instance, case.text, HORIZON, *limits)
    if result.schedule:
        assert naive(instance, case.text, 0, *limits, result.schedule) == result.lmax
        for row in result.schedule:  # No job waits without a reason.
            assert (
                not row.start
                or naive(instance, case.text, 0, *limits, result.schedule, row.id) is None
            )
    if best is not None:
        assert result.lower_bound <= result.lmax <= best
    assert bool(result.conflict) == (result.status == "infeasible")
    if result.conflict:
        assert best is None and naive_for(case, result.conflict) is None
        if "definitions" in result.conflict[0] or "minimal" in "".join(result.notes):
            return "conflict"
        for dropped in result.conflict:
            rest = [member for member in result.conflict if member != dropped]
            assert any(naive_for(case, rest, on) is not None for on in (True, False)), dropped
    return result.status


@pytest.mark.parametrize("is_plan", [False, True])
def test_random_programs_mean_what_they_mean_in_plain_clingo(is_plan, monkeypatch):
    monkeypatch.setattr(efforts, "HORIZON_CELLS", 3 * HORIZON)  # Give up on hopeless cases sooner.
    outcomes = Counter()
    for seed in range(50):
        case = random_case(seed, is_plan)
        print(seed, case.text)  # Shown only on failure.
        outcomes[compare(case)] += 1
    assert outcomes["optimal"] > 20 and outcomes["infeasible"] > 5
