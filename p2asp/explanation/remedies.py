"""What would help. Each change is made in the file, which is then read and solved again."""

import contextlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, inf
from typing import NamedTuple

from p2asp.display.times import at
from p2asp.display.verdict import finish, ignores_durations
from p2asp.explanation import changes
from p2asp.explanation.changes import Variant
from p2asp.explanation.edits.instructions import NOT_ON_THE_FILE, instructions, may_have_formulas
from p2asp.explanation.edits.reading import Reading
from p2asp.explanation.later_deadlines import later_deadlines
from p2asp.explanation.lengths import in_file_unit, length_in_words
from p2asp.explanation.prose import Part, Section, capital, joined
from p2asp.explanation.what_ifs import SHARE, WhatIfs
from p2asp.findings.cause import Cause, find_cause
from p2asp.messages.errors import Undecided
from p2asp.messages.notes import ReadInPart, first_of
from p2asp.messages.wording import counted, printable
from p2asp.model.result import Result

_MOST_CUTS, _MOST_COMBINED = 2, 3
_MOST_EDITS = 8
_FORMULAS = (
    "Formulas in the workbook kept their saved values. If one that is read depends on a cell that"
    " you change, the outcome can differ."
)


class Trial(NamedTuple):
    plan: Variant
    result: Result

    @property
    def value(self) -> Fraction | float:
        """Lmax in the file's unit, because an edit can change the length of a slot."""
        lmax = self.result.lmax
        return inf if lmax is None else in_file_unit(self.plan.instance, lmax)

    @property
    def bound(self) -> Fraction:
        return in_file_unit(self.plan.instance, self.result.lower_bound)


def remedies(what_ifs: WhatIfs, cause: Cause | None, most_moves: int | None) -> Section:
    section, result = Section("What would help"), what_ifs.result
    if not what_ifs.instance.jobs:
        return section
    if ignores_durations(result.notes):
        section.say("Bring in the durations first. Advice without them could mislead.")
    elif result.objective == "lateness" and result.lmax is not None and result.lmax <= 0:
        doubt = " in the part that was read. What the warning names could still cause a delay"
        is_doubtful = first_of(ReadInPart, result.notes) is not None
        section.say(f"Nothing needs to change{doubt * is_doubtful}.")
        _Adviser(what_ifs, section, most_moves).mention_pausing(cause)
    else:
        _Adviser(what_ifs, section, most_moves).advise(cause)
    return section


class _Adviser:
    def __init__(self, what_ifs: WhatIfs, section: Section, most_moves: int | None) -> None:
        self.what_ifs, self.section, self.most_moves = what_ifs, section, most_moves
        self.advised: list[Reading | None] = []
        plan = Variant(what_ifs.instance, what_ifs.machines, what_ifs.rules)
        self.base = Trial(plan, what_ifs.result)
        self.is_late = what_ifs.result.objective == "lateness" and self.base.value < inf
        self.useless: list[Sequence[Part]] = []
        self.undecided: list[Sequence[Part]] = []
        self.reason = "the searches did not settle it"

    def advise(self, cause: Cause | None) -> None:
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
            self._recommend(trial.plan.action, trial)
        if self.is_late:
            try:
                sentences, reading = later_deadlines(self.what_ifs, self.most_moves)
                self.section.sentences += sentences
                self.advised.append(reading)
            except Undecided as reason:
                self._leave_open(["move deadlines"], reason)
        self._say_what_does_not_help(is_by_chain)
        if any(map(may_have_formulas, filter(None, self.advised))):
            self.section.say(_FORMULAS)

    def mention_pausing(self, cause: Cause | None) -> None:
        """For a plan that is on time, but in which people may idle until a whole job fits."""
        for plan in changes.pausing(*self.base, cause):
            with contextlib.suppress(Undecided):
                trial = self._try(self.base.plan, plan)
                if trial.value < self.base.bound:
                    spare = length_in_words(self.what_ifs.instance, -Fraction(trial.value))
                    self.section.say(
                        f"If jobs could pause over time off, every deadline would have {spare} or"
                        f" more to spare.{self._how(trial.plan)}"
                    )

    def _helpful(self, base: Trial, cause: Cause | None) -> list[Trial]:
        """Pauses, more capacity and shorter jobs."""
        found = self._better(base, changes.pausing(*base, cause))
        found += self._better(base, changes.more_capacity(*base, cause))
        shorter: list[Trial] = []
        for position, cut in changes.cuts(base.plan.instance, base.result, cause):
            if len(shorter) == _MOST_CUTS:
                break
            shorter += self._best_cut(base, position, cut)
        return found + shorter

    def _best_cut(self, base: Trial, position: int, cut: int) -> list[Trial]:
        """Where a cut gains less than it takes, a smaller or a larger one may be right."""

        def tried(slots: int) -> list[Trial]:
            found = self._better(base, [changes.shortened(base.plan, position, slots)], False)
            return [
                t._replace(plan=changes.with_lengths(base.plan, t.plan, position)) for t in found
            ]

        if not (first := tried(cut)) or base.value == inf:
            return first
        reached = max(first[0].value, 0) if self.is_late else first[0].value
        slot = in_file_unit(base.plan.instance, 1)
        gain = (base.value - reached) / slot
        if gain >= cut:
            return first
        if ceil(gain) < cut and (less := tried(ceil(gain))) and less[0].value <= reached:
            return less
        # As where a lag is a share of the duration, and gives back part of every cut.
        needed = ceil(cut * base.value / slot / gain)
        if self.is_late and cut < needed < base.plan.instance.jobs[position].duration:
            return [trial for trial in tried(needed) if trial.value <= 0] or first
        return first

    def _better(self, base: Trial, plans: Iterable[Variant], is_told: bool = True) -> list[Trial]:
        """Those that beat every schedule of ``base``, or that reach what it did not."""
        found: list[Trial] = []
        is_told = is_told and base is self.base
        for plan in plans:
            try:
                trial = self._try(base.plan, plan)
            except Undecided as reason:
                if base is self.base:
                    self._leave_open(plan.action if is_told else ["shorten a job"], reason)
                continue
            reached = max(trial.value, 0) if self.is_late else trial.value
            cheaper = (each for each in found if plan.person and each.plan.person == plan.person)
            if any(each.value <= reached for each in cheaper):
                continue
            is_on_time = self.is_late and trial.value <= 0
            if is_on_time or trial.value < (inf if base.result.lmax is None else base.bound):
                found.append(trial)
            elif trial.result.status == "infeasible" or trial.bound >= base.value:
                proviso = [f" ({NOT_ON_THE_FILE})"] * self._is_off_the_file(trial.plan)
                self.useless += [[*plan.action, *proviso]] * is_told
            else:
                self.undecided += [plan.action] * is_told
        return found

    def _try(self, base: Variant, plan: Variant) -> Trial:
        """Solves ``plan`` as the edited file gives it, or as it is where no edit is known."""
        what_ifs = self.what_ifs
        if plan.instance is not base.instance:
            before = what_ifs.reading if base.instance is what_ifs.instance else base.reading
            reading = what_ifs.on_file(before, plan.instance)
            plan = replace(plan, instance=(reading or plan).instance, reading=reading)
        if plan.instance is what_ifs.instance and plan.rules is what_ifs.rules:
            return Trial(plan, what_ifs.on_machines(plan.machines, SHARE))
        if plan.instance is what_ifs.instance and plan.machines == what_ifs.machines:
            return Trial(plan, what_ifs.under(plan.rules))
        seconds = SHARE * what_ifs.clock.remaining
        return Trial(plan, what_ifs.solve(plan.instance, plan.machines, plan.rules, seconds))

    def _leave_open(self, action: Sequence[Part], reason: Undecided) -> None:
        self.undecided += [action] * (action not in self.undecided)
        self.reason = printable(str(reason))

    def _combine(self, first: Trial) -> None:
        """Where no one change meets every deadline, adds the best further one until they do."""
        trial, actions = first, [first.plan.action]
        while trial.value > 0:
            if len(actions) == _MOST_COMBINED:
                return
            trial = trial._replace(plan=replace(trial.plan, person=None))
            tried = self._helpful(trial, find_cause(trial.plan.instance, trial.result))
            taken = [action[:2] for action in actions]  # No job is shortened twice.
            if not (further := [each for each in tried if each.plan.action[:2] not in taken]):
                return
            trial = min(further, key=lambda each: each.value)
            actions.append(trial.plan.action)
        self._recommend(joined(actions, ", and also "), trial)

    def _recommend(self, action: Sequence[Part], trial: Trial) -> None:
        self.section.item(*capital(action), f": {self._outcome(trial)}.{self._how(trial.plan)}")
        self.advised.append(trial.plan.reading)

    def _how(self, plan: Variant) -> str:
        """A sentence that names each place to edit. An instance with no file has none."""
        if self._is_off_the_file(plan):
            return f" This was {NOT_ON_THE_FILE}."
        steps = instructions(plan.reading) if plan.reading else []
        if self.most_moves is not None and len(steps) > (most := max(self.most_moves, _MOST_EDITS)):
            steps[most:] = [f"make the {len(steps) - most:,} more that p2asp explain --all lists"]
        if self.what_ifs.instance.source and plan.machines != self.what_ifs.machines:
            steps.append(f"give -m {plan.machines}")
        text = "; ".join(steps)
        return text and f" {text[0].upper()}{text[1:]}."

    def _is_off_the_file(self, plan: Variant) -> bool:
        original = self.what_ifs.instance
        return bool(original.source) and plan.instance is not original and not plan.reading

    def _enough_machines(self) -> bool:
        """Bisects between a count that is too few and one that meets every deadline."""
        what_ifs = self.what_ifs

        def is_on_time(machines: int | None) -> bool:
            lmax = what_ifs.on_machines(machines, SHARE).lmax
            return lmax is not None and lmax <= 0

        if not what_ifs.machines or what_ifs.rules or not is_on_time(None):
            return False
        short, enough, too_few = what_ifs.machines + 1, None, ""
        with contextlib.suppress(Undecided):
            while short < len(what_ifs.instance.jobs) if enough is None else enough - short > 1:
                middle = 2 * short if enough is None else (short + enough) // 2
                short, enough = (short, middle) if is_on_time(middle) else (middle, enough)
            if enough and what_ifs.on_machines(short, SHARE).lower_bound > 0:
                too_few = f", and {short:,} are too few"
        if enough:
            how = self._how(replace(self.base.plan, machines=enough))
            self.section.item(
                f"Use {counted(enough, 'machine')}: every deadline is then met{too_few}.{how}"
            )
        return bool(enough)

    def _outcome(self, trial: Trial) -> str:
        def length(amount: Fraction | float) -> str:
            return length_in_words(self.what_ifs.instance, Fraction(amount))

        base, lmax = self.base.result, trial.value
        ends = at(finish(trial.plan.instance, trial.result))
        if base.lmax is None:
            late = lmax > 0 and trial.result.objective == "lateness"
            delay = f", with a worst delay of {length(lmax)}" if late else ""
            return f"there is then a schedule that finishes {ends}{delay}"
        if base.objective == "makespan":
            return f"the work then finishes {ends}, {length(self.base.value - lmax)} sooner"
        if lmax <= 0:
            return "every deadline is then met"
        return f"the worst delay falls to {length(lmax)}"

    def _say_what_does_not_help(self, is_by_chain: bool) -> None:
        plan, result = self.base
        aim = "make the worst delay smaller" if self.is_late else "bring the finish forward"
        aim = "make a schedule possible" if result.lmax is None else aim
        kinds = ["machines"] * bool(plan.machines) + ["people or resources"] * any(
            job.uses or job.one_of for job in plan.instance.jobs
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
