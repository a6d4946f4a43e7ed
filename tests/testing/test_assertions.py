import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import p2asp
from p2asp import InputError, Instance, Job, checker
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
