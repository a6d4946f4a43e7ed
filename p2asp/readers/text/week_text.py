"""Days of the week as people list them: ``mon-wed``, ``Tue, Thu``, ``every Friday``."""

import re

from p2asp.readers.text.words import folded

_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_OTHER_NAMES = """
    mo montag lundi lunes пн, tu di dienstag mardi martes вт, we mi mittwoch mercredi miercoles ср,
    th do donnerstag jeudi jueves чт, fr freitag vendredi viernes пт, sa samstag samedi sabado сб,
    su so sonntag dimanche domingo вс
"""
_DAY_OF = {name: day for day, names in enumerate(_OTHER_NAMES.split(",")) for name in names.split()}
_THROUGH = re.compile(r" ?(?:[-–—]|\.\.) ?| (?:to|through|thru|until|bis) ")
_FILLERS = ("", "and", "und", "every", "each", "on", "only")


def weekdays_in(text: str) -> frozenset[int] | None:
    """With Monday as 0. None if ``text`` is anything but days and ranges of them.

    >>> sorted(weekdays_in("Sun-Tue & Fridays"))
    [0, 1, 4, 6]
    """
    days: set[int] = set()
    for item in re.split(r"[,;/&+\s]", _THROUGH.sub("-", folded(text[:200]))):
        if item not in _FILLERS:
            ends = [_day(word.rstrip(".")) for word in item.split("-")]
            first, last = ends[0], ends[-1]
            if first is None or last is None or len(ends) > 2:
                return None
            days |= {(first + offset) % 7 for offset in range((last - first) % 7 + 1)}
    return frozenset(days) or None


def _day(word: str) -> int | None:
    """A name may be cut short, as in "thurs", but "wedding" is none."""
    for day, name in enumerate(_NAMES):
        if len(word) >= 3 and name.startswith(word.removesuffix("s")):
            return day
    return _DAY_OF.get(word, _DAY_OF.get(word.removesuffix("s")))
