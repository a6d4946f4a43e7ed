"""Sentences that know which jobs they name, so that a page can link them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from p2asp.dates import Calendar
from p2asp.wording import counted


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


def mentions(jobs: Sequence[str], count: int) -> list[Part]:
    """``a, b and c``, or ``a, b and 5 more`` where ``jobs`` are the first of ``count``."""
    names: list[Part] = [Mention(job) for job in jobs]
    if count > len(jobs):
        names.append(f"{count - len(jobs):,} more")
    parts = names[:1]
    for position, name in enumerate(names[1:], 2):
        parts += [" and " if position == len(names) else ", ", name]
    return parts


def slots(count: int) -> str:
    return counted(count, "slot")


def moment(time: int, edge: Literal["start", "end"], calendar: Calendar | None) -> str:
    """A time at which something starts or ends, with its date if there is a calendar."""
    day = calendar and calendar.date_of(time if edge == "start" else time - 1)
    if not calendar or not day:
        return f"time {time}"
    return f"time {time} (the {edge} of {'the week of ' if calendar.slot == 'week' else ''}{day})"
