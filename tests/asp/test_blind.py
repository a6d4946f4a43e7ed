"""The blind search on times that lie far apart."""

import pytest

from p2asp import Instance, Job, Link
from p2asp.asp.blind import blind_schedule
from p2asp.asp.solver import running
from p2asp.runtime.limits import Clock
from p2asp.scheduling.problem import Problem


@pytest.mark.parametrize("far", [10**7, 10**12])
def test_a_negative_lag_keeps_a_job_near_a_distant_one(far):
    jobs = [
        Job("b", far + 2, release=far, duration=2),
        Job("a", after=[Link("b", "SS", -3)], duration=2),
        Job("c", far + 3, after=["a"], duration=4),
    ]
    problem = Problem.of(Instance(jobs), 2)
    with running(Clock(20)) as solver:
        assert blind_schedule(solver, problem, 0) == [far, far - 3, far - 1]
        assert blind_schedule(solver, problem, -1) is None
