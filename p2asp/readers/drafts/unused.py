"""The kinds of thing that a plan may hold and a reading may leave out: singular and plural."""

from typing import NamedTuple

DURATIONS = ("duration other than 1", "durations other than 1")
ASSIGNMENTS = (
    "resource assignment (unless a rule reads it)",
    "resource assignments (unless a rule reads them)",
)
RESOURCES = ("resource", "resources")
DEMANDS = ("demand for a resource", "demands for a resource")
LAGS = ("lag", "lags")
_TYPES = {"SS": "start-to-start", "FF": "finish-to-finish", "SF": "start-to-finish"}
OTHER_LINKS = {kind: (f"{words} link", f"{words} links") for kind, words in _TYPES.items()}
FLATTENED = {
    kind: (f"{one}, read as finish-to-start", f"{many}, read as finish-to-start")
    for kind, (one, many) in OTHER_LINKS.items()
}
PROGRESS = ("job's progress", "jobs' progress")
FIXED = ("fixed start", "fixed starts")
HARD = ("mark of a hard deadline", "marks of hard deadlines")
CONSTRAINTS = ("date constraint", "date constraints")


class Topic(NamedTuple):
    part: str | None  # The part of --use that reads it. Any part reads None.
    roles: str  # Those of the columns that hold it.
    kinds: list[tuple[str, str]]


TOPICS = {
    "durations": Topic("durations", "duration milestone start", [DURATIONS]),
    "resources": Topic("resources", "resources owner", [ASSIGNMENTS, RESOURCES, DEMANDS]),
    "link types": Topic("links", "linktype", [*OTHER_LINKS.values(), *FLATTENED.values()]),
    "lags": Topic("links", "lag", [LAGS]),
    "progress": Topic("progress", "status percent remaining", [PROGRESS]),
    "fixed starts": Topic(None, "fixed", [FIXED]),
    "marks of hard deadlines": Topic(None, "hard", [HARD]),
    "date constraints": Topic(None, "constraint", [CONSTRAINTS]),
}
