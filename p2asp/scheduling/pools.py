"""Pools: the machines, a resource, or anything else of which jobs hold an amount while they run."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from p2asp.model.working_time import WorkingTime

# As certificates name it: None for the machines, a resource's name, or else a tuple.
PoolName = str | tuple[str | int, ...] | None
Stretch = tuple[int, int, int]  # From one time to another, this much of the pool is missing.


@dataclass(frozen=True)
class Pool:
    """*Work* is an amount times a number of slots. *Room* is the work that fits."""

    name: PoolName
    capacity: int
    amounts: Mapping[int, int]  # By job. Milestones hold nothing, and are left out.
    closed: tuple[Stretch, ...] = ()

    @property
    def is_resource(self) -> bool:
        return isinstance(self.name, str)

    @property
    def is_group(self) -> bool:
        """Whether it is several resources taken together. No schedule needs to be told of it."""
        return isinstance(self.name, tuple) and self.name[0] == "any"

    @property
    def has_time_off(self) -> bool:
        """Jobs may pause over this, but not over a machine's downtime."""
        return bool(self.closed) and (self.is_resource or self.is_group)

    def mirrored(self) -> "Pool":
        return replace(self, closed=mirrored(self.closed)) if self.closed else self

    def room(self, begin: int, end: int) -> int:
        return self.room_before(end) - self.room_before(begin) if begin < end else 0

    def room_before(self, time: int) -> int:
        """Counted from an arbitrary origin, so only differences have a meaning."""
        if not self.closed:
            return self.capacity * time
        times, rooms, rates = self._changes
        index = bisect_right(times, time) - 1
        rate = rates[index] if index >= 0 else self.capacity
        return rooms[max(0, index)] + rate * (time - times[max(0, index)])

    def time_with(self, room: int) -> int:
        """The first time at which ``room_before`` reaches ``room``."""
        if not self.closed:
            return -(-room // self.capacity)
        times, rooms, rates = self._changes
        index = bisect_left(rooms, room) - 1
        rate = rates[index] if index >= 0 else self.capacity
        return times[max(0, index)] - (rooms[max(0, index)] - room) // rate

    @cached_property
    def _changes(self) -> tuple[list[int], list[int], list[int]]:
        """The times at which the room per slot changes, the room before each, and the new rate."""
        times: list[int] = []
        rooms: list[int] = []
        rates: list[int] = []
        for time, missing in load_profile(self.closed):
            rooms.append(rooms[-1] + rates[-1] * (time - times[-1]) if times else 0)
            times.append(time)
            rates.append(self.capacity - missing)
        return times, rooms, rates


def mirrored(closed: Iterable[Stretch]) -> tuple[Stretch, ...]:
    return tuple((-end, -begin, amount) for begin, end, amount in closed)


def load_profile(stretches: Iterable[Stretch]) -> list[tuple[int, int]]:
    """Each time at which a stretch begins or ends, with the sum of those that hold from then on."""
    changes: dict[int, int] = defaultdict(int)
    for begin, end, amount in stretches:
        changes[begin] += amount
        changes[end] -= amount
    load = 0
    return [(time, load := load + changes[time]) for time in sorted(changes)]


def closed_stretches(off: Iterable[tuple[int, int]], amount: int) -> list[Stretch]:
    """Pairs of first and last slot as stretches that do not overlap, from time 0 on."""
    time = WorkingTime((max(0, first), last + 1) for first, last in off if last >= 0)
    return [(begin, end, amount) for begin, end in time.gaps]


def overlap(first: int, last: int, duration: int, begin: int, end: int) -> int:
    """The least time that a job whose window is ``first`` to ``last`` spends in an interval."""
    if first >= begin and last <= end:
        return duration
    return max(0, min(duration, end - begin, first + duration - begin, end - last + duration))
