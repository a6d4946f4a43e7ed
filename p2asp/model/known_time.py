"""Keeps a schedule within the time for which a repeating week's time off is listed.

Beyond it a part-timer would seem to work full time. That only makes the problem easier, so bounds
hold as they are, and a schedule that ends in time is one for the week that repeats for ever.
"""

from collections.abc import Iterable

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.result import Booking, Placement
from p2asp.model.units import time_in_words
from p2asp.model.working_time import Runs


def require_known_time_off(instance: Instance, rows: Iterable[Booking | Placement]) -> None:
    """Refuses a schedule that has a resource work after its ``off_known_until``."""
    if not (known := instance.off_known_until):
        return
    jobs, runs = {job.id: job for job in instance.jobs if job.duration}, Runs(instance)
    for row in (row for row in rows if row.id in jobs):
        job = jobs[row.id]
        end = runs.end(job, row.start, row.chosen)
        for name in (name for name in (*job.uses, *row.chosen) if end > known.get(name, end)):
            unbroken = "" if job.pauses else " If the job is too long for that week, give --pause."
            raise InputError(
                f"the schedule has {quoted(name)} work on job {quoted(job.id)} "
                f"{_until(instance, end)}, but their working week is laid out only "
                f"{_until(instance, known[name])}. Read the original plan with a later "
                f"--repeat-until.{unbroken}"
            )


def _until(instance: Instance, end: int) -> str:
    day = instance.calendar and instance.calendar.due_day(end)
    return f"until {day}" if day else f"for {time_in_words(instance, end)} from the start"
