"""Durations and lags, which the file gives in hours of some calendar, as the project's days."""

from datetime import datetime
from fractions import Fraction
from xml.etree.ElementTree import Element

from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.assignments import Assignments
from p2asp.readers.formats.msproject.calendars import Hours
from p2asp.readers.formats.msproject.remarks import Topic
from p2asp.readers.formats.msproject.resources import Worker
from p2asp.readers.formats.msproject.timeline import Timeline
from p2asp.readers.formats.msproject.working_time import AROUND_THE_CLOCK, WorkingTime, without
from p2asp.readers.revision import trace_as_placed

# Among the formats of a duration or a lag. Adding 32 marks one as an estimate.
_ELAPSED, _PERCENT = (4, 6, 8, 10, 12, 20), (19, 20)
_TENTHS_IN_AN_HOUR = 600  # Lags count tenths of a minute.


class Lengths:
    """A job has one length wherever it runs. Where the true one depends on the date, it is taken
    at the file's own dates, with a warning. ``case`` names the task for that."""

    def __init__(self, timeline: Timeline, assignments: Assignments) -> None:
        self._timeline, self._assignments, self._remarks = timeline, assignments, timeline.remarks
        self._is_unlike: dict[WorkingTime, bool] = {}

    def as_stated(self, task: Element) -> Fraction | None:
        """The duration, if the task ran in the project's hours."""
        timeline, hours = self._timeline, fields.hours(task, "Duration")
        if hours is None:
            return Fraction(0) if fields.flag(task, "Milestone") else self._span(task)
        if _is_elapsed(task, "DurationFormat"):
            return hours / 24
        return timeline.days_in(hours, timeline.moment(task, "Start"))

    def duration(self, task: Element, case: str) -> Fraction | None:
        """Of a job that is still to be done. It also books the job's resources."""
        uid, days = fields.text(task, "UID"), self.as_stated(task)
        hours, own = fields.hours(task, "Duration"), self.own_hours(task)
        if days == 0:
            return days
        is_elapsed, is_alone = _is_elapsed(task, "DurationFormat"), self._is_alone(task)
        workers = self._assignments.workers_of(uid)
        misfits = [w for w in workers if not is_alone and not self._fits(task, w, days)]
        if self._assignments.tasks_pause and not is_alone:
            misfits = [] if self._can_pause(workers) and not own else misfits
            if len({(worker.hours.routine, *worker.leave) for worker in workers}) > 1:
                self._remarks.add(Topic.PAUSED_BY_ANY, case)
        for worker in workers:
            fits = worker not in misfits and not own
            self._assignments.book(uid, worker, days or 1, ignores_calendar=is_alone, fits=fits)
        workers = [] if is_alone else workers
        if hours is None or days is None:
            return days
        if not (is_elapsed or own or misfits):
            return days + self._gaps(task, workers, hours, case)
        self._take_as_placed(task, case)
        span, start = self._span(task), self._timeline.moment(task, "Start")
        if span is not None and not self._has_leave_inside(task, workers):
            return span
        if is_elapsed:
            calendars = [AROUND_THE_CLOCK]
        else:  # Leave is time off, and must not lengthen the job as well.
            calendars = [own.actual] if own else [worker.hours.routine for worker in misfits]
            start = start or self._timeline.begin
        return self._days_until_done(start, hours, calendars) or days

    def lag(
        self, link: Element, earlier: Element, later: Element, since: datetime | None, case: str
    ) -> Fraction:
        """``since`` is the moment of ``earlier`` from which it counts, in ``later``'s calendar."""
        timeline, amount = self._timeline, fields.number(link, "LinkLag")
        if not amount:
            return Fraction()
        hours, is_elapsed = amount / _TENTHS_IN_AN_HOUR, _is_elapsed(link, "LagFormat")
        if fields.code(link, "LagFormat", 0) % 32 in _PERCENT:
            whole = fields.hours(earlier, "Duration")
            if whole is None:
                days = self.as_stated(earlier)
                whole = timeline.hours_per_day * (1 if days is None else days)
            hours = whole * amount / 100
            is_elapsed = is_elapsed or _is_elapsed(earlier, "DurationFormat")
        own = self.own_hours(later)
        if not hours or not (is_elapsed or own):
            return timeline.days_in(hours, since)
        self._take_as_placed(later, case)
        calendar = own.actual if own and not is_elapsed else AROUND_THE_CLOCK
        if since is None or (until := calendar.after(since, hours)) is None:
            return hours / (24 if is_elapsed else timeline.hours_per_day)
        return timeline.days_to(until) - timeline.days_to(since)

    def other_end(self, task: Element, days: Fraction) -> Fraction | None:
        """The time so many days of work from a pausing task's constraint, or before it."""
        if not self._assignments.tasks_pause:
            return None
        timeline, hours = self._timeline, fields.hours(task, "Duration")
        workers = self._assignments.workers_of(fields.text(task, "UID"))
        since = timeline.moment(task, "ConstraintDate")
        is_usual = not (self._is_alone(task) or self.own_hours(task))
        is_usual = is_usual and self._can_pause(workers) and abs(days) == self.as_stated(task)
        if not (since and hours and is_usual):
            return None
        moments = (
            each.hours.actual.after(since, hours if days > 0 else -hours) for each in workers
        )
        times = [timeline.days_to(moment) for moment in moments if moment]
        return (max if days > 0 else min)(times) if times else None

    def own_hours(self, task: Element) -> Hours | None:
        """The task's calendar, if it is unlike the project's."""
        timeline = self._timeline
        own = timeline.calendars.get(fields.text(task, "CalendarUID"))
        if own and own.actual not in self._is_unlike:
            first, last = timeline.calendars.first, timeline.calendars.last
            self._is_unlike[own.actual] = any(own.actual.days_unlike(timeline.project, first, last))
        return own if own and self._is_unlike[own.actual] else None

    def _take_as_placed(self, task: Element, case: str) -> None:
        self._remarks.add(Topic.AS_PLACED, case)
        trace_as_placed(fields.text(task, "UID"))

    def _is_alone(self, task: Element) -> bool:
        """Whether the task runs regardless of its resources' calendars."""
        has_calendar = self._timeline.calendars.get(fields.text(task, "CalendarUID")) is not None
        ignores_theirs = has_calendar and fields.flag(task, "IgnoreResourceCalendar")
        return ignores_theirs or _is_elapsed(task, "DurationFormat")

    def _can_pause(self, workers: list[Worker]) -> bool:
        """Whether they keep the same usual hours, and those lie within the project's."""
        project = self._timeline.calendars.project.routine
        weeks = {worker.hours.routine.week for worker in workers} - {project.week}
        days = (pair for week in weeks for pair in zip(week, project.week, strict=True))
        return len(weeks) <= 1 and not any(without(own, usual) for own, usual in days)

    def _fits(self, task: Element, worker: Worker, days: Fraction | None) -> bool:
        """Whether the task, where the file has it, fills the worker's usual hours just as it
        would the project's. If not, it needs a pause or overtime."""
        timeline, own = self._timeline, worker.hours.routine
        project = timeline.calendars.project.routine
        if own is project:
            return True
        hours = fields.hours(task, "Duration") or (days or 1) * timeline.hours_per_day
        start = timeline.moment(task, "Start")
        if start is None and timeline.begin:
            start = own.after(timeline.begin, Fraction())
        return start is not None and own.spells(start, hours) == project.spells(start, hours)

    def _gaps(self, task: Element, workers: list[Worker], hours: Fraction, case: str) -> Fraction:
        """The working days by which a split task is longer than its work."""
        timeline = self._timeline
        has_begun = bool(fields.number(task, "PercentComplete"))
        start = timeline.moment(task, "Resume" if has_begun else "Start")
        finish = timeline.moment(task, "Finish")
        if not (start and finish and fields.text(task, "UID") in self._assignments.contoured):
            return Fraction()
        left = (fields.hours(task, "RemainingDuration") or hours) if has_begun else hours
        calendars = [worker.hours.actual for worker in workers] or [timeline.project]
        unbroken = self._days_until_done(start, left, calendars)
        gaps = timeline.days_to(finish) - timeline.days_to(start) - unbroken
        if not unbroken or gaps <= 0:
            return Fraction()
        self._remarks.add(Topic.SPLIT_REST if has_begun else Topic.SPLIT, case)
        return Fraction() if has_begun else gaps

    def _days_until_done(
        self, start: datetime | None, hours: Fraction, calendars: list[WorkingTime]
    ) -> Fraction:
        """From when the first of ``calendars`` begins the work until the last is done, or 0."""
        runs = [spells for each in calendars if start and (spells := each.spells(start, hours))]
        if not runs:
            return Fraction()
        begin = min(spells[0].moments()[0] for spells in runs)
        end = max(spells[-1].moments()[1] for spells in runs)
        return self._timeline.days_to(end) - self._timeline.days_to(begin)

    def _span(self, task: Element) -> Fraction | None:
        times = self._timeline.times_of(task)
        return times[1] - times[0] if times else None

    def _has_leave_inside(self, task: Element, workers: list[Worker]) -> bool:
        start, finish = self._timeline.times_of(task) or (0, 0)
        return any(begin < finish and start < end for w in workers for begin, end in w.leave)


def _is_elapsed(element: Element, tag: str) -> bool:
    return fields.code(element, tag, 0) % 32 in _ELAPSED
