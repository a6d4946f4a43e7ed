"""One question for search.lp: some jobs, their windows, and the links and pools among them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple, Protocol

from p2asp.asp.cases import Case, Statement, as_constraint
from p2asp.asp.scale import LARGEST, Scale
from p2asp.asp.solver import Atom
from p2asp.asp.sources import encoding, render
from p2asp.messages.errors import TooLarge, Undecided
from p2asp.scheduling.pools import Pool, Stretch, load_profile
from p2asp.scheduling.problem import Problem

_WIDEST_SPREAD = 120
_FULL_POOL = 11  # The widest spread where jobs are longer than a slot.
_MOST_SHARES = 400_000  # Terms in all the sums of tally.lp, where jobs are longer than a slot.

GroundAtoms = Callable[[str, int], list[tuple[int, Atom]]]  # As ``Solver.literals`` gives them.


class Rules(Protocol):
    """A user's own rules, as a question needs them."""

    def text_for(self, question: "Question", names: Sequence[object]) -> str:
        """What the program must begin with. ``names`` are the jobs' terms in it."""

    def check(self, question: "Question", remarks: Sequence[str], atoms: GroundAtoms) -> None:
        """Raises if the program, as clingo grounded it, does not mean what the rules say."""


class Placed(NamedTuple):
    """Some jobs' starts, and their machines where the problem chooses those."""

    starts: dict[int, int]
    machines: dict[int, int]


class PoolFacts(NamedTuple):
    number: int  # Its position among the problem's pools.
    capacity: int
    amounts: dict[int, int]
    closed: list[Stretch]
    spread: int | None  # How much its count may vary in tally.lp. None leaves it uncounted.


@dataclass(eq=False)
class Question:
    """``first`` and ``last`` give the starts that each job may take, and so say which jobs count.

    The ``held`` jobs stay where they are: they take up room, and the ``rules`` see them. All other
    jobs are absent, and to the rules so are the ``unseen`` ones. For a certificate, ``cases``
    stand in for the rules. With no ``widest_spread``, no pool is counted.

    ``time`` shortens long stretches in which no job can start or end. A job that spans one is
    shortened with it, so the size of the question depends on the windows alone.
    """

    problem: Problem
    first: Mapping[int, int]
    last: Mapping[int, int]
    _: KW_ONLY
    rules: Rules | None = None
    held: Placed = field(default_factory=lambda: Placed({}, {}))
    unseen: Collection[int] = ()
    cases: Sequence[Case] | None = None
    widest_spread: int | None = _WIDEST_SPREAD

    def __post_init__(self) -> None:
        first, last, durations = self.first, self.last, self.problem.durations
        widest = max((last[job] - first[job] for job in first), default=0)
        points = [
            time + offset
            for job in first
            for time in (first[job], last[job])
            for offset in (0, durations[job])
        ]
        low, high = self._bounds = min(points, default=0), max(points, default=0)
        self.closed = {  # Stretches that hold within the points, as the amount missing.
            index: self._within_bounds(self._missing(self.problem.pools[index]))
            for index in self.problem.contested
        }
        points += [time for each in self.closed.values() for pair in each for time in pair[:2]]
        is_long = max((durations[job] for job in first), default=0) > 10 * (widest + 100)
        if self.keeps_times and max(-low, high) > LARGEST:
            raise TooLarge(f"rules cannot be applied beyond slot {LARGEST:,}")
        self.time = Scale(points, max(0, widest) + 2, force=is_long and not self.keeps_times)
        small = self.time.small
        self.length = {j: small[first[j] + durations[j]] - small[first[j]] for j in first}

    @property
    def keeps_times(self) -> bool:
        """Rules, cases and named machines speak of real slots."""
        return bool(self.rules or self.cases is not None or self.problem.chooses_machines)

    def _missing(self, pool: Pool) -> list[Stretch]:
        """Time off, and what the held jobs take."""
        held, durations = self.held.starts, self.problem.durations
        users = pool.amounts.items() if held else ()
        taken = [(held[j], held[j] + durations[j], amount) for j, amount in users if j in held]
        for slot in self.closing_cases(pool) if self.cases else ():
            taken.append((slot, slot + 1, pool.room(slot, slot + 1)))
        return [*pool.closed, *taken]

    def closing_cases(self, pool: Pool) -> dict[int, list[Case]]:
        """By slot, the cases that keep every job of the pool out of it. It then has no room."""
        given, durations = set(self.cases or ()), self.problem.durations
        needed: dict[int, list[Case]] = defaultdict(list)
        for job in filter(self.first.__contains__, pool.amounts):
            for slot in range(self.first[job], self.last[job] + durations[job]):
                needed[slot].append((Statement(job, "runs", slot),))
        return {slot: cases for slot, cases in needed.items() if given.issuperset(cases)}

    def _within_bounds(self, stretches: Sequence[Stretch]) -> list[Stretch]:
        low, high = self._bounds
        return [
            (max(begin, low), min(end, high), amount)
            for (begin, amount), (end, _) in pairwise(load_profile(stretches))
            if amount and begin < high and low < end
        ]

    @cached_property
    def cells(self) -> int:
        """Pairs of a job and a slot in which it may run. The grounding grows with these."""
        widths = (max(0, self.last[job] - first) for job, first in self.first.items())
        return sum(widths) + sum(self.length.values())

    @cached_property
    def size(self) -> int:
        """Roughly the number of terms in the ground program."""
        widths = {job: max(0, last - first) for job, (first, last) in self.windows.items()}
        size = 4 * self.cells + sum(widths[job] for _, job, _ in self.links)
        for pool in self.pools:
            size += sum(widths[job] + self.length[job] for job in pool.amounts)
            if pool.spread is not None:
                size += sum(widths[job] * self.length[job] for job in pool.amounts)
        return size

    def only_narrows(self, other: "Question") -> bool:
        """Whether the other's grounding, with some starts forbidden, serves as well as our own.

        It does not where work is counted, because narrower windows give tally.lp more to say.
        """
        return (
            self.first.keys() == other.first.keys()
            and all(
                other.first[j] <= self.first[j] <= self.last[j] <= other.last[j] for j in self.first
            )
            and not (self.time.is_shortened or other.time.is_shortened)
            and not (self.is_counted or other.is_counted)
            and self.rules is other.rules
        )

    @property
    def is_counted(self) -> bool:
        return any(pool.spread is not None for pool in self.pools)

    def without_counts(self) -> "Question":
        return replace(self, widest_spread=None)

    def program(self, shows_starts: bool = True, names: Sequence[str] | None = None) -> str:
        """Jobs are numbered in input order, unless ``names`` gives their terms."""
        name, search = names or range(len(self.problem)), encoding("search")
        parts = [self.rules.text_for(self, name)] if self.rules else []
        parts.append(render("windows", question=self, name=name))
        parts.append(search if shows_starts else search.partition("% Display.")[0])
        if self.is_counted:
            parts.append(encoding("tally"))
        if self.problem.chooses_machines:
            parts += [self._machine_facts(name), encoding("machines")]
        parts += [as_constraint(case, self.windows) for case in self.cases or ()]
        return "".join(parts)

    def _machine_facts(self, name: Sequence[object]) -> str:
        problem, (starts, machines) = self.problem, self.held
        down = defaultdict(list, {k: list(closed) for k, closed in problem.down.items()})
        for job, machine in machines.items():
            down[machine].append((starts[job], starts[job] + problem.durations[job], 1))
        return render(
            "machines",
            machines=problem.machine_choices,
            allowed=[(name[j], problem.allowed[j]) for j in self.first if j in problem.allowed],
            down={machine: self._within_bounds(closed) for machine, closed in down.items()},
        )

    @cached_property
    def windows(self) -> dict[int, tuple[int, int]]:
        small = self.time.small
        return {job: (small[first], small[self.last[job]]) for job, first in self.first.items()}

    @cached_property
    def links(self) -> list[tuple[int, int, int]]:
        """The links that the windows do not already keep, each with its lag."""
        problem, first, last, small = self.problem, self.first, self.last, self.time.small
        every = ((earlier, job, lag) for job in first for earlier, lag in problem.mirror.links[job])
        links = []
        for earlier, job, lag in chain(every, problem.joint_links):
            if earlier in first and job in first:
                # How far past its first start the job is pushed, if the other takes its own.
                push = first[earlier] + problem.durations[earlier] + lag - first[job]
                if push + last[earlier] - first[earlier] > 0:
                    push = min(push, last[job] - first[job] + 1)
                    end = small[first[earlier]] + self.length[earlier]
                    links.append((earlier, job, small[first[job]] + push - end))
        return links

    @cached_property
    def pools(self) -> list[PoolFacts]:
        pools, small = [], self.time.small
        for index in self.problem.contested:
            pool = self.problem.pools[index]
            amounts = {job: amount for job, amount in pool.amounts.items() if job in self.first}
            if max(pool.capacity, sum(amounts.values())) > LARGEST:
                raise Undecided("the amounts of a resource are too large for clingo's integers")
            closed = [
                (small[begin], small[end], amount) for begin, end, amount in self.closed[index]
            ]
            pools.append(
                PoolFacts(index, pool.capacity, amounts, closed, self._spread(pool, amounts))
            )
        return [pool for pool in pools if pool.amounts]

    def _spread(self, pool: Pool, amounts: Mapping[int, int]) -> int | None:
        work = sum(amount * self.length[job] for job, amount in amounts.items())
        is_shortened = any(self.length[job] != self.problem.durations[job] for job in amounts)
        if is_shortened or max(work, pool.capacity * (self.cells + 1)) > LARGEST:
            return None
        if not amounts or self.widest_spread is None:
            return None
        if pool.name is None and work == len(amounts):
            return self.widest_spread
        # With longer jobs the sums are large, and a count pays only where a pool is nearly full.
        shares = sum((self.last[job] - self.first[job]) * self.length[job] for job in amounts)
        end = max(self.last[job] + self.length[job] for job in amounts)
        spare = pool.room(min(map(self.first.__getitem__, amounts)), end) - work
        spread = min(_FULL_POOL, _MOST_SHARES // max(1, shares) - 2)
        tolerated = 3 * spread if pool.name is None else min(spread, 3)
        return spread if spread >= 0 and spare <= tolerated else None
