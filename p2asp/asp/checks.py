"""Has ASP check a schedule and a certificate, and words what it finds."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from p2asp.asp.facts import Facts, Row
from p2asp.asp.solver import Atom, Solver
from p2asp.asp.sources import encoding
from p2asp.scheduling.problem import Problem, is_real
from p2asp.wording import counted, listed, quoted, suggestion

_MOST_SUGGESTIONS = 20  # Each one compares a name with every job's.


class ScheduleCheck(NamedTuple):
    violations: list[str]
    lmax: int | None  # None if there are violations.


class BoundCheck(NamedTuple):
    unproved: list[int]  # Numbers of the steps that do not hold.
    lower_bound: int | None


def check_schedule(
    solver: Solver, problem: Problem, machines: int, rows: Sequence[Row]
) -> ScheduleCheck:
    due = dict(zip(problem.ids, problem.deadlines, strict=True))
    late = (start + 1 - due[job] for job, start, _ in rows if job in due and is_real(due[job]))
    facts = Facts(problem, machines, max(late, default=0), rows)
    solver.ground(facts.text() + encoding("check"))
    answer = solver.solve()
    if faults := sorted(answer.named("violation")):
        words = _Wording(problem, machines, rows, facts)
        return ScheduleCheck([words.of(fault) for (fault,) in faults], None)
    return ScheduleCheck([], answer.named("lmax")[0][0] + facts.offset)


def check_bound(solver: Solver, problem: Problem, certificate: Mapping[str, Any]) -> BoundCheck:
    near = certificate["bound"] - 1 if len(problem) else 0
    facts = Facts(problem, problem.machines, near, certificate=certificate)
    solver.ground(facts.text() + encoding("bound"))
    answer = solver.solve()
    bounds = [bound + facts.offset for (bound,) in answer.named("lower_bound")]
    return BoundCheck(
        sorted(step for (step,) in answer.named("unproved")), max(bounds, default=None)
    )


class _Wording:
    def __init__(self, problem: Problem, machines: int, rows: Sequence[Row], facts: Facts) -> None:
        self.machines, self.facts, self.suggested = machines, facts, 0
        self.releases = dict(zip(problem.ids, problem.releases, strict=True))
        self.by_job: dict[str, list[Row]] = defaultdict(list)
        self.by_slot: dict[int, list[Row]] = defaultdict(list)
        for row in rows:
            self.by_job[row[0]].append(row)
            self.by_slot[row[1]].append(row)

    def of(self, fault: Atom) -> str:
        return f"{fault[0]}: {self._describe(fault)}"

    def _describe(self, fault: Atom) -> str:
        available = counted(self.machines, "machine")
        match fault:
            case ("missing", job):
                return f"{quoted(job)} is not in the schedule"
            case ("repeated", job):
                return f"{quoted(job)} is scheduled {len(self.by_job[job])} times"
            case ("unknown", job):
                self.suggested += 1
                hint = suggestion(job, self.releases) if self.suggested <= _MOST_SUGGESTIONS else ""
                return f"{quoted(job)} is not a job of the instance{hint}"
            case ("release", job):
                return f"{self._starts(job)}, before its release at {self.releases[job]}"
            case ("precedence", earlier, later):
                return f"{self._starts(later)}, but must follow {self._starts(earlier, ', which')}"
            case ("machine", job):
                named = ", ".join(str(row[2]) for row in self.by_job[job])
                return (
                    f"{quoted(job)} is on machine {named}, but they run from 1 to {self.machines}"
                )
            case ("capacity", image):
                slot = self.facts.time.real(image)
                jobs = [row[0] for row in self.by_slot[slot]]
                return f"slot {slot} holds {len(jobs)} jobs on {available}: {listed(jobs)}"
            case _:
                slot, machine = self.facts.time.real(fault[1]), self.facts.machine.real(fault[2])
                jobs = [row[0] for row in self.by_slot[slot] if row[2] == machine]
                return f"machine {machine} runs {listed(jobs)} at once in slot {slot}"

    def _starts(self, job: str, joint: str = "") -> str:
        slots = " and ".join(str(row[1]) for row in self.by_job[job])
        return f"{quoted(job)}{joint} starts in slot {slots}"
