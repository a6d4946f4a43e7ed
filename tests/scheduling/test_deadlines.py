import math
from itertools import product

import networkx as nx
import pytest
from oracle import deadlines_of, layered_instance, random_instance
from plan_oracle import due_of, random_plan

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


def by_the_work_formula(plan):
    """Tries every time D, and takes the links' types from their definition."""
    jobs, graph = {job.id: job for job in plan.jobs}, nx.DiGraph()
    graph.add_nodes_from(jobs)
    for job in plan.jobs:
        for link in job.links:
            lag = link.lag - jobs[link.id].duration * (link.type[0] == "S")
            lag -= job.duration * (link.type[1] == "F")
            old = graph.get_edge_data(link.id, job.id, {"lag": lag})["lag"]
            graph.add_edge(link.id, job.id, lag=max(lag, old))
    waiting = nx.subgraph_view(graph, filter_edge=lambda i, j: graph[i][j]["lag"] >= 0)
    pools = [
        (r.capacity, {j: jobs[j].uses.get(x, 0) for j in jobs}) for x, r in plan.resources.items()
    ]
    pools += [(plan.machines, dict.fromkeys(jobs, 1))] * bool(plan.machines)
    forced = due_of(plan)
    for job in reversed(list(nx.topological_sort(graph))):
        for later, link in graph[job].items():
            forced[job] = min(forced[job], forced[later] - jobs[later].duration - link["lag"])
        followers = [(j, jobs[j].duration) for j in nx.descendants(waiting, job)]
        for (capacity, amounts), time in product(pools, range(-60, 30)):
            if work := sum(amounts[j] * max(0, min(p, time - forced[j] + p)) for j, p in followers):
                forced[job] = min(forced[job], time - math.ceil(work / capacity))
    return [forced[job.id] for job in plan.jobs]


def test_counting_work_gives_the_formulas_values():
    for seed in range(150):
        plan = random_plan(seed, most_jobs=12)
        forced = forced_deadlines(Problem.of(plan, plan.machines)).deadlines
        assert [d if is_real(d) else math.inf for d in forced] == by_the_work_formula(plan)
