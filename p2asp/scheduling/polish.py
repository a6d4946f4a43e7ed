"""Among schedules with the same Lmax, looks briefly for one with less lateness and an earlier end.

One job that must be late would otherwise let every other be just as late.
"""

from collections.abc import Sequence
from operator import sub
from random import Random

from p2asp.runtime.limits import Clock
from p2asp.scheduling.deadlines import linked_deadlines, timed_deadlines
from p2asp.scheduling.problem import Problem, chosen_in, is_real
from p2asp.scheduling.progress import Progress

# Tries times jobs. Unlike seconds, this gives the same result on every run.
_EFFORT, _UNIT_EFFORT = 12_000, 1500
_MOST_TRIES = 120


def polish(progress: Progress, clock: Clock) -> None:
    problem, best, size = progress.problem, progress.starts, max(1, len(progress.problem))
    # For unit jobs the greedy already serves every deadline in turn, so large problems skip this.
    tries = _UNIT_EFFORT // size - 15 if problem.is_unit else 1 + _EFFORT // size
    if tries <= 0 or not progress.has_schedule or not any(problem.deadlines):
        return
    soonest = [-start for start in _latest_starts(problem.mirror, problem.mirror.deadlines)]
    cost, ideal = _cost(problem, best), list(_delay_and_finish(problem, soonest))
    for pool in problem.pools:
        work = sum(amount * problem.durations[job] for job, amount in pool.amounts.items())
        ideal[1] = max(ideal[1], -(-work // max(1, pool.capacity)))
    # Each job aims at its deadline, or at the finish, unless it cannot end that soon.
    aims = [
        max(end, min(due, ideal[1])) for end, due in zip(soonest, problem.deadlines, strict=True)
    ]
    random = Random(0)
    for turn in range(min(tries, _MOST_TRIES)):
        if list(cost[1:]) <= ideal or not clock.remaining:
            break
        ends = problem.ends(best)
        behind = [job for job, end in enumerate(ends) if end > aims[job]]
        late = [job for job in behind if ends[job] > problem.deadlines[job]]
        # Hurry all that are behind, then one at a time. The others keep their places, or give way.
        hurried = (
            [random.choice(late if late and turn % 3 else behind)] if turn and behind else behind
        )
        if turn % 2 == 0:
            allowed = problem.latest_ends(min(0, cost[0]))
            ends = [max(end, min(limit, cost[2])) for end, limit in zip(ends, allowed, strict=True)]
        for job in hurried:
            ends[job] = aims[job] - (random.randint(0, problem.durations[job]) if turn else 0)
        starts = progress.greedy.schedule(_latest_starts(problem, ends), chosen=chosen_in(best))
        if (found := _cost(problem, starts)) < cost:
            best, cost = starts, found
            progress.offer_schedule(starts, or_as_good=True)


def _cost(problem: Problem, starts: Sequence[int]) -> tuple[int, int, int]:
    """Lmax, then the sum of all delays, then the finish."""
    return problem.lateness(starts), *_delay_and_finish(problem, problem.ends(starts))


def _delay_and_finish(problem: Problem, ends: Sequence[int]) -> tuple[int, int]:
    delays = (delay for delay in map(sub, ends, problem.deadlines) if delay > 0 and is_real(delay))
    return sum(delays), max(ends)


def _latest_starts(problem: Problem, ends: list[int]) -> list[int]:
    follow = timed_deadlines if problem.timing.timed else linked_deadlines
    return problem.latest_starts(follow(problem, ends).deadlines)
