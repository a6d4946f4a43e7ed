"""Adds jobs that are given as records of named fields: JSON objects, or the nodes of a graph."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted, suggestion
from p2asp.readers import limits
from p2asp.readers.drafts.attributes import (
    adopt_roles,
    attribute_name,
    attribute_value,
    report_attributes,
)
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.roles.finding import assign_roles, of_jobs

Record = Mapping[str, Any]
UNDIRECTED = "the graph is undirected, so it does not say which job comes first"
_NODE_ROLES = ("deadline", "release", "label")
_MOST_KEYS = 20


class Fields:
    """The keys that ``records`` use, and the role of each. Notes on both go to ``draft``.

    The roles in ``guessed`` go by their usual names, and the rest of ``own`` by their own.
    """

    def __init__(
        self,
        records: Iterable[Record],
        draft: Draft,
        guessed: Sequence[str],
        own: Sequence[str] = (),
    ) -> None:
        names = list(dict.fromkeys(chain.from_iterable(records)))
        limits.COLUMNS.check(len(names))
        named = {role: role for role in own if role in names and role not in guessed}
        self.roles = assign_roles(names, named | dict(draft.options.columns), guessed)
        self.keys = {role: [names[p] for p in found] for role, found in self.roles.items()}
        self._role_of = {key: role for role, keys in self.keys.items() for key in keys}
        if renamed := [role for role, keys in self.keys.items() if keys != [role]]:
            draft.notes.tell(f"Fields used: {self.roles.describe(*renamed)}.")
        adopt_roles(draft, self.roles)

    def entry(self, name: str, place: int, record: Record) -> Entry:
        """The job ``name``, without its links."""
        entry = Entry(name, place)
        for key, value in record.items():
            role = self._role_of.get(key)
            if role is None:
                entry.attributes[attribute_name(key)] = value
            elif role in _NODE_ROLES and value is not None:
                holder = entry if role == "label" else entry.written
                if getattr(holder, role) not in (None, value):
                    raise InputError(f"job {quoted(name)} has two different values for {role}")
                is_numbered = role == "label" and type(value) in (int, float)
                setattr(holder, role, str(value) if is_numbered else value)
        return entry


def add_nodes(draft: Draft, nodes: Sequence[tuple[str, Record]], *, are_text: bool = False) -> None:
    """Adds a graph's nodes, each an id and its attributes. ``are_text``: values have no types."""
    limits.JOBS.check(len(nodes))
    if wrong := [role for role in of_jobs(draft.options.columns) if role not in _NODE_ROLES]:
        raise InputError(
            f"--column {wrong[0]}= does not apply to a graph, whose nodes and edges give the ids "
            "and the dependencies"
        )
    fields = Fields((record for _, record in nodes), draft, _NODE_ROLES)
    for name, record in nodes:
        entry = draft.add(fields.entry(name, 0, record))
        if are_text:
            entry.attributes = {k: attribute_value(str(v)) for k, v in entry.attributes.items()}
    report_attributes(draft, fields.roles)
    for entry in draft.entries:
        if entry.label in ("", entry.id):
            entry.label = None


def warn_of_other_keys(draft: Draft, keys: Iterable[str], known: Sequence[str]) -> None:
    """Names the top-level keys of a JSON file that are not ``known``."""
    others = [key for key in keys if key not in known]
    for key in others[:_MOST_KEYS]:
        hint = suggestion(key, known) or "."
        draft.notes.warn(f"the top-level key {quoted(key)} was not used{hint}")
    if len(others) > _MOST_KEYS:
        draft.notes.warn(f"nor were {len(others) - _MOST_KEYS:,} more top-level keys.")
