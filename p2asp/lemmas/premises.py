"""Follows the premises from literals to further literals, as search.lp and tally.lp do.

Each kind of premise that the checker knows has a class:

    link         Links    a start moves the starts that are linked to it
    runs         Runs     a start decides cells of its job, and a cell moves the starts
    slot         Slots    running cells make others idle
    work, pace   Counts   starts add up to work, and work limits starts and further work

The order of the inferences decides which proof is found, but the checker judges every proof.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from p2asp.lemmas.counts import Counts
from p2asp.lemmas.quantities import Cell, Literal, Quantities, Start, View
from p2asp.lemmas.slots import Slots
from p2asp.lemmas.trail import Cause, Trail


class Links:
    """A job starts at least a *gap* after the start of one that it follows. Backward in time, the
    earlier job follows the later."""

    def __init__(self, quantities: Quantities, trail: Trail) -> None:
        self.trail, starts = trail, quantities.starts
        self.followers: dict[View, list[tuple[View, int, Cause]]] = {
            start.view: [] for pair in starts.values() for start in pair
        }
        for earlier, later, lag in quantities.question.links:
            (earlier_start, earlier_end), (later_start, later_end) = starts[earlier], starts[later]
            for leader, follower in (earlier_start, later_start), (later_end, earlier_end):
                gap = leader.length + lag
                cause = ("link", earlier, later, leader.view, gap)
                self.followers[leader.view].append((follower.view, gap, cause))

    def begin(self) -> None:
        for leader in self.followers:
            self.push_followers(leader, self.trail.bounds[leader])

    def push_followers(self, leader: View, first: int) -> None:
        bounds = self.trail.bounds
        for follower, gap, cause in self.followers[leader]:
            if first + gap > bounds[follower]:
                self.trail.reach(follower, first + gap, cause)


class Runs:
    """A job runs in a slot exactly if it starts there, or less than its length before.

    A job's *first run* is the slots that it fills if it starts as early as it can, and its *last
    run* likewise. Each rule is written for one direction, in which the cell's slot is ``time``.
    Its cause ends with its grounds.
    """

    def __init__(self, quantities: Quantities, trail: Trail, slots: Slots) -> None:
        self.starts, self.trail, self.slots = quantities.starts, trail, slots

    def follow_start(self, start: Start, old: int, new: int) -> None:
        """A job is idle in the slots that its start has passed. It starts after any slot of its
        first run in which it is idle, and runs in those that its last run covers too."""
        trail, bounds, is_watched = self.trail, self.trail.bounds, self.trail.is_watched
        job, view, length, cells = start.job, start.view, start.length, start.cells
        for time in range(old, new):
            cell = cells[time]
            if is_watched[cell.idle] and not bounds[cell.idle]:
                trail.reach(cell.idle, 1, ("runs", job, cell.slot, (view, time + 1)))
        last_start = trail.ceiling[view] - bounds[start.opposite]
        # The slots that have now come into its first run, from the farthest one back.
        nearest = old + length if old + length > bounds[view] else bounds[view]
        for time in range(new + length - 1, nearest - 1, -1):
            cell = cells[time]
            if bounds[cell.running]:
                continue
            if bounds[cell.idle] or self.slots.keeps_out(cell):
                unfinished = (view, time - length + 1)
                trail.reach(view, time + 1, ("runs", job, cell.slot, unfinished, (cell.idle, 1)))
                return
            if time >= last_start:
                unfinished, begun = (view, time - length + 1), (start.opposite, -time - length + 1)
                trail.reach(cell.running, 1, ("runs", job, cell.slot, unfinished, begun))

    def follow_running(self, cell: Cell) -> None:
        """A job that runs in a slot starts less than its length before."""
        for start in self.starts[cell.job]:
            first = start.direction * cell.slot - start.length + 1
            if first > self.trail.bounds[start.view]:
                cause = ("runs", cell.job, cell.slot, (cell.running, 1))
                self.trail.reach(start.view, first, cause)

    def follow_idle(self, cell: Cell) -> None:
        """A job that is idle in a slot of its first run starts after that slot."""
        for start in self.starts[cell.job]:
            time = start.direction * cell.slot
            if 0 <= time - self.trail.bounds[start.view] < start.length:
                unfinished = (start.view, time - start.length + 1)
                cause = ("runs", cell.job, cell.slot, (cell.idle, 1), unfinished)
                self.trail.reach(start.view, time + 1, cause)

    def notice_idle(self, cell: Cell) -> None:
        """Makes an undecided cell idle if a start has passed it, or if it has no room."""
        for start in self.starts[cell.job]:
            time = start.direction * cell.slot
            if time < self.trail.bounds[start.view]:
                cause = ("runs", cell.job, cell.slot, (start.view, time + 1))
                self.trail.reach(cell.idle, 1, cause)
                return
        self.slots.keeps_out(cell)


class Premises:
    """Hands each event to the premises that it concerns."""

    def __init__(self, quantities: Quantities, trail: Trail) -> None:
        self.quantities, self.subject, self.trail = quantities, quantities.subject, trail
        self.links = Links(quantities, trail)
        self.slots = Slots(quantities, trail)
        self.runs = Runs(quantities, trail, self.slots)
        self.counts = Counts(quantities, trail, self.slots)

    def begin(self) -> None:
        """Follows the premises from the windows themselves."""
        self.links.begin()
        self.slots.begin()
        self.counts.begin()

    def follow(self, view: View, old: int, new: int) -> None:
        subject = self.subject[view]
        if isinstance(subject, Start):
            if view in self.counts.counted_in:
                self.counts.move_shares(subject, old, new)
            if new == self.trail.bounds[view]:  # Or else a later event pushes them further.
                self.links.push_followers(view, new)
            if subject.length:
                self.runs.follow_start(subject, old, new)
        elif not isinstance(subject, Cell):
            self.counts.follow(subject, new)
        elif view == subject.idle:
            self.runs.follow_idle(subject)
        else:
            self.slots.occupy(subject)
            self.runs.follow_running(subject)
            self.slots.crowd_out(subject.slot)

    def unfollow(self, view: View, old: int, new: int) -> None:
        """Takes an event that was followed out of the slots and the tallies again."""
        subject = self.subject[view]
        if isinstance(subject, Cell) and view == subject.running:
            self.slots.vacate(subject)
        elif isinstance(subject, Start) and view in self.counts.counted_in:
            self.counts.move_shares(subject, old, new, is_undone=True)

    @contextmanager
    def supposing(self) -> Iterator[None]:
        """Forgets afterwards all that happened meanwhile, faster than ``unfollow`` would."""
        length = len(self.trail.events)
        saved = self.slots.free.copy(), self.counts.tallies.copy()
        yield
        self.trail.shorten(length)
        self.slots.free, self.counts.tallies = saved
        self.counts.unsettled.clear()

    def holds(self, view: View, value: int) -> bool:
        """Whether a literal holds. That a job is idle may become an event only now."""
        bounds, cell = self.trail.bounds, self.subject[view]
        if (
            isinstance(cell, Cell)
            and view == cell.idle
            and not (bounds[view] or bounds[cell.running])
        ):
            self.runs.notice_idle(cell)
        return bounds[view] >= value

    def grounds(self, at: int, value: int) -> list[Literal]:
        """Literals from which an event's premise gives its view at least ``value``."""
        view, _, _, cause, _ = self.trail.events[at]
        match cause:
            case ("runs", _, _, *literals):
                return literals
            case ("link", _, _, leader, gap):
                return [(leader, value - gap)]
            case ("slot", pool, _, cell):
                return self.slots.grounds(pool, cell)
            case ("pace", _, _, source, room):
                return [(source, value + room)]
        _, _, _, work = cause
        return self.counts.grounds(work, at, view, value)
