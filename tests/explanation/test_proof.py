from dataclasses import replace

import pytest
from display.plans import DATED, TIGHT

from p2asp import Instance, Job, solve
from p2asp.checker import Rejected
from p2asp.explanation.proof import Proof


def shifted(instance, by):
    jobs = [job for job in instance.jobs if job.deadline is not None]
    return Instance([replace(job, deadline=job.deadline + by) for job in jobs])


@pytest.mark.parametrize(
    ("by", "supposition", "finding"),
    [
        (0, "Suppose every deadline were met.\n", "always at least 1 slot late"),
        (-2, "each deadline moved 2 slots later", "always at least 3 slots late"),
        (1, "each deadline moved 1 slot earlier", "always ends at its deadline or later"),
        (3, "each deadline moved 3 slots earlier", "at most 2 slots to spare"),
    ],
)
def test_the_shift_of_the_deadlines_is_spelled_out(explain, by, supposition, finding):
    text = explain(shifted(TIGHT, by))
    assert supposition in text
    assert finding in text
    assert ("not the real deadlines" in text) == bool(by)


def test_a_chain_is_one_sentence_and_all_of_it_is_the_bottleneck(explain):
    jobs = [Job(f"s{k}", after=[f"s{k - 1}"] if k else []) for k in range(3000)]
    instance = Instance([*jobs, Job("aside")])
    text = explain(instance)
    assert "a chain of 2,999 jobs must follow it" in text
    assert "The rest is alike" not in text
    assert Proof(instance, solve(instance), 8).bottleneck == {job.id for job in jobs}


def test_a_long_proof_is_summarised_unless_all_is_asked_for(explain):
    pairs = ((Job(f"draft {k}"), Job(f"send {k}", 3, [f"draft {k}"])) for k in range(20))
    instance = Instance([job for pair in pairs for job in pair])
    brief, full = explain(instance), explain(instance, "--all")
    steps = solve(instance).certificate["steps"]
    assert f"confirmed {len(steps)} steps in all" in brief
    assert brief.count("must follow") == 5
    assert "The rest is alike" not in full
    assert all(f'"{step["job"]}"' in full for step in steps[:-1])


def test_times_come_with_their_dates(explain):
    assert "end by time 2 (the end of 2027-03-26)" in explain(DATED)


def test_a_false_certificate_is_never_put_into_words():
    result = solve(TIGHT)
    with pytest.raises(Rejected):
        Proof(TIGHT, replace(result, certificate={**result.certificate, "bound": 2}), None)
