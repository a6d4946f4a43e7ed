"""What a format's reader found in a file. The stages in ``assembly.py`` make it an instance."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple, Self

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted, suggestion
from p2asp.model.dates import WEEKDAYS, Calendar
from p2asp.model.instance import DEFAULT_MACHINES
from p2asp.model.job import LinkType
from p2asp.model.origin import Origin
from p2asp.readers import limits
from p2asp.readers.notes import Notes
from p2asp.readers.options import PARTS, Options
from p2asp.readers.text.length_text import Amount
from p2asp.readers.text.link_text import WrittenLink

UNKNOWN = ("link to a job that is not in the file", "links to jobs that are not in the file")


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
    one_of: Sequence[Sequence[str]] | None = None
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
    one_of: Sequence[Sequence[str]] = ()
    lacks_owner: bool = False  # In a file that gives owners.
    pauses: bool = False
    priority: int | None = None
    hard: bool = False
    done: Amount | None = None  # As a share of the duration.
    dates: OwnDates | None = None

    @property
    def named(self) -> list[str]:
        """The resources that it uses or may choose."""
        return [*(self.uses or ()), *(name for names in self.one_of for name in names)]


@dataclass
class Supply:
    """A resource."""

    capacity: int | None = None
    # Each is two numbers, two dates, or the name of a day of every week.
    off: list[tuple[object, object] | str] = field(default_factory=list)
    # The begin and the end of further time off, which need not be whole units.
    away: list[tuple[Fraction, Fraction]] = field(default_factory=list)
    known_until: Amount | None = None  # If the above is part of a week that repeats.
    # A week that is still to be laid out: the weekdays that are worked, and the share of it.
    works: frozenset[int] | None = None
    share: Fraction | None = None
    first_days: list[object] = field(default_factory=list)  # It is off before the earliest.
    fault: str = ""  # Why its week could not be read. That is an error only if a job needs it.

    def add(self, other: "Supply") -> None:
        """Time off adds up. In all else, what ``other`` says holds."""
        self.capacity = self.capacity if other.capacity is None else other.capacity
        self.off += other.off
        self.first_days += other.first_days
        self.works, self.share = other.works or self.works, other.share or self.share
        self.fault = other.fault or self.fault

    @property
    def leave(self) -> list[tuple[object, object]]:
        return [each for each in self.off if not isinstance(each, str)]

    @property
    def rests(self) -> set[int]:
        return {WEEKDAYS.index(each) for each in self.off if isinstance(each, str)}


@dataclass
class Setting:
    """What the file says about the plan as a whole."""

    machines: object = DEFAULT_MACHINES
    known_until: Mapping[str, int] = field(default_factory=dict)  # As our JSON lists it.
    resources: object = None  # As our JSON lists them; jobs may then use no others.
    calendar: Calendar | None = None
    time_unit: str | None = None
    slot_length: float = 1
    hours_per_day: float | Fraction = 8


@dataclass
class Layout:
    """Where in the file the jobs and their values were found."""

    names: list[str] = field(default_factory=list)  # Of a table's columns; else there are none.
    has_header: bool = False
    origin: Origin | None = None  # Only of a table with a row for each job.
    headers: dict[str, str] = field(default_factory=dict)  # Those for deadline and release.
    # By role: what to tell the user if the column that was guessed for it leads to an error.
    guesses: dict[str, str] = field(default_factory=dict)
    label_copy: str = ""  # The attribute that only repeats the label.
    # The sheets of the same workbook that --resources names, each as a ``Table``.
    resource_sheets: dict[str, Any] = field(default_factory=dict)


@dataclass
class Links:
    """What is known about all the entries' links together."""

    count: int = 0
    have_details: bool = False  # Whether any may have a type or a lag.
    # Why the arrows seem to point from a job to its prerequisite, if they do.
    backwards: str | None = None
    # How many edges carry each field, and in how many of those it gives a type or a lag.
    fields: Counter[str] = field(default_factory=Counter)
    detail_fields: Counter[str] = field(default_factory=Counter)


@dataclass
class Draft:
    options: Options = field(default_factory=Options)
    unit: str = "line"  # What the places of the entries count.
    is_limited: bool = True  # The limits guard against files, not against a graph in memory.
    is_native: bool = False  # The fields have our own names and defaults.
    is_explicit: bool = False  # The format defines a whole plan, so no attribute is interpreted.
    entries: list[Entry] = field(default_factory=list)
    by_id: dict[str, Entry] = field(default_factory=dict)
    # Summary rows and group nodes, each with the ids directly inside it. They are not jobs.
    groups: dict[str, list[str]] = field(default_factory=dict)
    resources: dict[str, Supply] = field(default_factory=dict)
    listed: dict[str, Supply] = field(default_factory=dict)  # In the table of --resources.
    roles: dict[str, list[str]] = field(default_factory=dict)  # The resources that have each.
    # By resource, the first names that stood for it in a cell, a row or an option.
    aliases: dict[str, set[str]] = field(default_factory=dict)
    links: Links = field(default_factory=Links)
    setting: Setting = field(default_factory=Setting)
    layout: Layout = field(default_factory=Layout)
    notes: Notes = field(default_factory=Notes)
    # What the file holds and the model does not use, by the singular and plural of its kind.
    unused: Counter[tuple[str, str]] = field(default_factory=Counter)

    @property
    def is_in_slots(self) -> bool:
        return self.is_native and self.is_explicit

    @property
    def parts(self) -> frozenset[str]:
        """The parts of the plan that are in use."""
        return self.options.parts or frozenset(PARTS if self.is_explicit else ())

    def add(self, entry: Entry) -> Entry:
        first = self.by_id.setdefault(entry.id, entry)
        if first is not entry:
            earlier = f" (first at {self.unit} {first.place})" if first.place else ""
            raise InputError(
                f"{self.locate(entry.place)}the id {quoted(entry.id)} is repeated{earlier}"
                + self.advice("id")
            )
        self.entries.append(entry)
        if self.is_limited:
            limits.JOBS.check(len(self.entries))
        return entry

    def link(self, owner: Entry, others: Sequence[str], role: str = "after") -> None:
        """Makes ``owner`` wait for ``others``, or them for it if ``role`` is "before"."""
        for other in others:
            found = self.by_id.get(other)
            if found is None:
                verb = "waits for" if role == "after" else "comes before"
                subject = f"{self.locate(owner.place)}job {quoted(owner.id)} {verb}"
                self.unknown(subject, other, role, owner.id)
                continue
            earlier, later = (found.id, owner) if role == "after" else (owner.id, found)
            if isinstance(other, WrittenLink):
                earlier = WrittenLink(earlier, other.type, other.lag, other.is_arrow)
                self.links.have_details = True
            later.after.append(earlier)
        self.links.count += len(others)
        if self.is_limited:
            limits.EDGES.check(self.links.count)

    def unknown(self, subject: str, name: str, role: str, owner: str) -> None:
        """Refuses a link to a job that is not there, or counts it under --ignore-unknown."""
        if self.options.ignore_unknown:
            self.unused[UNKNOWN] += 1
            return
        hint = suggestion(name, (known for known in self.by_id if known != owner))
        raise InputError(
            f"{subject} the unknown job {quoted(name)}{hint}{self.advice(role)}"
            "\n--ignore-unknown leaves out links to jobs that are not in the file."
        )

    def locate(self, place: int) -> str:
        """The start of a message about ``place``."""
        return f"{self.unit} {place}: " if place else ""

    def describe(self, entry: Entry) -> str:
        job = f"job {quoted(entry.id)}"
        return f"{self.unit} {entry.place}, {job}" if entry.place else job

    def advice(self, role: str) -> str:
        """A further line for an error that a wrongly guessed column may have caused."""
        return f"\n{self.layout.guesses[role]}" if role in self.layout.guesses else ""
