"""Text in SVG, which neither wraps nor measures it."""

import re
from html import escape

from p2asp.display.names import shortened
from p2asp.display.table import display_width

FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_NOT_XML = re.compile("[\ufffe\uffff]")
# In ems, a little above the font's own.
_EMS = {
    **dict.fromkeys("abcdeghknopqsuvxyz0123456789_#$?+=<>~", 0.58),
    **dict.fromkeys(" !\"'(),-./:;I[\\]fijlrt|", 0.34),
    **dict.fromkeys("MWmw@%…—ЖШЩЮЫМФжшщюфÆŒæœ", 1.02),
}


def xml(text: str) -> str:
    """Printable text as XML content."""
    return escape(_NOT_XML.sub(lambda match: ascii(match[0])[1:-1], text))


def text_width(text: str, size: int) -> float:
    return size * sum(_EMS.get(character) or _other_ems(character) for character in text)


def wrapped(text: str, size: int, room: float, most: int) -> list[str]:
    """At most ``most`` lines, broken at spaces where there are any. The last may be shortened."""
    lines: list[str] = []
    while len(lines) < most - 1 and text_width(text, size) > room:
        fitting = 1
        while text_width(text[: fitting + 1], size) <= room:
            fitting += 1
        cut = text.rfind(" ", 1, fitting + 1)
        cut = cut if cut > 0 else fitting
        lines.append(text[:cut])
        text = text[cut:].lstrip(" ")
    return [*lines, shortened(text, room, lambda part: text_width(part, size))]


def text_element(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}"{attributes and " " + attributes}>{xml(text)}</text>'


def _other_ems(character: str) -> float:
    if character.isascii():
        return 0.78
    return (0, 0.85 if character.isupper() else 0.68, 1.25)[display_width(character)]
