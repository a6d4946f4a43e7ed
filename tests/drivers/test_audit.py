import json
from dataclasses import replace

import pytest
from oracle import (
    brute_force,
    greedy_trap,
    independent,
    lateness_of,
    layered_instance,
    needing,
    random_instance,
)

import p2asp
from p2asp import InputError, Instance, Job
from p2asp.drivers import audit as driver
from p2asp.drivers import optimum
from p2asp.scheduling import progress
from p2asp.scheduling.unit.greedy import list_schedule


@pytest.mark.parametrize(("machines", "releases"), [(1, 0), (2, 0), (2, 1), (3, 1)])
def test_greedy_bound_blind_search_and_brute_force_agree(machines, releases):
    for seed in range(120):
        instance = random_instance(seed, machines, releases=releases)
        best = brute_force(instance)
        for method in ("bound", "blind"):
            outcome = p2asp.audit(instance, blind=method == "blind")
            assert (outcome.optimum, outcome.lower_bound, outcome.method) == (best, best, method)
            assert outcome.verdict == "confirmed" or machines > 2


def test_blind_search_counts_its_way_out_of_a_pigeonhole():
    assert p2asp.audit(independent(21, deadline=10), blind=True).optimum == 1


@pytest.mark.parametrize("blind", [False, True])
def test_where_the_greedy_loses_a_better_schedule_is_shown(blind):
    instance = greedy_trap()
    outcome = p2asp.audit(instance, blind=blind)
    assert (outcome.verdict, outcome.optimum) == ("suboptimal", brute_force(instance))
    assert not outcome and outcome.lmax == outcome.optimum + 1
    assert p2asp.audit(instance, schedule=outcome.better_schedule)


@pytest.mark.parametrize(("kind", "method"), [("window", "bound"), ("solver", "search")])
def test_asp_accepts_pythons_steps_on_hard_cases(kind, method):
    instance = needing(kind)
    outcome = p2asp.audit(instance, schedule=p2asp.solve(instance))
    assert (outcome.verdict, outcome.method) == ("confirmed", method)


def test_many_jobs_before_the_same_crowd_share_one_count():
    firsts = [f"a{k}" for k in range(21)]
    jobs = [Job("root"), *(Job(name, after=["root"]) for name in firsts)]
    jobs += [Job(f"hub{k}", after=firsts) for k in range(2)]
    jobs += [Job(f"b{k}", after=[f"hub{k % 2}", f"a{k}"]) for k in range(21)]
    steps = p2asp.solve(Instance(jobs)).certificate["steps"]
    assert {tuple(step["via"]) for step in steps if step.get("job") in firsts} == {("hub0", "hub1")}
    outcome = p2asp.audit(Instance(jobs))
    assert (outcome.verdict, outcome.method) == ("confirmed", "bound")


def by_plain_deadlines(problem):
    return list_schedule(problem, problem.deadlines)


def by_direct_successors(problem):
    forced = list(problem.deadlines)
    for job in reversed(problem.order):
        for count, due in enumerate(sorted(forced[j] for j in problem.successors[job]), 1):
            forced[job] = min(forced[job], due + -count // problem.machines)
    return list_schedule(problem, forced)


@pytest.mark.parametrize("broken", [by_plain_deadlines, by_direct_successors])
def test_a_broken_greedy_is_caught(broken, monkeypatch, root):
    instances = [p2asp.load(path) for path in (root / "tests/cases").glob("*.json")]
    instances = [replace(instance, machines=2) for instance in instances]
    instances += [layered_instance(seed, 12, 2, widest=5) for seed in range(40)]
    monkeypatch.setattr(driver, "greedy_schedule", lambda state, _: broken(state.problem))
    outcomes = [(instance, p2asp.audit(instance)) for instance in instances]
    for instance, outcome in outcomes:
        assert (outcome.verdict == "confirmed") == (outcome.lmax == brute_force(instance))
    assert any(outcome.verdict == "suboptimal" for _, outcome in outcomes)


def test_a_false_bound_from_python_is_not_believed(monkeypatch):
    def overclaim(state: progress.Progress, _):
        state.offer_certificate(state.certificate | {"bound": state.upper})

    monkeypatch.setattr(optimum, "certify", overclaim)
    outcome = p2asp.audit(greedy_trap())
    assert (outcome.verdict, outcome.method) == ("suboptimal", "blind")
    assert "did not accept" in outcome.notes[-1]


@pytest.mark.parametrize("shift", [0, 10**12])
def test_every_violation_is_named(shift):
    jobs = [Job("a"), Job("b", after=["a"]), Job("c", release=shift + 4), Job("d"), Job("forgot")]
    rows = [
        ("a", 1, 1),
        ("b", 1, 1),
        ("c", 1, 2**32 + 1),
        ("d", 5, 1),
        ("d", 6, 0),
        ("forgt", 7, 1),
    ]
    schedule = [{"id": job, "start": shift + start, "machine": m} for job, start, m in rows]
    outcome, slot = p2asp.audit(Instance(jobs), schedule=schedule), shift + 1
    assert (outcome.verdict, outcome.lmax, outcome.optimum) == ("invalid", None, shift + 5)
    assert list(outcome.violations) == [
        f'capacity: slot {slot} holds 3 jobs on 2 machines: "a", "b", "c"',
        f'clash: machine 1 runs "a", "b" at once in slot {slot}',
        'machine: "c" is on machine 4294967297, but they run from 1 to 2',
        'machine: "d" is on machine 1, 0, but they run from 1 to 2',
        'missing: "forgot" is not in the schedule',
        f'precedence: "b" starts in slot {slot}, but must follow "a", which starts in slot {slot}',
        f'release: "c" starts in slot {slot}, before its release at {shift + 4}',
        'repeated: "d" is scheduled 2 times',
        'unknown: "forgt" is not a job of the instance; did you mean "forgot"?',
    ]


@pytest.mark.parametrize("seed", range(20))
def test_a_moved_job_gets_the_verdict_it_deserves(seed):
    instance = random_instance(seed, 2, most_jobs=6, releases=True)
    result = p2asp.solve(instance)
    for job, start in result.starts.items():
        for moved in (start - 1, start + 1, start + 2**32):
            starts = result.starts | {job: moved}
            valid = list(starts.values()).count(moved) <= 2 and all(
                starts[j.id] >= j.release and all(starts[i] < starts[j.id] for i in j.after)
                for j in instance.jobs
            )
            lmax = lateness_of(instance, starts) if valid else None
            verdict = "confirmed" if lmax == result.lmax else "suboptimal" if valid else "invalid"
            outcome = p2asp.audit(instance, schedule=starts)
            assert (outcome.verdict, outcome.lmax) == (verdict, lmax)


@pytest.mark.parametrize("kind", ["window", "solver"])
def test_moving_all_times_far_away_changes_nothing(kind):
    near, far = needing(kind), 10**12
    jobs = [replace(j, deadline=j.deadline + 3 * far, release=j.release + far) for j in near.jobs]
    expected, moved = p2asp.solve(near).lmax - 2 * far, Instance(jobs, near.machines)
    outcome = p2asp.audit(moved)
    assert p2asp.solve(moved).lmax == outcome.optimum == expected
    assert outcome.method != "blind"


def test_with_no_time_it_is_undecided():
    outcome = json.loads(p2asp.audit(greedy_trap(), time_limit=0).to_json())
    assert (outcome["verdict"], outcome["optimum"], outcome["violations"]) == (
        "undecided",
        None,
        [],
    )


@pytest.mark.parametrize("schedule", [{"j0": 0.5}, [("j0", 0)], [{"start": 0}]])
def test_a_malformed_schedule_is_bad_input(schedule):
    with pytest.raises(InputError):
        p2asp.audit(independent(1), schedule=schedule)


def test_a_result_is_held_to_the_rules_that_it_records(root, cli):
    plan = root / "examples/release.csv"
    forged = root / "tests/rules/inputs/breaks-its-rules.result.json"
    run = cli("audit", plan, "--schedule", forged)
    assert run.code == 1 and run.out.startswith("invalid") and "rule: staging.lp:2" in run.out
    assert "Applied the rules that the result records: staging.lp." in run.out
    for schedule in (forged, p2asp.Result.from_json(forged.read_text())):
        assert p2asp.audit(p2asp.load(plan), schedule=schedule).verdict == "invalid"


def test_recorded_rules_and_constants_join_the_given_ones():
    instance = Instance([Job("a", 1), Job("b", 2, after=["a"])])
    result = p2asp.solve(instance, rules=["lag"], constants={"lag": 2})
    outcome = p2asp.audit(instance, schedule=result)
    assert (outcome.verdict, outcome.lmax, outcome.rules) == ("confirmed", 2, result.rules)
    assert outcome.notes == ("Applied the rules that the result records: lag, lag=2.",)
    outcome = p2asp.audit(instance, schedule=result, rules=["hard-deadlines"])
    assert outcome.verdict == "invalid" and len(outcome.rules) == 2
    outcome = p2asp.audit(instance, schedule=result, constants={"lag": 1})
    assert outcome.verdict == "suboptimal" and "records lag=2, but" in outcome.notes[-1]


@pytest.mark.parametrize(
    ("recorded", "message"),
    [
        (None, "must be a list"),
        ([{"name": "x.lp"}], "rule 1 of the result is neither"),
        ([{"name": "../search", "ready": True}], "rule 1 of the result is neither"),
        ([{"name": "lag", "ready": True, "constants": {"lag": [1]}}], "whole number or text"),
        ([{"name": "lag", "ready": True, "constants": {"a=1. b": 1}}], "no constant's name"),
        ([{"name": "x.lp", "text": "#script (python)\nimport os\n#end."}], "x.lp:1: #script"),
        ([{"name": "x.lp", "text": '% One.\r#include "a.lp".'}], "x.lp:2: #include"),
        ([{"name": "x.lp", "text": 'start("j0",0).'}], "cannot define start/2"),
    ],
)
def test_recorded_rules_get_every_check(recorded, message, tmp_path):
    saved = json.loads(p2asp.solve(independent(1)).to_json()) | {"rules": recorded}
    (tmp_path / "result.json").write_text(json.dumps(saved))
    with pytest.raises(InputError, match=message):
        p2asp.audit(independent(1), schedule=tmp_path / "result.json")
