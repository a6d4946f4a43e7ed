"""The quantities that lemmas speak of, and their translation from clingo and to the checker.

A quantity's range narrows from two ends. So that one rule serves both, each end is a *view*: a
lower bound, which only ever rises. The upper end is a lower bound on an *opposite* view, and the
two cannot add up to more than their *ceiling*. A *literal* is a view and a value that it reaches.

    Quantity   One view                        Its opposite
    Start      a job's first slot              the same with time running backward
    Cell       1 if a job runs in a slot       1 if it is idle there
    Work       a pool's work from a time on    the same with time running backward

Times are those of the question. With time running backward, slot T is called slot -T.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from p2asp.asp.cases import Case
from p2asp.asp.question import Question

View = int  # A position in the lists of Quantities and of a Trail.
Literal = tuple[View, int]
FORWARD, BACKWARD = 1, -1  # Slot T, as seen in a direction, is slot direction * T.
_ATOM = re.compile(r"(not )?([a-z]+)\(([-\d,]+)\)")


@dataclass(slots=True)
class Cell:
    """Whether a job runs in one slot of its window."""

    job: int
    slot: int
    running: View
    idle: View


@dataclass(slots=True)
class Start:
    """The first slot of a job, as seen in one direction."""

    job: int
    length: int
    direction: int
    view: View
    opposite: View
    cells: dict[int, Cell]  # By slot, as seen in that direction.


@dataclass(slots=True)
class Work:
    """What a pool does from slot ``since`` on, as seen in one direction. In forward terms that is
    its work after ``time``, or before it."""

    pool: int
    time: int
    direction: int
    since: int
    view: View
    opposite: View


class Quantities:
    def __init__(self, question: Question) -> None:
        self.question = question
        # These four are by view.
        self.subject: list[Cell | Start | Work] = []
        self.opposite: list[View] = []
        self.ceiling: list[int] = []
        self.initial: list[int] = []
        # These two hold pairs, of the forward and the backward direction.
        self.starts: dict[int, tuple[Start, Start]] = {}  # By job.
        self.work: dict[tuple[int, int], tuple[Work, Work]] = {}  # By pool and time.
        self.slots: set[int] = set()  # Those in which some job could run.
        self._earlier_work: dict[tuple[int, int], int] = {}
        for job, (first, last) in question.windows.items():
            self._add_job(job, first, last, question.length[job])
        for index, pool in enumerate(question.pools):
            if pool.spread is not None:
                self._add_work(index)

    def _add_views(self, ceiling: int, initial: int, opposite_initial: int) -> tuple[View, View]:
        view = len(self.initial)
        self.opposite += view + 1, view
        self.ceiling += ceiling, ceiling
        self.initial += initial, opposite_initial
        return view, view + 1

    def _add_job(self, job: int, first: int, last: int, length: int) -> None:
        cells = {}
        for slot in range(first, last + length) if length else ():
            self.slots.add(slot)
            surely_runs = last <= slot < first + length
            running, idle = self._add_views(1, int(surely_runs), 0)
            cells[slot] = cell = Cell(job, slot, running, idle)
            self.subject += cell, cell
        # A job that starts in slot T ends in slot T + length - 1, which backward is its first.
        forward, backward = self._add_views(1 - length, first, -(last + length - 1))
        mirrored = {-slot: cell for slot, cell in cells.items()}
        self.starts[job] = (
            Start(job, length, FORWARD, forward, backward, cells),
            Start(job, length, BACKWARD, backward, forward, mirrored),
        )
        self.subject += self.starts[job]

    def _add_work(self, pool: int) -> None:
        question = self.question
        ending: dict[int, int] = defaultdict(int)
        for job, amount in question.pools[pool].amounts.items():
            (_, last), length = question.windows[job], question.length[job]
            ending[last + length] += amount * length
        total, ended, earlier = sum(ending.values()), 0, 0
        for time in sorted(self.slots | {slot + 1 for slot in self.slots}):
            ended += ending.get(time, 0)
            if time - 1 not in self.slots:  # Nothing can run there, so tally.lp counts afresh.
                earlier = ended
            self._earlier_work[pool, time] = earlier
            after, before = self._add_views(total, -1, -1)  # Even 0 takes a premise to show.
            self.work[pool, time] = (
                Work(pool, time, FORWARD, time, after, before),
                Work(pool, time, BACKWARD, -(time - 1), before, after),
            )
            self.subject += self.work[pool, time]

    def room(self, pool: int, slot: int) -> int:
        facts = self.question.pools[pool]
        if not facts.closed:
            return facts.capacity
        return facts.capacity - sum(n for begin, end, n in facts.closed if begin <= slot < end)

    def denial(self, literal: Literal) -> Literal:
        view, value = literal
        return self.opposite[view], self.ceiling[view] - value + 1

    def starts_from(self, job: int, slot: int) -> Literal:
        """That a job starts in this slot or later."""
        forward, _ = self.starts[job]
        return forward.view, slot

    def literals_of(self, case: Case) -> list[Literal]:
        literals = []
        for job, kind, time, is_true in case:
            literal = self.starts_from(job, time) if kind == "start" else self._running(job, time)
            literals.append(literal if is_true else self.denial(literal))
        return literals

    def lemmas(self, log: str) -> Iterator[list[Literal]]:
        """Each logged constraint, as literals that cannot all hold."""
        pools = {pool.number: index for index, pool in enumerate(self.question.pools)}
        known: dict[str, Literal] = {}
        for line in log.splitlines():
            texts = line[len(":- ") : line.index(".")].split(", ") if "(" in line else []
            for text in texts:
                if text not in known:
                    known[text] = self._literal(text, pools)
            yield [known[text] for text in texts]

    def _literal(self, text: str, pools: dict[int, int]) -> Literal:
        """From started(J,T) or running(J,T) of search.lp, or total(Pool,T,N) of tally.lp."""
        atom = _ATOM.fullmatch(text)
        assert atom, text
        is_negated, predicate, arguments = atom.groups()
        owner, slot, *count = map(int, arguments.split(","))
        if predicate == "started":
            literal = self.denial(self.starts_from(owner, slot + 1))
        elif predicate == "running":
            literal = self._running(owner, slot)
        else:
            key = (pools[owner], slot + 1)
            _, before = self.work[key]
            literal = (before.view, count[0] + self._earlier_work[key])
        return self.denial(literal) if is_negated else literal

    def _running(self, job: int, slot: int) -> Literal:
        forward, _ = self.starts[job]
        if slot in forward.cells:
            return forward.cells[slot].running, 1
        # The lemma was learned inside wider windows. These literals are false, as the atom is.
        if slot < self.initial[forward.view]:
            return self.denial(self.starts_from(job, slot + 1))
        return self.starts_from(job, slot + 1 - forward.length)

    def statement(self, literal: Literal) -> tuple[tuple[Any, ...], bool]:
        """The literal as the checker states it, and whether it denies that statement."""
        view, subject = literal[0], self.subject[literal[0]]
        real, ids = self.question.time.real, self.question.problem.ids
        if isinstance(subject, Cell):
            is_denial = view == subject.idle
        else:  # The checker speaks of starts from a time on, and of work before a time.
            is_denial = subject.direction == (FORWARD if isinstance(subject, Work) else BACKWARD)
        _, value = self.denial(literal) if is_denial else literal
        if isinstance(subject, Cell):
            return ("runs", ids[subject.job], real(subject.slot), value), is_denial
        if isinstance(subject, Start):
            return ("start", ids[subject.job], real(value)), is_denial
        return ("work", subject.pool, real(subject.time), value), is_denial
