"""Checks a saved result with the stand-alone checker, and has plain clingo run its rules."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from p2asp import checker
from p2asp.drivers.record import Record
from p2asp.messages.errors import InputError
from p2asp.messages.notes import Note, Sentences, as_notes
from p2asp.messages.wording import listed, quoted
from p2asp.model.fingerprint import is_fingerprint_of
from p2asp.model.instance import Instance, require_instance
from p2asp.model.result import Result, saved_claims
from p2asp.model.result_text import parse_result, require_result
from p2asp.model.values import UNLIMITED, Machines, machine_limit
from p2asp.readers.plans.left_out import notes_under_rules
from p2asp.readers.recorded import mismatch, other_reading
from p2asp.readers.results import read_result
from p2asp.rules.loading import Constants, RuleNames, RuleSet, load_rules
from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import Clock

SavedResult = Result | Mapping[str, Any] | str | os.PathLike[str]
_LONGEST_FAULT = 1000
_SECONDS, _JOBS_A_SECOND = 10, 100  # For running the rules.
# The ready rules that read what a note may call left out, and the attribute that each reads.
_READS = {"resource": "resource", "hard-deadlines": "hard", "machine": "machine"}


@dataclass(frozen=True, kw_only=True)
class Verification:
    """True, as a condition, only if the status, the schedule and the bound were checked and hold.

    The verdict holds for the result's ``machines`` and ``rules``, and ``warnings`` are those of
    the instance's notes. The command line adds the options that it took from the result, as
    ``reading``, and the ``command`` that checks what is ``unchecked``. ``unchecked_fields`` names
    the fields that are no part of the proof and were not checked, such as ``conflict``. ``cases``
    counts those of the certificate that the rules were found to forbid.
    """

    verdict: Literal["verified", "partial", "rejected"]
    machines: int | None
    fault: str | None = None
    unchecked: Sequence[str] = ()
    rules: Sequence[Mapping[str, Any]] = field(default=(), hash=False)
    warnings: Sequence[str] = field(default=(), compare=False)
    reading: Mapping[str, Any] = field(default_factory=dict, compare=False)
    command: str | None = field(default=None, compare=False)
    unchecked_fields: Sequence[str] = field(default=(), compare=False)
    cases: int = field(default=0, compare=False)

    def __bool__(self) -> bool:
        return self.verdict == "verified"

    def to_json(self) -> str:
        return json.dumps(vars(self), indent=1)


def verify(
    instance: Instance,
    result: SavedResult,
    machines: Machines = None,
    *,
    rules: RuleNames | None = None,
    constants: Constants | None = None,
    time_limit: float | None = None,
) -> Verification:
    """Checks ``result`` against ``instance`` with no search.

    ``result`` is a Result, its JSON (text or parsed), or the path of a saved one. It is checked
    for the machine count and the rules that it states. ``machines`` insists on a count, and
    ``rules`` with ``constants`` on exactly those rules. ``time_limit`` is for running a rules file,
    and by default grows with the number of jobs.
    """
    require_instance(instance)
    wanted = None if rules is None and not constants else load_rules(rules or (), constants)
    return check(instance, open_result(result), machines, wanted, time_limit)[0]


def check(
    instance: Instance,
    saved: Mapping[str, Any],
    machines: Machines,
    wanted_rules: RuleSet | None = None,
    time_limit: float | None = None,
) -> tuple[Verification, list[Note]]:
    """The outcome, and the notes on the instance and on what was taken from the result."""
    wanted = None if machines is None else machine_limit(machines)
    stated = saved.get("machines") if type(saved.get("machines")) is int else None
    seconds = _SECONDS + len(instance.jobs) // _JOBS_A_SECOND if time_limit is None else time_limit
    Clock(seconds)
    try:
        fault = f"it is for a machine count of {stated or UNLIMITED}, not {wanted or UNLIMITED}"
        checker.require(machines is None or wanted == stated, fault)
        with collection_paused():
            unchecked, trust = checker.check_with_trust(instance, saved)
            fields = _unchecked_fields(instance, saved)
        _, rules, taken = Record(saved).terms(instance, machines, RuleSet())
        if wanted_rules is not None:
            _require_the_same(rules, wanted_rules)
        remarks: list[Note] = []
        if claims := checker.claims_about_rules(saved, trust):
            from p2asp.drivers.rules_check import check_rules

            holds, remarks = check_rules(instance, saved, rules, trust, Clock(seconds))
            unchecked[:0] = () if holds else claims
    except (checker.Rejected, InputError) as rejection:
        fault, warnings = _explained(str(rejection), instance, saved), _warnings(instance.notes)
        outcome = Verification(verdict="rejected", machines=stated, fault=fault, warnings=warnings)
        return outcome, as_notes(instance.notes)
    notes = [*as_notes(_notes_under(rules, instance, saved)), *remarks]
    outcome = Verification(
        verdict="partial" if unchecked else "verified",
        machines=stated,
        unchecked=tuple(unchecked),
        rules=tuple(map(_shown, rules.record())),
        warnings=_warnings(notes),
        unchecked_fields=fields,
        cases=0 if claims and not holds else len(trust.cases),
    )
    return outcome, [*notes, *taken]


def _require_the_same(recorded: RuleSet, wanted: RuleSet) -> None:
    """A further rule, or another constant, could raise the optimum as well as a changed text."""
    theirs, ours = ({file.text: file.name for file in each.files} for each in (recorded, wanted))
    missing = [name for text, name in ours.items() if text not in theirs]
    missing += [name for name in wanted.ready if name not in recorded.ready]
    extra = [name for text, name in theirs.items() if text not in ours]
    extra += [name for name in recorded.ready if name not in wanted.ready]
    if missing and extra:
        raise checker.Rejected(f"the text of its {listed(extra)} is not that of {listed(missing)}")
    checker.require(not missing, f"it was not solved under {listed(missing)}")
    checker.require(not extra, f"it was also solved under {listed(extra)}")
    for name in sorted({*recorded.constants, *wanted.constants}):
        values = [each.constants.get(name) for each in (recorded, wanted)]
        its, yours = ("no value" if value is None else quoted(value) for value in values)
        checker.require(values[0] == values[1], f"it gives the constant {name} {its}, not {yours}")


def _unchecked_fields(instance: Instance, accepted: Mapping[str, Any]) -> tuple[str, ...]:
    """Checks two more fields than the checker can, and names those that are left."""
    checked = set() if other_reading(instance.reading, accepted) else {"reading"}
    if "digest" in accepted and "fingerprint" in accepted:
        fits = is_fingerprint_of(instance, accepted["fingerprint"], _attributes_read(accepted))
        checker.require(fits, "its fingerprint is not the instance's")
        checked.add("fingerprint")
    return tuple(name for name in checker.unchecked_fields(accepted) if name not in checked)


def _attributes_read(accepted: Mapping[str, Any]) -> list[str]:
    return [str(name) for name in (accepted.get("attributes") or {}).get("names", ())]


def _notes_under(rules: RuleSet, instance: Instance, accepted: Mapping[str, Any]) -> Sentences:
    read = _attributes_read(accepted)
    if not rules.files:  # Then the result's word is not needed for it.
        keys = set(map(_READS.get, rules.ready))
        read = [name for name in read if name.strip().lower().removesuffix("s") in keys]
    return notes_under_rules(instance.notes, instance.jobs, read)


def _warnings(notes: Sequence[Note | str]) -> Sentences:
    return Sentences(note for note in as_notes(notes) if note.is_warning)


def open_result(result: SavedResult) -> dict[str, Any]:
    if isinstance(result, Result):
        return saved_claims(result) | {"forced_deadlines": None}  # Named, without working them out.
    if isinstance(result, Mapping):
        return require_result(dict(result))
    if isinstance(result, str) and result.lstrip().startswith("{"):
        return parse_result(result)
    return read_result(result)[0]


def _shown(rule: Mapping[str, Any]) -> dict[str, Any]:
    """A rule without its text."""
    return {
        "name": rule["name"],
        "ready": "text" not in rule,
        "constants": rule.get("constants", {}),
    }


def _explained(fault: str, instance: Instance, saved: Mapping[str, Any]) -> str:
    is_for_another = fault.startswith(("it was made for", "its slots"))
    if is_for_another and (clauses := mismatch(instance, saved)):
        fault = f"it was made for another instance: {'; '.join(clauses)}"
    return fault if len(fault) <= _LONGEST_FAULT else fault[:_LONGEST_FAULT] + "..."
