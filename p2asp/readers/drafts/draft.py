"""Jobs as a reader found them, before times are resolved and the instance is checked."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple, Self

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted, suggestion
from p2asp.model.dates import Calendar
from p2asp.model.instance import DEFAULT_MACHINES
from p2asp.model.origin import File, Origin
from p2asp.readers import limits
from p2asp.readers.notes import Notes
from p2asp.readers.text.link_text import link_type
from p2asp.readers.text.words import NOTHING, normal

UNKNOWN = ("link to a job that is not in the file", "links to jobs that are not in the file")
_TYPE_FIELD = re.compile("type|kind|relation|link")


class Dependency(str):
    """An id in ``after`` whose link has a type or a lag, at first as the file wrote them.

    An arrow of a graph stays a dependency even where its type is not used.
    """

    type: Any
    lag: Any
    is_arrow: bool

    def __new__(cls, name: str, kind: Any = None, lag: Any = None, is_arrow: bool = False) -> Self:
        link = super().__new__(cls, name)
        link.type, link.lag, link.is_arrow = kind, lag, is_arrow
        return link


def redirected(link: str, name: str) -> str:
    """The same link, to the job ``name``."""
    if isinstance(link, Dependency):
        return Dependency(name, link.type, link.lag, link.is_arrow)
    return name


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


@dataclass
class Supply:
    """A resource. Each pair in ``off`` holds two numbers, or the text of two dates."""

    capacity: int | None = None
    off: list[tuple[Any, Any]] = field(default_factory=list)


@dataclass(slots=True)
class Entry:
    """One job. ``place`` is its line or row, or 0; its times are still as the file wrote them."""

    id: str
    place: int = 0
    deadline: Any = None
    release: Any = None
    label: str | None = None
    after: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    # By plan role, values that the format itself defines. Others are found among the attributes.
    stated: dict[str, Any] | None = None
    # What was read from either, for the parts of the plan that are in use.
    duration: Any = 1
    uses: dict[str, int] | None = None
    fixed: Any = None
    hard: bool = False
    done: int | Fraction | None = None
    dates: OwnDates | None = None


class TablePlace(NamedTuple):
    """Where the table of jobs stands. Each job's row is the ``place`` of its entry."""

    sheet: str | None
    header_row: int  # 0 if there is no header.
    names: list[str]


@dataclass
class Draft:
    """What every reader returns."""

    unit: str = "line"  # What the places of the entries count.
    entries: list[Entry] = field(default_factory=list)
    by_id: dict[str, Entry] = field(default_factory=dict)
    machines: Any = DEFAULT_MACHINES
    calendar: Calendar | None = None
    notes: Notes = field(default_factory=Notes)
    # What the file holds and the model does not use, by the singular and plural of its kind.
    unused: Counter[tuple[str, str]] = field(default_factory=Counter)
    # Summary rows and group nodes, each with the ids directly inside it. They are not jobs.
    groups: dict[str, list[str]] = field(default_factory=dict)
    # By role: what to tell the user if the column that was guessed for it leads to an error.
    guesses: dict[str, str] = field(default_factory=dict)
    # Why the arrows seem to point from a job to its prerequisite, if they do.
    backwards: str | None = None
    table: TablePlace | None = None
    origin: Origin | None = None  # Only of a table with a row for each job.
    file: File | None = None
    ignore_unknown: bool = False
    links: int = 0
    is_limited: bool = True  # The limits guard against files, not against a graph in memory.
    has_link_details: bool = False
    # The columns that gave the deadline and the release time.
    headers: dict[str, str] = field(default_factory=dict)
    label_copy: str = ""  # The attribute that only repeats the label.
    # How many edges carry each field, and how many of those give a type or a lag.
    edge_fields: Counter[str] = field(default_factory=Counter)
    link_fields: Counter[str] = field(default_factory=Counter)
    # Whether the fields have our own names and defaults, and the times count slots.
    is_native: bool = False
    # Whether the format defines a whole plan: all is used, and no attribute is interpreted.
    is_explicit: bool = False
    declared_resources: Any = None  # As our JSON lists them; jobs may then use no others.
    resources: dict[str, Supply] = field(default_factory=dict)
    # By resource, the begin and the end of time off that need not be whole units; later in slots.
    time_away: dict[str, list[tuple[Any, Any]]] = field(default_factory=dict)
    time_unit: str | None = None
    slot_length: float = 1
    hours_per_day: float | Fraction = 8

    @property
    def is_in_slots(self) -> bool:
        return self.is_native and self.is_explicit

    def check(self, limit: limits.Limit, count: int) -> None:
        if self.is_limited:
            limit.check(count)

    def add(self, entry: Entry) -> Entry:
        first = self.by_id.setdefault(entry.id, entry)
        if first is not entry:
            earlier = f" (first at {self.unit} {first.place})" if first.place else ""
            raise InputError(
                f"{self.locate(entry.place)}the id {quoted(entry.id)} is repeated{earlier}"
                + self.advice("id")
            )
        self.entries.append(entry)
        self.check(limits.JOBS, len(self.entries))
        return entry

    def link(self, owner: Entry, others: Iterable[str], role: str = "after") -> None:
        """Makes ``owner`` wait for ``others``, or them for it if ``role`` is "before"."""
        for other in others:
            found = self.by_id.get(other)
            if found is None:
                verb = "waits for" if role == "after" else "comes before"
                subject = f"{self.locate(owner.place)}job {quoted(owner.id)} {verb}"
                self.unknown(subject, other, role, owner.id)
            elif isinstance(other, Dependency):
                earlier, later = (found, owner) if role == "after" else (owner, found)
                later.after.append(redirected(other, earlier.id))
                self.has_link_details = True
            elif role == "after":
                owner.after.append(found.id)
            else:
                found.after.append(owner.id)
            self.links += 1
        self.check(limits.EDGES, self.links)

    def link_plainly(self, after: Sequence[Any]) -> bool:
        """Links all entries at once, which is far quicker, if each value is None or lists known
        ids. Otherwise it does nothing, and says so."""
        if not {list, type(None)}.issuperset(map(type, after)):
            return False
        # With one string for each id, in place of its many copies, all later look-ups are quicker.
        own = dict(zip(self.by_id, self.by_id, strict=True)).__getitem__
        try:
            links = [[*map(own, others or ())] for others in after]
        except (KeyError, TypeError):
            return False
        self.links += sum(map(len, links))
        self.check(limits.EDGES, self.links)
        for entry, others in zip(self.entries, links, strict=True):
            entry.after += others
        return True

    def arrow(
        self,
        first: str,
        second: str,
        fields: Mapping[str, Any] | None = None,
        *,
        is_typed: bool = False,
    ) -> None:
        """Makes ``second`` wait for ``first``, with the type and the lag in the edge's ``fields``.

        ``is_typed``: a link that is not finish-to-start is left out where types are not used.
        """
        if fields and (details := self._link_details(fields)):
            first = Dependency(first, details.get("type"), details.get("lag"), not is_typed)
        if second in self.by_id:
            self.link(self.by_id[second], [first])
        else:
            self.unknown(f"an edge leads from {quoted(first)} to", second, "target", first)

    def _link_details(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        details = {}
        for key, value in fields.items():
            name, text = normal(str(key)), str(value).strip()
            if text.casefold() in NOTHING:
                continue
            if re.fullmatch(r"(min|time)?lag(time|days?|slots?)?", name):
                details["lag"] = f"{text}d" if "day" in name and text[-1].isdigit() else value
            elif re.fullmatch(r"lag(hours|hrs|h|weeks|minutes|seconds)", name):
                details["lag"] = f"{text} {name[3:]}" if text[-1].isdigit() else value
            elif _TYPE_FIELD.search(name) and (link_type(text) or re.fullmatch("[A-Z]{2}", text)):
                details["type"] = text
            else:
                continue
            self.link_fields[key] += 1
        return details

    def unknown(self, subject: str, name: str, role: str, owner: str) -> None:
        """Refuses a link to a job that is not there, or counts it under --ignore-unknown."""
        if self.ignore_unknown:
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
        return f"\n{self.guesses[role]}" if role in self.guesses else ""
