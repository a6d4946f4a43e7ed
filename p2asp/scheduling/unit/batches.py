"""Forced deadlines of many unit jobs, in time and memory that grow in step with the graph.

Sets of descendants are too large to keep for every job. So the jobs are taken in *batches* of
neighbours, from the end of the graph. A batch's *region* is the batch with its descendants, and
each region is solved as a small problem of its own. In a long graph nearly all descendants are
shared by the whole batch: they lie behind one job, the anchor, and stay out of the region.

In a tangled graph the regions stay large, and no fast way to count descendants is known. Up to
``_MOST_AT_ONCE`` jobs, it is then solved in one piece. Beyond that, most of the remaining jobs
count only their successors. Their deadlines still hold in every schedule, but may be later than
the formula's.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from p2asp.scheduling.problem import Problem
from p2asp.scheduling.unit.anchor import Anchor
from p2asp.scheduling.unit.deadlines import by_formula, by_rank

_FEWEST_IN_BATCHES, _MOST_AT_ONCE = 8000, 120_000
_BATCH, _LARGEST_REGION = 600, 30_000
_MARGIN = 200  # Links between a batch and its anchor, so that all the batch's paths can meet.
_EFFORT = 3  # How many times over a batch may look at its own jobs and links, on average.
_SAVINGS = 0.5  # The share of the whole graph that batches may look at ahead of that.


class UnitDeadlines(NamedTuple):
    deadlines: list[int]
    witnesses: list[int]
    is_complete: bool  # Whether every descendant was counted.


def unit_deadlines(problem: Problem) -> UnitDeadlines:
    if len(problem) >= _FEWEST_IN_BATCHES:
        batches = _Batches(problem)
        left = batches.solve_while_cheap()
        if not left or len(problem) > _MOST_AT_ONCE:
            batches.solve_roughly(left)
            return UnitDeadlines(batches.forced, batches.witnesses, not left)
    found = by_rank(problem.deadlines, problem.predecessors, problem.successors, problem.width)
    return UnitDeadlines(*found, True)


class _Region(NamedTuple):
    """The batch comes first in ``jobs``, and the links go by position in that list."""

    jobs: list[int]
    predecessors: list[list[int]]
    successors: list[list[int]]

    def with_ancestors(self, marks: Iterable[bool]) -> list[bool]:
        marked = list(marks)
        found = [job for job, is_marked in enumerate(marked) if is_marked]
        for job in found:
            for earlier in self.predecessors[job]:
                if not marked[earlier]:
                    marked[earlier] = True
                    found.append(earlier)
        return marked


class _Batches:
    def __init__(self, problem: Problem) -> None:
        self.successors, self.m = problem.successors, problem.width
        self.forced, self.witnesses = list(problem.deadlines), [0] * len(problem)
        self.order = _neighbours_together(problem)
        self.height = [0] * len(problem)
        self.anchor = Anchor(self.successors, self.forced, self.m)
        self.size = len(problem) + sum(map(len, self.successors))
        # The jobs and links that may still be looked at. Each batch that is solved earns more.
        self.credit = _SAVINGS * self.size

    def solve_while_cheap(self) -> Sequence[int]:
        """Returns the jobs that are left when the credit runs out."""
        done, size = 0, _BATCH
        while done < len(self.order) and self.credit > 0:
            batch = self.order[done : done + size]
            if self._solve(batch):
                self._note_heights(batch)
                earned = _EFFORT * sum(1 + len(self.successors[job]) for job in batch)
                self.credit = min(_SAVINGS * self.size, self.credit + earned)
                done, size = done + len(batch), min(_BATCH, 2 * size)
            else:
                size = max(1, len(batch) // 4)
        return self.order[done:]

    def solve_roughly(self, jobs: Sequence[int]) -> None:
        """Counts only successors, except for hubs, which may join whole parts of the graph."""
        self.credit = _EFFORT * self.size
        for job in jobs:
            successors = self.successors[job]
            if len(successors) >= _BATCH and self.credit > 0:
                self._solve_as_anchor(job)
            elif successors:
                self._lower(job, *by_formula(map(self.forced.__getitem__, successors), self.m))

    def _lower(self, job: int, deadline: int, witness: int) -> None:
        if deadline < self.forced[job]:
            self.forced[job], self.witnesses[job] = deadline, witness

    def _note_heights(self, batch: Sequence[int]) -> None:
        """The length of the longest chain from each job. It is 0 until the job is solved."""
        height = self.height
        for job in batch:
            tallest = 0
            for later in self.successors[job]:
                if height[later] > tallest:
                    tallest = height[later]
            height[job] = tallest + 1

    def _solve(self, batch: Sequence[int]) -> bool:
        """False if the batch has too large a region. One job alone never has."""
        anchor = self.anchor
        if len(batch) == 1 and self.successors[batch[0]]:
            self._solve_as_anchor(batch[0])
            return True
        self._move_anchor_near(batch)
        region = self._region(batch)
        has_anchor = self._before_anchor(region, len(batch)) if region else []
        if has_anchor is None:
            anchor.clear()
            region, has_anchor = self._region(batch), []
        if not region:
            return False
        anchor.list_gaps(len(region.jobs) + 1)
        forced, witnesses = by_rank(
            [self.forced[job] for job in region.jobs],
            region.predecessors,
            region.successors,
            self.m,
            anchor if any(has_anchor) else None,
            has_anchor,
        )
        for job, deadline, witness in zip(batch, forced, witnesses, strict=False):
            self._lower(job, deadline, witness)
        return True

    def _solve_as_anchor(self, job: int) -> None:
        self.credit -= self.anchor.move_to(job)
        self.anchor.list_gaps(1)
        end = self.anchor.front // self.m
        self._lower(job, end, self.anchor.end_of_crowd(end + 1))

    def _move_anchor_near(self, batch: Sequence[int]) -> None:
        """Paths tend to meet on the longest chain, so the anchor is a little way down that."""
        successors, height = self.successors, self.height.__getitem__
        job = max((later for job in batch for later in successors[job]), key=height, default=None)
        if job is None or not height(job):
            return
        margin = _MARGIN
        while job != self.anchor.job and 0 < len(successors[job]) <= margin:
            margin -= len(successors[job])
            job = max(successors[job], key=height)
        if successors[job] and not self.anchor.is_descendant[job]:
            self.credit -= self.anchor.move_to(job)

    def _region(self, batch: Sequence[int]) -> _Region | None:
        """None if it is too large."""
        is_hidden, jobs, links = self.anchor.is_descendant, list(batch), []
        number = {job: at for at, job in enumerate(jobs)}
        for job in jobs:
            successors = () if job == self.anchor.job else self.successors[job]
            if max(len(jobs), len(successors)) > _LARGEST_REGION:
                return None
            self.credit -= 1 + len(successors)
            own = []
            for later in successors:
                if later in number:
                    own.append(number[later])
                elif not is_hidden[later]:
                    own.append(number.setdefault(later, len(jobs)))
                    jobs.append(later)
            links.append(own)
        predecessors: list[list[int]] = [[] for _ in jobs]
        for job, own in enumerate(links):
            for later in own:
                predecessors[later].append(job)
        return _Region(jobs, predecessors, links)

    def _before_anchor(self, region: _Region, batch_size: int) -> list[bool] | None:
        """Marks the anchor and the jobs before it. None if the anchor would hide a descendant
        from some other job of the batch."""
        if self.anchor.job is None:
            return []
        has_anchor = region.with_ancestors(job == self.anchor.job for job in region.jobs)
        has_hidden = region.with_ancestors(
            len(shown) < len(self.successors[job])
            for job, shown in zip(region.jobs, region.successors, strict=True)
        )
        return has_anchor if has_hidden[:batch_size] == has_anchor[:batch_size] else None


def _neighbours_together(problem: Problem) -> list[int]:
    """Every job after its successors, and as near as may be to the jobs that it is linked to.

    A search spreads along links in both directions, from the end of the longest chain. Each job
    that it meets is listed next, after those of its descendants that are still missing.
    """
    successors, predecessors = problem.successors, problem.predecessors
    order: list[int] = []
    is_listed, spread = bytearray(len(problem)), 0
    for root in reversed(problem.order):
        stack = [root]
        while stack:
            job = stack.pop()
            if job < 0:  # Its successors are listed.
                order.append(~job)
            elif not is_listed[job]:
                is_listed[job] = True
                stack.append(~job)
                stack += successors[job]
            while not stack and spread < len(order):
                stack += predecessors[order[spread]]
                spread += 1
    return order
