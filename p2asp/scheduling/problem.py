"""An instance as the algorithms see it: jobs are numbers, with windows, links and pools."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from operator import add, sub

from p2asp.messages.errors import TooLarge
from p2asp.model.instance import FORMAT_1, Instance, open_lists
from p2asp.scheduling.choices import Chosen, Lists, group_pools, machine_pool
from p2asp.scheduling.demands import (
    Apart,
    Demand,
    Down,
    EndsBy,
    RunsOn,
    Shares,
    StartsAt,
    Together,
    Waits,
    exclusive_pools,
    machine_pools,
    own_demands,
    pools_are_enough,
)
from p2asp.scheduling.links import Tie, lags_and_ties
from p2asp.scheduling.pools import Pool, PoolName, Stretch, closed_stretches, mirrored
from p2asp.scheduling.timing import Timing

# The deadline of a job that has none: so far off that no amount of work brings it near a real one.
NEVER = 10**30
# The lateness of starts that miss a hard limit. A lower bound this high means that all do.
NO_SCHEDULE = NEVER
_MOST_NAMED_MACHINES = 1_000_000
_LATEST_REAL = NEVER // 2


def is_real(time: float) -> bool:
    return abs(time) < _LATEST_REAL


class Booked(list[int]):
    """Starts that come with the jobs' ends and what they chose, where jobs choose or pause."""

    def __init__(
        self, starts: Iterable[int], ends: list[int], chosen: Mapping[int, Chosen]
    ) -> None:
        super().__init__(starts)
        self.ends, self.chosen = ends, chosen


def chosen_in(starts: Sequence[int]) -> Mapping[int, Chosen]:
    return starts.chosen if isinstance(starts, Booked) else {}


@dataclass(frozen=True)
class Problem:
    """A job runs from its release or later, and should end by its deadline.

    ``hard`` holds the ends that must be met; a fixed start is a release and a hard end. Every
    link is finish-to-start: the types differ only in their lag, which may be negative.

    A job in ``pausing`` can take longer than its duration. Whatever rests on durations and lags
    alone still holds, but is not the whole truth: ``timing``, ``ties`` and ``fixed`` give the rest.

    Machines are usually alike, so that counting the jobs in a slot is enough. Otherwise
    ``chooses_machines`` is set, and each machine is a pool among the jobs' ``choices``.
    """

    ids: list[str]
    machines: int | None
    durations: list[int]
    deadlines: list[int]
    releases: list[int]
    predecessors: list[list[int]]
    successors: list[list[int]]
    order: list[int]  # Predecessors come first.
    lags: Mapping[tuple[int, int], int] = field(default_factory=dict)
    hard: Mapping[int, int] = field(default_factory=dict)
    resources: Sequence[Pool] = ()  # Every pool other than that of all machines.
    joint: Sequence[tuple[int, int]] = ()  # Pairs of jobs that start at the same time.
    has_people: bool = False  # Whether any job asks to choose or to pause, even to no effect.
    choices: Mapping[int, Lists] = field(default_factory=dict)
    pausing: frozenset[int] = frozenset()
    ties: Sequence[Tie] = ()
    only_tied: frozenset[tuple[int, int]] = frozenset()  # Their lags are what their ties imply.
    fixed: Mapping[int, int] = field(default_factory=dict)  # The starts, of jobs that pause.
    one_of: Mapping[int, Lists] = field(default_factory=dict)  # Even lists that leave no choice.
    allowed: Mapping[int, frozenset[int]] = field(default_factory=dict)  # By job, if not all are.
    down: Mapping[int, tuple[Stretch, ...]] = field(default_factory=dict)  # By machine.
    chooses_machines: bool = False
    machines_differ: bool = False  # Whether a user's rules can tell any two apart.
    # A slot here is ``grid`` slots of the instance, and a lateness of 0 is its ``offset``.
    grid: int = 1
    offset: int = 0

    @classmethod
    def of(
        cls, instance: Instance, machines: int | None, demands: Collection[Demand] | None = None
    ) -> "Problem":
        """The problem under ``demands``, which are by default the instance's own."""
        jobs, is_plain = instance.jobs, instance.format == FORMAT_1
        missing = NEVER if instance.has_deadlines else 0
        problem = cls(
            ids=[job.id for job in jobs],
            machines=machines,
            durations=[1] * len(jobs) if is_plain else [job.duration for job in jobs],
            deadlines=[missing if job.deadline is None else job.deadline for job in jobs],
            releases=[job.release if job.release > 0 else 0 for job in jobs],
            predecessors=instance.precedence.predecessors,
            successors=instance.precedence.successors,
            order=instance.precedence.order,
            resources=() if is_plain else _resources(instance),
        )
        if instance.chooses_or_pauses:
            problem = problem._with_people(instance)
        if instance.precedence.has_links:
            problem = problem._with_links(*lags_and_ties(jobs, problem.pausing))
        if demands is None:
            demands = () if is_plain else own_demands(instance)
        return problem._under(demands) if demands else problem

    def _with_people(self, instance: Instance) -> "Problem":
        one_of: dict[int, Lists] = {
            index: tuple(tuple(sorted(names)) for names in lists)
            for index, job in enumerate(instance.jobs)
            if (lists := open_lists(job, instance.resources))
        }
        problem = replace(self, has_people=True, one_of=one_of)._choosing_from(
            one_of, self.resources
        )
        timed = Timing(self.durations, problem.resources, problem.choices, ()).timed
        return replace(
            problem,
            resources=[*problem.resources, *group_pools(problem.resources, problem.choices)],
            pausing=frozenset(
                j for j in timed if instance.jobs[j].pauses and self.durations[j] > 1
            ),
        )

    def _choosing_from(self, more: Mapping[int, Lists], pools: Sequence[Pool]) -> "Problem":
        """A list of one pool leaves no choice, so its job is among that pool's users."""
        choices, users = dict(self.choices), defaultdict[PoolName, dict[int, int]](dict)
        for job, lists in more.items():
            if sure := [names[0] for names in lists if len(names) == 1]:
                rest = (names for names in lists if len(names) > 1)
                lists = tuple(tuple(name for name in names if name not in sure) for names in rest)
            for name in sure:
                users[name][job] = 1
            if lists:
                choices[job] = choices.get(job, ()) + lists
        pools = [replace(pool, amounts={**pool.amounts, **users[pool.name]}) for pool in pools]
        return replace(self, choices=choices, resources=pools)

    def _with_links(self, lags: dict[tuple[int, int], int], ties: Sequence[Tie]) -> "Problem":
        only_tied = frozenset(tie[:2] for tie in ties if tie[:2] not in lags)
        for earlier, later, lag, from_start, to_end in ties:
            if (earlier, later) in only_tied:
                lag -= (
                    self.timing.longest(earlier) * from_start + self.timing.longest(later) * to_end
                )
                lags[earlier, later] = min(lag, -1)  # No step may count the job as waiting.
        nonzero = {pair: lag for pair, lag in lags.items() if lag}
        return replace(self, lags=nonzero, ties=ties, only_tied=only_tied)

    def _under(self, demands: Collection[Demand]) -> "Problem":
        releases, lags, pools = list(self.releases), dict(self.lags), list(self.resources)
        hard: dict[int, int] = {}
        fixed: dict[int, int] = {}
        allowed: dict[int, frozenset[int]] = {}
        apart, joint, off, runs = [], [], defaultdict(list), self.durations
        for demand in demands:
            match demand:
                case EndsBy(job, end):
                    hard[job] = min(end, hard.get(job, end))
                case StartsAt(job, start):
                    releases[job] = max(releases[job], start)
                    hard[job] = min(self.timing.latest_end(job, start), hard.get(job, NEVER))
                    fixed |= {job: start} if job in self.pausing else {}
                case Waits(earlier, later, lag):
                    lags[earlier, later] = max(lag, lags.get((earlier, later), 0))
                case Shares(name, capacity, jobs):
                    pools.append(
                        Pool(("resource", name), capacity, {j: 1 for j in jobs if runs[j]})
                    )
                case Apart(one, other) if runs[one] and runs[other]:
                    apart.append(demand)
                case RunsOn(job, machines) if runs[job]:
                    allowed[job] = machines
                case Down(machine, first, last) if machine <= (self.machines or 0):
                    off[machine].append((first, last))
                case Together(one, other) if one != other:
                    joint.append((one, other))
        down = {machine: tuple(closed_stretches(slots, 1)) for machine, slots in off.items()}
        pools += [*exclusive_pools(apart, self.ids), *machine_pools(allowed, down)]
        for pool in [pool for pool in pools if not pool.capacity]:
            hard |= dict.fromkeys(pool.amounts, -1)  # Its jobs can never run.
            pools.remove(pool)
        problem = replace(
            self,
            releases=releases,
            lags=lags,
            hard=hard,
            resources=pools,
            joint=joint,
            allowed=allowed,
            down=down,
            fixed=fixed,
        )
        is_counted = not (allowed or down) or pools_are_enough(runs, allowed)
        return problem if is_counted else problem.with_chosen_machines()

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def is_unit(self) -> bool:
        """Whether this is Garey and Johnson's problem, for which there are fast paths."""
        extras = self.lags or self.resources or self.down or self.joint or self.chooses_or_pauses
        return bool(self.machines) and not extras and self.durations.count(1) == len(self)

    @cached_property
    def width(self) -> int:
        """The most jobs that can run at once. More machines than jobs change nothing."""
        return min(self.machines or NEVER, max(1, len(self)))

    @cached_property
    def usual_duration(self) -> int:
        """The mean, rounded down, and at least 1."""
        return max(1, sum(self.durations) // max(1, len(self)))

    @cached_property
    def rank(self) -> dict[int, int]:
        """Each job's position in ``order``."""
        return {job: position for position, job in enumerate(self.order)}

    @cached_property
    def downtime(self) -> tuple[Stretch, ...]:
        """The stretches that the pool of all machines is missing."""
        return tuple(stretch for closed in self.down.values() for stretch in closed)

    @cached_property
    def reopening(self) -> int:
        """When the last time off is over."""
        return max((end for pool in self.pools for _, end, _ in pool.closed), default=0)

    @cached_property
    def chooses_or_pauses(self) -> bool:
        """If so, every schedule is ``Booked``."""
        return self.has_people or bool(self.choices)

    @cached_property
    def timing(self) -> Timing:
        pools = self.resources if self.has_people else ()
        return Timing(self.durations, pools, self.choices, self.pausing)

    @cached_property
    def offered(self) -> set[PoolName]:
        """The pools that some job may choose."""
        return {name for lists in set(self.choices.values()) for each in lists for name in each}

    @cached_property
    def pools(self) -> Sequence[Pool]:
        if self.machines is None:
            return self.resources
        amounts = {job: 1 for job, duration in enumerate(self.durations) if duration}
        capacity = self.machines if self.downtime else self.width
        return [Pool(None, capacity, amounts, self.downtime), *self.resources]

    @cached_property
    def contested(self) -> list[int]:
        """The positions of the pools that could ever keep a job waiting."""
        return [
            index
            for index, pool in enumerate(self.pools)
            if pool.amounts and (pool.closed or sum(pool.amounts.values()) > pool.capacity)
        ]

    @cached_property
    def binding(self) -> list[int]:
        """The positions of the pools that a schedule must be seen to fit."""
        offered = (index for index, pool in enumerate(self.pools) if pool.name in self.offered)
        return [i for i in sorted({*self.contested, *offered}) if not self.pools[i].is_group]

    @cached_property
    def pool_numbers(self) -> dict[PoolName, int]:
        return {pool.name: index for index, pool in enumerate(self.pools)}

    @cached_property
    def needs(self) -> list[list[tuple[int, int]]]:
        """For each job, the position of each contested pool that it uses, with the amount."""
        needs: list[list[tuple[int, int]]] = [[] for _ in self.ids]
        for index in self.contested:
            for job, amount in self.pools[index].amounts.items():
                needs[job].append((index, amount))
        return needs

    @cached_property
    def links(self) -> list[list[tuple[int, int]]]:
        """For each job, each successor with the lag."""
        lags = self.lags
        return [
            [(later, lags.get((job, later), 0)) for later in successors]
            for job, successors in enumerate(self.successors)
        ]

    @cached_property
    def all_ties(self) -> list[Tie]:
        """Joint starts are ties too: neither job starts before the other."""
        both_ways = (pair[::way] for pair in self.joint for way in (1, -1))
        return [*self.ties, *(Tie(one, other, 0, True, False) for one, other in both_ways)]

    @cached_property
    def ties_from(self) -> dict[int, list[Tie]]:
        ties = defaultdict(list)
        for tie in self.ties:
            ties[tie.earlier].append(tie)
        return dict(ties)

    @cached_property
    def lagging(self) -> dict[int, list[tuple[int, int]]]:
        """The links of those jobs that have a lag before some successor, which few have."""
        lags, jobs = self.lags, {job for job, _ in self.lags}
        return {j: [(k, lags.get((j, k), 0)) for k in self.successors[j]] for j in jobs}

    @cached_property
    def waiting(self) -> list[list[int]]:
        """For each job, the successors that cannot start before it has ended."""
        if not self.lags:
            return self.successors
        return [[later for later, lag in links if lag >= 0] for links in self.links]

    @cached_property
    def span(self) -> int:
        """The time that the jobs take one after the other, with every lag between them."""
        lags = (*self.lags.values(), *(tie.lag for tie in self.ties))
        return sum(self.durations) + sum(lag for lag in lags if lag > 0)

    @cached_property
    def mirror(self) -> "Problem":
        """The problem with time running backwards: releases and deadlines swap, negated.

        It leaves out hard ends and joint starts, so it gives bounds and hints, but no schedules.
        """
        return replace(
            self,
            deadlines=[-release for release in self.releases],
            releases=[-deadline for deadline in self.deadlines],
            predecessors=self.successors,
            successors=self.predecessors,
            order=self.order[::-1],
            lags={(later, job): lag for (job, later), lag in self.lags.items()},
            ties=[tie.mirrored() for tie in self.ties],
            only_tied=frozenset((later, job) for job, later in self.only_tied),
            hard={},
            fixed={},
            resources=[pool.mirrored() for pool in self.resources],
            joint=(),
            down={machine: mirrored(closed) for machine, closed in self.down.items()},
        )

    def with_named_machines(self) -> "Problem":
        """As rules that read ``on/2`` need it."""
        if (self.machines or 0) > _MOST_NAMED_MACHINES:
            raise TooLarge(f"rules cannot choose from over {_MOST_NAMED_MACHINES:,} machines")
        return replace(self, machines_differ=True).with_chosen_machines()

    def with_chosen_machines(self) -> "Problem":
        """Of the machines that are alike, no more can be used than there are jobs."""
        special = set(self.down).union(*self.allowed.values())
        alike = (k for k in range(1, (self.machines or 0) + 1) if k not in special)
        machines = [*islice(alike, None if self.machines_differ else len(self)), *sorted(special)]
        every, pools = tuple(map(machine_pool, machines)), list(self.resources)
        for k, name in zip(machines, every, strict=True):
            pools += [] if name in self.pool_numbers else [Pool(name, 1, {}, self.down.get(k, ()))]
        lists: dict[int, Lists] = {
            job: (tuple(map(machine_pool, sorted(self.allowed.get(job, ())))) or every,)
            for job, duration in enumerate(self.durations)
            if duration and every
        }
        # Any earlier choice of machines was among fewer.
        others = {
            job: kept
            for job, own in self.choices.items()
            if (kept := tuple(names for names in own if isinstance(names[0], str)))
        }
        return replace(self, chooses_machines=True, choices=others)._choosing_from(lists, pools)

    def booked(self, starts: Sequence[int], chosen: Mapping[int, Chosen]) -> list[int]:
        """The starts as a schedule of this problem."""
        if not self.chooses_or_pauses:
            return list(starts)
        ends = [self.timing.end(job, at, chosen.get(job, ())) for job, at in enumerate(starts)]
        return Booked(starts, ends, chosen)

    def ends(self, starts: Sequence[int]) -> list[int]:
        """Where starts are not ``Booked``, jobs that pause may really end later."""
        if isinstance(starts, Booked):
            return list(starts.ends)
        return list(map(add, starts, self.durations))

    def earliest_end(self, job: int, start: int) -> int:
        return self.timing.earliest_end(job, start)

    def latest_start(self, job: int, end: int) -> int:
        if job not in self.timing.timed:
            return end - self.durations[job]
        start = -self.mirror.timing.earliest_end(job, -end)
        return min(start, self.fixed[job]) if job in self.fixed else start

    def latest_starts(self, ends: Sequence[int]) -> list[int]:
        starts = list(map(sub, ends, self.durations))
        for job in self.timing.timed:
            starts[job] = self.latest_start(job, ends[job])
        return starts

    def latest_ends(self, late: int) -> list[int]:
        """When each job must end, if none is to be more than ``late`` late."""
        ends = [deadline + late for deadline in self.deadlines]
        for job, end in self.hard.items():
            ends[job] = min(ends[job], end)
        return ends

    def lateness(self, starts: Sequence[int]) -> int:
        """Lmax of starts that keep releases, links and pools. It grows with any missed demand."""
        ends = self.ends(starts)
        missed = sum(max(0, ends[job] - end) for job, end in self.hard.items())
        missed += sum(max(0, starts[job] - start) for job, start in self.fixed.items())
        missed += sum(abs(starts[one] - starts[other]) for one, other in self.joint)
        return NO_SCHEDULE + missed if missed else max(map(sub, ends, self.deadlines), default=0)

    def real_lateness(self, late: int) -> int:
        return late * self.grid + self.offset

    def coarsened(self, times: Iterable[int] = ()) -> "Problem":
        """The same problem in the longest slots that hold all its times, and ``times``, exactly.

        Moving every start back to a whole long slot breaks nothing, so the optimum is the same.
        That does not hold for jobs that pause, which could then end much sooner.
        """
        grid = math.gcd(*self.durations)
        if grid <= 1 or self.pausing:
            return self
        real = [deadline for deadline in self.deadlines if is_real(deadline)]
        closed = [*self.downtime, *(each for pool in self.resources for each in pool.closed)]
        grid = math.gcd(
            grid,
            *times,
            *self.releases,
            *self.lags.values(),
            *(deadline - real[0] for deadline in real),
            *(time for stretch in closed for time in stretch[:2]),
        )

        def shortened(closed: Iterable[Stretch]) -> tuple[Stretch, ...]:
            return tuple((begin // grid, end // grid, amount) for begin, end, amount in closed)

        return replace(
            self,
            durations=[duration // grid for duration in self.durations],
            deadlines=[due // grid if is_real(due) else due for due in self.deadlines],
            releases=[release // grid for release in self.releases],
            lags={pair: lag // grid for pair, lag in self.lags.items()},
            hard={job: end // grid for job, end in self.hard.items()},
            resources=[replace(pool, closed=shortened(pool.closed)) for pool in self.resources],
            down={machine: shortened(closed) for machine, closed in self.down.items()},
            grid=grid,
            offset=-(real[0] % grid),
        )


def _resources(instance: Instance) -> list[Pool]:
    amounts: dict[str, dict[int, int]] = defaultdict(dict)
    for index, job in enumerate(instance.jobs):
        for name in job.uses if job.duration else ():
            amounts[name][index] = job.uses[name]
    return [
        Pool(name, each.capacity, amounts[name], tuple(closed_stretches(each.off, each.capacity)))
        for name, each in instance.resources.items()
    ]
