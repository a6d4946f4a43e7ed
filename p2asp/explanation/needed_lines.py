"""Asks the solver which constraints of the rules files a certificate's cases need."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from p2asp.asp.cases import Case, Confirming
from p2asp.asp.solver import running
from p2asp.checker import Trust
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.rules.cases import cases_and_windows, ground_for_cases
from p2asp.rules.judge import Judge
from p2asp.rules.ready import ReadyRules
from p2asp.rules.tree import Statement
from p2asp.scheduling.problem import Problem

_EXAMPLES = 2


class NeededLine(NamedTuple):
    """``cases`` are the positions of a few that would be allowed without the constraint."""

    constraint: Statement
    cases: list[int]


class _Lenient(Judge):
    """Overlooks some constraints. Definitions stay, since the rest would change its meaning."""

    overlooked: Sequence[Statement] = ()

    def ground_as_written(self, setting: str, without: Sequence[Statement] = ()) -> None:
        super().ground_as_written(setting, [*without, *self.overlooked])


def needed_lines(what_ifs: WhatIfs, trust: Trust) -> Iterator[NeededLine]:
    """Leaves out one constraint after another, and puts back each that some case needs.

    Those put back forbid every case, and none of them can be spared. May raise Undecided.
    """
    instance, machines, rules = what_ifs.instance, what_ifs.machines, what_ifs.rules
    with running(what_ifs.brief_clock()) as solver:
        problem = Problem.of(instance, machines, ReadyRules(instance, machines, rules).demands)
        strict = Judge.of(solver, instance, problem, rules)
        judge = _Lenient(solver, strict.problem, strict.program)
        cases, windows = cases_and_windows(judge, trust)
        spared: list[Statement] = []
        for constraint in (each for each in judge.program.own.parsed.statements if not each.head):
            judge.overlooked = [*spared, constraint]
            if allowed := _some_allowed(judge, ground_for_cases(judge, windows), cases):
                yield NeededLine(constraint, allowed)
            else:
                spared.append(constraint)


def _some_allowed(judge: Judge, confirming: Confirming, cases: Sequence[Case]) -> list[int]:
    found: list[int] = []
    while len(found) < _EXAMPLES:
        skipped = found[-1] + 1 if found else 0
        first = judge.solver.call("p2asp.asp.confirming:first_allowed", confirming, cases[skipped:])
        if first is None:
            break
        found.append(skipped + first)
    return found
