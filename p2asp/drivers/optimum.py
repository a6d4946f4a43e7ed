"""The ASP side of an audit. Python may propose schedules and steps; only ASP's word counts."""

from collections.abc import Sequence
from typing import Any, Literal

from p2asp.asp.blind import blind_schedule, suits_blind_lp
from p2asp.asp.checks import check_bound, check_schedule
from p2asp.messages.errors import Undecided
from p2asp.messages.notes import Note, Remark
from p2asp.model.result import Booking, Placement
from p2asp.rules.broken import broken_rules
from p2asp.scheduling.certificate import all_steps
from p2asp.scheduling.certify import certify
from p2asp.scheduling.placing import placements, schedule_of
from p2asp.scheduling.problem import NO_SCHEDULE, Problem
from p2asp.search.stages import Search


class Optimum:
    """Leads the search that ``solve`` uses, and holds the bounds that ASP has confirmed in it.

    They stay true if the work is cut short.
    """

    def __init__(self, search: Search, blind: bool) -> None:
        self._search = search
        self.problem = Problem.of(search.instance, search.machines, search.demands)
        self.method: Literal["bound", "search", "blind"] = "blind" if blind else "bound"
        self.lower: int | None = None
        self.upper: int | None = None
        self.schedule: Sequence[Placement] = ()
        self.notes: list[Note] = []
        self._checked: dict[str, Any] | None = None  # The last certificate that ASP accepted.

    def establish(self, rows: Sequence[Booking], lmax: int | None) -> None:
        """``lmax`` is that of ``rows``, if ASP found them valid."""
        search, progress, self.upper = self._search, self._search.progress, lmax
        if lmax is not None:
            progress.offer_schedule(schedule_of(progress.problem, rows))
        if self.method != "blind" and not self._check_the_search():
            self.notes.append(Remark("ASP did not accept Python's bound, and searched without it."))
            self.method = "blind"
        if self.method == "blind":
            self._search_blindly()
        if self.upper is None and progress.lower >= NO_SCHEDULE:
            self.notes.append(Remark("No schedule exists."))
            search.name_conflict()

    def _check_the_search(self) -> bool:
        search, progress = self._search, self._search.progress
        search.count(certify)
        self._watch_schedules()
        if not self._accepts(progress.certificate):
            return False
        if progress.closed:
            return True
        self.method = "search"
        search.close_gap()
        if progress.certificate["bound"] == progress.lower:
            return self._accepts(progress.certificate)
        assert search.refutation
        # The search that found nothing better rested on these windows, and on these pools.
        windows = search.refutation.windows
        groups = [pool.name for pool in windows.problem.resources if not pool.is_group]
        steps = {"bound": progress.lower, "steps": all_steps(windows), "pools": groups}
        if check_bound(search.solver, progress.problem, steps).unproved:
            return False
        self._set_lower(progress.lower)
        return True

    def _accepts(self, certificate: dict[str, Any]) -> bool:
        if certificate is not self._checked:
            search = self._search
            bound = check_bound(search.solver, search.progress.problem, certificate).lower_bound
            if bound is None:
                return False
            self._checked = certificate
            self._set_lower(bound)
        return True

    def _set_lower(self, bound: int) -> None:
        problem = self._search.progress.problem
        self.lower = problem.real_lateness(bound) if bound < NO_SCHEDULE else None

    def _search_blindly(self) -> None:
        # The greedy only says where to begin: its schedule is checked like any other.
        search, progress = self._search, self._search.progress
        problem, late = progress.problem, progress.upper
        self._watch_schedules()
        is_plain = not (search.mender or problem.chooses_or_pauses or problem.joint)
        if len(problem) and not (is_plain and suits_blind_lp(problem)):
            progress.lower, search.refutation = min(progress.finite_bound, late) - 1, None
            search.close_gap(blind=True)
            if search.refutation:
                self._set_lower(search.refutation.windows.late + 1)
            return
        while len(problem) and (found := blind_schedule(search.solver, problem, late - 1)):
            if problem.lateness(found) >= late:
                raise Undecided("the blind search broke its own limit, which is a bug")
            late = problem.lateness(found)
            self._adopt(found)
        progress.lower = late
        self._set_lower(late)

    def _watch_schedules(self) -> None:
        progress = self._search.progress
        progress.on_schedule = self._adopt
        if progress.has_schedule:
            self._adopt(progress.starts)

    def _adopt(self, starts: list[int]) -> None:
        """Has ASP check a schedule, if Python says that it is the best so far."""
        search, problem = self._search, self._search.progress.problem
        claimed = problem.real_lateness(problem.lateness(starts))
        if self.upper is not None and claimed >= self.upper:
            return
        schedule = placements(problem, starts)
        rows = list(map(Booking.of, schedule))
        is_valid = check_schedule(search.solver, self.problem, rows).lmax == claimed
        if not is_valid or (search.rules and broken_rules(search.judge, search.demands, rows)[0]):
            raise Undecided("ASP rejected a schedule that p2asp proposed, which is a bug")
        self.upper, self.schedule = claimed, schedule
