"""The days on which an exception of a calendar falls."""

from collections.abc import Iterator
from datetime import MAXYEAR, date, datetime, time, timedelta
from itertools import dropwhile
from typing import Any
from xml.etree.ElementTree import Element

from dateutil import rrule

from p2asp.readers.formats.msproject.fields import code, moment

_WORKDAYS, _WEEKEND = (0, 1, 2, 3, 4), (5, 6)
# By <MonthItem>: any day, a workday, a day of the weekend, and then Sunday to Saturday.
_MONTH_ITEMS = (range(7), _WORKDAYS, _WEEKEND, (6,), *((day,) for day in range(6)))
_DAY = timedelta(1)
_LAST = 4  # As a <MonthPosition>.


def days_of(exception: Element, first: date, last: date) -> Iterator[date]:
    """Its days from ``first`` to ``last``. One with no <Type> covers its whole period."""
    period = _period(exception)
    if period is None or period[1].date() < first:
        return
    begin, end = period
    if is_shifted(exception):
        days_long = round((end - begin) / _DAY)
        begin += _DAY * (begin.time() > time(12))
        end = begin + _DAY * (days_long - 1)
    rule = _rule(exception, begin)
    begin = datetime.combine(max(begin.date(), first) if rule == _EVERY_DAY else begin, time())
    until = datetime.combine(min(end.date(), last), time())
    days = (day.date() for day in rrule.rrule(dtstart=begin, until=until, **rule))
    yield from dropwhile(lambda day: day < first, days)


def is_shifted(exception: Element) -> bool:
    """Whether its period is whole days that a change of time zone has moved off midnight."""
    period = _period(exception)
    if period is None or period[0].time() == time() or period[1].year == MAXYEAR:
        return False
    begin, end = period
    return end > begin and (end - begin) % _DAY >= _DAY - timedelta(minutes=1)


def _period(exception: Element) -> tuple[datetime, datetime] | None:
    begin = moment(exception, "TimePeriod/FromDate")
    end = moment(exception, "TimePeriod/ToDate")
    return (begin, end or begin) if begin else None


_EVERY_DAY: dict[str, Any] = {"freq": rrule.DAILY}


def _rule(exception: Element, begin: datetime) -> dict[str, Any]:
    kind = code(exception, "Type", 1, range(10))
    every = max(1, code(exception, "Period", 1, range(1000)))
    if kind in (2, 3):
        month = code(exception, "Month", begin.month - 1, range(12)) + 1
        return {"freq": rrule.YEARLY, "bymonth": month} | _in_month(exception, kind == 3, begin)
    if kind in (4, 5):
        return {"freq": rrule.MONTHLY, "interval": every} | _in_month(exception, kind == 5, begin)
    if kind == 6:
        bits = code(exception, "DaysOfWeek", 0, range(128))  # Sunday is the lowest.
        days = [(bit - 1) % 7 for bit in range(7) if bits >> bit & 1] or None
        return {"freq": rrule.WEEKLY, "interval": every, "byweekday": days, "wkst": rrule.SU}
    if kind == 7 and every > 1:
        return {"freq": rrule.DAILY, "interval": every}
    return {"freq": rrule.DAILY, "byweekday": _WORKDAYS} if kind == 8 else _EVERY_DAY


def _in_month(exception: Element, is_by_position: bool, begin: datetime) -> dict[str, Any]:
    if is_by_position:
        position = code(exception, "MonthPosition", 0, range(_LAST + 1))
        days = _MONTH_ITEMS[code(exception, "MonthItem", 0, range(len(_MONTH_ITEMS)))]
        return {"byweekday": list(days), "bysetpos": -1 if position == _LAST else position + 1}
    day = code(exception, "MonthDay", begin.day, range(1, 32))
    return {"bymonthday": list(range(min(day, 28), day + 1)), "bysetpos": -1}  # Or the last.
