"""An instance as the algorithms see it: jobs are numbers, and every field is a list."""

from dataclasses import dataclass

from p2asp.errors import InputError
from p2asp.instance import FORMAT_1, Instance

# The deadline of a job that has none: so far off that no count of jobs brings it near a real one.
NEVER = 10**21


def is_real(deadline: int) -> bool:
    return abs(deadline) < NEVER // 2


@dataclass(frozen=True)
class Problem:
    ids: list[str]
    machines: int
    deadlines: list[int]
    releases: list[int]
    predecessors: list[list[int]]
    successors: list[list[int]]
    order: list[int]

    @classmethod
    def of(cls, instance: Instance, machines: int) -> "Problem":
        if instance.format != FORMAT_1:
            raise InputError("only unit-time instances can be solved")
        jobs = instance.jobs
        missing = NEVER if instance.has_deadlines else 0
        successors: list[list[int]] = [[] for _ in jobs]
        for job, earlier in enumerate(instance._predecessors):
            for other in earlier:
                successors[other].append(job)
        return cls(
            ids=[job.id for job in jobs],
            machines=min(machines, max(1, len(jobs))),  # More machines than jobs change nothing.
            deadlines=[missing if job.deadline is None else job.deadline for job in jobs],
            releases=[job.release if job.release > 0 else 0 for job in jobs],
            predecessors=instance._predecessors,
            successors=successors,
            order=instance._order,
        )

    def __len__(self) -> int:
        return len(self.ids)

    def mirrored(self) -> "Problem":
        """The problem with time running backwards: releases and deadlines swap, negated."""
        return Problem(
            self.ids,
            self.machines,
            deadlines=[-release for release in self.releases],
            releases=[-deadline for deadline in self.deadlines],
            predecessors=self.successors,
            successors=self.predecessors,
            order=self.order[::-1],
        )

    def lateness(self, starts: list[int]) -> int:
        """Lmax of a schedule."""
        return max(map(int.__sub__, starts, self.deadlines), default=-1) + 1
