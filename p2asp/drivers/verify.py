"""Checks a saved result with the stand-alone checker."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from p2asp import checker
from p2asp.model.fingerprint import differences
from p2asp.model.instance import Instance, require_instance
from p2asp.model.result import Result, saved_claims
from p2asp.model.result_text import parse_result, require_result
from p2asp.model.values import UNLIMITED, Machines, machine_limit
from p2asp.readers.plans.left_out import notes_under_rules
from p2asp.readers.recorded import is_for, other_reading
from p2asp.readers.results import read_result
from p2asp.runtime.garbage import collection_paused

SavedResult = Result | Mapping[str, Any] | str | os.PathLike[str]
_LONGEST_FAULT = 1000
# The ready rules that read what a note may call left out, and the attribute that each reads.
_READS = {"resource": "resource", "hard-deadlines": "hard", "machine": "machine"}


@dataclass(frozen=True, kw_only=True)
class Verification:
    """True, as a condition, only if every claim was checked and holds.

    The verdict holds for the result's ``machines`` and ``rules``, and ``warnings`` are those of
    the instance's notes. The command line adds the options that it took from the result, as
    ``reading``, and the ``command`` that checks what is ``unchecked``.
    """

    verdict: Literal["verified", "partial", "rejected"]
    machines: int | None
    fault: str | None = None
    unchecked: Sequence[str] = ()
    rules: Sequence[Mapping[str, Any]] = field(default=(), hash=False)
    warnings: Sequence[str] = field(default=(), compare=False)
    reading: Mapping[str, Any] = field(default_factory=dict, compare=False)
    command: str | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.verdict == "verified"

    def to_json(self) -> str:
        return json.dumps(vars(self), indent=1)


def verify(instance: Instance, result: SavedResult, machines: Machines = None) -> Verification:
    """Checks ``result`` against ``instance`` with no solver.

    ``result`` is a Result, its JSON (text or parsed), or the path of a saved one. It is checked
    for the machine count and the rules that it states; ``machines`` insists on a count.
    """
    require_instance(instance)
    return check(instance, open_result(result), machines)


@collection_paused()
def check(
    instance: Instance, saved: Mapping[str, Any], machines: Machines, cause: str | None = None
) -> Verification:
    """``cause`` says how the result was read otherwise; by default the two readings tell."""
    wanted = None if machines is None else machine_limit(machines)
    stated = saved.get("machines") if type(saved.get("machines")) is int else None
    try:
        fault = f"it is for a machine count of {stated or UNLIMITED}, not {wanted or UNLIMITED}"
        checker.require(machines is None or wanted == stated, fault)
        unchecked = tuple(checker.check_result(instance, saved))
    except checker.Rejected as rejection:
        fault = str(rejection)
        if fault.startswith(("it was made for", "its slots")):
            fault = _mismatch(fault, instance, saved, cause)
        fault = fault if len(fault) <= _LONGEST_FAULT else fault[:_LONGEST_FAULT] + "..."
        warnings = _warnings(instance.notes)
        return Verification(verdict="rejected", machines=stated, fault=fault, warnings=warnings)
    return Verification(
        verdict="partial" if unchecked else "verified",
        machines=stated,
        unchecked=unchecked,
        rules=tuple(map(_shown, saved.get("rules") or ())),
        warnings=_warnings(notes_for(instance, saved)),
    )


def notes_for(instance: Instance, accepted: Mapping[str, Any]) -> list[str]:
    """The instance's notes under the rules of a result that the checker has accepted."""
    rules = [_shown(rule) for rule in accepted.get("rules") or ()]
    read = [str(name) for name in (accepted.get("attributes") or {}).get("names", ())]
    if all(rule["ready"] for rule in rules):  # Then the result's word is not needed for it.
        keys = {_READS.get(rule["name"]) for rule in rules}
        read = [name for name in read if name.strip().lower().removesuffix("s") in keys]
    return notes_under_rules(instance.notes, instance.jobs, read)


def _warnings(notes: Sequence[str]) -> tuple[str, ...]:
    return tuple(note for note in notes if note.startswith("Warning"))


def open_result(result: SavedResult) -> dict[str, Any]:
    if isinstance(result, Result):
        return saved_claims(result)
    if isinstance(result, Mapping):
        return require_result(dict(result))
    if isinstance(result, str) and result.lstrip().startswith("{"):
        return parse_result(result)
    return read_result(result)[0]


def _shown(rule: Mapping[str, Any]) -> dict[str, Any]:
    """A rule that the checker has accepted, without its text."""
    return {
        "name": str(rule.get("name", "")),
        "ready": "text" not in rule,
        "constants": rule.get("constants", {}),
    }


def _mismatch(fault: str, instance: Instance, saved: Mapping[str, Any], cause: str | None) -> str:
    clauses = differences(instance, saved)
    if cause is None and not is_for(instance, saved):
        cause = other_reading(instance.reading, saved)
    clauses = [cause, *clauses] if cause else clauses
    return f"it was made for another instance: {'; '.join(clauses)}" if clauses else fault
