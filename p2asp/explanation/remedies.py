"""What would help. Nothing is claimed that a new solve, or the checker, did not confirm."""

import contextlib
from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from p2asp.display.times import Times, at
from p2asp.display.verdict import finish, ignores_durations, is_read_in_part
from p2asp.explanation import changes
from p2asp.explanation.changes import Variant
from p2asp.explanation.later_deadlines import later_deadlines
from p2asp.explanation.prose import Part, Section, capital, joined
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.findings.cause import Cause, find_cause
from p2asp.messages.errors import Undecided
from p2asp.messages.wording import counted, printable
from p2asp.model.result import Result

_SHARE, _MOST_CUTS, _MOST_COMBINED = 0.25, 2, 3


class Trial(NamedTuple):
    plan: Variant
    result: Result

    @property
    def value(self) -> float:
        return inf if self.result.lmax is None else self.result.lmax


def remedies(what_ifs: WhatIfs, cause: Cause | None, most_moves: int | None) -> Section:
    section, result = Section("What would help"), what_ifs.result
    if not what_ifs.instance.jobs:
        return section
    if ignores_durations(result.notes):
        section.say("Bring in the durations first. Advice without them could mislead.")
    elif result.objective == "lateness" and result.lmax is not None and result.lmax <= 0:
        doubt = " in the part that was read. What the warning names could still cause a delay"
        section.say(f"Nothing needs to change{doubt * is_read_in_part(result.notes)}.")
    else:
        _Adviser(what_ifs, section).advise(cause, most_moves)
    return section


class _Adviser:
    def __init__(self, what_ifs: WhatIfs, section: Section) -> None:
        self.what_ifs, self.section, self.times = what_ifs, section, Times(what_ifs.instance)
        plan = Variant(what_ifs.instance, what_ifs.machines, what_ifs.rules)
        self.base = Trial(plan, what_ifs.result)
        self.is_late = what_ifs.result.objective == "lateness" and self.base.value < inf
        self.useless: list[Sequence[Part]] = []
        self.undecided: list[Sequence[Part]] = []
        self.reason = "the searches did not settle it"

    def advise(self, cause: Cause | None, most_moves: int | None) -> None:
        plan, result = self.base
        helpful = self._helpful(self.base, cause)
        helpful += self._better(self.base, changes.looser_limits(plan, result))
        helpful += self._better(self.base, changes.without_rules(plan))
        if not helpful and result.lmax is None:
            helpful += self._better(self.base, changes.without_limits(plan))
        helpful.sort(key=lambda trial: trial.value)
        is_by_chain = changes.is_decided_by_a_chain(result, cause)
        if self.is_late and not any(trial.value <= 0 for trial in helpful):
            with contextlib.suppress(Undecided), self.what_ifs.stoppable():
                is_met = not is_by_chain and self._enough_machines()
                if helpful and not is_met:
                    self._combine(helpful[0])
        for trial in helpful:
            self.section.item(*capital(trial.plan.action), f": {self._outcome(trial)}.")
        if self.is_late:
            try:
                self.section.sentences += later_deadlines(self.what_ifs, most_moves)
            except Undecided as reason:
                self._leave_open(["move deadlines"], reason)
        self._say_what_does_not_help(is_by_chain)

    def _helpful(self, base: Trial, cause: Cause | None) -> list[Trial]:
        """More capacity and shorter jobs. No job is cut by more than does any good."""
        found = self._better(base, changes.more_capacity(*base, cause))
        shorter: list[Trial] = []
        for position, cut in changes.cuts(base.plan.instance, base.result, cause):
            if len(shorter) == _MOST_CUTS:
                break
            for trial in self._better(base, [changes.shortened(base.plan, position, cut)], False):
                less = []
                if (gain := base.value - max(trial.value, 0 if self.is_late else -inf)) < cut:
                    less = self._better(
                        base, [changes.shortened(base.plan, position, int(gain))], False
                    )
                is_as_good = less and less[0].value <= base.value - gain
                shorter.append(less[0] if is_as_good else trial)
        return found + shorter

    def _better(self, base: Trial, plans: Iterable[Variant], is_told: bool = True) -> list[Trial]:
        """Those that beat every schedule of ``base``, or that reach what it did not."""
        found, is_told = [], is_told and base is self.base
        for plan in plans:
            try:
                trial = Trial(plan, self._solve(plan))
            except Undecided as reason:
                if base is self.base:
                    self._leave_open(plan.action if is_told else ["shorten a job"], reason)
                continue
            aim = max(base.result.lower_bound, 1 if self.is_late else -inf)
            if trial.value < (inf if base.result.lmax is None else aim):
                found.append(trial)
            elif trial.result.status == "infeasible" or trial.result.lower_bound >= base.value:
                self.useless += [plan.action] * is_told
            else:
                self.undecided += [plan.action] * is_told
        return found

    def _solve(self, plan: Variant) -> Result:
        what_ifs = self.what_ifs
        if plan.instance is what_ifs.instance and plan.rules is what_ifs.rules:
            return what_ifs.on_machines(plan.machines, _SHARE)
        seconds = _SHARE * what_ifs.clock.remaining
        return what_ifs.solve(plan.instance, plan.machines, plan.rules, seconds)

    def _leave_open(self, action: Sequence[Part], reason: Undecided) -> None:
        self.undecided += [action] * (action not in self.undecided)
        self.reason = printable(str(reason))

    def _combine(self, first: Trial) -> None:
        """Where no one change meets every deadline, adds the best further one until they do."""
        trial, actions = first, [first.plan.action]
        while trial.value > 0:
            if len(actions) == _MOST_COMBINED:
                return
            tried = self._helpful(trial, find_cause(trial.plan.instance, trial.result))
            taken = [action[:2] for action in actions]  # No job is shortened twice.
            if not (further := [each for each in tried if each.plan.action[:2] not in taken]):
                return
            trial = min(further, key=lambda each: each.value)
            actions.append(trial.plan.action)
        self.section.item(*capital(joined(actions, ", and also ")), f": {self._outcome(trial)}.")

    def _enough_machines(self) -> bool:
        """Bisects between a count that is too few and one that meets every deadline."""
        what_ifs = self.what_ifs

        def is_on_time(machines: int | None) -> bool:
            lmax = what_ifs.on_machines(machines, _SHARE).lmax
            return lmax is not None and lmax <= 0

        if not what_ifs.machines or what_ifs.rules or not is_on_time(None):
            return False
        short, enough = what_ifs.machines + 1, None
        with contextlib.suppress(Undecided):
            while short < len(what_ifs.instance.jobs) if enough is None else enough - short > 1:
                middle = 2 * short if enough is None else (short + enough) // 2
                short, enough = (short, middle) if is_on_time(middle) else (middle, enough)
            if enough and what_ifs.on_machines(short, _SHARE).lower_bound > 0:
                self.section.item(
                    f"Use {counted(enough, 'machine')}: every deadline is then met, and"
                    f" {short:,} are too few."
                )
                return True
        if enough:
            self.section.item(f"Use {counted(enough, 'machine')}: every deadline is then met.")
        return bool(enough)

    def _outcome(self, trial: Trial) -> str:
        length, base, lmax = self.times.length, self.base.result, int(trial.value)
        ends = at(finish(trial.plan.instance, trial.result))
        if base.lmax is None:
            late = lmax > 0 and base.objective == "lateness"
            delay = f", with a worst delay of {length(lmax)}" if late else ""
            return f"there is then a schedule that finishes {ends}{delay}"
        if base.objective == "makespan":
            return f"the work then finishes {ends}, {length(base.lmax - lmax)} sooner"
        if lmax <= 0:
            return "every deadline is then met"
        return f"the worst delay falls to {length(lmax)}"

    def _say_what_does_not_help(self, is_by_chain: bool) -> None:
        plan, result = self.base
        aim = "make the worst delay smaller" if self.is_late else "bring the finish forward"
        aim = "make a schedule possible" if result.lmax is None else aim
        kinds = ["machines"] * bool(plan.machines) + ["people or resources"] * any(
            job.uses for job in plan.instance.jobs
        )
        if is_by_chain and kinds:
            self.section.say(f"More {', '.join(kinds)} would not {aim}.")
        if self.useless:
            lead = "Each on its own, these" if len(self.useless) > 1 else "This"
            actions = [part for action in self.useless for part in ("; ", *action)][1:]
            self.section.say(f"{lead} would not {aim}: ", *actions, ".")
        if self.undecided:
            others = len(self.undecided) - 1
            rest = [[f"make {others} other changes"]] if others > 1 else self.undecided[1:]
            actions = joined([self.undecided[0], *rest], " or ")
            self.section.say(
                "Whether it would help to ", *actions, f" is undecided: {self.reason}."
            )
        if not self.section.sentences:
            self.section.say(f"None of the changes that were tried would {aim}.")
