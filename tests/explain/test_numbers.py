"""Every number in an explanation is one that the checker verified or a new solve returned."""

import re
from dataclasses import replace

from display.plans import TIGHT, layered
from explain.claims import NUMBER, Claims, parsed

from p2asp import Instance, Job, solve
from p2asp.explain.conclusion import backing
from p2asp.explain.more_machines import value_of
from p2asp.explain.proof import Proof
from p2asp.explain.steps import BRIEF, EVERYTHING
from p2asp.explain.text import as_text

CROWD = Instance([Job(name, 1) for name in "abcdefg"])


def cases():
    yield from (TIGHT, CROWD)
    for seed in range(90):
        yield layered(6 + seed % 23, seed, 1 + seed % 3, seed % 7 > 0, releases=seed % 2)


def test_every_number_is_confirmed(explain, solves):
    used = set()
    for instance in cases():
        solves.clear()
        text = explain(instance, "--all")
        claims = Claims(solves)
        assert claims.unconfirmed(text) == [], text
        used |= claims.used
    tested_below = ("stopped with", "Counting rules", "none below", "is between", "If it")
    unused = [pattern for pattern in claims.patterns() if pattern not in used]
    assert [p for p in unused if not any(words in p for words in tested_below)] == []


def test_changing_any_number_is_noticed(explain, solves):
    for instance in list(cases())[:12]:
        solves.clear()
        text = explain(instance, "--all").partition("Note:")[0]
        claims = Claims(solves)
        for number in re.finditer(NUMBER, text):
            wrong = f"{text[: number.start()]}{parsed(number[0]) + 97}{text[number.end() :]}"
            assert claims.unconfirmed(wrong), wrong


def test_window_steps_on_both_sides_are_confirmed():
    instance = Instance([Job("a", 9), Job("b", 2, release=1), Job("c", 1), Job("d", 3, ["a"])], 1)
    steps = [
        {"kind": "window-release", "job": "a", "release": 1, "from": 0, "to": 1},
        {"kind": "chained-deadline", "job": "a", "deadline": 2, "witness": "d"},
        {"kind": "window-deadline", "job": "a", "deadline": 1, "from": 1, "to": 3},
        {"kind": "overload", "from": 1, "to": 1},
    ]
    result = replace(solve(instance), certificate={"bound": 1, "steps": steps})
    text = as_text([Proof(instance, result, None).section(None)], {j: j for j in "abcd"}, None)
    assert "If it started earlier, 2 jobs would have to run between time 0 and time 1" in text
    assert "If it ended later, 3 jobs would have to run between time 1 and time 3" in text
    assert Claims([(instance, result)]).unconfirmed(text) == []


def test_a_trial_step_is_told_with_its_consequences():
    jobs = [Job("a", 9), Job("b", 9, ["a"]), Job("c", 3, ["b"]), Job("d", 1)]
    consequences = [
        {"kind": "chained-release", "job": "b", "release": 2, "witness": "a"},
        {"kind": "chained-release", "job": "c", "release": 3, "witness": "b"},
        {"kind": "overload", "from": 3, "to": 3},
    ]
    steps = [
        {"kind": "trial-deadline", "job": "a", "deadline": 1, "steps": consequences},
        {"kind": "overload", "from": 0, "to": 1},
    ]
    instance = Instance(jobs, 1)
    result = replace(solve(instance), certificate={"bound": 1, "steps": steps})
    brief, full = (
        as_text([Proof(instance, result, names).section(reasons)], {j: j for j in "abcd"}, None)
        for reasons, names in (BRIEF, EVERYTHING)
    )
    assert 'If it ended later, "c" would have to end by time 3, yet could not start' in brief
    assert brief.endswith("p2asp explain --all shows why.")
    assert '    - In that case "c" could not start before time 3, because a chain of 2' in full
    assert Claims([(instance, result)]).unconfirmed(full) == []
    assert Claims([(instance, result)]).unconfirmed(full.replace("time 3", "time 4"))


def test_a_gap_and_the_solvers_word_are_confirmed():
    result = replace(solve(CROWD), status="feasible", proof="none", lmax=9, lower_bound=5)
    text = as_text([backing(CROWD, result)], {}, None) + f"\non 2 machines {value_of(result)}"
    assert "none below 5 rests on the solver's word" in text
    assert "between 5 and 9 (on the solver's word)" in text
    assert Claims([(CROWD, result)]).unconfirmed(text) == []
