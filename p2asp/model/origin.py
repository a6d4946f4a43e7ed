"""Where an instance came from: kept to give a table back with dates, and to try edits on it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class Origin(NamedTuple):
    """Rows go by their numbers in the file. ``rows`` has summaries and finished jobs too."""

    content: bytes | tuple[str, str]  # A workbook, or delimited text and its separator.
    sheet: str | None
    header_row: int  # 0 if there is no header.
    first_row: int
    rows: Mapping[str, int]
    groups: Mapping[str, Sequence[str]]  # Each summary, with the ids directly under it.


class File(NamedTuple):
    """All that it takes to read an instance again."""

    data: bytes
    name: str
    options: Any  # The readers' ``Options``.
