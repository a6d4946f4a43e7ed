"""Forced deadlines: when a job must end, for those that wait for it to meet theirs.

Garey and Johnson (JACM 23(3), 1976) count the descendants of a unit job. Counting work instead,
let W(i, D) be what the jobs that start after i has ended must do in a pool of capacity c by time D:

    d'(i) = min(d(i), what each link allows, min over pools and D of D - ceil(W(i, D) / c))

The D that gives the minimum is the *witness*. With unit jobs on identical machines, W(i, D) is the
number of descendants with d' at most D, and this is the formula of 1976.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from p2asp.scheduling.problem import Problem, is_real
from p2asp.scheduling.unit.batches import unit_deadlines

# Followers times jobs. In a large problem only each job's most urgent followers are counted.
_MOST_COUNTED = 250_000
_FEWEST_FOLLOWERS = 8


class Forced(NamedTuple):
    """The witness and the pool have a meaning where work, and no link, set the deadline."""

    deadlines: list[int]
    witnesses: list[int]
    pools: list[int]
    is_complete: bool = True  # False if there were too many unit jobs to count every descendant.


def forced_deadlines(problem: Problem) -> Forced:
    size = len(problem)
    if problem.is_unit:
        forced, witnesses, is_complete = unit_deadlines(problem)
        return Forced(forced, witnesses, [0] * size, is_complete)
    forced, witnesses, pools = list(problem.deadlines), [0] * size, [0] * size
    latest_start, most = [0] * size, max(_FEWEST_FOLLOWERS, _MOST_COUNTED // max(1, size))
    family: list[Iterable[int]] = [()] * size  # A job, and the jobs that start after it has ended.
    for job in reversed(problem.order):
        for later, lag in problem.links[job]:
            forced[job] = min(forced[job], latest_start[later] - lag)
        followers: set[int] = set().union(*map(family.__getitem__, problem.waiting[job]))
        if len(followers) > most:
            followers = set(sorted(followers, key=latest_start.__getitem__)[:most])
        # Behind a single successor lies no more work than its own deadline has made room for.
        counted = followers if len(problem.waiting[job]) > 1 else ()
        for pool, work in work_by_time(problem, counted, forced).items():
            capacity = problem.pools[pool].capacity
            end, witness = min([(time + -done // capacity, time) for time, done in work])
            if end < forced[job]:
                forced[job], witnesses[job], pools[job] = end, witness, pool
        latest_start[job] = forced[job] - problem.durations[job]
        if is_real(forced[job]):
            family[job] = (job, *followers)
    return Forced(forced, witnesses, pools)


def linked_deadlines(problem: Problem, ends: list[int] | None = None) -> Forced:
    """Only what each link allows, which is far quicker and often enough."""
    forced, durations, lagging = list(ends or problem.deadlines), problem.durations, problem.lagging
    starts = [0] * len(problem)
    for job in reversed(problem.order):
        end = forced[job]
        if job in lagging:
            end = min(end, *(starts[later] - lag for later, lag in lagging[job]))
        else:
            for later in problem.successors[job]:
                if starts[later] < end:
                    end = starts[later]
        forced[job], starts[job] = end, end - durations[job]
    return Forced(forced, [], [])


def timed_deadlines(problem: Problem, ends: list[int], lasts: Sequence[int] = ()) -> Forced:
    """What each link allows, given time off and pauses. A witness is the successor that set one.

    Unlike the others, these do not simply move when all of ``ends`` do. ``lasts`` limit the starts.
    """
    forced, witnesses, starts = list(ends), list(range(len(problem))), [0] * len(problem)
    links, ties, latest_start = problem.links, problem.ties_from, problem.latest_start
    for job in reversed(problem.order):
        for later, lag in links[job]:
            if starts[later] - lag < forced[job] and (job, later) not in problem.only_tied:
                forced[job], witnesses[job] = starts[later] - lag, later
        for _, later, lag, from_start, to_end in ties.get(job, ()):
            time = (forced if to_end else starts)[later] - lag
            if (end := problem.timing.latest_end(job, time) if from_start else time) < forced[job]:
                forced[job], witnesses[job] = end, later
        start = latest_start(job, forced[job])
        starts[job] = min(start, lasts[job]) if lasts else start
    return Forced(forced, witnesses, [])


def work_by_time(
    problem: Problem, jobs: Iterable[int], ends: list[int]
) -> dict[int, list[tuple[int, int]]]:
    """For each pool: each latest end of ``jobs``, and the work that they must do by then."""
    changes: dict[int, list[tuple[int, int]]] = defaultdict(list)
    needs, durations = problem.needs, problem.durations
    for job in jobs:
        end = ends[job]
        for pool, amount in needs[job]:
            changes[pool] += (end - durations[job], amount), (end, -amount)
    totals: dict[int, list[tuple[int, int]]] = {}
    for pool, events in changes.items():
        events.sort()
        totals[pool] = work = []
        rate = done = since = 0
        for time, change in events:
            done += rate * (time - since)
            rate, since = rate + change, time
            if change < 0:
                work.append((time, done))
    return totals
