"""The descendants that many jobs share, counted once for all of them.

The *anchor* is one job. Each of its descendants takes the latest free place that meets its forced
deadline; places are numbered so that place m * D is the last before time D. A job that comes
before the anchor can then forget who those descendants are, and look only at the places left free.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence


class Anchor:
    """``forced`` must be final for the descendants of every job that becomes the anchor."""

    def __init__(self, successors: Sequence[Sequence[int]], forced: list[int], m: int) -> None:
        self._successors, self._forced, self._m = successors, forced, m
        self.job: int | None = None
        self.is_descendant = bytearray(len(successors))  # A set this large would miss the cache.
        self._descendants: list[int] = []
        # Where each run of taken places begins and ends. Places are negated here, so that the
        # earliest run, which changes most, is at the end of the list.
        self._runs: list[int] = []
        self._gaps: list[int] = []
        self.front = 0  # The last place before all that are taken.

    def clear(self) -> None:
        for job in self._descendants:
            self.is_descendant[job] = False
        self.job, self._descendants, self._runs = None, [], []

    def move_to(self, job: int) -> int:
        """Makes a job that has successors the anchor, and returns how many links that followed.

        It is quick if the job comes before the old anchor, whose descendants keep their places.
        """
        if job == self.job:
            return 0
        found, links = self._mark_further_descendants(job)
        self._descendants += found
        if self.job is not None and not self.is_descendant[self.job]:
            self.clear()
            return links + self.move_to(job)
        self.job = job
        for deadline in sorted(map(self._forced.__getitem__, found), reverse=True):
            self._take(-self._m * deadline)
        self.front = -self._runs[-1]
        return links

    def _mark_further_descendants(self, job: int) -> tuple[list[int], int]:
        found, links, is_descendant = [job], 0, self.is_descendant
        for earlier in found:
            successors = self._successors[earlier]
            links += len(successors)
            for later in successors:
                if not is_descendant[later]:
                    is_descendant[later] = True
                    found.append(later)
        return found[1:], links

    def _take(self, place: int) -> None:
        """Lengthens the run that holds or touches the place, or else begins a new one there."""
        runs = self._runs
        at = bisect_left(runs, place)
        if at % 2 == 0 and (at == len(runs) or runs[at] != place):
            runs[at:at] = place, place
        at |= 1  # The run's end.
        runs[at] += 1
        if at + 1 < len(runs) and runs[at] == runs[at + 1]:
            del runs[at : at + 2]

    def list_gaps(self, count: int) -> None:
        """Finds the first free places after the front. Fewer jobs than that never need the rest."""
        runs = self._runs
        gaps: list[int] = []
        for at in range(len(runs) - 2, -1, -2):
            first = 1 - runs[at]
            stop = first + count - len(gaps)
            gaps += range(first, min(stop, 1 - runs[at - 1]) if at else stop)
            if len(gaps) == count:
                break
        self._gaps = gaps

    def free_places(self, time: int) -> int:
        """How many places before a time are free, as far as gaps were listed."""
        last = self._m * time
        return last if last <= self.front else self.front + bisect_right(self._gaps, last)

    def end_of_crowd(self, time: int) -> int:
        """The latest deadline among the descendants that were pushed to places before a time."""
        last = self._m * time
        at = bisect_left(self._gaps, last)
        return (
            time
            if last <= self.front or self._gaps[at] == last
            else (self._gaps[at] - 1) // self._m
        )
