"""A spreadsheet's cell as the text that a CSV file would hold."""

import re
from datetime import datetime, time
from functools import lru_cache
from typing import Self

from p2asp.readers.text.length_text import unit_named

_ESCAPE = re.compile(r"_x(00[01][0-9A-F])_")
# In a number format: colours and conditions, padding, and then text that is quoted or escaped.
_FORMAT_PIECE = re.compile(r'\[[^]]*\]|[_*].|"([^"]*)"|\\(.)|(General|.)', re.IGNORECASE)


class Measure(str):
    """A number that its cell's format shows with a ``unit`` of time, as in 16 h."""

    unit: str

    def __new__(cls, number: str, unit: str) -> Self:
        measure = super().__new__(cls, number)
        measure.unit = unit
        return measure


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.15g}"  # As it is shown.
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return "" if value is None else str(value)


@lru_cache(maxsize=1024)
def unit_in_format(number_format: str) -> str | None:
    """The word for a unit of time that a format such as ``0.0 "hours"`` puts after the number."""
    words = ""
    for in_quotes, escaped, bare in _FORMAT_PIECE.findall(number_format):
        if bare == ";":  # The formats for other numbers follow.
            break
        is_digit = bare in ("0", "#", "?") or bare.casefold() == "general"
        words = "" if is_digit else words + in_quotes + escaped + bare
    return time_unit(words)


def time_unit(words: str) -> str | None:
    """``words`` without their punctuation, if they end in a unit of time, as "work days" does."""
    words = words.replace("(s)", "s").strip(" .()")
    is_rate = re.search(r"/|\bper\b", words)
    return words if unit_named(re.split("[ -]", words)[-1]) and not is_rate else None
