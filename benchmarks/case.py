"""One case of the benchmark, which each side reads for itself."""

import json
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measurements import Bounds
from unit_cases import Document

import p2asp


@dataclass(frozen=True)
class Case:
    """``known`` is the published range of the optimum, and ``file`` the published file.

    ``rival`` solves the document within some seconds, where the usual baseline is not to.
    """

    name: str
    document: Callable[[], Document]
    rules: tuple[str, ...] = ()
    file: Path | None = None
    machines: int | None = None
    known: tuple[int, int] | None = None
    rival: Callable[[Document, float], Bounds] | None = None

    def instance(self) -> p2asp.Instance:
        if self.file:
            return p2asp.load(self.file, use="all")
        with tempfile.TemporaryDirectory() as folder:
            return p2asp.load(self.written_to(Path(folder)))

    def written_to(self, folder: Path) -> Path:
        path = folder / "case.json"
        path.write_text(json.dumps(self.document()))
        return path
