"""Whole numbers as people and spreadsheets write them."""

import re
import unicodedata
from decimal import Decimal

from p2asp.errors import InputError
from p2asp.wording import quoted

_PLAIN = re.compile(r"(?:0|-?[1-9][0-9]{0,17})(?:[.,]00?)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_BY_DECIMAL_MARK = {
    mark: re.compile(
        rf"([+-]?(?:[0-9]{{1,40}}|[1-9][0-9]{{0,2}}(?:[{grouping} '’_][0-9]{{3}}){{1,9}}))"
        rf"(?:[{mark}]([0-9]{{0,40}}))?([eE][+-]?[0-9]{{1,2}})?"
    )
    for mark, grouping in (".,", ",.")
}


def plain_integer(text: str) -> int | None:
    """The value of ``3``, ``3.0`` or ``3,0``. None for all else, such as ``007`` or ``1e3``."""
    return int(text.replace(",", ".").partition(".")[0]) if _PLAIN.fullmatch(text) else None


def parse_whole(text: str, what: str, decimal: str | None = None) -> int | None:
    """The value of ``text``; None if it is no number, and an error if it is not clearly whole."""
    if not decimal and (plain := plain_integer(text)) is not None:
        return plain
    cleaned = unicodedata.normalize("NFKC", text).replace("−", "-").strip().removeprefix("'")
    if not decimal and _AMBIGUOUS.fullmatch(cleaned):
        raise InputError(
            f"{what} {quoted(text)} could be a fraction or thousands; "
            "name the decimal mark with --decimal . or --decimal ,"
        )
    for mark in decimal or ".,":
        if match := _BY_DECIMAL_MARK[mark].fullmatch(cleaned):
            digits = re.sub(r"[^0-9-]", "", match[1])
            value = Decimal(f"{digits}.{match[2] or 0}{match[3] or ''}")
            if value != int(value):
                raise InputError(f"{what} must be a whole number, not {quoted(text)}")
            return int(value)
    return None


def integer_lines(text: str) -> list[tuple[int, list[int]]]:
    """The line number and the integers of each line that has any. ``#`` starts a comment."""
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        if words := line.partition("#")[0].split():
            try:
                lines.append((number, list(map(int, words))))
            except ValueError:
                lines.append((number, [_integer(word, number) for word in words]))
    return lines


def _integer(word: str, line: int) -> int:
    value = parse_whole(word, f"line {line}: the value")
    if value is None:
        raise InputError(f"line {line}: expected a whole number, not {quoted(word, 40)}")
    return value
