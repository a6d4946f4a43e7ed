"""The table that an instance was read from, kept so that it can be given back with dates."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Origin(NamedTuple):
    """Rows go by their numbers in the file. ``rows`` has summaries and finished jobs too."""

    content: bytes | tuple[str, str]  # A workbook, or delimited text and its separator.
    sheet: str | None
    header_row: int  # 0 if there is no header.
    first_row: int
    rows: Mapping[str, int]
    groups: Mapping[str, Sequence[str]]  # Each summary, with the ids directly under it.
