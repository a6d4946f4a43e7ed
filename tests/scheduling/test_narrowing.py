import contextlib

import networkx as nx
import pytest
from oracle import layered_instance, random_instance

from p2asp import Instance, Job
from p2asp.messages.errors import Undecided
from p2asp.runtime.limits import Clock
from p2asp.scheduling.bounds import interval_bound
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Overload, Windows


def plainly_narrowed(windows):
    """Tries every job, end and interval until nothing moves. None stands for an overload."""
    limits, m = [list(side) for side in windows.limits], windows.problem.machines
    jobs, moved = range(len(windows.problem)), True
    graphs = [nx.DiGraph(dict(enumerate(side.problem.successors))) for side in windows.sides]
    while moved:
        moved = False
        for side in (0, 1):
            due, ready = limits[side], [-limit for limit in limits[1 - side]]
            for job in jobs:
                if due[job] <= ready[job]:
                    return None
                starts = list(ready)
                starts[job] = due[job] - 1
                for other in nx.descendants(graphs[side], job):
                    starts[other] = max(ready[other], due[job])
                if any(
                    sum(starts[k] >= begin and due[k] <= end for k in jobs)
                    > m * max(0, end - begin)
                    for begin in set(starts)
                    for end in set(due)
                ):
                    due[job] -= 1
                    moved = True
    return limits


@pytest.mark.parametrize("machines", [1, 2, 3, 4])
def test_the_sweep_reaches_the_same_windows_as_the_definition(machines, monkeypatch):
    monkeypatch.setattr("p2asp.scheduling.unit_narrowing._SPARE_BITS", 2)
    outcomes = set()
    for seed in range(60):
        instance = layered_instance(seed, 16, machines, releases=seed % 3, widest=2 * machines + 1)
        progress = Progress(Problem.of(instance, machines))
        for late in range(progress.upper - 1, progress.upper + 1):
            windows, found = Windows.forced(progress.sides, late), None
            expected = plainly_narrowed(windows)
            with contextlib.suppress(Overload):
                narrow(windows, Clock(None))
                found = list(windows.limits)
            assert found == expected
            outcomes.add("overload" if found is None else bool(windows.changes))
    assert outcomes == {"overload", True, False}


@pytest.mark.parametrize("machines", [1, 2, 3])
def test_the_interval_bound_is_the_best_over_all_intervals(machines):
    for seed in range(100):
        problem = Problem.of(random_instance(seed, machines, 14, releases=True), machines)
        pairs = list(zip(problem.releases, problem.deadlines, strict=True))
        counts = {
            (begin, end): sum(r >= begin and d <= end for r, d in pairs)
            for begin in range(max(problem.releases) + 1)
            for end in problem.deadlines
        }
        values = {(b, e): b - (-n // problem.machines) - e for (b, e), n in counts.items() if n}
        bound = interval_bound(problem, 0, problem.releases, problem.deadlines)
        assert bound.value == max(values.values()) == values[bound.begin, bound.deadline]


def test_a_sweep_with_too_many_open_jobs_gives_up(monkeypatch):
    problem = Problem.of(Instance([Job(k, 10) for k in range(8)]), 2)
    windows = Windows.forced(Progress(problem).sides, 0)
    narrow(windows, Clock(None))
    monkeypatch.setattr("p2asp.scheduling.unit_narrowing._MOST_OPEN", 7)
    with pytest.raises(Undecided, match="over 7 jobs could run in one slot"):
        narrow(windows, Clock(None))
