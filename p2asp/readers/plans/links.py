"""Settles the type and the lag of each link, or leaves them out."""

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted
from p2asp.model.job import LINK_TYPES
from p2asp.readers.drafts.draft import Dependency, Entry
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.drafts.unused import FLATTENED, LAGS, OTHER_LINKS
from p2asp.readers.plans.columns import Column, Columns
from p2asp.readers.text.length_text import Term, counting, parse_length, required_length
from p2asp.readers.text.link_text import WrittenLink, link_type


def read_links(columns: Columns, timing: Timing) -> None:
    """Makes each written link a ``Dependency``, or a bare id if types and lags are not in use."""
    draft = columns.draft
    if "links" not in draft.parts:
        _drop_details(columns)
        return
    for column in _link_columns(columns):
        _spread(columns, column)
    if draft.links.have_details:
        draft.notes += columns.short_units.warnings
        for entry in draft.entries:
            entry.after = [_settled(link, entry, columns, timing) for link in entry.after]


def _link_columns(columns: Columns) -> list[Column]:
    """Columns beside the list of predecessors, which give a type or a lag to the row's links."""
    found = (
        columns.first("linktype", lambda value: link_type(_items(value)[0]))
        or _plain_type_column(columns),
        columns.first("lag"),
    )
    return [column for column in found if column]


def _plain_type_column(columns: Columns) -> Column | None:
    """A column called "Type" is about links only if it holds nothing but their codes."""
    if "linktype" in columns.chosen or not columns.draft.layout.names:
        return None
    for name in columns.names:
        if name.lower() in ("type", "link", "tipo", "typ"):
            column = columns.named("linktype", name, is_guess=True)
            if column.cells and all(i in LINK_TYPES for _, v in column.cells for i in _items(v)):
                return column
    return None


def _drop_details(columns: Columns) -> None:
    """Keeps the links that are finish-to-start, without their lags, and counts the rest."""
    draft = columns.draft
    for column in _link_columns(columns):
        for entry, value in column.cells:
            for item in _items(value) if entry.after else ():
                if column.role == "lag":
                    draft.unused[LAGS] += _is_lag(item)
                elif (kind := link_type(item)) in OTHER_LINKS:
                    draft.unused[FLATTENED[str(kind)]] += 1
    for entry in draft.entries if draft.links.have_details else ():
        kept = []
        for link in entry.after:
            if isinstance(link, WrittenLink):
                kind = link_type(link.type) or "FS"
                if kind != "FS" and not link.is_arrow:
                    draft.unused[OTHER_LINKS[kind]] += 1
                    continue
                if kind != "FS":
                    draft.unused[FLATTENED[kind]] += 1
                draft.unused[LAGS] += _is_lag(link.lag)
            kept.append(str(link))
        entry.after = kept
    draft.links.have_details = False


def _settled(link: str, entry: Entry, columns: Columns, timing: Timing) -> str:
    if not isinstance(link, WrittenLink):
        return link
    try:
        kind = "FS" if link.type is None else link_type(link.type)
        if kind is None:
            raise InputError(f"unknown type {quoted(link.type)}; use {listed(LINK_TYPES)}")
        lag = 0 if link.lag is None else columns.short_units.spelt_out(link.lag)
        length = required_length(lag, "the lag", columns.options.decimal)
        return Dependency(link, kind, timing.amount(length, columns.draft.by_id[link].duration))
    except InputError as error:
        place = f"{columns.draft.describe(entry)}, the link to {quoted(link)}"
        raise InputError(f"{place}: {error}") from None


def _spread(columns: Columns, column: Column) -> None:
    field, unit = ("lag", column.heading.unit) if column.role == "lag" else ("type", None)
    with columns.reading(column) as cells:
        for entry, value in cells:
            items = _items(value)
            if not entry.after:
                continue
            if len(items) != len(entry.after):
                if field == "type" and len(items) > 1:
                    raise InputError(f"{quoted(value)} needs one type, or one for each link")
                items = [value] * len(entry.after)
            for index, item in enumerate(items):
                link = entry.after[index]
                if not isinstance(link, WrittenLink):
                    link = entry.after[index] = WrittenLink(link, None, None)
                length = unit and parse_length(item, "the lag", columns.options.decimal)
                if getattr(link, field) is None:
                    setattr(link, field, counting(length, unit) if length else item)
    columns.draft.links.have_details = True
    columns.take(column, keep=column.name == "lag")  # The ready rule of that name reads it.


def _items(value: object) -> list[object]:
    if isinstance(value, str):
        return [item.strip() for item in value.replace(";", ",").split(",")]
    return value if isinstance(value, list) and value else [value]


def _is_lag(value: object) -> bool:
    if isinstance(value, tuple) and all(isinstance(term, Term) for term in value):
        return any(term.amount for term in value)
    return any(digit in str(value) for digit in "123456789")
