"""Measures jobs by the clock, where their starts and finishes plan in parts of days."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution, Note, Remark
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.text.date_text import date_and_time
from p2asp.readers.text.length_text import Amount, Length, Term

_NOON = 12
_LONGEST_BREAK = 2  # In hours, like every time here.

_Row = tuple[Entry, object, object]  # A job, and the cells with its start and its finish.


class _Span(NamedTuple):
    begins: Amount
    ends: Amount
    is_one_date: bool


class Clock(NamedTuple):
    """The working day that a table's times of day show."""

    opens: Amount
    hours: Amount  # 24 where work goes on day and night.
    lunch: Amount  # A break from noon on.
    unit: str  # The one that suits most jobs.

    def length(self, row: _Row, nights: int, days_worked: int, draft: Draft) -> Length:
        """The time from a job's start to its finish. ``days_worked`` includes both dates."""
        entry, start, finish = row
        begins, ends = (date_and_time(str(cell))[1] for cell in (start, finish))
        days = nights if self.hours == 24 else max(days_worked - 1, min(nights, 1))
        if ends is None:  # After a start with a time it is midnight, and otherwise a whole day.
            last_day = 0 if begins and self.hours == 24 else self.hours
        else:
            last_day = self._worked_by(ends)
        missed = 0 if begins is None else self._worked_by(begins)
        hours = days * self.hours + last_day - missed
        if hours < 0:
            raise InputError(f"{draft.describe(entry)}: it finishes on {finish}, before {start}")
        return (Term(hours, "hour"),)

    def note(self, jobs: str, ends: str) -> Note:
        if self.hours == 24:
            return Caution(
                f"the {jobs} is all the hours {ends}, as their times go round the clock. "
                "To date such work, give --hours-per-day 24 --slot day."
            )
        day = f"in days of {float(self.hours):g} hours"
        if self.lunch:
            day += f" with a break of {float(self.lunch * 60):g} minutes at noon"
        return Remark(f"The {jobs} is the working hours {ends}, {day}.")

    def _worked_by(self, time: Amount) -> Amount:
        return time - self.opens - min(max(time - _NOON, 0), self.lunch)


def clock_of(rows: Iterable[_Row], hours_per_day: Amount) -> Clock | None:
    """The clock for these starts and finishes; None if their times only mark whole days."""
    spans = []
    for _, start, finish in rows:
        (first, begins), (last, ends) = date_and_time(str(start)), date_and_time(str(finish))
        # A workbook shows midnight as a bare date, but then the other end has a time.
        if (begins or ends) and (first, begins) != (last, ends):
            spans.append(_Span(begins or 0, ends or 0, first == last))
    if not spans or _are_whole_days(spans, hours_per_day):
        return None
    times = [time for span in spans for time in (span.begins, span.ends)]
    opens, excess = min(times), max(times) - min(times) - hours_per_day
    short = sum(span.is_one_date and span.ends - span.begins < hours_per_day for span in spans)
    unit = "hour" if 2 * short >= len(spans) else "day"
    if excess > _LONGEST_BREAK:
        # Beside jobs of many days, such times only say when someone filled the cell.
        return Clock(0, 24, 0, unit) if unit == "hour" else None
    if excess < 0 and not short:
        return None
    excess = max(excess, 0)
    if opens < _NOON and not any(_is_at_work(span, _NOON, _NOON + excess) for span in spans):
        return Clock(opens, hours_per_day, excess, unit)
    return Clock(opens, hours_per_day + excess, 0, unit)


def _are_whole_days(spans: list[_Span], hours_per_day: Amount) -> bool:
    """Whether all jobs begin at one time and end at another, as 08:00 and 17:00."""
    if len({(span.begins, span.ends) for span in spans}) > 1:
        return False
    is_most_of_a_day = spans[0].ends - spans[0].begins >= Fraction(3, 4) * hours_per_day
    return is_most_of_a_day or not all(span.is_one_date for span in spans)


def _is_at_work(span: _Span, since: Amount, until: Amount) -> bool:
    return since <= span.begins < until or since < span.ends <= until
