"""The baseline: OR-Tools CP-SAT on two workers, with a greedy hint."""

import time

from baseline_hint import greedy_starts
from baseline_problem import Problem
from measurements import Bounds
from ortools.sat.python import cp_model


def solve(problem: Problem, seconds: float) -> Bounds:
    """The time covers building the model and solving it, but not the hint."""
    hint = greedy_starts(problem)
    lower, upper = problem.lateness(problem.earliest), problem.lateness(hint)
    last_starts = _last_starts(problem, upper)
    began = time.perf_counter()
    model = _model(problem, hint, last_starts, lower, upper)
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers, settings.max_time_in_seconds = 2, seconds
    # Reasoning about total work is vital on machines, and only slows the other cases down.
    settings.use_overload_checker_in_cumulative = problem.machines is not None
    settings.use_timetable_edge_finding_in_cumulative = problem.machines is not None
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        lower, upper = round(solver.best_objective_bound), round(solver.objective_value)
    elif status != cp_model.UNKNOWN:
        raise SystemExit(f"CP-SAT calls a model with a schedule {solver.status_name(status)}")
    return Bounds(lower, upper, time.perf_counter() - began)


def _last_starts(problem: Problem, upper: int) -> dict[str, int]:
    """Unit jobs do best with tight windows, and in topological order."""
    horizon = problem.horizon
    if problem.is_unit:
        return {name: min(horizon, problem.latest[name] + upper) for name in problem.order}
    return dict.fromkeys(problem.duration, horizon)


def _model(
    problem: Problem, hint: dict[str, int], last_starts: dict[str, int], lower: int, upper: int
) -> cp_model.CpModel:
    model = cp_model.CpModel()
    start = {
        name: model.new_int_var(problem.earliest[name], last, "")
        for name, last in last_starts.items()
    }
    interval = {
        name: model.new_fixed_size_interval_var(variable, problem.duration[name], "")
        for name, variable in start.items()
    }
    lmax = model.new_int_var(lower, upper, "")
    for name, deadline in problem.deadline.items():
        model.add(lmax >= start[name] + problem.duration[name] - deadline)
    for name, links in problem.links.items():
        for other, gap in links:
            model.add(start[name] >= start[other] + gap)
    for pool in problem.pools:
        users = [name for name in start if name in pool.amounts]
        intervals, amounts = (
            [interval[name] for name in users],
            [pool.amounts[name] for name in users],
        )
        for first, last in pool.off:
            intervals.append(model.new_fixed_size_interval_var(first, last - first + 1, ""))
            amounts.append(pool.capacity)
        model.add_cumulative(intervals, amounts, pool.capacity)
    for name, slot in hint.items():
        model.add_hint(start[name], slot)
    model.add_hint(lmax, upper)
    model.minimize(lmax)
    return model
