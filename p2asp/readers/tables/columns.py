"""Lets the cells decide which column holds the ids, and which the links to them.

The id column is the one that the entries of a link column resolve to. Names break ties.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.notes import Notes
from p2asp.readers.options import Options
from p2asp.readers.roles.finding import (
    Roles,
    assign_roles,
    candidates,
    column_option,
    find_column,
    of_jobs,
)
from p2asp.readers.roles.headings import plan_role, rank
from p2asp.readers.roles.hints import names_something_else
from p2asp.readers.roles.vocabulary import LINK_ROLES
from p2asp.readers.tables.evidence import Evidence, Fit
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.tables.outline import begins_with_row_zero, has_one_outermost_row
from p2asp.readers.tables.unnamed_links import find_links
from p2asp.readers.text.words import normal

_COLUMNS_TRIED = 60
_KEYS_TRIED = 8
_DOTTED = re.compile(r"[0-9]+\.[0-9]")


@dataclass
class Reading:
    """With ``numbers``, which gives each row its id, the column for "id" holds only labels."""

    roles: Roles
    numbers: dict[int, str] | None = None
    notes: Notes = field(default_factory=Notes)


def choose_columns(table: Table, rows: Sequence[Row], options: Options) -> Reading:
    chosen, evidence = of_jobs(options.columns), Evidence(table, rows)
    picks = {role: name for role, name in options.columns.items() if name}
    named_by_user = Roles(table.header, {r: find_column(table.header, picks[r]) for r in picks})
    reserved = named_by_user.taken(but=chosen)  # For the plan.
    hidden = reserved - named_by_user.taken(but=picks.keys() - chosen)
    names = ["" if position in hidden else name for position, name in enumerate(table.header)]
    roles = Roles(table.header, assign_roles(names, chosen, find=find_column))
    reading = Reading(roles)
    settled = (roles.keys() - {"id", "label"} | roles.keys() & chosen.keys()) - {"outline"}
    taken = reserved | {position for role in settled for position in roles[role]}
    free = [position for position in range(len(names[:_COLUMNS_TRIED])) if position not in taken]
    spare = [p for p in free if not (plan_role(names[p]) or names_something_else(names[p]))]
    named = [position for position in candidates(names, "id") if position not in taken]
    if "id" in chosen:
        keys = roles.get("id", [])
    else:  # A "Stage" or a "Description" may name the jobs, but a "Duration" does not number them.
        worded = (p for p in free if any(t[0].isalpha() for _, t in evidence.cells(p)[:1]))
        # So may a "Week" that counts the rows, if a column is named as the links to them.
        may_count = roles.links and 0 in free and not plan_role(names[0])
        counting = [0] if may_count and evidence.counts_rows(0) else []
        others = filter(evidence.is_key, dict.fromkeys([*named, *spare, *worded, *counting]))
        keys = [*dict.fromkeys([*named[:1], *islice(others, _KEYS_TRIED)])]
    if not {*roles, *chosen}.intersection(LINK_ROLES):
        unnamed = [position for position in spare if position not in named]
        roles |= find_links(evidence, keys, unnamed, named, reading.notes)
    if chosen.get("id") == "":
        roles["id"] = roles.get("label") or named[:1] or spare[:1] or [0]
        _count_rows(evidence, reading)
    elif "id" not in chosen and any(map(evidence.cells, roles.links)):
        _choose_ids(evidence, keys, reading)
    elif "id" not in roles and table.header_row:
        _fall_back_on_a_key(evidence, free, reading)
    if "label" not in chosen and reading.numbers is None:
        used = roles.taken(but=["label", "outline"])
        labels = [position for position in candidates(names, "label") if position not in used]
        roles.pop("label", None)
        roles |= {"label": labels[:1]} if labels else {}
    if "id" in roles and "id" not in chosen:
        reading.roles = Roles(table.header, {r: roles.get(r, []) for r in (*chosen, "id", *roles)})
    return reading


def _choose_ids(evidence: Evidence, keys: Sequence[int], reading: Reading) -> None:
    names, named, links = evidence.header, candidates(evidence.header, "id"), reading.roles.links
    usual = reading.roles.get("id", [None])[0]
    first = Fit() if usual is None else evidence.fit(links, usual, {*named} - {usual})
    is_kept = usual is not None and evidence.is_key(usual) and _is_good(first, names[usual])
    fits = {
        key: fit
        for key in keys
        if key != usual and key not in links and (key in named or first.share < 0.5)
        if (fit := evidence.fit(links, key)).share >= 0.7 and fit.is_acyclic
    }
    best = max((fit.share for fit in fits.values()), default=0)
    rivals = [key for key, fit in fits.items() if fit.share == best and best >= first.share]
    differing = [key for key in rivals if fits[key].links != first.links]
    if first.by_name and not is_kept:  # The column that the links themselves give is the id.
        differing = differing or [key for key in rivals if rank(names[key], "label") is None]
    if usual is not None and _is_unique_id(names, usual, links):
        _prefer_row_numbers(evidence, first, differing, reading)
    elif usual is not None and (is_kept or not differing):
        if first.is_whole and differing:
            reading.notes.warn(
                f"the links were matched with {quoted(names[usual])}. They also fit "
                f"{quoted(names[differing[0]])}; {column_option('id', names[differing[0]])} reads "
                "them so."
            )
        elif _may_count_rows(evidence, usual, links, first):
            _try_row_numbers(evidence, reading)
    elif rivals:
        key, *others = differing or rivals
        other = next((p for p in others if fits[p].links != fits[key].links), None)
        if other is not None and key not in named:
            raise _either(names[key], names[other])
        reading.roles["id"] = [key]
        if key not in named and fits[key].is_numeric and not _counts_up(evidence, key):
            raise InputError(
                f"the links fit only the numbers in {quoted(names[key])}. If those are the ids, "
                f"give {column_option('id', names[key])}; if the links count rows, --column id="
            )


def _is_good(fit: Fit, name: str) -> bool:
    """Most links give ids, or all give the names that stand beside a proper id."""
    if not fit.by_name:
        return fit.share >= 0.5
    return fit.is_whole and fit.by_name >= len(fit.links) and rank(name, "label") is None


def _is_unique_id(names: Sequence[str], key: int, links: Sequence[int]) -> bool:
    """Whether this is MS Project's "Unique ID", by which only "Unique ID Predecessors" go."""
    is_exported = all(normal(names[p]) in ("predecessors", "successors") for p in links)
    return is_exported and normal(names[key]) == "uniqueid"


def _prefer_row_numbers(
    evidence: Evidence, first: Fit, differing: list[int], reading: Reading
) -> None:
    unique, links = reading.roles.name("id"), reading.roles.links
    counted = evidence.fit_to_ids(links, _numberings(evidence)[0])
    if differing:
        reading.roles["id"] = [differing[0]]
        reading.notes.warn(
            f"the links were matched with {quoted(evidence.header[differing[0]])}, as MS Project "
            f"exports them. To match them with {quoted(unique)}, give "
            f"{column_option('id', unique)}."
        )
    elif counted.is_whole and counted.is_acyclic and counted.links != first.links:
        raise _either(unique, "")


def _try_row_numbers(evidence: Evidence, reading: Reading) -> None:
    """Planning programs export links as row numbers, and often leave those numbers out."""
    numberings, links = _numberings(evidence), reading.roles.links
    fits = [evidence.fit_to_ids(links, numbers) for numbers in numberings]
    sound = [fit.links for fit in fits if fit.is_whole and fit.is_acyclic]
    if fits[0].is_whole and fits[0].is_acyclic and sound.count(fits[0].links) == len(sound):
        reading.numbers = numberings[0]
        if _is_outline(evidence, reading.roles["id"][0]):
            reading.roles["id"] = reading.roles.get("label", reading.roles["id"])
        row, number = next(iter(reading.numbers.items()))
        reading.notes.warn(
            "no column holds the numbers that the links give, so they were read as counting the "
            f"rows from {number} at {evidence.table.unit} {row}."
        )


def _may_count_rows(evidence: Evidence, key: int, links: Sequence[int], fit: Fit) -> bool:
    """Whether the links fail as ids, beside ids that are names or an outline's 1.1 and 1.2."""
    if not any(text[0].isdigit() for _, text in evidence.cells(key)[:1]):
        return not fit.resolved
    gives_codes = any(_is_outline(evidence, position) for position in links)
    return not fit.is_whole and _is_outline(evidence, key) and not gives_codes


def _is_outline(evidence: Evidence, position: int) -> bool:
    return any(_DOTTED.match(text) for _, text in evidence.cells(position))


def _numberings(evidence: Evidence) -> list[dict[int, str]]:
    """Ways to number the rows, the usual one first: without and with the blank ones. Unless the
    outline says where to begin, also from 0 and as a spreadsheet does."""
    rows = evidence.all_rows
    first = 0 if begins_with_row_zero(evidence.header, rows) else 1
    usual = [
        {row.number: str(count) for count, row in enumerate(rows, first)},
        {row.number: str(row.number - rows[0].number + first) for row in rows},
    ]
    others = [
        {row.number: str(count) for count, row in enumerate(rows)},
        {row.number: str(row.number) for row in rows},
    ]
    return usual + others if first else usual


def _count_rows(evidence: Evidence, reading: Reading) -> None:
    """Numbers the rows, as the user asked."""
    reading.numbers = _numberings(evidence)[0]
    if begins_with_row_zero(evidence.header, evidence.all_rows):
        reading.notes.tell("The rows were counted from 0, as the outline counts the first.")
    elif reading.roles.links and has_one_outermost_row(evidence.header, evidence.all_rows):
        reading.notes.warn(
            "the rows were counted from 1. If the first is MS Project's summary of the whole "
            "project, the links count it as 0: then delete it."
        )


def _fall_back_on_a_key(evidence: Evidence, free: Sequence[int], reading: Reading) -> None:
    """With no links to point at them, the jobs of a timed plan go by its first column of names."""
    timed = {plan_role(name) for name in evidence.header}
    if "duration" not in timed and not {"start", "finish"} <= timed:
        return
    unknown = [p for p in free if evidence.header[p] and not plan_role(evidence.header[p])]
    keys = [p for p in unknown if evidence.is_unique(p)]
    if any(evidence.fit([p], key).upward == 1 for key in keys[:3] for p in unknown if p != key):
        return  # That column may hold links, which only the user can tell.
    worded = [p for p in keys if all(any(map(str.isalpha, t)) for _, t in evidence.cells(p))]
    for key in (worded or [p for p in keys if p == 0])[:1]:
        reading.roles["id"] = [key]
        reading.notes.warn(
            f"{quoted(evidence.header[key])} was taken to name the jobs, as it is the first column "
            "that differs in every row. Choose another with --column id=NAME."
        )


def _counts_up(evidence: Evidence, key: int) -> bool:
    texts = [text for _, text in evidence.cells(key)]
    return not key or texts == sorted(texts, key=lambda text: (len(text), text))


def _either(first: str, second: str) -> InputError:
    other = f"{quoted(second)}" if second else "the numbers of the rows"
    option = column_option("id", second) if second else "--column id="
    return InputError(
        f"the links fit both {quoted(first)} and {other}, with different results; "
        f"choose with {column_option('id', first)} or {option}"
    )
