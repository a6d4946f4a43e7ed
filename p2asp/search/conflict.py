"""Finds the few of a user's constraints that may take part in a conflict."""

from dataclasses import replace

from p2asp.asp.inquiry import ground
from p2asp.asp.question import Question
from p2asp.asp.solver import Solver
from p2asp.rules.program import Label, RuleProgram

_QUICKLY = 5000  # Conflicts.


def suspects(solver: Solver, rules: RuleProgram, refuted: Question) -> list[Label]:
    """Those that the solver blames, if it can say so quickly, and else all that could be broken."""
    ground(solver, replace(refuted, rules=rules.only(())))
    left_out = rules.unsure if len(refuted.first) < len(refuted.problem) else ()
    broken = {
        label: literal
        for literal, (_, label) in solver.literals("broken", 1)
        if literal and label[1] not in left_out
    }
    answer = solver.solve(_QUICKLY, [-literal for literal in broken.values()])
    core, is_unsure = set(answer.core), answer.satisfiable is not False
    return [label for label, literal in broken.items() if is_unsure or -literal in core]
