"""Reads how long jobs take from their starts and finishes, as dates or as numbers."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache
from itertools import islice

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY, Calendar
from p2asp.readers.drafts.draft import Entry, OwnDates
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.plans.columns import Column, Columns
from p2asp.readers.plans.times_of_day import clock_of
from p2asp.readers.roles.finding import column_option
from p2asp.readers.text.date_text import SPREADSHEET_DATES, date_readings, settle_order
from p2asp.readers.text.length_text import Length, Term, exact, parse_length, unit_named

_THROUGH = re.compile(r" (?:-|to) | ?(?:–|—|→|~|\.\.) ?")
_NUMBERED = re.compile(r"([^\W\d_]+)\.? ?([0-9]{1,9})")  # As in "Week 3".
_UNDECIDED = frozenset(("tbd", "tba", "tbc", "?"))
_INITIALS = {"d": "day", "j": "day", "w": "week", "m": "month"}
_OF_A_CLOCK = ("millisecond", "second", "minute", "hour")
_ROWS_COMPARED = 1000
_ADVICE = "Name a column of durations with --column duration=NAME, or none with --column duration="
_readings = lru_cache(maxsize=4096)(date_readings)  # A plan repeats its dates.

_Span = tuple[Entry, object, object]
_Days = tuple[Entry, date, date]


class Spans:
    """The columns for start and finish. Unless ``are_needed``, only dates count."""

    def __init__(self, columns: Columns, *, are_needed: bool) -> None:
        self.columns, self.options, self.draft = columns, columns.options, columns.draft
        self.starts, self.finishes = (columns.first(role, is_date) for role in ("start", "finish"))
        if not (self.starts or self.finishes) and not {"start", "finish"} & columns.chosen.keys():
            self.starts, self.finishes = _halves_of_ranges(columns)
        if are_needed and not (self.starts and self.finishes):
            ends = [columns.first(role, has_digit) for role in ("start", "finish")]
            self.starts, self.finishes = ends if all(ends) else (self.starts, self.finishes)
        self.are_dates = bool(self.starts and self.starts.mostly(is_date))
        self.is_elapsed = False  # Then time runs on from one date's beginning to the other's.
        self.rows: list[_Span] = []
        if self.starts and self.finishes and columns.chosen.get("duration") != "":
            last = {entry.id: value for entry, value in self.finishes.cells}
            rows = ((e, first, last[e.id]) for e, first in self.starts.cells if e.id in last)
            self.rows = [row for row in rows if _UNDECIDED.isdisjoint(map(_lowered, row[1:]))]
        self.hours_per_day = exact(self.options.hours_per_day or self.draft.setting.hours_per_day)
        self.clock = clock_of(self.rows, self.hours_per_day) if self.are_dates else None

    def other_than_one(self) -> set[str]:
        """The jobs that may well not take one slot."""
        if not self.are_dates:
            with suppress(InputError):
                lengths, _ = self._between_numbers(self.rows)
                return {job for job, length in lengths.items() if length[0].amount != 1}
        return {entry.id for entry, first, last in self.rows if first != last}

    def lengths(self, known: set[str], timing: Timing) -> dict[str, Length]:
        """By id, the durations of the jobs that are not ``known``."""
        draft = self.draft
        rows = [
            row for row in self.rows if row[0].id not in known and row[0].id not in draft.groups
        ]
        if not (rows and self.starts and self.finishes):
            return {}
        jobs = f"duration of {counted(len(rows), 'job')}"
        ends = f"from {quoted(self.starts.name)} to {quoted(self.finishes.name)}"
        say, lead = draft.notes.tell, "The"
        if self.starts.name == self.finishes.name:  # Only its cells chose this column.
            say, lead = draft.notes.warn, "the"
            ends = f"between the dates in {quoted(self.starts.name)}"
        lengths: dict[str, Length] = {}
        if self.clock:
            calendar = self._calendar(timing)
            for row, (entry, first, last) in zip(rows, self._days(rows, timing), strict=True):
                _check_order(draft.describe(entry), first, last, last >= first)
                worked = _days_worked(calendar, first, last)
                lengths[entry.id] = self.clock.length(row, (last - first).days, worked, draft)
            draft.notes.append(self.clock.note(jobs, ends))
        elif self.are_dates:
            calendar = self._calendar(timing)
            days = self._days(rows, timing)
            for entry, first, last in days:
                _check_order(draft.describe(entry), first, last, last >= first)
                end = last - timedelta(1) if self.is_elapsed and last > first else last
                # A job that is planned for a weekend is still work.
                worked = _days_worked(calendar, first, end) or (end - first).days + 1
                lengths[entry.id] = (Term(worked, "day"),)
            kind = "working days" if calendar.slot == "workday" else "days"
            how = "without the last" if self.is_elapsed else "both included"
            say(f"{lead} {jobs} is the {kind} {ends}, {how}.")
        else:
            lengths, is_inclusive = self._between_numbers(rows)
            how = "both included" if is_inclusive else "the one less the other"
            draft.notes.warn(f"the {jobs} was counted {ends}, {how}.")
        for column in (self.starts, self.finishes):
            self.columns.take(column, keep=True)
        return lengths

    def keep_dates(self, timing: Timing) -> None:
        """Gives each job the dates that the file has for it, where they can be read."""
        if not self.are_dates or self.draft.is_explicit:
            return
        readable = [row for row in self.rows if all(map(is_date, row[1:]))]
        try:
            days = self._days(readable, timing)
        except InputError:
            return
        for entry, first, last in days:
            entry.dates = OwnDates(first, last) if first <= last else None
        if not self.draft.groups and "outline" not in self.options.columns:
            for entry in islice(_spanning(days[:_ROWS_COMPARED]), 1):
                self.draft.notes.warn(
                    "by their dates, some rows look like summaries of the rows below, "
                    f"such as {self.draft.describe(entry)}. They were read as jobs. Delete them, "
                    'or add a column "Outline Level".'
                )

    def tell_of_unused_starts(self) -> None:
        starts, finishes = self.starts, self.finishes
        if not (starts and self.are_dates) or (finishes and finishes.name == starts.name):
            return
        if "release" not in {*self.draft.layout.headers, *self.options.columns}:
            option = column_option("release", starts.name)
            self.draft.notes.tell(
                f"{quoted(starts.name)} was not taken as the earliest start; {option} does that."
            )

    def _calendar(self, timing: Timing) -> Calendar:
        calendar = timing.calendar or Calendar(
            date(2030, 1, 1), "day" if self.is_elapsed else "week"
        )
        if calendar.slot != "week":
            return calendar
        return replace(calendar, slot="workday", workweek=self.options.workdays or MONDAY_TO_FRIDAY)

    def _days(self, rows: list[_Span], timing: Timing) -> list[_Days]:
        draft, order = self.draft, self.options.date_order
        texts = [(draft.describe(e), _date_text(value)) for e, *pair in rows for value in pair]
        dates = [(place, text, _readings(text) or {}) for place, text in texts]
        for place, text, readings in dates:
            if not readings or (order and order not in readings):
                raise InputError(f"{place}: the start and finish must be dates, not {quoted(text)}")
        if not dates:
            return []
        others = [*timing.dates, *(entry.written.deadline for entry in draft.entries)]
        order = order or settle_order(dates, self._calendar(timing).start, others)
        days = iter(readings[order] for *_, readings in dates)
        return list(zip((row[0] for row in rows), days, days, strict=False))

    def _between_numbers(self, rows: list[_Span]) -> tuple[dict[str, Length], bool]:
        """Weeks 1 to 3 are three weeks. Times 0 to 3, and then 3 to 5, are three and two."""
        unit = self.columns.unit or (self.starts and self.starts.heading.unit) or None
        moments = {}
        for entry, *pair in rows:
            place = self.draft.describe(entry)
            first, last = (_moment(value, unit, place, self.options.decimal) for value in pair)
            if first.unit and last.unit and first.unit != last.unit:
                raise InputError(f"{place}: the start and finish have different units. {_ADVICE}")
            _check_order(place, pair[0], pair[1], last.amount >= first.amount)
            moments[entry.id] = first.amount, last.amount, first.unit or last.unit
        gaps = [
            moments[entry.id][0] - moments[earlier][1]
            for entry, *_ in rows
            for earlier in entry.after
            if earlier in moments
        ]
        is_inclusive = gaps.count(0) <= gaps.count(1) and all(
            first > 0 and first.denominator == last.denominator == 1 and own not in _OF_A_CLOCK
            for first, last, own in moments.values()
        )
        return {
            job: (Term(last - first + is_inclusive, own),)
            for job, (first, last, own) in moments.items()
        }, is_inclusive


def is_date(value: object) -> bool:
    return bool(_readings(_date_text(value)[:100]))


def _date_text(value: object) -> str:
    """A start or a finish of 46447 is a date that lost its format in a spreadsheet."""
    if type(value) is int and value in SPREADSHEET_DATES:
        return str(date(1899, 12, 30) + timedelta(value))
    return str(value)


def _lowered(value: object) -> str:
    return str(value).lower()


def has_digit(value: object) -> bool:
    return any(map(str.isdigit, str(value)[:100]))


def _halves_of_ranges(columns: Columns) -> tuple[Column | None, Column | None]:
    """The starts and finishes in a column of cells such as "2027-03-01 - 2027-03-05"."""
    for entry in () if columns.draft.is_explicit else columns.draft.entries[:10]:
        for name, value in entry.attributes.items():
            if _halves(value) and (column := columns.named("start", name)).mostly(_halves):
                pairs = [(e, _halves(cell) or [cell, cell]) for e, cell in column.cells]
                return (
                    Column("start", name, [(e, pair[0]) for e, pair in pairs]),
                    Column("finish", name, [(e, pair[1]) for e, pair in pairs]),
                )
    return None, None


def _halves(value: object) -> list[str]:
    halves = _THROUGH.split(value) if isinstance(value, str) and len(value) < 100 else []
    return halves if len(halves) == 2 and all(map(is_date, halves)) else []


def _moment(value: object, unit: str | None, place: str, decimal: str | None) -> Term:
    if (numbered := _NUMBERED.fullmatch(str(value))) and (own := unit_named(numbered[1])):
        word = numbered[1].lower()
        is_initial = len(word) == 1 and word.isascii()  # S3 may be a sprint, and T3 any period.
        return Term(int(numbered[2]), _INITIALS.get(word, unit) if is_initial else own)
    # 3/4 and 01.03 are dates without a year.
    is_odd = re.search(r"/|^0[0-9]\.|\.0[0-9]$", str(value))
    length = None if is_odd else parse_length(value, "the time", decimal)
    if not length or len(length) > 1:
        raise InputError(
            f"{place}: the start and finish must be dates with a year, or numbers, not "
            f"{quoted(value)}. {_ADVICE}"
        )
    return Term(length[0].amount, length[0].unit or unit)


def _check_order(place: str, first: object, last: object, is_in_order: bool) -> None:
    if not is_in_order:
        raise InputError(f"{place}: it finishes on {last}, before {first}")


def _days_worked(calendar: Calendar, first: date, last: date) -> int:
    return calendar.deadline_of(last) - calendar.release_of(first)


def _spanning(days: list[_Days]) -> Iterator[Entry]:
    """Rows that begin with the next row, and end with a later one of those that they enclose."""
    for at, (entry, first, last) in enumerate(days[:-2]):
        if days[at + 1][1] == first and days[at + 1][2] < last:
            for inner, begins, ends in days[at + 1 :]:
                if begins < first or ends > last or entry.id in inner.after:
                    break
                if ends == last and begins > first:
                    yield entry
                    break
