"""Builds a schedule under the user's rules, a batch of jobs at a time.

The greedy drafts where the most urgent jobs could go. ASP places each of those near there, as early
as the rules allow, while the jobs placed so far are held still. A job that fits nowhere in its
window is *refused*, and comes again in a later batch with a later window. No question is large.
Where a rule can make one job need another beside it, some placed jobs may then move as well.
"""

from collections import ChainMap, Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import islice, starmap

from p2asp.asp.cases import Statement, as_constraint
from p2asp.asp.inquiry import ask_once
from p2asp.asp.question import Placed, Question
from p2asp.asp.sources import encoding, facts_text
from p2asp.rules.judge import Judge
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.problem import NEVER, Problem
from p2asp.search import efforts
from p2asp.search.horizon import require_small

_MOST_LEVELS = 30_000  # Of urgency. clingo's have 16 bits.
LONGEST_PROBE = 20_000  # Slots.
_LONGEST_REACH = 500
_WIDEST = 3  # Times the first reach.
_LAST_TRY = 3  # Refusals.
_CROWD = 4  # Jobs.


class Partners:
    """``of`` has, by job, those that must be placed in the same batch."""

    def __init__(self, problem: Problem, groups: Iterable[Sequence[int]]) -> None:
        self._predecessors = problem.predecessors
        self.of: dict[int, list[int]] = defaultdict(list)
        self.add(groups)

    def add(self, groups: Iterable[Sequence[int]]) -> None:
        for jobs in groups:
            for job in jobs:
                self.of[job] += [other for other in jobs if other != job]

    def awaited(self, job: int) -> list[int]:
        return [*self._predecessors[job], *self.of.get(job, ())]

    def tied_to(self, jobs: Iterable[int], besides: Container[int] = ()) -> set[int]:
        """These jobs, and all that must be placed before them or with them."""
        found: set[int] = set()
        stack = list(jobs)
        while stack:
            if (job := stack.pop()) not in found and job not in besides:
                found.add(job)
                stack += self.awaited(job)
        return found


class Building:
    """One attempt to place every job. ``draft`` has the greedy's guess for those still waiting."""

    def __init__(
        self, judge: Judge, greedy: Greedy, partners: Partners, priorities: list[int]
    ) -> None:
        self._rules, self._solver, self._greedy = judge.program, judge.solver, greedy
        self._partners, self._priorities = partners, priorities
        problem = self._problem = judge.problem
        self._most_cells = max(efforts.BATCH_CELLS, efforts.BATCH_CELLS_A_JOB * len(problem))
        if pairing := self._rules.own.pairing:
            self._most_cells = efforts.BATCH_CELLS_OF_PAIRS[pairing]
        self._placed, self._not_before = Placed({}, {}), list(problem.releases)
        self._refusals: Counter[int] = Counter()
        self._near = self._reach = min(4 * problem.usual_duration + 8, _LONGEST_REACH)
        self._cells, self._is_hopeful = self._most_cells, bool(self._rules.unsure)
        self._moves: Counter[int] = Counter()  # How often each job was taken as company.

    def run(self, pinned: Placed) -> None:
        """Afterwards ``stuck`` has a group for each job that fits nowhere."""
        self._place(self._self_contained(pinned))
        groups = {tuple(self._group_of(job)) for job in self._place_all()}
        self.stuck = sorted(groups, key=lambda group: (len(group), group))
        if self.stuck and self._placed.starts:  # Perhaps the rules allow only a few jobs at all.
            crowd = {*self.stuck[0], *islice(self._placed.starts, _CROWD)}
            self.stuck.insert(1, tuple(sorted(crowd)))

    def _group_of(self, refused: int) -> list[int]:
        """The job, those tied to it, and the longest chains of links to those. They are few enough
        to ask whether they ever fit."""
        problem, tied = self._problem, {refused, *self._partners.of.get(refused, ())}
        chains: dict[int, tuple[int, list[int]]] = {}  # By last job: the length, and the jobs.
        waiting = self._partners.tied_to([refused], self._placed.starts)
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
        problem = self._problem
        order = sorted(problem.order, key=self._priorities.__getitem__)
        while True:
            self.draft = self._greedy.schedule(self._priorities, self._not_before, *self._placed)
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
        rules, solver = self._rules, self._solver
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
        """The starts of some placed jobs that may move later, in case a refused job needs one.
        At first they are only jobs that have the time."""
        if not (refusals := max(self._refusals[job] for job in last)):
            return {}
        problem, placed, until = self._problem, self._placed.starts, max(last.values())
        due = until - problem.lateness(self.draft) if refusals == 1 else -NEVER
        spare = [
            job
            for job, start in placed.items()
            if start <= until and not (problem.successors[job] or job in problem.hard)
            if job not in self._partners.of
            and problem.deadlines[job] - problem.durations[job] >= due
        ]
        spare.sort(key=lambda job: (self._moves[job], -problem.deadlines[job], -placed[job]))
        company, cells = {}, self._most_cells // 2
        for job in spare:
            if (needed := until - placed[job] + problem.durations[job]) <= cells:
                company[job], cells = placed[job], cells - needed
        self._moves.update(company.keys())
        return company

    def _adapt(self, placed_share: float) -> None:
        """Where the rules hold many jobs back, fewer jobs in longer windows get further."""
        most = self._most_cells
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
                if job in starts and not all(
                    other in starts for other in self._partners.awaited(job)
                ):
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
            needed = self._partners.tied_to([urgent], batched)
            if len(needed) * self._near > self._cells and not is_forced:
                continue  # Most of those can be placed first, in batches of their own.
            for job in sorted(needed, key=problem.rank.__getitem__):
                links = problem.mirror.links[job]
                ready = [self._end(earlier, batched[earlier]) + lag for earlier, lag in links]
                ready += [time for time, is_end in self._tied_times(job) if not is_end]
                first[job], last[job] = draft[job] - self._near, draft[job] + self._reach
                if self._refusals[job] == _LAST_TRY:
                    first[job] = problem.releases[job]
                    last[job] += min(self._rules.own.largest, LONGEST_PROBE)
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
            last[job] = max(own.get(other, 0) for other in (job, *self._partners.of.get(job, ())))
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
            ("awaits", j, other)
            for j in batch
            for other in self._partners.awaited(j)
            if other in batch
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
                    tied = (self.draft[other] for other in self._partners.of.get(job, ()))
                    later += [time - self._near for time in (frontier, *tied)]
                self._not_before[job] = max(later)
        return [job for job in last if self._refusals[job] > _LAST_TRY]


def early_first(jobs: Sequence[int]) -> str:
    """Text that has the solver place these jobs in this order, each as early as it can."""
    levels = min(len(jobs), _MOST_LEVELS)
    facts = (("urgency", job, 1 + levels - k * levels // len(jobs)) for k, job in enumerate(jobs))
    return facts_text(facts) + encoding("early")
