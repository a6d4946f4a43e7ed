"""The quantities that lemmas speak of, and their translation from clingo and to the checker.

A quantity's range narrows from two ends. So that one rule serves both, each end is a *view*: a
lower bound, which only ever rises. The upper end is a lower bound on an *opposite* view, and the
two cannot add up to more than their *ceiling*. A *literal* is a view and a value that it reaches.

    Quantity   One view                            Its opposite
    Start      a job's first slot                  the same with time running backward
    Cell       1 if a job runs in a slot           1 if it is idle there
    Option     1 if a job chooses a pool           1 if it does not
    Claim      1 if it chooses a pool and runs     1 if not both
    Work       a pool's work from a time on        the same with time running backward

A job that pauses has two Starts of length 0, for its start and for its end.

Times are those of the question. With time running backward, slot T is called slot -T.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from p2asp.asp.cases import Case
from p2asp.asp.people import end_of, job_of
from p2asp.asp.question import Question

View = int  # A position in the lists of Quantities and of a Trail.
Literal = tuple[View, int]
FORWARD, BACKWARD = 1, -1  # Slot T, as seen in a direction, is slot direction * T.
_ATOM = re.compile(r"(not )?([a-z]+)\(([-\d,]+)\)")


@dataclass(slots=True)
class Option:
    """Whether a job chooses a pool."""

    job: int
    pool: int
    taken: View
    refused: View


@dataclass(slots=True)
class Cell:
    """Whether a job runs in one slot of its window."""

    job: int
    slot: int
    running: View
    idle: View
    takes: int = 0  # The amounts that it then surely needs, packed.
    claims: Sequence["Claim"] = ()


@dataclass(slots=True)
class Claim:
    """Whether a job takes room in a slot from a pool that it may choose."""

    cell: Cell
    option: Option
    running: View
    idle: View
    takes: int = 0


@dataclass(slots=True)
class Start:
    """The first slot of a job, as seen in one direction."""

    job: int
    length: int
    direction: int
    view: View
    opposite: View


@dataclass(slots=True)
class Run:
    """A job's slots, as seen in one direction. They are those from ``lead`` on that come before
    ``tail`` plus ``length``. The two are the same, unless the job pauses."""

    job: int
    direction: int
    lead: View
    tail: View
    length: int
    cells: dict[int, Cell] = field(default_factory=dict)  # By slot, as seen in that direction.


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
        self.subject: list[Cell | Start | Work | Option | Claim] = []
        self.opposite: list[View] = []
        self.ceiling: list[int] = []
        self.initial: list[int] = []
        # These three hold pairs, of the forward and the backward direction.
        self.starts: dict[int, tuple[Start, Start]] = {}  # By job, and by the end of one.
        self.runs: dict[int, tuple[Run, Run]] = {}  # By job.
        self.work: dict[tuple[int, int], tuple[Work, Work]] = {}  # By pool and time.
        self.slots: set[int] = set()  # Those in which some job could run.
        self._earlier_work: dict[tuple[int, int], int] = {}
        self.pools = {pool.number: index for index, pool in enumerate(question.pools)}
        self.options: dict[int, dict[int, Option]] = defaultdict(dict)  # By job and pool.
        for job, (first, last) in question.windows.items():
            self._add_start(job, first, last, question.length[job])
        for job in question.first:
            self._add_cells(job)
        for job, numbers in question.people.options.items():
            for number in numbers:
                self._add_option(job, self.pools[number])
        for index, pool in enumerate(question.pools):
            if pool.spread is not None:
                self._add_work(index)

    def _add_views(self, ceiling: int, initial: int, opposite_initial: int) -> tuple[View, View]:
        view = len(self.initial)
        self.opposite += view + 1, view
        self.ceiling += ceiling, ceiling
        self.initial += initial, opposite_initial
        return view, view + 1

    def _add_start(self, job: int, first: int, last: int, length: int) -> None:
        # A job that starts in slot T ends in slot T + length - 1, which backward is its first.
        forward, backward = self._add_views(1 - length, first, -(last + length - 1))
        self.starts[job] = (
            Start(job, length, FORWARD, forward, backward),
            Start(job, length, BACKWARD, backward, forward),
        )
        self.subject += self.starts[job]

    def _add_cells(self, job: int) -> None:
        end, length = (
            end_of(job) if job in self.question.pausing else job,
            self.question.length[job],
        )
        (start, start_backward), (finish, finish_backward) = self.starts[job], self.starts[end]
        forward, backward = self.runs[job] = (
            Run(job, FORWARD, start.view, finish.view, length),
            Run(job, BACKWARD, finish_backward.view, start_backward.view, length),
        )
        (first, last), (soonest, latest) = self.question.windows[job], self.question.windows[end]
        for slot in range(first, latest + length) if length or end != job else ():
            self.slots.add(slot)
            running, idle = self._add_views(1, int(last <= slot < soonest + length), 0)
            forward.cells[slot] = backward.cells[-slot] = cell = Cell(job, slot, running, idle)
            self.subject += cell, cell

    def _add_option(self, job: int, pool: int) -> None:
        self.options[job][pool] = option = Option(job, pool, *self._add_views(1, 0, 0))
        self.subject += option, option
        excused = self.excused(job, pool)
        for slot, cell in self.runs[job][0].cells.items():
            if slot not in excused:
                claim = Claim(cell, option, *self._add_views(1, 0, 0))
                cell.claims = (*cell.claims, claim)
                self.subject += claim, claim

    def excused(self, job: int, pool: int) -> set[int]:
        """The slots in which the job needs no room in the pool, since it would be paused."""
        question = self.question
        gaps = question.people.away.get(question.pools[pool].number, ())
        return {slot for gap in gaps for slot in range(*gap)} if job in question.pausing else set()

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
        for job, kind, value, is_true in case:
            if kind == "runs":
                literal = self._running(job, value)
            elif kind == "holds":
                literal = self.options[job][self.pools[value]].taken, 1
            else:
                literal = self.starts_from(end_of(job) if kind == "end" else job, value)
            literals.append(literal if is_true else self.denial(literal))
        return literals

    def lemmas(self, log: str) -> Iterator[list[Literal]]:
        """Each logged constraint, as literals that cannot all hold."""
        known: dict[str, Literal] = {}
        for line in log.splitlines():
            texts = line[len(":- ") : line.index(".")].split(", ") if "(" in line else []
            for text in texts:
                if text not in known:
                    known[text] = self._literal(text)
            yield [known[text] for text in texts]

    def _literal(self, text: str) -> Literal:
        """From an atom of search.lp, tally.lp or choices.lp."""
        atom = _ATOM.fullmatch(text)
        assert atom, text
        is_negated, predicate, arguments = atom.groups()
        match predicate, [*map(int, arguments.split(","))]:
            case "started", [job, slot]:
                literal = self.denial(self.starts_from(job, slot + 1))
            case "running", [job, slot]:
                literal = self._running(job, slot)
            case "chosen", [job, pool]:
                literal = self.options[job][self.pools[pool]].taken, 1
            case "occupies", [job, pool, slot]:
                literal = self._running(job, slot, self.pools[pool])
            case _, [pool, slot, count]:
                key = (self.pools[pool], slot + 1)
                _, before = self.work[key]
                literal = (before.view, count + self._earlier_work[key])
        return self.denial(literal) if is_negated else literal

    def _running(self, job: int, slot: int, pool: int | None = None) -> Literal:
        run, _ = self.runs[job]
        if cell := run.cells.get(slot):
            claims = (claim for claim in cell.claims if claim.option.pool == pool)
            return (cell if pool is None else next(claims)).running, 1
        # The lemma was learned inside wider windows. These literals are false, as the atom is.
        if slot < self.initial[run.lead]:
            return self.denial((run.lead, slot + 1))
        return run.tail, slot + 1 - run.length

    def statement(self, literal: Literal) -> tuple[tuple[Any, ...], bool]:
        """The literal as the checker states it, and whether it denies that statement."""
        view, subject = literal[0], self.subject[literal[0]]
        real, ids = self.question.time.real, self.question.problem.ids
        # The checker speaks of starts from a time on, and of work before a time. Of any other
        # quantity, it speaks of the first view.
        is_denial = (view > self.opposite[view]) != isinstance(subject, Work)
        _, value = self.denial(literal) if is_denial else literal
        match subject:
            case Cell(job, slot):
                return ("runs", ids[job], real(slot), value), is_denial
            case Claim(cell, option):
                return ("takes", ids[cell.job], option.pool, real(cell.slot), value), is_denial
            case Option(job, pool):
                return ("holds", ids[job], pool, value), is_denial
            case Start(job) if job < 0:
                return ("end", ids[job_of(job)], real(value)), is_denial
            case Start(job):
                return ("start", ids[job], real(value)), is_denial
        assert isinstance(subject, Work)
        return ("work", subject.pool, real(subject.time), value), is_denial
