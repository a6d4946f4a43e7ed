"""Reads how long each job takes: from durations, estimates, milestone marks or dates."""

import re
from collections import Counter
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution, Remark
from p2asp.messages.wording import counted, quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.drafts.unused import DURATIONS
from p2asp.readers.plans.columns import Column, Columns, truth
from p2asp.readers.plans.duration_columns import (
    LETTERED,
    NUMBER,
    RANGE,
    decimal_mark,
    duration_candidates,
    from_jira_seconds,
    is_length,
    unit_column,
    unit_in,
)
from p2asp.readers.plans.plan import BareNumber
from p2asp.readers.plans.short_units import ShortUnits
from p2asp.readers.plans.spans import Spans
from p2asp.readers.plans.workdays import choose_calendar, slots_in_a_period
from p2asp.readers.roles.finding import column_option
from p2asp.readers.roles.headings import heading, plan_role
from p2asp.readers.roles.vocabulary import EFFORT, MOST_LIKELY
from p2asp.readers.text.length_text import (
    UNITS,
    Amount,
    Length,
    Term,
    required_length,
    with_either_mark,
)
from p2asp.readers.text.words import normal

_ONE = re.compile(r"1([.,]0*)? ?(d|days?|slots?|день)?\??", re.IGNORECASE)
_THREE_ESTIMATES = re.compile(rf"\(?{NUMBER} ?([-/,;]) ?{NUMBER} ?\2 ?{NUMBER}\)?( ?\D*)")
_MIDDLES = [letters[1] for letters in LETTERED]
_QUALIFIER = re.compile(r"[(\[/] ?([^\W\d_]+)\.?[)\]]?$")
_MIDDLE = Remark("Of three estimates in a cell, the most likely was taken ({count:job}).")
_LONGER = Caution("of a range of durations, the longer end was taken ({count:job}).")
_GOOGLE_GANTT = {"taskid", "taskname", "duration", "percentcomplete", "dependencies"}
_MINUTE, _DAY = 60_000, 86_400_000  # In milliseconds.


class Durations:
    """The columns that say how long jobs take."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self.options, self.draft = columns, columns.options, columns.draft
        self.candidates = duration_candidates(columns)
        self.marks = columns.first("milestone", lambda value: truth(value) is not None)
        self.spans = Spans(columns, are_needed=not self.candidates)
        if self.spans.rows and self.candidates and self._says_less_than_dates(self.candidates[0]):
            self.candidates = []
        self.stated: set[str] = set()  # The jobs whose durations do not come from their dates.
        self._lengths: dict[str, Length] = {}
        self._remarks: Counter[Remark] = Counter()

    def read(self) -> Timing:
        """Gives every job its duration, or counts those that are not in use."""
        draft, is_wanted = self.draft, "durations" in self.draft.parts
        is_used = is_wanted and bool(self.candidates or self.spans.rows or self._milestones())
        lengths = self._lengths = self._written_lengths() if is_used else {}
        self.stated = set(lengths)
        timing = self._timing(is_used)
        self.spans.keep_dates(timing)
        if is_used:
            self._apply(lengths, timing)
        elif not is_wanted:
            draft.unused[DURATIONS] += self._count_other_than_one()
        elif not draft.is_native and len(draft.entries) > len(draft.groups):
            advice = "" if draft.is_explicit else " Name their column with --column duration=NAME."
            if (starts := self.spans.starts) and (due := draft.layout.headers.get("deadline")):
                option = column_option("finish", due)
                advice += f" {option} counts from {quoted(starts.name)} to the deadline."
            draft.notes.warn(f"no durations were found, so every job takes one slot.{advice}")
        if timing.calendar:
            self.spans.tell_of_unused_starts()
        return timing

    def _timing(self, is_used: bool) -> Timing:
        draft, options, spans = self.draft, self.options, self.spans
        terms = [term for length in self._lengths.values() for term in length]
        is_work = is_used and not (terms and all(term.is_elapsed for term in terms))
        calendar = choose_calendar(draft, "workday" if is_work else "day")
        week = calendar.workweek if calendar else options.workdays or MONDAY_TO_FRIDAY
        has_no_weekends = calendar.slot == "day" if calendar else spans.is_elapsed
        days = 7 if is_used and has_no_weekends else len(week)
        timing = Timing(calendar, spans.hours_per_day, days)
        for column in filter(None, (spans.starts, spans.finishes)):
            timing.dates += [value for _, value in column.cells]
        if draft.is_in_slots:
            timing.parts = slots_in_a_period(draft.setting, timing) if calendar else None
        elif is_used:
            timing.unit, timing.is_divisible = self._unit_of(self._lengths), True
        return timing

    def _count_other_than_one(self) -> int:
        """How many jobs the file makes longer or shorter than one slot."""
        if self.candidates:
            jobs = {e.id for e, value in self.candidates[0].cells if not _ONE.fullmatch(str(value))}
        else:
            jobs = self.spans.other_than_one()
            # With no middle estimate, the user has to choose one with --column.
            estimates = [] if "duration" in self.columns.chosen else self.columns.all("optimistic")
            jobs |= {e.id for column in estimates for e, _ in column.cells}
        return len((jobs | self._milestones()) - self.draft.groups.keys())

    def _written_lengths(self) -> dict[str, Length]:
        """By id, the durations as the file wrote them. Only bare numbers lack a unit."""
        if not self.candidates:
            return {} if self.spans.are_dates else self.spans.lengths(self._milestones(), Timing())
        column = self._only_column()
        units = unit_column(self.columns, column)
        own_units = self._own_units(units, column) if units else {}
        unit, is_elapsed = self.columns.unit or column.heading.unit, column.heading.is_elapsed
        decimal = self.options.decimal or decimal_mark(column, self.draft)
        if not unit:
            column = self._from_google_milliseconds(from_jira_seconds(column, self.draft))
        lengths = {}
        with self.columns.reading(column) as cells:
            for entry, value in cells:
                if entry.id in self.draft.groups and not is_length(value):
                    continue
                length = required_length(self._one_estimate(value), "the duration", decimal)
                if any(term.amount < 0 for term in length):
                    raise InputError(f"the duration must be 0 or more, not {quoted(value)}")
                if length[0].unit is None and entry.id in own_units:
                    length = (_with_unit(length[0].amount, own_units[entry.id]),)
                if length[0].unit is None and unit:
                    length = (Term(length[0].amount, unit, is_elapsed),)
                lengths[entry.id] = length
        for used in filter(None, (column, units)):
            self.columns.take(used)
        self.draft.notes += self.columns.short_units.warnings
        for note, count in self._remarks.items():
            self.draft.notes.tally(note, count)
        return lengths

    def _unit_of(self, lengths: dict[str, Length]) -> str | None:
        """The file's own unit: the stated one, or else the one that suits its cells."""
        stated = self.columns.unit or (self.candidates and self.candidates[0].heading.unit)
        if stated or self.draft.setting.time_unit:
            return stated or self.draft.setting.time_unit
        seen = {term.unit for length in lengths.values() for term in length if term.amount}
        units = [unit for unit in UNITS if unit in seen]
        if None in seen and units:
            self.draft.notes.tell("Durations without a unit were taken as days.")
        if not units and self.spans.rows and not lengths:
            return self.spans.clock.unit if self.spans.clock else "day"
        if not units:
            return None
        if None in seen or (len(units) > 1 and units[-1] in ("week", "month")):
            return "day"
        return units[-1]

    def _apply(self, lengths: dict[str, Length], timing: Timing) -> None:
        draft, milestones = self.draft, self._milestones()
        if self.marks:
            self.columns.take(self.marks, keep=True)
        for name in milestones:
            lengths.setdefault(name, (Term(0),))
        if self.spans.are_dates:
            lengths |= self.spans.lengths(set(lengths), timing)
        if timing.calendar and not timing.unit and self.candidates:
            self._warn_of_unknown_unit(self.candidates[0].name, timing)
        for entry in draft.entries:
            try:
                entry.duration = timing.amount(lengths[entry.id]) if entry.id in lengths else 1
            except InputError as error:
                raise InputError(f"{draft.describe(entry)}: {error}") from None
        period = timing.period
        timing.divides_weeks = period > 1 or any(entry.duration % period for entry in draft.entries)

    def longest_bare(self) -> BareNumber | None:
        """The longest duration for which nothing names a unit."""
        if not (self.candidates and self.candidates[0].name) or self.draft.setting.time_unit:
            return None
        given = ((self._lengths[e.id][0], e) for e in self.draft.entries if e.id in self._lengths)
        bare = ((term.amount, entry) for term, entry in given if term.unit is None)
        longest = max(bare, key=lambda pair: pair[0], default=None)
        return longest and BareNumber(*longest, self.candidates[0].name)

    def warn_of_gaps(self, timing: Timing) -> None:
        """Call once progress is known: a finished job needs no duration."""
        draft = self.draft
        if not timing.is_divisible or draft.is_native:
            return
        known = self._lengths.keys() | draft.groups.keys()
        if lacking := [e for e in draft.entries if e.done != 1 and e.id not in known]:
            draft.notes.warn(
                f"{counted(len(lacking), 'job')} with no duration counted as 1 "
                f"{timing.unit or 'unit of time'}, such as {draft.describe(lacking[0])}."
            )

    def _from_google_milliseconds(self, column: Column) -> Column:
        """``column`` in elapsed days, if the table has Google Charts' layout and its unit."""
        if not _GOOGLE_GANTT.issubset(map(normal, self.draft.layout.names)):
            return column
        lengths = [with_either_mark(value) for _, value in column.cells]
        amounts = [each[0].amount for each in lengths if each and each[0].unit is None]
        if len(amounts) < len(lengths) or min(filter(None, amounts), default=0) < _MINUTE:
            return column
        self.draft.notes.tell(
            f"{quoted(column.name)} was read as milliseconds, as Google Charts has it: "
            f"{_DAY:,} are one day."
        )
        self.spans.is_elapsed = True
        days = [(Term(Fraction(amount, _DAY), "day", is_elapsed=True),) for amount in amounts]
        return column._replace(cells=[(e, d) for (e, _), d in zip(column.cells, days, strict=True)])

    def _warn_of_unknown_unit(self, name: str, timing: Timing) -> None:
        if (word := _QUALIFIER.search(name)) and heading(name).rank != MOST_LIKELY:
            self.draft.notes.warn(
                f"{quoted(name)} was read as {timing.period_name}s. If {quoted(word[1])} is "
                "another unit, name it with --unit."
            )

    def _only_column(self) -> Column:
        rank = self.candidates[0].heading.rank
        column, *others = (each for each in self.candidates if each.heading.rank == rank)
        if (
            others
            and column.name != "duration"
            and (column.heading.unit, others[0].heading.unit) != ("day", "hour")
        ):
            options = (column_option("duration", each.name) for each in (column, others[0]))
            raise InputError(f"two columns could give the durations; give {' or '.join(options)}")
        is_estimate = rank >= MOST_LIKELY and self.columns.all("optimistic")
        if column.is_guess and (is_estimate or column.name.lower() in _MIDDLES):
            self.draft.notes.tell(
                f"Of three estimates, the most likely was taken: {quoted(column.name)}."
            )
        if column.is_guess and not column.heading.role and column.name.lower() not in _MIDDLES:
            self.draft.notes.warn(
                f"{quoted(column.name)} holds lengths of time, and was read as the durations. If "
                "it is something else, give --column duration="
            )
        if self._is_effort(column):
            self.draft.notes.warn(
                f"{quoted(column.name)} was taken as the duration, as if one person did each job "
                "without a break."
            )
        return column

    def _says_less_than_dates(self, column: Column) -> bool:
        """Hours of effort do, and so does a column that an export filled with zeros."""
        is_void = column.is_guess and all(value == 0 for _, value in column.cells)
        has_spans = any(first != last for _, first, last in self.spans.rows)
        return self._is_effort(column) or (is_void and has_spans and bool(column.name))

    @staticmethod
    def _is_effort(column: Column) -> bool:
        return column.is_guess and column.heading.rank == EFFORT

    def _own_units(self, units: Column, durations: Column) -> dict[str, str]:
        """By id, the unit that each row names."""
        ones = {entry.id: f"1 {value}" for entry, value in units.cells}
        short = ShortUnits(durations.name, ones.values())
        self.draft.notes += short.warnings
        return {job: short.spelt_out(one).removeprefix("1 ") for job, one in ones.items()}

    def _one_estimate(self, value: object) -> object:
        if not isinstance(value, str):
            return value
        if plan_role(value) == "milestone":
            return 0
        if (three := _THREE_ESTIMATES.fullmatch(value)) and (
            float(three[1]) <= float(three[3]) <= float(three[4]) < 1000
        ):
            self._remarks[_MIDDLE] += 1
            return three[3] + three[5]
        if (ends := RANGE.fullmatch(value)) and float(ends[1]) < float(ends[2]):
            self._remarks[_LONGER] += 1
            return ends[2] + ends[3]
        return value

    def _milestones(self) -> set[str]:
        return {e.id for e, value in self.marks.cells if truth(value)} if self.marks else set()


def _with_unit(amount: Amount, cell: object) -> Term:
    if (term := unit_in(cell)) is None:
        raise InputError(f"the unit must be one of time, such as hours, not {quoted(cell)}")
    return term._replace(amount=amount)
