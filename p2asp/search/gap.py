"""Closes with ASP the gap that counting leaves.

A *policy*, from policies.py, lists the stages that open the search, and those of each further
round. In a round clingo searches the whole problem on one core, while local work improves the best
schedule on the other.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from p2asp.asp.inquiry import Inquiry, Refutation
from p2asp.asp.question import Placed, Question
from p2asp.asp.solver import Solver
from p2asp.messages.errors import TooLarge, Undecided
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import raise_bound, windows_left
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.problem import NO_SCHEDULE
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Windows
from p2asp.search import efforts
from p2asp.search.mending import Mender
from p2asp.search.stretches import Stretches
from p2asp.search.trial import Trial, Trials


class Policy(NamedTuple):
    opening: Sequence[Callable[["Gap"], None]]
    rounds: Sequence[Callable[["Gap"], None]]
    effort: efforts.Effort
    # The local work is one of these two, or none.
    breeds: bool = False
    stretches: efforts.Turn | None = None
    asks_suspects: bool = False  # Whether the first cores hold only the jobs that cause delay.
    narrows_quickly: bool = False  # Whether only the first windows get the dear steps.


class _Promise(NamedTuple):
    """A core that is better than the best schedule, and the trial that can complete it."""

    lateness: int
    core: Placed
    trial: Trial


class Gap:
    """``refutation`` is what the lower bound rests on, where it rests on the solver.

    With a ``mender`` the user's rules apply. ``blind`` keeps window steps out of the questions.
    """

    def __init__(
        self,
        solver: Solver,
        progress: Progress,
        policy: Policy,
        mender: Mender | None = None,
        blind: bool = False,
    ) -> None:
        self._clock, self._progress, self._blind = solver.clock, progress, blind
        self._shared = Trials(Inquiry(solver), progress, mender)
        self._shared.is_hopeful = not blind
        self._trial: Trial | None = None
        self.refutation: Refutation | None = None
        self._policy = policy
        self._shared.suspects = set() if policy.asks_suspects else None
        self._stretches = Stretches(solver, progress, mender) if policy.stretches else None
        self._brood = 0  # The schedules that are left to breed while the solver grounds.
        self._promise: _Promise | None = None
        self._effort = self._stalls = 0
        self._obstacle: Undecided | None = None  # Why no better schedule could be asked for.
        self._local: Iterator[bool] = iter(())  # The local work that is left in this round.
        self._undecided = progress.upper  # The least lateness that this round could not decide.

    def close(self) -> None:
        """Raises Undecided if more effort could not help."""
        policy, progress = self._policy, self._progress
        self._round(policy.opening, policy.effort.opening)
        while not progress.closed:
            patience = efforts.STALLS_BEFORE_GIVING_UP if self._stretches or policy.breeds else 1
            if self._obstacle and self._stalls >= patience:
                raise self._obstacle
            self._local = self._local_work(2**self._stalls)
            self._round(policy.rounds, policy.effort.rounds * 2**self._stalls)

    def _round(self, stages: Sequence[Callable[["Gap"], None]], effort: int) -> None:
        self._effort, upper = effort, self._progress.upper
        for stage in stages:
            if not self._progress.closed:
                stage(self)
        self._stalls = self._stalls + 1 if self._progress.upper == upper else 0

    # The stages.

    def mend(self) -> None:
        """Makes a first schedule that obeys the rules, or shows that some jobs can never run."""
        mender, progress = self._shared.mender, self._progress
        with suppress(TooLarge):
            for _ in range(efforts.FRESH_STARTS if mender else 0):
                assert mender
                stuck_before = mender.stuck
                progress.offer_schedule(mender.mend_again())
                if progress.has_schedule or mender.stuck in ([], stuck_before):
                    return
                self._ask(NO_SCHEDULE - 1, self._effort, only_refutes=True)
                self._trial = None
                if progress.closed:
                    return

    def work_locally(self) -> None:
        deque(self._local_work(1), 0)

    def narrow_windows(self) -> None:
        """For unit jobs, counting has done this already."""
        if not self._progress.problem.is_unit:
            raise_bound(self._progress, self._clock)

    def descend(self) -> None:
        """Asks for a schedule that is just a little better, again and again."""
        self._ask_for_better(1)

    def leap(self) -> None:
        """Asks for clearly better schedules, for as long as the answers come quickly."""
        progress = self._progress
        stride = 1 + progress.problem.usual_duration // efforts.GAINS_A_JOB
        while progress.has_schedule and not progress.closed:
            if not self._ask(max(progress.lower, progress.upper - stride), self._effort):
                return

    def step(self) -> None:
        """As ``descend``, but it soon ends the round, so that local work gets its next turn."""
        progress = self._progress
        for _ in range(efforts.STEPS_A_ROUND):
            late = min(progress.upper, NO_SCHEDULE) - 1
            if progress.closed or not self._ask(late, self._effort, self._local):
                break
        deque(self._local, 0)

    def halve(self) -> None:
        """Asks in the middle of the gap. That suits short jobs, whose bound is seldom far off."""
        self._ask_for_better(self._progress.upper - self._progress.lower)

    def aim_low(self) -> None:
        """Asks near the bound, where a few jobs either refute it or must keep a telling order."""
        progress = self._progress
        if progress.has_schedule:
            gap = progress.upper - progress.lower
            self._ask(progress.lower + gap // efforts.PARTS_OF_A_GAP, self._effort)

    def halve_if_stalled(self) -> None:
        if self._stalls >= efforts.STALLS_BEFORE_HALVING or not self._progress.has_schedule:
            self.halve()

    def bisect(self) -> None:
        """Halves the gap, and goes on above any lateness that stays undecided."""
        progress, floor = self._progress, self._progress.lower
        while not progress.closed and floor < self._upper:
            late = (floor + self._upper - 1) // 2 if progress.has_schedule else NO_SCHEDULE - 1
            if not self._ask(late, self._effort):
                floor = max(late + 1, progress.lower)
                if progress.problem.usual_duration >= efforts.LONG_JOB:
                    break  # Each question is dear, and the schedule may be the best already.
        self._keep_promise()

    def ascend(self) -> None:
        """Gallops up from the bound, for as long as the answers come quickly."""
        progress, ceiling, stride = self._progress, self._undecided, 1
        while progress.has_schedule and not progress.closed and progress.lower < ceiling:
            late = min(progress.lower + stride - 1, progress.middle(ceiling))
            if self._ask(late, self._effort // 3) is False:
                stride *= 2
            else:
                ceiling = late
        self._keep_promise()

    def ascend_if_stalled(self) -> None:
        if self._stalls >= efforts.STALLS_BEFORE_BOUNDS:
            self.ascend()

    # What the stages are made of.

    @property
    def _upper(self) -> int:
        """The Lmax to beat, if the promise is kept."""
        return min(self._progress.upper, self._promise.lateness if self._promise else NO_SCHEDULE)

    def _keep_promise(self) -> None:
        promise, self._promise = self._promise, None
        if promise and promise.lateness < self._progress.upper:
            self._progress.offer_schedule(promise.trial.completed(promise.core))
            self._shared.is_hopeful = self._progress.upper <= promise.lateness

    def _ask_for_better(self, stride: int) -> None:
        progress, undecided, found = self._progress, [], 0
        while not progress.closed and progress.lower < self._upper:
            late = max(self._upper - stride, progress.middle(self._upper))
            late = late if progress.has_schedule else NO_SCHEDULE - 1
            is_last = late >= self._upper - 1  # Only then does a refutation close the gap.
            exists = self._ask(late, self._effort, self._local if is_last else (), breeds=True)
            if exists is None:
                undecided.append(late)
                if is_last:
                    break
                stride = 1
            elif exists and not undecided:
                found += 1
                stride *= 2 if found > 6 else 1
        self._undecided = min(undecided, default=self._upper)
        self._keep_promise()
        deque(self._local, 0)

    def _ask(
        self,
        late: int,
        effort: int,
        meanwhile: Iterable[bool] = (),
        breeds: bool = False,
        only_refutes: bool = False,
    ) -> bool | None:
        """Whether a schedule is at most ``late`` late."""
        progress, inquiry, trial = self._progress, self._shared.inquiry, self._trial
        if not trial or trial.windows.late != late:
            if not (windows := self._windows(late)):
                return False
            trial = self._trial = Trial(self._shared, windows)
            if breeds and self._policy.breeds and trial.question:
                self._breed_while_grounding(trial.question, late)
                if progress.upper <= late:
                    return True
        is_last = late >= progress.upper - 1
        exists, starts, core = trial.run(effort, meanwhile, is_last, only_refutes)
        progress.offer_schedule(starts)
        if is_last:
            self._obstacle = None if trial.question else trial.obstacle
        if core:
            problem = progress.problem
            delays = (
                problem.timing.end(job, at, core.chosen.get(job, ())) - problem.deadlines[job]
                for job, at in core.starts.items()
            )
            self._promise = _Promise(max(progress.lower, *delays), core, trial)
            if not progress.has_schedule:
                self._keep_promise()
        if exists is False:
            assert trial.question
            self.refutation = Refutation(
                trial.windows, trial.question, inquiry.lemmas(), inquiry.was_narrowed
            )
            progress.offer_bound(late + 1)
        return exists

    def _windows(self, late: int) -> Windows | None:
        """None, once the bound is raised, if window steps refute ``late``."""
        progress = self._progress
        if self._blind:
            return Windows.bare(progress.problem, late)
        if progress.narrowed and progress.narrowed.late == late:
            return progress.narrowed
        return windows_left(progress, late, self._narrow, self._clock)

    def _narrow(self, windows: Windows, clock: Clock) -> None:
        last = self._trial
        if last and windows.late < last.windows.late and not self._progress.problem.is_unit:
            windows.inherit(last.windows)
        narrow(windows, clock, counts_work=not (self._policy.narrows_quickly and last))

    def _local_work(self, growth: int) -> Iterator[bool]:
        """Works in short steps, each of which says whether the gap is closed."""
        progress, size = self._progress, len(self._progress.problem)
        if self._policy.breeds:  # A small problem has few schedules that are worth breeding.
            for _ in range(min(efforts.FIRST_BROOD * growth // size, 30 + size * size // 4) // 10):
                progress.breed(10, self._clock)
                yield progress.closed
        turn = self._policy.stretches
        while turn and self._stretches and growth and not progress.closed:
            upper = progress.upper
            if turn.brood:
                progress.breed(1 + turn.brood // size, self._clock)
                yield progress.closed
            self._stretches.run(turn.cells)
            yield progress.closed
            growth -= progress.upper == upper or not turn.goes_on_while_it_gains

    def _breed_while_grounding(self, question: Question, late: int) -> None:
        """Breeding often answers the question. A long grounding waits for it, since one that has
        begun would hold up the solver."""
        progress, inquiry = self._progress, self._shared.inquiry
        if not inquiry.has_grounded(question):
            self._brood = question.size // (efforts.TERMS_A_JOB_BRED * len(progress.problem))
            if question.size < efforts.SOON_GROUNDED:
                inquiry.prepare(question)
            else:
                self._brood //= 10
        while self._brood and progress.upper > late:
            self._brood -= 1
            progress.breed(1, self._clock)
