import math

import networkx as nx
import pytest
from oracle import deadlines_of, layered_instance, random_instance

from p2asp.scheduling.deadlines import forced_deadlines
from p2asp.scheduling.problem import Problem, is_real
from p2asp.scheduling.unit import deadlines


def by_the_formula(instance):
    graph = nx.DiGraph((earlier, job.id) for job in instance.jobs for earlier in job.after)
    forced = deadlines_of(instance)
    for job in reversed(list(nx.topological_sort(graph))):
        later = [forced[other] for other in nx.descendants(graph, job)]
        for due in later:
            count = sum(other <= due for other in later)
            forced[job] = min(forced[job], due - math.ceil(count / instance.machines))
    return [forced[job.id] for job in instance.jobs]


@pytest.mark.parametrize("block", [4, 4096])
@pytest.mark.parametrize("machines", [1, 2, 3, 5])
def test_the_fast_method_gives_the_formulas_values(machines, block, monkeypatch):
    monkeypatch.setattr(deadlines, "_BLOCK", block)
    monkeypatch.setattr(deadlines, "_BLOCK_MASK", (1 << block) - 1)
    for seed in range(150):
        for instance in (random_instance(seed, machines, 30), layered_instance(seed, 50, machines)):
            forced = forced_deadlines(Problem.of(instance, machines)).deadlines
            assert [d if is_real(d) else math.inf for d in forced] == by_the_formula(instance)
