"""Joins the user's rules and the ready ones with the search encoding."""

from collections.abc import Collection, Sequence

from p2asp.asp.facts import Row
from p2asp.asp.question import Question
from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Answer, Atom, ProgramError, Solver
from p2asp.asp.sources import encoding, term
from p2asp.errors import InputError, Undecided
from p2asp.instance import Instance
from p2asp.rules.loading import RuleSet
from p2asp.rules.own import OwnRules, facts_text, on_named_machines
from p2asp.rules.ready import ReadyRules
from p2asp.scheduling.demands import Demand, Down, RunsOn, Together
from p2asp.scheduling.problem import Problem

_OPTIONS = ["--heuristic=Domain", "--warn=no-atom-undefined", "--warn=no-global-variable"]
_MOST_CELLS = 20_000_000

Constraint = Demand | Atom  # The latter is the label of one of the user's.


class Disagreement(Undecided):
    def __init__(self) -> None:
        super().__init__("plain clingo and p2asp judge a schedule differently, which is a bug")


class RuleProgram:
    """Raises InputError when built, or when first grounded, for any fault in the rules."""

    def __init__(
        self, solver: Solver, instance: Instance, ready: ReadyRules, rules: RuleSet
    ) -> None:
        self.solver, self.instance, self.ready = solver, instance, ready
        self.ids, machines = [job.id for job in instance.jobs], ready.machines
        self.spread = 40  # Of tally.lp. Windows are wide under rules, so it starts small.
        self.own = OwnRules(solver, instance, machines or 0, rules)
        ready.require_used(self.own.constants_used)
        self.reach = self.own.reach
        self.assigns = ("on", 2) in self.own.used or bool({"machine", "downtime"} & {*rules.ready})
        sees_machines = self.assigns or self.own.sees_machines
        if sees_machines and machines is None:
            raise InputError("rules about machines need a number of them; give one with -m")
        if sees_machines and (machines or 0) > LARGEST:
            raise InputError(f"rules about machines allow at most {LARGEST:,} of them")

        self._labels = {d: label for d in ready.demands if (label := self._label(d))}
        self._sentences = {label: ready.demands[d] for d, label in self._labels.items()}
        facts = self.own.facts + [("constraint", label) for label in self._sentences]
        for demand in ready.demands:
            if isinstance(demand, RunsOn):
                facts += [("allowed", self.ids[demand.job], k) for k in sorted(demand.machines)]
        in_asp = (name for name in rules.ready if name in ("machine", "downtime", "together"))
        parts = ["search", "tally", "rules", *(f"rules/{name}" for name in in_asp)]
        self._text = self.own.text + encoding(*parts, *(["machines"] if self.assigns else []))
        self._text += facts_text(facts, {"machine": (1, machines or 0)} if sees_machines else {})

    def _label(self, demand: Demand) -> Atom | None:
        """The name in ASP of a demand that the Problem does not hold exactly."""
        match demand:
            case RunsOn(job, _):
                return ("machine", self.ids[job])
            case Down(machine, first, last):
                return ("downtime", machine, first, last)
            case Together(one, other):
                return ("together", self.ids[one], self.ids[other])
        return None

    def problem_under(self, constraints: Collection[Constraint]) -> Problem:
        demands = [each for each in constraints if not isinstance(each, tuple)]
        return Problem.of(self.instance, self.ready.machines, demands)

    def text(
        self,
        problem: Problem,
        first: Sequence[int],
        last: Sequence[int],
        enforced: Collection[Constraint] | None,
    ) -> str:
        """The program for jobs that start from ``first`` to ``last``. None enforces everything."""
        if _latest(problem.ends(last)) > LARGEST:
            raise Undecided(f"rules cannot be applied beyond slot {LARGEST:,}")
        question = Question(
            problem, dict(enumerate(first)), dict(enumerate(last)), True, self.spread
        )
        if question.cells > _MOST_CELLS:
            raise Undecided("the jobs could run in too many slots to apply rules to them all")
        labels = (x if isinstance(x, tuple) else self._labels.get(x) for x in enforced or ())
        chosen = [("enforce_all",)] if enforced is None else [("enforced", x) for x in labels if x]
        windows = question.facts([term(name) for name in self.ids])
        return self._text + windows + facts_text(chosen, {}) + self.own.slot_facts(_latest(last))

    def ground(
        self,
        problem: Problem,
        first: Sequence[int],
        last: Sequence[int],
        enforced: Collection[Constraint] | None,
        extra: str = "",
    ) -> None:
        text = self.text(problem, first, last, enforced) + extra
        try:
            remarks = self.solver.ground(text, _OPTIONS)
        except ProgramError as error:
            remarks = [str(error)]
        self.own.check_grounding(self.solver, _latest(last), remarks)

    def broken_by(self, rows: Sequence[Row]) -> list[str]:
        """The constraints in ASP that a valid schedule breaks, as few as unnamed machines allow."""
        start = {job: at for job, at, _ in rows}
        starts = [start[job] for job in self.ids]
        extra = "#minimize { 1,X : broken(X) }. #show broken/1.\n"
        extra += on_named_machines(rows) if self.assigns else ""
        self.ground(self.problem_under(()), starts, starts, (), extra)
        answer = self.solver.solve()
        labels = [label for (label,) in answer.named("broken")]
        if answer.satisfiable:  # The machines that the solver chose must suit plain clingo too.
            rows = rows_of(answer)
        holds = answer.satisfiable and not labels
        breaks_ready = any(label in self._sentences for label in labels)
        if not breaks_ready and self.own.hold_for(self.solver, rows) != holds:
            raise Disagreement
        if not answer.satisfiable:
            return ["rule: the rules' own definitions have no answer set for this schedule"]
        return sorted({f"rule: {self.describe(label)}" for label in labels})

    def describe(self, constraint: Constraint) -> str:
        if not isinstance(constraint, tuple):
            return self.ready.demands[constraint]
        return self._sentences.get(constraint) or self.own.describe(constraint)


def rows_of(answer: Answer) -> list[Row]:
    machine = dict(answer.named("on"))
    return [(job, start, machine.get(job)) for job, start in answer.named("start")]


def _latest(last: Sequence[int]) -> int:
    return max([0, *last])
