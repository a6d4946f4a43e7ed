"""An answer: the schedule, the bounds and what backs them, and its saved form."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from p2asp.checker import FORMATS, digest
from p2asp.errors import InputError
from p2asp.fingerprint import fingerprint
from p2asp.garbage import collection_paused

if TYPE_CHECKING:
    from p2asp.instance import Instance

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Proof = Literal["certificate", "solver", "none"]


class Placement(NamedTuple):
    """Job ``id`` runs from slot ``start`` (from 0) until ``end``, on ``machine`` (from 1).

    ``machine`` is None for a milestone, and where machines are unlimited.
    """

    id: str
    machine: int | None
    start: int

    @property
    def end(self) -> int:
        return self.start + 1


class TimedPlacement(Placement):
    """A row of a plan with durations. It too unpacks into three values, so its end stands apart."""

    _end: int

    @classmethod
    def of(cls, job: str, machine: int | None, start: int, end: int) -> "TimedPlacement":
        row = cls(job, machine, start)
        row._end = end
        return row

    @property
    def end(self) -> int:
        return self._end

    def _asdict(self) -> dict[str, Any]:
        return {"id": self.id, "machine": self.machine, "start": self.start, "end": self.end}

    def _replace(self, **changes: Any) -> "TimedPlacement":
        fields = self._asdict() | changes
        end = changes.get("end", self.end + fields["start"] - self.start)
        return self.of(fields["id"], fields["machine"], fields["start"], end)

    def __repr__(self) -> str:
        return f"{Placement(*self)!r}"[:-1] + f", end={self.end})"


@dataclass(frozen=True, kw_only=True)
class Result:
    """What ``solve`` found. ``lmax`` and ``makespan`` are None where there is no schedule."""

    status: Status
    proof: Proof
    machines: int | None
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
    format: str = field(default=FORMATS[0], repr=False)
    slot_length: float = field(default=1, repr=False)
    attributes: Mapping[str, Any] = field(default_factory=dict, repr=False)
    reading: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    # Internal. The first two are known only to a result that was just solved.
    _instance: "Instance | None" = field(default=None, repr=False, compare=False)
    _forced: Sequence[int] = field(default=(), repr=False, compare=False)
    _saved_digest: str = field(default="", repr=False, compare=False)
    _saved_fingerprint: Any = field(default=None, repr=False, compare=False)

    @property
    def digest(self) -> str:
        """Identifies the instance that was solved."""
        return digest(self._instance) if self._instance else self._saved_digest

    @property
    def starts(self) -> dict[str, int]:
        """The schedule as a mapping of job id to start."""
        return {row.id: row.start for row in self.schedule}

    @collection_paused()
    def to_json(self) -> str:
        """The result as JSON, one placement or step per line."""
        fields = self._saved_fields()
        rows, certificate = fields.pop("schedule"), fields.pop("certificate")
        steps = certificate.pop("steps", [])
        lines = [f" {json.dumps(key)}: {json.dumps(value)}," for key, value in fields.items()]
        lines.append(f' "schedule": {_rows_text(rows)},')
        head = json.dumps({"bound": None} | certificate)[:-1]
        lines.append(f' "certificate": {head}, "steps": {_one_per_line(steps)}}}')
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
                schedule=tuple(map(_placement, saved["schedule"])),
                **{key: saved[key] for key in ("format", *_OPTIONAL) if key in saved},
                certificate=saved["certificate"],
                versions=saved["versions"],
                rules=tuple(saved["rules"]),
                conflict=tuple(saved["conflict"]),
                _saved_digest=saved["digest"],
                _saved_fingerprint=saved.get("fingerprint"),
            )
        except (KeyError, TypeError) as error:
            raise InputError(f"the result has a missing or malformed field: {error}") from None

    def _saved_fields(self) -> dict[str, Any]:
        rows: list[dict[str, Any]] = [
            {"id": row.id, "machine": row.machine, "start": row.start} for row in self.schedule
        ]
        more: dict[str, Any] = {}
        if self.format != FORMATS[0]:
            more["slot_length"] = self.slot_length
            for fields, row in zip(rows, self.schedule, strict=True):
                fields["end"] = row.end
        more |= {
            key: dict(value) for key in ("attributes", "reading") if (value := getattr(self, key))
        }
        if self._instance:
            more["fingerprint"] = fingerprint(self._instance, self.attributes.get("names", ()))
        elif self._saved_fingerprint:
            more["fingerprint"] = self._saved_fingerprint
        return {
            "format": self.format,
            **{key: getattr(self, key) for key in _SCALARS},
            "digest": self.digest,
            **more,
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


_OPTIONAL = ("slot_length", "attributes", "reading")
_COMPACT = json.JSONEncoder(separators=(",", ":"))


def _placement(row: Mapping[str, Any]) -> Placement:
    if "end" in row:
        return TimedPlacement.of(row["id"], row["machine"], row["start"], row["end"])
    return Placement(row["id"], row["machine"], row["start"])


def _rows_text(rows: Sequence[Any]) -> str:
    """One row per line. JSON escapes the quotes in an id, so none holds what is replaced."""
    text = json.dumps(rows).replace('}, {"id": ', '},\n  {"id": ')
    return f"[\n  {text[1:]}" if rows else text


def _one_per_line(items: Sequence[Any]) -> str:
    """Lemmas are mostly short numbers, so spaces would add a fifth to their size."""
    lines = (
        _COMPACT.encode(item) if item.get("kind") in ("terms", "lemma") else json.dumps(item)
        for item in items
    )
    return "[" + ",".join("\n  " + line for line in lines) + "]"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped ``solve``. ``result`` holds the best schedule and bound found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
