"""Finds out which learned clauses a refutation needs, and the order of each one's reasons.

It adds the lemmas unchecked until they contradict the premises, and then works backwards: only a
lemma that a later one used is replayed. Lemmas that are already needed are tried before others,
which keeps the proof small.
"""

from collections import deque
from collections.abc import Iterable
from heapq import heappop, heappush
from typing import NamedTuple

from p2asp.lemmas.grounds import grounds
from p2asp.lemmas.premises import SUPPOSED, Cause, Contradiction, Premises
from p2asp.lemmas.quantities import WORK, Literal, Quantities
from p2asp.runtime.limits import Clock

NEEDED, OTHERS = 0, 1


class Derivation(NamedTuple):
    """With the literals of ``never``, the causes in ``by`` lead to a contradiction."""

    lemma: int | None  # Its number in the log, if it is from there.
    never: list[Literal]
    by: list[Cause]


class Unreplayable(Exception):
    """A lemma that is needed does not follow by propagation alone."""


class Replay:
    """A lemma is a list of literals. It is woken by the first two, and moves on to others for as
    long as there are any that do not hold yet."""

    def __init__(
        self, quantities: Quantities, lemmas: Iterable[list[Literal]], clock: Clock
    ) -> None:
        self.state, self.clock, self.lemmas = Premises(quantities), clock, list(lemmas)
        # For each rank and view: the lemmas that wait for it, by the value that wakes them.
        self.watches: tuple[dict[int, dict[int, list[int]]], ...] = ({}, {})
        self.rank = bytearray([OTHERS]) * len(self.lemmas)
        self.active = 0  # The lemmas below this number are in force.
        self.followed = 0  # The events below this number have been followed.
        self.root = 0  # And those below this number hold without any supposition.
        self.needs: dict[int, int] = {}  # For such events: the value that the proof relies on.
        self.touched: set[int] = set()  # Views whose first values the proof relies on.

    def derivations(self) -> list[Derivation]:
        """In the order in which the checker takes them. The last supposes nothing."""
        marks = self._add_until_contradiction()
        found = [Derivation(None, *self._traced())]
        self._take_back(self.root, found)
        while self.active:
            self.clock.check()
            self.active -= 1
            self._take_back(marks[self.active], found)
            if self.rank[self.active] == NEEDED:
                found.append(self._derive(self.active))
        self._take_back(0, found)
        return found[::-1]

    def touched_jobs(self) -> set[int]:
        """The jobs on whose windows the derivations rely."""
        meanings = [self.state.quantities.meaning[view >> 1] for view in self.touched]
        return {job for kind, job, _ in meanings if kind != WORK}

    def _add_until_contradiction(self) -> list[int]:
        """Returns the length of the trail before each lemma."""
        state, marks = self.state, []
        try:
            state.begin()
            self._propagate()
            state.rest_uncertain_work()
            for number, lemma in enumerate(self.lemmas):
                self.clock.check()
                marks.append(len(state.trail))
                self.root, self.active = len(state.trail), number + 1
                lemma[:] = [each for each in lemma if not state.holds(*each)] or lemma[:1]
                if len(lemma) > 1:
                    self._watch(number)
                elif lemma:
                    state.reach(*state.quantities.denial(lemma[0]), ("lemma", number))
                self._propagate()
        except Contradiction:
            return marks
        raise Unreplayable

    def _watch(self, number: int) -> None:
        for view, value in self.lemmas[number][:2]:
            self.watches[self.rank[number]].setdefault(view, {}).setdefault(value, []).append(
                number
            )
            self.state.wanted[view] = True

    def _derive(self, number: int) -> Derivation:
        state = self.state
        saved = state.bounds[:], state.latest[:], state.tallies[:], {**state.free}
        try:
            for literal in self.lemmas[number]:
                state.reach(*literal, SUPPOSED)
            self._propagate()
        except Contradiction:
            supposed, causes = self._traced()
        else:
            raise Unreplayable
        state.bounds, state.latest, state.tallies, state.free = saved
        del state.trail[self.root :]
        self.followed = self.root
        state.unsettled.clear()
        # Others cite the lemma by its own literals, which may say more than was needed.
        never = self.lemmas[number]
        views = {view for view, _ in supposed}
        return Derivation(number, [each for each in never if each[0] in views] or never, causes)

    def _propagate(self) -> None:
        state, trail, (needed, others) = self.state, self.state.trail, self.watches
        deferred: deque[tuple[int, int, int]] = deque()
        while True:
            while self.followed < len(trail):
                view, old, new, _, _ = trail[self.followed]
                self.followed += 1
                state.follow(view, old, new)
                if view in needed:
                    self._wake(view, old, new, NEEDED)
                if view in others:
                    deferred.append((view, old, new))
            if state.unsettled:
                state.settle_work()
            elif deferred:
                self._wake(*deferred.popleft(), OTHERS)
            else:
                return

    def _wake(self, view: int, old: int, new: int, rank: int) -> None:
        state, watches, lemmas, ranks = self.state, self.watches[rank], self.lemmas, self.rank
        bounds, ceiling, units = state.bounds, state.quantities.ceiling, []
        waiting = watches.get(view, {})
        for value in [value for value in waiting if old < value <= new]:
            literal = (view, value)
            for number in waiting.pop(value):
                if number >= self.active or ranks[number] != rank:
                    continue
                lemma = lemmas[number]
                other = lemma[lemma[0] == literal]
                stays = literal
                if other[1] + bounds[other[0] ^ 1] <= ceiling[other[0] >> 1]:  # It could yet hold.
                    for at in range(2, len(lemma)):
                        each = lemma[at]
                        if bounds[each[0]] < each[1] and not state.holds(*each):
                            lemma[0], lemma[1], lemma[at] = other, (stays := each), literal
                            state.wanted[each[0]] = True
                            break
                    else:
                        units.append((other, number))
                watches.setdefault(stays[0], {}).setdefault(stays[1], []).append(number)
        if not waiting:
            watches.pop(view, None)
            state.wanted[view] = view in self.watches[1 - rank]
        for other, number in units:
            state.reach(*state.quantities.denial(other), ("lemma", number, other))

    def _traced(self) -> tuple[list[Literal], list[Cause]]:
        """The supposed literals and the causes, in order, behind the contradiction on the trail."""
        state = self.state
        view = state.trail[-1][0]
        opposite = (view ^ 1, state.bounds[view ^ 1])
        needs: dict[int, int] = {}
        waiting: list[int] = []
        supposed: list[Literal] = []
        causes: list[Cause] = []
        literals = [opposite, state.quantities.denial(opposite)]
        while True:
            for at, value in self._outside_root(literals):
                if at not in needs:
                    heappush(waiting, -at)
                needs[at] = max(value, needs.get(at, value))
            if not waiting:
                return supposed, causes[::-1]
            at = -heappop(waiting)
            view, _, _, cause, _ = state.trail[at]
            if cause is SUPPOSED:
                supposed.append((view, needs[at]))
                literals = []
            else:
                causes.append(cause)
                literals = self._grounds(at, needs[at])

    def _outside_root(self, literals: Iterable[Literal]) -> list[tuple[int, int]]:
        """The events behind the literals. Those at the root are noted, to be derived later."""
        events = []
        for view, value in literals:
            at = self.state.event_behind(view, value)
            if at >= self.root:
                events.append((at, value))
            elif at >= 0:
                self.needs[at] = max(value, self.needs.get(at, value))
            else:
                self.touched.add(view)
        return events

    def _grounds(self, at: int, value: int) -> list[Literal]:
        cause = self.state.trail[at][3]
        if cause[0] != "lemma":
            return grounds(self.state, at, value)
        number, denied = cause[1], cause[2:]
        if self.rank[number] != NEEDED:
            self.rank[number] = NEEDED
            if denied:
                self._watch(number)
        return [each for each in self.lemmas[number] if denied and each != denied[0]]

    def _take_back(self, length: int, found: list[Derivation]) -> None:
        """Shortens the root. An event that the proof needs becomes a lemma of one literal."""
        state = self.state
        while len(state.trail) > length:
            at = len(state.trail) - 1
            view, old, new, cause, previous = state.trail[at]
            if at in self.needs:
                value, self.root = self.needs.pop(at), at
                self._outside_root(self._grounds(at, value))
                if cause[0] != "lemma" or cause[2:]:
                    found.append(
                        Derivation(None, [state.quantities.denial((view, value))], [cause])
                    )
            if at < self.followed:
                state.unfollow(view, old, new)
            state.bounds[view], state.latest[view] = old, previous
            state.trail.pop()
        self.root = self.followed = length
        state.unsettled.clear()
