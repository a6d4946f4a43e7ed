"""Window steps (Garey and Johnson, SIAM J. Comput. 6(3), 1977), in one sweep per side.

If a job ended after some time s, its descendants would run after s too, beside every job that is
not released before s. If they cannot all meet their deadlines there, the job must end by s.

The sweep tries each s, from the last deadline down. A *place* is one machine for one slot, from s
onwards. Each job passes through three states:

- *unopened*: it must end before s, and plays no part yet;
- *open*: it could start before s, yet end at s or later;
- *closed*: it cannot start before s, and has taken the latest free place that meets its deadline.

If an open job and its open descendants do not fit the free places, it must end by s. If the
descendants alone do not fit, it must end before s, and is unopened again.

A job's *room* is how many more jobs would fit beside its open descendants. Each new place adds one
to it, and each job that closes takes at most one, or none if it is one of those descendants. So a
job that has room can sleep until enough jobs have closed, and few are tested more than once.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from itertools import islice, takewhile
from typing import Literal

from p2asp.messages.errors import Undecided
from p2asp.runtime.limits import Clock
from p2asp.scheduling.windows import DEADLINES, Change, Overload, Windows

_MOST_OPEN = 50_000  # Their sets of descendants take memory in proportion to its square.
_SPARE_BITS = 256  # Those of closed jobs, before the bits are numbered afresh.
_LOOK_AHEAD = 32  # Unclosed jobs to look at, for each job that has no place left.
_Witness = tuple[int, ...]  # As in a Change: a successor, or a crowded interval.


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


class _Sweep:
    def __init__(self, windows: Windows, side: int) -> None:
        self.windows, self.side = windows, side
        self.problem = windows.sides[side].problem
        self.due, self.opposite = windows.limits[side], windows.limits[1 - side]
        jobs = range(len(self.due))
        self.now = max(self.due)  # This is s.
        self.unclosed = sorted(jobs, key=self.opposite.__getitem__, reverse=True)
        # An unopened job queues for its deadline, stands behind an unopened successor, or is put
        # off until the next s. It may be put off many times, so only the last becomes a Change.
        self.queue = sorted(jobs, key=self.due.__getitem__)
        self.behind: dict[int, list[int]] = defaultdict(list)
        self.put_off: list[tuple[int, _Witness]] = []
        # Each open job has a bit. Bits rise as deadlines fall, so a shift drops the jobs due later.
        self.open: dict[int, int] = {}
        self.open_bits = 0
        self.due_by_bit: list[int] = []  # Negated, for bisect.
        # The bits of a job and its descendants: None while it is unopened, and 0 once it is closed.
        self.family: list[int | None] = [None] * len(jobs)
        # Minus the end of each free place, so the earliest is last and bisect applies.
        self.free = [-self.now - 1] * (len(jobs) + 1)
        # An open job's room is at least the free places, less its open descendants, less this.
        self.out_of_reach = [0] * len(jobs)
        # The open jobs, by the number of free places at which their room may be used up.
        self.asleep: dict[int, list[int]] = defaultdict(list)

    def run(self, clock: Clock) -> bool:
        """Says whether any limit changed."""
        changes_before, machines = len(self.windows.changes), self.problem.width
        while True:
            clock.check()
            if len(self.due_by_bit) > 2 * len(self.open) + _SPARE_BITS:
                self._renumber()
            candidates, self.put_off, first_bit = self.put_off, [], len(self.due_by_bit)
            while self.queue and self.due[self.queue[-1]] >= self.now:
                candidates.append((self.queue.pop(), ()))
            places = len(self.free)
            self._close()
            self._test(self._woken(places))
            self._open(candidates, first_bit)
            if not self.put_off and self._all_fit_anywhere():
                if not self.queue:
                    return len(self.windows.changes) > changes_before
                # Nothing happens until the next job opens. Stop short, to lay free places for it.
                self.now = min(self.now, 2 + self.due[self.queue[-1]] + len(self.open) // machines)
            self.free += [-self.now] * machines
            self.now -= 1

    def _all_fit_anywhere(self) -> bool:
        """Whether more places than there are open jobs are free before any of their deadlines."""
        return not self.open or self.free[-len(self.open) - 1] >= self.due_by_bit[-1]

    def _close(self) -> None:
        free, unclosed = self.free, self.unclosed
        while unclosed and self.opposite[unclosed[-1]] <= -self.now:
            job = unclosed.pop()
            self.open_bits ^= 1 << self.open.pop(job)
            self.family[job] = 0
            place = bisect_left(free, -self.due[job])
            if place == len(free):
                raise Overload(self.side, self.now, -free[-1] - 1)
            del free[place]

    def _woken(self, places_before: int) -> list[int]:
        """The jobs whose room may be used up, and those that have no place left themselves."""
        jobs: list[int] = []
        for places in range(len(self.free), places_before):
            jobs += self.asleep.pop(places, ())
        if (first_free := -self.free[-1]) > self.now + 1:
            jobs += takewhile(lambda job: self.due[job] < first_free, reversed(self.open))
        return jobs

    def _test(self, jobs: list[int]) -> None:
        free, crowded = self.free, {}
        for job in jobs:
            if job not in self.open:
                continue
            descendants = (self.family[job] or 0) & self.open_bits ^ 1 << self.open[job]
            count = descendants.bit_count()
            room, end = len(free) - count - self.out_of_reach[job], 0
            if room <= 0:
                room, end = self._room(descendants, count, 1)
                self.out_of_reach[job] = len(free) - count - room
            if room > 0 and self.due[job] < -free[-1]:
                room, end = 0, -free[-1] - 1
            if room > 0:
                self.asleep[len(free) - room].append(job)
            else:
                crowded[job] = descendants, room, end
        if crowded:
            self._push(crowded)

    def _push(self, crowded: dict[int, tuple[int, int, int]]) -> None:
        """Makes these jobs end by s, or earlier. Each has its descendants, room and crowded end."""
        now, due, full_until = self.now, self.due, -self.free[-1] - 1
        begins = self._full_since(full_until, sum(due[job] <= full_until for job in crowded))
        for job, (descendants, room, end) in crowded.items():
            self.open_bits ^= 1 << self.open.pop(job)
            if room < 0:
                self.family[job] = None
                self._put_off(job, (now, end))
            elif due[job] <= full_until and (past := bisect_left(begins, self.opposite[job])):
                self.family[job], begin = None, -begins[past - 1]
                self._lower(job, begin, (begin, full_until))
                insort(self.queue, job, key=due.__getitem__)
            else:
                self._lower(job, now, (now, end))
                self._give_bit(job, descendants)
                self.asleep[len(self.free)].append(job)

    def _full_since(self, end: int, placeless: int) -> list[int]:
        """Minus each of the next values of s from which all places up to ``end`` will be taken.

        The jobs that have no place left then need not be pushed there one slot at a time.
        """
        begins, count, machines = [], 0, self.problem.width
        for job in islice(reversed(self.unclosed), _LOOK_AHEAD * max(0, placeless - 1)):
            count += self.due[job] <= end
            if count >= machines * (self.now + self.opposite[job]):
                begins.append(self.opposite[job])
        return begins

    def _open(self, candidates: list[tuple[int, _Witness]], first_bit: int) -> None:
        """The bits from ``first_bit`` on belong to jobs that are due now."""
        due, family, now = self.due, self.family, self.now
        for job, witness in candidates:
            successors, descendants = self.problem.successors[job], 0
            for later in successors:
                bits = family[later]
                if bits is None:
                    unopened = [other for other in successors if family[other] is None]
                    self.behind[min(unopened, key=due.__getitem__)].append(job)
                    break
                descendants |= bits
            else:
                descendants &= self.open_bits
                if descendants >> first_bit:
                    self._put_off(job, (min(successors, key=due.__getitem__),))
                    continue
                count = descendants.bit_count()
                room, end = self._room(descendants, count, 0)
                if room < 0:
                    self._put_off(job, (now, end))
                    continue
                if witness:
                    self._lower(job, now, witness)
                self._give_bit(job, descendants)
                self.out_of_reach[job] = len(self.free) - count
                self.asleep[len(self.free)].append(job)
                for earlier in self.behind.pop(job, ()):
                    self._put_off(earlier, (job,))

    def _room(self, jobs: int, count: int, room: int) -> tuple[int, int]:
        """The room beside these open jobs, from -1 up to ``room``, and the end that limits it."""
        free, due_by_bit, tightest = self.free, self.due_by_bit, 0
        while count and room >= 0:
            end = free[-count - room] + 1  # Negated. Fewer than count + room places lie before it.
            inside = (jobs >> bisect_left(due_by_bit, end)).bit_count()
            if inside < count:
                count = inside
            else:
                room, tightest = room - 1, -end
        return room, tightest

    def _put_off(self, job: int, witness: _Witness) -> None:
        if self.now - 1 + self.opposite[job] < 1:
            self._lower(job, self.now - 1, witness)  # That leaves it no time, and ends the sweep.
        self.put_off.append((job, witness))

    def _lower(self, job: int, limit: int, witness: _Witness) -> None:
        reason: Literal["chained", "window"] = "chained" if len(witness) == 1 else "window"
        self.windows.lower(Change(self.side, job, self.due[job], limit, reason, witness))

    def _give_bit(self, job: int, descendants: int) -> None:
        if len(self.open) >= _MOST_OPEN:
            raise Undecided(f"over {_MOST_OPEN:,} jobs could run in one slot, too many to compare")
        self.open[job] = number = len(self.due_by_bit)
        self.due_by_bit.append(-self.due[job])
        self.open_bits |= 1 << number
        self.family[job] = descendants | 1 << number

    def _renumber(self) -> None:
        """Keeps the ints short. A job's descendants are due later, so they get their bits first."""
        jobs, self.open, self.open_bits, self.due_by_bit = self.open, {}, 0, []
        for job in jobs:
            descendants = 0
            for later in self.problem.successors[job]:
                descendants |= self.family[later] or 0
            self._give_bit(job, descendants)
