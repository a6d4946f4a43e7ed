"""Finds out which learned clauses a refutation needs, and the order of each one's reasons.

It adds the lemmas unchecked until they contradict the premises, and then works backwards: only a
lemma that a later one used is derived. To derive one is to suppose its literals, follow the
premises and the earlier lemmas to a contradiction, and trace that back. Lemmas that are already
needed are tried before others, which keeps the proof small.

The *root* is the part of the trail that holds without any supposition. An event there that the
proof relies on becomes a lemma of one literal, so that it is derived only once.
"""

from collections import deque
from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

from p2asp.asp.people import job_of
from p2asp.lemmas.premises import Premises
from p2asp.lemmas.quantities import Cell, Literal, Quantities, Start, View
from p2asp.lemmas.trail import NO_EVENT, Cause, Contradiction, Trail
from p2asp.lemmas.watches import Lemma, Watches
from p2asp.runtime.limits import Clock

_SUPPOSED: Cause = ("supposed",)


class Derivation(NamedTuple):
    """With the literals of ``never``, the causes in ``by`` lead to a contradiction."""

    lemma: int | None  # Its number in the log, if it is from there.
    never: list[Literal]
    by: list[Cause]


class Unreplayable(Exception):
    """A lemma that is needed does not follow by propagation alone."""


class Replay:
    def __init__(
        self, quantities: Quantities, lemmas: Iterable[list[Literal]], clock: Clock
    ) -> None:
        """The question's cases come before the ``lemmas``, and need no derivation."""
        self.quantities, self.clock = quantities, clock
        self.cases = list(map(quantities.literals_of, quantities.question.cases or ()))
        every = chain(map(list, self.cases), lemmas)
        self.lemmas = [Lemma(number, literals) for number, literals in enumerate(every)]
        self.trail = Trail(quantities)
        self.premises = Premises(quantities, self.trail)
        self.needed = Watches(self.premises, of_needed=True)
        self.others = Watches(self.premises, of_needed=False)
        self.followed = 0  # How many events have been followed.
        self.root = 0  # How many are in the root.
        self.relied_on: dict[int, int] = {}  # By event in the root: the value that is needed.
        self.touched: set[View] = set()  # Those whose initial values the proof relies on.

    def derivations(self) -> list[Derivation]:
        """In the order in which the checker takes them. The last supposes nothing."""
        added = self._add_until_contradiction()
        found = [Derivation(None, *self._trace_contradiction())]
        found += self._shorten_root(self.root)
        for lemma, root_before in reversed(added):
            self.clock.check()
            lemma.is_retired = True
            found += self._shorten_root(root_before)
            if lemma.is_needed:
                found.append(self._derive(lemma))
        found += self._shorten_root(0)
        return found[::-1]

    def touched_jobs(self) -> set[int]:
        """The jobs on whose windows the derivations rely."""
        subjects = (self.quantities.subject[view] for view in self.touched)
        return {job_of(subject.job) for subject in subjects if isinstance(subject, Start | Cell)}

    def _add_until_contradiction(self) -> list[tuple[Lemma, int]]:
        """Returns the lemmas that it added, each with the length of the root before it."""
        added = []
        try:
            self.premises.begin()
            self._propagate()
            self.premises.counts.rest_uncertain_work()
            for lemma in self.lemmas:
                self.clock.check()
                self.root = len(self.trail.events)
                added.append((lemma, self.root))
                self._add(lemma)
                self._propagate()
        except Contradiction:
            return added
        raise Unreplayable

    def _add(self, lemma: Lemma) -> None:
        """The lemma loses the literals that hold in the root, unless all of them do."""
        undecided = [each for each in lemma.literals if not self.premises.holds(*each)]
        lemma.literals = undecided or lemma.literals[:1]
        if len(lemma.literals) > 1:
            self.others.add(lemma)
        elif lemma.literals:
            (only,) = lemma.literals
            self.trail.reach(*self.quantities.denial(only), ("lemma", lemma.number, only))

    def _derive(self, lemma: Lemma) -> Derivation:
        with self.premises.supposing():
            try:
                for view, value in lemma.literals:
                    self.trail.reach(view, value, _SUPPOSED)
                if lemma.number < len(self.cases):
                    self._cite(lemma.number)
                self._propagate()
            except Contradiction:
                supposed, causes = self._trace_contradiction()
            else:
                raise Unreplayable
        self.followed = self.root
        # Others cite the lemma by its own literals, which may say more than was needed.
        views = {view for view, _ in supposed}
        used = [(view, value) for view, value in lemma.literals if view in views]
        return Derivation(lemma.number, used or lemma.literals, causes)

    def _cite(self, number: int) -> None:
        """A case contradicts the literals of its own lemma, with those that hold in the root."""
        if all([self.premises.holds(*each) for each in self.cases[number]]):  # noqa: C419
            last = self.cases[number][-1]
            self.trail.reach(*self.quantities.denial(last), ("case", number, last))

    def _propagate(self) -> None:
        """Follows the cheap premises and the needed lemmas, then work, then the other lemmas."""
        premises, counts, events = self.premises, self.premises.counts, self.trail.events
        needed, others = self.needed, self.others
        deferred: deque[tuple[View, int, int]] = deque()
        while True:
            while self.followed < len(events):
                view, old, new, _, _ = events[self.followed]
                self.followed += 1
                premises.follow(view, old, new)
                if view in needed.asleep:
                    needed.wake(view, old, new, others)
                if view in others.asleep:
                    deferred.append((view, old, new))
            if counts.unsettled:
                counts.settle_one()
            elif deferred:
                view, old, new = deferred.popleft()
                others.wake(view, old, new, needed)
            else:
                return

    def _trace_contradiction(self) -> tuple[list[Literal], list[Cause]]:
        """The supposed literals and the causes, in order, behind the trail's last event."""
        trail = self.trail
        view, *_ = trail.events[-1]
        contradicted = (trail.opposite[view], trail.bounds[trail.opposite[view]])
        literals = [contradicted, self.quantities.denial(contradicted)]
        values: dict[int, int] = {}  # By event: the value that is needed.
        latest_first: list[int] = []  # A heap of the events that are still to be traced, negated.
        supposed: list[Literal] = []
        causes: list[Cause] = []
        while True:
            for at, value in self._rely_on(literals):
                if at not in values:
                    heappush(latest_first, -at)
                if at not in values or value > values[at]:
                    values[at] = value
            if not latest_first:
                return supposed, causes[::-1]
            at = -heappop(latest_first)
            view, _, _, cause, _ = trail.events[at]
            if cause is _SUPPOSED:
                supposed.append((view, values[at]))
                literals = []
            else:
                causes.append(cause)
                literals = self._grounds(at, cause, values[at])

    def _rely_on(self, literals: Iterable[Literal]) -> list[tuple[int, int]]:
        """Notes those that hold in the root. Returns the event and value of each of the rest."""
        events = []
        for view, value in literals:
            at = self.trail.event_behind(view, value)
            if at >= self.root:
                events.append((at, value))
            elif at == NO_EVENT:
                self.touched.add(view)
            else:
                self.relied_on[at] = max(value, self.relied_on.get(at, value))
        return events

    def _grounds(self, at: int, cause: Cause, value: int) -> list[Literal]:
        """A lemma that is the cause becomes needed."""
        if cause[0] == "case":
            return [each for each in self.cases[cause[1]] if each != cause[2]]
        if cause[0] != "lemma":
            return self.premises.grounds(at, value)
        _, number, denied = cause
        lemma = self.lemmas[number]
        if not lemma.is_needed:
            lemma.is_needed = True
            if len(lemma.literals) > 1:
                self.needed.add(lemma)
        return [each for each in lemma.literals if each != denied]

    def _shorten_root(self, length: int) -> list[Derivation]:
        """Takes events back. Returns a derivation for each that the proof relies on, last first."""
        trail, found = self.trail, []
        for at in reversed(range(length, len(trail.events))):
            view, old, new, cause, _ = trail.events[at]
            if at in self.relied_on:
                trail.shorten(at + 1)
                value, self.root = self.relied_on.pop(at), at
                self._rely_on(self._grounds(at, cause, value))
                is_a_lemma_already = (
                    cause[0] == "lemma" and len(self.lemmas[cause[1]].literals) == 1
                )
                if not is_a_lemma_already:
                    found.append(Derivation(None, [self.quantities.denial((view, value))], [cause]))
            if at < self.followed:
                self.premises.unfollow(view, old, new)
        trail.shorten(length)
        self.root = self.followed = length
        self.premises.counts.unsettled.clear()
        return found
