"""Asks ASP for a schedule inside given windows."""

from p2asp.asp.scale import Scale
from p2asp.asp.solver import Solver
from p2asp.asp.sources import encoding, render
from p2asp.scheduling.greedy import list_schedule
from p2asp.scheduling.windows import Windows


def schedule_in(solver: Solver, windows: Windows) -> list[int] | None:
    problem = windows.problem
    n = len(problem)
    first = [-limit for limit in windows.limits[1]]
    last = [limit - 1 for limit in windows.limits[0]]
    kept = {job for job in range(n) if last[job] < first[job] + n}
    for job in reversed(problem.order):
        if job in kept:
            kept.update(problem.predecessors[job])
    time = Scale([t for job in kept for t in (first[job], last[job])], n + 2)
    facts = render(
        "windows",
        machines=problem.machines,
        windows=[(j, time.small[first[j]], time.small[last[j]]) for j in sorted(kept)],
        edges=[
            (i, j) for j in sorted(kept) for i in problem.predecessors[j] if last[i] >= first[j]
        ],
    )
    solver.ground(facts + encoding("search", "tally"))
    answer = solver.solve()
    if not answer.satisfiable:
        return None
    for job, start in answer.named("start"):
        last[job] = time.real(start)
    return list_schedule(problem, last)
