"""The search, as ``solve``, ``audit`` and ``facts`` all lead it:

    read the rules -> count -> close the gap -> polish -> name a conflict

Counting knows nothing of a user's rules. Its bound holds all the same, since rules only remove
schedules. Its schedule is only a draft until the judge has allowed it.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import ExitStack, suppress
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Self

from p2asp.messages.errors import Disagreement, TooLarge, Undecided
from p2asp.messages.notes import Note, Remark
from p2asp.messages.wording import printable
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.model.result import Placement
from p2asp.rules.loading import RuleSet
from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import try_quickly
from p2asp.scheduling.conflict import NOT_MINIMAL, shrinking_conflicts
from p2asp.scheduling.demands import Demand, own_demands
from p2asp.scheduling.placing import placements
from p2asp.scheduling.polish import polish
from p2asp.scheduling.problem import NO_SCHEDULE, Problem
from p2asp.scheduling.progress import Listener, Progress

if TYPE_CHECKING:  # Most problems need no solver, so these load when they are first used.
    from p2asp.asp.inquiry import Refutation
    from p2asp.asp.solver import Solver
    from p2asp.rules.judge import Judge
    from p2asp.rules.program import Label
    from p2asp.search.mending import Mender


class Search:
    """Its fields are true whenever the work is cut short. They are in the instance's own slots.

    The stages run inside a ``with`` block, which ends the solver if one was needed.
    """

    def __init__(
        self,
        instance: Instance,
        machines: int | None,
        rules: RuleSet,
        clock: Clock,
        listener: Listener | None = None,
    ) -> None:
        self.instance, self.machines, self.rules, self.clock = instance, machines, rules, clock
        self._listener, self._ending = listener, ExitStack()
        self._started: list[Solver] = []  # At most one, which copies of this search share.
        self.attributes: set[str] = set()  # Those that the rules read.
        self.mender: Mender | None = None  # Once the user's rules are read.
        self._reads_machines = False
        if rules:
            from p2asp.rules.ready import ReadyRules

            self._ready = ready = ReadyRules(instance, machines, rules)
            self.attributes = ready.attributes_used
            self._begin(ready.demands)
        else:
            self._begin({} if instance.format == FORMAT_1 else own_demands(instance))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._started.clear()
        self._ending.__exit__(*exception)  # type: ignore[arg-type]

    @collection_paused()
    def _begin(self, demands: Mapping[Demand, str]) -> None:
        """``demands`` maps each to the sentence that names it."""
        self.demands, problem = demands, Problem.of(self.instance, self.machines, demands)
        self.conflict: list[str] = []
        self.notes: list[Note] = []
        self.refutation: Refutation | None = None
        if self.rules.files:  # They speak of the instance's own slots.
            self.draft = Progress(
                problem.with_named_machines() if self._reads_machines else problem
            )
            self.progress = self.draft.under(lambda _: None, self._listener)
        else:
            self.draft = self.progress = Progress(problem.coarsened(), self._listener)

    @property
    def solver(self) -> "Solver":
        if not self._started:
            from p2asp.asp.solver import running

            self._started.append(self._ending.enter_context(running(self.clock)))
        return self._started[0]

    @property
    def infeasible(self) -> bool:
        return self.progress.lower >= NO_SCHEDULE

    @property
    def lower(self) -> int:
        progress = self.progress
        bound = progress.finite_bound if self.infeasible else progress.lower
        return progress.problem.real_lateness(bound)

    @property
    def schedule(self) -> Sequence[Placement] | None:
        progress = self.progress
        return placements(progress.problem, progress.starts) if progress.has_schedule else None

    @property
    def doubt(self) -> bool:
        """Whether the schedule may break a rule after all. One of the warnings says why."""
        return bool(self.mender and self.mender.rules.own.doubt)

    @property
    def warnings(self) -> list[Note]:
        """About the rules."""
        own = self.mender.rules.own.warnings if self.mender else []
        return [*(self._ready.warnings if self.rules else []), *own]

    def run(self) -> None:
        self.read_rules()
        self.count(try_quickly)
        try:
            self.close_gap()
        except Undecided:
            with suppress(Undecided):  # The cause may have been size, and not time.
                self.polish()
            raise
        self.polish()
        if self.infeasible:
            self.name_conflict()

    # The stages.

    def read_rules(self) -> None:
        """Raises InputError for a fault in them, even one that only grounding finds."""
        if not self.rules.files:
            return
        self.progress.announce()
        own = self.judge.program.own
        self._ready.require_used(own.parsed.constants_used)
        self.attributes |= own.attributes
        if self.judge.problem.machines_differ:
            self._reads_machines = True
            self._begin(self.demands)
        self._apply(None)

    def count(self, stage: Callable[[Progress, Clock], object]) -> None:
        try:
            stage(self.draft, self.clock)
        finally:
            self.progress.take_bounds(self.draft)

    def close_gap(self, blind: bool = False) -> None:
        if not self.instance.jobs and not self.progress.has_schedule:  # There is only that one.
            self.progress.offer_bound(NO_SCHEDULE)
        if self.progress.closed:
            return
        if self.mender:
            polish(self.draft, self.clock)
        solver = self.solver  # Started first, so that it loads while we do.
        from p2asp.search.gap import Gap
        from p2asp.search.horizon import AtTheHorizon
        from p2asp.search.policies import policy_for

        policy = policy_for(self.progress.problem, bool(self.mender), blind)
        gap = Gap(solver, self.progress, policy, self.mender, blind)
        try:
            gap.close()
        except AtTheHorizon as end:
            self.notes += [] if self.doubt else [Remark(str(end))]
        except Disagreement:  # The refutations rest on the same program.
            self.progress.lower, gap.refutation = self.progress.certificate["bound"], None
            raise
        finally:
            self.refutation = gap.refutation or self.refutation

    def polish(self) -> None:
        """Lessens the other jobs' lateness, and has no job wait without a reason."""
        progress = self.progress
        if not self.mender:
            polish(progress, self.clock)
            return
        if progress.has_schedule and self.draft.upper == progress.upper:
            polish(self.draft, self.clock)
            progress.offer_schedule(self.draft.starts, or_as_good=True)
        with suppress(TooLarge):
            while progress.has_schedule and (sooner := self.mender.hurried(progress.starts)):
                progress.offer_schedule(sooner, or_as_good=True)

    def name_conflict(self) -> None:
        """The names hold at every moment, and only become fewer."""
        files = [printable(file.name) for file in self.rules.files]
        self.conflict = sorted([*self.demands.values(), *files])
        self.notes.append(NOT_MINIMAL)
        names: dict[Demand | Label, str] = {each: self.demands[each] for each in self.demands}
        if self.mender and self.progress.certificate["bound"] < NO_SCHEDULE:
            from p2asp.search.conflict import suspects

            rules = self.mender.rules
            refuted = self.refutation.question if self.refutation else None
            labels = suspects(self.solver, rules, refuted) if refuted else self.judge.broken([])
            names |= {label: rules.describe(label) for label in labels}
        for members, is_minimal in shrinking_conflicts(list(names), self._can_be_met):
            definitions = [f"the definitions in {file}" for file in files]
            self.conflict = sorted({names[member] for member in members}) or definitions
            if is_minimal:
                self.notes.remove(NOT_MINIMAL)
                break

    # For the stages, and for those who lead them.

    @cached_property
    def judge(self) -> "Judge":
        """Of every rule. It knows the instance's own slots."""
        from p2asp.rules.judge import Judge

        problem = Problem.of(self.instance, self.machines, self.demands)
        return Judge.of(self.solver, self.instance, problem, self.rules)

    def _apply(self, labels: "Collection[Label] | None") -> None:
        """From now on the constraints with these labels count, or with None all of them."""
        from p2asp.rules.judge import Judge
        from p2asp.search.mending import Mender

        program, draft, progress = self.judge.program, self.draft, self.progress
        program = program if labels is None else program.only(labels)
        judge = Judge(self.solver, draft.problem, program)
        self.mender, progress.judge = Mender(judge, draft), judge.allowed
        with suppress(TooLarge):
            if draft.has_schedule:
                progress.offer_schedule(draft.starts)
            else:
                judge.allowed(draft.starts)  # Faults in the rules must not hide behind a bound.

    def _can_be_met(self, members: "Collection[Demand | Label]") -> bool | None:
        """Whether any schedule meets just these constraints. None: that is not known."""
        self.clock.check()
        other = copy(self)
        other._listener = None
        other._begin({each: "" for each in members if not isinstance(each, tuple)})
        other.draft.any_will_do = other.progress.any_will_do = True
        try:
            if self.mender:
                other._apply([each for each in members if isinstance(each, tuple)])
            other.count(try_quickly)
            other.close_gap()
        except Undecided:
            self.clock.check()
        return other.progress.has_schedule if other.progress.closed else None
