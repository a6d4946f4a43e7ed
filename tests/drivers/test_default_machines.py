import pytest

import p2asp
from p2asp import Instance, Job

THREE = [Job(name, duration=5) for name in "abc"]


def warning(instance, **options):
    notes = p2asp.solve(instance, **options).notes
    return next((note for note in notes if "no machine count was given" in note), None)


def test_the_figure_with_no_limit_stands_beside_the_verdict(cli, tmp_path):
    (tmp_path / "plan.csv").write_text("Task,Days\na,5\nb,5\nc,5\n")
    verdict, first, *_ = cli("solve", tmp_path / "plan.csv", "--use", "all").out.split("\n")
    assert verdict.startswith("optimal: Lmax 10 ")
    assert first.startswith("Warning: ") and first.endswith("the plan takes 5 days.")


def test_it_says_what_becomes_of_the_deadlines():
    jobs = [Job(name, 5, duration=5, hard=name != "a") for name in "abc"]
    assert warning(Instance(jobs)).endswith("takes 5 slots, and every deadline is met.")


@pytest.mark.parametrize(
    ("instance", "options"),
    [
        (Instance(THREE, 2), {}),
        (Instance(THREE), {"machines": 2}),
        (Instance(THREE[:2]), {}),
        (Instance([Job(name) for name in "abc"]), {}),
    ],
)
def test_a_count_that_was_meant_or_costs_nothing_gets_no_warning(instance, options):
    assert warning(instance, **options) is None
