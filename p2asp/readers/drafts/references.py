"""Finds the jobs that a typed list such as ``9,7,8``, ``['a b']`` or ``22FS+2h`` refers to."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.text.json_text import literal
from p2asp.readers.text.link_text import WrittenLink, link_readings, with_decimal_points
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.text_cells import unguarded
from p2asp.readers.text.words import NOTHING

Aliases = Iterable[tuple[str, str]]  # Pairs of a name and the id that it stands for.
_SEPARATOR = re.compile(r"([,;|\r\n、，；])")
_LOOSE_SEPARATOR = re.compile(r" (?:and|AND|и) |[&+]")
_QUOTED = re.compile(r"""(["'‘“])(.*)["'’”]""", re.DOTALL)
_EACH_IN_BRACKETS = re.compile(r"([\[(][\w.-]+[])][,; ]*){2,}")
_OF_TEXTS = re.compile(r""".\s*["']""")
_WORD = re.compile(r""""[^"]*"|'[^']*'(?!\S)|\S+""")
_MOST_PIECES_IN_AN_ID = 12
_MOST_WORDS = 1000


class References:
    """Looks names up among a draft's ids, and then among ``aliases``.

    ``last_resort`` gives the ids that an otherwise unknown item stands for, or none.
    """

    def __init__(
        self,
        draft: Draft,
        aliases: Aliases = (),
        last_resort: Callable[[str], list[str]] = lambda _: [],
    ) -> None:
        self.draft, self._aliases, self._last_resort = draft, aliases, last_resort
        self.by_alias = 0

    def link(self, owner: Entry, text: str, role: str) -> None:
        """Links ``owner`` with every job that ``text`` lists."""
        try:
            names = self._split(text)
        except InputError as error:
            raise InputError(f"{self.draft.describe(owner)}: {error}") from None
        self.draft.link(owner, names, role)

    def find(self, name: str) -> str | None:
        """The id that ``name`` stands for."""
        if name in self.draft.by_id:
            return name
        if unguarded(name) in self.draft.by_id:
            return unguarded(name)
        if name.endswith(",0") and "0" in self.draft.by_id:
            return None  # Here "3,0" is a list, not the number 3.
        for index in (self._spellings, self._other_names):
            found = index.get(_spelling(name), [])
            if len(found) > 1:
                raise InputError(f"{quoted(name)} could mean any of the jobs {listed(found)}")
            if found:
                self.by_alias += index is not self._spellings
                return found[0]
        return None

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        return _index((name, name) for name in self.draft.by_id)

    @cached_property
    def _other_names(self) -> dict[str, list[str]]:
        return _index(self._aliases)

    @cached_property
    def _ids_hold_separators(self) -> bool:
        return any(map(_SEPARATOR.search, self.draft.by_id))

    @cached_property
    def _names_hold_separators(self) -> bool:
        return self._ids_hold_separators or any(map(_SEPARATOR.search, self._other_names))

    def _split(self, text: str) -> list[str]:
        if text in self.draft.by_id:
            return [text]
        if text.strip().casefold() in NOTHING:
            return []
        pieces = [piece.strip() for piece in _SEPARATOR.split(text)[::2]]
        if not self._ids_hold_separators and all(piece in self.draft.by_id for piece in pieces):
            return pieces
        if found := self.find(text):
            return [found]
        if text[0] + text[-1] in ("[]", "()", "{}") and not _EACH_IN_BRACKETS.fullmatch(text):
            items = _OF_TEXTS.match(text) and (
                literal(text, None, json.loads) or literal(text, None)
            )
            if isinstance(items, list | tuple) and all(isinstance(item, str) for item in items):
                return [name for item in items for name in self._piece(item)]
            text = text[1:-1]
        return self._rejoined(with_decimal_points(text))

    def _rejoined(self, text: str) -> list[str]:
        """Splits at separators, but not at those inside a name."""
        parts = _SEPARATOR.split(text)
        reach = 2 * _MOST_PIECES_IN_AN_ID if self._names_hold_separators else 0
        names, at = [], 0
        while at < len(parts):
            for last in range(min(at + reach, len(parts) - 1), at, -2):
                if found := self.find(_unquoted("".join(parts[at : last + 1]))):
                    names.append(found)
                    at = last
                    break
            else:
                names += self._piece(parts[at].strip())
            at += 2
        return names

    def _piece(self, text: str, *, divisible: bool = True) -> list[str]:
        if found := self.find(text) or self.find(_unquoted(text)) or self.find(text.lstrip("#")):
            return [found]
        if _unquoted(text).casefold() in NOTHING:
            return []
        if plain_integer(text) == 0:
            self.draft.unused['dependency "0", read as none', 'dependencies "0", read as none'] += 1
            return []
        for link in link_readings(text):
            if found := self.find(link) or self.find(_unquoted(link)):
                return [WrittenLink(found, link.type, link.lag)]
        if divisible:
            for words in (_LOOSE_SEPARATOR.split(text.removeprefix("and ")), self._words(text)):
                if (names := self._all_known(words)) is not None:
                    return names
        return self._last_resort(text) or [_unquoted(text)]

    def _words(self, text: str) -> list[str]:
        """Splits at spaces, but not at those inside an id. Only one way of doing so may fit."""
        words = _WORD.findall(text)
        if len(words) > _MOST_WORDS:
            return words
        ways: list[list[list[str]]] = [[[]]]  # For each count of words, up to two ways.
        for end in range(1, len(words) + 1):
            starts = range(max(0, end - _MOST_PIECES_IN_AN_ID), end)
            names = ((start, " ".join(words[start:end])) for start in starts)
            known = [(start, name) for start, name in names if _spelling(name) in self._spellings]
            ways.append([[*way, name] for start, name in known for way in ways[start]][:2])
        if len(ways[-1]) > 1:
            first, second = map(listed, ways[-1])
            raise InputError(f"{quoted(text)} could be {first} or {second}; separate with commas")
        return ways[-1][0] if ways[-1] and words else words or [text]

    def _all_known(self, words: Sequence[str]) -> list[str] | None:
        """The ids in ``words``, if they hold nothing else."""
        tallies = self.draft.unused.copy(), self.by_alias
        pieces = [word.strip() for word in words]
        # "Phase 0" or "a -" is a wrong name, not a job and a way of writing "none".
        if all(self.find(p) or (p.casefold() not in NOTHING and p != "0") for p in pieces):
            self.by_alias = tallies[1]
            names = [name for piece in pieces for name in self._piece(piece, divisible=False)]
            if all(name in self.draft.by_id for name in names):
                return names
        self.draft.unused, self.by_alias = tallies
        return None


def _spelling(name: str) -> str:
    """The same for names that differ only in spacing, in stored accents, or as 3 and 3.0."""
    text = " ".join(unicodedata.normalize("NFC", name).split())
    number = plain_integer(text)
    return text if number is None else str(number)


def _index(pairs: Aliases) -> dict[str, list[str]]:
    index: dict[str, dict[str, None]] = {}
    for name, job in pairs:
        if name:
            index.setdefault(_spelling(name), {})[job] = None
    return {name: list(jobs) for name, jobs in index.items()}


def _unquoted(text: str) -> str:
    match = _QUOTED.fullmatch(text.strip())
    return match[2] if match else text.strip()
