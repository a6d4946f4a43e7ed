"""Turns a schedule that breaks the user's rules into one that obeys them.

It settles which jobs come first and which must be placed together. ``building`` then places them.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain

from p2asp.asp.inquiry import ask_once
from p2asp.asp.question import Placed, Question
from p2asp.rules.judge import Judge
from p2asp.scheduling.problem import NEVER, NO_SCHEDULE, Problem, chosen_in
from p2asp.scheduling.progress import Progress
from p2asp.search import efforts
from p2asp.search.building import LONGEST_PROBE, Building, Partners, early_first
from p2asp.search.horizon import require_small


class Mender:
    """``guide`` is the nearest that it came to a schedule that obeys the rules, and ``stuck`` are
    the groups of jobs that it could not place there."""

    def __init__(self, judge: Judge, model: Progress) -> None:
        """``model`` has the best schedule that knows nothing of the rules."""
        self.judge, self.greedy, self._model, self.guide = judge, model.greedy, model, model.starts
        self._ahead: list[list[int]] = []
        self.rules, self.problem = judge.program, judge.problem
        self.stuck: list[tuple[int, ...]] = []

    def mend_again(self) -> list[int] | None:
        """From the first draft, with the jobs that were stuck in earlier tries ahead of others."""
        self._ahead.append(list(chain(*self.stuck)))
        schedule, building = self._mended(self._model.starts, Placed({}, {}), self._ahead)
        if building:
            self.guide, self.stuck = building.draft, building.stuck
        if building and (stuck := set(chain(*building.stuck))):  # A partner may be missing.
            self.partners.add([jobs for jobs in self._jobs_at_fault(self.guide) if stuck & {*jobs}])
        return schedule

    def around(self, pinned: Placed, priorities: Sequence[int]) -> list[int] | None:
        """A schedule that fits the other jobs around these. They stay, if all they wait for do."""
        releases = [pinned.starts.get(job, at) for job, at in enumerate(self.problem.releases)]
        draft = self.greedy.schedule(priorities, releases, *pinned)
        schedule, building = self._mended(draft, pinned, [])
        if building and building.stuck:
            schedule, _ = self._mended(draft, pinned, [chain(*building.stuck)])
        return schedule

    def _mended(
        self, draft: list[int], pinned: Placed, ahead: Sequence[Iterable[int]]
    ) -> tuple[list[int] | None, Building | None]:
        """``draft`` if the rules allow it, or else a schedule that takes the jobs in its order."""
        problem = self.problem
        if problem.lateness(draft) < NO_SCHEDULE and (allowed := self.judge.allowed(draft)):
            return allowed, None
        if not self.rules.allows_absences:
            return None, None
        latest = [-end for end in problem.ends(draft)]
        late = min(problem.lateness(draft), NO_SCHEDULE)
        priorities = list(self.greedy.backwards(latest, late, chosen_in(draft)))
        for jobs in (self.greedy.fixed, *ahead):
            for job in self.tied_to(jobs):
                priorities[job] -= 4 * NEVER
        building = Building(self.judge, self.greedy, self.partners, self._shared_out(priorities))
        building.run(pinned)
        is_whole = not building.stuck and problem.lateness(building.draft) < NO_SCHEDULE
        return self.judge.allowed(building.draft) if is_whole else None, building

    def hurried(self, starts: list[int]) -> list[int] | None:
        """A schedule in which some jobs start earlier and none later. None if no job can alone."""
        greedy = self.greedy
        first = list(map(min, greedy.earliest_alone(starts), greedy.left_shifted(starts)))
        if first == starts:
            return None
        windows = dict(enumerate(first)), dict(enumerate(starts))
        ends = dict(enumerate(self.problem.ends(starts)))
        question = Question(self.problem, *windows, ends=ends, rules=self.rules, widest_spread=None)
        order = early_first(sorted(windows[0], key=starts.__getitem__))
        budget = efforts.HURRYING_CONFLICTS
        exists, found = ask_once(self.judge.solver, require_small(question), budget, order)
        sooner = exists and sum(found.starts.values()) < sum(starts)
        return self.judge.allowed(whole(self.judge.problem, found)) if sooner else None

    def _shared_out(self, priorities: list[int]) -> list[int]:
        """Each job becomes as urgent as the most urgent one that needs it."""
        shared: dict[int, int] = {}
        for urgent in sorted(self.problem.order, key=priorities.__getitem__):
            shared |= dict.fromkeys(self.partners.tied_to([urgent], shared), priorities[urgent])
        return [shared[job] for job in range(len(priorities))]

    def tied_to(self, jobs: Iterable[int]) -> set[int]:
        return self.partners.tied_to(jobs)

    @cached_property
    def partners(self) -> Partners:
        """The jobs that some rule keeps close.

        Such a rule is still broken when a schedule is spread far apart, which cures most others.
        """
        problem, times = self.problem, list(self.guide)
        for job in problem.order:  # Even jobs whose link lets them overlap are to be apart.
            times[job] = max([times[job], *(times[i] + 1 for i in problem.predecessors[job])])
        wanted = max(problem.durations) + self.rules.own.largest + 2
        factor = max(1, min(wanted, LONGEST_PROBE // (max(times) + 1)))
        groups = self._jobs_at_fault([factor * time for time in times])
        apart = [jobs for jobs in groups if len({times[job] for job in jobs}) > 1]
        return Partners(
            problem, [*(apart if len(apart) <= 2 * len(problem) else ()), *problem.joint]
        )

    def _jobs_at_fault(self, starts: Sequence[int]) -> list[list[int]]:
        """For each constraint that these starts break, the jobs that it names."""
        position = {name: job for job, name in enumerate(self.problem.ids)}
        labels = self.judge.broken(self.judge.problem.booked(starts, chosen_in(self.guide)))
        return [[position[n] for n in names if n in position] for _, _, (_, *names) in labels]


def whole(problem: Problem, placed: Placed) -> list[int]:
    """Every job's start, as a schedule."""
    starts = [placed.starts[job] for job in range(len(placed.starts))]
    return problem.booked(starts, placed.chosen)
