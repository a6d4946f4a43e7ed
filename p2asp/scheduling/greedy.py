"""The greedy, and the forward-backward passes that improve on it."""

from collections.abc import Mapping, Sequence

from p2asp.scheduling.problem import NEVER, NO_SCHEDULE, Problem
from p2asp.scheduling.timetable import Layout, Timetable
from p2asp.scheduling.unit.greedy import list_schedule

_UNPLACED = 1000 * NEVER  # The end of a job that is not placed yet.
_NO_END = _UNPLACED // 2


class Greedy:
    """Makes schedules for one problem from priorities, where the least goes first."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._layout = None if problem.is_unit else Layout(problem)
        self._lagging = problem.mirror.lagging if problem.lags else {}  # By the job that waits.
        self._backwards: Greedy | None = None
        self._fixed = {
            job: problem.releases[job]
            for job, end in problem.hard.items()
            if end - problem.durations[job] == problem.releases[job]
        }

    def schedule(
        self,
        priorities: Sequence[int],
        releases: Sequence[int] | None = None,
        pinned: Mapping[int, int] | None = None,
    ) -> list[int]:
        """Takes the most urgent job whose predecessors are placed, and starts it when it fits.

        Room is kept for jobs with a fixed or ``pinned`` start, which only links can delay. The
        result keeps releases, links and pools, and may miss hard deadlines.
        """
        problem = self.problem
        if not self._layout:
            return list_schedule(problem, priorities)
        durations, predecessors, lagging = problem.durations, problem.predecessors, self._lagging
        timetable, starts = Timetable(self._layout), list(releases or problem.releases)
        kept = {
            job: start
            for job, start in (self._fixed | dict(pinned or {})).items()
            if timetable.reserve(job, start)
        }
        ends, book = [_UNPLACED] * len(problem), timetable.book
        held_up: dict[int, list[int]] = {}
        queue = sorted(problem.order, key=priorities.__getitem__)[::-1]
        while queue:
            job = queue.pop()
            start = starts[job]
            if job in lagging:
                start = max(start, *(ends[earlier] + lag for earlier, lag in lagging[job]))
            else:
                for earlier in predecessors[job]:
                    if ends[earlier] > start:
                        start = ends[earlier]
            if start > _NO_END:
                unplaced = (earlier for earlier in predecessors[job] if ends[earlier] == _UNPLACED)
                held_up.setdefault(max(unplaced, key=priorities.__getitem__), []).append(job)
                continue
            if job in kept:
                timetable.cancel(job, kept[job])
            start = starts[job] = book(job, start)
            ends[job] = start + durations[job]
            if job in held_up:
                queue += reversed(held_up[job])
        return starts

    def backwards(self, priorities: Sequence[int], late: int) -> list[int]:
        """Starts that are as late as they can be, with no job more than ``late`` late."""
        problem = self.problem
        self._backwards = self._backwards or Greedy(problem.mirror)
        if not self._layout:
            return [-start - 1 + late for start in self._backwards.schedule(priorities)]
        releases = [-end for end in problem.latest_ends(late)]
        pinned = {job: -start - problem.durations[job] for job, start in self._fixed.items()}
        return [
            -end for end in problem.ends(self._backwards.schedule(priorities, releases, pinned))
        ]

    def justified(self, starts: list[int], passes: int) -> list[int]:
        """Pushes every job as late as it can go, then as early, which tends to close gaps."""
        problem, late = self.problem, self.problem.lateness(starts)
        for _ in range(passes):
            ends = [-end for end in problem.ends(starts)]
            again = self.schedule(self.backwards(ends, min(late, NO_SCHEDULE)))
            lateness = problem.lateness(again)
            if again == starts or lateness > late:
                break
            starts, late = again, lateness
        return starts

    def left_shifted(self, starts: Sequence[int]) -> list[int]:
        """A valid schedule, with jobs moved earlier until none can move on its own."""
        problem, starts = self.problem, list(starts)
        timetable, moved = Timetable(self._layout or Layout(problem)), True
        for job in sorted(problem.order, key=starts.__getitem__):
            timetable.book(job, starts[job])
        while moved:
            moved = False
            for job in sorted(problem.order, key=starts.__getitem__):
                waits = (
                    starts[i] + problem.durations[i] + lag for i, lag in problem.mirror.links[job]
                )
                earliest = max([problem.releases[job], *waits])
                if earliest < starts[job]:
                    timetable.cancel(job, starts[job])
                    start = timetable.book(job, earliest)
                    moved, starts[job] = moved or start < starts[job], start
        return starts


def branch_by_branch(problem: Problem, priorities: list[int]) -> list[int]:
    """Priorities that finish one branch of the graph before starting the next.

    The greedy advances equal branches side by side, so all reach their narrow parts at once.
    """
    ranks, seen, ranked = [0] * len(problem), [False] * len(problem), 0
    last_jobs = [job for job, later in enumerate(problem.successors) if not later]
    stack = sorted(last_jobs, key=priorities.__getitem__)[::-1]
    while stack:
        job = stack.pop()
        if job < 0:  # Its predecessors are done.
            ranks[~job], ranked = ranked, ranked + 1
        elif not seen[job]:
            seen[job] = True
            stack += [~job, *reversed(problem.predecessors[job])]
    return ranks
