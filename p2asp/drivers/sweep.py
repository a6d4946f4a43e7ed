"""Solves one instance for each of several machine counts."""

import itertools
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from p2asp import checker
from p2asp.drivers.solve import greedy, opening_notes, solve_with
from p2asp.messages.errors import InputError
from p2asp.messages.notes import Note, Remark, Sentences, as_notes
from p2asp.model.instance import FORMAT_1, Instance, require_instance
from p2asp.model.result import Proof, Result, Status
from p2asp.model.values import UNLIMITED, machine_limit
from p2asp.parallel.executor import Executor, Lost, open_executor
from p2asp.readers.plans.left_out import notes_under_rules
from p2asp.rules.loading import Constants, RuleNames, RuleSet, load_rules
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock

MOST_COUNTS = 10_000
Count = int | Literal["unlimited"]


@dataclass(frozen=True, kw_only=True)
class SweepRow:
    """One machine count (None: unlimited). ``lmax`` is None where there is no schedule.

    Under rules, the ``plain_`` fields hold the answer without them; otherwise they are None.
    ``greedy`` is the Lmax of the greedy, which knows no rules, or None if it misses a hard
    deadline or a fixed start. ``attributes`` names those that the rules read.
    """

    machines: int | None
    greedy: int | None
    lmax: int | None
    lower_bound: int
    status: Status
    proof: Proof
    plain_lmax: int | None = None
    plain_lower_bound: int | None = None
    plain_status: Status | None = None
    notes: Sequence[str] = ()
    conflict: Sequence[str] = ()
    attributes: Sequence[str] = ()


def sweep(
    instance: Instance,
    machines: Count | Iterable[Count] = range(1, 9),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    rules: RuleNames = (),
    *,
    constants: Constants | None = None,
    jobs: int | None = 1,
    cluster: str | None = None,
) -> list[SweepRow]:
    """A row for each machine count, in rising order. ``time_limit`` holds for each solve.

    A count may be ``"unlimited"``. ``jobs`` local processes (None: one for each core), or the
    Dask cluster at the address ``cluster``, share the work. Neither needs a ``__main__`` guard.

    >>> from p2asp import Instance, Job
    >>> [row.lmax for row in sweep(Instance([Job("a", 1), Job("b", 1)]), range(1, 4))]
    [1, 0, 0]
    """
    tasks = tasks_for(instance, machines, time_limit, load_rules(rules, constants))
    with open_executor(jobs, cluster) as executor:
        return sorted(rows_for(tasks, executor), key=lambda row: row.machines or math.inf)


class Task(NamedTuple):
    instance: Instance
    machines: int | None
    time_limit: float | None
    rules: RuleSet


def tasks_for(
    instance: Instance, machines: Count | Iterable[Count], time_limit: float | None, rules: RuleSet
) -> list[Task]:
    require_instance(instance)
    Clock(time_limit)
    several = (
        [machines] if isinstance(machines, str) or not isinstance(machines, Iterable) else machines
    )
    given = list(itertools.islice(several, MOST_COUNTS + 1))
    if not 1 <= len(given) <= MOST_COUNTS:
        raise InputError(f"a sweep takes from 1 to {MOST_COUNTS:,} machine counts")
    counts = sorted(set(map(machine_limit, given)), key=lambda count: count or math.inf)
    return [Task(instance, count, time_limit, rules) for count in counts]


def rows_for(tasks: Sequence[Task], executor: Executor) -> Iterator[SweepRow]:
    """The rows as they finish."""
    for position, row in executor.completed(solve_row, tasks):
        yield unsearched_row(tasks[position], str(row)) if isinstance(row, Lost) else row


def solve_row(task: Task) -> SweepRow:
    instance, machines, time_limit, rules = task
    count = machines or UNLIMITED
    result = solve_with(instance, count, Clock(time_limit), rules)
    plain = result
    if rules:
        plain = solve_with(instance, count, Clock(time_limit), RuleSet(), certify=None)
    greedy_lmax, plain = _with_greedy(instance, plain)
    result = result if rules else plain
    attributes = tuple(result.attributes.get("names", ()))
    common = common_notes(instance, attributes)
    row = SweepRow(
        machines=machines,
        greedy=greedy_lmax,
        lmax=result.lmax,
        lower_bound=result.lower_bound,
        status=result.status,
        proof=result.proof,
        notes=Sentences(note for note in as_notes(result.notes) if note not in common),
        conflict=result.conflict,
        attributes=attributes,
    )
    if not rules:
        return row
    return replace(
        row, plain_lmax=plain.lmax, plain_lower_bound=plain.lower_bound, plain_status=plain.status
    )


def common_notes(instance: Instance, attributes: Collection[str]) -> list[Note]:
    """What holds for every row, and so is in none. ``attributes`` are those that rules read."""
    return as_notes(notes_under_rules(opening_notes(instance), instance.jobs, attributes))


def _with_greedy(instance: Instance, plain: Result) -> tuple[int | None, Result]:
    """The greedy's Lmax, and the better answer: a time limit can stop solve short of the greedy."""
    # For unit jobs on up to two machines, solve has run the greedy itself, under the time limit.
    if instance.format == FORMAT_1 and plain.machines in (1, 2) and plain.proof != "solver":
        return plain.lmax, plain
    schedule, lmax = greedy(instance, plain.machines)
    if lmax is None or (plain.lmax is not None and plain.lmax <= lmax):
        return lmax, plain
    lmax, makespan = checker.check_schedule(checker.Plan(instance, plain.machines), schedule)
    return lmax, replace(plain, status="feasible", lmax=lmax, makespan=makespan, schedule=schedule)


def unsearched_row(task: Task, reason: str) -> SweepRow:
    """What the greedy and the counting bound say, for a row whose search did not finish."""
    row = solve_row(task._replace(time_limit=0))
    is_open = row.status in ("feasible", "unknown")
    stopped = Remark(f"The search stopped early: {reason}.")
    return replace(row, notes=Sentences([stopped])) if is_open else row
