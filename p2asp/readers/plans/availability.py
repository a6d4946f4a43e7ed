"""Reads how much of the week someone works, from a cell of the resources table."""

import re
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.drafts.draft import Draft, Supply
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.plans.columns import truth
from p2asp.readers.plans.weeks import working_week
from p2asp.readers.text.length_text import PERCENT, Term, with_either_mark
from p2asp.readers.text.week_text import weekdays_in
from p2asp.readers.text.words import letters, words

# The roles of such columns, and what a bare number counts in each.
WEEK_COLUMNS = {
    "days": "day",
    "availability": None,
    "part time": None,
    "hours per week": "hour",
    "days per week": "day",
}
_FULL_TIME = words("fulltime full ft always yes vollzeit")
_A_WEEK = re.compile(r"(?i) ?(?:/ ?|\b(?:per|a|each|pro) )(?:week|wk|w|woche)$| ?fte$")
_REMARK = re.compile(r"(?<=.) ?\(([^()]*)\)$")
_USUAL_HOURS = Fraction(35, 40), Fraction(60, 40)  # What a full week is in one place or another.


class Availability:
    def __init__(self, draft: Draft, timing: Timing) -> None:
        self._notes, self._options, self._timing = draft.notes, draft.options, timing

    def add(self, name: str, supply: Supply, column: str, text: str) -> None:
        """A cell may give days, an amount or both, as in "60% (Tue-Thu)"."""
        if column == "part time" and (is_part_time := _yes_or_no(text)) is not None:
            if is_part_time and not (supply.share or supply.works):
                self._notes.warn(
                    f"{quoted(name)} works part time, but was taken as always there. Give the "
                    "share or the days, such as 60% or mon-wed."
                )
            return
        parts = list(filter(None, _REMARK.split(text)))
        days = next((part for part in parts if weekdays_in(part)), None)
        amount = next((part for part in parts if _amount(part)), None)
        if not (days or amount):
            raise InputError(
                f"the availability must be like 60%, 3 days or mon-wed, not {quoted(text)}"
            )
        for part in parts:
            if part not in (days, amount) and letters(part) != "parttime":
                where = "outside the" if part == parts[0] else "in"
                self._notes.warn(f"the words {where} brackets were not used in {quoted(text)}.")
        if days and (worked := weekdays_in(days)):
            supply.works = worked | (supply.works or frozenset())
        if amount and (term := _amount(amount)):
            share = self._share(term, column, amount, supply.capacity or 1)
            if not 0 < share <= 1:
                raise InputError(
                    f"the availability must be above 0 and at most a full week, not {quoted(text)}"
                )
            if supply.share not in (None, share):
                raise InputError(f"another availability was given before {quoted(text)}")
            supply.share = share

    def _share(self, term: Term, column: str, text: str, capacity: int) -> Fraction:
        """Of a full week. Where there are several of a resource, the cell may give their sum."""
        unit, number = term.unit or WEEK_COLUMNS[column], Fraction(term.amount)
        if unit not in (None, PERCENT):
            week = working_week(self._timing, self._options)
            share = number * self._timing.ratio(unit or "", "day") / len(week)
            if "per week" not in column and not _A_WEEK.search(text):
                self._notes.warn(f"the availability {quoted(text)} was taken as a week's.")
        elif unit or number <= capacity:  # A spreadsheet stores 60% as 0.6.
            share = number / (100 if unit else 1)
        elif number < 10:
            raise InputError(
                f"the availability {quoted(text)} is above 100%. If it counts something else, "
                f'say so, as in "{text} days" or "{text}%"'
            )
        else:
            share = number / 100
            if number < 100:
                self._notes.warn(
                    f'the availability {text} was taken as {text}%. For hours, write "{text}h".'
                )
        least, most = _USUAL_HOURS
        if unit == "hour" and (1 if self._options.hours_per_day else least) <= share <= most:
            if share != 1:
                self._notes.warn(
                    f"{float(number):g} hours were taken as a full week; see --hours-per-day."
                )
            return Fraction(1)
        if 1 < share < capacity:
            self._notes.warn(f"the availability {quoted(text)} was shared among {capacity:,}.")
        return share / capacity if share > 1 else share


def says_how_much(column: str, text: str) -> bool:
    if column == "part time" and _yes_or_no(text) is not None:
        return True
    return any(weekdays_in(part) or _amount(part) for part in _REMARK.split(text))


def counts_days(text: str) -> bool:
    return bool((term := _amount(text)) and term.unit in (None, "day") and 0 < term.amount <= 7)


def is_zero(text: str) -> bool:
    return bool((term := _amount(text)) and term.amount == 0)


def is_part_of_a_week(text: str) -> bool:
    term = _amount(text)
    is_part = term and 0 < term.amount < (100 if term.unit == PERCENT else 1)
    return bool(is_part or weekdays_in(text))


def _yes_or_no(text: str) -> bool | None:
    return truth({"0": "no", "1": "yes"}.get(text, text))


def _amount(text: str) -> Term | None:
    text = _REMARK.sub("", text)
    if letters(text) in _FULL_TIME:
        return Term(100, PERCENT)
    length = with_either_mark(_A_WEEK.sub("", text))
    return length[0] if length and len(length) == 1 else None
