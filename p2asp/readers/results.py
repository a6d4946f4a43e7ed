"""Opens a saved result. Whether its claims are true is for the checker to say."""

import json
from collections import Counter
from typing import Any

from p2asp.checker import FORMATS
from p2asp.errors import InputError
from p2asp.wording import listed, quoted


def parse_result(text: str) -> dict[str, Any]:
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
