"""The text format of ITMO's scheduling course. Jobs are numbered from 1, in their given order."""

from typing import TYPE_CHECKING

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.job import Link
from p2asp.readers import limits
from p2asp.readers.formats.itmo import IDLE

if TYPE_CHECKING:
    from p2asp.model.result import Result


def itmo_instance(instance: Instance) -> str:
    """The job count, the deadlines and the matrix.

    A job without a deadline gets one so late that it cannot change the least Lmax.
    """
    jobs = instance.jobs
    _require_unit_jobs(instance)
    if released := next((job for job in jobs if job.release > 0), None):
        raise InputError(f"ITMO text cannot hold release times, and {quoted(released.id)} has one")
    _check_size(len(jobs) ** 2)
    given = [job.deadline for job in jobs if job.deadline is not None]
    never = max(given) + len(jobs) if given else 0
    position = {job.id: index for index, job in enumerate(jobs)}
    matrix = [["0"] * len(jobs) for _ in jobs]
    for later, job in enumerate(jobs):
        for link in job.links:
            matrix[position[link.id]][later] = "1"
    deadlines = [str(never if job.deadline is None else job.deadline) for job in jobs]
    return _lines([[str(len(jobs))], deadlines, *matrix])


def itmo_answer(instance: Instance, result: "Result") -> str:
    """``Lmax makespan``, then each machine's jobs, slot by slot."""
    if result.lmax is None or result.makespan is None:
        raise InputError("there is no schedule to write as an ITMO answer")
    _require_unit_jobs(instance)
    if result.machines is None:
        raise InputError("an ITMO answer has a line for each machine; give their number with -m")
    _check_size(result.machines * max(result.makespan, 1))
    numbers = {job.id: str(number) for number, job in enumerate(instance.jobs, 1)}
    machines = [[str(IDLE)] * result.makespan for _ in range(result.machines)]
    for row in result.schedule:
        assert row.machine
        machines[row.machine - 1][row.start] = numbers[row.id]
    return _lines([[str(result.lmax), str(result.makespan)], *machines])


def _require_unit_jobs(instance: Instance) -> None:
    for job in instance.jobs:
        features = {
            "durations": job.duration != 1,
            "resources": job.uses or job.one_of,
            "link types or lags": any(isinstance(item, Link) for item in job.after),
            "fixed starts": job.fixed is not None,
            "hard deadlines": job.hard,
        }
        if name := next((name for name, is_there in features.items() if is_there), None):
            raise InputError(
                f"ITMO text cannot hold {name}, which {quoted(job.id)} needs; "
                "write JSON or CSV instead"
            )


def _check_size(numbers: int) -> None:
    if numbers > limits.ELEMENTS.most:
        raise InputError(
            f"ITMO text would need {numbers:,} numbers, over the limit of "
            f"{limits.ELEMENTS.most:,}; write JSON or CSV instead"
        )


def _lines(rows: list[list[str]]) -> str:
    return "".join(" ".join(row) + "\n" for row in rows)
