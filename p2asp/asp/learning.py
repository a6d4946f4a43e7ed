"""Runs in the solver's child: answers a question, and keeps the clauses learned on the way."""

import tempfile
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from pathlib import Path

import clingo
from clingo import Function, Number

# Only the application can log clauses. It rewrites each in terms of the shown atoms, which loses
# nothing if the solver invents no atoms and decides on no others. It does not log the clauses
# that it shortens on the fly, so that is switched off.
_OPTIONS = (
    *("--lemma-out-txt", "--lemma-out-dom=output", "--outf=3", "--warn=none"),
    *("--trans-ext=no", "--otfs=0", "--heuristic=Domain", "--dom-mod=level,show"),
)
_SHOWN = "#show started/2. #show running/2. #show total/3."


class _Learner(clingo.Application):
    def __init__(self, program: str, windows: Mapping[int, tuple[int, int]]) -> None:
        self.program, self.windows = program, windows
        self.satisfiable: bool | None = None
        self.starts: dict[int, int] = {}
        self.conflicts = 0
        self.fault: BaseException | None = None

    def main(self, control: clingo.Control, files: Sequence[str]) -> None:
        try:
            control.add("base", [], self.program + _SHOWN)
            control.ground([("base", [])])
            self.satisfiable = control.solve(on_model=self._read).satisfiable
            self.conflicts = int(control.statistics["solving"]["solvers"]["conflicts"])
        except Exception as fault:  # The application would only print it.
            self.fault = fault

    def _read(self, model: clingo.Model) -> None:
        for job, (first, last) in self.windows.items():
            name = Number(job)

            def has_started(slot: int, name: clingo.Symbol = name) -> bool:
                return model.contains(Function("started", [name, Number(slot)]))

            self.starts[job] = first + bisect_left(range(first, last), True, key=has_started)


def solve_aloud(
    program: str, windows: Mapping[int, tuple[int, int]], conflicts: int | None
) -> tuple[bool | None, dict[int, int], int, str]:
    """Whether there is a schedule, its starts, and the number of conflicts. If there is none,
    also the learned clauses, each as an ASP constraint on a line of its own."""
    learner = _Learner(program, windows)
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "lemmas")
        limit = f"--solve-limit={conflicts or 'umax'}"
        clingo.clingo_main(learner, [*_OPTIONS, limit, f"--lemma-out={log}"])
        if learner.fault:
            raise learner.fault
        lemmas = log.read_text(encoding="utf-8") if learner.satisfiable is False else ""
    return learner.satisfiable, learner.starts, learner.conflicts, lemmas
