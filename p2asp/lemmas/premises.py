"""Follows the premises from literals to further literals, as search.lp and tally.lp do.

Each kind of premise that the checker knows has a class:

    link         Links    a start moves the starts that are linked to it
    runs         Runs     a start decides cells of its job, and a cell moves the starts
    slot, takes  Slots    running cells make others idle, or rule out their options
    choice       Choices  some options decide the others
    span         Spans    the start, the end and the options of a job that pauses limit each other
    work, pace   Counts   starts add up to work, and work limits starts and further work

The order of the inferences decides which proof is found, but the checker judges every proof.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from p2asp.asp.people import job_of
from p2asp.lemmas.counts import Counts
from p2asp.lemmas.people import Choices, Spans
from p2asp.lemmas.quantities import Cell, Claim, Literal, Option, Quantities, Run, Start, View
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
                cause = ("link", job_of(earlier), job_of(later), leader.view, gap)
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
    """A job runs in a slot exactly if it has started by then, and has not ended.

    A job's *first run* is the slots that it fills if it starts as early as it can, and its *last
    run* likewise. Each rule is written for one direction, in which the cell's slot is ``time``.
    Its cause ends with its grounds.
    """

    def __init__(self, quantities: Quantities, trail: Trail, slots: Slots) -> None:
        self.runs, self.trail, self.slots = quantities.runs, trail, slots
        runs = [run for pair in self.runs.values() for run in pair if run.cells]
        self.led_by = {run.lead: run for run in runs}
        self.ended_by = {run.tail: run for run in runs}

    def follow_lead(self, run: Run, old: int, new: int) -> None:
        """A job is idle in the slots that its start has passed."""
        trail, bounds, is_watched = self.trail, self.trail.bounds, self.trail.is_watched
        for time in range(old, new):
            if (cell := run.cells.get(time)) and not bounds[cell.idle]:
                is_awaited = is_watched[cell.idle]
                for claim in cell.claims:
                    is_awaited = is_awaited or is_watched[claim.idle]
                if is_awaited:
                    trail.reach(cell.idle, 1, ("runs", run.job, cell.slot, (run.lead, time + 1)))

    def follow_tail(self, run: Run, old: int, new: int) -> None:
        """A job starts after any slot of its first run in which it is idle, and runs in those that
        its last run covers too."""
        trail, bounds = self.trail, self.trail.bounds
        job, lead, length, cells = run.job, run.lead, run.length, run.cells
        opposite = trail.opposite[lead]
        last_start = trail.ceiling[lead] - bounds[opposite]
        # The slots that have now come into its first run, from the farthest one back.
        nearest = old + length if old + length > bounds[lead] else bounds[lead]
        for time in range(new + length - 1, nearest - 1, -1):
            cell = cells[time]
            if bounds[cell.running]:
                continue
            unfinished = (run.tail, time - length + 1)
            if bounds[cell.idle] or self.slots.keeps_out(cell):
                trail.reach(lead, time + 1, ("runs", job, cell.slot, unfinished, (cell.idle, 1)))
                return
            if time >= last_start:
                begun = (opposite, trail.ceiling[lead] - time)
                trail.reach(cell.running, 1, ("runs", job, cell.slot, unfinished, begun))

    def follow_running(self, cell: Cell) -> None:
        """A job that runs in a slot ends after it."""
        for run in self.runs[cell.job]:
            first = run.direction * cell.slot - run.length + 1
            if first > self.trail.bounds[run.tail]:
                self.trail.reach(run.tail, first, ("runs", cell.job, cell.slot, (cell.running, 1)))

    def follow_idle(self, cell: Cell) -> None:
        """A job that is idle in a slot of its first run starts after that slot."""
        bounds = self.trail.bounds
        for run in self.runs[cell.job]:
            time = run.direction * cell.slot
            if bounds[run.lead] <= time < bounds[run.tail] + run.length:
                unfinished = (run.tail, time - run.length + 1)
                cause = ("runs", cell.job, cell.slot, (cell.idle, 1), unfinished)
                self.trail.reach(run.lead, time + 1, cause)

    def notice_idle(self, cell: Cell) -> None:
        """Makes an undecided cell idle if a start has passed it, or if it has no room."""
        for run in self.runs[cell.job]:
            time = run.direction * cell.slot
            if time < self.trail.bounds[run.lead]:
                self.trail.reach(cell.idle, 1, ("runs", cell.job, cell.slot, (run.lead, time + 1)))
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
        self.choices = Choices(quantities, trail)
        self.spans = Spans(quantities, trail)

    def begin(self) -> None:
        """Follows the premises from the windows themselves."""
        for premise in (self.links, self.slots, self.counts, self.choices, self.spans):
            premise.begin()
        for forward, _ in self.quantities.runs.values():
            for cell in forward.cells.values():
                self.slots.follow_claims(cell)

    def follow(self, view: View, old: int, new: int) -> None:
        subject = self.subject[view]
        if isinstance(subject, Start):
            self._follow_start(subject, old, new)
        elif isinstance(subject, Cell):
            if view == subject.idle:
                self.runs.follow_idle(subject)
            else:
                self.slots.occupy(subject)
                self.runs.follow_running(subject)
                if subject.takes:
                    self.slots.crowd_out(subject.slot)
            if subject.claims:
                self.slots.follow_claims(subject)
        elif isinstance(subject, Claim):
            if view == subject.running:
                self.slots.occupy(subject)
                self.slots.crowd_out(subject.cell.slot)
            self.slots.settle(subject)
        elif isinstance(subject, Option):
            self.choices.follow(subject.job)
            self.spans.follow(subject.job)
            self.slots.follow_option(subject)
        else:
            self.counts.follow(subject, new)

    def _follow_start(self, start: Start, old: int, new: int) -> None:
        view, runs = start.view, self.runs
        if view in self.counts.counted_in:
            self.counts.move_shares(start, old, new)
        if new == self.trail.bounds[view]:  # Or else a later event pushes them further.
            self.links.push_followers(view, new)
            if not start.length:
                self.spans.follow(job_of(start.job))
        if view in runs.led_by:
            runs.follow_lead(runs.led_by[view], old, new)
        if view in runs.ended_by:
            runs.follow_tail(runs.ended_by[view], old, new)

    def unfollow(self, view: View, old: int, new: int) -> None:
        """Takes an event that was followed out of the slots and the tallies again."""
        subject = self.subject[view]
        if isinstance(subject, Cell | Claim) and view == subject.running:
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
        bounds, subject = self.trail.bounds, self.subject[view]
        if (
            isinstance(subject, (Cell, Claim))
            and view == subject.idle
            and not (bounds[view] or bounds[subject.running])
        ):
            if isinstance(subject, Cell):
                self.runs.notice_idle(subject)
            else:
                self.holds(subject.cell.idle, 1)
                self.slots.notice_idle(subject)
        return bounds[view] >= value

    def grounds(self, at: int, value: int) -> list[Literal]:
        """Literals from which an event's premise gives its view at least ``value``."""
        view, _, _, cause, _ = self.trail.events[at]
        match cause:
            case ("runs" | "takes" | "choice" | "span", _, _, *literals):
                return literals
            case ("link", _, _, leader, gap):
                return [(leader, value - gap)]
            case ("slot", pool, _, cell):
                return self.slots.grounds(pool, cell)
            case ("pace", _, _, source, room):
                return [(source, value + room)]
        _, _, _, work = cause
        return self.counts.grounds(work, at, view, value)
