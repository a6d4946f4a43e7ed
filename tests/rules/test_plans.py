"""Rules files on plans: the vocabulary about durations, and what a result then says."""

import re
from dataclasses import replace

import clingo
import pytest

import p2asp
from p2asp import InputError, Instance, Job, Resource, Rules

PLAN = Instance(
    [
        Job("a", duration=3, uses={"rig": 2}, attributes={"team": "x", "size": 1}),
        Job("b", release=1, duration=2),
        Job("m", after=["a"], duration=0, uses={"rig": 1}),
    ],
    resources={"rig": Resource(2)},
)


@pytest.mark.parametrize(
    ("text", "starts"),
    [
        (":- duration(J,2), start(J,T), T < 4.", (0, 4, 3)),
        (":- release(J,R), start(J,R).", (1, 2, 4)),
        (':- uses(J,"rig",N), start(J,T), T < 5*N.', (10, 1, 13)),
        (":- uses(J,_,1), job(J).", (0, 1, 3)),
        (":- running(_,2).", (3, 3, 6)),
        (':- end("b",T), not start("a",T).', (3, 1, 6)),
        (':- running("m",_). :- start("m",T), not end("m",T).', (0, 1, 3)),
        ('end(J,T) :- start(J,T). :- end("b",T), T < 3.', (0, 3, 3)),
        ('-running("a",1). :- running(_,_), -running(_,_).', (0, 1, 3)),
        ("#defined running/2. :- running(_,_).", (0, 1, 3)),
        ('duration("b",4). :- duration(J,P), start(J,T), T < P.', (0, 4, 3)),
        ('release("a",2). ends(1). :- release(J,R), start(J,T), T < R.', (2, 1, 5)),
        ('uses(1,2,3). end("b"). :- uses(_,_,N), end(J), end(J,N).', (0, 2, 3)),
    ],
)
def test_the_vocabulary_unless_a_file_defines_it(text, starts):
    result = p2asp.solve(PLAN, rules=Rules(text))
    assert (result.status, result.starts) == ("optimal", dict(zip("abm", starts, strict=True)))
    assert p2asp.audit(PLAN, schedule=result, blind=True)
    control, found = clingo.Control(["--warn=none"]), []
    control.add(p2asp.facts(PLAN, rules=Rules(text)))
    control.ground()
    control.solve(on_model=lambda model: found.append(str(model)))
    assert re.findall(r"lmax\((.*?)\)", found[-1]) == [str(result.lmax)]


def test_slips_in_the_new_vocabulary_are_named():
    def notes(text):
        return " ".join(p2asp.solve(PLAN, rules=Rules(text)).notes)

    assert 'no resource "rgi"; did you mean "rig"' in notes(':- uses(_,"rgi",_).')
    assert "a predicate of your own" in notes("#defined end/2. :- end(_,3).")
    for text, message in [
        (":- uses(_,rig,_).", 'write "rig" in quotes'),
        (':- end("x",3).', 'unknown job "x"'),
        (":- runing(_,3).", 'did you mean "running/2"'),
        (":- end(_,T), T*500000000*2 > 7.", "integers wrap"),
    ]:
        with pytest.raises(InputError, match=message):
            notes(text)


def test_a_gap_after_every_end_fits_the_horizon():
    plan = Instance([Job("due", 99), *(Job(f"j{k}", duration=2) for k in range(4))], 1)
    assert p2asp.solve(plan, rules=Rules(":- end(_,T), start(_,T).")).status == "optimal"


def test_a_job_moved_by_a_search_nearby_does_not_wait():
    jobs = [*(Job(f"j{k}", 40) for k in range(60)), Job("x", 50), Job("latest", 0, release=45)]
    result = p2asp.solve(Instance(jobs), rules=Rules(':- start(J,0), J != "x".'))
    assert (result.status, result.starts["x"]) == ("optimal", 0)


def test_a_blind_audit_needs_no_horizon_where_the_rules_cost_nothing():
    plan, rules = (
        Instance([Job("free"), Job("due", 1, duration=2)], 1),
        Rules(":- end(_,T), T*T = 5."),
    )
    assert p2asp.audit(plan, schedule={"due": 0, "free": 2}, rules=rules, blind=True)
    late = Rules(':- start("due",T), T*T = 0, start("free",S), S < 9**6.')
    assert p2asp.audit(plan, schedule={"due": 1, "free": 0}, rules=late).verdict == "undecided"


@pytest.mark.parametrize("duration", [10**6, 10**9])
@pytest.mark.parametrize("text", [":- start(_,0).", ":- running(_,5).", ":- end(_,T), slot(T)."])
def test_very_long_jobs_get_an_honest_unknown(text, duration):
    result = p2asp.solve(Instance([Job("a", duration=duration)]), rules=Rules(text))
    assert (result.status, result.lower_bound) == ("unknown", duration)
    assert re.search("slots? ", result.notes[-1]) and "time limit" not in result.notes[-1]


def test_long_jobs_that_meet_the_rules_anyway_are_solved():
    plan = Instance([Job("a", duration=10**7), Job("b", after=["a"], duration=10**7 + 1)])
    result = p2asp.solve(plan, rules=Rules(":- end(_,T), T < 100."))
    assert result.status == "optimal" and p2asp.audit(plan, schedule=result)


@pytest.mark.parametrize("duration", [3, 10**9])
def test_what_counting_refutes_has_a_certificate(duration):
    jobs = [Job(name, 2 * duration - 1, duration=duration, hard=True) for name in "ab"]
    plan = Instance([*jobs, Job("c", fixed=2 * duration)], 1)
    result = p2asp.solve(plan, rules=Rules(":- start(_,99)."))
    assert (result.status, result.proof) == ("infeasible", "certificate")
    assert p2asp.verify(plan, result) and [line[:4] for line in result.conflict] == ["hard"] * 2


@pytest.mark.parametrize(
    ("rules", "names"),
    [
        (Rules(':- attr(J,"team","y"), attr(J,"gpu",true).'), ["gpu", "team"]),
        (Rules('key("gpu"). :- key(K), attr(_,K,_).'), ["gpu", "size", "team"]),
        ("together", ["together"]),
    ],
)
def test_a_result_identifies_the_attributes_that_rules_ask_for(rules, names):
    result = p2asp.solve(PLAN, rules=rules)
    assert result.attributes["names"] == names
    first, *others = PLAN.jobs
    changed = replace(first, attributes={**first.attributes, names[0]: "z"})
    outcome = p2asp.verify(Instance([changed, *others], resources=PLAN.resources), result)
    assert outcome.verdict == "rejected" and "attribute" in outcome.fault


def test_rules_as_text_are_named_and_recorded():
    with pytest.raises(InputError, match="mine:2: unknown predicate"):
        p2asp.solve(PLAN, rules=[Rules("% Wait.\r:- strat(_,0).", name="mine")])
    result = p2asp.solve(PLAN, rules=[Rules(":- start(_,0)."), Rules(":- start(_,1).")])
    outcome = p2asp.audit(PLAN, schedule=result, rules=Rules(":- start(_,9)."))
    assert (outcome.verdict, outcome.optimum, len(outcome.rules)) == ("confirmed", 5, 3)
    for wrong, message in [(":- start(_,0).", "p2asp.Rules"), ([3], "names, paths or Rules")]:
        with pytest.raises(InputError, match=message):
            p2asp.solve(PLAN, rules=wrong)


def test_facts_from_python_are_those_of_the_command(cli, tmp_path):
    (tmp_path / "plan.json").write_text(PLAN.to_json())
    assert p2asp.facts(PLAN) == cli("facts", tmp_path / "plan.json").out
    assert 'row(1,"a",7).' in p2asp.facts(PLAN, schedule={"a": 7})
    with pytest.raises(p2asp.Undecided, match="time limit"):
        p2asp.facts(PLAN, rules="lag", time_limit=0)
