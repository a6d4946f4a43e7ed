"""Settles unit letters that differ between languages: ``2 s`` is two weeks in a French plan."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from p2asp.messages.wording import quoted
from p2asp.readers.notes import Notes
from p2asp.readers.text.length_text import UNITS, unit_named
from p2asp.readers.text.words import folded

_SHORT = re.compile(r"([-+−]?\s?[0-9.,]+)\s?(e?)(s|ms|m|t)([eé]?)\.?\s?\??", re.IGNORECASE)
_CLEARLY_MINUTES = re.compile(r"\D*(1[3-9]|[2-9][0-9]|[0-9]{3,})\s?m$")
_FEW = re.compile(r"[1-9](?![0-9])")
_UNIT_WORD = re.compile(r"[0-9]\s?([^\W\d_]+)")
_DAYS_OR_MORE = set(UNITS[UNITS.index("day") :])


class _Language(NamedTuple):
    signs: re.Pattern[str]  # Its words for a duration and for days.
    units: dict[str, str]
    needs_days: bool  # Whether it also writes the usual units so, in plans of less than a day.


_LANGUAGES = (
    _Language(
        re.compile(r"\b(dur(ee|acion|acao|ata)|j|jrs?|jours?|dias?|gg?|giorn[oi])\b"),
        {"s": "week", "ms": "month"},
        needs_days=True,
    ),
    _Language(re.compile(r"\bvar(aktighet|ighe[dt])\b"), {"t": "hour"}, needs_days=False),
)
# What else a letter may mean, where it stands among days and no unit of its own size.
_DOUBTS = {"s": "week", "ms": "month", "m": "month"}


class ShortUnits:
    """Judges by the name of the duration column, and by all the ``lengths`` that a file writes."""

    def __init__(self, name: str, lengths: Iterable[object]) -> None:
        texts = {text[:100] for text in lengths if isinstance(text, str)}
        short = (match for text in texts if (match := _SHORT.fullmatch(text)))
        letters = {match[3].lower() for match in short if not _CLEARLY_MINUTES.match(match[0])}
        longer = (text for text in texts if not _SHORT.fullmatch(text))
        words = {folded(word) for text in longer for word in _UNIT_WORD.findall(text)}
        others = set(map(unit_named, words))
        has_days = not others.isdisjoint(_DAYS_OR_MORE)
        # Nobody plans a few milliseconds beside whole seconds.
        are_few = all(_FEW.match(text) for text in texts if text.lower().endswith("ms"))
        is_long = has_days or (letters == {"s", "ms"} and are_few and not others)
        speech = " ".join([folded(name).replace("_", " "), *words])
        spoken = [language for language in _LANGUAGES if language.signs.search(speech)]
        self._meanings: dict[str, str] = {}
        for language in spoken:
            self._meanings |= language.units if is_long or not language.needs_days else {}
        self.warnings = Notes()
        for letter in sorted(letters):
            usual = str(unit_named(letter))
            is_out_of_scale = has_days and others.isdisjoint({"hour", usual})
            is_local = any(letter in language.units for language in spoken)
            if letter in self._meanings:
                self.warnings.warn(_warning(letter, self._meanings[letter], usual))
            elif letter in _DOUBTS and (is_out_of_scale or is_local):
                self.warnings.warn(_warning(letter, usual, _DOUBTS[letter]))

    def spelt_out(self, value: Any) -> Any:
        """``value``, with its unit in full if that is not the usual one for its letter."""
        match = _SHORT.fullmatch(value) if self._meanings and isinstance(value, str) else None
        if not match or match[3].lower() not in self._meanings:
            return value
        elapsed = "elapsed " if match[2] or match[4] else ""
        return f"{match[1]} {elapsed}{self._meanings[match[3].lower()]}s"


def _warning(letter: str, taken: str, other: str) -> str:
    unit = f"the unit {quoted(letter)}"
    return f"{unit} was read as {taken}s. If it means {other}s, write that in full."
