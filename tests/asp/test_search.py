import pytest
from oracle import brute_force, layered_instance, random_instance

from p2asp.asp import gap, search
from p2asp.asp.solver import running
from p2asp.limits import Clock
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Windows


@pytest.mark.parametrize("margin", [1, 15])
@pytest.mark.parametrize("machines", [1, 3, 4])
def test_search_alone_decides_what_brute_force_decides(machines, margin, monkeypatch):
    """Counting settles such small cases in ``solve``, so here ASP gets unnarrowed windows."""
    monkeypatch.setattr(search, "_FIRST_MARGIN", margin)
    with running(Clock(None)) as solver:
        for seed in range(80):
            instance = (
                layered_instance(seed, 13, machines, seed % 3, widest=2 * machines)
                if seed % 4
                else random_instance(seed, machines, releases=True)
            )
            best, problem = brute_force(instance), Problem.of(instance, machines)
            sides = Progress(problem).sides
            assert search.search(solver, Windows.forced(sides, best - 1), None).exists is False
            found = search.search(solver, Windows.forced(sides, best), None)
            assert found.exists and problem.lateness(found.starts) == best


def test_a_budget_that_runs_out_is_never_taken_for_a_proof(monkeypatch):
    def closed(instance):
        progress = Progress(Problem.of(instance, instance.machines))
        with running(Clock(None)) as solver:
            gap.close_gap(solver, progress)
        return progress.lower, progress.upper

    instances = [layered_instance(seed, 120, 6, widest=20) for seed in range(6)]
    expected = list(map(closed, instances))
    monkeypatch.setattr(gap, "_FIRST_BUDGET", 1)
    assert list(map(closed, instances)) == expected
