import re
from dataclasses import replace
from pathlib import Path

import pytest

from p2asp import Instance, Job, Rules, explain, load, report, solve
from p2asp.checker import Trust
from p2asp.display.times import Times
from p2asp.explanation import rule_costs
from p2asp.messages.errors import Undecided

EXAMPLES = Path(__file__).parents[2] / "examples"
PAIR = Instance([Job("a", 2, duration=2), Job("b", duration=2)])
B_FIRST = ':- start("a",T), start("b",U), T <= U+1.\n'


def under(text, instance=PAIR, **options):
    return explain(instance, rules=[Rules(text, "own.lp")], **options)


def lines(text):
    return re.findall(r"It turns on \S*\.lp:(\d+):", text)


def test_the_cost_the_lines_and_the_cases_are_told_in_names_and_dates():
    plan = load(EXAMPLES / "refit.csv", use="all", start="2027-03-01")
    rules = [EXAMPLES / "refit.lp"]
    ruled, text = solve(plan, rules=rules), explain(plan, rules=rules)
    assert f"the rules cost {ruled.lmax - solve(plan).lmax} working days" in text
    assert lines(text) == ["3", "4"]
    assert '"Drill the walls" starts between 2027-03-02 and 2027-03-05' in text
    kinds = [step["kind"] for step in ruled.certificate["steps"]]
    assert f"{kinds.count('lemma')} lemmas. It turns on {kinds.count('case')} case" in text
    assert "solver's word" not in text
    page = report(plan, rules=rules)
    assert lines(page) == ["3", "4"] and "needs no solver" not in page


def test_a_case_about_running_is_told_in_dates():
    plan = load(EXAMPLES / "refit.csv", use="all", start="2027-03-01")
    trust = Trust([[("runs", "Paint", 5, True), ("runs", "Paint", 6, False)]])
    parts = rule_costs._case(Times(plan), trust, 0)
    assert parts[1::3] == [" is running on 2027-03-08", " is not running on 2027-03-09"]


def test_only_lines_that_are_needed_are_named():
    text = under(f':- start("b",7).\n{B_FIRST}:- start("a",9).\n')
    assert lines(text) == ["2"]
    assert len(lines(under(B_FIRST * 2))) == 1


def test_a_horizon_is_told_with_what_it_takes_on_trust():
    horizon = solve(PAIR, rules=[Rules(B_FIRST)]).certificate["steps"][0]["end"]
    text = under(B_FIRST, full=True)
    assert f"enough to consider schedules that end by time {horizon}." in text
    assert "need no job to end later than the proof looks" in text
    assert f'"b" starts between time 0 and time {horizon - 2}' in text


def test_rules_that_leave_no_schedule_are_told_from_limits_that_leave_none():
    text = under(B_FIRST + ':- start("a",T), start("b",U), T > U.\n')
    assert "Without the rules there is a schedule" in text and lines(text) == ["1", "2"]
    hopeless = Instance([Job("a", 1, duration=2, hard=True), Job("b")])
    assert "No schedule exists without the rules either." in under(B_FIRST, hopeless)


def test_ready_rules_stay_when_the_cost_of_a_file_is_counted():
    rules = ["downtime", Rules(':- start("a",n).')]
    text = explain(PAIR, 1, rules=rules, constants={"down": "1:0", "n": 9})
    assert "the rules files cost nothing: at best the worst delay is 1 slot" in text


def test_ready_rules_are_named_as_causes():
    jobs = [Job("a", 3, duration=3), Job("b", 3, duration=3)]
    text = explain(Instance(jobs), rules=["downtime"], constants={"down": "1:2"})
    assert "allowing for the rule downtime" in text
    group = {"together": "g"}
    jobs = [Job("a", 2, duration=2, attributes=group), Job("b", 5, duration=3, attributes=group)]
    plan = Instance([*jobs, Job("c", 2, duration=2)])
    assert "jobs that must start together" in explain(plan, rules=["together"])
    assert "leaves out the rules" in explain(plan, rules=["together"], job="b")


@pytest.mark.parametrize(
    ("ruled", "free", "said"),
    [
        ((3, 5), (1, 1), "cost at least 2 slots"),
        ((3, 3), (0, 2), "cost at least 1 slot"),
        ((1, 5), (1, 1), None),
        ((3, 3), (0, 3), None),
    ],
)
def test_a_cost_is_claimed_only_as_far_as_the_bounds_show(ruled, free, said):
    results = [
        replace(solve(PAIR), lower_bound=a, lmax=b, status="optimal" if a == b else "feasible")
        for a, b in (ruled, free)
    ]
    if said:
        assert said in rule_costs._cost(Times(PAIR), *results, "the rules")
    else:
        with pytest.raises(Undecided):
            rule_costs._cost(Times(PAIR), *results, "the rules")


def test_no_line_is_named_once_the_time_is_up(monkeypatch):
    monkeypatch.setattr(rule_costs.WhatIfs, "brief_clock", lambda self: self._part(0))
    text = under(B_FIRST)
    assert "Which lines it needs is undecided" in text and not lines(text)
    assert '- "a" starts between' in text
