"""The first solve and every what-if after it, under one time limit."""

import contextlib
import time
from collections.abc import Iterator
from functools import cached_property

from p2asp.drivers.solve import machines_for, solve_with
from p2asp.explanation.edits.following import followed
from p2asp.explanation.edits.reading import Reading
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.notes import Remark, as_notes
from p2asp.model.instance import Instance
from p2asp.model.result import Interrupted, Result
from p2asp.model.values import UNLIMITED, Machines
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import Clock
from p2asp.runtime.stops import is_stopped_twice, stoppable, take_held_stop
from p2asp.scheduling.progress import Listener

_INTERRUPTED = "the search was interrupted"
_SHARED_TIME = Remark("That search had part of --time-limit; the rest was for what-ifs.")
_FIRST_SHARE = 0.7  # Else a hard instance would leave no time to find out what would help.
_LEAST_PATIENCE = 0.05  # Of the whole limit.
SHARE = 0.25  # Of the time that is left, for one what-if.


class WhatIfs:
    """Solves the instance as given, into ``result``. After Ctrl-C no more solves begin.

    ``alone`` says that no what-if will follow, so the first solve may take all the time.
    """

    def __init__(
        self,
        instance: Instance,
        machines: Machines,
        rules: RuleSet,
        clock: Clock,
        listener: Listener | None = None,
        alone: bool = False,
    ) -> None:
        self.instance, self.rules, self.clock = instance, rules, clock
        self.machines, self.interrupted = machines_for(instance, machines), False
        first = clock if alone else self._part(_FIRST_SHARE * clock.seconds)
        began = time.monotonic()
        try:
            self.result = solve_with(instance, machines, first, rules, listener)
        except Interrupted as stop:
            self.result, self.interrupted = stop.result, True
        # One hard what-if should not hold up the answer to a question that was easy.
        self._patience = max(_LEAST_PATIENCE * clock.seconds, (time.monotonic() - began) / 2)
        self._by_machines = {self.machines: self.result}
        self._by_ready_rules: dict[tuple[str, ...], Result] = {}
        self.notes = as_notes(self.result.notes)
        undecided = self.result.status in ("feasible", "unknown")
        self.ran_out_of_time = undecided and not first.remaining and not self.interrupted
        if self.ran_out_of_time and clock.remaining:
            self.notes.append(_SHARED_TIME)

    @cached_property
    def reading(self) -> Reading | None:
        """The instance's file, if it can be edited and read again. May raise Undecided."""
        if self.instance.source:
            self.check()
        with self.stoppable():
            return Reading.of(self.instance)

    def on_file(self, reading: Reading | None, wished: Instance) -> Reading | None:
        """``reading`` with the edits that lead to ``wished``, if any do. May raise Undecided."""
        with self.stoppable():
            return reading and followed(reading, wished, self.check)

    def on_machines(self, machines: int | None, share: float) -> Result:
        """The same jobs and rules on another machine count, in a share of the time left."""
        if machines not in self._by_machines:
            seconds = share * self.clock.remaining
            self._by_machines[machines] = self.solve(self.instance, machines, self.rules, seconds)
        return self._by_machines[machines]

    def under(self, ready: RuleSet) -> Result:
        """The same plan under only some of its ready rules, and no rules file."""
        if ready.ready not in self._by_ready_rules:
            seconds = SHARE * self.clock.remaining
            found = self.solve(self.instance, self.machines, ready, seconds)
            self._by_ready_rules[ready.ready] = found
        return self._by_ready_rules[ready.ready]

    def brief_clock(self) -> Clock:
        """For a question that is no solve. May raise Undecided."""
        self.check()
        return self._part(min(SHARE * self.clock.remaining, self._patience))

    def solve(
        self, instance: Instance, machines: int | None, rules: RuleSet, seconds: float
    ) -> Result:
        """Raises Undecided if there is no result at all."""
        self.check()
        with self.stoppable():
            try:
                clock = self._part(min(seconds, self._patience))
                return solve_with(instance, machines or UNLIMITED, clock, rules, certify=None)
            except Interrupted as stop:
                self.interrupted = True
                return stop.result
            except InputError as error:  # Rules can refuse what was changed, such as the machines.
                raise Undecided(str(error)) from None

    @contextlib.contextmanager
    def stoppable(self) -> Iterator[None]:
        """Inside, a first stop leaves one question undecided, and keeps what is already known."""
        try:
            with stoppable():
                yield
        except KeyboardInterrupt:
            if is_stopped_twice():
                raise
            self.interrupted = True
            raise Undecided(_INTERRUPTED) from None

    def pass_on_stop(self) -> None:
        """Tells a caller in Python of a stop, once everything is delivered."""
        if self.interrupted or take_held_stop():
            raise Interrupted(self.result)

    def check(self) -> None:
        if self.interrupted:
            raise Undecided(_INTERRUPTED)
        self.clock.check()

    def _part(self, seconds: float) -> Clock:
        # Rounded, because a result's notes quote its limit.
        return Clock(float(f"{min(seconds, self.clock.remaining):.3g}"))
