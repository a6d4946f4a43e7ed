"""Notes: what is said beside an answer. They are data until they are shown or saved.

A note's class is its kind, ``is_warning`` is its severity, and ``str`` gives its sentence. Most
are a plain ``Remark`` or ``Caution``. The kinds that code acts on have classes of their own.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Self, TypeVar

from p2asp.messages.wording import counted, quoted, with_counts

_WARNING = "Warning: "
_Kind = TypeVar("_Kind", bound="Note")


class Note:
    is_warning: ClassVar[bool] = False  # It could change the answer, so it goes under the verdict.
    lead: ClassVar[str] = ""  # How the text of this kind begins.
    saved: str | None = None  # A sentence that came as text is passed on word for word.

    def wording(self) -> str:
        raise NotImplementedError

    @property
    def text(self) -> str:
        """The sentence without the word that marks a warning."""
        return self.wording() if self.saved is None else self.saved.removeprefix(_WARNING)

    def __str__(self) -> str:
        return self.saved or (_WARNING + self.text if self.is_warning else self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Note) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


@dataclass(eq=False)
class Remark(Note):
    """Says how something was understood or done, in a whole sentence."""

    words: str

    def wording(self) -> str:
        return self.words


class Caution(Remark):
    """Any other warning. Its words are those that follow "Warning: "."""

    is_warning = True


@dataclass(eq=False)
class Unused(Note):
    """What a file holds and the model does not: a count of each thing, and what it is called."""

    lead = "Not used by the model: "
    items: Sequence[tuple[int, str]]

    def wording(self) -> str:
        return self.lead + "; ".join(f"{count:,} {name}" for count, name in self.items) + "."


@dataclass(eq=False)
class LeftOut(Note):
    """The topics, such as "lags", that were left out of a plan and could change the answer."""

    is_warning = True
    topics: Sequence[str] = ()
    use: str = "all"  # The value of --use that reads them.
    rules_can_read: bool = False
    converted: Sequence[str] = ()  # Those that only the original of a converted file holds.

    def wording(self) -> str:
        unless = ", unless a rule reads them" if self.rules_can_read else ""
        clauses = []
        if self.topics:
            clauses.append(f"{_were(self.topics)} left out{unless}; add --use {self.use}.")
        if self.converted:
            remedy = "read the original with --use all"
            clauses.append(f"{_were(self.converted)} left out when it was converted; {remedy}.")
        return f"{self.lead}. The file's {' Its '.join(clauses)}"

    @property
    def remedy(self) -> str:
        only_the_original = self.converted and not self.topics
        return "read the original with --use all" if only_the_original else f"add --use {self.use}"


class OneSlot(LeftOut):
    """Durations are among them, so the answer is not about the user's plan."""

    lead = "every job was taken as one slot"


class ReadInPart(LeftOut):
    lead = "the plan was read in part"


@dataclass(eq=False)
class RoundedUp(Note):
    is_warning = True
    lead = "durations were rounded up"
    slot: str = ""  # As in "an hour".
    jobs: int = 0

    def wording(self) -> str:
        return (
            f"{self.lead} to {self.slot}, for {counted(self.jobs, 'job')}. The schedule holds for "
            "the exact durations; the optimum is that of the rounded ones."
        )


@dataclass(eq=False)
class NotAResource(Note):
    """A doubt about a column, which a rule that reads the column settles."""

    is_warning = True
    column: str
    advice: str = ""

    def wording(self) -> str:
        return f"{quoted(self.column)} was not taken as a resource. {self.advice}"


@dataclass(eq=False)
class FieldList(Note):
    """The names of fields, and how often each occurs."""

    counts: Mapping[str, int] = field(default_factory=dict)

    def wording(self) -> str:
        return f"{self.lead}{with_counts(self.counts)}."


class KeptAttributes(FieldList):
    lead = "Kept as attributes, which only rules read: "


class UnusedEdgeFields(FieldList):
    lead = "Fields of edges that are not used: "


class Sentences(tuple[str, ...]):
    """The public form of notes: plain strings. ``as_notes`` gives back the notes behind them."""

    notes: tuple[Note, ...]

    def __new__(cls, notes: Iterable[Note | str] = ()) -> Self:
        typed = tuple(as_notes(notes))
        sentences = super().__new__(cls, map(str, typed))
        sentences.notes = typed
        return sentences


def as_notes(notes: Iterable[Note | str]) -> list[Note]:
    """The one way in for text from a saved file or from a caller."""
    if isinstance(notes, Sentences):
        return list(notes.notes)
    return [note if isinstance(note, Note) else _recalled(str(note)) for note in notes]


def first_of(kind: type[_Kind], notes: Iterable[Note | str]) -> _Kind | None:
    return next((note for note in as_notes(notes) if isinstance(note, kind)), None)


def warnings_first(notes: Iterable[Note | str]) -> list[Note]:
    return sorted(as_notes(notes), key=lambda note: not note.is_warning)


def _recalled(sentence: str) -> Note:
    """A note of the sentence's kind. Only the fields that code acts on are filled."""
    is_warning = sentence.startswith("Warning")
    note = _warning(sentence.removeprefix(_WARNING)) if is_warning else _remark(sentence)
    note.saved = sentence
    return note


def _warning(text: str) -> Note:
    for kind in (OneSlot, ReadInPart):
        if text.startswith(kind.lead):
            here = re.search(r"file's (.*?) w(?:as|ere) left out[^;]*; add --use ([a-z,]+)", text)
            earlier = re.search(r".*(?:file's|Its) (.*) w(?:as|ere) left out when it was", text)
            topics, converted = (re.split(", | and ", m[1]) if m else () for m in (here, earlier))
            return kind(topics, here[2] if here else "all", converted=converted)
    if doubt := re.match(r'"(.*?)" was not taken as a resource\.', text):
        return NotAResource(doubt[1])
    return RoundedUp() if text.startswith(RoundedUp.lead) else Caution(text)


def _remark(text: str) -> Note:
    if text.startswith(Unused.lead):
        items = re.findall(r"[:;] ([0-9][0-9,]{0,30}) ([^;]+)", text.removesuffix("."))
        return Unused([(int(count.replace(",", "")), name) for count, name in items])
    for kind in (KeptAttributes, UnusedEdgeFields):
        if text.startswith(kind.lead):
            return kind()
    return Remark(text)


def _were(topics: Sequence[str]) -> str:
    """``durations and progress were``."""
    *others, last = topics
    if not others:
        return f"{last} {'was' if last == 'progress' else 'were'}"
    return f"{', '.join(others)} and {last} were"
