"""Improves a long schedule by solving a short stretch of it again.

The jobs before the stretch stay as early as they are. Those after it go as late as a better Lmax
allows. If clingo can fit the jobs in between, the three parts make a better schedule. Under a
user's rules the last part only keeps room, and is then mended.
"""

from bisect import bisect_left
from dataclasses import replace
from random import Random

from p2asp.asp.inquiry import ask_once
from p2asp.asp.question import Placed
from p2asp.asp.solver import Solver
from p2asp.scheduling.choices import Chosen
from p2asp.scheduling.deadlines import timed_deadlines
from p2asp.scheduling.problem import NEVER, chosen_in, is_real
from p2asp.scheduling.progress import Progress
from p2asp.search.efforts import (
    GAINS_A_JOB,
    MENDING_CELLS_A_JOB,
    STRETCH_CELLS,
    STRETCH_CONFLICTS,
    STRETCH_JOBS,
)
from p2asp.search.mending import Mender
from p2asp.search.sizing import cheaper_question


class Stretches:
    def __init__(self, solver: Solver, progress: Progress, mender: Mender | None = None) -> None:
        self._solver, self._progress, self._mender = solver, progress, mender
        self._random, self._size = Random(0), float(min(STRETCH_JOBS, len(progress.problem) // 3))
        self._early: list[int] = []
        self._late: list[int] = []
        self._aim = NEVER  # The Lmax that ``_late`` keeps to.
        # Where slots are short, to gain one at a time would take too long.
        self._most_gain = self._gain = max(1.0, progress.problem.usual_duration / GAINS_A_JOB)

    def run(self, effort: int) -> None:
        """Tries stretches until their cells add up to ``effort``. A success costs nothing."""
        progress = self._progress
        while effort > 0 and progress.has_schedule and not progress.closed:
            self._solver.clock.check()
            aim = max(progress.lower, progress.upper - int(self._gain))
            if self._early is not progress.starts or aim != self._aim:
                self._early, self._aim = progress.starts, aim
                ends = [-end for end in progress.problem.ends(self._early)]
                self._late = progress.greedy.backwards(ends, aim, chosen_in(self._early))
            upper, cells = progress.upper, self._try_one()
            has_failed = progress.upper == upper
            effort -= (cells + len(progress.problem) // 2) * has_failed
            self._gain = max(1, min(self._most_gain, self._gain * (0.85 if has_failed else 1.5)))

    def _try_one(self) -> int:
        progress, problem = self._progress, self._progress.problem
        first, last, ends, chosen = self._windows()
        free = [job for job in range(len(problem)) if first[job] != last[job]]
        if not free or any(map(int.__gt__, first, last)):
            return 0
        begin, end = min(first[job] for job in free), max(ends[job] for job in free)
        near = [job for job in range(len(problem)) if first[job] <= end and ends[job] >= begin]
        firsts, lasts, latest = ({job: times[job] for job in near} for times in (first, last, ends))
        rules = self._mender.rules if self._mender else None
        question = cheaper_question(problem, firsts, lasts, latest, 2 * STRETCH_CELLS, rules, False)
        if not question or question.cells > STRETCH_CELLS:
            self._size = max(2.0, self._size * 0.8)
            return STRETCH_CELLS // 10
        after = {job for job, at in enumerate(first) if at == last[job] and at > begin}
        if self._mender:
            before = set(range(len(problem))).difference(near, after)
            held = Placed({j: first[j] for j in before}, {j: chosen[j] for j in before & {*chosen}})
            question = replace(question, held=held, unseen=after)
        # A job that reaches out of the stretch must leave others out there what they have chosen.
        outer = (job for job in near if first[job] < begin or ends[job] > end)
        kept = ((j, problem.pool_numbers[name]) for j in outer for name in chosen.get(j, ()))
        insisted = "".join(f":- not chosen({job},{pool}).\n" for job, pool in kept)
        exists, placed = ask_once(self._solver, question, STRETCH_CONFLICTS, insisted)
        if not exists:  # A quick refutation calls for more freedom, and a long search for less.
            self._size *= 0.9 if exists is None else 1.08
            return question.cells
        for job, start in placed.starts.items():
            first[job] = start
        greedy, chosen = progress.greedy, chosen | placed.chosen
        pinned = {job: start for job, start in enumerate(first) if is_real(start)}
        if not self._mender:
            starts = greedy.schedule(first, None, pinned, chosen)
            progress.offer_schedule(greedy.left_shifted(starts))
            return question.cells
        settled = Placed({job: at for job, at in pinned.items() if job not in after}, chosen)
        progress.offer_schedule(self._mender.around(settled, first))
        return question.cells + MENDING_CELLS_A_JOB * len(after)

    def _stretch(self, limits: list[int]) -> tuple[int, int]:
        """A random one that begins before any job is too late, and ends after any is too early."""
        problem, pairs = self._progress.problem, list(zip(self._early, self._late, strict=True))
        runs = zip(self._early, problem.ends(self._early), limits, strict=True)
        overdue = min(start for start, end, limit in runs if end > limit)
        starts = sorted(early for early, late in pairs if is_real(late))
        begin = self._random.choice(starts[: bisect_left(starts, overdue) + 1])
        waiting = sorted(late for early, late in pairs if early >= begin and is_real(late))
        releases = zip(self._late, problem.releases, strict=True)
        unreleased = (late for late, release in releases if late < release > begin)
        return begin, 1 + max([waiting[min(int(self._size), len(waiting) - 1)], *unreleased])

    def _windows(self) -> tuple[list[int], list[int], list[int], dict[int, Chosen]]:
        """Each job's first start, last start and last end. Outside the stretch it has only one
        start, and what it chose there."""
        problem, timing = self._progress.problem, self._progress.problem.timing
        first, ends = list(problem.releases), problem.latest_ends(self._aim)
        last, soonest = problem.latest_starts(ends), [-NEVER] * len(problem)
        begin, end = self._stretch(ends)
        reach, chosen = max(0, end - begin) // 4 + 2, dict(chosen_in(self._early))
        for job, (early, late) in enumerate(zip(self._early, self._late, strict=True)):
            if early < begin and is_real(late):
                first[job] = last[job] = early
            elif late >= end:
                first[job], last[job] = max(late, first[job]), late
                chosen |= {job: chosen_in(self._late)[job]} if job in chosen else {}
            else:
                first[job], last[job] = max(first[job], begin - reach), min(last[job], end + reach)
                ends[job] = min(ends[job], timing.latest_end(job, last[job]))
                continue
            soonest[job] = ends[job] = timing.end(job, last[job], chosen.get(job, ()))
        ends = timed_deadlines(problem, ends, last).deadlines
        negated = timed_deadlines(problem.mirror, _negated(first), _negated(soonest)).deadlines
        return _negated(negated), list(map(min, last, problem.latest_starts(ends))), ends, chosen


def _negated(times: list[int]) -> list[int]:
    return [-time for time in times]
