"""Splits the cells that name owners and resources into amounts and choices."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution
from p2asp.messages.wording import listed, quoted
from p2asp.model.job import MOST_LISTS
from p2asp.model.values import job_id
from p2asp.readers.editions import TEAMS, reads
from p2asp.readers.plans.staff import COUNT, Need, Staff, count_in, is_surely_a_role, seems_a_role
from p2asp.readers.text.json_text import literal
from p2asp.readers.text.length_text import (
    ONE_DURATION,
    PERCENT,
    Amount,
    parse_length,
    with_either_mark,
)
from p2asp.readers.text.words import NOTHING, caseless, words

NOBODY = NOTHING | words("tbd tba tbc ? unassigned nobody [] {}") | {"not assigned"}
_UNDECIDED = re.compile(
    r"\(?(?:t\.?b\.?[dac]\.?\?*|\?+|unassigned|unknown|undecided|no (?:one|owner)|n\. ?n\."
    r"|not (?:yet )?assigned(?: yet)?|to be (?:decided|determined|defined|assigned|confirmed))\)?",
    re.IGNORECASE,
)
_NUMBER = r"-?[0-9]+(?:[.,][0-9]+)? ?%?"
_WITH_AMOUNT = (
    re.compile(r"(?P<name>.+?) ?\[(?P<amount>[^][]*)\]"),
    re.compile(rf"(?P<name>.+?) ?\((?P<amount>{_NUMBER})\)"),
    re.compile(rf"(?P<name>.+?)(?: x ?| ?[×*:=] ?)(?P<amount>{_NUMBER})"),
    re.compile(rf"(?P<amount>{_NUMBER})(?: ?x | ?[×*] ?)(?P<name>.+)"),
)
_WITH_REMARK = re.compile(r"(?P<name>.+?)(?: ?[(\[]|: | [-–] )(?P<remark>[^][()]+)[])]?")
_OUTSIDE = r"(?![^][(]*[])])"  # Of brackets.
_AND = r" (?:and|und|et|y|и|&) | ?\+ ?"
_JOINER = re.compile(rf"{_AND}| ?/ ?")
_BESIDE_A_CHOICE = re.compile(rf"(?: (?:and|und|et|y|и|&) | ?(?<!\+)\+(?!\+) ?){_OUTSIDE}")
# In capitals before a number, it is an operating room.
_OR_WORD = r"(?:or|OR(?! [0-9])|(?i:and/or|oder|или)|ou|eller|lub)"
# After a comma, "Or" may be someone's name.
_OR = rf"(?:,? {_OR_WORD} |(?<!,) Or | ?(?:或者?|または) ?)"
_HAS_OR = re.compile(_OR)
# Ways to write the same: "Ann (or Bob)", a line break beside "or", and "Bob?".
_TIDIER = (
    (re.compile(rf"(?<=\S)\s*[(\[](?:{_OR_WORD}|Or)\s+([^][()]+)[])]"), r" or \1"),
    (re.compile(rf"(?<=\S)\s+({_OR_WORD})\s+"), r" \1 "),
    (re.compile(r"(?<=\w)(?:\?+| ?\(\?+\))(?!\w)"), ""),
)
_NOT_OF_A_NAME = re.compile(r"(?i)\b(?:or\W+[^\W\d]|(?:either|maybe|tb[dac])\b)|\w\W+(?-i:or)$")
_SOME_OF = re.compile(
    rf"(?i:either\b|any(?= ?[(:])|(?:any|(?:any )?(?P<count>{COUNT})|either) of\b):? ?(?P<list>.*)"
)
_PLAIN_NAME = re.compile(r"[^\W\d]\w*( [A-Z][a-z]+)*")
_NO_VALUE = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_LONGEST_ITEM = 300


class Doubt(Enum):
    """The templates for ``Notes.tally``."""

    SLASH = Caution(
        "a slash was taken to mean that a job needs all the names, as in {first} ({count:job}). If "
        "any one of them will do, give --slash either; if not, --slash both."
    )
    LIST = Caution(
        '{first} was taken as a choice of one among all its names ({count:job}). Write "A + (B or '
        'C)" if the first is always needed, and "A or B or C" if not.'
    )
    AND_OR = Caution(
        'in {first}, only the names next to "or" were taken as the choice ({count:job}). Brackets '
        'settle it, as in "A + (B or C)". A choice between groups is not modelled.'
    )
    LENGTHS = Caution("the durations in {first} were not used ({count:job}). " + ONE_DURATION)
    WORDS = Caution(
        "all of {first} was taken as the name of one resource ({count:job}). Write a choice as "
        '"A or B", with nothing but the names.'
    )
    NO_ROLES = Caution(
        "{first} was taken as the name of one more resource ({count:job}). If it means people who "
        "have a role, give --resources with a table of names and roles. An amount is written as "
        'in "2x rig".'
    )


@dataclass
class Cell:
    """What one cell asks for."""

    amounts: list[tuple[str, Amount]] = field(default_factory=list)
    one_of: list[tuple[str, ...]] = field(default_factory=list)
    is_undecided: bool = False  # It says "TBD", or the like.
    shares: int = 0  # How many of its amounts are no whole numbers.
    doubts: dict[Doubt, str] = field(default_factory=dict)
    roles: dict[str, Need] = field(default_factory=dict)  # By the words that stood for each.


class OwnerCells:
    """Reads the cells of one column, whose other cells help to tell where a name ends."""

    def __init__(self, values: Iterable[Any], staff: Staff, slash: str | None) -> None:
        self._staff, self._slash, self._knows_teams = staff, slash, reads(TEAMS)
        texts = set(map(self._tidied, {value for value in values if isinstance(value, str)}))
        # Beside semicolons, a comma belongs to a name such as "Smith, Ann".
        has_both = any(";" in text and re.search(r",(?![^][]*\])", text) for text in texts)
        self._strong = re.compile(rf"[;|\r\n；]{_OUTSIDE}")
        self._comma = re.compile(rf"[、，{'' if has_both else ','}]{_OUTSIDE}")
        parts = {part for text in texts for part in self._strong.split(text)}
        items = {caseless(item) for part in parts for item in self._comma.split(part)}
        joiner = re.compile(f"{_OR}|{_JOINER.pattern}") if self._knows_teams else _JOINER
        self._mentions = Counter(piece for item in items for piece in set(joiner.split(item)))
        self._seen: dict[str, Cell] = {}

    def read(self, value: Any) -> Cell:
        if isinstance(value, str) and value in self._seen:
            return self._seen[value]
        self._cell = Cell()
        self._value(value)
        self._cell.shares += sum(amount.denominator != 1 for _, amount in self._cell.amounts)
        if isinstance(value, str):
            self._seen[value] = self._cell
        return self._cell

    def _tidied(self, text: str) -> str:
        for pattern, plain in _TIDIER if self._knows_teams and not self._staff.lists(text) else ():
            text = pattern.sub(plain, text)
        return text

    def _value(self, value: Any) -> None:
        if isinstance(value, str) and value[:1] + value[-1:] in ("{}", "[]"):
            value = literal(value, value[1:-1])
        if isinstance(value, Mapping):
            self._cell.amounts += [(_name(name), _amount(n, name)) for name, n in value.items()]
        elif isinstance(value, list | tuple | set | frozenset):
            for item in value:
                if isinstance(item, list | tuple) and all(isinstance(n, str) for n in item):
                    self._choose(Need(tuple(map(_name, item))), str(item))
                elif isinstance(item, Mapping):
                    self._value(item)
                else:
                    self._item(_name(item), is_whole=True)
        else:
            for part in self._strong.split(self._tidied(_name(value))):
                self._part(part.strip())

    def _part(self, text: str) -> None:
        """Commas separate what a job needs, unless they list the names of a choice."""
        items = [item.strip() for item in self._comma.split(text)]
        if len(items) > 1 and self._is_choice(text):
            ends_in_or = _HAS_OR.search(f" {items[-1]}") and not _BESIDE_A_CHOICE.search(text)
            is_list = ends_in_or and all(map(self._is_one_name, items[:-1]))
            if is_list or (_SOME_OF.match(text) and not self._is_choice(items[0], by_or=True)):
                if not (_SOME_OF.match(text) or _HAS_OR.match(f" {items[-1]}")):
                    self._cell.doubts[Doubt.LIST] = text
                self._item(text, is_whole=False)
                return
        for item in items:
            self._item(item, is_whole=False)

    def _item(self, text: str, *, is_whole: bool) -> None:
        if _NO_VALUE.fullmatch(text):
            raise InputError(f"the resource is {text}, a formula with no value")
        if self._is_choice(text):
            pieces = _BESIDE_A_CHOICE.split(text)
            is_open = any(self._is_choice(piece) and "(" not in piece for piece in pieces)
            if len(pieces) > 1 and is_open and not _SOME_OF.match(text):
                self._cell.doubts[Doubt.AND_OR] = text
            for piece in [text] if _SOME_OF.match(text) and "(" not in text else pieces:
                (self._choice if self._is_choice(piece) else self._single)(piece)
        elif is_whole or self._is_given(text) or (self._knows_teams and self._is_nobody(text)):
            self._single(text)
        elif "/" in text and self._slash == "either":
            for piece in re.split(_AND, text):
                is_choice = "/" in piece and not self._is_given(piece)
                (self._choice if is_choice else self._single)(piece)
        else:
            if "/" in text and not self._slash:
                self._cell.doubts[Doubt.SLASH] = text
            # "Ann/Bob" is two people if either is met elsewhere, and "UI/UX" is one if not.
            pieces = _JOINER.split(text)
            for piece in pieces if any(map(self._is_met_elsewhere, pieces)) else [text]:
                self._single(piece)

    def _single(self, text: str) -> None:
        name, amount = _with_amount(text)
        is_bare, name = name == text, self._as_listed(name)
        if self._is_nobody(name) and is_bare:
            self._cell.is_undecided |= name.casefold() not in NOTHING
        elif need := self._need(name):
            count = need.number and need.number * math.ceil(amount)
            need = self._cell.roles[text] = need._replace(number=count)
            self._cell.shares += amount.denominator != 1
            self._choose(need, text)
        else:
            self._cell.amounts.append((name, amount))

    def _choice(self, text: str) -> None:
        lead = _SOME_OF.fullmatch(_unbracketed(text))
        names: list[str] = []
        for option in self._options(_unbracketed(lead["list"] if lead else text)):
            remark = _WITH_REMARK.fullmatch(option[:_LONGEST_ITEM])
            length = remark and with_either_mark(remark["remark"])
            if remark and length and length[0].unit not in (None, PERCENT):
                option, self._cell.doubts[Doubt.LENGTHS] = remark["name"], text
            name, amount = _with_amount(option)
            name = self._as_listed(name)
            need = self._need(name)
            self._cell.shares += amount.denominator != 1
            if amount > 1 or (need and need.number != 1):
                raise InputError(f"{quoted(text)} is a choice, which takes one of each name only")
            if need:
                self._cell.roles[option] = need
                names += need.names
            elif self._is_nobody(name):
                self._cell.is_undecided = True
            elif self._staff.roles and not self._is_met_elsewhere(name):
                raise self._staff.unknown(name)
            else:
                names.append(name)
                if self._has_another_name_in_it(name):
                    self._cell.doubts[Doubt.WORDS] = name
        self._choose(Need(tuple(names), count_in(lead and lead["count"])), text)

    def _options(self, text: str) -> Iterator[str]:
        for option in filter(None, map(str.strip, _HAS_OR.split(text))):
            pieces = [piece.strip() for piece in re.split(rf"[,、，]{_OUTSIDE}", option)]
            is_list = self._comma.search(option) or any(map(self._is_met_elsewhere, pieces))
            for piece in pieces if is_list and not self._is_given(option) else [option]:
                names = [name.strip() for name in _JOINER.split(piece)]
                are_names = self._slash == "either" or any(map(self._is_met_elsewhere, names))
                are_names = are_names or not _HAS_OR.search(text)
                yield from names if are_names and not self._is_given(piece) else [piece]

    def _choose(self, need: Need, text: str) -> None:
        names, count = tuple(dict.fromkeys(need.names)), need.number
        if not names:
            raise InputError(f"{quoted(text)} is an empty list to choose from")
        if count == 0:
            raise InputError(f"{quoted(text)} asks for nobody")
        if count is None:
            self._cell.amounts += [(name, 1) for name in names]
        elif len(names) == 1 and 1 < count <= self._staff.capacity(names[0]):
            self._cell.amounts.append((names[0], count))
        elif count > len(names):
            there = "is" if len(names) == 1 else "are"
            raise InputError(
                f"{quoted(text)} asks for {count:,}, but there {there} only {listed(names)}"
            )
        elif count > MOST_LISTS:
            raise InputError(f"{quoted(text)} is over the limit of {MOST_LISTS} to choose")
        else:
            self._cell.one_of += [names] * count

    def _need(self, name: str) -> Need | None:
        if not self._knows_teams or self._staff.lists(name):
            return None
        need = self._staff.need(name)
        if need:
            return need
        if self._staff.roles and is_surely_a_role(name):
            raise self._staff.unknown(name)
        if seems_a_role(name) and not self._staff.roles:
            self._cell.doubts[Doubt.NO_ROLES] = name
        elif _NOT_OF_A_NAME.search(name) and not self._is_nobody(name):
            self._cell.doubts[Doubt.WORDS] = name
        return None

    def _as_listed(self, text: str) -> str:
        """Here "Ann (backend)" and "Ann" may be Ann Lee, and "TBD (backend)" is the role."""
        match = self._knows_teams and len(text) <= _LONGEST_ITEM and _WITH_REMARK.fullmatch(text)
        if match and not self._is_given(text):
            is_role = bool(self._staff.roles and self._staff.need(match["remark"]))
            if self._is_nobody(match["name"]):
                return match["remark" if is_role else "name"]
            if is_role and self._staff.person(match["name"]):
                text = match["name"]
        if name := self._staff.full_name(text):
            self._cell.roles[text] = Need((name,))
        return name or text

    def _is_choice(self, text: str, *, by_or: bool = False) -> bool:
        if not self._knows_teams or self._is_given(text):
            return False
        return bool(_HAS_OR.search(text) or (not by_or and _SOME_OF.match(text)))

    def _is_one_name(self, text: str) -> bool:
        has_more = _HAS_OR.search(text) or _with_amount(text)[0] != text
        return not (has_more or self._staff.need(text))

    def _has_another_name_in_it(self, text: str) -> bool:
        """As "Bob if needed" has, where Bob is met elsewhere."""
        parts = re.findall(r"\w+", caseless(text))
        return (
            parts != [caseless(text)]
            and not self._is_given(text)
            and any(self._mentions[part] for part in parts)
        )

    def _is_given(self, text: str) -> bool:
        """Whether all of ``text`` is a name or a role that the user has listed."""
        return self._knows_teams and bool(self._staff.lists(text) or self._staff.need(text))

    def _is_met_elsewhere(self, text: str) -> bool:
        is_staff = self._is_given(text) or self._staff.full_name(text)
        return self._mentions[caseless(text)] > 1 or bool(is_staff)

    def _is_nobody(self, text: str) -> bool:
        is_undecided = self._knows_teams and _UNDECIDED.fullmatch(text)
        return text.casefold() in NOBODY or bool(is_undecided and not self._staff.lists(text))


@lru_cache(maxsize=4096)
def is_plain_name(name: str) -> bool:
    """Whether a cell can give ``name`` as it is, beside any others."""
    has_a_meaning = name.casefold() in NOBODY or _UNDECIDED.fullmatch(name) or _SOME_OF.match(name)
    has_a_meaning = has_a_meaning or seems_a_role(name) or _HAS_OR.search(name)
    return bool(_PLAIN_NAME.fullmatch(name)) and not has_a_meaning


def _name(value: object) -> str:
    return job_id(value, "a resource's name")


def _unbracketed(text: str) -> str:
    return text[1:-1].strip() if re.fullmatch(r"\([^()]*\)", text) else text


def _with_amount(text: str) -> tuple[str, Amount]:
    forms: Sequence[re.Pattern[str]] = _WITH_AMOUNT if len(text) <= _LONGEST_ITEM else ()
    if match := next(filter(None, (form.fullmatch(text) for form in forms)), None):
        return match["name"].strip(), _amount(match["amount"], match["name"])
    return text, 1


def _amount(value: object, name: object) -> Amount:
    what = f"the amount of {quoted(name)}"
    length = parse_length(value, what)
    if not length or length[0].unit not in (None, PERCENT) or length[0].amount < 0:
        raise InputError(f"{what} must be a number that is 0 or more, not {quoted(value)}")
    return Fraction(length[0].amount, 100) if length[0].unit else length[0].amount
