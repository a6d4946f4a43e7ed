"""An answer: the schedule, the bounds and what backs them, and its saved form."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, Protocol

from p2asp.checker import FORMATS
from p2asp.messages.errors import InputError
from p2asp.model.result_text import parse_result, result_text
from p2asp.runtime.garbage import collection_paused

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Proof = Literal["certificate", "solver", "none"]


class Placement(NamedTuple):
    """Job ``id`` runs from slot ``start`` (from 0) until ``end``, on ``machine`` (from 1).

    ``machine`` is None for a milestone, and where machines are unlimited. ``chosen`` names one
    resource for each list in the job's ``one_of``.
    """

    id: str
    machine: int | None
    start: int

    @property
    def end(self) -> int:
        return self.start + 1

    @property
    def chosen(self) -> tuple[str, ...]:
        return ()


class TimedPlacement(Placement):
    """A row of a plan with durations. It too unpacks into three values.

    ``dataclasses.asdict`` rebuilds a row from its type and those values, so the type has the
    length and what was chosen.
    """

    __slots__ = ()
    _length: int

    @staticmethod
    def of(
        job: str, machine: int | None, start: int, end: int, chosen: Iterable[str] = ()
    ) -> "TimedPlacement":
        return lasting(end - start, tuple(chosen))(job, machine, start)

    @property
    def end(self) -> int:
        return self.start + self._length

    def __reduce__(self) -> tuple[Any, ...]:
        return TimedPlacement.of, (*self, self.end, self.chosen)

    def _asdict(self) -> dict[str, Any]:
        fields = {"id": self.id, "machine": self.machine, "start": self.start, "end": self.end}
        return fields | {"chosen": self.chosen} if self.chosen else fields

    def _replace(self, **changes: Any) -> "TimedPlacement":
        fields = self._asdict() | changes
        end = changes.get("end", self.end + fields["start"] - self.start)
        chosen = fields.get("chosen", ())
        return self.of(fields["id"], fields["machine"], fields["start"], end, chosen)

    def __repr__(self) -> str:
        chosen = f", chosen={self.chosen!r}" if self.chosen else ""
        return f"{Placement(*self)!r}"[:-1] + f", end={self.end}{chosen})"


@lru_cache(maxsize=10_000, typed=True)
def lasting(length: int, chosen: tuple[str, ...] = ()) -> type[TimedPlacement]:
    fields = {"__slots__": (), "_length": length, "chosen": chosen}
    return type("TimedPlacement", (TimedPlacement,), fields)


class Booking(NamedTuple):
    """What a schedule that is still to be judged says of one job."""

    id: str
    start: int
    machine: int | None = None  # If one is named.
    chosen: tuple[str, ...] = ()

    @classmethod
    def of(cls, placed: Placement) -> "Booking":
        return cls(placed.id, placed.start, placed.machine, placed.chosen)


class Subject(Protocol):
    """What a result knows of the instance that it answers."""

    @property
    def digest(self) -> str: ...

    @property
    def fingerprint(self) -> Any: ...

    @property
    def forced_deadlines(self) -> Mapping[str, int]: ...

    def chart(self, result: "Result") -> str | None: ...


@dataclass(frozen=True)
class SavedSubject:
    """A saved result knows only what its file says."""

    digest: str = ""
    fingerprint: Any = None
    forced_deadlines: Mapping[str, int] = field(default_factory=dict)

    def chart(self, result: "Result") -> None:
        return None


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
    subject: Subject = field(default=SavedSubject(), repr=False, compare=False)

    @property
    def digest(self) -> str:
        """Identifies the instance that was solved."""
        return self.subject.digest

    @property
    def forced_deadlines(self) -> Mapping[str, int]:
        """By job id, when the job must end if it and those that wait for it are to be on time."""
        return MappingProxyType(self.subject.forced_deadlines)

    @property
    def starts(self) -> dict[str, int]:
        """The schedule as a mapping of job id to start."""
        return {row.id: row.start for row in self.schedule}

    @collection_paused()
    def to_json(self) -> str:
        """The result as JSON, one placement or step per line."""
        forced = dict(self.subject.forced_deadlines)
        return result_text(saved_claims(self) | ({"forced_deadlines": forced} if forced else {}))

    @classmethod
    def from_json(cls, text: str) -> "Result":
        """Opens a saved result. This checks its form; only ``verify`` checks its claims."""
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
                subject=SavedSubject(
                    saved["digest"],
                    saved.get("fingerprint"),
                    {**saved.get("forced_deadlines", {})},
                ),
            )
        except (KeyError, TypeError) as error:
            raise InputError(f"the result has a missing or malformed field: {error}") from None

    def _repr_svg_(self) -> str | None:
        """The Gantt chart, for notebooks."""
        return self.subject.chart(self) if self.schedule else None


_SCALARS = ("status", "proof", "machines", "lmax", "lower_bound", "makespan", "objective")
_OPTIONAL = ("slot_length", "attributes", "reading")


def saved_claims(result: Result) -> dict[str, Any]:
    """The fields of the saved form that ``verify`` reads."""
    rows: list[dict[str, Any]] = [
        {"id": row.id, "machine": row.machine, "start": row.start} for row in result.schedule
    ]
    more: dict[str, Any] = {}
    if result.format != FORMATS[0]:
        more["slot_length"] = result.slot_length
        for fields, row in zip(rows, result.schedule, strict=True):
            fields["end"] = row.end
            if result.format != FORMATS[1]:
                fields["chosen"] = list(row.chosen)
    more |= {
        key: dict(value) for key in ("attributes", "reading") if (value := getattr(result, key))
    }
    if fingerprint := result.subject.fingerprint:
        more["fingerprint"] = fingerprint
    return {
        "format": result.format,
        **{key: getattr(result, key) for key in _SCALARS},
        "digest": result.digest,
        **more,
        "versions": dict(result.versions),
        "notes": list(result.notes),
        "rules": [dict(rule) for rule in result.rules],
        "conflict": list(result.conflict),
        "schedule": rows,
        "certificate": dict(result.certificate),
    }


def _placement(row: Mapping[str, Any]) -> Placement:
    if "end" in row:
        chosen = row.get("chosen") or ()
        return TimedPlacement.of(row["id"], row["machine"], row["start"], row["end"], chosen)
    return Placement(row["id"], row["machine"], row["start"])


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped ``solve``. ``result`` holds the best schedule and bound found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
