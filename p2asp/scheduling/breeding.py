"""Breeds better schedules from the greedy's. The seed is fixed, so results repeat.

The first schedules come from shaken priorities. Each later one takes the order of the jobs from one
parent outside a stretch of time, and from another inside it. The greedy then places the jobs as
late as they can go, and once more as early.
"""

from bisect import insort
from operator import sub
from random import Random

from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.problem import NO_SCHEDULE, chosen_in

_JOBS_KEPT = 6000  # In all the schedules that are kept as parents.
_FEWEST_KEPT, _MOST_KEPT = 4, 60
_PATIENCE = 40  # Generations without a better schedule, after which only the best is kept.
_FINE = 16  # Priorities count this many to a slot, so that chance can break ties.

Member = tuple[tuple[int, int], list[int]]  # The cost, and the starts.


class Breeding:
    def __init__(self, greedy: Greedy, forced: list[int], aim: int) -> None:
        problem = self._problem = greedy.problem
        self._greedy, self._aim, self._random = greedy, aim, Random(0)
        self._latest_starts = list(map(sub, forced, problem.durations))
        self._usual = _FINE * problem.usual_duration
        self._size = max(_FEWEST_KEPT, min(_MOST_KEPT, _JOBS_KEPT // len(problem)))
        self._members: list[Member] = []
        self._best: list[int] = []
        self._born = self._barren = 0

    def next(self, best: list[int]) -> list[int]:
        """One more schedule. ``best`` is the best so far, wherever it was found."""
        if best is not self._best:
            self._admit(best)
        self._best, self._born, self._barren = best, self._born + 1, self._barren + 1
        if self._barren > _PATIENCE * self._size:
            self._members, self._born, self._barren = self._members[:1], 1, 0
        is_founder = self._born <= self._size and self._born % 2
        starts = self._shaken() if is_founder else self._child()
        self._admit(starts)
        return starts

    def _shaken(self) -> list[int]:
        shake, draw = self._usual * self._random.choice((1, 2, 4)), self._random.random
        priorities = [_FINE * start + int(shake * draw()) for start in self._latest_starts]
        return self._greedy.justified(self._greedy.schedule(priorities), 1)

    def _child(self) -> list[int]:
        problem, greedy, random = self._problem, self._greedy, self._random
        count, draw = len(self._members), random.random
        (late, _), mother = self._members[int(count * draw() * draw())]
        chosen = chosen_in(mother)
        mother, father = problem.ends(mother), problem.ends(random.choice(self._members)[1])
        begin, end = sorted(random.choice(mother) for _ in range(2))
        far = 4 * _FINE * (max(*mother, *father) + self._usual)
        # The backward pass takes the least first, so later ends count as less.
        priorities = [
            -far - _FINE * other if begin <= own <= end else -_FINE * own - 2 * far * (own > end)
            for own, other in zip(mother, father, strict=True)
        ]
        priorities = [priority + int(_FINE * draw()) for priority in priorities]
        for _ in range(int((2 + min(len(priorities), 200) // 12) * draw() + 0.5)):
            priorities[int(len(priorities) * draw())] += int(self._usual * 8 * (draw() - 0.5))
        pushed = greedy.backwards(priorities, min(late, NO_SCHEDULE), chosen)
        return greedy.schedule(pushed, chosen=chosen_in(pushed))

    def _admit(self, starts: list[int]) -> None:
        """Of schedules with the same Lmax, that with less lateness beyond the aim is better."""
        problem, lower = self._problem, self._aim
        lateness = map(sub, problem.ends(starts), problem.deadlines)
        cost = (
            problem.lateness(starts),
            sum((late - lower) ** 2 for late in lateness if late > lower),
        )
        if all(cost != other for other, _ in self._members):
            if self._members and cost < self._members[0][0]:
                self._barren = 0
            insort(self._members, (cost, starts))
            del self._members[self._size :]
