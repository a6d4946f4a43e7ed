"""Window steps (Garey and Johnson, SIAM J. Comput. 6(3), 1977), in one sweep per side.

If a job started before some time t, its ancestors would run before t too, beside every job that is
due by t. If they do not all fit there after their releases, the job cannot start before t.

The sweep tries each t, from the first release up. A *place* is one machine for one slot before t.
Each job passes through three states:

- *unopened*: it is released after t, and plays no part yet;
- *open*: it is released by t, and due after t;
- *closed*: it is due by t, and has taken the first free place from its release on.

A job's *room* is how many more jobs would fit the free places beside its open ancestors. With no
room it cannot start before t. If the ancestors themselves do not fit, it cannot start at t either,
and is unopened again.

Each new place adds one to the room, and each job that closes takes at most one, or none if it is
one of those ancestors. So a job that has room can sleep until enough jobs have closed, and few are
tested more than once.

The limits of one side, negated, are the releases of its mirror image. The sweep works in that
image throughout, and only ``_Sweep._delay`` translates back.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, takewhile

from p2asp.messages.errors import Undecided
from p2asp.runtime.limits import Clock
from p2asp.scheduling.windows import DEADLINES, Change, Overload, Windows

_MOST_OPEN = 50_000  # Their sets of ancestors take memory in proportion to its square.
_SPARE_BITS = 256  # Those of closed jobs, before the bits are numbered afresh.
_LOOK_AHEAD = 32  # Unclosed jobs to look at, for each job that has no place left.

_Jobs = int  # A set of open jobs, with a bit for each.
_Reason = int | tuple[int, int]  # For a delay: a predecessor, or a crowded interval.


def narrow_both_sides(windows: Windows, clock: Clock, side: int = DEADLINES) -> None:
    """Narrows both ends of every window until nothing moves. Raises Overload on a contradiction.

    It begins with ``side``. The limits of the other side must already respect the dependencies.
    """
    narrow_one_side(windows, clock, side)
    while _Sweep(windows, 1 - side).run(clock):
        side = 1 - side


def narrow_one_side(windows: Windows, clock: Clock, side: int = DEADLINES) -> None:
    """On two machines this is enough: the greedy then meets the deadlines that are left."""
    windows.require_time()
    _Sweep(windows, side).run(clock)


class _OpenJobs:
    """Gives each job a bit as it opens. Releases rise with the bits, so the jobs of a set that
    are released from some time on are those from some bit on."""

    def __init__(self, release: list[int], predecessors: Sequence[Sequence[int]]) -> None:
        self.release, self.predecessors = release, predecessors
        self.bit: dict[int, int] = {}  # By job, in the order of their releases.
        self.release_by_bit: list[int] = []
        self.all: _Jobs = 0
        # A job and its ancestors, when it opened. None if it is unopened, and empty if closed.
        self.family: list[_Jobs | None] = [None] * len(release)

    def add(self, job: int, ancestors: _Jobs) -> None:
        if len(self.bit) >= _MOST_OPEN:
            raise Undecided(f"over {_MOST_OPEN:,} jobs could run in one slot, too many to compare")
        self.bit[job] = bit = len(self.release_by_bit)
        self.release_by_bit.append(self.release[job])
        itself = 1 << bit
        self.all |= itself
        self.family[job] = ancestors | itself

    def remove(self, job: int, is_closed: bool) -> None:
        self.all ^= 1 << self.bit.pop(job)
        self.family[job] = 0 if is_closed else None

    def ancestors(self, job: int) -> _Jobs:
        """The open ancestors of an open job."""
        return ((self.family[job] or 0) & self.all) ^ (1 << self.bit[job])

    def room(self, jobs: _Jobs, count: int, free: list[int], room: int) -> tuple[int, int]:
        """How many more would fit beside ``count`` jobs, from -1 up to ``room``. If that is less
        than ``room``, then also the time from which they crowd the ``free`` places."""
        release_by_bit, crowded_from = self.release_by_bit, 0
        while count and room >= 0:
            time = free[-(count + room)] + 1  # From then on, under count + room places are free.
            released_since = (jobs >> bisect_left(release_by_bit, time)).bit_count()
            if released_since < count:
                count = released_since  # The others can take earlier places.
            else:
                room, crowded_from = room - 1, time
        return room, crowded_from

    def renumber(self) -> None:
        """Keeps the ints short. A job's ancestors are released earlier, so they come first."""
        jobs, self.bit, self.release_by_bit, self.all = self.bit, {}, [], 0
        for job in jobs:
            ancestors = 0
            for earlier in self.predecessors[job]:
                ancestors |= self.family[earlier] or 0
            self.add(job, ancestors)


class _Sweep:
    def __init__(self, windows: Windows, side: int) -> None:
        self.windows, self.side = windows, side
        problem = windows.sides[side].problem
        self.machines, self.predecessors = problem.width, problem.successors
        self.release = [-limit for limit in windows.limits[side]]
        self.deadline = windows.limits[1 - side]
        self.now = min(self.release)  # This is t.
        jobs = range(len(self.release))
        self.open = _OpenJobs(self.release, self.predecessors)
        self.unclosed = sorted(jobs, key=self.deadline.__getitem__, reverse=True)  # Next is last.
        # An unopened job queues for its release, stands behind an unopened predecessor, or is put
        # off until the next t. It may be put off many times, so only the last becomes a Change.
        self.queue = sorted(jobs, key=self.release.__getitem__, reverse=True)
        self.behind: dict[int, list[int]] = defaultdict(list)
        self.put_off: list[tuple[int, _Reason | None]] = []
        # The slot of each free place, rising. These first ones are too early for any job to take.
        self.free = [self.now - 1] * (len(jobs) + 1)
        # An open job's room is at least the free places, less its open ancestors, less this.
        self.out_of_reach = [0] * len(jobs)
        # The open jobs, by the number of free places at which their room may be used up.
        self.asleep: dict[int, list[int]] = defaultdict(list)

    def run(self, clock: Clock) -> bool:
        """Says whether any limit changed."""
        changes_before, opened, queue = len(self.windows.changes), self.open, self.queue
        while True:
            clock.check()
            if len(opened.release_by_bit) > 2 * len(opened.bit) + _SPARE_BITS:
                opened.renumber()
            candidates, self.put_off = self.put_off, []
            while queue and self.release[queue[-1]] <= self.now:
                candidates.append((queue.pop(), None))
            places_before, first_new_bit = len(self.free), len(opened.release_by_bit)
            self._close_due_jobs()
            self._test_room(self._woken(places_before))
            self._open(candidates, first_new_bit)
            if not self.put_off and self._all_fit_anywhere():
                if not queue:
                    return len(self.windows.changes) > changes_before
                # Nothing happens until the next job opens. Stop short, to lay free places for it.
                slots_to_lay = 2 + len(opened.bit) // self.machines
                self.now = max(self.now, self.release[queue[-1]] - slots_to_lay)
            self.free += [self.now] * self.machines
            self.now += 1

    def _all_fit_anywhere(self) -> bool:
        """Whether more places than there are open jobs are free after all of their releases."""
        count = len(self.open.bit)
        return not count or self.free[-(count + 1)] >= self.open.release_by_bit[-1]

    def _close_due_jobs(self) -> None:
        free, unclosed = self.free, self.unclosed
        while unclosed and self.deadline[unclosed[-1]] <= self.now:
            job = unclosed.pop()
            self.open.remove(job, is_closed=True)
            place = bisect_left(free, self.release[job])
            if place == len(free):
                raise Overload(1 - self.side, free[-1] + 1, self.now)
            del free[place]

    def _woken(self, places_before: int) -> list[int]:
        """The jobs whose room may be used up, and those that have no place left themselves."""
        jobs: list[int] = []
        for places in range(len(self.free), places_before):
            jobs += self.asleep.pop(places, ())
        if (last_free := self.free[-1]) < self.now - 1:
            jobs += takewhile(lambda job: self.release[job] > last_free, reversed(self.open.bit))
        return jobs

    def _test_room(self, jobs: list[int]) -> None:
        """Each job that is still open goes back to sleep if it has room, or else is delayed."""
        free, opened, crowded = self.free, self.open, {}
        for job in jobs:
            if job not in opened.bit:
                continue
            ancestors = opened.ancestors(job)
            count = ancestors.bit_count()
            room, crowded_from = len(free) - count - self.out_of_reach[job], 0
            if room <= 0:
                room, crowded_from = opened.room(ancestors, count, free, 1)
                self.out_of_reach[job] = len(free) - count - room
            if room > 0 and self.release[job] > free[-1]:  # The room lies before its release.
                room, crowded_from = 0, free[-1] + 1
            if room > 0:
                self.asleep[len(free) - room].append(job)
            else:
                crowded[job] = ancestors, room, crowded_from
        if crowded:
            self._delay_crowded(crowded)

    def _delay_crowded(self, crowded: dict[int, tuple[_Jobs, int, int]]) -> None:
        """Each job comes with its open ancestors, its room, and where the crowding begins."""
        now, release, full_from = self.now, self.release, self.free[-1] + 1
        placeless = sum(release[job] >= full_from for job in crowded)
        full_until = self._stays_full_until(full_from, placeless)
        for job, (ancestors, room, crowded_from) in crowded.items():
            self.open.remove(job, is_closed=False)
            if room < 0:
                self._put_off(job, (crowded_from, now))
            elif release[job] >= full_from and full_until and full_until[0] < self.deadline[job]:
                end = full_until[bisect_left(full_until, self.deadline[job]) - 1]
                self._delay(job, end, (full_from, end))
                insort(self.queue, job, key=lambda other: -release[other])
            else:
                self._delay(job, now, (crowded_from, now))
                self.open.add(job, ancestors)
                self.asleep[len(self.free)].append(job)

    def _stays_full_until(self, full_from: int, placeless: int) -> list[int]:
        """Coming values of t, at each of which all places since ``full_from`` will be taken.

        The jobs that have no place left then need not be pushed there one slot at a time.
        """
        ends, takers = [], 0
        for job in islice(reversed(self.unclosed), _LOOK_AHEAD * max(0, placeless - 1)):
            takers += self.release[job] >= full_from
            if takers >= self.machines * (self.deadline[job] - self.now):
                ends.append(self.deadline[job])
        return ends

    def _open(self, candidates: list[tuple[int, _Reason | None]], first_new_bit: int) -> None:
        """Opens each job that could start at t. One that was put off comes with the reason."""
        opened, family, free, now = self.open, self.open.family, self.free, self.now
        for job, reason in candidates:
            predecessors, ancestors = self.predecessors[job], 0
            for earlier in predecessors:
                if (relatives := family[earlier]) is None:
                    unopened = [other for other in predecessors if family[other] is None]
                    self.behind[max(unopened, key=self.release.__getitem__)].append(job)
                    break
                ancestors |= relatives
            else:
                ancestors &= opened.all
                if ancestors >> first_new_bit:  # One of them is itself released only now.
                    self._put_off(job, max(predecessors, key=self.release.__getitem__))
                    continue
                count = ancestors.bit_count()
                room, crowded_from = opened.room(ancestors, count, free, 0)
                if room < 0:
                    self._put_off(job, (crowded_from, now))
                    continue
                if reason is not None:
                    self._delay(job, now, reason)
                opened.add(job, ancestors)
                self.out_of_reach[job] = len(free) - count
                self.asleep[len(free)].append(job)
                for later in self.behind.pop(job, ()):
                    self._put_off(later, job)

    def _put_off(self, job: int, reason: _Reason) -> None:
        if self.deadline[job] <= self.now + 1:
            self._delay(job, self.now + 1, reason)  # That leaves it no time, and ends the sweep.
        self.put_off.append((job, reason))

    def _delay(self, job: int, release: int, reason: _Reason) -> None:
        """Raises a release, which lowers a limit of the windows."""
        old, self.release[job] = self.release[job], release
        if isinstance(reason, int):
            change = Change(self.side, job, -old, -release, "chained", (reason,))
        else:
            begin, end = reason
            change = Change(self.side, job, -old, -release, "window", (-end, -begin))
        self.windows.lower(change)
