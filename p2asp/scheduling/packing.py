"""Holds an amount for each of several pools in one int, so that one subtraction tests them all.

Each pool has a field of bits that is wide enough for its capacity. In an int that says what is
free, each field is topped by a *guard* bit. An amount that does not fit borrows from its guard:

    a job fits  <=>  (free - takes[job]) & guards == guards
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from p2asp.scheduling.pools import Stretch


class Packable(Protocol):
    """The parts of a ``Pool`` that are packed."""

    @property
    def capacity(self) -> int: ...
    @property
    def amounts(self) -> Mapping[int, int]: ...
    @property
    def closed(self) -> Sequence[Stretch]: ...


class Packed(NamedTuple):
    all_free: int  # Every pool's capacity, under its guard.
    guards: int
    takes: dict[int, int]  # By job, for those that use any of the pools.
    closed: list[Stretch]  # Those of all the pools, with packed amounts.
    units: list[int]  # An amount of 1 of each pool, and then of a pool beyond the last.

    def amount(self, takes: int, pool: int) -> int:
        return takes % self.units[pool + 1] // self.units[pool]

    def last_overdrawn(self, free: int) -> int:
        """The position of the last pool that has borrowed from its guard. There must be one."""
        borrowed = self.guards & ~free
        guards_below = self.guards & ((1 << (borrowed.bit_length() - 1)) - 1)
        return guards_below.bit_count()


def pack(pools: Iterable[Packable]) -> Packed:
    shift = capacities = guards = 0
    takes: dict[int, int] = {}
    closed: list[Stretch] = []
    units = [1]
    for pool in pools:
        capacities += pool.capacity << shift
        for job, amount in pool.amounts.items():
            takes[job] = takes.get(job, 0) + (amount << shift)
        closed += [(begin, end, amount << shift) for begin, end, amount in pool.closed]
        shift += pool.capacity.bit_length()
        guards += 1 << shift
        shift += 1
        units.append(1 << shift)
    return Packed(guards + capacities, guards, takes, closed, units)
