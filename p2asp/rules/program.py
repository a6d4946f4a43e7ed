"""Joins the user's rules and the ready ones with the search encoding."""

from bisect import bisect_left
from collections.abc import Collection, Sequence

from p2asp.asp.facts import Row
from p2asp.asp.question import Question
from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Answer, Atom, ProgramError, Solver
from p2asp.asp.sources import encoding, term
from p2asp.messages.errors import InputError, Undecided
from p2asp.model.instance import Instance
from p2asp.rules.loading import RuleSet
from p2asp.rules.own import OwnRules, TooLarge, facts_text
from p2asp.rules.ready import ReadyRules
from p2asp.scheduling.demands import Demand, Down, RunsOn, Together
from p2asp.scheduling.problem import Problem

_OPTIONS = ["--heuristic=Domain", "--warn=no-atom-undefined", "--warn=no-global-variable"]
_MOST_CELLS = 20_000_000  # Pairs of a job and a slot in which it may run.
_MOST_CELLS_OF_LONG_JOBS, _MOST_SLOTS_OF_LONG_JOBS = 500_000, 20_000
_NAMING_CONFLICTS = 20_000
FIRST_SPREAD = 40  # Of tally.lp. Windows are wide under rules, so it starts small.

Constraint = Demand | Atom  # The latter is the label of one of the user's.
Enforced = Collection[Constraint] | None  # None: all of them.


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
        self.own = OwnRules(solver, instance, machines or 0, rules)
        ready.require_used(self.own.constants_used)
        self.reach = self.own.reach
        names_machines = any(isinstance(demand, RunsOn | Down) for demand in ready.demands)
        self.assigns = names_machines or ("on", 2) in self.own.used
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
        enforced: Enforced,
        spread: int = FIRST_SPREAD,
    ) -> str:
        """The program for jobs that start from ``first`` to ``last``."""
        _require_small(problem.ends(last))
        windows = dict(enumerate(first)), dict(enumerate(last))
        question = Question(problem, *windows, keeps_times=True, widest_spread=spread)
        slots = max(problem.ends(last), default=0) - min(first, default=0)
        is_long = sum(problem.durations) > 2 * len(problem)
        if question.cells > (_MOST_CELLS_OF_LONG_JOBS if is_long else _MOST_CELLS) or (
            is_long and min(slots, question.cells) > _MOST_SLOTS_OF_LONG_JOBS
        ):
            raise TooLarge("the jobs could run in too many slots to apply rules to them all")
        facts = question.facts([term(name) for name in self.ids])
        return self._text + facts + self._switches(enforced) + self.own.slot_facts(_latest(last))

    def ground(
        self,
        problem: Problem,
        first: Sequence[int],
        last: Sequence[int],
        enforced: Enforced,
        spread: int = FIRST_SPREAD,
        any_will_do: bool = False,
    ) -> None:
        text = self.text(problem, first, last, enforced, spread)
        self._ground(text + "any_will_do.\n" * any_will_do, _latest(last))

    def ground_schedule(self, rows: Sequence[Row], enforced: Enforced, extra: str = "") -> None:
        """The program for given starts. It has no windows, so its size is that of the schedule."""
        latest = _latest([start for _, start, _ in rows])
        text = self._text + self._schedule_facts(rows) + self.own.running_facts(rows)
        self._ground(text + self._switches(enforced) + self.own.slot_facts(latest) + extra, latest)

    def completed(
        self, rows: Sequence[Row], enforced: Enforced, conflicts: int | None
    ) -> list[Row] | None:
        """A valid schedule with machines that suit the constraints in ASP, if any are found."""
        self.ground_schedule(rows, enforced)
        answer = self.solver.solve(conflicts)
        return rows_of(answer) if answer.satisfiable else None

    def broken_by(self, rows: Sequence[Row]) -> list[str]:
        """The constraints in ASP that a valid schedule breaks, as few as unnamed machines allow."""
        if (whole := self.completed(rows, None, None)) is not None:
            if not self.own.hold_for(self.solver, whole):
                raise Disagreement
            return []
        self.ground_schedule(rows, (), "#minimize { 1,X : broken(X) }. #show broken/1.\n")
        answer = self.solver.solve(_NAMING_CONFLICTS)
        if answer.satisfiable is None:
            return ["rule: the schedule breaks some rule, whichever machines its jobs are given"]
        labels = [label for (label,) in answer.named("broken")]
        whole = rows_of(answer) if answer.satisfiable else self._on_any_machines(rows)
        if whole is None:
            return ["rule: the named machines leave some other job none that it can stay on"]
        breaks_ready = any(label in self._sentences for label in labels)
        if not breaks_ready and self.own.hold_for(self.solver, whole):
            raise Disagreement
        sentences = sorted({f"rule: {self.describe(label)}" for label in labels})
        return sentences or [
            "rule: the rules' own definitions have no answer set for this schedule"
        ]

    def _on_any_machines(self, rows: Sequence[Row]) -> list[Row] | None:
        if not self.assigns:
            return list(rows)
        machines = facts_text([], {"machine": (1, self.ready.machines or 0)})
        self.solver.ground(encoding("machines") + machines + self._schedule_facts(rows))
        answer = self.solver.solve()
        return rows_of(answer) if answer.satisfiable else None

    def _schedule_facts(self, rows: Sequence[Row]) -> str:
        """What search.lp would derive. Two jobs overlap only if one runs when the other starts."""
        length = {job.id: job.duration for job in self.instance.jobs}
        _require_small([start + length[job] for job, start, _ in rows])
        facts: list[Atom] = [("length", job, length[job]) for job in length]
        facts += [("start", job, start) for job, start, _ in rows]
        times = sorted({start for _, start, _ in rows}) if self.assigns else []
        facts += [("time", time) for time in times]
        named = []
        for job, start, machine in rows if self.assigns else ():
            during = times[bisect_left(times, start) : bisect_left(times, start + length[job])]
            facts += [("running", job, time) for time in during]
            if machine is not None and length[job]:
                named.append(f":- not {term(('on', job, machine))}.\n")
        return facts_text(facts, {}) + "".join(named) + "#show start/2.\n"

    def _switches(self, enforced: Enforced) -> str:
        if enforced is None:
            return "enforce_all.\n"
        labels = (each if isinstance(each, tuple) else self._labels.get(each) for each in enforced)
        return facts_text([("enforced", label) for label in labels if label], {})

    def _ground(self, text: str, latest: int) -> None:
        try:
            remarks = self.solver.ground(text, _OPTIONS)
        except ProgramError as error:
            remarks = [str(error)]
        self.own.check_grounding(self.solver, latest, remarks)

    def describe(self, constraint: Constraint) -> str:
        if not isinstance(constraint, tuple):
            return self.ready.demands[constraint]
        return self._sentences.get(constraint) or self.own.describe(constraint)


def rows_of(answer: Answer) -> list[Row]:
    machine = dict(answer.named("on"))
    return [(job, start, machine.get(job)) for job, start in answer.named("start")]


def _latest(last: Sequence[int]) -> int:
    return max([0, *last])


def _require_small(ends: Sequence[int]) -> None:
    if _latest(ends) > LARGEST:
        raise TooLarge(f"rules cannot be applied beyond slot {LARGEST:,}")
