"""Dates as people and programs write them. Day and month are never guessed."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from fractions import Fraction
from typing import Literal

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted

DateOrder = Literal["dmy", "mdy", "ymd"]
DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
Readings = Mapping[DateOrder, date]
ORDER_NAMES = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
SPREADSHEET_DATES = range(36_526, 73_051)  # The years 2000 to 2099, in days since 1900.

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
# German, French, Spanish, Portuguese, Italian, Dutch and Russian, as planning programs write them.
_OTHER_WEEKDAYS = """
    mo di mi do fr sa so lun mar mer jeu ven sam dim mié mie jue vie sáb sab dom seg ter qua qui sex
    gio ma wo vr za zo пн вт ср чт пт сб вс
"""
_OTHER_MONTHS = (
    "januar jänner janvier janv enero ene janeiro gennaio gen januari января янв",
    "februar février févr fév febrero fevereiro fev febbraio februari февраля фев",
    "märz mär mrz mars marzo março maart mrt марта мар",
    "avril avr abril abr aprile апреля апр",
    "mai mayo maio maggio mag mei мая май",
    "juni juin junio junho giugno giu июня июн",
    "juli juillet juil julio julho luglio lug июля июл",
    "août agosto ago augustus августа авг",
    "septembre septiembre setembro set settembre сентября сен",
    "oktober okt octobre octubre outubro out ottobre ott октября окт",
    "novembre noviembre novembro ноября ноя",
    "dezember dez décembre déc diciembre dic dezembro dicembre декабря дек",
)
_IN_ENGLISH = {
    name: month
    for month, names in zip(_MONTHS, _OTHER_MONTHS, strict=True)
    for name in names.split()
}
_WORD = re.compile(r"[^\W\d_]{3,}")
# A weekday before a whole date, the "de" of "1 de marzo", and Primavera's marks after a date.
_SURPLUS = re.compile(
    rf"^(?:{'|'.join(_OTHER_WEEKDAYS.split())})\.?,? (?=[0-9]+[-/. ]+\w+[-/. ]+[0-9])"
    r"|(?<= )de |(?: a| ?\*)$"
)
_DATE = re.compile(
    rf"(?:(?P<weekday>{'|'.join(_WEEKDAYS)})[a-z]{{0,6}}[.,]? )?"
    r"(?P<a>[0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., 年]{1,2}"
    r"(?P<b>[0-9]{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., 月]{1,2}"
    r"(?P<c>[0-9]{1,4})[.日]?"
    r"(?:(?:t|,? )[0-9]{1,2}:[0-9:.,]{2,15} ?(?:[ap]m)? ?(?:z|utc|gmt)? ?(?:[+-][0-9:]{2,5})?)?"
)
_TIME = re.compile(r"(?:t|,? )([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?[0-9.,]* ?([ap]m)?")


def date_and_time(text: str) -> tuple[str, Fraction | None]:
    """The text of a date without its time of day, and that time in hours."""
    text = " ".join(unicodedata.normalize("NFKC", text[:100]).lower().split())
    if not (match := _TIME.search(text)):
        return text, None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if match[4]:
        hour = hour % 12 + (12 if match[4] == "pm" else 0)
    return text[: match.start()], hour + Fraction(minute, 60) + Fraction(second, 3600)


def date_readings(text: str) -> Readings | None:
    """The date that ``text`` means under each order that fits it. None if it is no date."""
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    match = _DATE.fullmatch(text) or _DATE.fullmatch(_SURPLUS.sub("", _in_english(text)))
    if not match:
        return None
    parts = match["a"], match["b"], match["c"]
    readings = {}
    for order in DATE_ORDERS:
        day = _date(dict(zip(order, parts, strict=True)))
        if day and match["weekday"] in (None, _WEEKDAYS[day.weekday()]):
            readings[order] = day
    # A leading year or a month's name says the order itself, whatever other dates do.
    if len(parts[0]) == 4 or not "".join(parts).isdigit():
        first = next(iter(readings.values()), None)
        return dict.fromkeys(DATE_ORDERS, first) if first else {}
    return readings


def _in_english(text: str) -> str:
    return _WORD.sub(lambda word: _IN_ENGLISH.get(word[0], word[0]), text)


def settle_order(
    dates: Iterable[tuple[str, str, Readings]], start: date, others: Iterable[object] = ()
) -> DateOrder:
    """The one order that fits all ``dates``, each given as its place, text and readings.

    Where they leave a doubt, the dates among the file's ``others`` values may settle it.
    """
    seen = list(dates)
    try:
        return _only_order(seen, start)
    except InputError:
        more = [
            ("", text, found) for text in set(map(str, others)) if (found := date_readings(text))
        ]
        with suppress(InputError):
            return _only_order(seen + more, start)
        raise


def _only_order(seen: list[tuple[str, str, Readings]], start: date) -> DateOrder:
    orders = list(DATE_ORDERS)
    for place, text, readings in seen:
        orders = [order for order in orders if order in readings]
        if not orders:
            raise InputError(
                f"{place}: the date {quoted(text)} has day and month in another order than the "
                "dates before it"
            )
    if "ymd" in orders and len(orders) > 1:
        # 27/08/26 may also begin with its year, which is rare: it counts only where it fits best.
        reach = {o: max(abs(readings[o] - start) for _, _, readings in seen) for o in orders}
        if any(reach[order] <= reach["ymd"] for order in orders[:-1]):
            orders.pop()
    for place, text, readings in seen:
        if len({readings[order] for order in orders}) > 1:
            choices = " or ".join(f"{readings[order]} (--date-order {order})" for order in orders)
            raise InputError(f"{place}: the date {quoted(text)} could be {choices}")
    return orders[0]


def _date(parts: Mapping[str, str]) -> date | None:
    year, month, day = parts["y"], parts["m"], parts["d"]
    if not year.isdigit() or len(year) not in (2, 4) or len(day) > 2:
        return None
    if not month.isdigit():
        month = _IN_ENGLISH.get(month, month)
        month = next((str(n) for n, name in enumerate(_MONTHS, 1) if name.startswith(month)), "0")
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None
