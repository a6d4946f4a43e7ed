import pytest
from display.plans import TIGHT

import p2asp
from p2asp.explanation import later_deadlines, what_ifs
from p2asp.messages.errors import InputError, Undecided
from p2asp.model.result import Interrupted
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import Clock


def test_with_no_time_left_the_what_ifs_are_undecided_and_not_run(explain, solves):
    text = explain(TIGHT, "--time-limit", "0")
    assert "Why it is late" in text
    assert "add a machine (3 in all) is undecided: the time limit of 0 s was reached" in text
    assert len(solves) == 1


@pytest.mark.parametrize("nth", [1, 2])
def test_ctrl_c_keeps_the_best_result_and_starts_no_more_solves(explain, solves, monkeypatch, nth):
    solve_with = what_ifs.solve_with

    def interrupted(*arguments, **options):
        result = solve_with(*arguments, **options)
        if len(solves) == nth:
            raise Interrupted(result)
        return result

    monkeypatch.setattr(what_ifs, "solve_with", interrupted)
    text = explain(TIGHT)
    assert "1 job is late, by 1 slot" in text
    assert ("is undecided: the search was interrupted" in text) == (nth == 1)
    assert len(solves) == nth


def test_ctrl_c_outside_the_search_loses_nothing(explain, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(later_deadlines, "_moved", interrupt)
    text = explain(TIGHT)
    assert "Add a machine" in text
    assert "to move deadlines is undecided: the search was interrupted." in text


def test_each_solve_gets_only_a_part_of_the_limit(explain, monkeypatch):
    limits, solve_with = [], what_ifs.solve_with

    def timed(instance, machines, clock, *rest, **options):
        limits.append(clock.seconds)
        return solve_with(instance, machines, clock, *rest, **options)

    monkeypatch.setattr(what_ifs, "solve_with", timed)
    explain(TIGHT, "--time-limit", "1000")
    assert limits[0] == 700
    assert 0 < max(limits[1:]) <= 300


def test_a_what_if_that_is_refused_is_undecided(monkeypatch):
    def refusing(*_, **__):
        raise InputError("there is no machine 2")

    experiments = what_ifs.WhatIfs(TIGHT, None, RuleSet(), Clock(None))
    monkeypatch.setattr(what_ifs, "solve_with", refusing)
    with pytest.raises(Undecided, match="no machine 2"):
        experiments.on_machines(1, 0.5)


@pytest.mark.parametrize("function", [p2asp.explain, p2asp.report])
def test_ctrl_c_reaches_a_python_caller(function, monkeypatch):
    def interrupted(*_, **__):
        raise Interrupted(p2asp.solve(TIGHT))

    monkeypatch.setattr(what_ifs, "solve_with", interrupted)
    with pytest.raises(Interrupted) as stop:
        function(TIGHT)
    assert stop.value.result.lmax == 1
