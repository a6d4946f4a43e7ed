"""Window steps (Garey and Johnson, SIAM J. Comput. 6(3), 1977), in one sweep per side.

Time s runs down. Jobs that cannot start before s are *closed*: each takes the latest free place
that meets its deadline. A job that could start before s, yet end at s or later, is *open*. If an
open job and its open descendants do not fit the free places, it must end by s. If the descendants
alone do not fit, it must end before s.
"""

from bisect import bisect_left
from heapq import heapify, heappop, heappush

from p2asp.limits import Clock
from p2asp.scheduling.windows import DEADLINES, Change, Overload, Windows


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
        self.due = windows.limits[side]
        self.releases = [-limit for limit in windows.limits[1 - side]]
        self.unclosed = sorted(range(len(self.due)), key=self.releases.__getitem__)
        self.unopened = [(-due, job) for job, due in enumerate(self.due)]
        heapify(self.unopened)
        # For each open job: a bit of its own, and the bits of its open descendants.
        self.open: dict[int, tuple[int, int]] = {}
        self.bits_used = 0
        self.now = max(self.due)
        # Minus the end of each free place, so the earliest is last and bisect applies.
        self.free = [-self.now - 1] * (len(self.due) + 1)

    def run(self, clock: Clock) -> bool:
        """Says whether any limit changed."""
        known, machines = len(self.windows.changes), self.problem.width
        while True:
            clock.check()
            self._close()
            self._open()
            self._test()
            roomy = -self.free[-len(self.open) - 1] <= min(
                map(self.due.__getitem__, self.open), default=self.now + 1
            )
            if roomy or not self.open:
                if not self.unopened:
                    return len(self.windows.changes) > known
                # Nothing happens until the next job opens. Stop short, to lay free places for it.
                self.now = min(self.now, 2 - self.unopened[0][0] + len(self.open) // machines)
            self.free += [-self.now] * machines
            self.now -= 1

    def _close(self) -> None:
        free, unclosed = self.free, self.unclosed
        while unclosed and self.releases[unclosed[-1]] >= self.now:
            job = unclosed.pop()
            del self.open[job]
            place = bisect_left(free, -self.due[job])
            if place == len(free):
                raise Overload(self.side, self.now, -free[-1] - 1)
            del free[place]

    def _open(self) -> None:
        due, unopened = self.due, self.unopened
        while unopened and -unopened[0][0] >= self.now:
            job = heappop(unopened)[1]
            urgent = min(self.problem.successors[job], key=due.__getitem__, default=job)
            if urgent != job and due[urgent] <= due[job]:
                change = Change(self.side, job, due[job], due[urgent] - 1, "chained", (urgent,))
                self.windows.lower(change)
                heappush(unopened, (-due[job], job))
            else:
                self._admit(job)
        if self.bits_used > 2 * len(self.open) + 64:  # Number afresh, to keep the ints short.
            jobs, self.open, self.bits_used = self.open, {}, 0
            for job in jobs:
                self._admit(job)

    def _admit(self, job: int) -> None:
        """A job's descendants are due later, so those that are open were admitted before it."""
        descendants = 0
        for later in self.problem.successors[job]:
            if bits := self.open.get(later):
                descendants |= bits[0] | bits[1]
        self.open[job] = (1 << self.bits_used, descendants)
        self.bits_used += 1

    def _test(self) -> None:
        due, now, free = self.due, self.now, self.free
        jobs = sorted(self.open, key=due.__getitem__)
        # Past the last job that finds no place when all open jobs compete, there is room for all.
        while jobs and -free[-len(jobs)] <= due[jobs[-1]]:
            jobs.pop()
        dues, due_first, everyone = [due[job] for job in jobs], [0], 0
        for job in jobs:
            everyone |= self.open[job][0]
            due_first.append(everyone)
        for job in jobs:
            own, descendants = self.open[job]
            members = descendants & everyone
            for limit in (now, now - 1):
                if due[job] <= limit:
                    continue
                competing = members | own if limit == now else members
                count = competing.bit_count()
                while count:
                    end = -free[-count] - 1  # Only count - 1 places are free up to here.
                    inside = (competing & due_first[bisect_left(dues, end + 1)]).bit_count()
                    if inside >= count:
                        break
                    count = inside
                if not count:
                    break
                self.windows.lower(Change(self.side, job, due[job], limit, "window", (now, end)))
            if due[job] < now:
                del self.open[job]
                heappush(self.unopened, (-due[job], job))
