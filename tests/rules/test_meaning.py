"""Rules mean what they mean in clingo, with an endless slot/1, or they are refused."""

from pathlib import Path

import pytest
from oracle import independent

import p2asp
from p2asp import InputError, Instance, Job
from p2asp.rules.program import RuleProgram

INPUTS = Path(__file__).with_name("inputs")
ONE = Instance([Job("a", 1)])


def solved(instance, *rules, **constants):
    names = [INPUTS / name if name.endswith(".lp") else name for name in rules]
    return p2asp.solve(p2asp.load(INPUTS / instance), rules=names, constants=constants)


def holding(key, *values, machines=9):
    jobs = [Job(f"j{k}", 1, attributes={key: value}) for k, value in enumerate(values)]
    return Instance(jobs, machines)


@pytest.mark.parametrize(
    ("words", "lmax"),
    [
        ("pool.json pool.lp", -3),
        ("look-ahead.json look-ahead.lp", 2),
        ("look-ahead-not.json look-ahead-not.lp", 0),
        ("look-ahead-not.json look-ahead-not.lp hard-deadlines", 0),
        ("bool.csv gpu.lp", 1),
        ("bool.xlsx gpu.lp", 1),
        ("bool.graphml gpu.lp", 1),
        ("spread.json spread.lp", 0),
    ],
)
def test_known_inputs_get_their_optimum(words, lmax):
    result = solved(*words.split())
    assert (result.status, result.lmax) == ("optimal", lmax)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("frac.csv frac.lp", r'frac.lp:1: "2.5" is compared by order'),
        ("text.csv text.lp", 'text.lp:1: the text "03" is compared by order with a number'),
        ("sum.json sum.lp", "sum.lp:1: the sum here can pass 2,147,483,647"),
        ("formula.xlsx resource", 'job "a": .* "resource", which is a formula with no saved value'),
    ],
)
def test_known_inputs_are_refused(words, message):
    with pytest.raises(InputError, match=message):
        solved(*words.split())


def test_a_conflict_does_not_rest_on_narrow_windows():
    result = solved("conflict.json", "hard-deadlines", "downtime", down="1:0..9")
    assert [line.split(":")[0] for line in result.conflict] == ["downtime", "hard-deadlines"]
    assert not any("minimal" in note for note in result.notes)


@pytest.mark.parametrize(
    ("text", "values", "message"),
    [
        (':- attr(J,"v",V), V*V < 0, start(J,0).', [50_000], "arithmetic here can pass"),
        (':- attr(J,"v",V), 2**V = 0, start(J,0).', [40], "arithmetic here can pass"),
        ('n(1). n(X*V) :- n(X), attr(_,"v",V), X > 0. :- n(0).', [2], "arithmetic here can pass"),
        (':- #sum { V,J : attr(J,"v",V), start(J,0) } > 9.', [5 * 10**8] * 5, "sum here can pass"),
        ('v(f(V)) :- attr(_,"v",V). :- v(f(V)), V > 9.', [1, "n/a"], 'text "n/a" is compared'),
        (':- attr(J,"v",V), (V,1) > (9,1).', [1, "n/a"], 'text "n/a" is compared'),
        (':- 9 = #max { V : attr(_,"v",V) }.', [9, "n/a"], 'text "n/a" is compared'),
        (':- attr(_,"v",V), #count { J : job(J) } > V.', ["03"], 'text "03" is compared'),
        (':- attr(_,"v",V), V > 0.', [False], "name false is compared"),
        (':- attr(_,"v",V), attr(_,"v",W), V < W.', [2.5, "10.50"], "only whole numbers"),
        (':- attr(J,"v",V), start(J,V).', ["00"], 'text "00" is matched with numbers'),
        (':- attr(J,"v",3), start(J,0).', [3, "3.0"], 'text "3.0" is matched with numbers'),
        (':- attr(J,"v","true"), start(J,0).', [True], "never equals the value true"),
        (':- attr(J,"v",V), V+1 > 2.', [2.5], "only with whole numbers"),
        (':- attr(J,"v",_), start(J,0).', ["#REF!"], "spreadsheet error #REF!"),
        (":- start(J,0), J < 3.", [1], 'text "j0" is compared'),
    ],
)
def test_values_that_clingo_would_misread_are_refused(text, values, message, rules):
    with pytest.raises(InputError, match=message):
        p2asp.solve(holding("v", *values), rules=rules(text))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (':- attr(J,"v",V), V != "n/a", V > 2, start(J,0).', [3, "n/a"]),
        (':- attr(I,"v",V), attr(J,"v",V), I < J, start(I,T), start(J,T).', [2.5, 2.5, "03", 3]),
        (':- #sum { V,J : attr(J,"v",V), start(J,0) } > 9.', [5 * 10**8, *[1] * 8]),
        ('c(J,V) :- attr(J,"v",V). :- #sum { V,J : c(J,V), start(J,0) } > 9.', [10**8, *[1] * 8]),
        ('n(1). n(X*V) :- n(X), attr(_,"v",V), X*X < 99. :- n(16), start(_,0).', [2]),
        (':- attr(J,"v",V), V < "b", start(J,0).', ["a", "c"]),
    ],
)
def test_values_that_are_safe_are_accepted(text, values, rules):
    assert p2asp.solve(holding("v", *values), rules=rules(text)).lmax == 1


def test_a_number_is_not_silently_another_jobs_id(rules):
    jobs = [Job("1", attributes={"partner": 2}), Job("2")]
    with pytest.raises(InputError, match='the text "2" is matched with numbers'):
        p2asp.solve(Instance(jobs), rules=rules(':- attr(I,"partner",J), start(I,T), start(J,T).'))


def test_a_search_stops_where_products_would_wrap(rules):
    result = p2asp.solve(Instance([Job("a")]), rules=rules(":- start(_,T), T**9 >= 0."))
    assert result.status == "unknown" and "integers wrap" in result.notes[-1]


def test_ready_rules_take_a_fraction_as_a_name():
    assert p2asp.solve(holding("resource", 1.5, "1.5", 2), rules=["resource"]).lmax == 1


@pytest.mark.parametrize(
    ("text", "constants"),
    [
        ("#const mode = slow. :- mode = fast, start(_,0).", {"mode": "fast"}),
        (':- who = "a", start(_,0).', {"who": '"a"'}),
        (":- start(who,0).", {"who": "a"}),
        (':- x = "ж, \\"=\\n", start(_,0).', {"x": 'ж, "=\n'}),
        ("p(f(1)). :- p(x), start(_,0).", {"x": "f(1)"}),
        ("p(true). :- p(x), start(_,0).", {"x": "true"}),
        ("#const a = b*2. #const b = 9. :- start(_,T), T < a-1.", {"b": 1}),
        ("#const a = 1. #const a = 1. a. :- a, start(_,T), T < a.", {}),
        ("#const a = -1. :- start(_,T), T < a**2.", {}),
        ("#const all = up. #const spread = 0. #const rule = 3. :- start(_,spread).", {}),
        ("user_p. p :- not user_p. :- not p, start(_,0).", {}),
    ],
)
def test_constants_and_names_are_the_users_own(text, constants, rules):
    result = p2asp.solve(ONE, rules=rules(text), constants=constants)
    assert (result.status, result.lmax) == ("optimal", 1)


@pytest.mark.parametrize(
    ("wrong", "schedule"),
    [("broken(rule(0,jobs)) :- user_start(_,9).\n", 0), ("broken(rule(0,jobs)).\n", 1)],
)
def test_plain_clingo_catches_a_faulty_rewriting(wrong, schedule, rules, monkeypatch):
    monkeypatch.setattr(RuleProgram, "_labelled", lambda *_: wrong)
    files = rules(":- start(_,0).")
    outcome = p2asp.audit(ONE, schedule={"a": schedule}, rules=files)
    assert outcome.verdict == "undecided" and "plain clingo" in outcome.notes[-1]
    if not schedule:
        result = p2asp.solve(independent(1), rules=files)
        assert (result.status, result.schedule) == ("unknown", ())


def test_a_budget_of_weighted_delays_is_not_taken_to_wrap(rules):
    jobs = [Job(f"j{k}", 1 + k // 2, attributes={"fine": 90_000 * (k + 1)}) for k in range(12)]
    text = """:- start("j0",0).
        :- #sum { C*(T+1-D),J : start(J,T), deadline(J,D), T >= D, attr(J,"fine",C) } > 9000000."""
    result = p2asp.solve(Instance(jobs), rules=rules(text))
    assert (result.status, result.lmax) == ("optimal", 1)
