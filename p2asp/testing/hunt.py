"""Looks for an instance on which a scheduler is wrong, then shrinks it."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from p2asp.errors import Undecided
from p2asp.instance import Instance
from p2asp.limits import Clock
from p2asp.parallel.executor import Executor, Lost
from p2asp.testing.failures import Failure, Kind
from p2asp.testing.families import Series
from p2asp.testing.oracle import judge
from p2asp.testing.schedulers import Scheduler
from p2asp.testing.shrinking import simplifications

_TASK_SECONDS = 0.3
_LARGEST_TASK = 200
_SHRINK_TASK = 8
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
            most = min(self.most_jobs, self.series.machines + 2 + self.most_jobs * index // _RAMP)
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
        answer = trial.scheduler.run(instance)
        try:
            failure = answer if isinstance(answer, Failure) else judge(instance, answer, trial.gap)
        except Undecided as reason:
            undecided.append(str(reason))
            continue
        if failure and trial.kind in (None, failure.kind):
            found = Found(instance, failure)
            break
    return Outcome(tried, undecided, found, time.monotonic() - began)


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

    def search(self, series: Series, most_jobs: int, count: int, clock: Clock) -> None:
        per_task = 1

        def trials() -> Iterator[Trial]:
            start = 0
            while start < count and clock.remaining:
                indices = range(start, min(count, start + per_task))
                yield Trial(self.scheduler, self.gap, Sample(series, most_jobs, indices))
                start = indices.stop

        with contextlib.closing(self.executor.in_order(first_failure, trials())) as outcomes:
            for outcome in map(_kept, outcomes):
                self.tried += outcome.tried
                self.undecided += len(outcome.undecided)
                self.why_undecided = self.why_undecided or "".join(outcome.undecided[:1])
                self.first = self.smallest = outcome.found
                self.on_progress(self)
                if outcome.found:
                    return
                affordable = int(_TASK_SECONDS * outcome.tried / max(outcome.seconds, 1e-6))
                per_task = max(1, min(affordable, 2 * per_task, _LARGEST_TASK))

    def shrink(self) -> None:
        """Goes round the simplifications until a whole round keeps none."""
        assert self.smallest
        position = 0
        while True:
            instance, failure = self.smallest
            steps = simplifications(instance, failure)
            order = [(position + offset) % len(steps) for offset in range(len(steps))]
            settled = True
            for start in range(0, len(order), _SHRINK_TASK):
                chosen = order[start : start + _SHRINK_TASK]
                candidates = [Instance(steps[step](), instance.machines) for step in chosen]
                outcome = self._try(candidates, failure.kind)
                settled = settled and not outcome.undecided
                if outcome.found:
                    self.smallest, position = outcome.found, chosen[outcome.tried - 1]
                self.on_progress(self)
                if outcome.found:
                    break
            else:
                self.is_minimal = settled
                return

    def repeats(self) -> bool:
        """Whether the smallest failure happens a second time."""
        assert self.smallest
        return bool(self._try([self.smallest.instance], self.smallest.failure.kind).found)

    def _try(self, instances: list[Instance], kind: Kind) -> Outcome:
        trial = Trial(self.scheduler, self.gap, instances, kind)
        (outcome,) = self.executor.in_order(first_failure, [trial])
        return _kept(outcome)


def _kept(outcome: Outcome | Lost) -> Outcome:
    if isinstance(outcome, Lost):
        raise Undecided(f"a part of the hunt was lost: {outcome}")
    return outcome
