"""Forced deadlines (Garey and Johnson, JACM 23(3), 1976).

With g(i, D) the number of descendants of i whose forced deadline is at most D:

    d'(i) = min(d(i), min over D of D - ceil(g(i, D) / m))

Counting in places, m to a slot, the inner term is ``(m * D - g(i, D)) // m``. The numerator is
the *room* left before the descendants, and the D that makes it least is the *witness*.
"""

from bisect import bisect_right
from heapq import heapify, heappop, heappush

from p2asp.scheduling.problem import Problem

_BLOCK = 4096
_BLOCK_MASK = (1 << _BLOCK) - 1


def unit_deadlines(problem: Problem) -> tuple[list[int], list[int]]:
    """The forced deadlines and their witnesses.

    It ranks jobs as their forced deadlines become final, latest first. A set of descendants is an
    int with one bit per rank, so g(i, D) is a shift and a bit count.
    """
    n, m, predecessors = len(problem), problem.width, problem.predecessors
    forced, witnesses = list(problem.deadlines), [0] * n
    waiting = [len(later) for later in problem.successors]
    descendants = [0] * n
    tightest = [(0, 0, 0)] * n  # Least room, the rank of its witness, number of descendants.
    keys: list[int] = []  # -m * d' by rank, negated so that it rises, as bisect needs.
    final = [job - n * forced[job] for job in range(n) if not waiting[job]]
    heapify(final)
    while final:
        job = heappop(final) % n
        rank = len(keys)
        keys.append(-m * forced[job])
        family, descendants[job] = descendants[job] | 1 << rank, 0
        known = tightest[job] if tightest[job][2] else (m * forced[job], rank, 0)
        for earlier in predecessors[job]:
            bits = descendants[earlier] = descendants[earlier] | family
            waiting[earlier] -= 1
            if not waiting[earlier]:
                room, at, _ = tightest[earlier] = _least_room(bits, keys, known)
                if room // m < forced[earlier]:
                    forced[earlier], witnesses[earlier] = room // m, -keys[at] // m
                heappush(final, earlier - n * forced[earlier])
    return forced, witnesses


def _least_room(bits: int, keys: list[int], known: tuple[int, int, int]) -> tuple[int, int, int]:
    """Minimises m * D - g(D) over the descendants ``bits``, given the answer for a successor.

    The successor's answer spares most of the search. Inside its witness, only a D that lies
    before its own descendants can do better. Beyond, only descendants that it lacks can.
    """
    known_room, at, known_count = known
    count = bits.bit_count()
    room = -keys[at] - (bits >> at).bit_count()
    beyond = at if room != known_room - (count - known_count) else 0
    if -keys[-1] - 1 < room:  # The successor itself: a good first guess makes the skips long.
        room, at = -keys[-1] - 1, len(keys) - 1
    if -keys[-1] < known_room:
        room, at = _scan(bits, keys, bisect_right(keys, -known_room), len(keys), room, at)
    if beyond:
        room, at = _scan(bits, keys, 0, beyond, room, at)
    return room, at, count


def _scan(bits: int, keys: list[int], rank: int, stop: int, room: int, at: int) -> tuple[int, int]:
    """Improves on ``room`` and its rank ``at`` with the ranks from ``rank`` to ``stop``."""
    while rank < stop:
        # Counting a long int is dear, so the many short skips count within one block of it.
        base, end = rank, min(stop, rank + _BLOCK)
        block = bits >> base
        above = (block >> _BLOCK).bit_count()
        if above:
            block &= _BLOCK_MASK
        while rank < end:
            inside = above + (block >> rank - base).bit_count()
            if -keys[rank] - inside < room:
                room, at = -keys[rank] - inside, rank
            # An earlier D counts no more jobs than this one, so it must be this early to win.
            rank = bisect_right(keys, -room - inside, rank + 1)
    return room, at
