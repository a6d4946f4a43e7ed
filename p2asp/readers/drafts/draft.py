"""Jobs as a reader found them, before times are resolved and the instance is checked."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from p2asp.dates import Calendar
from p2asp.errors import InputError
from p2asp.readers import limits
from p2asp.wording import quoted, suggestion

DURATIONS = ("duration other than 1", "durations other than 1")
UNKNOWN = ("link to a job that is not in the file", "links to jobs that are not in the file")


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


@dataclass
class Draft:
    """What every reader returns."""

    unit: str = "line"  # What the places of the entries count.
    entries: list[Entry] = field(default_factory=list)
    by_id: dict[str, Entry] = field(default_factory=dict)
    machines: Any = 2
    calendar: Calendar | None = None
    notes: list[str] = field(default_factory=list)
    # What the file holds and the model does not use, by the singular and plural of its kind.
    unused: Counter[tuple[str, str]] = field(default_factory=Counter)
    # Summary rows and group nodes, each with the ids directly inside it. They are not jobs.
    groups: dict[str, list[str]] = field(default_factory=dict)
    # By role: what to tell the user if the column that was guessed for it leads to an error.
    guesses: dict[str, str] = field(default_factory=dict)
    # Why the arrows seem to point from a job to its prerequisite, if they do.
    backwards: str | None = None
    ignore_unknown: bool = False
    links: int = 0

    def add(self, entry: Entry) -> Entry:
        first = self.by_id.setdefault(entry.id, entry)
        if first is not entry:
            earlier = f" (first at {self.unit} {first.place})" if first.place else ""
            raise InputError(
                f"{self.locate(entry.place)}the id {quoted(entry.id)} is repeated{earlier}"
                + self.advice("id")
            )
        self.entries.append(entry)
        limits.JOBS.check(len(self.entries))
        return entry

    def link(self, owner: Entry, others: Iterable[str], role: str = "after") -> None:
        """Makes ``owner`` wait for ``others``, or them for it if ``role`` is "before"."""
        for other in others:
            found = self.by_id.get(other)
            if found is None:
                verb = "waits for" if role == "after" else "comes before"
                subject = f"{self.locate(owner.place)}job {quoted(owner.id)} {verb}"
                self.unknown(subject, other, role, owner.id)
            elif role == "after":
                owner.after.append(found.id)
            else:
                found.after.append(owner.id)
            self.links += 1
        limits.EDGES.check(self.links)

    def arrow(self, first: str, second: str) -> None:
        """Makes ``second`` wait for ``first``."""
        if second in self.by_id:
            self.link(self.by_id[second], [first])
        else:
            self.unknown(f"an edge leads from {quoted(first)} to", second, "target", first)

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
