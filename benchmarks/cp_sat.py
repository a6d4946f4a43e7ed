"""The baseline: OR-Tools CP-SAT with time windows, a greedy hint and energy reasoning."""

import heapq
from graphlib import TopologicalSorter

from cases import Case
from ortools.sat.python import cp_model


def solve(case: Case, seconds: float) -> tuple[int, int]:
    """Returns a lower bound and the best Lmax found."""
    jobs = {job["id"]: job for job in case["jobs"]}
    after = {name: job.get("after", []) for name, job in jobs.items()}
    order = list(TopologicalSorter(after).static_order())
    earliest = {name: job.get("release", 0) for name, job in jobs.items()}
    due = {name: job["deadline"] for name, job in jobs.items()}
    for name in order:
        earliest[name] = max([earliest[name], *(earliest[i] + 1 for i in after[name])])
    for name in reversed(order):
        for earlier in after[name]:
            due[earlier] = min(due[earlier], due[name] - 1)
    hint = _greedy(after, earliest, due, case["machines"])
    upper = max(hint[name] + 1 - job["deadline"] for name, job in jobs.items())
    lower = max(earliest[name] + 1 - due[name] for name in jobs)

    model = cp_model.CpModel()
    lmax = model.new_int_var(lower, upper, "lmax")
    start = {name: model.new_int_var(earliest[name], due[name] + upper - 1, "") for name in jobs}
    for name, job in jobs.items():
        model.add(start[name] + 1 - job["deadline"] <= lmax)
        for earlier in after[name]:
            model.add(start[earlier] < start[name])
        model.add_hint(start[name], hint[name])
    model.add_hint(lmax, upper)
    slots = [model.new_fixed_size_interval_var(variable, 1, "") for variable in start.values()]
    model.add_cumulative(slots, [1] * len(slots), case["machines"])
    model.minimize(lmax)

    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers, settings.max_time_in_seconds = 2, seconds
    settings.use_overload_checker_in_cumulative = True
    settings.use_timetable_edge_finding_in_cumulative = True
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return lower, upper
    return round(solver.best_objective_bound), round(solver.objective_value)


def _greedy(
    after: dict[str, list[str]], earliest: dict[str, int], due: dict[str, int], machines: int
) -> dict[str, int]:
    sorter = TopologicalSorter(after)
    sorter.prepare()
    starts: dict[str, int] = {}
    waiting: list[tuple[int, str]] = []
    ready: list[tuple[int, str]] = []
    slot = 0
    while sorter.is_active():
        for name in sorter.get_ready():
            heapq.heappush(waiting, (earliest[name], name))
        while waiting and waiting[0][0] <= slot:
            name = heapq.heappop(waiting)[1]
            heapq.heappush(ready, (due[name], name))
        for _ in range(min(machines, len(ready))):
            name = heapq.heappop(ready)[1]
            starts[name] = slot
            sorter.done(name)
        slot += 1
    return starts
