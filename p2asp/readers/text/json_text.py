"""Parses JSON without losing anything, and checks the shape of its parts."""

import ast
import json
import warnings
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers import limits


def parse_json(text: str) -> Any:
    """The document. A key that an object repeats with another value is an error."""
    limits.ELEMENTS.check(text.count(",") + text.count("["))
    try:
        document = json.loads(text, object_pairs_hook=_object, parse_float=_number, strict=False)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg.removesuffix(' at')}") from None
    except RecursionError:
        limits.NESTING.check(limits.NESTING.most + 1)
        raise
    except InputError:
        raise
    except ValueError:
        raise InputError("not valid JSON: a number has too many digits") from None
    _check_nesting(document, text.count("[") + text.count("{"))
    return document


def literal(text: str, otherwise: object, parse: Callable[[str], object] = ast.literal_eval) -> Any:
    """The value of a cell in Python's syntax, or in that of ``parse``."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(text)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return otherwise


def _check_nesting(document: Any, brackets: int) -> None:
    """Once every opening bracket is accounted for, the last and largest level needs no look."""
    level: list[Any] = [[document]]
    depth = 0
    while level and brackets:
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) is dict or type(child) is list
        ]
        depth, brackets = depth + bool(level), brackets - len(level)
        limits.NESTING.check(depth)


def json_object(value: object, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a JSON object, not {quoted(value, 40)}")
    return value


def json_list(value: object, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list, not {quoted(value, 40)}")
    return value


def json_objects(value: object, what: str) -> list[dict[str, Any]]:
    items = json_list(value, what)
    for number, item in enumerate(items, 1):
        if type(item) is not dict:
            json_object(item, f"item {number} of {what}")
    return items


def json_id(value: object, what: str) -> str:
    """An id, which JSON may give as text or as a whole number."""
    if isinstance(value, str) and value:
        return value
    if type(value) is int or (type(value) is float and value.is_integer()):
        return str(int(value))
    if value is None:
        raise InputError(f"{what} is missing")
    raise InputError(f"{what} must be non-empty text or a whole number, not {quoted(value, 40)}")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        counts = Counter(key for key, _ in pairs)
        for key, value in pairs:
            if counts[key] > 1 and value != fields[key]:
                owner = f" of job {quoted(fields['id'])}" if "id" in fields else ""
                raise InputError(
                    f"the key {quoted(key)}{owner} is given twice, "
                    f"as {quoted(value, 40)} and as {quoted(fields[key], 40)}"
                )
    return fields


def _number(text: str) -> float | int:
    number = float(text)
    if 2**53 <= abs(number) < 1e30 and (exact := Decimal(text)) == int(exact):
        return int(exact)  # A float would round it.
    return number
