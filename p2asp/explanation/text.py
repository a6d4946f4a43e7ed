"""Sections as plain text."""

from collections.abc import Iterable, Iterator, Mapping

from p2asp.display.table import display_width
from p2asp.explanation.prose import Section, Sentence
from p2asp.messages.wording import quoted


def as_text(sections: Iterable[Section], names: Mapping[str, str], width: int | None) -> str:
    """With no ``width``, each sentence stays on one line, for other programs to search or wrap."""
    blocks = []
    for section in sections:
        lines, margin = ([section.title], "  ") if section.title else ([], "")
        for sentence in section.sentences:
            indent = "  " * sentence.depth
            first, rest = (f"{indent}- ", f"{indent}  ") if indent else (margin, margin)
            lines += _wrapped(_words(sentence, names), first, rest, width)
        if section.sentences:
            blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def _words(sentence: Sentence, names: Mapping[str, str]) -> list[str]:
    """A job's name is never broken. Names are printable, so NUL is free to mark the breaks."""
    marked = (
        part.replace(" ", "\0") if isinstance(part, str) else quoted(names[part.job])
        for part in sentence.parts
    )
    return "".join(marked).split("\0")


def _wrapped(words: list[str], first: str, rest: str, width: int | None) -> Iterator[str]:
    # textwrap counts characters, and East Asian ones take two columns.
    line, used = [first + words[0]], len(first) + display_width(words[0])
    for word in words[1:]:
        used += 1 + display_width(word)
        if width is None or used <= width:
            line.append(word)
        else:
            yield " ".join(line)
            line, used = [rest + word], len(rest) + display_width(word)
    yield " ".join(line)
