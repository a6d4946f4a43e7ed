"""Knows the files that ``convert`` writes, and which reading options they hold already."""

import re

from p2asp.messages.errors import InputError
from p2asp.readers.text.source import Source

OF_THE_FORMAT = frozenset({"format", "encoding"})
_OUR_JSON = re.compile(rb'\s*\{\s*"format":\s*"p2asp-instance/')
_OUR_HEADER = ["id", "deadline", "after", "release"]
_IN_A_TABLE = OF_THE_FORMAT | {"sheet", "columns", "decimal", "unit"}
_IN_A_TABLE |= {"deadlines", "reverse", "free_manual"}
_IN_JSON = _IN_A_TABLE | {"resources", "off"}


def is_our_json(source: Source) -> bool:
    return bool(_OUR_JSON.match(source.data))


def held_by_copy(source: Source) -> frozenset[str]:
    """The options that must not be applied again, if ``convert`` could have written the file."""
    if is_our_json(source):
        return _IN_JSON
    return _IN_A_TABLE if _is_our_table(source) else frozenset()


def _is_our_table(source: Source) -> bool:
    if not source.is_zip:
        return source.data.startswith(",".join(_OUR_HEADER).encode())
    from p2asp.readers.tables.opening import open_table

    try:
        header = open_table(source, lambda names: len({*names} & {*_OUR_HEADER})).header
    except InputError:
        return False
    return list(header[: len(_OUR_HEADER)]) == _OUR_HEADER
