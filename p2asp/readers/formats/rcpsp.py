"""Runs a parser of the psplib package, and takes over the project that it returns."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from p2asp.errors import InputError
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.benchmark import Activity, add_activities

_RESOURCES = ("resource", "resources")
_DEMANDS = ("demand for a resource", "demands for a resource")
_MODES = ("alternative mode", "alternative modes")


def parse_project(parse: Callable[[Path], Any], text: str, kind: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:  # The package reads only from a path.
        path = Path(folder, "project")
        path.write_bytes(text.encode("ascii", "replace"))
        try:
            return parse(path)
        except (StopIteration, IndexError):
            raise InputError(f"not a valid {kind} file: part of it is missing") from None
        except ValueError as error:
            raise InputError(f"not a valid {kind} file: {str(error)[:200]}") from None


def add_project(draft: Draft, project: Any) -> None:
    limits.JOBS.check(len(project.activities))
    activities = []
    for number, activity in enumerate(project.activities, 1):
        if not activity.modes:
            raise InputError(f"job {number} has no mode")
        successors = [index + 1 for index in activity.successors]
        activities.append(Activity(number, activity.modes[0].duration, successors))
    add_activities(draft, activities, "before", (1, len(activities)))
    modes = [activity.modes for activity in project.activities]
    draft.unused[_RESOURCES] += len(project.resources)
    draft.unused[_DEMANDS] += sum(bool(demand) for each in modes for demand in each[0].demands)
    draft.unused[_MODES] += sum(len(each) - 1 for each in modes)
