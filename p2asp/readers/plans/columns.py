"""Finds the columns that hold a plan's durations, resources, progress and so on."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.drafts.attributes import unlist_used_fields
from p2asp.readers.drafts.draft import Draft, Entry, Written
from p2asp.readers.plans.short_units import ShortUnits
from p2asp.readers.revision import trace_column
from p2asp.readers.roles.finding import Roles, candidates, find_column, find_name, picked
from p2asp.readers.roles.headings import Heading, heading
from p2asp.readers.roles.vocabulary import ROLES
from p2asp.readers.text.length_text import unit_named
from p2asp.readers.text.link_text import WrittenLink
from p2asp.readers.text.words import NOTHING, folded, words

YES = words("true yes y x 1 ja oui sí sim si да 是 はい ✓ ✔ ☑ ✅ wahr vrai verdadero истина")
NO = words("false no n 0 nein non não нет 否 いいえ ✗ ✘ ☐ ❌ falsch faux falso ложь")
_DATES = ("start", "finish")  # These may be the release time or the deadline as well.


class Column(NamedTuple):
    """The filled cells of one column. Its name is empty where the format itself gave the role."""

    role: str
    name: str
    cells: list[tuple[Entry, Any]]
    is_guess: bool = False

    @property
    def heading(self) -> Heading:
        return heading(self.name)

    def mostly(self, fits: Callable[[Any], object]) -> bool:
        """Whether at least half of the first cells fit."""
        sample = [bool(fits(value)) for _, value in self.cells[:200]]
        return 2 * sum(sample) >= len(sample)


class Columns:
    """A draft's attributes, by the role that the user or their names give them."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.options, self.chosen = draft, draft.options, draft.options.columns
        names = dict.fromkeys(name for entry in draft.entries for name in entry.attributes)
        self.names = [name for name in names if name != draft.layout.label_copy]
        # What bare numbers count, if the user says so. A file in slots keeps its own.
        self.unit = None if draft.is_in_slots else draft.options.unit
        if draft.options.unit not in (self.unit, unit_named(draft.setting.time_unit or "")):
            draft.notes.warn("--unit was not used, because the file's times count slots.")
        self.used: list[Column] = []
        known = [*self.names, *draft.layout.headers.values(), *draft.layout.names]
        self.picked = {
            role: known[picked(known, role, _header(draft.layout.names, name))[0]]
            for role, name in self.chosen.items()
            if name and ROLES[role].is_of_plan
        }

    @cached_property
    def short_units(self) -> ShortUnits:
        named = [name for name in self.names if heading(name).role == "duration"]
        names = [self.picked["duration"]] if "duration" in self.picked else named
        entries = [] if self.draft.is_explicit else self.draft.entries
        lengths = [entry.attributes.get(name) for name in names for entry in entries]
        for entry in entries if self.draft.links.have_details else ():
            lengths += [link.lag for link in entry.after if isinstance(link, WrittenLink)]
        return ShortUnits(" ".join(names), lengths)

    def all(self, role: str) -> list[Column]:
        """The columns for ``role`` that hold anything, the surest first."""
        if role in self.chosen:
            found = [self.named(role, self.picked[role])] if role in self.picked else []
        elif (stated := self._stated(role)) or self.draft.is_explicit:
            found = [Column(role, "", stated)]
        else:
            names = [*self.names, *(self.draft.layout.headers.values() if role in _DATES else ())]
            names = [name for name in names if name not in self.picked.values()]
            names.sort(key=lambda name: name != role)  # Among equals, our own spelling is first.
            found = [self.named(role, names[p], is_guess=True) for p in candidates(names, role)]
        return [column for column in found if column.cells]

    def _stated(self, role: str) -> list[tuple[Entry, Any]]:
        entries = self.draft.entries if hasattr(Written, role) else ()
        return [(e, value) for e in entries if (value := getattr(e.written, role)) is not None]

    def first(self, role: str, fits: Callable[[Any], object] = lambda _: True) -> Column | None:
        """The surest column for ``role``. One that is only guessed needs cells that fit."""
        return next((c for c in self.all(role) if not c.is_guess or c.mostly(fits)), None)

    def named(self, role: str, name: str, *, is_guess: bool = False) -> Column:
        headers = self.draft.layout.headers
        field = next((key for key in headers if headers[key] == name), None)
        values = (
            (entry, getattr(entry.written, field) if field else entry.attributes.get(name))
            for entry in self.draft.entries
        )
        cells = [cell for cell in values if not is_blank(cell[1])]
        if role in ("duration", "remaining"):
            cells = [(entry, self.short_units.spelt_out(value)) for entry, value in cells]
        return Column(role, name, cells, is_guess)

    def take(self, column: Column, *, keep: bool = False) -> None:
        """Records that ``column`` was used. Unless it is kept, rules no longer see it."""
        self.used.append(column)
        trace_column(column.role, column.name)
        if column.name and (not keep or column.name in ("uses", "fixed", "hard")):
            for entry in self.draft.entries:
                entry.attributes.pop(column.name, None)

    def report(self) -> None:
        """Names the columns that were used, and takes them off the lists of unused fields."""
        names = [column.name for column in self.used]
        unlist_used_fields(self.draft, names)
        roles = Roles(names, {})
        for position, column in enumerate(self.used):
            if column.name not in ("", column.role, "uses"):
                roles.setdefault(column.role, []).append(position)
        if roles:
            self.draft.notes.tell(f"Read for the plan: {roles.describe()}.")

    @contextmanager
    def reading(self, column: Column) -> Iterator[Iterator[tuple[Entry, Any]]]:
        """The cells to walk through. An error among them gets its place, and advice."""
        current: list[Entry] = []

        def cells() -> Iterator[tuple[Entry, Any]]:
            for cell in column.cells:
                current[:] = cell[:1]
                yield cell

        try:
            yield cells()
        except InputError as error:
            place = "".join(f"{self.draft.describe(entry)}: " for entry in current)
            guess = Roles([column.name], {column.role: [0]})
            is_doubtful = column.is_guess and column.name != column.role
            advice = f"\n{guess.advice(column.role)}" if is_doubtful else ""
            raise InputError(f"{place}{error}{advice}") from None


def _header(names: list[str], name: str) -> str:
    """``name``, or the header of the table's column with that letter or number."""
    found = [] if find_name(names, name) else find_column(names, name)
    return names[found[0]] or f"column {found[0] + 1}" if found else name


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return value.strip().casefold() in NOTHING
    return value is None or (isinstance(value, float) and math.isnan(value))


def truth(value: object) -> bool | None:
    """What a yes-or-no cell says; None if it says neither."""
    word = folded(str(value).strip(" \ufe0f"))
    return True if word in YES else False if word in NO else None


def required_truth(value: object, what: str) -> bool:
    if (answer := truth(value)) is None:
        raise InputError(f"{what} must be true or false, not {quoted(value)}")
    return answer
