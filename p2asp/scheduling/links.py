"""Brings an instance's links into the two forms that the algorithms know."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from p2asp.model.job import Job


class Tie(NamedTuple):
    """A link from the start of a job that pauses, or to the end of one.

    Any other link can be told from one job's end to the next one's start, by changing its lag.
    """

    earlier: int
    later: int
    lag: int
    from_start: bool
    to_end: bool

    def mirrored(self) -> "Tie":
        return Tie(self.later, self.earlier, self.lag, self.to_end, self.from_start)


def lags_and_ties(
    jobs: Sequence[Job], pausing: Collection[int]
) -> tuple[dict[tuple[int, int], int], list[Tie]]:
    """The lags are of the jobs that have any but plain links, and so may be 0."""
    position = {job.id: index for index, job in enumerate(jobs)}
    lags: dict[tuple[int, int], int] = {}
    ties = []
    for later, job in enumerate(jobs):
        for link in () if all(type(item) is str for item in job.after) else job.links:
            earlier, lag = position[link.id], link.lag
            from_start, to_end = link.type[0] == "S", link.type[1] == "F"
            if from_start and earlier not in pausing:
                lag, from_start = lag - jobs[earlier].duration, False
            if to_end and later not in pausing:
                lag, to_end = lag - job.duration, False
            if from_start or to_end:
                ties.append(Tie(earlier, later, lag, from_start, to_end))
            else:
                lags[earlier, later] = max(lag, lags.get((earlier, later), lag))
    return lags, ties
