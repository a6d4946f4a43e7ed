"""The independent oracle: ASP searches the bare instance, one lateness at a time."""

from p2asp.asp.facts import Facts
from p2asp.asp.scale import Scale
from p2asp.asp.solver import Solver
from p2asp.asp.sources import encoding
from p2asp.scheduling.problem import Problem, is_real

_LONGEST_SPAN = 3000  # Slots beyond one for each job.
_FARTHEST = 1000  # Each slot is grounded, so idle gaps between later times are shortened.


def suits_blind_lp(problem: Problem) -> bool:
    """It grounds every slot, so long jobs are better asked about by order."""
    return problem.span <= len(problem) + _LONGEST_SPAN


def blind_schedule(solver: Solver, problem: Problem, late: int) -> list[int] | None:
    """A schedule with no job more than ``late`` late, or None if there is none."""
    facts = Facts(problem, late, farthest=_FARTHEST)
    program = facts.text() + encoding("blind", "search", "tally")
    solver.ground(program, ["-c", f"late={late - facts.offset if is_real(late) else 'any'}"])
    answer = solver.solve()
    if not answer.satisfiable:
        return None
    start = dict(answer.named("start"))
    return _real_starts(problem, facts.time, [start[name] for name in problem.ids])


def _real_starts(problem: Problem, time: Scale, images: list[int]) -> list[int]:
    """A job in a shortened gap lies at its beginning, unless a link holds it near the end."""
    starts = list(map(time.real, images))
    for job in problem.order:
        for earlier in problem.predecessors[job]:
            end = starts[earlier] + problem.durations[earlier]
            if starts[job] < end + problem.lags.get((earlier, job), 0):
                starts[job] = starts[earlier] + images[job] - images[earlier]
    return starts
