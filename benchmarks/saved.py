"""Keeps each section's measurements in a file of its own."""

import json
import os
import platform
import zlib
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path

from measurements import Row

import p2asp
from p2asp.runtime.files import write_atomically


@dataclass(frozen=True)
class Saved:
    """``samples`` says, for each set, which cases were taken. ``seconds`` is the time limit."""

    setup: str
    conditions: str
    seconds: float
    samples: dict[str, str]
    rows: list[Row]


def save(folder: Path, section: str, saved: Saved) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_atomically(folder / f"{section}.json", json.dumps(asdict(saved), indent=1))


def load_all(folder: Path) -> dict[str, Saved]:
    sections = {}
    for path in sorted(folder.glob("*.json")):
        try:
            sections[path.stem] = Saved(**json.loads(path.read_bytes()))
        except (TypeError, ValueError) as error:
            raise SystemExit(f"{path}: these are no saved measurements: {error}") from None
    return sections


def setup() -> str:
    versions = ", ".join(f"{name} {version(name)}" for name in ("clingo", "ortools"))
    return (
        f"{os.cpu_count()} {platform.machine()} cores with Python {platform.python_version()},"
        f" p2asp {p2asp.__version__}, {versions}"
    )


def conditions(*settings: object) -> str:
    """A checksum of all that a solve depends on, so that a stale one is never reused."""
    package = Path(p2asp.__file__).parent
    sources = [*package.rglob("*.py"), *package.parent.glob("encodings/**/*.lp")]
    checksum = zlib.crc32(repr((setup(), settings)).encode())
    for path in sorted(sources):
        checksum = zlib.crc32(path.read_bytes(), checksum)
    return f"{checksum:08x}"
