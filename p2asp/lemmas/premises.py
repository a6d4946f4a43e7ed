"""Follows links and pools from literals to further literals, as search.lp and tally.lp do.

Each rise of a view is an *event* on the *trail*, with the premise or lemma that caused it, so that
a contradiction can be traced back to the few events that it needed.
"""

from collections import defaultdict
from typing import Any, NamedTuple

from p2asp.lemmas.quantities import RUNS, START, Literal, Quantities

# As the checker names it, such as ("link", 3, 7), and then perhaps the literals that it rests on.
Cause = tuple[Any, ...]
SUPPOSED: Cause = ("supposed",)


class Event(NamedTuple):
    view: int
    old: int
    new: int
    cause: Cause
    previous: int  # The view's event before this one, or -1.


class Contradiction(Exception):
    """The last event on the trail left its quantity no value."""


class Premises:
    """``bounds`` holds each view's value. ``tallies`` holds, for the events followed so far, the
    work behind each view of work, and the room that is left in each pool and slot."""

    def __init__(self, quantities: Quantities) -> None:
        self.quantities, question = quantities, quantities.question
        self.bounds = list(quantities.initial)
        self.latest = [-1] * len(self.bounds)
        self.trail: list[Any] = []  # Events as plain tuples, which are faster to make.
        self.tallies = [0] * len(self.bounds)
        self.unsettled: dict[int, None] = {}  # Views of work whose premise may say more now.
        self.wanted = bytearray(len(self.bounds))  # Views that are worth an event of their own.
        self.links: dict[int, list[tuple[int, int, Cause]]] = defaultdict(list)
        start, length = quantities.start, quantities.length
        for earlier, later, lag in question.links:
            cause = ("link", earlier, later, lag)
            self.links[start[earlier]].append((start[later], length[earlier] + lag, cause))
            self.links[start[later] + 1].append((start[earlier] + 1, length[later] + lag, cause))
        self.slots: dict[int, list[Any]] = defaultdict(list)  # By the view of a job running.
        self.initial_slots = []
        for (pool, slot), users in quantities.users.items():
            views = [(quantities.runs[job] + 2 * slot, amount) for job, amount in users]
            entry = (len(self.tallies), views, ("slot", pool, slot))
            taken = sum(amount for view, amount in views if self.bounds[view])
            self.tallies.append(quantities.room(pool, slot) - taken)
            self.initial_slots.append(entry)
            for view, amount in views:
                self.slots[view].append((amount, entry))
        self.counted: dict[int, list[tuple[int, int]]] = defaultdict(list)  # By job.
        for pool, facts in enumerate(question.pools):
            if facts.spread is not None:
                self._count_initial_work(pool)
        self.initial_tallies = list(self.tallies)
        self.resting: set[int] = set()  # Quantities of work that are too uncertain to follow.

    def _count_initial_work(self, pool: int) -> None:
        quantities = self.quantities
        early: dict[int, int] = defaultdict(int)
        tardy: dict[int, int] = defaultdict(int)
        for job, amount in quantities.question.pools[pool].amounts.items():
            self.counted[job].append((pool, amount))
            for load, start in zip((early, tardy), quantities.question.windows[job], strict=True):
                for slot in range(start, start + quantities.length[job]):
                    load[slot] += amount
        before, after = 0, sum(early.values())
        for (owner, time), view in quantities.work.items():
            if owner == pool:
                self.tallies[view], self.tallies[view + 1] = after, before
                before, after = before + tardy[time], after - early[time]

    def reach(self, view: int, value: int, cause: Cause) -> None:
        bounds = self.bounds
        if value > bounds[view]:
            self.trail.append((view, bounds[view], value, cause, self.latest[view]))
            bounds[view], self.latest[view] = value, len(self.trail) - 1
            if value + bounds[view ^ 1] > self.quantities.ceiling[view >> 1]:
                raise Contradiction

    def begin(self) -> None:
        """Follows the premises from the windows themselves."""
        for view, links in self.links.items():
            for other, gap, cause in links:
                self.reach(other, self.bounds[view] + gap, cause)
        for entry in self.initial_slots:
            self._fill(*entry)
        for view in self.quantities.work.values():
            self.unsettled[view] = self.unsettled[view + 1] = None

    def rest_uncertain_work(self) -> None:
        pools, ceiling = self.quantities.question.pools, self.quantities.ceiling
        for (pool, _), view in self.quantities.work.items():
            spread = ceiling[view >> 1] - self.bounds[view] - self.bounds[view + 1]
            if spread > (pools[pool].spread or 0):
                self.resting.add(view >> 1)

    def follow(self, view: int, old: int, new: int) -> None:
        kind, owner, time = self.quantities.meaning[view >> 1]
        self.count(view, old, new, 1)
        if kind == START:
            self._follow_start(view, owner, old, new)
        elif kind == RUNS:
            self._follow_running(view, owner, time)
        else:
            self.unsettled[view ^ 1] = None
            slot = time - (view & 1)
            if slot in self.quantities.slots:
                onward = self.quantities.work[owner, slot + 1 - (view & 1)] + (view & 1)
                room = self.quantities.room(owner, slot)
                if onward >> 1 not in self.resting:
                    self.reach(onward, new - room, ("pace", owner, slot, view, room))

    def count(self, view: int, old: int, new: int, sign: int) -> None:
        """Enters an event in the tallies, or with ``sign`` -1 takes it out again."""
        kind, job, _ = self.quantities.meaning[view >> 1]
        if kind == RUNS:
            for amount, entry in self.slots.get(view, ()):
                self.tallies[entry[0]] -= sign * amount
        elif kind == START and job in self.counted:
            length, back, work = self.quantities.length[job], view & 1, self.quantities.work
            for pool, amount in self.counted[job]:
                for time in range(old + 1, new + length):
                    counted = work[pool, 1 - time if back else time] + back
                    more = min(length, new + length - time) - max(0, old + length - time)
                    self.tallies[counted] += sign * amount * more
                    self.unsettled[counted] = None

    def _follow_start(self, view: int, job: int, old: int, new: int) -> None:
        bounds, reach, length = self.bounds, self.reach, self.quantities.length[job]
        for other, gap, cause in self.links.get(view, ()):
            if new + gap > bounds[other]:
                reach(other, new + gap, cause)
        if not length:
            return
        sign, runs = -1 if view & 1 else 1, self.quantities.runs[job]
        for slot in range(old, new):
            idle = runs + 2 * sign * slot + 1
            if self.wanted[idle] and not bounds[idle]:
                reach(idle, 1, ("runs", job, sign * slot, (view, slot + 1)))
        last = 1 - length - bounds[view ^ 1]
        for slot in reversed(range(max(new, old + length), new + length)):
            running, begun = runs + 2 * sign * slot, (view, slot - length + 1)
            if bounds[running + 1]:
                reach(view, slot + 1, ("runs", job, sign * slot, begun, (running + 1, 1)))
            elif slot >= last:
                reach(running, 1, ("runs", job, sign * slot, begun, (view ^ 1, 1 - length - slot)))

    def _follow_running(self, view: int, job: int, slot: int) -> None:
        length, start = self.quantities.length[job], self.quantities.start[job]
        for side, time in ((start, slot), (start + 1, -slot)):
            if not view & 1:
                self.reach(side, time - length + 1, ("runs", job, slot, (view, 1)))
            elif time - length < self.bounds[side] <= time:
                self.reach(
                    side, time + 1, ("runs", job, slot, (view, 1), (side, time - length + 1))
                )
        for _, entry in self.slots.get(view, ()):
            self._fill(*entry)

    def _fill(self, tally: int, views: list[tuple[int, int]], cause: Cause) -> None:
        """The views come largest amount first."""
        bounds, spare = self.bounds, self.tallies[tally]
        if spare < 0:
            self.reach(
                max((v for v, _ in views if bounds[v]), key=self.latest.__getitem__) + 1, 1, cause
            )
        for view, amount in views:
            if amount <= spare:
                break
            if not bounds[view] and not bounds[view + 1]:
                self.reach(view + 1, 1, cause)

    def settle_work(self) -> None:
        """Follows the premise of one view of work. Every event must have been followed."""
        quantities, bounds = self.quantities, self.bounds
        view = self.unsettled.popitem()[0]
        if view >> 1 in self.resting:
            return
        _, pool, time = quantities.meaning[view >> 1]
        back, cause = view & 1, ("work", pool, time, view)
        self.reach(view, self.tallies[view], cause)
        spare = quantities.ceiling[view >> 1] - bounds[view ^ 1] - self.tallies[view]
        since = 1 - time if back else time
        for job, amount in quantities.users.get((pool, time), ()):
            length, start = quantities.length[job], quantities.start[job] + back
            if spare < amount * length:
                allowed = max(0, bounds[start] + length - since) + spare // amount
                if allowed < length:
                    self.reach(start ^ 1, 1 - since - allowed, cause)

    def event_behind(self, view: int, value: int) -> int:
        """The event that made a literal hold, or -1 if it held from the first."""
        at, trail = self.latest[view], self.trail
        while at >= 0 and trail[at][1] >= value:
            at = trail[at][4]
        return at

    def value_before(self, view: int, event: int) -> int:
        at, value = self.latest[view], self.bounds[view]
        while at >= event:
            _, value, _, _, at = self.trail[at]
        return value

    def grounds(self, at: int, value: int) -> list[Literal]:
        """Literals from which an event's premise gives its view at least ``value``."""
        view, _, _, cause, _ = self.trail[at]
        quantities = self.quantities
        match cause:
            case ("runs", _, _, *literals):
                return literals
            case ("link", earlier, later, lag):
                source = later if view & 1 else earlier
                return [
                    (quantities.start[source] + (view & 1), value - quantities.length[source] - lag)
                ]
            case ("pace", _, _, source, room):
                return [(source, value + room)]
            case ("slot", pool, slot):
                users = [
                    (quantities.runs[job] + 2 * slot, n) for job, n in quantities.users[pool, slot]
                ]
                others = [
                    (user, 1, n)
                    for user, n in users
                    if user != view - 1 and self.value_before(user, at)
                ]
                return self._earliest(
                    others, quantities.room(pool, slot) - dict(users)[view - 1] + 1
                )
        return self._grounds_in_work(at, value)

    def _grounds_in_work(self, at: int, value: int) -> list[Literal]:
        quantities, (view, _, _, (_, pool, time, counted), _) = self.quantities, self.trail[at]
        back, literals = counted & 1, []
        since, missing = 1 - time if back else time, value - self.initial_tallies[counted]
        gains = []
        for job, amount in quantities.users.get((pool, time), ()):
            length, start = quantities.length[job], quantities.start[job] + back
            at_first, by_then = (
                max(0, min(length, first + length - since))
                for first in (quantities.initial[start], self.value_before(start, at))
            )
            if start == view ^ 1:  # Were the literal false, this job would bring too much work.
                opposite = self.value_before(counted ^ 1, at)
                literals.append((counted ^ 1, opposite))
                missing = (
                    quantities.ceiling[counted >> 1] - opposite + 1 - self.initial_tallies[counted]
                )
                missing -= amount * (min(length, 2 - since - value) - at_first)
            elif by_then > at_first:
                gains.append((start, since - length + by_then, amount * (by_then - at_first)))
        return literals + self._earliest(gains, missing)

    def _earliest(self, weighted: list[tuple[int, int, int]], missing: int) -> list[Literal]:
        """The literals that held first, until their weights make up what is missing."""
        chosen = []
        for view, value, weight in sorted(weighted, key=lambda each: self.event_behind(*each[:2])):
            if missing > 0:
                chosen.append((view, value))
                missing -= weight
        return chosen
