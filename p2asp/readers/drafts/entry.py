"""One job of a draft."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple, Self

from p2asp.model.job import LinkType
from p2asp.readers.text.length_text import Amount


class Dependency(str):
    """An id in ``after`` whose ``WrittenLink`` has been understood. The lag counts the unit."""

    type: LinkType
    lag: Amount

    def __new__(cls, name: str, kind: LinkType, lag: Amount) -> Self:
        link = super().__new__(cls, name)
        link.type, link.lag = kind, lag
        return link


def redirected(link: str, name: str) -> str:
    """The same link, to the job ``name``."""
    return Dependency(name, link.type, link.lag) if isinstance(link, Dependency) else name


class DayEnd(Fraction):
    """A time at which a working day ends. As a number, it is also when the next one begins."""


class OwnDates(NamedTuple):
    """When the file itself has a job run. Our reading of the file is held against this."""

    first: date
    last: date
    # The start and the finish as times in the draft's unit, if the format says more than the day.
    times: tuple[Fraction, Fraction] | None = None
    # Whether a program put the job as early as its links and release allow, and without a break.
    is_earliest: bool = False


@dataclass(slots=True)
class Written:
    """By role, what the file gives a job. The times may be text, dates or anything else."""

    deadline: object = None
    release: object = None
    fixed: object = None
    # Only where the format itself defines them. Otherwise they are found among the attributes.
    duration: Amount | None = None
    resources: Mapping[str, Amount] | list[str] | None = None
    percent: Amount | None = None
    hard: bool | None = None


@dataclass(slots=True)
class Entry:
    """``place`` is the job's line or row, or 0."""

    id: str
    place: int = 0
    written: Written = field(default_factory=Written)
    label: str | None = None
    after: list[str] = field(default_factory=list)
    attributes: dict[str, object] = field(default_factory=dict)
    # What has been understood of the above. Times and lengths count the file's unit, never slots.
    deadline: Amount | None = None
    release: Amount | None = None
    fixed: Amount | None = None
    duration: Amount = 1
    uses: dict[str, int] | None = None
    hard: bool = False
    done: Amount | None = None  # As a share of the duration.
    dates: OwnDates | None = None
