"""WfCommons workflows, WfFormat 1.2 to 1.5."""

from collections import Counter
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted, with_counts
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.records import add_nodes
from p2asp.readers.text.json_text import json_id, json_list, json_object, json_objects
from p2asp.readers.text.source import Source

_VERSIONS = ("1.2", "1.3", "1.4", "1.5")
_CORES = ("task's need for several cores", "tasks' needs for several cores")
_LINKS = {"parents": "after", "children": "before"}


def read(source: Source, draft: Draft) -> None:
    document = json_object(source.json, "the file")
    workflow = json_object(document.get("workflow"), '"workflow"')
    version = document.get("schemaVersion")
    if version is not None and str(version) not in _VERSIONS:
        draft.notes.warn(f"WfFormat {quoted(version)} was read like 1.2 to 1.5.")
    # Links give a task's id from 1.5, where names repeat, and its name before that.
    key = "id" if "specification" in workflow else "name"
    holder = json_object(workflow.get("specification", workflow), '"specification"')
    if "tasks" not in holder and "jobs" not in holder:
        raise InputError('the workflow has no "tasks" or "jobs" list')
    tasks = json_objects(holder.get("tasks", holder.get("jobs")), "the workflow's tasks")
    runs = _runs(workflow)
    dropped: Counter[str] = Counter()
    nodes = []
    for number, task in enumerate(tasks, 1):
        name = json_id(task.get(key), f"the {key} of task {number}")
        fields = {k: v for k, v in (runs.get(name, {}) | task).items() if k not in (key, *_LINKS)}
        nested = [field for field, value in fields.items() if isinstance(value, list | dict)]
        dropped.update(field for field in nested if fields.pop(field))
        nodes.append((name, fields))
    add_nodes(draft, nodes)
    draft.setting.time_unit = "second"
    if draft.parts:
        cores = (fields.get("coreCount", fields.get("cores")) for _, fields in nodes)
        draft.unused[_CORES] += sum(isinstance(n, int | float) and n > 1 for n in cores)
    for entry, task in zip(draft.entries, tasks, strict=True):
        for field, role in _LINKS.items():
            what = f"{quoted(field)} of task {quoted(entry.id)}"
            others = json_list(task.get(field) or [], what)
            draft.link(entry, [json_id(other, f"an id in {what}") for other in others], role)
    if dropped:
        draft.notes.tell(f"Fields of tasks that are not kept: {with_counts(dropped)}.")


def _runs(workflow: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """By id, what 1.5 records about each task's run."""
    execution = json_object(workflow.get("execution") or {}, '"execution"')
    runs = json_objects(execution.get("tasks") or [], "the executed tasks")
    return {str(run.get("id")): run for run in runs}
