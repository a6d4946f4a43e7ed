"""Short ways in which a table's links name its jobs."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from p2asp.readers.drafts.references import Aliases
from p2asp.readers.tables.grid import Row
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.words import NOTHING

_CODE = r"(?P<code>[A-Z]|[A-Z]{0,10}[-_]?\d+(?:[.-]\d+)*)"
_CODED_NAMES = [
    re.compile(pattern)
    for pattern in (rf"#?{_CODE}[.):]?\s", rf"[\[(]{_CODE}[])]", rf".* [\[(]{_CODE}[])]$")
]
_DASH = re.compile(" ?- ?")
_THROUGH = re.compile(r" ?(?:[–—~～…]|\.{2,3}) ?| (?:to|through|thru|bis|à|au|al?|hasta|até|t/m) ")
_COUNTED = re.compile(r"(.*?)([0-9]{1,9}|(?<![^\W\d])[A-Za-z])")
_TITLED = re.compile(r"([^\W\d_]{3,})\.? ?#?(\S.*)")
_NUMBERED_NAME = re.compile(rf"\W*([^\W\d_]{{3,}}?)[-_. #]*{_CODE}\b")
_KINDS_OF_JOB = """
    task tasks job jobs step steps activity activities item items row rows id ids vorgang aufgabe
    schritt tâche tâches étape tarea tareas actividad actividades tarefa atividade задача
"""
_WORDS = NOTHING | {"tbd", "tba", "tbc", "end", "no"}


def other_names(
    rows: Sequence[Row], ids: Sequence[str], columns: Sequence[int]
) -> Iterator[tuple[str, str]]:
    """Pairs of name and id: from ``columns``, and the code in ids such as "A. Dig"."""
    yield from _codes(ids, ids)
    for position in columns:
        names = [row.cell(position) for row in rows]
        for name, job in chain(zip(names, ids, strict=True), _codes(names, ids)):
            if plain_integer(name) is None:  # A number in another column would be a guess.
                yield name, job


def _codes(names: Sequence[str], ids: Sequence[str]) -> Iterator[tuple[str, str]]:
    """If nearly all names hold a code in one way: that code, bare and in brackets, with the id."""
    for pattern in _CODED_NAMES:
        matches = [pattern.match(name[:300]) for name in names]
        if 4 * sum(map(bool, matches)) >= 3 * len(names):
            for match, job in zip(matches, ids, strict=True):
                if match:
                    code = match["code"]
                    yield from ((form, job) for form in (code, f"[{code}]", f"({code})"))
            return


class Phrases:
    """Reads "A1–A3", "A-B-D" and "Task 3", in ``cells`` that are known to hold links."""

    def __init__(
        self, ids: Collection[str], id_header: str, cells: Iterable[str], names: Aliases = ()
    ) -> None:
        self._ids, self._cells, self._names = ids, cells, names
        self._titles = {*_KINDS_OF_JOB.split(), *id_header.casefold().split()}
        self.doubtful: list[str] = []  # Read as ranges, though a hyphen may mean other things.

    def __call__(self, text: str) -> list[str]:
        if (titled := _TITLED.fullmatch(text)) and titled[1].casefold() in self._titles:
            if self._are_numbered_otherwise:
                return []
            text = titled[2]
        if len(ends := _THROUGH.split(text)) == 2:
            return self._range(*ends)
        if text in self._ids:
            return [text]
        if self._is_dashed_list(text, 2) and self._dashes_make_lists:
            return _DASH.split(text)
        for dash in _DASH.finditer(text[:100]):
            if found := self._range(text[: dash.start()], text[dash.end() :]):
                self.doubtful += [text] if found != _DASH.split(text) else []
                return found
        return []

    @cached_property
    def _are_numbered_otherwise(self) -> bool:
        """Where the job with the id 3 is called "Task 2: Build", "Task 2" could be either."""
        return any(
            found[1].casefold() in self._titles and found["code"].lstrip("0") != job.lstrip("0")
            for name, job in self._names
            if (found := _NUMBERED_NAME.match(name))
        )

    def _is_dashed_list(self, text: str, least: int) -> bool:
        items = _DASH.split(text)
        return len(items) >= least and all(item in self._ids for item in items)

    @cached_property
    def _dashes_make_lists(self) -> bool:
        return any(self._is_dashed_list(cell, 3) for cell in self._cells)

    @cached_property
    def _series(self) -> dict[tuple[str, int], str]:
        return {place: name for name in self._ids if (place := _place(name))}

    def _range(self, first: str, last: str) -> list[str]:
        """The ids that count up from one to the other. "A1–3" ends with A3."""
        start, end = _place(first), _place(last)
        if not start or not end or end[0] not in (start[0], "") or first not in self._ids:
            return []
        stem, numbers = start[0], range(start[1], end[1] + 1)
        is_alike = (start[1] < 0) == (end[1] < 0) and 1 < len(numbers) <= 10 * len(self._ids) + 100
        if not is_alike or (stem, end[1]) not in self._series:
            return []
        return [self._series[stem, n] for n in numbers if (stem, n) in self._series]


def _place(name: str) -> tuple[str, int] | None:
    """The series that an id belongs to, and its number there. Letters count below zero."""
    match = _COUNTED.fullmatch(name) if len(name) < 50 else None
    if not match:
        return None
    return match[1], int(match[2]) if match[2].isdigit() else ord(match[2]) - 1000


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
