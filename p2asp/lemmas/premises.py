"""Follows links and pools from literals to further literals, as search.lp and tally.lp do.

Each rise of a view is an *event* on the *trail*, with the premise or lemma that caused it, so that
a contradiction can be traced back to the few events that it needed.
"""

from collections import defaultdict
from typing import Any

from p2asp.lemmas.quantities import RUNS, START, WORK, Quantities
from p2asp.scheduling.packing import pack

# As the checker names it, such as ("link", 3, 7), and then perhaps the literals that it rests on.
Cause = tuple[Any, ...]
SUPPOSED: Cause = ("supposed",)


# A view, its old and new value, the cause, and the view's event before this one or else -1.
Event = tuple[int, int, int, Cause, int]


class Contradiction(Exception):
    """The last event on the trail left its quantity no value."""


class Premises:
    """``bounds`` holds each view's value. For the events followed so far, ``tallies`` holds the
    work behind each view of work, and ``free`` the room that is left in each slot.

    As in a Timetable, one int holds the room in all pools, each in a field topped by a guard bit.
    That a job does not fit a slot is an event only if its start or some lemma depends on it.
    """

    def __init__(self, quantities: Quantities) -> None:
        self.quantities, question = quantities, quantities.question
        self.bounds = list(quantities.initial)
        self.latest = [-1] * len(self.bounds)
        self.trail: list[Event] = []
        self.tallies = [0] * len(self.bounds) if quantities.work else []
        self.unsettled: dict[int, None] = {}  # Views of work whose premise may say more now.
        self.wanted = [False] * len(self.bounds)  # By view: whether a lemma waits for it to rise.
        start, length = quantities.start, quantities.length
        self.links: dict[int, list[tuple[int, int, Cause]]] = {
            view + back: [] for view in start.values() for back in (0, 1)
        }
        for earlier, later, lag in question.links:
            cause = ("link", earlier, later, lag)
            self.links[start[earlier]].append((start[later], length[earlier] + lag, cause))
            self.links[start[later] + 1].append((start[earlier] + 1, length[later] + lag, cause))
        self._lay_out_room()
        self.counted: dict[int, list[tuple[int, int]]] = defaultdict(list)  # By job.
        for pool, facts in enumerate(question.pools):
            if facts.spread is not None:
                self._count_initial_work(pool)
        self._known_workers: dict[tuple[int, int], list[tuple[int, int]]] = {}
        self.initial_tallies = list(self.tallies)
        self.resting: set[int] = set()  # Quantities of work that are too uncertain to follow.

    def _lay_out_room(self) -> None:
        quantities, question = self.quantities, self.quantities.question
        self.packed = pack(question.pools)
        self.takes = dict.fromkeys(question.windows, 0) | self.packed.takes
        self.guards = self.packed.guards
        self.free = dict.fromkeys(quantities.slots, self.packed.all_free)
        for begin, end, missing in self.packed.closed:
            for slot in quantities.slots:
                if begin <= slot < end:
                    self.free[slot] -= missing
        # By slot, for each job: what it takes, its views of running and starting, and its length.
        self.users: dict[int, list[tuple[int, int, int, int]]] = {slot: [] for slot in self.free}
        for job, (first, last) in question.windows.items():
            takes, runs = self.takes[job], quantities.runs[job]
            start, length = quantities.start[job], quantities.length[job]
            for slot in range(first, last + length) if takes else ():
                self.users[slot].append((takes, runs + 2 * slot, start, length))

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
            latest, trail = self.latest, self.trail
            trail.append((view, bounds[view], value, cause, latest[view]))
            bounds[view], latest[view] = value, len(trail) - 1
            if value + bounds[view ^ 1] > self.quantities.ceiling[view >> 1]:
                raise Contradiction

    def holds(self, view: int, value: int) -> bool:
        """Whether a literal holds. If a job turns out not to run, that becomes an event now."""
        bounds, (kind, job, slot) = self.bounds, self.quantities.meaning[view >> 1]
        if kind == RUNS and view & 1 and not bounds[view] and not bounds[view - 1]:
            start, takes = self.quantities.start[job], self.takes[job]
            if slot < bounds[start]:
                self.reach(view, 1, ("runs", job, slot, (start, slot + 1)))
            elif -slot < bounds[start + 1]:
                self.reach(view, 1, ("runs", job, slot, (start + 1, 1 - slot)))
            elif (self.free[slot] - takes) & self.guards != self.guards:
                self._keep_out(view - 1, slot, takes)
        return bounds[view] >= value

    def begin(self) -> None:
        """Follows the premises from the windows themselves."""
        for view, links in self.links.items():
            for other, gap, cause in links:
                self.reach(other, self.bounds[view] + gap, cause)
        for slot, users in self.users.items():
            for takes, running, _, _ in users:
                if self.bounds[running]:
                    self._occupy(running, slot, takes)
            self._crowd_out(slot)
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
        if kind == START:
            if owner in self.counted:
                self._count_work(view, owner, old, new, 1)
            self._follow_start(view, owner, old, new)
        elif kind == WORK:
            self._follow_work(view, owner, time, new)
        elif view & 1:
            self._follow_idle(view, owner, time)
        else:
            self._follow_running(view, owner, time)

    def unfollow(self, view: int, old: int, new: int) -> None:
        """Takes an event out of the tallies again."""
        kind, job, slot = self.quantities.meaning[view >> 1]
        if kind == RUNS and not view & 1:
            self.free[slot] += self.takes[job]
        elif kind == START and job in self.counted:
            self._count_work(view, job, old, new, -1)

    def _count_work(self, view: int, job: int, old: int, new: int, sign: int) -> None:
        length, back, work = self.quantities.length[job], view & 1, self.quantities.work
        for pool, amount in self.counted[job]:
            for time in range(old + 1, new + length):
                counted = work[pool, 1 - time if back else time] + back
                more = min(length, new + length - time) - max(0, old + length - time)
                self.tallies[counted] += sign * amount * more
                self.unsettled[counted] = None

    def _follow_start(self, view: int, job: int, old: int, new: int) -> None:
        bounds, reach, length = self.bounds, self.reach, self.quantities.length[job]
        first = bounds[view]
        for other, gap, cause in self.links[view] if first == new else ():
            if new + gap > bounds[other]:
                reach(other, new + gap, cause)
        if not length:
            return
        sign, runs, wanted = -1 if view & 1 else 1, self.quantities.runs[job], self.wanted
        for idle in range(runs + 2 * sign * old + 1, runs + 2 * sign * new + 1, 2 * sign):
            if wanted[idle] and not bounds[idle]:
                slot = idle - runs >> 1
                reach(idle, 1, ("runs", job, slot, (view, sign * slot + 1)))
        last, takes = 1 - length - bounds[view ^ 1], self.takes[job]
        free, guards = self.free, self.guards
        # The slots that the job would now fill if it started first, from the farthest one back.
        for time in range(new + length - 1, max(first, old + length) - 1, -1):
            slot = sign * time
            running = runs + 2 * slot
            if bounds[running]:
                continue
            if bounds[running + 1] or (free[slot] - takes) & guards != guards:
                if not bounds[running + 1]:
                    self._keep_out(running, slot, takes)
                reach(
                    view, time + 1, ("runs", job, slot, (view, time - length + 1), (running + 1, 1))
                )
                return
            if time >= last:
                begun, unfinished = (view, time - length + 1), (view ^ 1, 1 - length - time)
                reach(running, 1, ("runs", job, slot, begun, unfinished))

    def _follow_running(self, view: int, job: int, slot: int) -> None:
        length, start = self.quantities.length[job], self.quantities.start[job]
        self._occupy(view, slot, self.takes[job])
        if slot - length >= self.bounds[start]:
            self.reach(start, slot - length + 1, ("runs", job, slot, (view, 1)))
        if -slot - length >= self.bounds[start + 1]:
            self.reach(start + 1, 1 - slot - length, ("runs", job, slot, (view, 1)))
        self._crowd_out(slot)

    def _follow_idle(self, view: int, job: int, slot: int) -> None:
        length, start = self.quantities.length[job], self.quantities.start[job]
        if 0 <= slot - self.bounds[start] < length:
            self.reach(start, slot + 1, ("runs", job, slot, (view, 1), (start, slot - length + 1)))
        if 0 <= -slot - self.bounds[start + 1] < length:
            unfinished = (start + 1, 1 - slot - length)
            self.reach(start + 1, 1 - slot, ("runs", job, slot, (view, 1), unfinished))

    def _follow_work(self, view: int, pool: int, time: int, new: int) -> None:
        self.unsettled[view ^ 1] = None
        slot = time - (view & 1)
        if slot in self.quantities.slots:
            onward = self.quantities.work[pool, slot + 1 - (view & 1)] + (view & 1)
            room = self.quantities.room(pool, slot)
            if onward >> 1 not in self.resting:
                self.reach(onward, new - room, ("pace", pool, slot, view, room))

    def _occupy(self, running: int, slot: int, takes: int) -> None:
        try:
            if (self.free[slot] - takes) & self.guards != self.guards:
                self._keep_out(running, slot, takes)
        finally:
            self.free[slot] -= takes

    def _crowd_out(self, slot: int) -> None:
        bounds, wanted, free, guards = self.bounds, self.wanted, self.free[slot], self.guards
        for takes, running, start, length in self.users[slot]:
            if (
                (free - takes) & guards != guards
                and not (bounds[running] or bounds[running + 1])
                and (
                    wanted[running + 1]
                    or 0 <= slot - bounds[start] < length
                    or 0 <= -slot - bounds[start + 1] < length
                )
            ):
                self._keep_out(running, slot, takes)

    def _keep_out(self, running: int, slot: int, takes: int) -> None:
        pool = self.packed.last_overdrawn(self.free[slot] - takes)
        self.reach(running + 1, 1, ("slot", pool, slot))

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
        for job, amount in self.workers(pool, time):
            length, start = quantities.length[job], quantities.start[job] + back
            if spare < amount * length:
                allowed = max(0, bounds[start] + length - since) + spare // amount
                if allowed < length:
                    self.reach(start ^ 1, 1 - since - allowed, cause)

    def workers(self, pool: int, slot: int) -> list[tuple[int, int]]:
        """The jobs that could use a counted pool in a slot, each with its amount."""
        if (pool, slot) not in self._known_workers:
            meaning, amounts = self.quantities.meaning, self.quantities.question.pools[pool].amounts
            jobs = (meaning[view >> 1][1] for _, view, _, _ in self.users.get(slot, ()))
            self._known_workers[pool, slot] = [(j, amounts[j]) for j in jobs if j in amounts]
        return self._known_workers[pool, slot]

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
