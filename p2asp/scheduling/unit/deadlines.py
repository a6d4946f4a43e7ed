"""Forced deadlines (Garey and Johnson, JACM 23(3), 1976).

A job must end early enough for its descendants to meet their deadlines. With g(i, D) the number
of descendants of i whose forced deadline is at most D, on m machines:

    d'(i) = min(d(i), min over D of D - ceil(g(i, D) / m))

``by_formula`` is that line as it stands. ``by_rank`` gives the same values far faster, in these
terms:

- A *place* is one machine for one slot, so m * D places lie before time D.
- The *room* at D is m * D - g(i, D): the places that the descendants due by D leave over. The
  formula's inner term is the room divided by m, rounded down.
- The *witness* is the D with the least room.
- A job's *rank* is its position among all jobs, from the latest forced deadline to the earliest.
  A set of jobs is an int with one bit for each rank. Shifting it drops the jobs due after some D,
  so g(i, D) is a shift and a count of bits.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

from p2asp.scheduling.unit.anchor import Anchor

_BLOCK = 4096
_BLOCK_MASK = (1 << _BLOCK) - 1
# For one job: its least room, the rank of its witness, and its number of descendants.
Tightest = tuple[int, int, int]


def by_formula(descendants_due: Iterable[int], machines: int) -> tuple[int, int]:
    """The latest end of a job whose descendants have these forced deadlines, and the witness."""
    counted = enumerate(sorted(descendants_due), 1)
    return min((due + -count // machines, due) for count, due in counted)


def by_rank(
    deadlines: Sequence[int],
    predecessors: Sequence[Sequence[int]],
    successors: Sequence[Sequence[int]],
    m: int,
    anchor: Anchor | None = None,
    has_anchor: Sequence[bool] = (),
) -> tuple[list[int], list[int]]:
    """The forced deadlines and their witnesses. Time and memory grow with the square of the jobs.

    A job's forced deadline is final once all its successors have a rank, and the latest final job
    takes the next rank. The jobs marked in ``has_anchor`` also count the descendants of
    ``anchor``, which are not among the jobs given.
    """
    n = len(deadlines)
    forced, witnesses = list(deadlines), [0] * n
    unranked = list(map(len, successors))
    descendants = [0] * n
    tightest: list[Tightest | None] = [None] * n
    # By rank, the places before the forced deadline: all, and those that the anchor leaves free.
    # Both are negated so that they rise, as bisect needs.
    places: list[int] = []
    free_places: list[int] = []
    # One int holds a job and its deadline, as ints compare far faster than pairs.
    final = [job - n * forced[job] for job in range(n) if not unranked[job]]
    heapify(final)
    while final:
        job = heappop(final) % n
        rank, last_place = len(places), m * forced[job]
        places.append(-last_place)
        if anchor:
            free_places.append(-anchor.free_places(forced[job]))
        family, descendants[job] = descendants[job] | 1 << rank, 0
        own = tightest[job] or (last_place, rank, 0)
        for earlier in predecessors[job]:
            bits = descendants[earlier] = descendants[earlier] | family
            unranked[earlier] -= 1
            if unranked[earlier]:
                continue
            if bits == family:  # Its descendants are the job's, and the job takes one more place.
                room, at = (last_place - 1, rank) if last_place < own[0] else (own[0] - 1, own[1])
                count = own[2] + 1
            elif anchor and has_anchor[earlier]:
                room, at, count = _least_room(bits, free_places, own if has_anchor[job] else None)
            else:
                room, at, count = _least_room(bits, places, own)
            tightest[earlier] = room, at, count
            if room // m < forced[earlier]:
                forced[earlier], witnesses[earlier] = room // m, -places[at] // m
                if anchor and has_anchor[earlier]:
                    witnesses[earlier] = anchor.end_of_crowd(witnesses[earlier])
            heappush(final, earlier - n * forced[earlier])
    return forced, witnesses


def _least_room(bits: int, places: list[int], successor: Tightest | None) -> Tightest:
    """The tightest point of a job with the descendants ``bits``, whose successor was ranked last.

    The job has all the descendants of that successor, and some more. So the successor's answer
    spares most of the search. A D before its witness can do better only if it also lies before
    the successor's descendants. A later D can only if some of the further descendants are due then.
    """
    count, last = bits.bit_count(), len(places) - 1
    if not successor:
        return *_scan(bits, places, 0, last, -places[last] - 1, last), count
    its_room, at, its_count = successor
    room = -places[at] - (bits >> at).bit_count()
    later_ranks = at if room != its_room - (count - its_count) else 0
    if -places[last] - 1 < room:  # The successor alone: a good first guess makes the skips long.
        room, at = -places[last] - 1, last
    if -places[last] < its_room:
        room, at = _scan(bits, places, bisect_right(places, -its_room), last + 1, room, at)
    if later_ranks:
        room, at = _scan(bits, places, 0, later_ranks, room, at)
    return room, at, count


def _scan(
    bits: int, places: list[int], rank: int, stop: int, room: int, at: int
) -> tuple[int, int]:
    """Improves on ``room`` and its rank ``at`` with the ranks from ``rank`` to ``stop``."""
    # Counting a long int is dear, so the many short skips count within one block of it.
    block, base, end, above = bits, 0, len(places) if len(places) <= _BLOCK else 0, 0
    while rank < stop:
        if rank >= end:
            block, base, end = bits >> rank, rank, rank + _BLOCK
            block, above = block & _BLOCK_MASK, (block >> _BLOCK).bit_count()
        inside = above + (block >> rank - base).bit_count()
        if (here := -places[rank] - inside) < room:
            room, at = here, rank
        # An earlier D counts no more jobs than this one, so it must be this early to win.
        rank = bisect_right(places, -room - inside, rank + 1)
    return room, at
