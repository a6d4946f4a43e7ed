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
"""

from bisect import bisect_left
from collections import defaultdict
from heapq import heapify, heappop, heappush

from p2asp.errors import Undecided
from p2asp.limits import Clock
from p2asp.scheduling.windows import DEADLINES, Change, Overload, Windows

_MOST_OPEN = 50_000  # Their sets of descendants take memory in proportion to its square.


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
        self.now = max(self.due)  # This is s.
        self.unclosed = sorted(range(len(self.due)), key=self.releases.__getitem__)
        # The unopened jobs queue by latest deadline first, or stand behind an unopened successor.
        self.is_unopened = [True] * len(self.due)
        self.queue = [(-due, job) for job, due in enumerate(self.due)]
        heapify(self.queue)
        self.behind: dict[int, list[int]] = defaultdict(list)
        # For each open job: a bit of its own, and the bits of its open descendants.
        self.open: dict[int, tuple[int, int]] = {}
        self.bits_used = 0
        # Minus the end of each free place, so the earliest is last and bisect applies.
        self.free = [-self.now - 1] * (len(self.due) + 1)

    def run(self, clock: Clock) -> bool:
        """Says whether any limit changed."""
        changes_before, machines = len(self.windows.changes), self.problem.width
        while True:
            clock.check()
            self._close()
            self._open()
            if not self._all_fit_anywhere():
                self._test()
            elif self.queue:
                # Nothing happens until the next job opens. Stop short, to lay free places for it.
                self.now = min(self.now, 2 - self.queue[0][0] + len(self.open) // machines)
            else:
                return len(self.windows.changes) > changes_before
            self.free += [-self.now] * machines
            self.now -= 1

    def _all_fit_anywhere(self) -> bool:
        """Whether more places than there are open jobs are free before any of their deadlines."""
        return not self.open or -self.free[-len(self.open) - 1] <= min(
            map(self.due.__getitem__, self.open)
        )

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
        due, queue, is_unopened = self.due, self.queue, self.is_unopened
        while queue and -queue[0][0] >= self.now:
            job = heappop(queue)[1]
            successors = self.problem.successors[job]
            if unopened := [later for later in successors if is_unopened[later]]:
                # Their deadlines may fall many times yet. This job need follow only once.
                self.behind[min(unopened, key=due.__getitem__)].append(job)
                continue
            urgent = min(successors, key=due.__getitem__) if successors else job
            if urgent != job and due[urgent] <= due[job]:
                change = Change(self.side, job, due[job], due[urgent] - 1, "chained", (urgent,))
                self.windows.lower(change)
                heappush(queue, (-due[job], job))
            else:
                is_unopened[job] = False
                self._give_bits(job)
                for earlier in self.behind.pop(job, ()):
                    heappush(queue, (-due[earlier], earlier))
        if self.bits_used > 2 * len(self.open) + 64:  # Number afresh, to keep the ints short.
            jobs, self.open, self.bits_used = self.open, {}, 0
            for job in jobs:
                self._give_bits(job)

    def _give_bits(self, job: int) -> None:
        """A job's descendants are due later, so those that are open already have theirs."""
        if len(self.open) >= _MOST_OPEN:
            raise Undecided(f"over {_MOST_OPEN:,} jobs could run in one slot, too many to compare")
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
        # due_first[k] has the bits of the k jobs that are due first.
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
                self.is_unopened[job] = True
                heappush(self.queue, (-due[job], job))
