"""Checks a saved result with the stand-alone checker."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from p2asp import checker
from p2asp.instance import Instance, require_instance
from p2asp.readers.results import parse_result, require_result
from p2asp.readers.text.source import naming, read_text
from p2asp.result import Result
from p2asp.values import UNLIMITED, Machines, machine_limit

SavedResult = Result | Mapping[str, Any] | str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Verification:
    """True, as a condition, only if every claim was checked and holds."""

    verdict: Literal["verified", "partial", "rejected"]
    machines: int | None
    fault: str | None = None
    unchecked: Sequence[str] = ()

    def __bool__(self) -> bool:
        return self.verdict == "verified"

    def to_json(self) -> str:
        return json.dumps(vars(self), indent=1)


def verify(instance: Instance, result: SavedResult, machines: Machines = None) -> Verification:
    """Checks ``result`` against ``instance`` with no solver.

    ``result`` is a Result, its JSON (text or parsed), or the path of a saved one. It is checked
    for the machine count that it states; ``machines`` insists on one.
    """
    require_instance(instance)
    wanted = None if machines is None else machine_limit(machines)
    saved = open_result(result)
    stated = saved.get("machines") if type(saved.get("machines")) is int else None
    try:
        fault = f"it is for a machine count of {stated or UNLIMITED}, not {wanted or UNLIMITED}"
        checker.require(machines is None or wanted == stated, fault)
        unchecked = checker.check_result(instance, saved)
    except checker.Rejected as rejection:
        return Verification(verdict="rejected", machines=stated, fault=str(rejection))
    return Verification(
        verdict="partial" if unchecked else "verified", machines=stated, unchecked=tuple(unchecked)
    )


def open_result(result: SavedResult) -> dict[str, Any]:
    if isinstance(result, Result):
        return result._saved_fields()
    if isinstance(result, Mapping):
        return require_result(dict(result))
    if isinstance(result, str) and result.lstrip().startswith("{"):
        return parse_result(result)
    text = read_text(result)
    with naming(os.fspath(result)):
        return parse_result(text)
