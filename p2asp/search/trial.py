"""Asks ASP whether a schedule fits given windows, one core after the other.

If a core has a schedule, the other jobs are fitted around it. Only if that fails does ASP see more.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import isqrt
from typing import NamedTuple

from p2asp.asp.inquiry import Inquiry
from p2asp.asp.question import Placed, Question
from p2asp.messages.errors import TooLarge, Undecided
from p2asp.scheduling.deadlines import timed_deadlines
from p2asp.scheduling.problem import chosen_in, is_real
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import DEADLINES, Side, Windows
from p2asp.search import efforts
from p2asp.search.cores import Core, Cores, smallest_first
from p2asp.search.horizon import AtTheHorizon
from p2asp.search.mending import Mender, whole


class Finding(NamedTuple):
    exists: bool | None  # None: the effort ran out, or the trial has met its ``obstacle``.
    starts: list[int] | None = None  # The best schedule met, even if it misses the windows.
    promise: Placed | None = None  # In place of a schedule, a core that is not completed yet.


class Trials:
    """What one trial hands on to the next."""

    def __init__(self, inquiry: Inquiry, progress: Progress, mender: Mender | None = None) -> None:
        self.inquiry, self.progress, self.mender = inquiry, progress, mender
        self.needs_counts = False  # Whether a try without tally.lp has failed.
        self.suspects: set[int] | None = None  # The jobs that have caused delay, if they are kept.
        self.is_hopeful = True  # Until a promising core has proved misleading.


class Trial:
    """The search inside one set of windows. It can go on where it stopped.

    ``question`` is the one to ask next. Once there is none, ``obstacle`` says why.
    """

    def __init__(self, shared: Trials, windows: Windows) -> None:
        self._shared, self.windows = shared, windows
        self.obstacle = Undecided("the jobs could start in too many slots to search them all")
        self.question: Question | None = None
        self._last_miss: list[int] | None = None  # The last schedule that missed the windows.
        self._cores = self._growing_cores()
        self._take_next_core()

    def run(
        self,
        effort: int | None,
        meanwhile: Iterable[bool] = (),
        widens: bool = True,
        only_refutes: bool = False,
    ) -> Finding:
        """Unless it ``widens``, it does not go on to wider questions about all the jobs.
        If it ``only_refutes``, it stops at the first question that could give a schedule."""
        shared, best, turns = self._shared, None, 0
        lateness, ask = shared.progress.problem.lateness, shared.inquiry.ask
        while question := self.question:
            core, is_whole = self._core, len(question.first) == len(question.problem)
            if only_refutes and core.leads_on:
                break
            if question is core.question:
                conflicts = effort and 1 + effort // isqrt(question.cells + 1)
                exists, placed = ask(question, conflicts, meanwhile)
            else:
                exists, placed = ask(question, 1 + question.cells // efforts.CELLS_A_CONFLICT)
                if exists is None:
                    self.question, shared.needs_counts = core.question, True
                    continue
            if exists is False and core.proves and not self._is_in_doubt(question):
                return Finding(False, best)
            if exists and core.is_promising and not is_whole:
                self._take_next_core()
                return Finding(True, best, placed)
            complete = self._in_the_order_of if core.is_suspected else self.completed
            if exists and core.leads_on and (starts := complete(placed)):
                self._last_miss = starts
                best = min(best or starts, starts, key=lateness)
                if lateness(starts) <= self.windows.late:
                    return Finding(True, starts)
            # Too little room is hard to refute and easy to cure, if any schedule will do.
            lacks_room = not (core.proves and is_whole) and not shared.progress.has_schedule
            if (
                exists is not None
                or not core.leads_on
                or (lacks_room and (question.rules or question.problem.joint))
            ):
                self._take_next_core()
            if (turns := turns + core.is_suspected) == efforts.TURNS_OF_SUSPECTS:
                break
            if (exists is None and core.leads_on) or (is_whole and not exists and not widens):
                break
        return Finding(None, best)

    def _is_in_doubt(self, question: Question) -> bool:
        mender = self._shared.mender
        return bool(question.rules and mender and mender.rules.own.doubt)

    def _take_next_core(self) -> None:
        self.question = None
        try:
            self._core: Core = next(self._cores)
        except (TooLarge, AtTheHorizon) as obstacle:
            self.obstacle = obstacle
        except StopIteration:
            pass
        else:
            self.question = question = self._core.question
            # Where resources are scarce, counts are often needless, and are most of the grounding.
            if question.problem.resources and not self._shared.needs_counts and question.is_counted:
                self.question = question.without_counts()

    def _growing_cores(self) -> Iterator[Core]:
        shared, problem = self._shared, self.windows.problem
        cores, progress, mender = Cores(self.windows, shared.mender), shared.progress, shared.mender
        guide = mender.guide if mender and not progress.has_schedule else progress.starts
        wholes = cores.whole(guide, progress.has_schedule)
        if mender and not shared.is_hopeful:  # Then a better schedule is likeliest near this one.
            yield next(wholes)
        if mender:
            yield from smallest_first(cores.under_rules(shared.is_hopeful), wholes)
        elif problem.joint:
            yield from smallest_first(cores.plain(), wholes)
        else:
            if shared.suspects is not None:
                yield from cores.of_suspects(shared.suspects, lambda: self._last_miss or guide)
            yield from cores.plain()

    def _in_the_order_of(self, core: Placed) -> list[int]:
        """A schedule like the best one, but with the core's order and choices.

        Such a core is spread thinly over the plan. To keep room for it would hold up all the rest.
        """
        progress, late = self._shared.progress, self.windows.late
        greedy, problem, best = progress.greedy, progress.problem, progress.starts
        pushed = greedy.backwards([-end for end in problem.ends(best)], late, chosen_in(best))
        found = []
        # Each try: where the other jobs lie, how much sooner the core is wanted, and who must keep
        # what the core chose.
        for others, haste, firm in (
            (pushed, 0, core.chosen),
            (pushed, 0, {}),
            (best, 0, {}),
            (best, 2 * problem.usual_duration, {}),
        ):
            limits = zip(self.windows.limits[DEADLINES], problem.ends(others), strict=True)
            ends = [min(limit, end) if is_real(limit) else limit for limit, end in limits]
            for job, start in core.starts.items():
                ends[job] = problem.timing.end(job, start, core.chosen.get(job, ())) - haste
            urgency = problem.latest_starts(timed_deadlines(problem, ends).deadlines)
            chosen = {**chosen_in(others), **core.chosen}
            starts = greedy.schedule(urgency, chosen=chosen, firm=firm)
            is_in_time = problem.lateness(starts) <= late
            found.append(starts if is_in_time else greedy.justified(starts, 3))
            if problem.lateness(found[-1]) <= late:
                break
        progress.offer_schedule(better := min(found, key=problem.lateness))
        return better

    def completed(self, core: Placed) -> list[int] | None:
        """A schedule around the starts of the core."""
        progress, mender, late = self._shared.progress, self._shared.mender, self.windows.late
        greedy, problem = progress.greedy, progress.problem
        if mender and len(core.starts) == len(problem):
            return mender.judge.allowed(whole(problem, core))
        ends, releases = list(self.windows.limits[DEADLINES]), list(problem.releases)
        for job, start in core.starts.items():
            ends[job], releases[job] = (
                problem.timing.end(job, start, core.chosen.get(job, ())),
                start,
            )
        if problem.timing.timed:
            forced = timed_deadlines(problem, ends).deadlines
        else:
            forced = Side(replace(problem, deadlines=ends), problem.is_unit).forced.deadlines
        urgency = problem.latest_starts(forced)
        if mender:
            return mender.around(core, urgency)
        starts = greedy.schedule(urgency, None, *core)
        if problem.lateness(starts) > late and problem.joint:
            starts = greedy.schedule(urgency, releases, *core)  # An earlier start may have hurt.
        if problem.lateness(starts) > late:
            return greedy.justified(starts, 3)
        return starts if problem.is_unit else greedy.left_shifted(starts)
