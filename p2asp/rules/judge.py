"""Says whether a whole schedule obeys the user's rules and suits the named machines.

The program has no windows, so its size is that of the schedule.
"""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from p2asp.asp.question import Placed
from p2asp.asp.solver import Atom, ProgramError, Solver
from p2asp.asp.sources import encoding, facts_text
from p2asp.messages.errors import Disagreement, InputError
from p2asp.messages.wording import printable
from p2asp.model.instance import Instance
from p2asp.rules.loading import RuleSet
from p2asp.rules.own import OwnRules
from p2asp.rules.program import Label, RuleProgram, shown_pools
from p2asp.rules.tree import ON, USER_PREFIX, Statement
from p2asp.scheduling.choices import Chosen, machine_in, machine_pool
from p2asp.scheduling.placing import machines_in
from p2asp.scheduling.problem import Problem, chosen_in

_CHOOSING_CONFLICTS, _NAMING_CONFLICTS = 2000, 20_000
_SHOWN = "#show. #show broken/1. #show misplaced/1.\n"
_FEWEST_FAULTS = "#minimize { 1,X : broken(X); 1,X : misplaced(X) }. #defined misplaced/1.\n"
_ANY_MACHINE = 0
# A job may take a machine that is not for it, where that lets an audit name the fault.
_ON_MACHINES = f"""
{USER_PREFIX}on(N,M) :- id(J,N), chosen(J,M).
misplaced(J) :- allowed(J,_), chosen(J,M), not allowed(J,M).
misplaced(down(M,From)) :- down(M,From,To), occupies(_,M,T), From <= T, T < To.
:- misplaced(_), not lenient.
"""
_UNNAMED = "the schedule breaks some rule, whichever machines its jobs are given"
_STRANDED = "the named machines leave some other job none that it can stay on"
_UNDEFINED = "the rules' own definitions have no answer set for this schedule"


class Judgement(NamedTuple):
    """Where machines were left open, they are chosen so that as little as possible is broken."""

    holds: bool
    broken: list[Label]
    machines: dict[int, int]
    otherwise: str = "the schedule breaks a ready rule"  # If no constraint can be named.


class Judge:
    def __init__(self, solver: Solver, problem: Problem, program: RuleProgram) -> None:
        self.solver, self.problem, self.program = solver, problem, program
        self._reads_machines = ON in program.own.used
        self._last_allowed: list[int] | None = None

    @classmethod
    def of(cls, solver: Solver, instance: Instance, problem: Problem, rules: RuleSet) -> "Judge":
        """Reads the rules files. ``problem`` must be in the instance's own slots."""
        own = OwnRules(solver, instance, problem.machines or 0, rules)
        problem = problem.with_named_machines() if ON in own.used else problem
        return cls(solver, problem, RuleProgram(own, problem))

    def allowed(self, starts: list[int]) -> list[int] | None:
        """A schedule of the problem, perhaps on other machines, if the rules allow it."""
        if starts is self._last_allowed:
            return starts
        found, machines = starts, machines_in(self.problem, starts)
        self._ground(self.program, _placed(starts, machines))
        if not self.solver.solve().satisfiable:
            if not self._reads_machines:
                return None
            self._ground(self.program, _placed(starts, {}), self._machines(starts, {}))
            if not (answer := self.solver.solve(_CHOOSING_CONFLICTS)).satisfiable:
                return None
            machines = dict(answer.named("chosen"))
            found = self._on(machines, starts)
        self._require_agreement(starts, machines, holds=True)
        self._last_allowed = found
        return found

    def broken(self, starts: Sequence[int]) -> list[Label]:
        """The constraints that any starts may break, whether or not they are a schedule."""
        placed, program = _placed(starts, machines_in(self.problem, starts)), self.program
        if self.solver.remarks_on(program.only(()).text(placed, program.latest_in(placed))):
            return []
        return [atom[1] for literal, atom in self.solver.literals("broken", 1) if literal]

    def judgement(self, starts: Sequence[int], named: dict[int, int]) -> Judgement:
        """For an audit, which also has ASP check the machines. ``named`` are those given."""
        assigns = self._reads_machines or bool(self.problem.allowed or self.problem.down)
        if not assigns and not self.program.own.files:
            return Judgement(True, [], {})
        placed, choosing = _placed(starts, {}), self._machines(starts, named) if assigns else ""
        self._ground(self.program, placed, choosing)
        if (answer := self.solver.solve()).satisfiable:
            self._require_agreement(starts, dict(answer.named("chosen")), holds=True)
            return Judgement(True, [], dict(answer.named("chosen")))
        self._ground(self.program.only(()), placed, choosing + "lenient." + _FEWEST_FAULTS)
        answer = self.solver.solve(_NAMING_CONFLICTS)
        if answer.satisfiable is None:
            return Judgement(False, [], {}, _UNNAMED)
        if not answer.satisfiable and assigns:
            self.solver.ground(choosing + "lenient." + _SHOWN)
            if not (answer := self.solver.solve()).satisfiable:
                return Judgement(False, [], {}, _STRANDED)
        machines = dict(answer.named("chosen"))
        if not answer.named("misplaced"):
            self._require_agreement(starts, machines, holds=False)
        return Judgement(
            False, [label for (label,) in answer.named("broken")], machines, _UNDEFINED
        )

    def _ground(self, program: RuleProgram, placed: Placed, more: str = "") -> None:
        latest = program.latest_in(placed)
        remarks = self.solver.remarks_on(program.text(placed, latest) + _SHOWN + more)
        program.own.check_grounding(latest, remarks, self.solver.literals)

    def _machines(self, starts: Sequence[int], named: dict[int, int]) -> str:
        """Has each job choose a machine, unless one is named. Here a pool's number is its
        machine's, and only those slots count in which a job or a downtime begins."""
        problem, pools = self.problem, shown_pools(self.problem.with_chosen_machines(), [ON])
        machines = {machine_in([pool.name]) or 0 for pool in pools.values()}.union(named.values())
        times = sorted({*starts, *(begin for begin, _, _ in problem.downtime)})
        facts: list[Atom] = []
        for k in sorted(machines):
            facts += [("capacity", k, 1), ("among", _ANY_MACHINE, k), ("among", k, k)]
            facts += [("down", k, begin, end) for begin, end, _ in problem.down.get(k, ())]
        for job, (start, end) in enumerate(zip(starts, problem.ends(starts), strict=True)):
            if start < end:
                facts += [
                    ("id", job, problem.ids[job]),
                    ("quota", job, named.get(job, _ANY_MACHINE), 1, 1),
                ]
            facts += [("allowed", job, k) for k in sorted(problem.allowed.get(job, ()))]
            for time in times[bisect_left(times, start) : bisect_left(times, end)]:
                facts += [("open", time, job), ("running", job, time)]
        return facts_text(facts) + encoding("search", "choices") + _ON_MACHINES

    def _on(self, machines: dict[int, int], starts: list[int]) -> list[int]:
        """The same schedule on these machines."""
        problem, placed = self.problem, _placed(starts, machines)
        chosen = {
            job: tuple(name for name in placed.chosen[job] if any(name in each for each in lists))
            for job, lists in problem.choices.items()
        }
        return problem.booked(starts, chosen)

    def _require_agreement(
        self, starts: Sequence[int], machines: dict[int, int], holds: bool
    ) -> None:
        """Has plain clingo judge the files as written, where all their constraints count."""
        program, placed = self.program, _placed(starts, machines)
        if not program.own.files or program.enforced is not None:
            return
        self.ground_as_written(program.facts(placed, program.latest_in(placed)))
        if self.solver.solve().satisfiable is not holds:
            raise Disagreement

    def ground_as_written(self, setting: str, without: Sequence[Statement] = ()) -> None:
        """Makes ``setting``, and the files' unchanged text, the solver's program."""
        own = self.program.own
        texts = [bytearray(file.text.encode()) for file in own.files]
        for position, begin, end in (statement.source for statement in without):
            texts[position][begin:end] = b" " * (end - begin)
        text = setting + "\n".join(each.decode() for each in texts)
        options = [f"--const={name}={value}" for name, value in own.parsed.settings.items()]
        try:
            self.solver.ground(text, ["--warn=none", *options])
        except ProgramError as error:
            cause = re.sub(r"<block>:\S+ ", "", " ".join(str(error).split()))
            files = ", ".join(file.name for file in own.files)
            raise InputError(
                printable(f"{files}: clingo refuses the rules: {cause[:300]}")
            ) from None


def _placed(starts: Sequence[int], machines: Mapping[int, int]) -> Placed:
    """With the resources that the jobs chose, and with these machines in place of their own."""
    chosen: dict[int, Chosen] = {
        job: tuple(name for name in names if isinstance(name, str))
        for job, names in chosen_in(starts).items()
    }
    chosen |= {job: (*chosen.get(job, ()), machine_pool(k)) for job, k in machines.items()}
    return Placed(dict(enumerate(starts)), chosen)
