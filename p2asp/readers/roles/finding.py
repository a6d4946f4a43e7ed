"""Decides which column, or which field of a record, plays which role."""

import re
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, printable, quoted, suggestion
from p2asp.readers.notes import Notes
from p2asp.readers.roles.headings import rank
from p2asp.readers.roles.hints import resembled_role
from p2asp.readers.roles.vocabulary import LINK_ROLES, ROLES, Role
from p2asp.readers.text.words import normal

Roles = dict[str, list[int]]
_GUESSED = ("id", "deadline", "release", "after", "before", "label")
_MEANINGS = {
    "deadline": "deadlines",
    "release": "release times",
    "after": "dependencies",
    "before": "dependencies",
}


def assign_roles(
    names: Sequence[str],
    chosen: Mapping[str, str],
    guessed: Iterable[str] = _GUESSED,
    *,
    are_columns: bool = False,
) -> Roles:
    """The positions in ``names`` for each role: as the user ``chosen``, else by usual names.

    If they ``are_columns``, the user may choose one by its letter or number too.
    """
    roles = {
        r: chosen_positions(names, r, name, are_columns) for r, name in of_jobs(chosen).items()
    }
    for role in guessed:
        if role in roles:
            continue
        # The ids or the labels may show the outline.
        taken = positions_of(roles) - set(roles.get("outline", ()))
        found = [position for position in candidates(names, role) if position not in taken]
        # Several columns may hold links, unless one has our own name for them.
        if role not in LINK_ROLES or (found and normal(names[found[0]]) == "after"):
            found = [p for p in found if normal(names[p]) == normal(names[found[0]])]
        roles[role] = found[:1] if role == "label" else found
    return {role: positions for role, positions in roles.items() if positions}


def candidates(names: Sequence[str], role: str) -> list[int]:
    """The positions of the usual names for ``role``, surest first."""
    return _surest_first(rank(name, role) for name in names)


def usual_columns(names: Sequence[str], vocabulary: Mapping[str, Role]) -> Roles:
    """The same for every role of a table that goes with a plan, and that has such a column."""
    return {
        key: found
        for key, role in vocabulary.items()
        if (found := _surest_first(role.ranks.get(role.spelling(name)) for name in names))
    }


def _surest_first(ranks: Iterable[int | None]) -> list[int]:
    return [at for _, at in sorted((own, at) for at, own in enumerate(ranks) if own is not None)]


def of_jobs(chosen: Mapping[str, str]) -> dict[str, str]:
    """Those of the user's choices that make the list of jobs, and are not for the plan."""
    return {role: name for role, name in chosen.items() if not ROLES[role].is_of_plan}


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


def chosen_positions(names: Sequence[str], role: str, name: str, are_columns: bool) -> list[int]:
    """Those that ``--column role=name`` means."""
    positions = (find_column if are_columns else find_name)(names, name) if name else []
    if name and not positions:
        others = [other for other in names if other]
        hint = suggestion(name, others) or (f"; there are {listed(others, 30)}" if others else "")
        raise InputError(f"{column_option(role, name)}: there is no such column{hint}")
    return positions


def called(names: Sequence[str], position: int) -> str:
    return names[position] or f"column {position + 1}"


def describe_roles(names: Sequence[str], roles: Roles) -> str:
    """``id from "Key", after from "Blocked by"``."""
    return ", ".join(
        f"{role} from {listed(list(dict.fromkeys(called(names, p) for p in positions)))}"
        for role, positions in roles.items()
    )


def column_option(role: str, name: str) -> str:
    """The option that gives ``role`` to the column ``name``, ready for a shell."""
    return f"--column {role}={shlex.quote(printable(name[:200]))}"


def advice_on_guesses(
    names: Sequence[str], roles: Roles, chosen: Mapping[str, str]
) -> dict[str, str]:
    """By role: what to add to an error, in case the wrong column was guessed."""
    spare = spare_names(names, roles)
    return {
        role: advice_on_guess(names, role, positions, spare)
        for role, positions in roles.items()
        if role not in chosen and names[positions[0]] != role
    }


def advice_on_guess(
    names: Sequence[str], role: str, positions: list[int], spare: Iterable[str] = ()
) -> str:
    other = next((name for name in spare if resembled_role(name) == role), "NAME")
    return (
        f"Guessed: {describe_roles(names, {role: positions})}. "
        f"Choose another with {column_option(role, other)}"
        + ("." if role == "id" else f", or none with --column {role}=")
    )


def spare_names(names: Sequence[str], roles: Roles) -> list[str]:
    taken = positions_of(roles)
    return [name for position, name in enumerate(names) if position not in taken]


def warn_of_lookalikes(spare: Iterable[str], chosen: Mapping[str, str], notes: Notes) -> None:
    """Names each unused column that looks as if it held times or dependencies."""
    for name in dict.fromkeys(spare):
        if (role := resembled_role(name)) and role not in chosen:
            notes.warn(
                f"{quoted(name)} looks as if it held {_MEANINGS[role]}, but was only kept as an "
                f"attribute. To use it, give {column_option(role, name)}."
            )


def positions_of(roles: Roles, but: Collection[str] = ()) -> set[int]:
    return {position for role in roles if role not in but for position in roles[role]}


def link_positions(roles: Roles) -> list[int]:
    return [position for role in LINK_ROLES for position in roles.get(role, ())]
