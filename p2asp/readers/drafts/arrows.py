"""Adds the edges of a graph, with the types and lags that their fields give."""

import re
from collections.abc import Iterable, Mapping

from p2asp.messages.notes import UnusedEdgeFields
from p2asp.messages.wording import quoted
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.text.link_text import WrittenLink, link_type
from p2asp.readers.text.words import NOTHING, normal

_BACKWARDS = ("dependson", "depends", "requires", "needs", "blockedby", "isblockedby", "imports")
_TYPE_FIELD = re.compile("type|kind|relation|link")


def add_arrow(
    draft: Draft, first: str, second: str, fields: Mapping[str, object], *, is_typed: bool = False
) -> None:
    """``is_typed``: a link that is not finish-to-start is left out where types are not used."""
    kind = lag = None
    for key, value in fields.items():
        name, text = normal(str(key)), str(value).strip()
        if text.casefold() in NOTHING:
            continue
        if re.fullmatch(r"(min|time)?lag(time|days?|slots?)?", name):
            lag = f"{text}d" if "day" in name and text[-1].isdigit() else value
        elif re.fullmatch(r"lag(hours|hrs|h|weeks|minutes|seconds)", name):
            lag = f"{text} {name[3:]}" if text[-1].isdigit() else value
        elif _TYPE_FIELD.search(name) and (link_type(text) or re.fullmatch("[A-Z]{2}", text)):
            kind = text
        else:
            continue
        draft.links.detail_fields[key] += 1
    if second in draft.by_id:
        is_plain = kind is None and lag is None
        link = first if is_plain else WrittenLink(first, kind, lag, is_arrow=not is_typed)
        draft.link(draft.by_id[second], [link])
    else:
        draft.unknown(f"an edge leads from {quoted(first)} to", second, "target", first)


def report_edge_fields(draft: Draft, fields: Iterable[tuple[str, object]]) -> None:
    """Counts the names and values that edges carry."""
    for name, value in fields:
        draft.links.fields[name] += 1
        if isinstance(value, str) and normal(value) in _BACKWARDS:
            draft.links.backwards = f"the file's edges are marked {quoted(value)}"
    draft.notes += [UnusedEdgeFields(draft.links.fields)] if draft.links.fields else []
