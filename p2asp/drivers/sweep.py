"""Solves one instance for each of several machine counts."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from p2asp.drivers.solve import greedy, opening_notes, solve_with
from p2asp.errors import InputError
from p2asp.instance import Instance, require_instance
from p2asp.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.parallel.executor import Executor, Lost, open_executor
from p2asp.result import Proof, Status
from p2asp.rules.loading import Constants, RuleNames, RuleSet, load_rules
from p2asp.values import machine_count

MOST_COUNTS = 10_000


@dataclass(frozen=True, kw_only=True)
class SweepRow:
    """One machine count. ``lmax`` is None where there is no schedule.

    Under rules, the ``plain_`` fields hold the answer without them; otherwise they are None.
    ``greedy`` is the Lmax of the greedy, which knows no rules.
    """

    machines: int
    greedy: int
    lmax: int | None
    lower_bound: int
    status: Status
    proof: Proof
    plain_lmax: int | None = None
    plain_lower_bound: int | None = None
    plain_status: Status | None = None
    notes: Sequence[str] = ()
    conflict: Sequence[str] = ()


def sweep(
    instance: Instance,
    machines: int | Iterable[int] = range(1, 9),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    rules: RuleNames = (),
    *,
    constants: Constants | None = None,
    jobs: int | None = 1,
    cluster: str | None = None,
) -> list[SweepRow]:
    """A row for each machine count, in rising order. ``time_limit`` holds for each solve.

    ``jobs`` local processes (None: one for each core), or the Dask cluster at the address
    ``cluster``, share the work. Neither needs a ``__main__`` guard.

    >>> from p2asp import Instance, Job
    >>> [row.lmax for row in sweep(Instance([Job("a", 1), Job("b", 1)]), range(1, 4))]
    [1, 0, 0]
    """
    tasks = tasks_for(instance, machines, time_limit, load_rules(rules, constants))
    with open_executor(jobs, cluster) as executor:
        return sorted(rows_for(tasks, executor), key=lambda row: row.machines)


class Task(NamedTuple):
    instance: Instance
    machines: int
    time_limit: float | None
    rules: RuleSet


def tasks_for(
    instance: Instance, machines: int | Iterable[int], time_limit: float | None, rules: RuleSet
) -> list[Task]:
    require_instance(instance)
    Clock(time_limit)
    if isinstance(machines, str) or not isinstance(machines, Iterable):
        machines = [machine_count(machines)]
    given = list(itertools.islice(machines, MOST_COUNTS + 1))
    if not 1 <= len(given) <= MOST_COUNTS:
        raise InputError(f"a sweep takes from 1 to {MOST_COUNTS:,} machine counts")
    counts = sorted(set(map(machine_count, given)))
    return [Task(instance, count, time_limit, rules) for count in counts]


def rows_for(tasks: Sequence[Task], executor: Executor) -> Iterator[SweepRow]:
    """The rows as they finish."""
    for position, row in executor.completed(solve_row, tasks):
        yield unsearched_row(tasks[position], str(row)) if isinstance(row, Lost) else row


def solve_row(task: Task) -> SweepRow:
    instance, machines, time_limit, rules = task
    result = plain = solve_with(instance, machines, Clock(time_limit), RuleSet())
    if rules:
        result = solve_with(instance, machines, Clock(time_limit), rules)
    # Up to two machines, solve has already run the greedy's window steps, under the time limit.
    known = plain.lmax if machines <= 2 and plain.proof != "solver" else None
    common = opening_notes(instance)
    own_notes = [note for note in result.notes if note not in common]
    row = SweepRow(
        machines=machines,
        greedy=greedy(instance, machines)[1] if known is None else known,
        lmax=result.lmax,
        lower_bound=result.lower_bound,
        status=result.status,
        proof=result.proof,
        notes=tuple(own_notes),
        conflict=result.conflict,
    )
    if not rules:
        return row
    return replace(
        row, plain_lmax=plain.lmax, plain_lower_bound=plain.lower_bound, plain_status=plain.status
    )


def unsearched_row(task: Task, reason: str) -> SweepRow:
    """What the greedy and the counting bound say, for a row whose search did not finish."""
    row = solve_row(task._replace(time_limit=0))
    is_open = row.status in ("feasible", "unknown")
    return replace(row, notes=(f"The search stopped early: {reason}.",)) if is_open else row
