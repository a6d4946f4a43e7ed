import pytest

from p2asp.rules.analysis.reach import Reach, reach_of
from p2asp.rules.loading import Rules
from p2asp.rules.parsing.syntax import parse


def reach(text, largest_datum=0):
    parsed = parse([Rules(text)], {})
    rules = [rule for statement in parsed.statements for rule in statement.rules]
    numbers = [term for rule in rules for term in rule.terms if isinstance(term, int)]
    return reach_of(rules, max([largest_datum, *numbers]), parsed.vocabulary)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (':- start("a",T), start("b",T).', Reach(0, 0)),
        (":- start(_,T), T < 500.", Reach(500, 0)),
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
    ],
)
def test_plain_comparisons_have_a_known_reach(text, expected):
    assert reach(text, largest_datum=9) == expected


@pytest.mark.parametrize(
    "text",
    [
        ":- start(_,T), T < 30*30.",
        ":- start(_,T), T / 2 = 0.",
        ':- start("a",S), start("b",T), (T-S) \\ 2 = 0.',
        ':- start("a",S), start("b",T), T < S+S.',
        ':- start("a",S), start("b",T), D = T-S, D < 3.',
        ':- start("a",S), start("b",T), |S| - T > 3.',
        ":- start(_,X+1), X < 5.",
        "busy(T) :- start(_,T). :- busy(3).",
        "n(1). n(X+1) :- n(X), X < 9. :- n(T), start(_,T).",
        "n(Y) :- n(X), Y = X+X, X < 9. n(1). :- n(T), start(_,T).",
        "n(N) :- N = #count { J : job(J) }. :- n(T), start(_,T).",
        ":- #sum { T,J : start(J,T) } < 9.",
        ':- start("a",T), #count { J : job(J) } > T.',
        ":- #count { T : slot(T), not start(_,T) } < 9.",
        ":- 9 { slot(T) }.",
        "day(T \\ 7) :- running(_,T). :- day(5).",
        "over(T) :- end(_,T). :- over(3).",
        "end(J,T+1) :- start(J,T). :- end(_,3).",
        ":- slot(S), slot(T), S < T, start(_,S), not start(_,T).",
    ],
)
def test_anything_cleverer_has_none(text):
    assert reach(text) is None
