import pytest
from oracle import brute_force, layered_instance, random_instance
from plan_oracle import random_plan

import p2asp
from p2asp import checker
from p2asp.asp.inquiry import Inquiry, Refutation
from p2asp.asp.solver import running
from p2asp.lemmas.steps import lemma_certificate
from p2asp.runtime.limits import Clock
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Windows
from p2asp.search import efforts, gap, policies
from p2asp.search.policies import policy_for
from p2asp.search.trial import Trial, Trials


@pytest.mark.parametrize("margin", [1, 15])
@pytest.mark.parametrize("machines", [1, 3, 4])
def test_search_alone_decides_what_brute_force_decides(machines, margin, monkeypatch):
    """Counting settles such small cases in ``solve``, so here ASP gets unnarrowed windows."""
    monkeypatch.setattr(efforts, "FIRST_MARGIN", margin)
    with running(Clock(None)) as solver:
        for seed in range(80):
            instance = (
                layered_instance(seed, 13, machines, seed % 3, widest=2 * machines)
                if seed % 4
                else random_instance(seed, machines, releases=True)
            )
            best, problem = brute_force(instance), Problem.of(instance, machines)
            require_decided(solver, problem, best)


@pytest.mark.parametrize("margin", [1, 15])
def test_search_alone_decides_plans_and_its_lemmas_replay(margin, monkeypatch):
    monkeypatch.setattr(efforts, "FIRST_MARGIN", margin)
    replayed = 0
    with running(Clock(None)) as solver:
        for seed in range(120):
            plan = random_plan(seed, most_jobs=8, least_jobs=4, limits=False)
            problem, best = Problem.of(plan, plan.machines), p2asp.solve(plan).lmax
            refutation = require_decided(solver, problem, best)
            if all(first <= last for first, last in refutation.question.windows.values()):
                certificate = lemma_certificate(refutation, solver.clock)
                assert (
                    checker.check_certificate(checker.Plan(plan, plan.machines), certificate)
                    == best
                )
                replayed += 1
    assert replayed > 15


def require_decided(solver, problem, best):
    """Comes down from above, so that later questions narrow the grounding of an earlier one."""
    progress, inquiry = Progress(problem), Inquiry(solver)
    shared = Trials(inquiry, progress)
    for late in (best + 2, best, best - 1):
        asked = Trial(shared, Windows.forced(progress.sides, late))
        found = asked.run(None)
        assert found.exists is (late >= best)
        assert late < best or best <= problem.lateness(found.starts) <= late
    return Refutation(asked.windows, asked.question, inquiry.lemmas(), inquiry.was_narrowed)


def test_a_budget_that_runs_out_is_never_taken_for_a_proof(monkeypatch):
    def closed(instance):
        progress = Progress(Problem.of(instance, instance.machines))
        with running(Clock(None)) as solver:
            gap.Gap(solver, progress, policy_for(progress.problem, False, False)).close()
        return progress.lower, progress.upper

    instances = [layered_instance(seed, 120, 6, widest=20) for seed in range(6)]
    expected = list(map(closed, instances))
    monkeypatch.setattr(
        policies, "_SHORT_JOBS", policies._SHORT_JOBS._replace(effort=efforts.Effort(30, 30))
    )
    assert list(map(closed, instances)) == expected
