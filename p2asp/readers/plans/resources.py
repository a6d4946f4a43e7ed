"""Reads who and what each job uses."""

import math
import re
from collections.abc import Mapping

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution
from p2asp.messages.wording import counted, listed, quoted, suggestion
from p2asp.readers.drafts.draft import Draft, Entry, Supply
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.drafts.unused import ASSIGNMENTS, DEMANDS, RESOURCES
from p2asp.readers.plans.columns import Column, Columns
from p2asp.readers.plans.near_misses import warn_of_durations_by_choice, warn_of_teams
from p2asp.readers.plans.owner_cells import NOBODY, Cell, Doubt, OwnerCells
from p2asp.readers.plans.staff import Need, Staff
from p2asp.readers.plans.supplies import add_supplies, declare_resources, given_supplies
from p2asp.readers.text.words import caseless, folded, words

_HEAD_COUNTS = words("resources workers crew people resourcesrequired requiredresources recursos")
_TWO_NAMES = re.compile(r"[^],;[0-9]+, [^],;[0-9]+")
_PARTLY_DECIDED = Caution(
    "someone is still to be decided for {count:job}, so only those who are named were booked: "
    "{first}."
)
_MOST_ROLES = 12  # Of those that the notes spell out.


def read_resources(columns: Columns, timing: Timing) -> None:
    """Gives the draft its resources and each job its amounts, or counts what is not in use."""
    draft, declared = columns.draft, columns.draft.setting.resources
    if "resources" not in draft.parts:
        for option in ("resources", "capacity", "off"):
            if getattr(draft.options, option) is not None:
                raise InputError(f"--{option} needs --use resources, or --use all")
        draft.unused[RESOURCES] += len(declared) if isinstance(declared, dict | list) else 0
        demands = sum(len(entry.written.resources or ()) for entry in draft.entries)
        demands += sum(len(entry.written.one_of or ()) for entry in draft.entries)
        draft.unused[DEMANDS] += demands
        draft.unused[ASSIGNMENTS] += 0 if demands else _count_assignments(columns)
        return
    if declared is not None:
        declare_resources(draft, declared)
    for entry in draft.entries:
        entry.one_of = entry.written.one_of or ()
    if draft.options.resources is not None:
        from p2asp.readers.plans.resource_table import read_resource_table

        draft.listed = read_resource_table(draft.options.resources, draft, timing)
    supplies = given_supplies(draft.options, draft)
    _read_uses(columns, supplies)
    add_supplies(draft, supplies)
    warn_of_durations_by_choice(columns)
    if not any(column.role in ("resources", "owner") for column in columns.used):
        warn_of_teams(columns)


def _resource_columns(columns: Columns) -> list[Column]:
    """Those with our own name alone, if there is one; else the surest for resources and owners."""
    roles = [role for role in ("resources", "owner") if columns.chosen.get(role)]
    found = []
    for role in roles or ("resources", "owner"):
        if ranked := columns.all(role):
            if ranked[0].name in ("", "uses") and not roles:
                return ranked[:1]
            found += [c for c in ranked if c.heading.rank == ranked[0].heading.rank]
    return found


def _count_assignments(columns: Columns) -> int:
    return sum(
        not _is_empty(value) and str(value).casefold() not in NOBODY
        for column in _resource_columns(columns)
        for _, value in column.cells
    )


def _is_empty(value: object) -> bool:
    """A graph's cell may be any object, such as an array, which has no truth value."""
    return isinstance(value, int | float | str | list | tuple | set | dict) and not value


def _read_uses(columns: Columns, supplied: Mapping[str, Supply]) -> None:
    """A column named after a supplied resource holds amounts of it."""
    draft = columns.draft
    found = [column for column in _resource_columns(columns) if column.name not in supplied]
    if not draft.is_explicit and not any(column.name in ("", "uses") for column in found):
        found += [columns.named("resources", name) for name in supplied if name in columns.names]
    uses = _Uses(draft, Staff(draft.resources | dict(supplied), draft.roles))
    of_names = []
    owned: dict[str, set[str]] = {}  # By column, the jobs for which it names someone.
    for column in found:
        holds_amounts = column.name in supplied or _holds_head_counts(column)
        reader = OwnerCells((value for _, value in column.cells), uses.staff, draft.options.slash)
        with columns.reading(column) as cells:
            for entry, value in cells:
                cell = reader.read({column.name: value} if holds_amounts else value)
                uses.add(entry, cell, is_typed=not isinstance(value, Mapping))
                if cell.amounts or cell.one_of:
                    owned.setdefault(column.name, set()).add(entry.id)
        columns.take(column, keep=True)
        if not draft.is_explicit:
            _warn_of_surnames_first(column, draft)
            is_typed = not all(isinstance(value, Mapping) for _, value in column.cells)
            of_names += [column] * (is_typed and not holds_amounts)
    uses.report(supplied)
    # Beside a column of owners, one of equipment says nothing about who does the work.
    if owners := [column for column in of_names if column.role == "owner"] or of_names:
        for entry in draft.entries:
            entry.lacks_owner = not any(entry.id in owned.get(c.name, ()) for c in owners)
    partly = [e.label or e.id for e in uses.undecided if not e.lacks_owner]
    draft.notes.tally(_PARTLY_DECIDED, len(partly), listed(partly))


class _Uses:
    """Gives jobs what their cells ask for, and gathers what must be said about that."""

    def __init__(self, draft: Draft, staff: Staff) -> None:
        self.draft, self.staff = draft, staff
        self._spellings = {caseless(name): name for name in draft.resources}
        self._doubts: dict[Doubt, list[str]] = {doubt: [] for doubt in Doubt}
        self._roles: dict[str, Need] = {}
        self._shared = 0
        self.undecided: list[Entry] = []

    def add(self, entry: Entry, cell: Cell, *, is_typed: bool) -> None:
        """People vary a name that they type, and programs do not."""
        spelt = self._spelt if is_typed else str
        entry.uses = uses = entry.uses or {}
        for name, amount in cell.amounts:
            uses[spelt(name)] = max(uses.get(spelt(name), 0), math.ceil(amount))
        lists = [tuple(dict.fromkeys(map(spelt, names))) for names in cell.one_of]
        entry.one_of = (*entry.one_of, *lists)
        entry.lacks_owner |= cell.is_undecided and not entry.named
        if entry.id not in self.draft.groups:
            self._shared += cell.shares
            self.undecided += [entry] * cell.is_undecided
            self._roles |= cell.roles
            for doubt, text in cell.doubts.items():
                self._doubts[doubt].append(text)

    def report(self, supplied: Mapping[str, Supply]) -> None:
        notes = self.draft.notes
        if self._shared:
            notes.warn(
                f"rounded up {counted(self._shared, 'part-time assignment')}: a person does one "
                "job at a time."
            )
        for text, need in self._roles.items():
            if need.doubt:
                notes.warn(f"{quoted(text)} {need.doubt}.")
            if self.staff.full_name(text):
                self.draft.aliases.setdefault(need.names[0], set()).add(text)
        for text, (names, count, _) in list(self._roles.items())[:_MOST_ROLES]:
            some = "one of " if count == 1 else f"{count or 'all'} of "
            notes.tell(f"{quoted(text)} is {some * (len(names) > 1)}{listed(names)}.")
        for doubt, cases in self._doubts.items():
            notes.tally(doubt.value, len(cases), quoted("".join(cases[:1])))
        known = self._spellings.values() if self.draft.roles and not self.draft.is_explicit else ()
        # Time off alone does not show that a name is a new one.
        stated = {*self.draft.resources, *self.draft.listed}
        stated |= {name for name, supply in supplied.items() if supply.capacity is not None}
        spellings = set(map(caseless, stated))
        if others := [name for name in known if caseless(name) not in spellings]:
            near = [name for name in self.staff.names if name not in others]
            notes.warn(
                f"the resources table has no name or role {listed(others)}, so each was taken as "
                f"one more resource{suggestion(others[0], near) or '.'}"
            )

    def _spelt(self, name: str) -> str:
        return self._spellings.setdefault(caseless(name), name)


def _warn_of_surnames_first(column: Column, draft: Draft) -> None:
    cells = [str(value) for _, value in column.cells if str(value).casefold() not in NOBODY]
    if len(cells) > 1 and all(map(_TWO_NAMES.fullmatch, cells)):
        draft.notes.warn(
            f"{quoted(cells[0])}, like every cell of {quoted(column.name)}, was read as two names. "
            "If it is one person, remove the commas."
        )


def _holds_head_counts(column: Column) -> bool:
    """Numbers under "Workers" or "Resource 2" are amounts, and under "Resource" they are names."""
    name = re.sub(r"[\W_]|^(no|number)\W*of", "", folded(column.name))
    is_counted = name in _HEAD_COUNTS or bool(re.fullmatch(r"res\w*[0-9]|recursos?[0-9]+", name))
    return is_counted and all(type(value) in (int, float) for _, value in column.cells)
