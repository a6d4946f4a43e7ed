"""Sentences that know which jobs they name, so that a page can link them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Mention(NamedTuple):
    job: str


Part = str | Mention


class Sentence(NamedTuple):
    parts: Sequence[Part]
    depth: int = 0  # 1 in a list, 2 in a list inside that.


@dataclass
class Section:
    title: str
    sentences: list[Sentence] = field(default_factory=list)

    def say(self, *parts: Part) -> None:
        self.sentences.append(Sentence(parts))

    def item(self, *parts: Part, depth: int = 1) -> None:
        self.sentences.append(Sentence(parts, depth))


class Detail(NamedTuple):
    """How many items to give in a list, and how many jobs to name in a sentence. None is all."""

    items: int | None
    names: int | None


BRIEF, EVERYTHING = Detail(5, 6), Detail(None, None)


def mentions(jobs: Sequence[str], most: int | None) -> list[Part]:
    """``a, b and c``, or ``a, b and 5 more``."""
    shown = jobs if most is None or len(jobs) <= most + 1 else jobs[:most]
    names: list[list[Part]] = [[Mention(job)] for job in shown]
    return joined(names + [[f"{len(jobs) - len(shown):,} more"]] * (len(shown) < len(jobs)))


def joined(phrases: Sequence[Sequence[Part]], last: str = " and ") -> list[Part]:
    parts = list(phrases[0]) if phrases else []
    for position, phrase in enumerate(phrases[1:], 2):
        parts += [last if position == len(phrases) else ", ", *phrase]
    return parts


def capital(parts: Sequence[Part]) -> list[Part]:
    first, *rest = parts
    return [first[:1].upper() + first[1:] if isinstance(first, str) else first, *rest]
