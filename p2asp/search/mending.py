"""Turns a schedule that breaks the user's rules into one that obeys them, a stretch at a time.

The greedy drafts where the most urgent jobs could go. ASP places each of those near there, as early
as the rules allow, while the jobs placed so far are held still. A job that fits nowhere in its
window is *refused*, and comes again in a later batch with a later window. No question is large.
"""

from collections import ChainMap, Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice, starmap

from p2asp.asp.cases import Statement, as_constraint
from p2asp.asp.inquiry import ask_once
from p2asp.asp.question import Placed, Question
from p2asp.asp.sources import encoding, facts_text
from p2asp.rules.judge import Judge
from p2asp.scheduling.problem import NEVER, NO_SCHEDULE, Problem, chosen_in
from p2asp.scheduling.progress import Progress
from p2asp.search import efforts
from p2asp.search.horizon import require_small

_MOST_LEVELS = 30_000  # Of urgency. clingo's have 16 bits.
_LONGEST_PROBE = 20_000  # Slots.
_LONGEST_REACH = 500
_WIDEST = 3  # Times the first reach.
_LAST_TRY = 3  # Refusals.
_CROWD = 4  # Jobs.


class Mender:
    """``guide`` is the nearest that it came to a schedule that obeys the rules, and ``stuck`` are
    the groups of jobs that it could not place there."""

    def __init__(self, judge: Judge, model: Progress) -> None:
        """``model`` has the best schedule that knows nothing of the rules."""
        self.judge, self.greedy, self._model, self.guide = judge, model.greedy, model, model.starts
        self._ahead: list[list[int]] = []
        self.rules, self.problem = judge.program, judge.problem
        self.stuck: list[tuple[int, ...]] = []
        self.batch_cells = max(efforts.BATCH_CELLS, efforts.BATCH_CELLS_A_JOB * len(self.problem))
        if pairing := self.rules.own.pairing:
            self.batch_cells = efforts.BATCH_CELLS_OF_PAIRS[pairing]

    def mend_again(self) -> list[int] | None:
        """From the first draft, with the jobs that were stuck in earlier tries ahead of others."""
        self._ahead.append(list(chain(*self.stuck)))
        schedule, building = self._mended(self._model.starts, Placed({}, {}), self._ahead)
        if building:
            self.guide, self.stuck = building.draft, building.stuck
        if building and (stuck := set(chain(*building.stuck))):  # Perhaps a tie was missed.
            _tie(self.ties, [jobs for jobs in self._jobs_at_fault(self.guide) if stuck & {*jobs}])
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
    ) -> tuple[list[int] | None, "_Building | None"]:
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
        building = _Building(self, self._shared_out(priorities), pinned)
        building.run()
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
            shared |= dict.fromkeys(self.tied_to([urgent], shared), priorities[urgent])
        return [shared[job] for job in range(len(priorities))]

    def tied_to(self, jobs: Iterable[int], besides: Container[int] = ()) -> set[int]:
        """These jobs, and all that must be placed before them or with them."""
        found: set[int] = set()
        stack = list(jobs)
        while stack:
            if (job := stack.pop()) not in found and job not in besides:
                found.add(job)
                stack += self.awaited(job)
        return found

    def awaited(self, job: int) -> list[int]:
        return [*self.problem.predecessors[job], *self.ties.get(job, ())]

    @cached_property
    def ties(self) -> dict[int, list[int]]:
        """By job, those that must be placed with it, because some rule keeps them close.

        Such a rule is still broken when a schedule is spread far apart, which cures most others.
        """
        problem, times = self.problem, list(self.guide)
        for job in problem.order:  # Even jobs whose link lets them overlap are to be apart.
            times[job] = max([times[job], *(times[i] + 1 for i in problem.predecessors[job])])
        wanted = max(problem.durations) + self.rules.own.largest + 2
        factor = max(1, min(wanted, _LONGEST_PROBE // (max(times) + 1)))
        groups = self._jobs_at_fault([factor * time for time in times])
        apart = [jobs for jobs in groups if len({times[job] for job in jobs}) > 1]
        ties: dict[int, list[int]] = defaultdict(list)
        _tie(ties, [*(apart if len(apart) <= 2 * len(problem) else ()), *problem.joint])
        return ties

    def _jobs_at_fault(self, starts: Sequence[int]) -> list[list[int]]:
        """For each constraint that these starts break, the jobs that it names."""
        position = {name: job for job, name in enumerate(self.problem.ids)}
        labels = self.judge.broken(self.judge.problem.booked(starts, chosen_in(self.guide)))
        return [[position[n] for n in names if n in position] for _, _, (_, *names) in labels]


class _Building:
    """One attempt to place every job. ``draft`` has the greedy's guess for those still waiting."""

    def __init__(self, mender: Mender, priorities: list[int], pinned: Placed) -> None:
        self._mender, self._priorities, self._awaited = mender, priorities, mender.awaited
        problem = self._problem = mender.problem
        self._placed, self._not_before = Placed({}, {}), list(problem.releases)
        self._refusals: Counter[int] = Counter()
        self._near = self._reach = min(4 * problem.usual_duration + 8, _LONGEST_REACH)
        self._cells, self._is_hopeful = mender.batch_cells, bool(mender.rules.unsure)
        self._moves: Counter[int] = Counter()  # How often each job was taken as company.
        self._place(self._self_contained(pinned))

    def run(self) -> None:
        """Afterwards ``stuck`` has a group for each job that fits nowhere."""
        groups = {tuple(self._group_of(job)) for job in self._place_all()}
        self.stuck = sorted(groups, key=lambda group: (len(group), group))
        if self.stuck and self._placed.starts:  # Perhaps the rules allow only a few jobs at all.
            crowd = {*self.stuck[0], *islice(self._placed.starts, _CROWD)}
            self.stuck.insert(1, tuple(sorted(crowd)))

    def _group_of(self, refused: int) -> list[int]:
        """The job, those tied to it, and the longest chains of links to those. They are few enough
        to ask whether they ever fit."""
        problem, tied = self._problem, {refused, *self._mender.ties.get(refused, ())}
        chains: dict[int, tuple[int, list[int]]] = {}  # By last job: the length, and the jobs.
        waiting = self._mender.tied_to([refused], self._placed.starts)
        for job in sorted(waiting, key=problem.rank.__getitem__):
            reaching = [
                (chains[i][0] + problem.durations[i] + lag, [*chains[i][1], job])
                for i, lag in problem.mirror.links[job]
                if i in chains
            ]
            if reaching or job in tied:
                chains[job] = max(reaching, default=(0, [job]))
        return sorted({each for job in tied & waiting for each in chains[job][1]})

    def _place_all(self) -> list[int]:
        problem, mender = self._problem, self._mender
        order = sorted(problem.order, key=self._priorities.__getitem__)
        while True:
            self.draft = mender.greedy.schedule(self._priorities, self._not_before, *self._placed)
            if not (order := [job for job in order if job not in self._placed.starts]):
                return []
            first, last = self._windows(order)
            if stuck := [job for job in first if self._is_too_late(job, first[job], last[job])]:
                return stuck
            exists, found = self._ask(first, last)
            if exists is None and self._cells > self._near:
                self._cells //= 4
                continue
            self._place(found)
            placed = len(first.keys() & found.starts)
            if stuck := self._put_off(last, had_rivals=bool(placed)):
                return stuck
            self._adapt(placed / len(first))

    def _ask(self, first: dict[int, int], last: dict[int, int]) -> tuple[bool | None, Placed]:
        """For as long as that is possible, a batch keeps even the constraints that later jobs
        could mend, because those jobs may never come."""
        rules, solver = self._mender.rules, self._mender.judge.solver
        company = self._company(last) if self._is_hopeful else {}
        starts = {job: at for job, at in self._placed.starts.items() if job not in company}
        latest = last | dict.fromkeys(company, max(last.values()))
        question = Question(
            self._problem,
            first | company,
            latest,
            ends={job: self._last_end(job, at) for job, at in latest.items()},
            rules=rules.hopeful if self._is_hopeful else rules,
            held=Placed(starts, self._placed.chosen),
            widest_spread=None,
        )
        more = early_first([*first, *company]) + self._options(first) + self._tied_ends(question)
        exists, found = ask_once(solver, require_small(question), efforts.BATCH_CONFLICTS, more)
        if exists is False and self._is_hopeful:
            self._is_hopeful = False
            return self._ask(first, last)
        return exists, found

    def _company(self, last: dict[int, int]) -> dict[int, int]:
        """The starts of some placed jobs that may move later, in case a refused job needs one."""
        if not any(self._refusals[job] for job in last):
            return {}
        problem, placed, until = self._problem, self._placed.starts, max(last.values())
        spare = [
            job
            for job, start in placed.items()
            if start <= until and not (problem.successors[job] or job in problem.hard)
            if job not in self._mender.ties
        ]
        spare.sort(key=lambda job: (self._moves[job], -problem.deadlines[job], -placed[job]))
        company, cells = {}, self._cells // 2
        for job in spare:
            if (cells := cells - (until - placed[job] + problem.durations[job])) < 0:
                break
            company[job] = placed[job]
        self._moves.update(company.keys())
        return company

    def _adapt(self, placed_share: float) -> None:
        """Where the rules hold many jobs back, fewer jobs in longer windows get further."""
        most = self._mender.batch_cells
        if 0 < placed_share < 0.6:
            self._reach = min(self._reach * 3 // 2, _WIDEST * self._near)
            self._cells = max(self._cells * 2 // 3, min(2 * self._cells, most // 3))
        else:
            self._cells = min(self._cells * 3 // 2, most)
        if placed_share > 0.9:
            self._reach = max(self._reach * 3 // 4, self._near)

    def _self_contained(self, pinned: Placed) -> Placed:
        """Without the jobs that wait for others, or are tied to others, that are not pinned."""
        starts, count = dict(pinned.starts), -1
        while count != len(starts):
            count = len(starts)
            for job in self._problem.order:
                if job in starts and not all(other in starts for other in self._awaited(job)):
                    del starts[job]
        return Placed(starts, {job: k for job, k in pinned.chosen.items() if job in starts})

    def _place(self, found: Placed) -> None:
        self._placed.starts.update(found.starts)
        self._placed.chosen.update(found.chosen)
        for job, start in found.starts.items():
            self._not_before[job] = start

    def _windows(
        self, order: Sequence[int], is_forced: bool = False
    ) -> tuple[dict[int, int], dict[int, int]]:
        """The next batch, most urgent first, with each job's first and last start."""
        problem, draft = self._problem, self.draft
        cells = self._cells
        first: dict[int, int] = {}
        last: dict[int, int] = {}
        for urgent in order:
            batched = ChainMap(first, self._placed.starts)
            needed = self._mender.tied_to([urgent], batched)
            if len(needed) * self._near > self._cells and not is_forced:
                continue  # Most of those can be placed first, in batches of their own.
            for job in sorted(needed, key=problem.rank.__getitem__):
                links = problem.mirror.links[job]
                ready = [self._end(earlier, batched[earlier]) + lag for earlier, lag in links]
                ready += [time for time, is_end in self._tied_times(job) if not is_end]
                first[job], last[job] = draft[job] - self._near, draft[job] + self._reach
                if self._refusals[job] == _LAST_TRY:
                    first[job] = problem.releases[job]
                    last[job] += min(self._mender.rules.own.largest, _LONGEST_PROBE)
                else:
                    first[job] = max(first[job], self._not_before[job])
                first[job] = max([first[job], *ready])
                cells -= last[job] - first[job] + problem.durations[job]
            if cells < 0:
                break
        if not first:
            return self._windows(order[:1], is_forced=True)
        own = dict(last)
        for job in first:
            last[job] = max(own.get(other, 0) for other in (job, *self._mender.ties.get(job, ())))
            last[job] = min(last[job], problem.latest_start(job, problem.hard.get(job, NEVER)))
        return first, last

    def _end(self, job: int, start: int) -> int:
        """Of a placed job, and otherwise the soonest from that start."""
        if job in self._placed.starts:
            return self._problem.timing.end(job, start, self._placed.chosen.get(job, ()))
        return self._problem.earliest_end(job, start)

    def _last_end(self, job: int, last: int) -> int:
        """A slow choice could take far longer, but only the quicker ones are worth the slots."""
        problem = self._problem
        if job not in problem.pausing:
            return NEVER
        tied = (time for time, is_end in self._tied_times(job) if is_end)
        end = max([problem.earliest_end(job, last), *tied])
        end += self._reach * _WIDEST ** self._refusals[job]
        return min(end, problem.hard.get(job, NEVER))

    def _is_too_late(self, job: int, first: int, last: int) -> bool:
        return first > last or self._end(job, first) > self._last_end(job, last)

    def _tied_times(self, job: int) -> Iterator[tuple[int, bool]]:
        """The times that ties from placed jobs make this one wait for, and whether with its end."""
        problem, placed = self._problem, self._placed.starts
        for mirrored in problem.mirror.ties_from.get(job, ()) if problem.ties else ():
            earlier, _, lag, from_start, to_end = mirrored.mirrored()
            if earlier in placed:
                start = placed[earlier]
                yield lag + (start if from_start else self._end(earlier, start)), to_end

    def _tied_ends(self, question: Question) -> str:
        return "".join(
            as_constraint((Statement(job, "end", time, False),), question.windows)
            for job in question.pausing
            for time, is_end in self._tied_times(job)
            if is_end
        )

    def _options(self, batch: dict[int, int]) -> str:
        waits = [
            ("awaits", j, other) for j in batch for other in self._awaited(j) if other in batch
        ]
        return facts_text([*(("optional", job) for job in batch), *waits])

    def _put_off(self, last: dict[int, int], had_rivals: bool) -> list[int]:
        """Moves on the refused jobs that lacked no predecessor. Returns those that are stuck.

        Such a job tries the next gap, then the time after all others for as long as rivals may
        have taken that, and at last anywhere.
        """
        problem, placed = self._problem, self._placed.starts
        frontier = max(starmap(self._end, placed.items()), default=0)
        for job in last:
            if job not in placed and all(i in placed for i in problem.predecessors[job]):
                self._refusals[job] += self._refusals[job] < _LAST_TRY - 1 or not had_rivals
                later = [last[job] + 1]
                if self._refusals[job] > 1:
                    tied = (self.draft[other] for other in self._mender.ties.get(job, ()))
                    later += [time - self._near for time in (frontier, *tied)]
                self._not_before[job] = max(later)
        return [job for job in last if self._refusals[job] > _LAST_TRY]


def _tie(ties: dict[int, list[int]], groups: Iterable[Sequence[int]]) -> None:
    for jobs in groups:
        for job in jobs:
            ties[job] += [other for other in jobs if other != job]


def early_first(jobs: Sequence[int]) -> str:
    """Text that has the solver place these jobs in this order, each as early as it can."""
    levels = min(len(jobs), _MOST_LEVELS)
    facts = (("urgency", job, 1 + levels - k * levels // len(jobs)) for k, job in enumerate(jobs))
    return facts_text(facts) + encoding("early")


def whole(problem: Problem, placed: Placed) -> list[int]:
    """Every job's start, as a schedule."""
    starts = [placed.starts[job] for job in range(len(placed.starts))]
    return problem.booked(starts, placed.chosen)
