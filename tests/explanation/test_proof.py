from dataclasses import replace

import pytest
from display.plans import TIGHT
from explanation.claims import Claims
from oracle import needing

from p2asp import Instance, Job, explain, solve
from p2asp.checker import Rejected
from p2asp.explanation.proof import proof
from p2asp.explanation.prose import BRIEF, EVERYTHING
from p2asp.explanation.text import as_text


def told(instance, steps, bound=1):
    result = replace(solve(instance), certificate={"bound": bound, "steps": steps})
    names = {job.id: job.id for job in instance.jobs}
    return as_text([proof(instance, result, EVERYTHING)], names, None), result


@pytest.mark.parametrize(
    ("by", "supposition", "finding"),
    [
        (0, "Suppose every deadline were met.\n", "always at least 1 slot late"),
        (-2, "each deadline moved 2 slots later", "always at least 3 slots late"),
        (1, "each deadline moved 1 slot earlier", "always ends at its deadline or later"),
        (3, "each deadline moved 3 slots earlier", "at most 2 slots to spare"),
    ],
)
def test_the_shift_of_the_deadlines_is_spelled_out(by, supposition, finding):
    jobs = [replace(job, deadline=job.deadline + by) for job in TIGHT.jobs if job.deadline]
    text = explain(Instance(jobs), full=True)
    assert supposition in text
    assert finding in text
    assert ("not the real deadlines" in text) == bool(by)


def test_a_case_analysis_is_called_one_with_its_size_and_its_jobs():
    instance = needing("lemma")
    lemmas = sum(step["kind"] == "lemma" for step in solve(instance).certificate["steps"])
    text = explain(instance)
    assert f"a case analysis with {lemmas} lemmas" in text
    assert "It turns on the 3 machines, and on " in text


def test_a_long_proof_can_be_cut_short():
    pairs = ((Job(f"draft {k}"), Job(f"send {k}", 3, [f"draft {k}"])) for k in range(20))
    instance = Instance([job for pair in pairs for job in pair])
    *_, rest, _ = proof(instance, solve(instance), BRIEF).sentences
    assert rest.parts[0].startswith("The rest is alike. There are 20 such steps")


def test_window_steps_on_both_sides_are_told():
    instance = Instance([Job("a", 9), Job("b", 2, release=1), Job("c", 1), Job("d", 3, ["a"])], 1)
    steps = [
        {"kind": "window-release", "job": "a", "release": 1, "from": 0, "to": 1},
        {"kind": "chained-deadline", "job": "a", "deadline": 2, "witness": "d"},
        {"kind": "window-deadline", "job": "a", "deadline": 1, "from": 1, "to": 3},
        {"kind": "overload", "from": 1, "to": 1},
    ]
    text, result = told(instance, steps)
    assert "If it started earlier, then the machine has 2 slots of work from time 0 to" in text
    assert "If it ended later, then the machine has 3 slots of work from time 1 to time 3" in text
    assert Claims(instance, result).unconfirmed(text) == []


def test_a_trial_step_of_an_old_result_is_told():
    jobs = [Job("a", 9), Job("b", 9, ["a"]), Job("c", 3, ["b"]), Job("d", 1)]
    consequences = [
        {"kind": "chained-release", "job": "b", "release": 2, "witness": "a"},
        {"kind": "chained-release", "job": "c", "release": 3, "witness": "b"},
        {"kind": "overload", "from": 3, "to": 3},
    ]
    trial = {"kind": "trial-deadline", "job": "a", "deadline": 1, "steps": consequences}
    text, _ = told(Instance(jobs, 1), [trial, {"kind": "overload", "from": 0, "to": 1}])
    assert "If it ended later, 3 further steps would lead to a contradiction." in text


def test_a_false_certificate_is_never_put_into_words():
    with pytest.raises(Rejected):
        told(TIGHT, solve(TIGHT).certificate["steps"], bound=2)
