from dataclasses import replace

import pytest
from display.plans import TEAM, TIGHT

import p2asp
from p2asp import Instance, Job, Resource, solve
from p2asp.explanation import what_ifs

CROWD = Instance([Job(f"j{k}", 2) for k in range(21)])


def advice(instance, **options):
    return p2asp.explain(instance, **options).split("What would help\n")[1].split("\n\n")[0]


def test_one_more_machine_and_the_deadline_to_move():
    assert advice(TIGHT).splitlines() == [
        "  - Add a machine (3 in all): every deadline is then met.",
        "  - Move 1 deadline by 1 slot: every deadline is then met.",
        '    - "app" from time 2 to time 3',
    ]


def test_a_second_person_cover_for_time_off_and_a_shorter_job():
    text = advice(TEAM)
    assert 'Find cover for the time off of "designer": every deadline is then met.' in text
    assert 'Shorten "icons" from 5 working days to 4 working days: every deadline' in text
    # A helper is no copy of the designer, and is there when the designer is away.
    assert 'Add one more to share the work of "designer": every deadline is then met.' in text
    jobs = [Job(name, 10, duration=3, uses={"designer": 1}) for name in "abcde"]
    pair = replace(TEAM, jobs=jobs, resources={"designer": Resource(2, [(4, 5)])})
    assert 'Add one "designer" (3 in all) with the same time off' in advice(pair)
    busy = replace(TEAM, resources={"designer": 1, "dev": 1}, calendar=None, unit=None)
    busy = replace(busy, jobs=[replace(job, deadline=6) for job in busy.jobs[:2]])
    assert 'Add one more to share the work of "designer": every deadline is then met.' in advice(
        busy
    )


def test_changes_are_combined_where_none_is_enough():
    jobs = [Job(name, 4, duration=duration) for name, duration in (("a", 7), ("b", 5))]
    assert 'Shorten "a" from 7 slots to 5 slots: the worst delay falls to 1 slot.' in advice(
        Instance(jobs)
    )
    jobs = [Job(name, 4, duration=3) for name in "ab"] + [Job("c", 4, duration=5)]
    assert ", and also " in advice(Instance(jobs))


def test_the_fewest_machines_that_meet_every_deadline():
    text = advice(CROWD)
    assert "Use 11 machines: every deadline is then met, and 10 are too few." in text
    assert "Move 17 deadlines by up to 9 slots" in text


def test_advice_that_is_not_needed_is_left_out(solves):
    assert advice(TIGHT, machines=3) == "  Nothing needs to change."
    assert len(solves) == 1
    assert "More machines would not" in advice(Instance([Job("a"), Job("b", 1, ["a"])]))


def test_no_deadline_moves_by_more_than_the_worst_delay():
    jobs = [Job("a", 2), Job("b", 3, ["a"]), Job("c", 2), Job("d", 1)]
    assert "Move 2 deadlines by up to 1 slot" in advice(Instance(jobs, 1))


def test_a_search_that_settles_nothing_gives_no_advice(monkeypatch):
    weak = replace(solve(TIGHT), status="feasible", lower_bound=0)
    monkeypatch.setattr(what_ifs, "solve_with", lambda *_, **__: weak)
    assert "Whether it would help to add a machine (3 in all) is undecided" in advice(TIGHT)


@pytest.mark.parametrize(
    ("rule", "finding"),
    [
        (':- start("api",T), start("web",T).', "add a machine (3 in all); drop the rules."),
        (':- start("design",0).', "Drop the rules: the worst delay falls to 1 slot."),
    ],
)
def test_under_rules_the_what_ifs_keep_the_rules(solves, tmp_path, rule, finding):
    (tmp_path / "rule.lp").write_text(rule)
    assert finding in advice(TIGHT, rules=[tmp_path / "rule.lp"])
    assert [bool(result.rules) for _, result in solves].count(False) == 1


def test_a_job_with_no_machine_to_run_on_is_not_blamed_on_a_chain():
    text = p2asp.explain(Instance([Job("a", attributes={"machine": 3})]), rules=["machine"])
    assert '"a" has no machine or resource that it may use.' in text
    assert "Add a machine (3 in all): there is then a schedule" in text


def test_the_job_that_holds_up_a_crowd_is_named_and_shortened():
    jobs = [
        Job("index", duration=80),
        *(Job(f"j{k}", after=["index"], duration=3) for k in range(9)),
    ]
    text = p2asp.explain(Instance(jobs, 3))
    assert 'The first of it has to wait for "index".' in text
    assert 'Shorten "index" from 80 slots to 40 slots' in text
