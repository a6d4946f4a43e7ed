"""Reads how long each job takes: from durations, estimates, milestone marks or dates."""

import re
from collections import Counter
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.roles import column_option
from p2asp.readers.drafts.vocabulary import normal
from p2asp.readers.options import Options
from p2asp.readers.plans.columns import Column, Columns, truth
from p2asp.readers.plans.spans import Spans
from p2asp.readers.plans.timing import Timing
from p2asp.readers.plans.vocabulary import DOUBTFUL, EFFORT, MOST_LIKELY, heading, plan_role
from p2asp.readers.text.length_text import (
    UNITS,
    Amount,
    Length,
    Term,
    folded,
    parse_length,
    required_length,
    unit_named,
)

_ONE = re.compile(r"1([.,]0*)? ?(d|days?|slots?|день)?\??", re.IGNORECASE)
_NUMBER = r"([0-9]+(?:\.[0-9]+)?)"
_THREE_ESTIMATES = re.compile(rf"\(?{_NUMBER} ?([-/,;]) ?{_NUMBER} ?\2 ?{_NUMBER}\)?( ?\D*)")
_RANGE = re.compile(rf"{_NUMBER} ?(?:[-–~]|to) ?{_NUMBER}( ?\D*)")
_LETTERED = (("a", "m", "b"), ("o", "m", "p"), ("to", "tm", "tp"))
_MIDDLES = [letters[1] for letters in _LETTERED]
_QUALIFIER = re.compile(r"[(\[/] ?([^\W\d_]+)\.?[)\]]?$")
# One letter proves nothing: 5m may be metres.
_SPELT_UNIT = re.compile(r"[0-9][0-9.,]* ?(?:[^\W\d_]{3,}|d|[^\x00-\x7f]+)\??")
_OTHER_LENGTHS = re.compile("slack|float|delay|varia|actual|spent|timeout|age|buffer|every|freq")
_MIDDLE = "Of three estimates in a cell, the most likely was taken ({})."
_LONGER = "Warning: of a range of durations, the longer end was taken ({})."
_GOOGLE_GANTT = {"taskid", "taskname", "duration", "percentcomplete", "dependencies"}
_MINUTE, _DAY = 60_000, 86_400_000  # In milliseconds.
# From these on, a bare number is suspect: where it counts days, and where nothing names a unit.
_MANY_DAYS, _MANY_UNITS = 1000, 10_000


class Durations:
    """The columns that say how long jobs take."""

    def __init__(self, columns: Columns, options: Options) -> None:
        self.columns, self.options, self.draft = columns, options, columns.draft
        self.candidates = [
            column
            for column in columns.all("duration")
            if not column.is_guess or column.heading.rank < DOUBTFUL or column.mostly(is_length)
        ]
        # Beside "Days", "Hours" is effort.
        self.candidates.sort(
            key=lambda column: (column.heading.rank, column.heading.unit == "hour")
        )
        self.candidates = self.candidates or _stand_ins(columns)
        self.marks = columns.first("milestone", lambda value: truth(value) is not None)
        self.spans = Spans(columns, options, are_needed=not self.candidates)
        # Hours of effort say less about a job's length than its dates do.
        if self.spans.rows and self.candidates and self._is_effort(self.candidates[0]):
            self.candidates = []
        self._lacking: list[Entry] = []
        self._longest_bare: tuple[Amount, Entry] | None = None
        self._remarks: Counter[str] = Counter()

    def __bool__(self) -> bool:
        return bool(self.candidates or self.spans.rows or self._milestones())

    def count_other_than_one(self) -> int:
        """How many jobs the file makes longer or shorter than one slot."""
        if self.candidates:
            jobs = {e.id for e, value in self.candidates[0].cells if not _ONE.fullmatch(str(value))}
        else:
            jobs = self.spans.other_than_one()
            # With no middle estimate, the user has to choose one with --column.
            estimates = [] if "duration" in self.columns.chosen else self.columns.all("optimistic")
            jobs |= {e.id for column in estimates for e, _ in column.cells}
        return len((jobs | self._milestones()) - self.draft.groups.keys())

    def lengths(self) -> dict[str, Length]:
        """By id, the durations as the file wrote them. Only bare numbers lack a unit."""
        if not self.candidates:
            return {} if self.spans.are_dates else self.spans.lengths(self._milestones(), Timing())
        column = self._only_column()
        units = self.columns.first("unit", lambda value: unit_named(str(value)))
        own_units = {e.id: value for e, value in units.cells} if units else {}
        unit, is_elapsed = self.options.unit or column.heading.unit, column.heading.is_elapsed
        decimal = self.options.decimal or _decimal_mark(column)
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
                    length = required_length(
                        f"{float(length[0].amount)} {own_units[entry.id]}", "the duration", "."
                    )
                if length[0].unit is None and unit:
                    length = (Term(length[0].amount, unit, is_elapsed),)
                lengths[entry.id] = length
        for used in filter(None, (column, units)):
            self.columns.take(used)
        self.draft.notes += [text.format(counted(n, "job")) for text, n in self._remarks.items()]
        return lengths

    def unit_of(self, lengths: dict[str, Length]) -> str | None:
        """The file's own unit: the stated one, or else the one that suits its cells."""
        stated = self.options.unit or (self.candidates and self.candidates[0].heading.unit)
        if stated or self.draft.time_unit:
            return stated or self.draft.time_unit
        seen = {term.unit for length in lengths.values() for term in length if term.amount}
        units = [unit for unit in UNITS if unit in seen]
        if None in seen and units:
            self.draft.notes.append("Durations without a unit were taken as days.")
        if not units:
            return "day" if self.spans.rows and not lengths else None
        if None in seen or (len(units) > 1 and units[-1] in ("week", "month")):
            return "day"
        return units[-1]

    def apply(self, lengths: dict[str, Length], timing: Timing) -> None:
        """Gives every job its duration in the unit."""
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
        self._lacking = [e for e in draft.entries if e.id not in lengths]
        if self.candidates and self.candidates[0].name and not draft.time_unit:
            given = ((lengths[e.id][0], e) for e in draft.entries if e.id in lengths)
            bare = ((term.amount, entry) for term, entry in given if term.unit is None)
            self._longest_bare = max(bare, key=lambda pair: pair[0], default=None)

    def warn_of_huge_numbers(self, unit: str | None) -> None:
        """``unit`` is what bare numbers came to count, if anything in the plan has one."""
        if not self._longest_bare or not (unit or self.draft.table):
            return
        amount, entry = self._longest_bare
        if amount >= (_MANY_DAYS if unit else _MANY_UNITS):
            self.draft.notes.append(
                f"Warning: {quoted(self.candidates[0].name)} names no unit, and {int(amount):,} "
                f"for {self.draft.describe(entry)} is very long in {unit or 'day'}s. Name the unit "
                "with --unit, and add --hours-per-day 24 if the work goes on day and night."
            )

    def warn_of_gaps(self, timing: Timing) -> None:
        """Call once progress is known: a finished job needs no duration."""
        draft = self.draft
        lacking = [e for e in self._lacking if e.done != 1 and e.id not in draft.groups]
        if lacking and not draft.is_native:
            draft.notes.append(
                f"Warning: {counted(len(lacking), 'job')} with no duration counted as 1 "
                f"{timing.unit or 'unit of time'}, such as {draft.describe(lacking[0])}."
            )

    def _from_google_milliseconds(self, column: Column) -> Column:
        """``column`` in elapsed days, if the table has Google Charts' layout and its unit."""
        table = self.draft.table
        if not table or not _GOOGLE_GANTT.issubset(map(normal, table.names)):
            return column
        lengths = [_with_either_mark(value) for _, value in column.cells]
        amounts = [each[0].amount for each in lengths if each and each[0].unit is None]
        if len(amounts) < len(lengths) or min(filter(None, amounts), default=0) < _MINUTE:
            return column
        self.draft.notes.append(
            f"{quoted(column.name)} was read as milliseconds, as Google Charts has it: "
            f"{_DAY:,} are one day."
        )
        self.spans.is_elapsed = True
        days = [(Term(Fraction(amount, _DAY), "day", is_elapsed=True),) for amount in amounts]
        return column._replace(cells=[(e, d) for (e, _), d in zip(column.cells, days, strict=True)])

    def _warn_of_unknown_unit(self, name: str, timing: Timing) -> None:
        if (word := _QUALIFIER.search(name)) and heading(name).rank != MOST_LIKELY:
            self.draft.notes.append(
                f"Warning: {quoted(name)} was read as {timing.period_name}s. If {quoted(word[1])} "
                "is another unit, name it with --unit."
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
            self.draft.notes.append(
                f"Of three estimates, the most likely was taken: {quoted(column.name)}."
            )
        if column.is_guess and not column.heading.role and column.name.lower() not in _MIDDLES:
            self.draft.notes.append(
                f"Warning: {quoted(column.name)} holds lengths of time, and was read as the "
                "durations. If it is something else, give --column duration="
            )
        if self._is_effort(column):
            self.draft.notes.append(
                f"Warning: {quoted(column.name)} was taken as the duration, as if one person did "
                "each job without a break."
            )
        return column

    @staticmethod
    def _is_effort(column: Column) -> bool:
        return column.is_guess and column.heading.rank == EFFORT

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
        if (ends := _RANGE.fullmatch(value)) and float(ends[1]) < float(ends[2]):
            self._remarks[_LONGER] += 1
            return ends[2] + ends[3]
        return value

    def _milestones(self) -> set[str]:
        return {e.id for e, value in self.marks.cells if truth(value)} if self.marks else set()


def _stand_ins(columns: Columns) -> list[Column]:
    """With no column named for durations: the middle of three estimates, what remains,
    or the one column without a known name whose cells are lengths with a unit.
    """
    if "duration" in columns.chosen or columns.draft.is_explicit:
        return []
    names = {name.lower(): name for name in columns.names}
    middles = [names[letters[1]] for letters in _LETTERED if all(map(names.get, letters))]
    found = [columns.named("duration", name) for name in middles] or columns.all("remaining")
    found = found or _with_units(columns)
    fitting = (column for column in found if column.cells and column.mostly(is_length))
    return [column._replace(role="duration", is_guess=True) for column in fitting][:1]


def _with_units(columns: Columns) -> list[Column]:
    def has_unit(value: object) -> bool:
        return isinstance(value, str) and bool(_SPELT_UNIT.fullmatch(value)) and is_length(value)

    if not columns.draft.table or (columns.all("start") and columns.all("finish")):
        return []
    names = {n for e in columns.draft.entries[:10] for n, v in e.attributes.items() if has_unit(v)}
    unknown = [n for n in names if not plan_role(n) and not _OTHER_LENGTHS.search(folded(n))]
    found = [c for name in unknown if (c := columns.named("duration", name)).mostly(has_unit)]
    return found if len(found) == 1 else []


def is_length(value: object) -> bool:
    if isinstance(value, str) and (ends := _RANGE.fullmatch(value)):
        value = ends[2] + ends[3]
    return _with_either_mark(value) is not None


def _with_either_mark(value: object) -> Length | None:
    return parse_length(value, "", ".") or parse_length(value, "", ",")


def _decimal_mark(column: Column) -> str | None:
    """The mark that the column's own cells show, as 0.25 or 2,5 does and 1,250 does not."""
    texts = {str(value) for _, value in column.cells if type(value) is not int}
    marks = {
        m[1] for text in texts if (m := re.search(r"(?:\b0|[0-9](?!.[0-9]{3}\b))([.,])[0-9]", text))
    }
    return marks.pop() if len(marks) == 1 else None


def from_jira_seconds(column: Column, draft: Draft) -> Column:
    """``column`` in hours, if it is one of Jira's estimates and holds seconds."""
    is_jiras = re.search("(original|remaining) estimate", column.name.lower())
    if not is_jiras or not all(type(n) is int and n % 300 == 0 for _, n in column.cells):
        return column
    draft.notes.append(f"{quoted(column.name)} was read as seconds, as Jira writes it.")
    return column._replace(cells=[(e, (Term(Fraction(n, 3600), "hour"),)) for e, n in column.cells])
