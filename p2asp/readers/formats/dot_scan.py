"""Checks what Graphviz would not: a DOT file's size, and that nothing follows its graph."""

import re

from p2asp.messages.errors import InputError
from p2asp.readers import limits

_TOKEN = re.compile(
    r"""(?P<comment> //[^\n]* | \#[^\n]* | /\*.*?(?:\*/|\Z) )
      | (?P<space> [^\S\x00-\x7f] ) | "(?:[^"\\]|\\.)*+"? | [\w.]+ | -> | \S""",
    re.VERBOSE | re.DOTALL,
)
_MORE = "more follows the end of the graph; a file must hold exactly one"
_ODD_SPACE = "Graphviz would take a no-break space for part of a name; use a plain space"
_ANGLE = re.compile("[<>]")


def check_dot(text: str) -> None:
    # ``{a b} -> {c d}`` is four edges, so a small file can ask for very many.
    blocks: list[tuple[int, int]] = []  # For each open brace: ``names`` and ``tails`` before it.
    names = edges = operand = tails = position = 0
    in_attributes = has_ended = False
    while match := _TOKEN.search(text, position):
        token, position = match[0], match.end()
        if match["comment"] or token == ";":
            continue
        if has_ended or match["space"]:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"line {line}: {_MORE if has_ended else _ODD_SPACE}")
        if token == "<":
            position = _end_of_html(text, position)
        if token in "[]" or in_attributes:
            in_attributes = token != "]"
        elif token == "->":
            tails = operand
        elif token == "{":
            blocks.append((names, tails))
            tails = 0
            limits.NESTING.check(len(blocks))
        elif token == "}" and blocks:
            before, tails = blocks.pop()
            operand, has_ended = names - before, not blocks
            edges, tails = edges + tails * operand, 0
        elif token not in ",:=" and token != "subgraph":
            names, operand = names + 1, 1
            edges, tails = edges + tails, 0
        limits.EDGES.check(edges)


def _end_of_html(text: str, position: int) -> int:
    depth = 1
    for angle in _ANGLE.finditer(text, position):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return len(text)
