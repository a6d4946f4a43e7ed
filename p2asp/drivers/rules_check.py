"""The part of ``verify`` that needs clingo: the schedule and the cases, under the rules."""

from collections.abc import Mapping
from typing import Any

from p2asp import checker
from p2asp.asp.question import Placed
from p2asp.asp.solver import running
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.notes import Caution, Note
from p2asp.model.instance import Instance
from p2asp.rules.cases import confirm
from p2asp.rules.judge import Judge
from p2asp.rules.loading import RuleSet
from p2asp.rules.ready import ReadyRules
from p2asp.runtime.limits import Clock
from p2asp.scheduling.choices import machine_in, machine_pool
from p2asp.scheduling.problem import Problem

_MEGABYTES = 2000
_MOST_NAMED = 3


def check_rules(
    instance: Instance, saved: Mapping[str, Any], rules: RuleSet, trust: checker.Trust, clock: Clock
) -> tuple[bool, list[Note]]:
    """For a result that the checker has accepted. Raises Rejected if the rules contradict it.

    Returns whether they bear it out, and warnings, which say why not.
    """
    machines, warnings = saved["machines"], list[Note]()
    try:
        with running(clock, _MEGABYTES) as solver:
            ready = ReadyRules(instance, machines, rules)
            judge = Judge.of(solver, instance, Problem.of(instance, machines, ready.demands), rules)
            ready.require_used(judge.program.own.parsed.constants_used)
            warnings = judge.program.own.warnings
            trial = _schedule(judge.problem, saved)
            if rules.files and saved["lmax"] is not None:
                _check_schedule(judge, trial)
            confirm(judge, trust, trial)
            return not judge.program.own.doubt, [*ready.warnings, *warnings]
    except InputError as refusal:
        # An early release may have answered such rules, but none has given them a certificate.
        checker.require(saved["proof"] != "certificate" or not saved["schedule"], str(refusal))
        reason = f"they are refused: {refusal}"
    except Undecided as limit:
        reason = str(limit)
    return False, [*warnings, Caution(f"the rules could not be checked, because {reason}.")]


def _schedule(problem: Problem, saved: Mapping[str, Any]) -> Placed:
    """The result's own, with each job's machine among its choices. Without one, the releases."""
    placed = Placed(dict(enumerate(problem.releases)), {})
    position = {name: job for job, name in enumerate(problem.ids)}
    for row in saved["schedule"]:
        job, machine = position[row["id"]], [machine_pool(row["machine"])] if row["machine"] else []
        placed.starts[job], placed.chosen[job] = (
            row["start"],
            (*(row.get("chosen") or ()), *machine),
        )
    return placed


def _check_schedule(judge: Judge, placed: Placed) -> None:
    starts = judge.problem.booked(list(placed.starts.values()), placed.chosen)
    machines = {job: k for job, names in placed.chosen.items() if (k := machine_in(names))}
    holds, labels, _, otherwise = judge.judgement(starts, machines)
    if not holds and not judge.program.own.doubt:
        broken = sorted(map(judge.program.describe, labels))[:_MOST_NAMED]
        raise checker.Rejected(f"the schedule breaks {'; '.join(broken)}" if broken else otherwise)
