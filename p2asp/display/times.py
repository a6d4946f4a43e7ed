"""Times as the plan's owner counts them: in the file's own unit, and as dates where it has any."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property

from p2asp.messages.wording import counted
from p2asp.model.instance import Instance
from p2asp.model.job import Job, Link
from p2asp.model.milestones import morning_milestones
from p2asp.model.units import in_units, time_in_words
from p2asp.model.working_time import Gap

_NUMBERED_UNITS = ("minute", "hour", "day", "week", "month")  # One says "day 5", not "ms 5".
_CALENDAR_UNITS = {"day": "day", "workday": "working day", "week": "week"}


@dataclass(frozen=True)
class Times:
    """The same time is the end of one day and the start of the next, so each has its own words.

    The dates of milestones depend on the ``starts`` of the schedule.
    """

    instance: Instance
    starts: Mapping[str, int] = field(default_factory=dict)

    @cached_property
    def mornings(self) -> set[str]:
        return morning_milestones(self.instance, self.starts)

    def number(self, slots: int) -> str:
        """A time or a length as a bare number in the file's unit."""
        amount = in_units(self.instance, slots)
        return str(amount) if isinstance(amount, int) else f"{amount:.4f}".rstrip("0").rstrip(".")

    def length(self, slots: int) -> str:
        """``3 slots``, ``2.5 hours`` or ``4 working days``."""
        instance, calendar = self.instance, self.instance.calendar
        if calendar and not instance.unit and calendar.parts == instance.slot_length == 1:
            return counted(slots, _CALENDAR_UNITS[calendar.slot])
        words = time_in_words(instance, slots)
        if calendar and calendar.slot == "workday" and instance.unit == "day":
            return words.replace("day", "working day")
        return words

    def brief(self, slots: int) -> str:
        """A length for a narrow column."""
        return self.length(slots).replace("working day", "workday")

    @property
    def unit(self) -> str:
        """What bare numbers count, in the plural."""
        return self.length(0).removeprefix("0 ")

    def start(self, time: int) -> str:
        """The moment at which something starts, for use after "before" or "from"."""
        return self._moment(time, time)

    def end(self, time: int) -> str:
        """The moment at which something ends, for use after "by" or "to"."""
        return self._moment(time, time - 1)

    def start_of(self, job: Job, start: int) -> str:
        return self.start(start) if job.duration else self.end_of(job, start)

    def end_of(self, job: Job, end: int) -> str:
        """A milestone falls on the day of the work that it closes, unless that is too early."""
        return self.start(end) if self.opens_a_slot(job, end) else self.end(end)

    def days(self, job: Job, start: int, end: int) -> tuple[date | None, date | None]:
        """A job's first and last day, where there are dates."""
        if not (calendar := self.instance.calendar):
            return None, None
        if job.duration:
            return calendar.date_of(start), calendar.date_of(end - 1)
        return calendar.days_of(job, start, self.mornings)

    def opens_a_slot(self, job: Job, start: int) -> bool:
        follows_a_start = job.id in self.mornings and start == self.starts[job.id]
        return not job.duration and (follows_a_start or job.is_held_until(start))

    def span(self, begin: int, end: int) -> str:
        """``from 2027-03-03 to 2027-03-05``, or ``on 2027-03-03``."""
        first, last = self.start(begin), self.end(end)
        return at(first) if first == last and begin < end else f"from {first} to {last}"

    def spans(self, gaps: Sequence[Gap], most: int) -> str:
        """The first few, and how many more there are."""
        rest = [f"and {len(gaps) - most:,} more"] * (len(gaps) > most)
        return ", ".join([*(self.span(*gap) for gap in gaps[:most]), *rest])

    def link(self, link: Link) -> str:
        """What sets a link apart from a plain one, such as `` (start to start, +2 days)``."""
        ends = " to ".join("start" if letter == "S" else "finish" for letter in link.type)
        remarks = [ends] * (link.type != "FS")
        remarks += ["+" * (link.lag > 0) + self.length(link.lag)] * bool(link.lag)
        return f" ({', '.join(remarks)})" if remarks else ""

    def reached(self, job: Job, end: int) -> str:
        """When a job ends, for use beside a deadline, which is the end of its day."""
        moment = self.end_of(job, end)
        return moment if moment == self.end(end) else f"the start of {moment}"

    def _moment(self, time: int, slot: int) -> str:
        calendar, unit = self.instance.calendar, self.instance.unit
        if calendar and (day := calendar.date_of(slot)):
            period = f"the week of {day}" if calendar.slot == "week" else str(day)
            part = time % calendar.parts
            return f"{self._part(part, calendar.parts)} {period}" if part else period
        if unit in _NUMBERED_UNITS:
            return f"{unit} {self.number(time)}"
        return f"time {time_in_words(self.instance, time) if unit else self.number(time)}"

    def _part(self, slots: int, whole: int) -> str:
        """``2 hours into`` a day, but ``halfway through`` it where the plan counts days."""
        if self.instance.unit not in ("day", "week") or in_units(self.instance, slots) >= 1:
            return f"{time_in_words(self.instance, slots)} into"
        share = Fraction(slots, whole)
        return "halfway through" if 2 * share == 1 else f"{share} of the way through"


def at(moment: str) -> str:
    """A moment with its preposition: ``on 2027-03-05``, ``at time 5``."""
    if moment.startswith("the week"):
        return f"in {moment}"
    if " into " in moment or " through " in moment:
        return moment
    return f"on {moment}" if moment[0].isdigit() else f"at {moment}"
