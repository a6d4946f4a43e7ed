"""Short ways in which a table's links name its jobs."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence

from p2asp.readers.drafts.vocabulary import NOTHING
from p2asp.readers.tables.grid import Row
from p2asp.readers.text.number_text import plain_integer

_LEADING_CODE = re.compile(r"([A-Z]|[A-Z]{0,3}-?\d+(?:\.\d+)*)[.):]?\s")
_WORDS = NOTHING | {"tbd", "tba", "tbc", "end", "no"}


def other_names(
    rows: Sequence[Row], ids: Sequence[str], columns: Sequence[int]
) -> Iterator[tuple[str, str]]:
    """Pairs of name and id: from ``columns``, and the code in ids such as "A. Dig"."""
    has_codes = all(map(_LEADING_CODE.match, ids))
    for row, job in zip(rows, ids, strict=True):
        if has_codes and (code := _LEADING_CODE.match(job)):
            yield code[1], job
        # A number in another column would be a guess.
        yield from ((name, job) for name in map(row.cell, columns) if plain_integer(name) is None)


def spelt_out(ids: Collection[str]) -> Callable[[str], str]:
    """Where jobs are lettered, turns "AB" into "A,B"."""
    letters = {name for name in ids if len(name) == 1 and name.isalpha()} if len(ids) < 99 else ()
    # Lettered plans often have a "Start" and an "End" too.
    if not letters or sum(len(name) > 2 for name in ids) + len(letters) < len(ids):
        return str

    def expand(text: str) -> str:
        is_run = len(set(text)) == len(text) and all(letter in letters for letter in text)
        is_word = text in ids or text.casefold() in _WORDS or text[1:] in ("FS", "SF")
        return ",".join(text) if is_run and not is_word else text

    return expand
