"""A question for order.lp. Its size grows with the pairs of jobs, and not with their windows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import cached_property
from typing import Any, Self

from p2asp.asp.people import end_of
from p2asp.asp.question import Question
from p2asp.asp.sources import facts_text, render

# clingo-dl adds up times along paths in 32 bits, so order.lp takes none beyond this.
LONGEST = 100_000_000
_CELLS_A_PAIR = 2  # They take about as long to ground.


def _fields(question: Question) -> dict[str, Any]:
    names = (field.name for field in fields(question) if field.name != "widest_spread")
    return {name: getattr(question, name) for name in names}


class OrderQuestion(Question):
    """It can have neither rules nor cases, which speak of slots."""

    @classmethod
    def of(cls, question: Question) -> Self:
        return cls(**_fields(question), widest_spread=None)

    def in_slots(self) -> Question:
        return Question(**_fields(self), widest_spread=None)

    @property
    def fits(self) -> bool:
        """Whether its times are small enough for the solver."""
        times = [
            time
            for job, (first, last) in self.windows.items()
            for time in (first, last + self.length[job])
        ]
        times += [lag // 2 + 1 for _, _, lag in self.links]
        return max(map(abs, times), default=0) < LONGEST

    @cached_property
    def cells(self) -> int:
        """As many as a question in slots would have, if it took as long to ground."""
        users: dict[int, list[int]] = defaultdict(list)
        for job, numbers in self.people.options.items():
            for number in numbers:
                users[number].append(job)
        pairs = 0
        for pool in self.pools:
            reaches = [self._reach(job) for job in (*pool.amounts, *users[pool.number])]
            reaches += [(begin, end) for begin, end, _ in pool.closed]
            pairs += _overlapping(reaches) * (1 if pool.capacity == 1 else 3)
        return len(self.windows) + _CELLS_A_PAIR * pairs

    @cached_property
    def size(self) -> int:
        return 10 * self.cells

    def program(self, shows_starts: bool = True, names: Sequence[str] | None = None) -> str:
        """Only the facts. The encoding takes another way into clingo-dl."""
        name = self.terms(names)
        text = render("windows", question=self, name=name)
        return text + render("people", people=self.people, name=name) + facts_text(self._modes())

    def _reach(self, job: int) -> tuple[int, int]:
        end = end_of(job) if job in self.pausing else job
        return self.windows[job][0], self.windows[end][1] + self.length[end]

    def _modes(self) -> Iterator[tuple[Any, ...]]:
        people = self.people
        for job, end, duration, _, _, ways in people.pausing:
            (first, last), (_, latest) = self.windows[job], self.windows[end]
            for way in ways:
                for since, until, length in people.times[way].lengths(first, last, duration):
                    if since + length <= latest:
                        yield "mode", job, way, since, until, length


def _overlapping(reaches: list[tuple[int, int]]) -> int:
    """How many pairs of these stretches overlap."""
    changes = sorted(change for begin, end in reaches for change in ((begin, 1), (end, -1)))
    pairs = running = 0
    for _, change in changes:
        pairs += running if change > 0 else 0
        running += change
    return pairs
