"""The kinds of thing that a plan may hold and a reading may leave out: singular and plural."""

DURATIONS = ("duration other than 1", "durations other than 1")
ASSIGNMENTS = (
    "resource assignment (unless a rule reads it)",
    "resource assignments (unless a rule reads them)",
)
RESOURCES = ("resource", "resources")
DEMANDS = ("demand for a resource", "demands for a resource")
LAGS = ("lag", "lags")
OTHER_LINKS = {
    kind: (f"{words} link", f"{words} links")
    for kind, words in (
        ("SS", "start-to-start"),
        ("FF", "finish-to-finish"),
        ("SF", "start-to-finish"),
    )
}
FLATTENED = {
    kind: (f"{one}, read as finish-to-start", f"{many}, read as finish-to-start")
    for kind, (one, many) in OTHER_LINKS.items()
}
PROGRESS = ("job's progress", "jobs' progress")
FIXED = ("fixed start", "fixed starts")
HARD = ("mark of a hard deadline", "marks of hard deadlines")
CONSTRAINTS = ("date constraint", "date constraints")
