"""Runs a parser of the psplib package, and takes over the project that it returns."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.benchmark import Activity, add_activities

_BUDGETS = ("non-renewable resource", "non-renewable resources")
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
    names = {k: f"R{k + 1}" for k, resource in enumerate(project.resources) if resource.renewable}
    draft.setting.resources = {name: project.resources[k].capacity for k, name in names.items()}
    activities = []
    for number, activity in enumerate(project.activities, 1):
        if not activity.modes:
            raise InputError(f"job {number} has no mode")
        mode, successors = activity.modes[0], [index + 1 for index in activity.successors]
        uses = {names[k]: amount for k, amount in enumerate(mode.demands) if amount and k in names}
        activities.append(Activity(number, mode.duration, successors, uses=uses))
    add_activities(draft, activities, "before", (1, len(activities)))
    draft.unused[_BUDGETS] += len(project.resources) - len(names)
    draft.unused[_MODES] += sum(len(activity.modes) - 1 for activity in project.activities)
    if draft.parts and (draft.unused[_MODES] or draft.unused[_BUDGETS]):
        draft.notes.warn(
            "every job runs in its first mode, and non-renewable resources set no limit, so the "
            "answer is not that of the multi-mode problem."
        )
