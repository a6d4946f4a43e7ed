"""The greedy, and the forward-backward passes that improve on it."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

from p2asp.scheduling.choices import Chosen
from p2asp.scheduling.choosing import ChoosingTimetable, Ways
from p2asp.scheduling.joint import joint_groups
from p2asp.scheduling.problem import NEVER, NO_SCHEDULE, Booked, Problem, chosen_in
from p2asp.scheduling.timetable import Layout, Timetable
from p2asp.scheduling.unit.greedy import list_schedule

_UNPLACED = 1000 * NEVER  # The end of a job that is not placed yet.
_NO_END = _UNPLACED // 2


class Greedy:
    """Makes schedules for one problem from priorities, where the least goes first."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.fixed = {
            job: problem.releases[job]
            for job, end in problem.hard.items()
            if end - problem.durations[job] == problem.releases[job]
        } | dict(problem.fixed)
        self._groups = joint_groups(problem, self._timetable) if problem.joint else {}
        # By job, those that it waits for with their lags, unless these are plain predecessors.
        self._waits = dict(problem.mirror.lagging) if problem.lags else {}
        for job, group in self._groups.items():
            links = (link for member in group for link in problem.mirror.links[member])
            self._waits[job] = [link for link in links if link[0] not in group]

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.problem)

    @cached_property
    def _ways(self) -> Ways:
        return Ways(self.problem, self._layout)

    def _timetable(
        self, chosen: Mapping[int, Chosen] | None = None, firm: Collection[int] = ()
    ) -> Timetable:
        if self.problem.chooses_or_pauses:
            return ChoosingTimetable(self._ways, chosen or {}, firm)
        return Timetable(self._layout)

    @cached_property
    def _mirrored(self) -> "Greedy":
        return Greedy(self.problem.mirror)

    def schedule(
        self,
        priorities: Sequence[int],
        releases: Sequence[int] | None = None,
        pinned: Mapping[int, int] | None = None,
        chosen: Mapping[int, Chosen] | None = None,
        firm: Collection[int] = (),
    ) -> list[int]:
        """Takes the most urgent job whose predecessors are placed, and starts it when it fits.

        Room is kept for jobs with a fixed or ``pinned`` start, so only links can delay those. A job
        tries first what it has in ``chosen``, and nothing else if it is ``firm``. The result keeps
        releases, links and pools, and may miss other demands.
        """
        problem = self.problem
        if problem.is_unit and not releases:
            return list_schedule(problem, priorities)
        predecessors = problem.predecessors
        waits, groups, tied = self._waits, self._groups, problem.ties and problem.mirror.ties_from
        timetable, starts = self._timetable(chosen, firm), list(releases or problem.releases)
        kept = {
            job: start
            for job, start in (self.fixed | dict(pinned or {})).items()
            if timetable.reserve(job, start)
        }
        ends, book, lengths = [_UNPLACED] * len(problem), timetable.book, timetable.lengths
        held_up: dict[int, list[int]] = {}
        queue = sorted(problem.order, key=priorities.__getitem__)[::-1]
        while queue:
            job = queue.pop()
            start = starts[job]
            if job in waits:
                start = max([start, *(ends[earlier] + lag for earlier, lag in waits[job])])
            else:
                for earlier in predecessors[job]:
                    if ends[earlier] > start:
                        start = ends[earlier]
            if start > _NO_END:
                awaited = (link[0] for link in waits[job]) if job in waits else predecessors[job]
                unplaced = (earlier for earlier in awaited if ends[earlier] == _UNPLACED)
                held_up.setdefault(max(unplaced, key=priorities.__getitem__), []).append(job)
                continue
            if job in groups:
                if ends[job] == _UNPLACED:
                    members = (
                        self._keep_ties(j, starts[j], starts, timetable) for j in groups[job]
                    )
                    start = max(start, *members)
                    start = _book_group(timetable, groups[job], start, kept)
                    for member in groups[job]:
                        starts[member], ends[member] = start, start + lengths[member]
                        queue += reversed(held_up.get(member, ()))
                continue
            if job in tied:
                start = self._keep_ties(job, start, starts, timetable)
            if job in kept:
                timetable.cancel(job, kept[job])
            start = starts[job] = book(job, start)
            ends[job] = start + lengths[job]
            if job in held_up:
                queue += reversed(held_up[job])
        return timetable.schedule(starts)

    def _keep_ties(self, job: int, start: int, starts: Sequence[int], timetable: Timetable) -> int:
        """The first start that ties to placed jobs allow. The timetable learns of the first end."""
        ends = []
        for mirrored in self.problem.mirror.ties_from.get(job, ()):
            earlier, _, lag, from_start, to_end = mirrored.mirrored()
            time = starts[earlier] + lag + (0 if from_start else timetable.lengths[earlier])
            if to_end:
                ends.append(time)
            else:
                start = max(start, time)
        timetable.least_ends |= {job: max(ends)} if ends else {}
        return start

    def backwards(
        self, priorities: Sequence[int], late: int, chosen: Mapping[int, Chosen] | None = None
    ) -> list[int]:
        """Starts that are as late as they can be, with no job more than ``late`` late."""
        problem = self.problem
        if problem.is_unit:
            return [-start - 1 + late for start in self._mirrored.schedule(priorities)]
        releases = [-end for end in problem.latest_ends(late)]
        pinned = {job: -problem.earliest_end(job, start) for job, start in self.fixed.items()}
        mirrored = self._mirrored.schedule(priorities, releases, pinned, chosen)
        starts = [-end for end in problem.ends(mirrored)]
        if isinstance(mirrored, Booked):
            return Booked(starts, [-start for start in mirrored], mirrored.chosen)
        return starts

    def justified(self, starts: list[int], passes: int) -> list[int]:
        """Pushes every job as late as it can go, then as early, which tends to close gaps."""
        problem, late = self.problem, self.problem.lateness(starts)
        for _ in range(passes):
            ends = [-end for end in problem.ends(starts)]
            pushed = self.backwards(ends, min(late, NO_SCHEDULE), chosen_in(starts))
            again = self.schedule(pushed, chosen=chosen_in(pushed))
            lateness = problem.lateness(again)
            if again == starts or lateness > late:
                break
            starts, late = again, lateness
        return starts

    def left_shifted(self, schedule: Sequence[int]) -> list[int]:
        """A valid schedule, with jobs moved earlier until none can move on its own."""
        starts, timetable, moved = list(schedule), self._booked(schedule), True
        while moved:
            moved = False
            for job in sorted(self.problem.order, key=starts.__getitem__):
                if (ready := self._ready(job, starts, timetable)) < starts[job]:
                    timetable.cancel(job, starts[job])
                    start = timetable.book(job, ready)
                    moved, starts[job] = moved or start < starts[job], start
        return timetable.schedule(starts)

    def earliest_alone(self, starts: Sequence[int]) -> list[int]:
        """How early each job of a valid schedule could start, if all others stayed."""
        timetable, earliest = self._booked(starts), []
        for job, start in enumerate(starts):
            timetable.cancel(job, start)
            earliest.append(timetable.book(job, self._ready(job, starts, timetable)))
            timetable.cancel(job, earliest[-1])
            timetable.prefer(job, chosen_in(starts).get(job))
            timetable.reserve(job, start)
        return earliest

    def _booked(self, starts: Sequence[int]) -> Timetable:
        timetable = self._timetable(chosen_in(starts))
        for job in sorted(self.problem.order, key=starts.__getitem__):
            timetable.reserve(job, starts[job])
        return timetable

    def _ready(self, job: int, starts: Sequence[int], timetable: Timetable) -> int:
        """When the job's release and links let it start. With a joint start it cannot move."""
        problem = self.problem
        if job in self._joined:
            return starts[job]
        waits = (starts[i] + timetable.lengths[i] + lag for i, lag in problem.mirror.links[job])
        ready = max([problem.releases[job], *waits])
        return self._keep_ties(job, ready, starts, timetable) if problem.ties else ready

    @cached_property
    def _joined(self) -> set[int]:
        return {job for pair in self.problem.joint for job in pair}


def _book_group(
    timetable: Timetable, group: Sequence[int], start: int, kept: Mapping[int, int]
) -> int:
    """Places all the jobs at the first time from ``start`` at which they fit side by side."""
    for job in group:
        if job in kept:
            timetable.cancel(job, kept[job])
    while (later := timetable.book_together(group, start)) != start:
        start = later
    return start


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
