"""Runs in the solver's child: refutes a program, and keeps the clauses learned on the way."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import clingo

# Only the application can log clauses. It rewrites each in terms of the shown atoms, which loses
# nothing if the solver invents no atoms and decides on no others. It does not log the clauses
# that it shortens on the fly, so that is switched off.
_OPTIONS = (
    *("--lemma-out-txt", "--lemma-out-dom=output", "--outf=3", "--warn=none"),
    *("--trans-ext=no", "--otfs=0", "--heuristic=Domain", "--dom-mod=level,show"),
)


class _Refuter(clingo.Application):
    def __init__(self, program: str) -> None:
        self.program, self.is_refuted = program, False

    def main(self, control: clingo.Control, files: Sequence[str]) -> None:
        control.add("base", [], self.program)
        control.ground([("base", [])])
        self.is_refuted = bool(control.solve().unsatisfiable)


def learned_clauses(program: str, conflicts: int | None) -> str | None:
    """One ASP constraint in each line, or None if so many conflicts do not refute the program."""
    refuter = _Refuter(program)
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "lemmas")
        limit = f"--solve-limit={conflicts or 'umax'}"
        clingo.clingo_main(refuter, [*_OPTIONS, limit, f"--lemma-out={log}"])
        return log.read_text(encoding="utf-8") if refuter.is_refuted else None
