"""The marks by which the columns and the sheet that ``solve`` adds to a table are known again."""

import re
from collections.abc import Iterator, Mapping, Sequence

VERDICT_SHEET = "Verdict (p2asp)"
# Its row on that sheet holds the reading options, the machine count and the rules, as JSON. A long
# record goes on in rows whose titles end in 2, 3 and so on.
RECORD = "Record for audit"
TITLES = {
    "start": "Start",
    "start offset": "Time into start",
    "finish": "Finish",
    "finish offset": "Time into finish",
    "lateness": "Lateness",
    "remark": "Remark",
    "machine": "Machine",
    "chosen": "Chosen",
    "pauses": "Pauses",
    "key": "As solved",
}
_ROLES = {title: role for role, title in TITLES.items()}
_MARK = "(p2asp)"
_HEADER = re.compile(rf"({'|'.join(_ROLES)})(?:[ ,].*)? {re.escape(_MARK)}", re.DOTALL)
_KEY = re.compile(r"from (-?[0-9]{1,30}) to (-?[0-9]{1,30}): \[(.+)\]", re.DOTALL)


def header(role: str, detail: str = "") -> str:
    return f"{TITLES[role]}{detail} {_MARK}"


def our_columns(names: Sequence[str]) -> dict[str, int]:
    """By role, the positions of the added columns in a header."""
    found = ((_HEADER.fullmatch(name.strip()), p) for p, name in enumerate(names) if _MARK in name)
    return {_ROLES[match[1]]: position for match, position in found if match}


def record_rows(record: str, longest: int) -> Iterator[tuple[str, str]]:
    """The titles and cells for JSON that has spaces only in its strings."""
    if len(record) > longest:  # A space at either end of a cell would be lost.
        record = record.replace(" ", r"\u0020")
    for number, start in enumerate(range(0, len(record), longest), 1):
        yield _record_title(number), record[start : start + longest]


def record_text(rows: Mapping[str, str]) -> str:
    """The record in the rows of the verdict sheet, by their titles; or nothing."""
    return "".join(rows.get(_record_title(number), "") for number in range(1, len(rows) + 1))


def _record_title(number: int) -> str:
    return RECORD if number == 1 else f"{RECORD} {number}"


def key(job: str, start: int, end: int) -> str:
    """The hidden cell that names a row's job, and shows which of its dates were edited."""
    return f"from {start} to {end}: [{job}]"


def parse_key(text: str) -> tuple[str, int, int] | None:
    found = _KEY.fullmatch(text)
    return (found[3], int(found[1]), int(found[2])) if found else None
