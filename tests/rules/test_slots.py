"""The rules cannot tell the cut of slot/1 from an endless one."""

from collections import Counter
from pathlib import Path

import pytest
from slot_grammar import compare, cut_for, random_program

import p2asp
from p2asp import Instance, Job
from p2asp.rules.analysis.slots import NoSafeCut

INPUTS = Path(__file__).with_name("inputs")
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
        "last(M) :- M = #max { T : slot(T) }. :- last(M), start(_,M).",
        "1 { rest(T) : slot(T) } 1. :- rest(T), slot(T+1).",
        "1 { n(T,0..30) } 1 :- slot(T). :- n(T,A), n(T+1,B), B <= A.",
        "1 { n(T,0..30) } 1 :- slot(T). seen(A) :- n(_,A). :- A = 0..30, not seen(A).",
        "-p(T) :- slot(T). p(500).",
        "p(0). p(T+1) :- p(T), slot(T). :- p(T), not slot(T).",
        "n(0,0). n(K+1,V+100) :- n(K,V), K < 9. :- slot(T), n(_,T), T \\ 7 = 4.",
        ":- slot(T), T*T = 90000, start(_,0).",
        ":- slot(S), slot(T), T-S > 900.",
        "n(0,0). n(K+1,V+100) :- n(K,V), K < 9. :- slot(T), n(_,T+1), T \\ 7 = 5.",
        "p(0,0). p(C..C+1,T+1) :- p(C..C+1,T), C = 0..40, slot(T). :- p(40,T).",
        "n(0,0). n(N+1,T+1) :- n(N,T), slot(T), N < 90. :- n(90,T).",
        "p(0). p(T+30) :- p(T), slot(T). p(T+31) :- p(T), slot(T). :- p(T), p(T+15).",
        "p(T) :- slot(T), T \\ 9 = 0. p(T-1) :- p(T), T > 0. :- slot(T), not p(T).",
        "end(T) :- slot(T), not slot(T+1). :- not end(_).",
        "end(T) :- slot(T), not slot(T+1). :- #count { T : end(T) } < 1.",
        ":- slot(T), #count { U : slot(U), U < T } > 900.",
        ":- slot(T), #count { U : slot(U), T <= U, U < T+7 } < 7.",
        ":- #sum { 1,T : slot(T), T \\ 2 = 0; -1,T : slot(T), T \\ 2 = 1 } > 0.",
        ":- N = #count { T : slot(T) }, N \\ 2 = 0.",
        ":- slot(T), not slot(2*T).",
        "{ up(T) } :- slot(T). :- slot(T), #count { U : up(U), T-7 < U, U <= T } = 5.",
    ],
)
def test_rules_that_could_see_any_end_have_no_safe_cut(text):
    with pytest.raises(NoSafeCut, match=r"my\.lp:2: slot/1 has no end") as refusal:
        cut_for(f":- start(_,1).\n{text}", latest=3)
    assert refusal.value.rule.line == 2


@pytest.mark.parametrize(("name", "lmax"), [("free-slot.lp", 0), ("changeovers.lp", 1)])
def test_blocks_and_changeovers_get_their_optimum(name, lmax):
    result = p2asp.solve(p2asp.load(INPUTS / "slots.json"), rules=[INPUTS / name])
    assert (result.status, result.lmax) == ("optimal", lmax)


WEEKS = "week(T/5) :- slot(T). idle(T) :- slot(T), not start(_,T). "
DAYS = "day(T,T/8) :- slot(T). "
DAY_OFF = WEEKS + "1 { off(T) : slot(T), T/5 = W } 1 :- week(W). :- off(T), start(_,T). "


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        (WEEKS + ":- week(W), #count { T : idle(T), T/5 = W } < 4.", True),
        (WEEKS + ":- week(W), #count { T : idle(T), T/5 = W } < 5.", False),
        (WEEKS + ":- week(W), W > 30, #count { T : idle(T), T/5 = W } < 5.", True),
        (WEEKS + ":- week(W), W > 30, 5 { idle(T) : T = 5*W..5*W+4 }.", False),
        (WEEKS + "n(W,N) :- week(W), N = #count { T : idle(T), T/5 = W }. :- n(W,N), N < 4.", True),
        ("w((T+2)/7+1) :- slot(T). :- w(W), W > 1, { slot(T) : (T+2)/7+1 = W } 6.", True),
        (DAYS + ":- day(_,D), #count { T : day(T,D), not start(_,T) } < 7.", True),
        (DAYS + "rest(T) :- day(T,D), D \\ 7 > 4. :- rest(T), T > 300, T \\ 56 < 41.", False),
        (DAY_OFF + ":- off(T), T \\ 5 < 4.", True),
        (DAY_OFF + ":- off(T), T > 90, T \\ 7 < 5.", False),
        (":- #count { T : slot(T), not start(_,T) } < 90.", True),
        (":- #sum { 2,T : slot(T), T \\ 7 = 0; -50,J : start(J,_) } > 30.", False),
        (":- slot(T), slot(T+6), #count { U : slot(U), T <= U, U < T+7 } < 7.", True),
        ("1 { rest(T) : slot(T) }. :- rest(T), T < 500.", True),
        ("{ up(T) } :- slot(T). :- up(T), T \\ 6 > 0. :- #count { T : up(T) } < 50.", True),
        ("{ up(T) } :- slot(T). :- slot(T), T \\ 6 = 0, not up(T). :- 50 { up(T) }.", False),
        ("p(0). p(T+20) :- p(T), slot(T). :- p(T), T > 9, T \\ 7 = 1.", False),
        ("p(T) :- slot(T), T \\ 9 = 0. p(T+1) :- p(T), slot(T). :- slot(T), not p(T).", True),
    ],
)
def test_the_cut_gives_the_verdict_of_endless_slots(text, holds):
    assert compare(text, {"a": 2}, latest=3) == holds


def test_far_larger_cuts_give_the_same_verdict_on_random_programs():
    outcomes = Counter()
    for seed in range(120):
        text, starts, latest, switched_off = random_program(seed)
        print(seed, text)  # Shown only on failure.
        try:
            outcomes[compare(text, starts, latest, switched_off)] += 1
        except NoSafeCut:
            outcomes["refused"] += 1
    assert outcomes[True] > 20 and outcomes[False] > 20
