"""Assertions about a schedule, for any test framework."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from p2asp.messages.errors import InputError, Undecided
from p2asp.model.instance import Instance
from p2asp.model.result import Placement, Result
from p2asp.model.values import Machines, machine_limit, whole_number
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT
from p2asp.testing.answers import Answer, answer_of
from p2asp.testing.failures import describe
from p2asp.testing.oracle import invalidity, judge

Schedule = Mapping[Any, Any] | Iterable[Placement | Mapping[str, Any]] | Result | None


class OracleUndecided(AssertionError):
    """The answer was neither confirmed nor beaten in time. That is no pass."""


def assert_valid(instance: Instance, schedule: Schedule, machines: Machines = None) -> None:
    """Fails, naming each violation, unless ``schedule`` is valid. Being late is no violation.

    ``schedule`` maps each job's id to its start, counted from 0. Rows with ``id``, ``start`` and
    perhaps ``machine`` do too, and those of jobs with ``one_of`` also need ``chosen``.
    ``machines`` overrides the instance's count.

    >>> from p2asp import Instance, Job
    >>> assert_valid(Instance([Job("a"), Job("b", after=["a"])]), {"a": 0, "b": 5})
    """
    __tracebackhide__ = True
    instance = _on(instance, machines)
    if failure := invalidity(instance, _answer(instance, schedule)):
        raise AssertionError(describe(instance, failure))


def assert_optimal(
    instance: Instance,
    schedule: Schedule,
    machines: Machines = None,
    *,
    gap: int = 0,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> None:
    """Fails unless ``schedule`` is valid and its Lmax is proved within ``gap`` of the optimum.

    The failure shows a better schedule. If ``time_limit`` seconds do not settle the question,
    it is an ``OracleUndecided``. None, or an empty schedule, passes if it is proved that the hard
    deadlines and fixed starts cannot all be met.

    >>> from p2asp import Instance, Job
    >>> assert_optimal(Instance([Job("a"), Job("b", after=["a"])]), {"a": 0, "b": 2}, gap=1)
    """
    __tracebackhide__ = True
    instance = _on(instance, machines)
    if whole_number(gap, "the gap") < 0:
        raise InputError(f"the gap must be 0 or more, not {gap}")
    try:
        failure = judge(instance, _answer(instance, schedule), int(gap), time_limit)
    except Undecided as reason:
        raise OracleUndecided(f"undecided: {reason}") from None
    if failure:
        raise AssertionError(describe(instance, failure))


def _on(instance: Instance, machines: Machines) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError("the first argument must be an Instance, such as p2asp.load(path) gives")
    if machines is None:
        return instance
    return dataclasses.replace(instance, machines=machine_limit(machines))


def _answer(instance: Instance, schedule: Schedule) -> Answer:
    __tracebackhide__ = True
    try:
        return answer_of(schedule, instance)
    except InputError as error:
        raise AssertionError(f"garbage: {error}") from None
