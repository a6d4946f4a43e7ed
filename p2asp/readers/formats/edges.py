"""Pairs of jobs with no header, one pair in each line: the first comes before the second."""

import re

from p2asp.messages.errors import InputError
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.tables.edge_list import add_edge
from p2asp.readers.tables.separated import separated_rows
from p2asp.readers.text.source import Source
from p2asp.readers.text.text_cells import unguarded
from p2asp.readers.text.words import normal

_COMMENT = re.compile(r"(?<![^\r\n])[ \t]*#[^\r\n]*")
_EDGE_DATA = re.compile(r"[ \t]\{[^\r\n{}]*\}(?![^\r\n])")  # As networkx writes it.
_DATA = ("set of edge attributes", "sets of edge attributes")
_HEADERS = (("source", "target"), ("from", "to"))


def read(source: Source, draft: Draft) -> None:
    text = _COMMENT.sub("", source.text)
    draft.unused[_DATA] += sum(data[1:] != "{}" for data in _EDGE_DATA.findall(text))
    text = _EDGE_DATA.sub("", text).replace(" -> ", "\t")
    separator = next((mark for mark in "\t,;" if mark in text), " ")
    for row in separated_rows(text, separator):
        limits.ROWS.check(row.number)
        jobs = [unguarded(cell) for cell in row.filled]
        if len(jobs) > 2:
            raise InputError(f"line {row.number}: expected one or two jobs, not {len(jobs)} values")
        if draft.entries or tuple(map(normal, jobs)) not in _HEADERS:
            add_edge(draft, jobs, row.number, {})
        else:
            draft.notes.tell(f"Line {row.number} was taken as a header.")
    draft.notes.tell("Read as an edge list: in each line the first job comes before the second.")
