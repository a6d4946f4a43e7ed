"""Tells a comment line from a row whose id is ``#12`` or ``//src:lib``."""

import re

from p2asp.readers.tables.grid import Row

_MARKED = re.compile(r"#[^\w]|// ")
_MARKED_PHRASE = re.compile(r"#$|(#|//)\D\S* |//\W*$")


def is_comment(row: Row) -> bool:
    text = row.cell(0)
    if text[:1] not in ("#", "/"):  # For speed.
        return False
    return bool(_MARKED.match(text) or (len(row.filled) == 1 and _MARKED_PHRASE.match(text)))
