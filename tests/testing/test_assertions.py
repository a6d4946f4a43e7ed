import random
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from plan_oracle import is_valid, least_lmax, lmax_of, random_plan, scaled

import p2asp
from p2asp import InputError, Instance, Job, Link, Resource, checker
from p2asp.testing import OracleUndecided, assert_optimal, assert_valid, instances
from p2asp.testing.built_in import forced_deadlines

PLAN = Instance([Job("a", 1), Job("b", 2, ["a"]), Job("c", 3, release=1)])
BEST = {"a": 0, "b": 1, "c": 1}


@pytest.mark.parametrize("check", [assert_valid, assert_optimal])
@pytest.mark.parametrize(
    ("schedule", "message"),
    [
        ({"a": 0, "b": 1}, '"c" is missing'),
        (BEST | {"x": 5}, '"x" is not a job'),
        (BEST | {"b": 0}, '"b" starts at 0, before its predecessor "a" ends at 1'),
        (BEST | {"c": 0}, '"c" starts at 0, before its release time 1'),
        (BEST | {"a": -1}, '"a" starts at -1, before slot 0'),
        ({"a": 1, "b": 1, "c": 1}, "slot 1 has 3 jobs for 2 machines"),
        ([{"id": j, "start": t} for j, t in [*BEST.items(), ("a", 0)]], '"a" is scheduled 2 times'),
        ([{"id": j, "start": t, "machine": 1} for j, t in BEST.items()], "share machine 1"),
        ([{"id": "a", "start": 0, "machine": 0}], "machine 0, outside 1 to 2"),
        (BEST | {"a": 0.5}, 'garbage: the start of "a" must be a whole number'),
        (BEST | {"a": False}, "garbage"),
        (None, "garbage"),
        ({"schedule": BEST, "lmax": -1}, "claims Lmax -1, but its schedule has Lmax 0"),
    ],
)
def test_each_fault_is_named(check, schedule, message):
    with pytest.raises(AssertionError, match=message):
        check(PLAN, schedule)


def test_a_failure_shows_a_better_schedule_beside_theirs():
    late = {"a": 0, "b": 3, "c": 1}
    assert_valid(PLAN, late)
    assert_optimal(PLAN, late, gap=2)
    with pytest.raises(AssertionError, match=r"Lmax 2 .* optimum is 0, and the allowed gap 1") as e:
        assert_optimal(PLAN, late, gap=1)
    assert str(e.value).splitlines()[-4:] == [
        "slot  yours  better",
        "   0  a      a(+0)",
        "   1  c      b(+0) c",
        "   3  b(+2)  -",
    ]


def test_the_machine_count_can_be_overridden():
    assert_optimal(PLAN, BEST)
    with pytest.raises(AssertionError, match="2 jobs for 1 machine"):
        assert_valid(PLAN, BEST, machines=1)


def test_an_undecided_oracle_is_no_pass(root):
    hard = p2asp.load(root / "tests/cases/greedy-on-three-machines.json")
    with pytest.raises(OracleUndecided, match="only known to lie between"):
        assert_optimal(hard, forced_deadlines(hard), time_limit=0)
    assert_optimal(hard, forced_deadlines(hard), time_limit=0, gap=1)


def test_whole_number_ids_and_a_job_called_schedule():
    assert_optimal(Instance([Job(1), Job("schedule")]), {1: 0, "schedule": 0})
    assert_optimal(Instance([]), {})


def test_bad_arguments_are_errors_not_failures():
    with pytest.raises(InputError, match="gap"):
        assert_optimal(PLAN, BEST, gap=-1)
    with pytest.raises(InputError, match="Instance"):
        assert_valid(BEST, PLAN)


@given(instances(max_jobs=5, machines=st.integers(1, 3), releases=True), st.data())
def test_validity_agrees_with_the_stand_alone_checker(instance, data):
    starts = p2asp.solve(instance).starts
    assert_optimal(instance, starts)
    starts[data.draw(st.sampled_from(sorted(starts)))] += data.draw(st.integers(-2, 2))
    taken = list(starts.values())
    rows = [(job, taken[: i + 1].count(at), at) for i, (job, at) in enumerate(starts.items())]
    try:
        checker.check_schedule(checker.Plan(instance, instance.machines), rows)
    except checker.Rejected:
        with pytest.raises(AssertionError, match="invalid"):
            assert_valid(instance, starts)
    else:
        assert_valid(instance, starts)


def test_the_package_needs_neither_hypothesis_nor_pytest():
    script = (
        "import sys; sys.modules.update(hypothesis=None, pytest=None)\n"
        "from p2asp.testing import *; instances()"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr.splitlines()[-1].startswith("ImportError: this needs Hypothesis")


TEAM = Instance(
    [
        Job("draft", duration=3, uses={"ann": 1}),
        Job("test", after=[Link("draft", "SS", 1)], duration=2, uses={"rig": 2}),
        Job("demo", fixed=5, uses={"rig": 1}),
        Job("ship", 7, [Link("test", "FF")], duration=0, hard=True),
    ],
    resources={"ann": Resource(1, [(3, 4)]), "rig": 2},
)
TEAM_STARTS = {"draft": 0, "test": 1, "demo": 5, "ship": 3}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"draft": 1}, '"draft" uses "ann" in slot 3, when it is off'),
        ({"test": 0}, 'before 1: its predecessor "draft" starts at 0, and the lag is 1'),
        ({"test": 4}, 'slot 5 needs 3 of "rig", whose capacity is 2: "test", "demo"'),
        ({"demo": 6}, '"demo" starts at 6, but its start is fixed at 5'),
        ({"ship": 8}, '"ship" ends at 8, after its hard deadline 7'),
        ({"ship": 2}, '"ship" ends at 2, before its predecessor "test" ends at 3'),
    ],
)
def test_each_fault_in_a_plan_is_named(change, message):
    assert_optimal(TEAM, TEAM_STARTS)
    with pytest.raises(AssertionError, match=message) as failure:
        assert_valid(TEAM, TEAM_STARTS | change)
    assert all(text in str(failure.value) for text in ("draft(SS+1)", "rig[2]", "hard 7", "3..4"))


def test_long_jobs_hold_their_machine_and_cost_no_time():
    plan = Instance([Job(name, duration=10**9) for name in "ab"])
    rows = [{"id": "a", "start": 0, "machine": 1}, {"id": "b", "start": 10**9 - 1, "machine": 1}]
    with pytest.raises(AssertionError, match="share machine 1 in slot 999999999"):
        assert_valid(plan, rows, "unlimited")
    assert_optimal(plan, {"a": 0, "b": 0})
    with pytest.raises(AssertionError, match="optimum is 1000000000"):
        assert_optimal(plan, {"a": 0, "b": 1})


def verdict(plan, schedule):
    try:
        assert_optimal(plan, schedule)
    except AssertionError as failure:
        return str(failure).partition(":")[0]
    return "pass"


def test_verdicts_on_plans_agree_with_brute_force():
    seen = set()
    for seed in range(120):
        plan, rng = random_plan(seed, most_jobs=5), random.Random(seed)
        optimum, result = least_lmax(plan), p2asp.solve(plan)
        if seed % 4 == 0:
            plan, optimum = scaled(plan, 2), optimum and 2 * optimum
            result = p2asp.solve(plan)
        assert verdict(plan, result) == "pass"
        assert (verdict(plan, None) == "pass") == (verdict(plan, {}) == "pass") == (optimum is None)
        seen.add(verdict(plan, None))
        for _ in range(4):
            starts = {job.id: result.starts.get(job.id, 0) for job in plan.jobs}
            starts[rng.choice(plan.jobs).id] += rng.randint(-2, 2)
            right = "pass" if lmax_of(plan, starts) == optimum else "suboptimal"
            seen.add(found := verdict(plan, starts))
            assert found == (right if is_valid(plan, starts) else "invalid")
    assert seen == {"pass", "suboptimal", "invalid", "gave up", "garbage"}


def test_no_schedule_is_never_valid_and_never_passes_unproved():
    packed = Instance([Job(n, 9, duration=d, hard=True) for n, d in enumerate([5, 5, 5, 3])])
    assert_optimal(packed, None)
    with pytest.raises(OracleUndecided, match="whether the instance has any schedule"):
        assert_optimal(packed, None, time_limit=0)
    with pytest.raises(AssertionError, match="missing"):
        assert_valid(packed, None)
