"""Says which constraints conflict, once it is proved that no schedule meets them all."""

from collections.abc import Collection
from dataclasses import replace

from p2asp.rules.attempts import ANY_LATENESS, Attempts
from p2asp.rules.own import TooLarge
from p2asp.rules.program import Constraint
from p2asp.rules.repair import proposals
from p2asp.scheduling.certify import certify
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import DEADLINES, Overload

_QUICKLY = 5000  # Conflicts.


def suspects(attempts: Attempts) -> list[Constraint]:
    """Constraints that conflict, once ``attempts`` has refuted all of them together.

    They are all demands, on which the windows rest, and those of the user's constraints that the
    solver blames, if it can say so quickly.
    """
    program, solver = attempts.program, attempts.program.solver
    demands: list[Constraint] = list(program.ready.demands)
    try:
        first, last, _ = attempts.windows(ANY_LATENESS)
    except Overload:
        return demands
    program.ground(attempts.sides[DEADLINES].problem, first, last, demands)
    broken = solver.literals("broken", 1)
    own = {atom[1]: literal for literal, atom in broken if literal and atom[1][0] == "rule"}
    answer = solver.solve(_QUICKLY, [-literal for literal in own.values()])
    core = set(answer.core)
    is_unsure = answer.satisfiable is not False
    return demands + [label for label, literal in own.items() if is_unsure or -literal in core]


def can_be_met(attempts: Attempts, widest: int, enforced: Collection[Constraint]) -> bool | None:
    """Whether any schedule meets these constraints. None: not within ``widest`` slots."""
    program = attempts.program
    program.solver.clock.check()
    progress = Progress(program.problem_under(enforced))
    progress.any_will_do = True
    certify(progress, program.solver.clock)
    if not is_real(progress.lower):
        return False
    demands = [each for each in enforced if not isinstance(each, tuple)]
    attempts = replace(attempts, sides=progress.sides, bare=False)
    try:
        if found := next(proposals(progress, demands, program.solver.clock), None):
            rows = found.rows(program.ids)
            if not program.own.files or program.completed(rows, enforced, _QUICKLY) is not None:
                return True
        while True:
            outcome = attempts.ask(ANY_LATENESS, None, enforced)
            if outcome.exists or not outcome.cut_short:
                return outcome.exists
            if attempts.width >= widest:
                return None
            attempts = replace(attempts, width=min(attempts.width * 3, widest))
    except TooLarge:
        return None
