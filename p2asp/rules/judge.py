"""Says whether a whole schedule obeys the user's rules and suits the named machines.

The program has no windows, so its size is that of the schedule.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from p2asp.asp.question import Placed
from p2asp.asp.solver import Atom, ProgramError, Solver
from p2asp.asp.sources import encoding, facts_text, render
from p2asp.messages.errors import Disagreement, InputError
from p2asp.messages.wording import printable
from p2asp.model.instance import Instance
from p2asp.rules.loading import RuleSet
from p2asp.rules.own import OwnRules
from p2asp.rules.program import Label, RuleProgram
from p2asp.rules.tree import ON, USER_PREFIX, Statement
from p2asp.scheduling.problem import Problem

_CHOOSING_CONFLICTS, _NAMING_CONFLICTS = 2000, 20_000
_SHOWN = "#show. #show broken/1. #show misplaced/1.\n"
_FEWEST_FAULTS = "#minimize { 1,X : broken(X); 1,X : misplaced(X) }. #defined misplaced/1.\n"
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
        own = dict(machines_of(starts))
        for machines in (own, {}) if own and self._reads_machines else (own,):
            self._ground(self.program, starts, machines, self._reads_machines)
            answer = self.solver.solve(_CHOOSING_CONFLICTS if self._reads_machines else None)
            if answer.satisfiable:
                chosen = Assigned(starts, dict(answer.named("on")))
                self._last_allowed = chosen if self._reads_machines else starts
                self._require_agreement(starts, dict(chosen.machines), holds=True)
                return self._last_allowed
        return None

    def broken(self, starts: Sequence[int]) -> list[Label]:
        """The constraints that any starts may break, whether or not they are a schedule."""
        placed = Placed(dict(enumerate(starts)), dict(machines_of(starts)))
        text = self.program.only(()).text(placed, max([0, *starts]))
        if self.solver.remarks_on(text):
            return []
        return [atom[1] for literal, atom in self.solver.literals("broken", 1) if literal]

    def judgement(self, starts: Sequence[int], named: dict[int, int]) -> Judgement:
        """For an audit, which also has ASP check the machines. ``named`` are those given."""
        assigns = self._reads_machines or bool(self.problem.allowed or self.problem.down)
        if not assigns and not self.program.own.files:
            return Judgement(True, [], {})
        self._ground(self.program, starts, named, assigns)
        if (answer := self.solver.solve()).satisfiable:
            self._require_agreement(starts, dict(answer.named("on")), holds=True)
            return Judgement(True, [], dict(answer.named("on")))
        self._ground(self.program.only(()), starts, named, assigns, "lenient." + _FEWEST_FAULTS)
        answer = self.solver.solve(_NAMING_CONFLICTS)
        if answer.satisfiable is None:
            return Judgement(False, [], {}, _UNNAMED)
        if not answer.satisfiable and assigns:
            self.solver.ground(self._machines(starts, named) + "lenient." + _SHOWN)
            if not (answer := self.solver.solve()).satisfiable:
                return Judgement(False, [], {}, _STRANDED)
        machines = dict(answer.named("on"))
        if not answer.named("misplaced"):
            self._require_agreement(starts, machines, holds=False)
        return Judgement(
            False, [label for (label,) in answer.named("broken")], machines, _UNDEFINED
        )

    def _ground(
        self,
        program: RuleProgram,
        starts: Sequence[int],
        named: dict[int, int],
        assigns: bool,
        more: str = "",
    ) -> None:
        latest = max([0, *starts])
        text = program.text(Placed(dict(enumerate(starts)), {}), latest) + _SHOWN + more
        if assigns:
            text += self._machines(starts, named) + f"{USER_PREFIX}on(N,M) :- id(J,N), on(J,M).\n"
        program.own.check_grounding(latest, self.solver.remarks_on(text), self.solver.literals)

    def _machines(self, starts: Sequence[int], named: dict[int, int]) -> str:
        """machines.lp and its facts. What overlaps does so where a job or a downtime begins."""
        problem = self.problem
        times = sorted({*starts, *(begin for begin, _, _ in problem.downtime)})
        facts: list[Atom] = [("time", time) for time in times]
        for job, (start, end) in enumerate(zip(starts, problem.ends(starts), strict=True)):
            during = times[bisect_left(times, start) : bisect_left(times, end)]
            facts += [("length", job, end - start), ("id", job, problem.ids[job])]
            facts += [("running", job, time) for time in during]
        given = [f":- not on({j},{k}).\n" for j, k in named.items() if problem.durations[j]]
        machines = sorted({*problem.machine_choices, *named.values()})
        setting = render(
            "machines", machines=machines, allowed=problem.allowed.items(), down=problem.down
        )
        return facts_text(facts) + "".join(given) + setting + encoding("machines")

    def _require_agreement(
        self, starts: Sequence[int], machines: dict[int, int], holds: bool
    ) -> None:
        """Has plain clingo judge the files as written, where all their constraints count."""
        if not self.program.own.files or self.program.enforced is not None:
            return
        placed = Placed(dict(enumerate(starts)), machines)
        self.ground_as_written(self.program.facts(placed, max([0, *starts])))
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
