"""Keeps a job's other fields, and reports those that the model does not use."""

import re
from collections import Counter
from collections.abc import Collection

from p2asp.messages.notes import FieldList, KeptAttributes, UnusedEdgeFields
from p2asp.messages.wording import quoted
from p2asp.model.job import JOB_FIELDS
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.unused import DURATIONS
from p2asp.readers.roles.finding import Roles, column_option
from p2asp.readers.roles.hints import resembled_role
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.words import normal

_COREQUISITES = ("corequisite", "corequisites")
_FRACTION = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?")
_MEANINGS = {"deadline": "deadlines", "release": "release times"}
_TRUTHS = {"true": True, "false": False}


def attribute_name(name: str) -> str:
    """``name``, unless a job's own field is called so."""
    return f"other_{name}" if name in JOB_FIELDS else name


def attribute_value(text: str) -> bool | int | float | str:
    """The value that JSON would give. What a number would not keep, as in 03 or 1.10, is text."""
    if (number := plain_integer(text)) is not None:
        return number
    if _FRACTION.fullmatch(text) and repr(float(text)) == text:
        return float(text)
    return _TRUTHS.get(text.lower(), text)


def adopt_roles(draft: Draft, roles: Roles) -> None:
    """Records the columns that are used, and warns of others that look as if they should be."""
    chosen = draft.options.columns
    draft.layout.headers = {r: roles.name(r) for r in ("deadline", "release") if r in roles}
    guessed = (role for role in roles if role not in chosen and roles.name(role) != role)
    draft.layout.guesses = {role: roles.advice(role) for role in guessed}
    for name in dict.fromkeys(roles.spare):
        if (role := resembled_role(name)) and role not in chosen:
            draft.notes.warn(
                f"{quoted(name)} looks as if it held {_MEANINGS.get(role, 'dependencies')}, but "
                f"was only kept as an attribute. To use it, give {column_option(role, name)}."
            )


def report_attributes(draft: Draft, roles: Roles) -> None:
    """Counts corequisites, and lists every attribute."""
    draft.unused[DURATIONS] += 0  # They are counted later, and listed in this place.
    counts = _counts(draft)
    for name in counts:
        if "coreq" in normal(name):
            cells = (str(e.attributes[name]) for e in draft.entries if name in e.attributes)
            draft.unused[_COREQUISITES] += sum(len(re.split("[,;]", cell)) for cell in cells)
    draft.notes += [KeptAttributes(counts)] if counts else []
    # Rules can still find a column such as "name" after it was taken for the label.
    if "label" in roles and (name := roles.name("label")) not in JOB_FIELDS:
        draft.layout.label_copy = name
        for entry in draft.entries:
            if entry.label and isinstance(entry.label, str):
                number = plain_integer(entry.label)
                entry.attributes.setdefault(name, entry.label if number is None else number)


def unlist_used_fields(draft: Draft, used: Collection[str]) -> None:
    """Corrects the lists of attributes and of edges' fields, once a plan has ``used`` some."""
    lists: list[FieldList] = []
    if used:
        gone = {*used, draft.layout.label_copy}
        lists.append(KeptAttributes({k: n for k, n in _counts(draft).items() if k not in gone}))
    if "links" in draft.parts and draft.links.detail_fields:
        lists.append(UnusedEdgeFields(draft.links.fields - draft.links.detail_fields))
    for listing in lists:
        for at in [k for k, note in enumerate(draft.notes) if type(note) is type(listing)][:1]:
            draft.notes[at : at + 1] = [listing] if listing.counts else []


def _counts(draft: Draft) -> Counter[str]:
    return Counter(name for entry in draft.entries for name in entry.attributes)
