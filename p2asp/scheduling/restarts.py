"""Runs the greedy again and again on shaken priorities. The seed is fixed, so results repeat."""

from operator import sub
from random import Random

from p2asp.limits import Clock
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import DEADLINES

_USUAL_SIZE = 300  # Larger problems get fewer restarts.


class Restarts:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._random = progress, Random(0)
        problem = progress.problem
        forced = progress.sides[DEADLINES].forced.deadlines
        self._latest_starts = list(map(sub, forced, problem.durations))
        self._usual_duration = max(1, sum(problem.durations) // len(problem))
        self._current = progress.starts

    def run(self, count: int, clock: Clock) -> None:
        """Shakes the latest starts and the current schedule in turn, and moves on if no worse."""
        progress, problem, draw = self._progress, self._progress.problem, self._random.random
        for turn in range(count * _USUAL_SIZE // max(_USUAL_SIZE, len(problem))):
            if progress.closed:
                return
            clock.check()
            base = self._current if turn % 2 or problem.hard else self._latest_starts
            shake = 16 * self._usual_duration * self._random.choice((1, 2, 4))
            priorities = [16 * time + int(shake * draw()) for time in base]
            starts = progress.greedy.justified(progress.greedy.schedule(priorities), 1)
            progress.offer_schedule(starts)
            if problem.lateness(starts) <= problem.lateness(progress.starts):
                self._current = starts
