import re
import subprocess
import sys
from dataclasses import replace

import pytest
from plan_oracle import least_lmax, random_plan

import p2asp
from p2asp import InputError, Instance, Job, SweepRow
from p2asp.drivers.sweep_summary import summary
from p2asp.testing.families import Series

# Lmax is 4, 1, 0, 0, 0, -1 on 1 to 6 machines.
SIX = Instance([Job(name, 2) for name in "abcdef"])


def row(machines, lmax, lower_bound=None, **fields):
    lower_bound = lmax if lower_bound is None else lower_bound
    fields.setdefault("status", "optimal" if lower_bound == lmax else "feasible")
    return SweepRow(
        machines=machines, greedy=0, lmax=lmax, lower_bound=lower_bound, proof="none", **fields
    )


@pytest.mark.parametrize("index", range(7))
def test_rows_agree_with_solve_and_audit(index):
    instance = Series(releases=index % 2 == 1).instance(index, 12)
    for found in p2asp.sweep(instance, range(1, 5)):
        result = p2asp.solve(instance, found.machines)
        assert (found.lmax, found.status, found.proof) == (result.lmax, "optimal", result.proof)
        assert found.greedy == p2asp.audit(instance, found.machines).lmax


def test_a_row_where_the_greedy_loses(root):
    instance = p2asp.load(root / "tests/cases/greedy-on-three-machines.json")
    (solved,), (cut,) = p2asp.sweep(instance, 3), p2asp.sweep(instance, [3, 3], time_limit=0)
    assert solved.greedy == solved.lmax + 1
    assert (cut.status, cut.lmax, cut.lower_bound) == ("feasible", solved.greedy, solved.lmax)


def test_rules_come_with_the_plain_values():
    two, three = p2asp.sweep(SIX, [3, 2], rules="hard-deadlines")
    assert (two.status, two.lmax, two.plain_lmax) == ("infeasible", None, 1)
    assert (three.status, three.lmax, three.plain_status) == ("optimal", 0, "optimal")
    assert two.conflict


@pytest.mark.parametrize("machines", [[], [0], "12", None, [1.5], range(1, 10**12)])
def test_bad_machine_counts(machines):
    with pytest.raises(InputError, match="machine count"):
        p2asp.sweep(SIX, machines)


def test_processes_need_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import p2asp\nprint('once')\njobs = [p2asp.Job(name, 1) for name in 'ab']\n"
        "print([row.lmax for row in p2asp.sweep(p2asp.Instance(jobs), [1, 2], jobs=2)])"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("once\n[1, 0]\n", "")


@pytest.mark.parametrize(
    ("machines", "deadlines", "levelling"),
    [
        (range(1, 9), "Fewest machines that meet every deadline: 3.", "stop helping at 6:"),
        (range(2, 6), "every deadline: 3.", "is 0, first on 3 machines. With enough machines it"),
        ([4, 8], "met on 4 machines; whether any of 1 to 3 would", "whether any of 5 to 7 would"),
        ([2, 4], "met on 4 machines; whether 3 would do is not settled", "falls to -1"),
        ([1, 2], "None of these machine counts meets every deadline; it takes at least 3", "is 1"),
    ],
)
def test_the_summary_claims_only_what_the_range_shows(machines, deadlines, levelling):
    first, second = summary(SIX, p2asp.sweep(SIX, machines))
    assert deadlines in first
    assert levelling in second


def test_the_summary_of_undecided_rows():
    assert "whether 2 would do" in summary(SIX, [row(1, 4), row(2, 1, 0), row(3, 0)])[0]
    assert "not every count is ruled out" in summary(SIX, [row(1, 4), row(2, 1, 0)])[0]
    assert "every deadline: 3." in summary(SIX, [row(1, 4, 0), row(2, 1), row(3, 0)])[0]


def test_under_rules_a_row_says_nothing_about_fewer_machines():
    plain = {"plain_lower_bound": 0, "plain_status": "optimal"}
    rows = [row(4, None, 0, status="infeasible", **plain), row(5, 0, **plain), row(6, 0, **plain)]
    first, second = summary(SIX, rows)
    assert "whether any of 1 to 4 would do is not settled" in first
    assert second.endswith("Whether other counts help under these rules is not settled.")


def test_the_summary_when_no_count_is_enough_or_there_are_no_deadlines():
    late = Instance([Job("a", 1), Job("b", 1, ["a"])])
    assert summary(late, p2asp.sweep(late, 1))[0].startswith("No number of machines meets")
    bare = Instance([Job("a"), Job("b")])
    assert summary(bare, p2asp.sweep(bare)) == [
        "More machines stop helping at 2: no number of machines gives an Lmax below 1."
    ]


def test_the_rows_and_claims_for_plans_agree_with_brute_force():
    for seed in range(60):
        plan = random_plan(seed, most_jobs=5)
        optima = [least_lmax(replace(plan, machines=count)) for count in (1, 2, 3, 4, 5)]
        rows = p2asp.sweep(plan, ["unlimited", 3, 2, 1])
        assert [row.machines for row in rows] == [1, 2, 3, None]
        assert [row.lmax for row in rows] == [*optima[:3], optima[-1]]
        assert all(row.greedy is None or row.greedy >= row.lmax for row in rows)
        text = " ".join(summary(plan, rows[:3], rows[3]))
        assert ("No number of machines allows" in text) == (optima[-1] is None)
        fewest = {
            "allow a schedule: ": [lmax is not None for lmax in optima],
            "meet every deadline: ": [lmax is not None and lmax <= 0 for lmax in optima],
            "stop helping at ": [lmax == optima[-1] for lmax in optima],
        }
        for claim, holds in fewest.items():
            for count in re.findall(rf"{claim}(\d+)", text):
                assert int(count) == holds.index(True) + 1
        for floor in re.findall(r"(?:below|falls to|always at least) (-?\d+)", text):
            assert int(floor) == optima[-1]


def test_an_unproved_floor_is_not_claimed():
    plan = Instance([Job(name, 2, duration=2) for name in "abc"])
    rows = [row(1, 4), row(2, 2)]
    first, second = summary(plan, rows, row(None, 2, 0))
    assert first.endswith("other counts are not settled.")
    assert "Whether more machines help is not settled" in second
    assert summary(plan, rows, row(None, 1, 0))[1].endswith("1 or less, but never below 0.")
    assert summary(plan, [*rows, row(None, 0)]) == [
        "Every deadline is met on unlimited machines; "
        "how many that takes is not settled, but it is at least 3.",
        "Unlimited machines give the least Lmax, 0; "
        "how many that takes is not settled, but it is at least 3.",
    ]


def test_a_row_is_no_worse_than_its_greedy_even_with_no_time():
    for seed in range(12):
        plan = random_plan(seed, most_jobs=25, longest=6, limits=False, least_jobs=20)
        for each in p2asp.sweep(plan, [2, "unlimited"], time_limit=0):
            assert each.lower_bound <= each.lmax <= each.greedy


def test_it_does_not_ask_for_more_than_unlimited_machines():
    plan = Instance([Job("a", duration=2)])
    assert "It is not proved optimal" in summary(plan, [row(None, 5, 2)])[-1]
