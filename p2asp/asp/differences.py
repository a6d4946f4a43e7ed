"""Runs in the solver's child: order.lp, with clingo-dl for its difference constraints."""

from typing import Any

import clingo
from clingo import Function, Number, ast
from clingodl import ClingoDLTheory

from p2asp.asp.worker import QUIET, Outcome, Windows, chosen_in

OPTIONS = (*QUIET, "--save-progress=20")
_NARROWING = """
#program first(j,x). &diff { 0 - t(j) } <= -x.
#program last(j,x). &diff { t(j) - 0 } <= x.
"""


class Differences:
    """A grounded question, with the windows that it has been narrowed to."""

    def __init__(
        self, control: clingo.Control, facts: str, encoding: str, windows: Windows
    ) -> None:
        self._control, self._windows = control, windows
        self._theory = theory = ClingoDLTheory()  # type: ignore[no-untyped-call]
        theory.configure("propagate", "zero")  # On job shops it needs a tenth of the conflicts.
        theory.register(control)
        with ast.ProgramBuilder(control) as builder:
            ast.parse_string(encoding + _NARROWING, lambda it: theory.rewrite_ast(it, builder.add))
        control.add("base", [], facts)
        control.ground([("base", [])])

    def solve(self, windows: Windows, conflicts: int | None) -> Outcome:
        """The windows must lie inside the last ones."""
        control, theory = self._control, self._theory
        control.ground(
            [
                (part, [Number(job), Number(window[side])])
                for job, window in windows.items()
                for side, part in enumerate(("first", "last"))
                if window[side] != self._windows[job][side]
            ]
        )
        self._windows = windows
        theory.prepare(control)
        control.configuration.solve.solve_limit = conflicts or "umax"  # type: ignore[union-attr]
        starts: list[tuple[int, int]] = []
        chosen: list[tuple[int, int]] = []

        def read(model: clingo.Model) -> None:
            values: dict[clingo.Symbol, Any] = dict(theory.assignment(model.thread_id))
            starts.extend((job, values[Function("t", [Number(job)])]) for job in windows)
            chosen.extend(chosen_in(control, model))

        return control.solve(on_model=read).satisfiable, starts, chosen


def ask_once(facts: str, encoding: str, windows: Windows, conflicts: int | None) -> Outcome:
    return Differences(clingo.Control(OPTIONS), facts, encoding, windows).solve(windows, conflicts)
