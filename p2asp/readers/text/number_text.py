"""Numbers as people and spreadsheets write them."""

import io
import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.values import LARGEST_NUMBER, whole_number
from p2asp.readers import limits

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
    value = parse_number(text, what, decimal)
    if value is not None and value.denominator != 1:
        raise InputError(f"{what} must be a whole number, not {quoted(text)}")
    return None if value is None else int(value)


def parse_number(text: str, what: str, decimal: str | None = None) -> Fraction | None:
    """The value of ``text``; None if it is no number, and an error if it could be two."""
    cleaned = unicodedata.normalize("NFKC", text).replace("−", "-").strip().removeprefix("'")
    if not decimal and _AMBIGUOUS.fullmatch(cleaned):
        raise InputError(
            f"{what} {quoted(text)} could be a fraction or thousands; "
            "name the decimal mark with --decimal . or --decimal ,"
        )
    for mark in decimal or ".,":
        if match := _BY_DECIMAL_MARK[mark].fullmatch(cleaned):
            digits = re.sub(r"[^0-9-]", "", match[1])
            return Fraction(Decimal(f"{digits}.{match[2] or 0}{match[3] or ''}"))
    return None


def integer_lines(text: str) -> Iterator[tuple[int, list[int]]]:
    """The line number and the integers of each line that has any. ``#`` starts a comment."""
    count = 0
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if words := line.partition("#")[0].split(None, limits.ELEMENTS.most):
            count += len(words)
            limits.ELEMENTS.check(count)
            yield number, integers(words, number)


def integers(words: list[str], line: int) -> list[int]:
    try:
        row = list(map(int, words))
    except ValueError:
        row = [_integer(word, line) for word in words]
    if max(row) > LARGEST_NUMBER or min(row) < -LARGEST_NUMBER:
        whole_number(max(row, key=abs), f"line {line}: a number")
    return row


def _integer(word: str, line: int) -> int:
    value = parse_whole(word, f"line {line}: the value")
    if value is None:
        raise InputError(f"line {line}: expected a whole number, not {quoted(word, 40)}")
    return value
