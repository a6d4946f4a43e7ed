import re
from dataclasses import replace

import pytest
from display.plans import AWKWARD, TEAM, TIGHT, layered

from p2asp import Instance, Job, solve
from p2asp.explanation.one_job import find_job
from p2asp.messages.errors import InputError


def test_a_forced_deadline_is_told_in_the_users_own_times(explain):
    text = explain(TIGHT, "--job", "design")
    assert text.startswith('For every deadline to be met, "design" would have to end by time 0.')
    assert "That is impossible" in text
    assert "Its own deadline is time 4" in text
    assert "the 2 machines have 3 slots of work from time 1 to time 2" in text
    assert 'For no job to be later than that, "design" has to end by time 1.' in text


def test_jobs_that_nothing_hurries(explain):
    assert "That is its own deadline" in explain(TIGHT, "--job", "launch")
    assert explain(TIGHT, "--job", "party").startswith('No deadline hurries "party"')


def test_without_deadlines_it_is_told_from_the_makespan(explain):
    text = explain(Instance([Job("a"), Job("b", after=["a"])]), "--job", "a")
    assert text.startswith('For everything to end by time 2, "a" would have to end by time 1.')


@pytest.mark.parametrize("seed", range(8))
def test_ending_any_later_really_costs_lateness(explain, seed):
    instance = layered(12, seed)
    best = solve(instance)
    for job in instance.jobs[:4]:
        text = explain(instance, "--job", job.id)
        limit = int(re.findall(r"^[^-]*?(?:met|that), .* end by time (-?\d+)", text, re.M)[-1])
        held = [replace(j, release=max(0, limit)) if j is job else j for j in instance.jobs]
        assert solve(Instance(held)).lower_bound > max(0, best.lmax)


def test_a_job_is_found_by_id_or_by_a_label_of_its_own():
    assert find_job(AWKWARD, "wide") == find_job(AWKWARD, AWKWARD.jobs[1].label) == 1
    with pytest.raises(InputError, match='label of "first", "second"; give an id'):
        find_job(AWKWARD, "same")


def test_a_job_of_a_plan_says_how_far_it_can_slip(explain):
    text = explain(TEAM, "--job", "build")
    assert 'For every deadline to be met, "build" would have to end by 2027-03-16.' in text
    assert "It can slip by 3 working days, to end on 2027-03-11, without delaying" in text
