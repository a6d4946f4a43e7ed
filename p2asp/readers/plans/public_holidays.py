"""A country's days off, weekend and working weekend days, from the package ``holidays``."""

import warnings
from collections.abc import Sequence
from datetime import MAXYEAR, date, timedelta
from typing import NamedTuple

import holidays

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY, WEEKDAYS
from p2asp.readers.notes import Notes

_YEARS_AHEAD = 10
_YEARS_OF_A_LONG_PLAN = 5


class WorkingDays(NamedTuple):
    workweek: Sequence[int]
    days_off: set[date]
    extra_days: set[date]  # Weekend days that are worked, in exchange for a day off.


def public_holidays(
    codes: Sequence[str], start: date, week: Sequence[int] | None, notes: Notes
) -> WorkingDays:
    """The days on which all the places work. ``week`` is that of the file or of --workweek."""
    places = [_place(code, start, notes) for code in codes]
    shared = sorted(set(range(7)).intersection(*(place.workweek for place in places)))
    names = ", ".join(codes).upper()
    if week is None:
        # Where the law gives only Sunday off, many offices close on Saturday too.
        week = MONDAY_TO_FRIDAY if set(MONDAY_TO_FRIDAY) <= set(shared) else shared
        if list(week) != shared:
            notes.warn(
                f"Saturday is a working day in {names}, and was taken as a day off; --workweek "
                "mon-sat counts it."
            )
        elif tuple(week) != MONDAY_TO_FRIDAY:
            days = ",".join(WEEKDAYS[day] for day in week)
            notes.warn(f"the working week is that of {names}, {days}; --workweek sets another.")
    extra_days = set.intersection(*(place.extra_days for place in places))
    if coming := sorted(day for day in extra_days if day >= start and day.weekday() not in week):
        span = " to ".join(map(str, sorted({coming[0], coming[-1]})))
        if set(shared) <= set(week):
            notes.tell(f"The weekend days that {names} has declared working days count: {span}.")
        else:
            notes.warn(
                f"the weekend days that {names} has declared working days ({span}) were not "
                "counted, because the plan has another working week."
            )
            extra_days = set()
    return WorkingDays(week, set().union(*(place.days_off for place in places)), extra_days)


def _place(code: str, start: date, notes: Notes) -> WorkingDays:
    country, _, region = code.upper().partition("-")
    regions = holidays.list_supported_countries().get(country)
    if regions is None:
        raise InputError(
            f"--holidays takes dates, and country codes such as US, DE or DE-BY, not {quoted(code)}"
        )
    subdivision = next((each for each in regions if each.upper() == region), None)
    if region and subdivision is None:
        known = ", ".join(regions) or "none"
        raise InputError(f"--holidays {quoted(code)}: the regions of {country} are {known}")
    years = range(max(1, start.year - 1), min(start.year + _YEARS_AHEAD, MAXYEAR - 1) + 1)
    by_year = {year: _year(country, subdivision, year) for year in years}
    if start.year not in by_year or not by_year[start.year][0]:
        raise InputError(f"--holidays {quoted(code)}: none are known for {start.year}; give dates")
    complete = [year for year, (days, is_complete) in by_year.items() if days and is_complete]
    last = max(complete, default=start.year - 1)
    if last < start.year + _YEARS_OF_A_LONG_PLAN:
        notes.warn(
            f"the public holidays of {code.upper()} are not all known beyond {last}; give later "
            "ones as dates."
        )
    else:
        notes.tell(f"The public holidays of {code.upper()} are days off, up to the end of {last}.")
    own = by_year[start.year][0]
    if regions and not region:
        _tell_of_regions(country, regions, start.year, set(own), notes)
    first_week = [start + timedelta(days) for days in range(7)]
    return WorkingDays(
        [day.weekday() for day in first_week if not own.is_weekend(day)],
        {day for days, _ in by_year.values() for day in days},
        {day for days, _ in by_year.values() for day in days.weekend_workdays},
    )


def _year(country: str, region: str | None, year: int) -> tuple[holidays.HolidayBase, bool]:
    """The holidays, and whether they are all known. The package warns where they are not."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        days = holidays.country_holidays(country, subdiv=region, years=year, expand=False)
    return days, not any(each.category in (Warning, UserWarning) for each in caught)


def _tell_of_regions(
    country: str, regions: Sequence[str], year: int, national: set[date], notes: Notes
) -> None:
    with_more = [
        region
        for region in regions
        if any(day.weekday() < 5 for day in set(_year(country, region, year)[0]) - national)
    ]
    if with_more:
        is_all = with_more == list(regions)
        say, subject = (notes.warn, "every region") if is_all else (notes.tell, "Part")
        say(
            f"{subject} of {country} has further holidays, which count only if the region is "
            f"named, as in --holidays {country}-{with_more[0]}."
        )
