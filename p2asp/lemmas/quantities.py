"""Numbers the quantities that lemmas speak of, and translates to and from those numbers.

Each quantity has two *views*, numbered 2k and 2k + 1, one for each direction of time. A view only
ever rises, and the two of a quantity cannot add up to more than its ``ceiling``:

    a job's start   its first slot, or minus its last slot
    a job runs      1 if it does, or 1 if it does not
    work            what a pool does from some time on, or before that time

A *literal* is a view and a value that it has reached.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from p2asp.asp.question import Question

Literal = tuple[int, int]
START, RUNS, WORK = range(3)
_ATOM = re.compile(r"(not )?([a-z]+)\(([-\d,]+)\)")


class Quantities:
    """Times are those of the question. In the backward direction slot T is slot -T."""

    def __init__(self, question: Question) -> None:
        self.question, self.length = question, question.length
        self.meaning: list[tuple[int, int, int]] = []  # Kind, job or pool, time.
        self.ceiling: list[int] = []
        self.initial: list[int] = []
        self.start: dict[int, int] = {}  # The forward view, by job.
        self.runs: dict[int, int] = {}  # By job: the view of running in slot T is this plus 2T.
        self.work: dict[tuple[int, int], int] = {}  # By pool and time.
        for job, (first, last) in question.windows.items():
            length = self.length[job]
            self.start[job] = self._add((START, job, 0), 1 - length, first, 1 - length - last)
            self.runs[job] = len(self.initial) - 2 * first
            slots = range(first, last + length)
            self.meaning += [(RUNS, job, slot) for slot in slots]
            self.ceiling += [1] * len(slots)
            self.initial += [0, 0] * len(slots)
            for slot in range(max(first, last), min(first, last) + length):
                self.initial[self.runs[job] + 2 * slot] = 1
        windows, length_of = question.windows.items(), self.length
        self.slots = {
            t for j, (a, b) in windows if length_of[j] for t in range(a, b + length_of[j])
        }
        self._earlier_work: dict[tuple[int, int], int] = {}
        for index, pool in enumerate(question.pools):
            if pool.spread is not None:
                self._add_work(index)

    def _add(self, meaning: tuple[int, int, int], ceiling: int, *initial: int) -> int:
        self.meaning.append(meaning)
        self.ceiling.append(ceiling)
        self.initial += initial
        return len(self.initial) - 2

    def _add_work(self, index: int) -> None:
        ending: dict[int, int] = defaultdict(int)
        for job, amount in self.question.pools[index].amounts.items():
            ending[self.question.windows[job][1] + self.length[job]] += amount * self.length[job]
        total, over, earlier = sum(ending.values()), 0, 0
        for time in sorted(self.slots | {slot + 1 for slot in self.slots}):
            over += ending.get(time, 0)
            # tally.lp counts afresh after each slot in which nothing can run.
            earlier = earlier if time - 1 in self.slots else over
            self._earlier_work[index, time] = earlier
            self.work[index, time] = self._add((WORK, index, time), total, -1, -1)

    def room(self, pool: int, slot: int) -> int:
        facts = self.question.pools[pool]
        if not facts.closed:
            return facts.capacity
        return facts.capacity - sum(n for begin, end, n in facts.closed if begin <= slot < end)

    def denial(self, literal: Literal) -> Literal:
        view, value = literal
        return view ^ 1, self.ceiling[view >> 1] - value + 1

    def lemmas(self, log: str) -> Iterator[list[Literal]]:
        """Each logged constraint, as literals that cannot all hold."""
        pools = {pool.number: index for index, pool in enumerate(self.question.pools)}
        known: dict[str, Literal] = {}
        for line in log.splitlines():
            texts = line[3 : line.index(".")].split(", ") if "(" in line else []
            for text in texts:
                if text not in known:
                    known[text] = self._literal(text, pools)
            yield [known[text] for text in texts]

    def _literal(self, text: str, pools: dict[int, int]) -> Literal:
        atom = _ATOM.fullmatch(text)
        assert atom, text
        owner, slot, *count = map(int, atom[3].split(","))
        if atom[2] == "started":
            literal = self.denial((self.start[owner], slot + 1))
        elif atom[2] == "running":
            first, last = self.question.windows[owner]
            if slot < first:  # The lemma was learned inside wider windows.
                literal = self.denial((self.start[owner], slot + 1))
            elif slot >= last + self.length[owner]:
                literal = (self.start[owner], slot + 1 - self.length[owner])
            else:
                literal = (self.runs[owner] + 2 * slot, 1)
        else:
            key = (pools[owner], slot + 1)
            literal = (self.work[key] + 1, count[0] + self._earlier_work[key])
        return self.denial(literal) if atom[1] else literal

    def statement(self, literal: Literal) -> tuple[tuple[Any, ...], bool]:
        """The literal as the checker states it, and whether it denies that statement."""
        kind, owner, time = self.meaning[literal[0] >> 1]
        is_denial = literal[0] & 1 != (kind == WORK)
        value = (self.denial(literal) if is_denial else literal)[1]
        real, ids = self.question.time.real, self.question.problem.ids
        if kind == START:
            return ("start", ids[owner], real(value)), is_denial
        if kind == RUNS:
            return ("runs", ids[owner], real(time), value), is_denial
        return ("work", owner, real(time), value), is_denial
