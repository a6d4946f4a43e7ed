"""Narrows "no schedule" down to a minimal set of constraints that conflict."""

from collections.abc import Iterator

from p2asp.asp.solver import Atom
from p2asp.rules.attempts import ANY_LATENESS, Attempts

_CORE_CONFLICTS = 5000


def shrinking_conflicts(attempts: Attempts) -> Iterator[list[Atom]]:
    """Ever smaller conflicts. From the last, no constraint can be dropped."""
    conflict = _first_core(attempts)
    yield conflict
    size = len(conflict) + 1
    while size > 1:
        size, kept = size // 2, 0
        while kept < len(conflict):
            rest = conflict[:kept] + conflict[kept + size :]
            if attempts.ask(ANY_LATENESS, None, rest).exists:
                kept += size
            else:
                conflict = rest
                yield conflict


def _first_core(attempts: Attempts) -> list[Atom]:
    """What the solver blames, if it can say so quickly; otherwise every constraint."""
    program, solver = attempts.program, attempts.solver
    first, last, _ = attempts.windows(ANY_LATENESS, ())
    program.ground(solver, first, last, ())
    breakable = [(literal, atom[1]) for literal, atom in solver.literals("broken", 1) if literal]
    answer = solver.solve(_CORE_CONFLICTS, [-literal for literal, _ in breakable])
    if answer.satisfiable is False:
        core = set(answer.core)
        blamed = [label for literal, label in breakable if -literal in core]
        if attempts.ask(ANY_LATENESS, None, blamed).exists is False:
            return blamed
    return list(dict.fromkeys([*(label for _, label in breakable), *program.ready.constraints]))
