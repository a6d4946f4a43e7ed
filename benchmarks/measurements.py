"""What the benchmark measures. Each record is saved as a JSON object of its fields."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

Row = dict[str, Any]


@dataclass(frozen=True)
class Bounds:
    """``upper`` is the Lmax of the best schedule, or None if none was found."""

    lower: int
    upper: int | None
    seconds: float

    @property
    def best(self) -> float:
        return inf if self.upper is None else self.upper

    @property
    def gap(self) -> float:
        return self.best - self.lower

    @property
    def proved(self) -> bool:
        return not self.gap

    def __str__(self) -> str:
        if self.upper is None:
            return "no schedule"
        return str(self.upper) if self.proved else f"{self.lower}..{self.upper}"


@dataclass(frozen=True)
class Answer(Bounds):
    """p2asp's bounds, and what backs them."""

    certified: bool
    certificate_bytes: int
    check_seconds: float
    makespan: int | None = None


@dataclass(frozen=True)
class Race:
    name: str
    ours: Answer
    theirs: Bounds
    known: Sequence[int] | None = None

    @classmethod
    def of(cls, row: Row) -> "Race":
        return cls(row["name"], Answer(**row["ours"]), Bounds(**row["theirs"]), row["known"])

    @property
    def both_prove(self) -> bool:
        return self.ours.proved and self.theirs.proved


@dataclass(frozen=True)
class Solo:
    """A case that only p2asp solves."""

    name: str
    ours: Answer

    @classmethod
    def of(cls, row: Row) -> "Solo":
        return cls(row["name"], Answer(**row["ours"]))


@dataclass(frozen=True)
class Certification:
    """A case's answer by default, and with ``certify=True``."""

    set_name: str
    name: str
    default: Answer
    insisting: Answer

    @classmethod
    def of(cls, row: Row) -> "Certification":
        answers = Answer(**row["default"]), Answer(**row["insisting"])
        return cls(row["set_name"], row["name"], *answers)


@dataclass(frozen=True)
class Ruled:
    """A plan under a rules file. For a large one, the search ends at its first schedule."""

    name: str
    jobs: int
    status: str
    seconds: float
    is_raised: bool = False  # Whether the rules make the optimum worse.
    is_verified: bool = False
    check_seconds: float = 0
    is_confirmed: bool = False  # By an audit.


@dataclass(frozen=True)
class Process:
    """``status`` is the exit status, or None if the process was stopped for taking too long."""

    status: int | None
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Growth:
    """``verify`` is None where ``solve`` wrote no result."""

    name: str
    outcome: str
    solve: Process
    verify: Process | None

    @classmethod
    def of(cls, row: Row) -> "Growth":
        verify = Process(**row["verify"]) if row["verify"] else None
        return cls(row["name"], row["outcome"], Process(**row["solve"]), verify)


@dataclass(frozen=True)
class StartUp:
    solve_seconds: float
    import_seconds: float


def require_agreement(name: str, **claims: Sequence[float] | None) -> None:
    """Each claim is a range that holds the optimum, so they must all overlap."""
    ranges = {source: claim for source, claim in claims.items() if claim}
    if max(low for low, _ in ranges.values()) > min(high for _, high in ranges.values()):
        told = ", ".join(f"{source} {low}..{high}" for source, (low, high) in ranges.items())
        raise SystemExit(f"{name}: the bounds contradict each other: {told}")
