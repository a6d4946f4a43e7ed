"""An answer: the schedule, the bounds and what backs them, and its saved form."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from p2asp.checker import FORMAT, digest
from p2asp.errors import InputError

if TYPE_CHECKING:
    from p2asp.instance import Instance

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Proof = Literal["certificate", "solver", "none"]


class Placement(NamedTuple):
    """Job ``id`` runs on ``machine`` (from 1) in slot ``start`` (from 0)."""

    id: str
    machine: int
    start: int


@dataclass(frozen=True, kw_only=True)
class Result:
    """What ``solve`` found. ``lmax`` and ``makespan`` are None where there is no schedule."""

    status: Status
    proof: Proof
    machines: int
    lmax: int | None
    lower_bound: int
    makespan: int | None
    notes: Sequence[str]
    schedule: Sequence[Placement] = field(repr=False)
    certificate: Mapping[str, Any] = field(repr=False)
    objective: Literal["lateness", "makespan"]
    versions: Mapping[str, str] = field(repr=False)
    rules: Sequence[Mapping[str, Any]] = field(default=(), repr=False)
    conflict: Sequence[str] = ()
    # Internal. The first two are known only to a result that was just solved.
    _instance: "Instance | None" = field(default=None, repr=False, compare=False)
    _forced: Sequence[int] = field(default=(), repr=False, compare=False)
    _saved_digest: str = field(default="", repr=False, compare=False)

    @property
    def digest(self) -> str:
        """Identifies the instance that was solved."""
        return digest(self._instance.jobs) if self._instance else self._saved_digest

    @property
    def starts(self) -> dict[str, int]:
        """The schedule as a mapping of job id to start."""
        return {row.id: row.start for row in self.schedule}

    def to_json(self) -> str:
        """The result in the format ``p2asp-result/1``, one placement or step per line."""
        fields = self._saved_fields()
        rows, certificate = fields.pop("schedule"), fields.pop("certificate")
        steps = certificate.pop("steps", [])
        lines = [f" {json.dumps(key)}: {json.dumps(value)}," for key, value in fields.items()]
        lines.append(f' "schedule": {_one_per_line(rows)},')
        bound = json.dumps(certificate.get("bound"))
        lines.append(f' "certificate": {{"bound": {bound}, "steps": {_one_per_line(steps)}}}')
        return "\n".join(["{", *lines, "}"])

    @classmethod
    def from_json(cls, text: str) -> "Result":
        """Opens a saved result. This checks its form; only ``verify`` checks its claims."""
        from p2asp.readers.results import parse_result

        saved = parse_result(text)
        try:
            return cls(
                **{key: saved[key] for key in _SCALARS},
                notes=tuple(saved["notes"]),
                schedule=tuple(
                    Placement(row["id"], row["machine"], row["start"]) for row in saved["schedule"]
                ),
                certificate=saved["certificate"],
                versions=saved["versions"],
                rules=tuple(saved["rules"]),
                conflict=tuple(saved["conflict"]),
                _saved_digest=saved["digest"],
            )
        except (KeyError, TypeError) as error:
            raise InputError(f"the result has a missing or malformed field: {error}") from None

    def _saved_fields(self) -> dict[str, Any]:
        rows: list[dict[str, Any]] = [
            {"id": row.id, "machine": row.machine, "start": row.start} for row in self.schedule
        ]
        return {
            "format": FORMAT,
            **{key: getattr(self, key) for key in _SCALARS},
            "digest": self.digest,
            "versions": dict(self.versions),
            "notes": list(self.notes),
            "rules": [dict(rule) for rule in self.rules],
            "conflict": list(self.conflict),
            "schedule": rows,
            "certificate": dict(self.certificate),
        }

    def _repr_svg_(self) -> str | None:
        """The Gantt chart, for notebooks."""
        from p2asp.display.svg import gantt_svg

        return gantt_svg(self._instance, self) if self._instance and self.schedule else None


_SCALARS = ("status", "proof", "machines", "lmax", "lower_bound", "makespan", "objective")


def _one_per_line(items: Sequence[Any]) -> str:
    return "[" + ",".join("\n  " + json.dumps(item) for item in items) + "]"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped ``solve``. ``result`` holds the best schedule and bound found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
