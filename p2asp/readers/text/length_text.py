"""Lengths of time as people type them: ``2.5``, ``3d``, ``1w 2d``, ``2 days?``, ``1:30``."""

import math
import numbers
import re
from datetime import timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.text.number_text import parse_number
from p2asp.readers.text.words import folded

Amount = int | Fraction
PERCENT = "%"
_UNIT_NAMES = {
    "millisecond": "ms msec msecs millisecond milliseconds millis",
    "second": """s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo
        segundos secondi с сек секунд секунды 秒 초""",
    "minute": """m min mins minute minutes minuten minuto minutos minuti minut м мин минут минуты
        минута 分 分钟 분""",
    "hour": """h hr hrs hour hours std stunde stunden heure heures hora horas ora ore u uur uren
        o tim timme timmar timer godz godzin godziny
        ч час часа часов часы часах 時間 小时 工时 시간""",
    "day": """d dy dys day days wd workday workdays t tag tage tagen arbeitstag arbeitstage j jr
        jrs jour jours dia dias g gg giorno giorni dag dagen dagar dzien dni gun hari ngay д дн день
        dage dager дня дней дни днях 日 日間 天 工作日 个工作日 일""",
    "week": """w wk wks week weeks wo woche wochen sem sems sm semaine semaines semana semanas sett
        settimana settimane weken vecka veckor uge uger uke uker
        hafta minggu tuan tydz tydzien tygodnie tygodni н нед неделя
        недели недель неделях 週 週間 周 주""",
    "month": """mo mon mons mth mths month months monat monate mois mes meses mese mesi maand
        maanden manad manader maned maneder
        bulan mies мес месяц месяца месяцев месяцы ヶ月 か月 个月 개월""",
}
UNITS = tuple(_UNIT_NAMES)  # From the shortest to the longest.
_NUMBER = r"(?:[0-9]+ )?[0-9]+/[0-9]+|[0-9]+(?:[.,][0-9]+)*|[.,][0-9]+"
_TERM = re.compile(rf"({_NUMBER}) ?([eft]?%e?|[^\W\d_]+(?: [^\W\d_]+)?)\.?(?:,? |(?=[0-9])|$)")
_CLOCK = re.compile(
    r"(?:([0-9]{1,9}) days?,? )?([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?"
)
_ISO = re.compile(r"p(?=.*[0-9])(?:([0-9.]+)w)?(?:([0-9.]+)d)?(?:t((?:[0-9.]+[hms])+))?")
# What may stand beside a unit, to say whether it counts days off.
WORKING = """work working business arbeits ouvre ouvres ouvrees ouvrables habil habiles laborables
    util uteis lavorativi lavorative рабочих рабочие раб"""
ELAPSED = """elapsed calendar kalender ecoule ecoules ecoulees calendaires naturales calendario
    corridos transcurridos decorridos solari календарных календарные"""
_WORKING, _ELAPSED = (
    re.compile("^(?:{0}) ?| (?:{0})$".format("|".join(sorted(words.split(), key=len)[::-1])))
    for words in (WORKING, ELAPSED)
)
# As MS Project abbreviates elapsed units in its languages: ed, ft, jé, e%.
_ELAPSED_LETTER = re.compile(r"^[eaf](?=[a-z%])|^t(?=%)|(?:(?<=^[jh%])|(?<=^sm))e$")
_LONGEST_TEXT = 80
_SEVERAL = re.compile(r"[0-9].*(?: or |[,;/]).*[0-9]")  # As in "3 or 5" and "Ann: 3, Bob: 5".
ONE_DURATION = "A job takes as long whoever does it; different durations are not modelled."


class Term(NamedTuple):
    """An amount of one unit, or of none. Elapsed time runs on through nights and weekends."""

    amount: Amount
    unit: str | None = None
    is_elapsed: bool = False


Length = tuple[Term, ...]


_UNIT_OF = {name: unit for unit, names in _UNIT_NAMES.items() for name in folded(names).split()}


def unit_named(word: str) -> str | None:
    return _UNIT_OF.get(folded(word))


def _measure(word: str) -> tuple[str | None, bool]:
    """The unit in folded text such as ``working days`` or ``ed``, and whether it is elapsed."""
    for mark in (None, _WORKING, _ELAPSED, _ELAPSED_LETTER):
        name = mark.sub("", word, count=1) if mark else word
        if unit := PERCENT if name == PERCENT else _UNIT_OF.get(name):
            return unit, mark in (_ELAPSED, _ELAPSED_LETTER)
    return None, False


def parse_length(value: object, what: str, decimal: str | None = None) -> Length | None:
    """The terms that add up to ``value``; None if it is no length of time."""
    if type(value) is int:
        return (Term(value),)
    if isinstance(value, str):
        return _from_text(value, what, decimal) if len(value) <= _LONGEST_TEXT else None
    if isinstance(value, tuple) and value and all(isinstance(term, Term) for term in value):
        return value
    if isinstance(value, timedelta):
        return (Term(exact(value.total_seconds()), "second"),)
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        return None
    return (Term(exact(value)),)


def exact(number: numbers.Real | float | Fraction) -> Amount:
    """The fraction that was meant: a tenth for 0.1, and a third for 0.333333333333333."""
    given = Fraction(str(number))
    if given.denominator > 10**9:
        near = given.limit_denominator(10_000)
        given = near if near and abs(near - given) < Fraction(1, 10**10) else given
    return int(given) if given.denominator == 1 else given


@lru_cache(maxsize=4096)
def _from_text(given: str, what: str, decimal: str | None) -> Length | None:
    spaced = re.sub(r"(?<=[0-9])(?=[¼-¾⅓⅔])", " ", given)
    text = " ".join(folded(spaced).replace("⁄", "/").replace("−", "-").split()).strip("'~? ")
    sign = -1 if text[:1] == "-" else 1
    text = re.sub(r"^[+-] ?|(?:man|person)[- ]?(?=day|hour|week)|\((?:s|e|en)\)", "", text)
    if clock := _CLOCK.fullmatch(text):  # A spreadsheet shows 26:00 as "1 day, 2:00:00".
        days, hours, minutes, seconds = (Fraction(part or 0) for part in clock.groups())
        return (Term(sign * exact(24 * days + hours + minutes / 60 + seconds / 3600), "hour"),)
    if iso := _ISO.fullmatch(text):
        text = "".join(
            part + unit for part, unit in zip(iso.groups(), ("w", "d", ""), strict=True) if part
        )
    text = re.sub(r"^([0-9]+h)([0-5][0-9])$", r"\1\2m", text)
    is_elapsed = bool(re.match("e[0-9]", text))  # As Smartsheet writes it.
    terms, at = [], int(is_elapsed)
    while match := _TERM.match(text, at):
        amount, (unit, is_marked) = _amount(match[1], what, decimal), _measure(match[2])
        if amount is None or unit is None:
            return None
        terms.append(Term(sign * amount, unit, is_elapsed or is_marked))
        at = match.end()
    if terms and at == len(text):
        return tuple(term for term in terms if term.amount) or (terms[0],)
    amount = None if text[:1] in "+-" else _amount(text, what, decimal)
    return None if amount is None else (Term(sign * amount),)


def _amount(text: str, what: str, decimal: str | None) -> Amount | None:
    if ratio := re.fullmatch(r"(?:([0-9]+) )?([0-9]+)/([1-9][0-9]?)", text):
        part = Fraction(int(ratio[2]), int(ratio[3]))
        return int(ratio[1] or 0) + part if part < 1 else None  # 3/4 is one, and 4/3 may be a date.
    number = parse_number(f"0{text}" if text[:1] in (".", ",") else text, what, decimal)
    return None if number is None else exact(number)


def required_length(value: object, what: str, decimal: str | None = None) -> Length:
    if (length := parse_length(value, what, decimal)) is None:
        are_several = _SEVERAL.search(str(value)[:_LONGEST_TEXT]) and "duration" in what
        raise InputError(
            f"{what} must be a length of time such as 3, 2.5, 3d, 16h or 1:30, not {quoted(value)}"
            + (f". {ONE_DURATION}" if are_several else "")
        )
    return length


def with_either_mark(value: object) -> Length | None:
    return parse_length(value, "", ".") or parse_length(value, "", ",")


def counting(length: Length, unit: str | None) -> Length:
    """``length``, in which a bare number counts ``unit``."""
    return tuple(Term(term.amount, term.unit or unit, term.is_elapsed) for term in length)
