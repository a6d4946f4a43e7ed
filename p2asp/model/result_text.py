"""A result's fields as JSON text, and back. Whether they are true is for the checker to say."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from p2asp.checker import FORMATS
from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted
from p2asp.runtime.garbage import collection_paused

# A million jobs with their proof need fewer. Many more would take minutes to parse.
_MOST_CONTAINERS = 12_000_000
_COMPACT = json.JSONEncoder(separators=(",", ":"))


def result_text(saved: Mapping[str, Any]) -> str:
    """One field, placement or step per line."""
    fields = dict(saved)
    rows, certificate = fields.pop("schedule"), dict(fields.pop("certificate"))
    steps = certificate.pop("steps", [])
    lines = [f" {json.dumps(key)}: {json.dumps(value)}," for key, value in fields.items()]
    lines.append(f' "schedule": {_rows_text(rows)},')
    head = json.dumps({"bound": None} | certificate)[:-1]
    lines.append(f' "certificate": {head}, "steps": {_one_per_line(steps)}}}')
    return "\n".join(["{", *lines, "}"])


def _rows_text(rows: Sequence[Any]) -> str:
    """One row per line. JSON escapes the quotes in an id, so none holds what is replaced."""
    text = json.dumps(rows, check_circular=False).replace('}, {"id": ', '},\n  {"id": ')
    return f"[\n  {text[1:]}" if rows else text


def _one_per_line(items: Sequence[Any]) -> str:
    """Lemmas are mostly short numbers, so spaces would add a fifth to their size."""
    lines = (
        _COMPACT.encode(item)
        if item.get("kind") in ("terms", "lemma", "case")
        else json.dumps(item)
        for item in items
    )
    return "[" + ",".join("\n  " + line for line in lines) + "]"


@collection_paused()
def parse_result(text: str) -> dict[str, Any]:
    if len(text) > _MOST_CONTAINERS and text.count("{") + text.count("[") > _MOST_CONTAINERS:
        raise InputError(f"over the limit of {_MOST_CONTAINERS:,} JSON objects and lists")
    try:
        saved = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or has an overlong number") from None
    return require_result(saved)


def require_result(saved: object) -> dict[str, Any]:
    if not isinstance(saved, dict) or "format" not in saved:
        raise InputError('this is not a result: it has no "format" field')
    if saved["format"] not in FORMATS:
        found = quoted(saved["format"])
        raise InputError(f'"format" is {found}, and this version of p2asp reads {listed(FORMATS)}')
    return saved


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # A reader of the file could believe the first value while the checker checks the last.
    fields = dict(pairs)
    if len(fields) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the field {quoted(repeated)} appears twice in one object")
    return fields
