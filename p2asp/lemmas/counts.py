"""The premises "work" and "pace", about the pools that tally.lp counts.

All is written for one direction of time, and serves the other too. A job's *share* of a Work is
the number of its slots that lie from ``since`` on, if it starts as early as it can.
"""

from collections import defaultdict

from p2asp.lemmas.quantities import FORWARD, Literal, Quantities, Start, View, Work
from p2asp.lemmas.slots import Slots
from p2asp.lemmas.trail import Trail


def _share(first: int, length: int, since: int) -> int:
    return length if first >= since else max(0, first + length - since)


class Counts:
    """A Work's *tally* is the sum of its jobs' shares, each times its amount. Tallies change with
    every start, so their premise waits until the cheaper ones have no more to say."""

    def __init__(self, quantities: Quantities, trail: Trail, slots: Slots) -> None:
        self.quantities, self.trail, self.users = quantities, trail, slots.users
        self.tallies: dict[View, int] = {}
        self.unsettled: dict[View, None] = {}  # Work whose premise may say more now, as a stack.
        self.resting: set[View] = set()  # Work that is too uncertain to be worth following.
        # By pool and direction, and then by ``since``.
        self.series: dict[tuple[int, int], dict[int, Work]] = defaultdict(dict)
        # By the view of a start: each series that it counts in, with the job's amount.
        self.counted_in: dict[View, list[tuple[dict[int, Work], int]]] = defaultdict(list)
        self._known_workers: dict[View, list[tuple[Start, int]]] = {}
        for pair in quantities.work.values():
            for work in pair:
                self.series[work.pool, work.direction][work.since] = work
        for (pool, direction), series in self.series.items():
            self._count_initial_work(series, pool, direction)
        self.initial_tallies = dict(self.tallies)

    def _count_initial_work(self, series: dict[int, Work], pool: int, direction: int) -> None:
        load: dict[int, int] = defaultdict(int)
        for job, amount in self.quantities.question.pools[pool].amounts.items():
            forward, backward = self.quantities.starts[job]
            start = forward if direction == FORWARD else backward
            self.counted_in[start.view].append((series, amount))
            first = self.quantities.initial[start.view]
            for slot in range(first, first + start.length):
                load[slot] += amount
        tally = 0
        for since in sorted(series, reverse=True):
            self.tallies[series[since].view] = tally = tally + load[since]

    def _workers(self, work: Work) -> list[tuple[Start, int]]:
        """The jobs that could use the pool in the slot that begins at the work's time."""
        if work.view not in self._known_workers:
            amounts = self.quantities.question.pools[work.pool].amounts
            self._known_workers[work.view] = [
                (self.quantities.starts[cell.job][work.direction != FORWARD], amounts[cell.job])
                for cell, _, _ in self.users.get(work.time, ())
                if cell.job in amounts
            ]
        return self._known_workers[work.view]

    def begin(self) -> None:
        for after, before in self.quantities.work.values():
            self.unsettled[after.view] = self.unsettled[before.view] = None

    def rest_uncertain_work(self) -> None:
        """Gives up the counts that tally.lp leaves out."""
        quantities, bounds = self.quantities, self.trail.bounds
        for after, before in quantities.work.values():
            spread = quantities.ceiling[after.view] - bounds[after.view] - bounds[before.view]
            if spread > (quantities.question.pools[after.pool].spread or 0):
                self.resting |= {after.view, before.view}

    def move_shares(self, start: Start, old: int, new: int, is_undone: bool = False) -> None:
        """A later start moves some of a job's work past each slot that it could have run in."""
        length, tallies, unsettled = start.length, self.tallies, self.unsettled
        for series, amount in self.counted_in[start.view]:
            for since in range(old + 1, new + length):
                more = amount * (_share(new, length, since) - _share(old, length, since))
                view = series[since].view
                tallies[view] += -more if is_undone else more
                unsettled[view] = None

    def follow(self, work: Work, value: int) -> None:
        """Pace: what its first slot has no room for is still to be done after that slot."""
        self.unsettled[work.opposite] = None
        slot = work.direction * work.since
        if slot in self.quantities.slots:
            onward = self.series[work.pool, work.direction][work.since + 1].view
            if onward not in self.resting:
                room = self.quantities.room(work.pool, slot)
                self.trail.reach(onward, value - room, ("pace", work.pool, slot, work.view, room))

    def settle_one(self) -> None:
        """Work is at least its tally, and no job can have a share that would raise it above its
        upper bound. Every event must have been followed."""
        view, _ = self.unsettled.popitem()
        if view in self.resting:
            return
        trail, bounds, work = self.trail, self.trail.bounds, self.quantities.subject[view]
        assert isinstance(work, Work)
        cause = ("work", work.pool, work.time, work)
        trail.reach(view, self.tallies[view], cause)
        spare = trail.ceiling[view] - bounds[work.opposite] - self.tallies[view]
        for start, amount in self._workers(work):
            if spare < amount * start.length:
                most = _share(bounds[start.view], start.length, work.since) + spare // amount
                if most < start.length:
                    last_slot = work.since + most - 1
                    trail.reach(start.opposite, -last_slot, cause)

    def grounds(self, work: Work, at: int, view: View, value: int) -> list[Literal]:
        """For a literal that ``settle_one`` gave at an event: starts that make up enough tally."""
        trail, initial, since = self.trail, self.quantities.initial, work.since
        literals, gains, enough = [], [], value
        for start, amount in self._workers(work):
            length = start.length
            at_first = _share(initial[start.view], length, since)
            if start.opposite == view:  # Were the literal false, this job would bring too much.
                elsewhere = trail.value_before(work.opposite, at)
                literals.append((work.opposite, elsewhere))
                last_slot = -value + 1  # The earliest that the literal rules out.
                own_gain = amount * (min(length, last_slot + 1 - since) - at_first)
                enough = trail.ceiling[work.view] - elsewhere + 1 - own_gain
                continue
            by_then = _share(trail.value_before(start.view, at), length, since)
            if by_then > at_first:
                literal = (start.view, since - length + by_then)
                gains.append((literal, amount * (by_then - at_first)))
        tally = self.initial_tallies[work.view]
        for literal, gain in sorted(gains, key=lambda each: trail.event_behind(*each[0])):
            if tally < enough:
                literals.append(literal)
                tally += gain
        return literals
