from dataclasses import replace

import pytest
from display.plans import TIGHT

from p2asp import Instance, Job, solve
from p2asp.explanation import what_ifs
from p2asp.explanation.prose import Mention
from p2asp.explanation.remedies import remedies
from p2asp.explanation.text import as_text
from p2asp.limits import Clock
from p2asp.rules.loading import RuleSet

CROWD = Instance([Job(f"j{k}", 2) for k in range(21)])


def test_one_more_machine_and_the_deadline_to_move(explain):
    text = explain(TIGHT)
    assert "One more machine helps: on 3 machines the best Lmax is 0, so every deadline" in text
    assert "Moving 1 deadline is enough" in text
    assert '"app" from time 2 to time 3' in text


def test_the_fewest_machines_that_meet_every_deadline(explain):
    text = explain(CROWD)
    assert "On 11 machines every deadline is met, and 10 are too few." in text
    assert "Moving 17 deadlines is enough" in text
    assert "9 more by at most 5 slots" in text


def test_machines_do_not_shorten_a_chain(explain):
    text = explain(Instance([Job("a"), Job("b", 1, ["a"])]))
    assert "does not help, nor does any number" in text


def test_one_move_is_preferred_to_a_delay_passed_down_the_line():
    instance = Instance([Job("extra", 1), *(Job(f"j{k}", k) for k in range(1, 9))], 1)
    late = [job for job in instance.jobs if solve(instance).starts[job.id] >= job.deadline]
    section = remedies(what_ifs.WhatIfs(instance, None, RuleSet(), Clock(None)), None)
    moved = [part for line in section.sentences for part in line.parts if type(part) is Mention]
    assert (len(late), len(moved)) == (8, 1)


def test_the_checker_confirms_a_move_that_a_short_search_cannot(monkeypatch):
    experiments = what_ifs.WhatIfs(TIGHT, None, RuleSet(), Clock(None))
    weak = replace(experiments.result, status="feasible", lower_bound=0)
    monkeypatch.setattr(what_ifs, "solve_with", lambda *_: weak)
    text = as_text([remedies(experiments, None)], {job.id: job.id for job in TIGHT.jobs}, None)
    assert "Whether one more machine helps is undecided" in text
    assert "The checker confirmed a schedule" in text
    assert "Solved again" not in text


@pytest.mark.parametrize(
    ("rule", "finding"),
    [
        (':- start("api",T), start("web",T).', "Dropping the rules does not help"),
        (':- start("design",0).', "Dropping the rules helps: without them the best Lmax is 1."),
    ],
)
def test_under_rules_the_what_ifs_keep_the_rules(explain, solves, tmp_path, rule, finding):
    (tmp_path / "rule.lp").write_text(rule)
    text = explain(TIGHT, "--rules", tmp_path / "rule.lp")
    assert finding in text
    assert "(on the solver's word)" in text
    assert [bool(result.rules) for _, result in solves] == [True] * (len(solves) - 1) + [False]
