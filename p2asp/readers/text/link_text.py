"""Links with a type or a lag, as MS Project, Smartsheet and GanttProject write them."""

import re
from collections.abc import Iterator
from typing import Self

from p2asp.messages.errors import InputError
from p2asp.model.job import LINK_TYPES, LinkType
from p2asp.readers.text.length_text import parse_length
from p2asp.readers.text.words import folded

# In the order of LINK_TYPES: English, German, French, Spanish, Portuguese, Italian, Dutch,
# Polish and Russian.
_TRANSLATIONS = """
    FS:SS:FF:SF EA:AA:EE:AE FD:DD:FF:DF FC:CC:FF:CF TI:II:TT:IT FI:II:FF:IF BE:GB:GE:EB ZR:RR:ZZ:RZ
    ОН:НН:ОО:НО finishstart:startstart:finishfinish:startfinish endstart:startstart:endend:startend
"""
_TYPES = {
    folded(code): kind
    for codes in _TRANSLATIONS.split()
    for code, kind in zip(codes.split(":"), LINK_TYPES, strict=True)
}
_CODES = "|".join(code.upper() for code in _TYPES if len(code) == 2)
_LAG = r"[+−-] ?e?[0-9.,][^+-]{0,40}?"
_NOTATIONS = (
    r"(?P<id>[0-9]{1,18})-(?P<type>[FS][FS])(?:[=>]P(?P<lag>-?[0-9]{1,9}D))?",  # GanttProject
    # A code must stand apart from a name: "boss" and "ADD" are no links to "bo" and "A".
    rf"(?P<id>.{{1,200}}?)(?:[ :]{{0,2}}(?=[FS][FS])|(?<=\d) ?|(?: ?\(| )(?=[^\Wa-z]{{2}}))"
    rf"(?P<type>(?i:{_CODES})) ?(?P<lag>{_LAG})?\)?",
    r"(?P<id>.{1,200}?): (?P<type>[FS][FS]) (?P<lag>[0-9].{0,40})",  # Primavera
    rf"(?P<id>.{{1,200}}?) ?(?P<type>)(?P<lag>{_LAG}(?:[^\W\d]|%)[.?]?)",
)
_DECIMAL_COMMA = re.compile(r"(\w ?[+-] ?\d+),(\d+ ?[^\W\d_]+)")


class WrittenLink(str):
    """An id whose link has a type or a lag, as the file wrote them.

    An arrow of a graph stays a dependency even where its type is not used.
    """

    type: object
    lag: object
    is_arrow: bool

    def __new__(cls, name: str, kind: object, lag: object, is_arrow: bool = False) -> Self:
        link = super().__new__(cls, name)
        link.type, link.lag, link.is_arrow = kind, lag, is_arrow
        return link


def link_type(name: object) -> LinkType | None:
    """The type that ``SS``, ``AA``, ``Start-to-Start`` or ``Start to Start (SS)`` names."""
    word = re.sub(r"\(.*|^pr_|to|[\W_]", "", folded(name[:100])) if isinstance(name, str) else ""
    return _TYPES.get(word)


def link_readings(text: str) -> Iterator[WrittenLink]:
    """Each way to read ``text`` as an id with a type or a lag, as in ``3FS+2d``."""
    for notation in _NOTATIONS:
        match = re.fullmatch(notation, text)
        if match and (not match["lag"] or _is_length(match["lag"])):
            yield WrittenLink(match["id"], link_type(match["type"]) or "FS", match["lag"])


def with_decimal_points(text: str) -> str:
    """In a list, a comma between digits separates ids, except in a lag such as ``3FS+1,5d``."""
    return _DECIMAL_COMMA.sub(
        lambda match: f"{match[1]}.{match[2]}" if _is_length(match[2]) else match[0], text
    )


def _is_length(text: str) -> bool:
    try:
        return parse_length(text, "the lag") is not None
    except InputError:  # It is one, whose decimal mark is in doubt.
        return True
