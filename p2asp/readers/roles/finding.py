"""Decides which column, or which field of a record, plays which role."""

import re
import shlex
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, printable, suggestion
from p2asp.readers.roles.headings import rank
from p2asp.readers.roles.hints import resembled_role
from p2asp.readers.roles.vocabulary import LINK_ROLES, ROLES, Role
from p2asp.readers.text.words import normal

_Finder = Callable[[Sequence[str], str], list[int]]


class Roles(dict[str, list[int]]):
    """For each role that some of ``names`` play, their positions."""

    def __init__(self, names: Sequence[str], found: Mapping[str, list[int]]) -> None:
        super().__init__({role: positions for role, positions in found.items() if positions})
        self.names = names

    @property
    def links(self) -> list[int]:
        return [position for role in LINK_ROLES for position in self.get(role, ())]

    @property
    def spare(self) -> list[str]:
        taken = self.taken()
        return [name for position, name in enumerate(self.names) if position not in taken]

    def taken(self, but: Collection[str] = ()) -> set[int]:
        return {position for role in self if role not in but for position in self[role]}

    def name(self, role: str) -> str:
        return self.names[self[role][0]]

    def describe(self, *only: str) -> str:
        """``id from "Key", after from "Blocked by"``."""
        names = [name or f"column {number}" for number, name in enumerate(self.names, 1)]
        own = {role: dict.fromkeys(names[p] for p in self[role]) for role in only or self}
        return ", ".join(f"{role} from {listed([*each])}" for role, each in own.items())

    def advice(self, role: str) -> str:
        """What to add to an error, in case the wrong column was guessed."""
        other = next((name for name in self.spare if resembled_role(name) == role), "NAME")
        guess = f"Guessed: {self.describe(role)}. Choose another with {column_option(role, other)}"
        return f"{guess}." if role == "id" else f"{guess}, or none with --column {role}="


def find_name(names: Sequence[str], wanted: str) -> list[int]:
    """The positions of ``wanted``: as it is spelt, or else without case and punctuation."""
    exact = [position for position, name in enumerate(names) if name == wanted]
    return exact or [p for p, name in enumerate(names) if name and normal(name) == normal(wanted)]


def find_column(names: Sequence[str], wanted: str) -> list[int]:
    """Like ``find_name``; failing that, by the column's letter or number, such as C or 3."""
    number = int(wanted) if re.fullmatch("[0-9]{1,5}", wanted) else 0
    for letter in wanted.upper() if re.fullmatch("[A-Z]{1,3}|[a-z]", wanted) else "":
        number = 26 * number + ord(letter) - ord("A") + 1
    return find_name(names, wanted) or ([number - 1] if 0 < number <= len(names) else [])


def assign_roles(
    names: Sequence[str],
    chosen: Mapping[str, str],
    guessed: Iterable[str] = ("id", "deadline", "release", "after", "before", "label"),
    find: _Finder = find_name,
) -> Roles:
    """The roles that make a list of jobs: as the user ``chosen``, else by usual names."""
    roles = {role: picked(names, role, name, find) for role, name in of_jobs(chosen).items()}
    for role in (role for role in guessed if role not in roles):
        # The ids or the labels may show the outline.
        taken = Roles(names, roles).taken() - set(roles.get("outline", ()))
        found = [position for position in candidates(names, role) if position not in taken]
        # Several columns may hold links, unless one has our own name for them.
        if role not in LINK_ROLES or (found and normal(names[found[0]]) == "after"):
            found = [p for p in found if normal(names[p]) == normal(names[found[0]])]
        roles[role] = found[:1] if role == "label" else found
    return Roles(names, roles)


def picked(names: Sequence[str], role: str, name: str, find: _Finder = find_name) -> list[int]:
    """The positions that ``--column role=name`` means."""
    positions = find(names, name) if name else []
    if name and not positions:
        others = [other for other in names if other]
        hint = suggestion(name, others) or (f"; there are {listed(others, 30)}" if others else "")
        raise InputError(f"{column_option(role, name)}: there is no such column{hint}")
    return positions


def candidates(names: Sequence[str], role: str) -> list[int]:
    """The positions of the usual names for ``role``, surest first."""
    return _surest_first(rank(name, role) for name in names)


def usual_columns(names: Sequence[str], vocabulary: Mapping[str, Role]) -> Roles:
    """The same for every role of a table that goes with a plan."""
    ranks = {key: map(r.ranks.get, map(r.spelling, names)) for key, r in vocabulary.items()}
    return Roles(names, {key: _surest_first(each) for key, each in ranks.items()})


def _surest_first(ranks: Iterable[int | None]) -> list[int]:
    return [at for _, at in sorted((own, at) for at, own in enumerate(ranks) if own is not None)]


def of_jobs(chosen: Mapping[str, str]) -> dict[str, str]:
    """Those of the user's choices that make the list of jobs, and are not for the plan."""
    return {role: name for role, name in chosen.items() if not ROLES[role].is_of_plan}


def column_option(role: str, name: str) -> str:
    """The option that gives ``role`` to the column ``name``, ready for a shell."""
    return f"--column {role}={shlex.quote(printable(name[:200]))}"
