"""Knows the files that ``convert`` writes, and which reading options they hold already."""

import json
import re
from dataclasses import replace
from typing import Any

from p2asp.checker import digest
from p2asp.messages.errors import InputError
from p2asp.model.instance import Instance
from p2asp.model.job import Resource
from p2asp.model.units import in_units
from p2asp.readers import load_bytes
from p2asp.readers.text.source import Source

OF_THE_FORMAT = frozenset({"format", "encoding"})
_OUR_JSON = re.compile(rb'\s*\{\s*"format":\s*"p2asp-instance/')
_OUR_HEADER = ["id", "deadline", "after", "release"]
_IN_A_TABLE = OF_THE_FORMAT | {"sheet", "columns", "decimal", "unit"}
_IN_A_TABLE |= {"deadlines", "reverse", "free_manual"}
_IN_JSON = _IN_A_TABLE | {"resources", "off"}


def held_by_copy(source: Source) -> frozenset[str]:
    """The options that must not be applied again, if ``convert`` could have written the file."""
    if _OUR_JSON.match(source.data):
        return _IN_JSON
    return _IN_A_TABLE if _is_our_table(source) else frozenset()


def has_same_limits(one: Instance, other: Instance) -> bool:
    """Whether they are the same problem. Time off that is given again is listed twice."""

    def each_once(instance: Instance) -> Instance:
        resources = instance.resources.items()
        once = {name: Resource(each.capacity, sorted({*each.off})) for name, each in resources}
        return replace(instance, resources=once)

    return one is other or digest(each_once(one)) == digest(each_once(other))


def holds_in_units(copy: Instance, option: str, value: object) -> bool:
    """Whether a copy in shorter slots holds an option whose numbers count the original's unit."""
    if copy.slot_length == 1:
        return False
    jobs = [{"id": j.id, "label": j.label, "duration": 1, "uses": {**j.uses}} for j in copy.jobs]
    options: dict[str, Any] = {"use": "all", option: value}
    try:
        given = load_bytes(json.dumps(jobs).encode(), "jobs.json", **options)
    except InputError:
        return False
    if option == "resources" and _capacities(given) != _capacities(copy):
        return False
    return _times(given) <= _times(copy)


def _capacities(instance: Instance) -> dict[str, int]:
    return {name: each.capacity for name, each in instance.resources.items()}


def _times(instance: Instance) -> set[tuple[object, ...]]:
    """The deadlines, release times and time off, in the file's unit."""
    times: list[tuple[Any, ...]] = [
        ("release", j.id, j.release) for j in instance.jobs if j.release
    ]
    times += [("deadline", j.id, j.deadline) for j in instance.jobs if j.deadline is not None]
    for name, resource in instance.resources.items():
        times += [("off", name, first, last + 1) for first, last in resource.off]
    return {(kind, name, *(in_units(instance, t) for t in rest)) for kind, name, *rest in times}


def _is_our_table(source: Source) -> bool:
    if not source.is_workbook:
        return source.data.startswith(",".join(_OUR_HEADER).encode())
    from p2asp.readers.tables.opening import open_table

    try:
        header = open_table(source, lambda names: len({*names} & {*_OUR_HEADER})).header
    except InputError:
        return False
    return list(header[: len(_OUR_HEADER)]) == _OUR_HEADER
