"""The rules cannot tell the cut of slot/1 from an endless one."""

import pytest

import p2asp
from p2asp import InputError, Instance, Job

ONE = Instance([Job("a", 1)])


@pytest.mark.parametrize(
    ("text", "lmax"),
    [
        (":- start(_,T), not slot(T*100+5000).", 0),
        (":- slot(T), not slot(T+1), start(_,T).", 0),
        ("far(T) :- slot(T), T > 700. :- start(_,T), not far(T+698).", 3),
        ("week(T/5) :- slot(T). :- week(W), W < 2, 1 { start(_,T) : slot(T), T/5 = W }.", 10),
        ("n(T,N) :- slot(T), N = #count { J : start(J,T) }. :- n(T,N), N > 0, T \\ 4 < 3.", 3),
        ("n(T,N) :- slot(T), N = { start(_,T) }. :- n(T,N), n(T+1,M), M-N > 1.", 0),
        ("past(T) :- start(_,T). past(T+1) :- past(T), slot(T). :- past(30*2+1), past(2).", 3),
        (
            "ok(T) :- slot(T), not start(_,T). ok(T) :- slot(T), T > 1. :- slot(T), not ok(T).",
            2,
        ),
        ("free(T) :- slot(T), not start(_,T). :- not free(_).", 0),
        ("1 { rest(T) : slot(T), T < 1 } 1. :- rest(T), start(_,T).", 1),
        ("{ rest(T) } :- slot(T). :- start(_,T), not rest(T+90).", 0),
        (":- slot(T), T \\ 97 = 96, T > 200, start(_,0).", 1),
        ("day(T,T/8) :- slot(T). :- day(_,D), #count { J : start(J,T), day(T,D), T < 2 } > 0.", 2),
        (":- slot(T), T > 0, #count { J : start(J,T-1..T+2), start(J,0) } > 0.", 1),
        (
            "{ up(T) } :- slot(T). :- start(_,0), not up(0). :- #count { T : up(T) } > 0.",
            1,
        ),
        ("{ extra(T) : slot(T) } 1. :- start(_,T), T < 2, not extra(T..1).", 1),
        ("1 { rest(T) : slot(T) } 1. :- rest(T), T < 500.", 0),
        ("1 { rest(T) : slot(T) } 1. :- rest(T), T > 0. :- rest(T), start(_,T).", 1),
        ("40 { rest(T) : slot(T) } 40. :- rest(T), T \\ 3 > 0, start(_,0).", 0),
        ("1 { a(T); b(T) } 1 :- slot(T). :- a(T), T > 50. :- b(T), T \\ 9 = 4, start(_,0).", 1),
        (
            "k(0,0). k(T,1) :- slot(T), not k(T,0). :- k(T,C), #count { 1 : start(_,T) } > C.",
            1,
        ),
        ("p(T) :- start(_,T), T < 2. p(T+1) :- p(T), slot(T). :- p(T), T > 70.", 2),
        ("p(0). p(T) :- p(T-1), slot(T), T \\ 9 != 8. :- slot(T), not p(T), start(_,0).", 1),
    ],
)
def test_slots_have_no_end(text, lmax, rules):
    result = p2asp.solve(ONE, rules=rules(text))
    assert (result.status, result.lmax) == ("optimal", lmax)
    assert p2asp.audit(ONE, schedule=result).verdict == "confirmed"


@pytest.mark.parametrize(
    "text",
    [
        ":- slot(T), not slot(T+1).",
        ":- #count { T : slot(T), not start(_,T) } < 9.",
        "last(M) :- M = #max { T : slot(T) }. :- last(M), start(_,M).",
        "1 { rest(T) : slot(T) }. :- rest(T), T < 5000.",
        "1 { rest(T) : slot(T) } 1. :- rest(T), slot(T+1).",
        "{ up(T) } :- slot(T). :- #count { T : up(T) } < 50.",
        "1 { n(T,0..30) } 1 :- slot(T). :- n(T,A), n(T+1,B), B <= A.",
        "1 { n(T,0..30) } 1 :- slot(T). seen(A) :- n(_,A). :- A = 0..30, not seen(A).",
        "-p(T) :- slot(T). p(500).",
        "p(0). p(T+1) :- p(T), slot(T). :- p(T), not slot(T).",
        "p(0). p(T+2) :- p(T), slot(T). :- p(T), T > 9.",
        "n(0,0). n(K+1,V+100) :- n(K,V), K < 9. :- slot(T), n(_,T), T \\ 7 = 4.",
        ":- slot(T), T*T = 90000, start(_,0).",
        ":- slot(S), slot(T), T-S > 900.",
    ],
)
def test_rules_that_could_see_any_end_are_refused(text, rules):
    with pytest.raises(InputError, match=r"my\.lp:1: slot/1 has no end"):
        p2asp.solve(ONE, rules=rules(text))
