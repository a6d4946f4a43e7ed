import random
from collections import Counter

import clingo
import pytest
from rule_grammar import HELPERS, expanded

from p2asp.rules.analysis.domains import Layers
from p2asp.rules.analysis.reach import Reach, reach_of
from p2asp.rules.loading import Rules
from p2asp.rules.parsing.syntax import parse


def reach(text, largest_datum=0):
    parsed = parse([Rules(text)], {})
    rules = [rule for statement in parsed.statements for rule in statement.rules]
    numbers = [term for rule in rules for term in rule.terms if isinstance(term, int)]
    return reach_of(Layers(rules), max([largest_datum, *numbers]), parsed.vocabulary)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (':- start("a",T), start("b",T).', Reach(0, 0)),
        (":- start(_,T), T < 500.", Reach(500, 0)),
        ("#const day = 8. :- start(_,T), T \\ (7*day) > 5*day, T < -30*-30.", Reach(900, 0, 56)),
        (":- start(_,T), T < 200+300.", Reach(500, 0)),
        (':- start("a",S), start("b",T), T < S+4.', Reach(4, 4)),
        (':- start("a",T), not start("b",T+4).', Reach(4, 4)),
        (':- start(J,T), before(I,J), start(I,S), attr(J,"g",G), T-S < G.', Reach(9, 9)),
        ("off(1..20). :- off(T), start(_,T).", Reach(20, 0)),
        (":- slot(T), start(_,T-2), start(_,T+2).", Reach(9, 9)),
        (':- running("a",T), running("b",T+2).', Reach(2, 2)),
        (':- end("a",T), start("b",T).', Reach(1, 1)),
        (":- start(J,T), release(J,R), T < R+2.", Reach(11, 0)),
        ('end("a",3). :- end(J,T), start(J,T).', Reach(9, 0)),
        (":- running(_,T), T \\ 7 = 5. :- start(_,T), (T-3) \\ 2 = 0.", Reach(3, 0, 14)),
        ("busy(T) :- start(_,T). :- busy(3).", Reach(3, 0)),
        ("over(T) :- end(_,T). :- over(3).", Reach(4, 1)),
        ("near(T-1..T+1) :- start(_,T). :- near(T), near(T+3).", Reach(7, 7)),
        ("idle(T) :- slot(T), not start(_,T). :- start(_,T), idle(T+1).", Reach(3, 3)),
        (":- #count { T+(-3..3) : start(_,T) } < 14.", Reach(6, 6)),
    ],
)
def test_plain_comparisons_have_a_known_reach(text, expected):
    assert reach(text, largest_datum=9) == expected


@pytest.mark.parametrize(
    "text",
    [
        ":- start(_,T), T < 30**2.",
        ":- start(_,T), T / 2 = 0.",
        ':- start("a",S), start("b",T), (T-S) \\ 2 = 0.',
        ':- start("a",S), start("b",T), T < S+S.',
        ':- start("a",S), start("b",T), D = T-S, D < 3.',
        ':- start("a",S), start("b",T), |S| - T > 3.',
        ":- start(_,X+1), X < 5.",
        "n(1). n(X+1) :- n(X), X < 9. :- n(T), start(_,T).",
        "n(Y) :- n(X), Y = X+X, X < 9. n(1). :- n(T), start(_,T).",
        "n(N) :- N = #count { J : job(J) }. :- n(T), start(_,T).",
        ":- #sum { T,J : start(J,T) } < 9.",
        ':- start("a",T), #count { J : job(J) } > T.',
        ":- #count { T : slot(T), not start(_,T) } < 9.",
        ":- 9 { slot(T) }.",
        "idle(T) :- slot(T), not start(_,T). :- #count { T : idle(T), start(_,S), T < S } < 9.",
        "idle(T) :- slot(T), not start(_,T). :- idle(S), idle(T), start(_,U), S < T, T < U.",
        "{ rest(T) } :- slot(T). :- start(_,T), not rest(T).",
        "over(T) :- start(_,T). over(T+1) :- over(T), slot(T). :- over(3).",
        "between(S..T) :- start(_,S), start(_,T). :- #count { T : between(T) } < 9.",
        "gap(T-S) :- start(_,S), start(_,T). :- not gap(9).",
        ":- slot(S), slot(T), S < T, start(_,S), not start(_,T).",
    ],
)
def test_anything_cleverer_has_none(text):
    assert reach(text) is None


CARRIERS = [
    "busy(T) :- running(_,T).",
    "busy(T-<n>..T+<n>) :- end(_,T).",
    "busy(T+<n>) :- start(_,T). busy(T-<n>) :- start(_,T).",
    "1 { busy(T+<n>); busy(T-<n>) } 1 :- start(_,T).",
    "busy(T) :- slot(T), start(_,S), |T-S| < <n>.",
    "busy(T) :- slot(T), start(_,S), end(_,U), S+<n> < T, T+<n> < U, T \\ 3 = 1.",
]
READERS = [
    ":- start(J,T), <not>busy(T+<n>), <not>idle(T-<n>)",
    ":- #count { T : busy(T) } <order> <n>+<n>+<n>",
    ":- idle(T), <not>idle(T+<n>), start(_,S), end(_,U), S < T, T < U",
    ":- busy(S), busy(T), T-S = <n>+<n>",
    ":- slot(T), <far>",
]


def is_allowed(text, starts):
    jobs = (
        f"job({k}). start({k},{at}). running({k},{at}..{at + 1}). end({k},{at + 2})."
        for k, at in enumerate(starts)
    )
    control = clingo.Control(["--warn=none"])
    control.add(f"slot(0..{max(starts) + 60}). {' '.join(jobs)} {text}")
    control.ground()
    return control.solve().satisfiable


def test_rules_cannot_tell_a_longer_idle_stretch_from_one_of_their_reach():
    verdicts = Counter()
    for seed in range(150):
        r = random.Random(seed)
        lines = [r.choice(READERS) + ".", r.choice(CARRIERS), *HELPERS["idle"], *HELPERS["weekend"]]
        text = expanded(" ".join(lines), r)
        if found := reach(text):
            idle = found.distance + found.period * (found.period > 1)
            first, longer = found.latest + 1, found.period * r.randint(1, 9)
            short, long = ([first, first + 2 + idle + more] for more in (0, longer))
            verdicts[verdict := is_allowed(text, short)] += 1
            assert is_allowed(text, long) == verdict, text
    assert min(verdicts[True], verdicts[False]) > 15
