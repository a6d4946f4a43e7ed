"""Looks for an instance on which a scheduler is wrong, then shrinks it."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from random import Random
from typing import NamedTuple

from p2asp.messages.errors import Undecided
from p2asp.model.instance import Instance
from p2asp.parallel.executor import Executor, Lost
from p2asp.runtime.limits import Clock
from p2asp.testing.answers import has_hard_limits
from p2asp.testing.failures import Failure, Kind
from p2asp.testing.families import Series
from p2asp.testing.oracle import any_schedule, judge
from p2asp.testing.schedulers import Scheduler
from p2asp.testing.shrinking import Simplification, simplifications

_SEARCH_SECONDS = 0.3
_SHRINK_SECONDS = 0.02
_LARGEST_TASK = 200
_RAMP = 100  # Instances grow over this many, because a failure found early is small already.


class Found(NamedTuple):
    instance: Instance
    failure: Failure


@dataclass(frozen=True)
class Sample:
    """Some members of a series, made only where they are tried."""

    series: Series
    most_jobs: int
    indices: range

    def __iter__(self) -> Iterator[Instance]:
        for index in self.indices:
            most = min(self.most_jobs, self.series.width + 2 + self.most_jobs * index // _RAMP)
            rng = Random(f"size {self.series.seed} {index}")
            size = max(rng.randint(1, most) for _ in range(3))
            yield self.series.instance(index, size)


class Trial(NamedTuple):
    scheduler: Scheduler
    gap: int
    instances: Iterable[Instance]
    kind: Kind | None = None  # Other kinds of failure are passed over.


class Outcome(NamedTuple):
    tried: int
    undecided: list[str]
    found: Found | None
    seconds: float


def first_failure(trial: Trial) -> Outcome:
    began, tried, undecided, found = time.monotonic(), 0, [], None
    for instance in trial.instances:
        tried += 1
        try:
            failure = _failure(trial, instance)
        except Undecided as reason:
            undecided.append(str(reason))
            continue
        if failure:
            found = Found(instance, failure)
            break
    return Outcome(tried, undecided, found, time.monotonic() - began)


def _failure(trial: Trial, instance: Instance) -> Failure | None:
    answer = trial.scheduler.run(instance)
    failure = answer if isinstance(answer, Failure) else judge(instance, answer, trial.gap)
    if not failure or trial.kind not in (None, failure.kind):
        return None
    # Shrinking can make hard limits impossible, and a hunt blames no scheduler for that.
    if has_hard_limits(instance) and not failure.better and any_schedule(instance) is None:
        return None
    return failure


@dataclass
class Hunt:
    """Its fields are true at any moment, so Ctrl-C loses nothing.

    Results are taken in the order of the series, so they do not depend on the executor.
    """

    scheduler: Scheduler
    executor: Executor
    gap: int = 0
    on_progress: Callable[["Hunt"], None] = lambda hunt: None
    tried: int = field(default=0, init=False)
    undecided: int = field(default=0, init=False)
    why_undecided: str = field(default="", init=False)
    first: Found | None = field(default=None, init=False)
    smallest: Found | None = field(default=None, init=False)
    is_minimal: bool = field(default=False, init=False)
    _seconds_each: float = field(default=1.0, init=False)

    def search(self, series: Series, most_jobs: int, count: int, clock: Clock) -> None:
        per_task = 1

        def trials() -> Iterator[Trial]:
            start = 0
            while start < count and clock.remaining:
                indices = range(start, min(count, start + per_task))
                yield Trial(self.scheduler, self.gap, Sample(series, most_jobs, indices))
                start = indices.stop

        with contextlib.closing(self.executor.in_order(first_failure, trials())) as outcomes:
            for outcome in map(self._timed, outcomes):
                self.tried += outcome.tried
                self.undecided += len(outcome.undecided)
                self.why_undecided = self.why_undecided or "".join(outcome.undecided[:1])
                self.first = self.smallest = outcome.found
                self.on_progress(self)
                if outcome.found:
                    return
                per_task = min(self._affordable(_SEARCH_SECONDS), 2 * per_task)

    def shrink(self) -> None:
        """Goes round the simplifications until a whole round keeps none."""
        position: int | None = 0
        while position is not None:
            position = self._simplify(position)

    def repeats(self) -> bool:
        """Whether the smallest failure happens a second time."""
        assert self.smallest
        return bool(self._try([[self.smallest.instance]])[0].found)

    def _simplify(self, position: int) -> int | None:
        """Keeps the first simplification from ``position`` on that fails too, and says where."""
        assert self.smallest
        instance, failure = self.smallest
        steps = list(enumerate(simplifications(instance, failure)))
        candidates = _distinct(steps[position:] + steps[:position])
        settled = True
        while True:
            # Each worker takes a share, and all are awaited: stopping one would cost a restart.
            per_task = self._affordable(_SHRINK_SECONDS)
            shares = [list(islice(candidates, per_task)) for _ in range(self.executor.width)]
            if not (shares := [share for share in shares if share]):
                self.is_minimal = settled
                return None
            outcomes = self._try([[candidate for _, candidate in share] for share in shares])
            self.on_progress(self)
            for share, outcome in zip(shares, outcomes, strict=True):
                settled = settled and not outcome.undecided
                if outcome.found:
                    self.smallest = outcome.found
                    return share[outcome.tried - 1][0]

    def _try(self, shares: list[list[Instance]]) -> list[Outcome]:
        assert self.smallest
        kind = self.smallest.failure.kind
        trials = [Trial(self.scheduler, self.gap, share, kind) for share in shares]
        return list(map(self._timed, self.executor.in_order(first_failure, trials)))

    def _timed(self, outcome: Outcome | Lost) -> Outcome:
        if isinstance(outcome, Lost):
            raise Undecided(f"a part of the hunt was lost: {outcome}")
        self._seconds_each = max(outcome.seconds / outcome.tried, 1e-6)
        return outcome

    def _affordable(self, seconds: float) -> int:
        """How many instances make a task of about that length."""
        return max(1, min(int(seconds / self._seconds_each), _LARGEST_TASK))


def _distinct(steps: Iterable[tuple[int, Simplification]]) -> Iterator[tuple[int, Instance]]:
    seen = set()
    for position, step in steps:
        if (instance := step()) not in seen:
            seen.add(instance)
            yield position, instance
