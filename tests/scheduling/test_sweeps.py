import random

import pytest
from oracle import layered_instance

import p2asp
from p2asp import Instance, Job, checker
from p2asp.messages.errors import Undecided
from p2asp.runtime.limits import Clock
from p2asp.scheduling import sweeps
from p2asp.scheduling.certificate import window_certificate
from p2asp.scheduling.certify import raise_bound, try_quickly
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import DEADLINES, Overload, Windows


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


def booked_windows(early, machines, window):
    """Every place in slots 20 to 319 is booked, and the early jobs are due in that stretch."""
    jobs = [Job(f"early{k}", 319 - k % 7) for k in range(early)]
    for begin in range(20, 320, window):
        jobs += [Job(f"{begin}.{k}", begin + window, (), begin) for k in range(machines * window)]
    instance = Instance(jobs, machines)
    return instance, Windows.forced(Progress(Problem.of(instance, machines)).sides, 0)


@pytest.mark.parametrize(("machines", "window"), [(1, 1), (2, 1), (2, 3), (4, 2)])
def test_jobs_pass_a_booked_stretch_in_few_steps(machines, window):
    early = 20 * machines
    _, windows = booked_windows(early, machines, window)
    sweeps.narrow_one_side(windows, Clock(None))
    ends = dict(zip(windows.problem.ids, windows.limits[DEADLINES], strict=True))
    assert {ends[f"early{k}"] for k in range(early)} == {20}
    assert len(windows.changes) <= 6 * early


@pytest.mark.parametrize(("machines", "window"), [(1, 1), (2, 3)])
def test_steps_past_a_booked_stretch_convince_the_checker(machines, window):
    instance, windows = booked_windows(20 * machines + 1, machines, window)
    with pytest.raises(Overload) as raised:
        sweeps.narrow_one_side(windows, Clock(None))
    certificate = window_certificate(windows, raised.value)
    assert any(step.get("to", 0) - step.get("from", 0) > 200 for step in certificate["steps"])
    assert checker.check_certificate(checker.Plan(instance, machines), certificate) == 1
