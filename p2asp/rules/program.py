"""Joins the user's rules and the ready ones with the search encoding."""

from collections.abc import Collection, Sequence

from p2asp.asp.facts import Row
from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Answer, Atom, ProgramError, Solver
from p2asp.asp.sources import encoding, render, term
from p2asp.errors import InputError, Undecided
from p2asp.instance import Instance
from p2asp.rules.loading import RuleSet
from p2asp.rules.own import OwnRules, facts_text, on_named_machines
from p2asp.rules.ready import ReadyRules
from p2asp.wording import suggestion

_OPTIONS = ["--heuristic=Domain", "--warn=no-atom-undefined", "--warn=no-global-variable"]


class Disagreement(Undecided):
    def __init__(self) -> None:
        super().__init__("plain clingo and p2asp judge a schedule differently, which is a bug")


class RuleProgram:
    """Raises InputError when built, or when first grounded, for any fault in the rules."""

    def __init__(self, solver: Solver, instance: Instance, machines: int, rules: RuleSet) -> None:
        self.solver, self.ids, self.machines = solver, [job.id for job in instance.jobs], machines
        self.spread = 40  # Of tally.lp. Windows are wide under rules, so it starts small.
        self.ready = ReadyRules(instance, rules.ready, rules.constants, solver.clock)
        self.own = OwnRules(solver, instance, machines, rules)
        known = self.own.constants_used | self.ready.constants_used
        for name in sorted(rules.constants.keys() - known):
            raise InputError(f"no rule uses the constant {name}{suggestion(name, known)}")
        self.warnings = self.ready.warnings + self.own.warnings
        self.reach = self.own.reach and self.own.reach | self.ready.reach
        self.assigns = ("on", 2) in self.own.used or bool({"machine", "downtime"} & {*rules.ready})
        sees_machines = self.assigns or self.own.sees_machines
        if sees_machines and machines > LARGEST:
            raise InputError(f"rules about machines allow at most {LARGEST:,} of them")

        facts = self.own.facts + self.ready.facts
        facts += [("constraint", label) for label in self.ready.constraints]
        parts = ["search", "tally", "rules", *(f"rules/{name}" for name in rules.ready)]
        self._text = self.own.text + encoding(*parts, *(["machines"] if self.assigns else []))
        self._text += facts_text(facts, {"machine": (1, machines)} if sees_machines else {})

    def text(
        self, first: Sequence[int], last: Sequence[int], enforced: Collection[Atom] | None
    ) -> str:
        """The program for jobs that start from ``first`` to ``last``. None enforces everything."""
        if _latest(last) >= LARGEST:
            raise Undecided(f"rules cannot be applied beyond slot {LARGEST:,}")
        windows = render(
            "windows",
            machines=min(self.machines, len(self.ids) + 1),
            windows=zip(map(term, self.ids), first, last, strict=True),
            edges=(),
        )
        chosen = [("enforce_all",)] if enforced is None else [("enforced", x) for x in enforced]
        settings = facts_text([*chosen, ("spread", self.spread)], {})
        return self._text + windows + settings + self.own.slot_facts(_latest(last))

    def ground(
        self,
        first: Sequence[int],
        last: Sequence[int],
        enforced: Collection[Atom] | None,
        extra: str = "",
    ) -> None:
        try:
            remarks = self.solver.ground(self.text(first, last, enforced) + extra, _OPTIONS)
        except ProgramError as error:
            remarks = [str(error)]
        self.own.check_grounding(self.solver, _latest(last), remarks)

    def broken_by(self, rows: Sequence[Row]) -> list[str]:
        """The constraints that a valid schedule breaks, as few as its unnamed machines allow."""
        start = {job: at for job, at, _ in rows}
        starts = [start[job] for job in self.ids]
        extra = "#minimize { 1,X : broken(X) }. #show broken/1.\n"
        self.ground(starts, starts, (), extra + (on_named_machines(rows) if self.assigns else ""))
        answer = self.solver.solve()
        labels = [label for (label,) in answer.named("broken")]
        if answer.satisfiable:  # The machines that the solver chose must suit plain clingo too.
            rows = rows_of(answer)
        holds = answer.satisfiable and not labels
        breaks_ready = any(label in self.ready.constraints for label in labels)
        if not breaks_ready and self.own.hold_for(self.solver, rows) != holds:
            raise Disagreement
        if not answer.satisfiable:
            return ["rule: the rules' own definitions have no answer set for this schedule"]
        return sorted({f"rule: {self.describe(label)}" for label in labels})

    def describe(self, label: Atom) -> str:
        return self.ready.constraints.get(label) or self.own.describe(label)


def rows_of(answer: Answer) -> list[Row]:
    machine = dict(answer.named("on"))
    return [(job, start, machine.get(job)) for job, start in answer.named("start")]


def _latest(last: Sequence[int]) -> int:
    return max([0, *last])
