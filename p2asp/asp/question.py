"""One question for search.lp: some jobs, their windows, and the links and pools among them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Protocol

from p2asp.asp.cases import Case, Statement, as_constraint
from p2asp.asp.people import People, end_of, job_of
from p2asp.asp.scale import LARGEST, Scale
from p2asp.asp.solver import Atom
from p2asp.asp.sources import encoding, render
from p2asp.messages.errors import TooLarge, Undecided
from p2asp.scheduling.choices import Chosen
from p2asp.scheduling.pools import Pool, Stretch, load_profile
from p2asp.scheduling.problem import Problem

_WIDEST_SPREAD = 120
_FULL_POOL = 11  # The widest spread where jobs are longer than a slot.
_MOST_SHARES = 400_000  # Terms in all the sums of tally.lp, where jobs are longer than a slot.

GroundAtoms = Callable[[str, int], list[tuple[int, Atom]]]  # As ``Solver.literals`` gives them.


class Rules(Protocol):
    """A user's own rules, as a question needs them."""

    def text_for(self, question: "Question", names: Mapping[int, object]) -> str:
        """What the program must begin with. ``names`` are the jobs' terms in it."""

    def check(self, question: "Question", remarks: Sequence[str], atoms: GroundAtoms) -> None:
        """Raises if the program, as clingo grounded it, does not mean what the rules say."""


class Placed(NamedTuple):
    """Some jobs' starts, and what they chose."""

    starts: dict[int, int]
    chosen: dict[int, Chosen]


class PoolFacts(NamedTuple):
    number: int  # Its position among the problem's pools.
    capacity: int
    amounts: dict[int, int]
    closed: list[Stretch]
    spread: int | None  # How much its count may vary in tally.lp. None leaves it uncounted.


@dataclass(eq=False)
class Question:
    """``first`` and ``last`` give the starts that each job may take, and so say which jobs count.
    A job that pauses must also keep to any latest end that it has in ``ends``.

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
    ends: Mapping[int, int] = field(default_factory=dict)
    rules: Rules | None = None
    held: Placed = field(default_factory=lambda: Placed({}, {}))
    unseen: Collection[int] = ()
    cases: Sequence[Case] | None = None
    widest_spread: int | None = _WIDEST_SPREAD

    def __post_init__(self) -> None:
        problem, first, last = self.problem, dict(self.first), dict(self.last)
        self.pausing = problem.pausing.intersection(first)
        self._lengths = lengths = {job: problem.durations[job] for job in first}
        for job in sorted(self.pausing):
            end, latest = end_of(job), problem.timing.latest_end(job, last[job])
            first[end] = problem.earliest_end(job, first[job])
            last[end] = max(first[end] - 1, min(latest, self.ends.get(job, latest)))
            lengths[job] = lengths[end] = 0
        self._first, self._last = first, last
        widest = max((last[job] - first[job] for job in first), default=0)
        points = [
            time + offset
            for job in first
            for time in (first[job], last[job])
            for offset in (0, lengths[job])
        ]
        low, high = self._bounds = min(points, default=0), max(points, default=0)
        self.closed = {  # Stretches that hold within the points, as the amount missing.
            index: self._within_bounds(self._missing(problem.pools[index]), problem.pools[index])
            for index in problem.binding
        }
        points += [time for each in self.closed.values() for pair in each for time in pair[:2]]
        is_long = max(lengths.values(), default=0) > 10 * (widest + 100)
        if self.keeps_times and max(-low, high) > LARGEST:
            raise TooLarge(f"rules and pauses cannot be applied beyond slot {LARGEST:,}")
        self.time = Scale(points, max(0, widest) + 2, force=is_long and not self.keeps_times)
        small = self.time.small
        self.length = {j: small[first[j] + lengths[j]] - small[first[j]] for j in first}

    @property
    def keeps_times(self) -> bool:
        """Rules, cases and pauses speak of real slots."""
        return bool(self.rules or self.cases is not None or self.pausing)

    @cached_property
    def people(self) -> People:
        return People(self.problem, self.windows)

    def placed(self, starts: Iterable[Sequence[int]], chosen: Iterable[Sequence[int]]) -> Placed:
        """From the arguments of start/2 and chosen/2 in an answer."""
        found = Placed({job: self.time.real(at) for job, at in starts if job >= 0}, {})
        for job, pool in sorted(map(tuple, chosen)):
            if job in found.starts:
                found.chosen[job] = (*found.chosen.get(job, ()), self.problem.pools[pool].name)
        return found

    def _missing(self, pool: Pool) -> list[Stretch]:
        """Time off, and what the held jobs take."""
        (held, chosen), end = self.held, self.problem.timing.end
        users = {job: n for job, n in pool.amounts.items() if job in held} if held else {}
        if pool.name in self.problem.offered:
            users |= {job: 1 for job, names in chosen.items() if pool.name in names and job in held}
        taken = [(held[j], end(j, held[j], chosen.get(j, ())), n) for j, n in users.items()]
        for slot in self.closing_cases(pool) if self.cases else ():
            taken.append((slot, slot + 1, pool.room(slot, slot + 1)))
        return [*pool.closed, *taken]

    def closing_cases(self, pool: Pool) -> dict[int, list[Case]]:
        """By slot, the cases that keep every job of the pool out of it. It then has no room."""
        given, durations = set(self.cases or ()), self.problem.durations
        needed: dict[int, list[Case]] = defaultdict(list)
        if pool.name in self.problem.offered or not self.pausing.isdisjoint(pool.amounts):
            return {}
        for job in filter(self.first.__contains__, pool.amounts):
            for slot in range(self.first[job], self.last[job] + durations[job]):
                needed[slot].append((Statement(job, "runs", slot),))
        return {slot: cases for slot, cases in needed.items() if given.issuperset(cases)}

    def _within_bounds(self, stretches: Sequence[Stretch], pool: Pool) -> list[Stretch]:
        """A held job may be paused over time off, but no more can be missing than there is."""
        low, high = self._bounds
        return [
            (max(begin, low), min(end, high), min(amount, pool.capacity))
            for (begin, amount), (end, _) in pairwise(load_profile(stretches))
            if amount and begin < high and low < end
        ]

    @cached_property
    def cells(self) -> int:
        """Pairs of a job and a slot in which it may run. The grounding grows with these."""
        last, (low, high) = self._last, self._bounds
        widths = (max(0, last[job] - first) for job, first in self._first.items())
        pausing = (self._first[end_of(job)] - self._first[job] for job in self.pausing)
        cells = sum(widths) + sum(self.length.values()) + sum(pausing)
        return max(cells, high - low) if self.pausing else cells  # Calendars span all the time.

    @cached_property
    def size(self) -> int:
        """Roughly the number of terms in the ground program."""
        widths = {job: max(0, last - first) for job, (first, last) in self.windows.items()}
        size = 4 * self.cells + sum(widths[job] for _, job, _ in self.links)
        for job, options in self.people.options.items():
            size += 2 * len(options) * (widths[job] + self.length[job])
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
            type(self) is type(other)
            and self.first.keys() == other.first.keys()
            and all(
                other._first[j] <= first <= self._last[j] <= other._last[j]
                for j, first in self._first.items()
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
        name = self.terms(names)
        parts, search = [self.rules.text_for(self, name)] if self.rules else [], encoding("search")
        parts.append(render("windows", question=self, name=name))
        parts.append(search if shows_starts else search.partition("% Display.")[0])
        if self.is_counted:
            parts.append(encoding("tally"))
        if self.people.quotas or self.pausing:
            parts.append(render("people", people=self.people, name=name))
            parts.append(encoding("choices", *["pauses"] * bool(self.pausing)))
        parts += [as_constraint(case, self.windows) for case in self.cases or ()]
        return "".join(parts)

    def terms(self, names: Sequence[str] | None) -> Mapping[int, object]:
        """Of the jobs, and of the ends of those that pause."""
        if not names:
            return {point: point for point in self.windows}
        return {j: names[j] if j >= 0 else f"end({names[job_of(j)]})" for j in self.windows}

    @cached_property
    def windows(self) -> dict[int, tuple[int, int]]:
        """Those of the jobs, and those of the ends of the jobs that pause."""
        small = self.time.small
        return {job: (small[first], small[self._last[job]]) for job, first in self._first.items()}

    @cached_property
    def links(self) -> list[tuple[int, int, int]]:
        """The links that the windows do not already keep, each with its lag."""
        first, last, small, links = self._first, self._last, self.time.small, []
        for earlier, job, gap in self._gaps():
            # How far past its first start the job is pushed, if the other takes its own.
            push = first[earlier] + gap - first[job]
            if push + last[earlier] - first[earlier] > 0:
                push = min(push, last[job] - first[job] + 1)
                end = small[first[earlier]] + self.length[earlier]
                links.append((earlier, job, small[first[job]] + push - end))
        return links

    def _gaps(self) -> Iterator[tuple[int, int, int]]:
        """For each link among the jobs: two that have windows, and how far apart they start."""
        problem, jobs, pausing, lengths = self.problem, self.first, self.pausing, self._lengths
        for job in jobs:
            for earlier, lag in problem.mirror.links[job]:
                if earlier in jobs and (earlier, job) not in problem.only_tied:
                    yield (
                        end_of(earlier) if earlier in pausing else earlier,
                        job,
                        lengths[earlier] + lag,
                    )
        for earlier, job, lag, from_start, to_end in problem.all_ties:
            if earlier in jobs and job in jobs:
                leader = end_of(earlier) if earlier in pausing and not from_start else earlier
                yield (
                    leader,
                    end_of(job) if to_end else job,
                    lag + lengths[earlier] * (not from_start),
                )

    @cached_property
    def pools(self) -> list[PoolFacts]:
        pools, small = [], self.time.small
        offered = {pool for members in self.people.sets for pool in members}
        for index in self.problem.binding:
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
        return [pool for pool in pools if pool.amounts or pool.number in offered]

    def _spread(self, pool: Pool, amounts: Mapping[int, int]) -> int | None:
        if not amounts or self.widest_spread is None or not self.pausing.isdisjoint(amounts):
            return None
        work = sum(amount * self.length[job] for job, amount in amounts.items())
        is_shortened = any(self.length[job] != self.problem.durations[job] for job in amounts)
        if is_shortened or max(work, pool.capacity * (self.cells + 1)) > LARGEST:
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
