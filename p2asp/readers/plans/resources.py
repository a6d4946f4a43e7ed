"""Reads who and what each job uses."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.model.values import job_id
from p2asp.readers.drafts.draft import Draft, Supply
from p2asp.readers.drafts.unused import ASSIGNMENTS, DEMANDS, RESOURCES
from p2asp.readers.plans.columns import Column, Columns
from p2asp.readers.plans.near_misses import warn_of_teams
from p2asp.readers.plans.supplies import add_supplies, declare_resources, given_supplies
from p2asp.readers.text.json_text import literal
from p2asp.readers.text.length_text import PERCENT, Amount, parse_length
from p2asp.readers.text.words import NOTHING, caseless, folded, words

_NOBODY = NOTHING | words("tbd tba tbc ? unassigned nobody [] {}") | {"not assigned"}
_HEAD_COUNTS = words("resources workers crew people resourcesrequired requiredresources recursos")
_NUMBER = r"-?[0-9]+(?:[.,][0-9]+)? ?%?"
_WITH_AMOUNT = (
    re.compile(r"(?P<name>.+?) ?\[(?P<amount>[^][]*)\]"),
    re.compile(rf"(?P<name>.+?) ?\((?P<amount>{_NUMBER})\)"),
    re.compile(rf"(?P<name>.+?)(?: x ?| ?[×*:=] ?)(?P<amount>{_NUMBER})"),
    re.compile(rf"(?P<amount>{_NUMBER})(?: ?x | ?[×*] ?)(?P<name>.+)"),
)
_JOINER = re.compile(r" (?:and|und|et|y|и|&) | ?[+/] ?")
_NO_VALUE = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_TWO_NAMES = re.compile(r"[^],;[0-9]+, [^],;[0-9]+")
_LONGEST_ITEM = 300


def read_resources(columns: Columns) -> None:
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
    supplies = given_supplies(draft.options, draft)
    _read_uses(columns, supplies)
    add_supplies(draft, supplies)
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
        not _is_empty(value) and str(value).casefold() not in _NOBODY
        for column in _resource_columns(columns)
        for _, value in column.cells
    )


def _is_empty(value: object) -> bool:
    """A graph's cell may be any object, such as an array, which has no truth value."""
    return isinstance(value, int | float | str | list | tuple | set | dict) and not value


def _read_uses(columns: Columns, supplied: Mapping[str, Supply]) -> None:
    """Gives each job its amounts. A column named after a supplied resource holds amounts of it."""
    draft = columns.draft
    found = [column for column in _resource_columns(columns) if column.name not in supplied]
    if not draft.is_explicit and not any(column.name in ("", "uses") for column in found):
        found += [columns.named("resources", name) for name in supplied if name in columns.names]
    spellings = {caseless(name): name for name in draft.resources}
    shared = 0
    for column in found:
        holds_amounts = column.name in supplied or _holds_head_counts(column)
        team = _Names(column)
        with columns.reading(column) as cells:
            for entry, value in cells:
                cell = {column.name: value} if holds_amounts else value
                entry.uses = entry.uses or {}
                for name, amount in team.amounts(cell):
                    if not isinstance(value, Mapping):  # People vary a name, and programs do not.
                        name = spellings.setdefault(caseless(name), name)
                    shared += amount.denominator != 1 and entry.id not in draft.groups
                    entry.uses[name] = max(entry.uses.get(name, 0), math.ceil(amount))
        columns.take(column, keep=True)
        if not draft.is_explicit:
            _warn_of_surnames_first(column, draft)
    if shared:
        draft.notes.warn(
            f"rounded up {counted(shared, 'part-time assignment')}: a person does one job at a "
            "time."
        )


def _warn_of_surnames_first(column: Column, draft: Draft) -> None:
    cells = [str(value) for _, value in column.cells if str(value).casefold() not in _NOBODY]
    if len(cells) > 1 and all(map(_TWO_NAMES.fullmatch, cells)):
        draft.notes.warn(
            f"{quoted(cells[0])}, like every cell of {quoted(column.name)}, was read as two names. "
            "If it is one person, remove the commas."
        )


class _Names:
    """Splits the cells of one column into names and amounts."""

    def __init__(self, column: Column) -> None:
        texts = {value for _, value in column.cells if isinstance(value, str)}
        # Beside semicolons, a comma belongs to a name such as "Smith, Ann".
        has_both = any(";" in text and re.search(r",(?![^][]*\])", text) for text in texts)
        self._separator = re.compile(rf"[;|\r\n、，；{'' if has_both else ','}](?![^][(]*[])])")
        items = {caseless(item) for text in texts for item in self._separator.split(text)}
        self._seen: dict[str, list[tuple[str, Amount]]] = {}
        self._mentions = Counter(piece for item in items for piece in set(_JOINER.split(item)))

    def amounts(self, value: Any) -> list[tuple[str, Amount]]:
        if not isinstance(value, str):
            return list(self._split(value))
        if value not in self._seen:
            self._seen[value] = list(self._split(value))
        return self._seen[value]

    def _split(self, value: Any) -> Iterator[tuple[str, Amount]]:
        if isinstance(value, str) and value[:1] + value[-1:] in ("{}", "[]"):
            value = literal(value, value[1:-1])
        if isinstance(value, Mapping):
            for name, amount in value.items():
                yield job_id(name, "a resource's name"), _amount(amount, name)
        elif isinstance(value, list | tuple | set | frozenset):
            for item in value:
                yield from self._item(job_id(item, "a resource's name"), is_whole=True)
        else:
            for item in self._separator.split(job_id(value, "a resource's name")):
                yield from self._item(item.strip(), is_whole=False)

    def _item(self, text: str, *, is_whole: bool) -> Iterator[tuple[str, Amount]]:
        if _NO_VALUE.fullmatch(text):
            raise InputError(f"the resource is {text}, a formula with no value")
        pieces = [text] if is_whole else _JOINER.split(text)
        # "Ann/Bob" is two people if either is met elsewhere, and "UI/UX" is one if not.
        if not any(self._mentions[caseless(piece)] > 1 for piece in pieces):
            pieces = [text]
        for piece in pieces:
            forms = _WITH_AMOUNT if len(piece) <= _LONGEST_ITEM else ()
            if match := next(filter(None, (form.fullmatch(piece) for form in forms)), None):
                yield match["name"].strip(), _amount(match["amount"], match["name"])
            elif piece.casefold() not in _NOBODY:
                yield piece, 1


def _holds_head_counts(column: Column) -> bool:
    """Numbers under "Workers" or "Resource 2" are amounts, and under "Resource" they are names."""
    name = re.sub(r"[\W_]|^(no|number)\W*of", "", folded(column.name))
    is_counted = name in _HEAD_COUNTS or bool(re.fullmatch(r"res\w*[0-9]|recursos?[0-9]+", name))
    return is_counted and all(type(value) in (int, float) for _, value in column.cells)


def _amount(value: object, name: object) -> Amount:
    what = f"the amount of {quoted(name)}"
    length = parse_length(value, what)
    if not length or length[0].unit not in (None, PERCENT) or length[0].amount < 0:
        raise InputError(f"{what} must be a number that is 0 or more, not {quoted(value)}")
    return Fraction(length[0].amount, 100) if length[0].unit else length[0].amount
