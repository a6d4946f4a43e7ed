import random

import pytest
from oracle import layered_instance

import p2asp
from p2asp import Instance, Job, checker
from p2asp.errors import Undecided
from p2asp.limits import Clock
from p2asp.scheduling import sweeps
from p2asp.scheduling.certify import raise_bound, try_quickly
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress


def tight_instance(seed, n, machines=2):
    """Layers whose jobs are released and due at about the pace of the machines."""
    r, jobs = random.Random(seed), []
    for job in layered_instance(seed, n, machines).jobs:
        pace = int(job.id[1:]) // machines
        jobs.append(Job(job.id, pace + r.randint(1, 4), job.after, pace - r.randint(0, 3)))
    return Instance(jobs, machines)


def certified(instance, progress):
    plan = checker.Plan(instance, instance.machines)
    return checker.check_certificate(plan, progress.in_real_terms(progress.certificate))


@pytest.mark.parametrize("many_jobs", [1, 10**6])
def test_the_estimates_lead_to_the_same_answer_as_halving(monkeypatch, many_jobs):
    monkeypatch.setattr(sweeps, "_MANY_JOBS", many_jobs)
    raised = 0
    for seed in range(24):
        instance = tight_instance(seed, 40 + 25 * seed, machines=2 if seed % 6 else 1)
        problem = Problem.of(instance, instance.machines)
        plain, quick = Progress(problem), Progress(problem)
        raised -= quick.lower
        raise_bound(plain, Clock(None))
        try_quickly(quick, Clock(None))
        assert quick.lower == quick.upper == plain.upper == certified(instance, quick)
        raised += quick.lower
    assert raised > 12


def test_a_search_that_is_cut_short_keeps_the_certificate_of_its_bound(monkeypatch):
    instance, narrow = tight_instance(1, 1500), sweeps.narrow_one_side
    progress = Progress(Problem.of(instance, 2))
    first = progress.lower

    def only_once(windows, clock):
        narrow(windows, clock if windows.late == first else Clock(0))

    monkeypatch.setattr(sweeps, "narrow_one_side", only_once)
    with pytest.raises(Undecided):
        sweeps.close_by_sweeps(progress, Clock(None))
    assert certified(instance, progress) == progress.lower == first + 1


def test_many_jobs_with_narrow_windows_are_proved_and_verified():
    instance = tight_instance(3, 2500)
    assert sweeps.sweeps_beat_guesses(Progress(Problem.of(instance, 2)))
    assert not sweeps.sweeps_beat_guesses(Progress(Problem.of(layered_instance(3, 2500, 2), 2)))
    result = p2asp.solve(instance)
    assert (result.status, result.proof) == ("optimal", "certificate")
    assert p2asp.verify(instance, result)
