"""Opens a saved result. Whether its claims are true is for the checker to say."""

import base64
import json
import re
from collections import Counter
from typing import Any

from p2asp.checker import FORMATS
from p2asp.errors import InputError
from p2asp.garbage import collection_paused
from p2asp.readers import limits
from p2asp.readers.options import FilePath
from p2asp.readers.text.source import name_of, naming, read_text
from p2asp.wording import listed, quoted

_PAGE = re.compile(r"\s*<(!doctype html|html)", re.IGNORECASE)
_DOWNLOAD = re.compile(r'href="data:application/json;base64,([^"]*)"')
# A million jobs with their proof need fewer. Many more would take minutes to parse.
_CONTAINERS = limits.Limit(12_000_000, "JSON objects and lists")


def read_result(path: FilePath) -> tuple[dict[str, Any], bool]:
    """The result in a file, and whether the file is a report page that holds it."""
    text = read_text(path)
    with naming(name_of(path)):
        return parse_result(result_in_page(text) if is_page(text) else text), is_page(text)


def is_page(text: str) -> bool:
    return bool(_PAGE.match(text))


def result_in_page(page: str) -> str:
    """The text that the page's link offers for download."""
    found = _DOWNLOAD.findall(page)
    if len(found) != 1:
        raise InputError(f"a page from p2asp report holds one result, and this holds {len(found)}")
    try:
        return base64.b64decode(found[0], validate=True).decode()
    except ValueError:
        raise InputError("the result in this page is damaged") from None


@collection_paused()
def parse_result(text: str) -> dict[str, Any]:
    if len(text) > _CONTAINERS.most:
        _CONTAINERS.check(text.count("{") + text.count("["))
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
