"""The values of an element's children, in the types that the schema gives them."""

import re
from collections.abc import Callable
from datetime import datetime, time
from fractions import Fraction
from typing import TypeVar
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.formats.msproject.working_time import DAY, seconds_into_day

Value = TypeVar("Value")
_NUMBER = r"[0-9]{1,18}(?:\.[0-9]{1,30})?"
_DURATION = re.compile(
    rf"P(?:0Y)?(?:0M)?(?:({_NUMBER})D)?(?:T(?:({_NUMBER})H)?(?:({_NUMBER})M)?(?:({_NUMBER})S)?)?"
)


def text(element: Element, tag: str) -> str:
    return (element.findtext(tag) or "").strip()


def flag(element: Element, tag: str, *, default: bool = False) -> bool:
    words = {"0": False, "false": False, "1": True, "true": True}
    value = _parsed(element, tag, "0 or 1", lambda given: words[given.lower()])
    return default if value is None else value


def number(element: Element, tag: str) -> Fraction | None:
    def parse(given: str) -> Fraction:
        if not re.fullmatch(rf"-?{_NUMBER}(?:[eE]-?[0-9]{{1,2}})?", given):
            raise ValueError
        return Fraction(given)

    return _parsed(element, tag, "a number", parse)


def code(element: Element, tag: str, default: int, allowed: range | None = None) -> int:
    value = _parsed(element, tag, "a whole number", int)
    if value is not None and allowed and value not in allowed:
        raise InputError(f"<{tag}> must be from {allowed[0]} to {allowed[-1]}, not {quoted(value)}")
    return default if value is None else value


def moment(element: Element, tag: str) -> datetime | None:
    def parse(given: str) -> datetime:
        return datetime.fromisoformat(given).replace(tzinfo=None)

    return None if text(element, tag) == "NA" else _parsed(element, tag, "a date and time", parse)


def second_of_day(element: Element, tag: str) -> int | None:
    def parse(given: str) -> int:
        return DAY if given.startswith("24:00") else seconds_into_day(time.fromisoformat(given))

    return _parsed(element, tag, "a time of day", parse)


def hours(element: Element, tag: str) -> Fraction | None:
    def parse(given: str) -> Fraction:
        if not (match := _DURATION.fullmatch(given)):
            raise ValueError
        days, whole, minutes, seconds = (Fraction(part or 0) for part in match.groups())
        return 24 * days + whole + minutes / 60 + seconds / 3600

    return _parsed(element, tag, "a duration such as PT8H0M0S", parse)


def _parsed(element: Element, tag: str, kind: str, parse: Callable[[str], Value]) -> Value | None:
    if not (given := text(element, tag)):
        return None
    try:
        return parse(given)
    except (ValueError, KeyError):
        raise InputError(f"<{tag}> must be {kind}, not {quoted(given)}") from None
