"""The premises "choice" and "span", which follow choices.lp and pauses.lp."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from p2asp.asp.people import end_of
from p2asp.lemmas.quantities import Literal, Option, Quantities
from p2asp.lemmas.trail import Trail
from p2asp.model.working_time import WorkingTime


class Choices:
    """A job takes neither more nor fewer of some options than its quota allows."""

    def __init__(self, quantities: Quantities, trail: Trail) -> None:
        self.trail = trail
        self.quotas: dict[int, list[tuple[list[Option], int, int]]] = defaultdict(list)
        for job, members, least, most in quantities.question.people.quotas:
            options = [quantities.options[job][quantities.pools[each]] for each in members]
            self.quotas[job].append((options, least, most))

    def begin(self) -> None:
        for job in self.quotas:
            self.follow(job)

    def follow(self, job: int) -> None:
        bounds, reach = self.trail.bounds, self.trail.reach
        for options, least, most in self.quotas[job]:
            premise = ("choice", job, tuple(option.pool for option in options))
            taken = [(each.taken, 1) for each in options if bounds[each.taken]][:most]
            for option in options if len(taken) == most else ():
                if (option.taken, 1) not in taken:
                    reach(option.refused, 1, (*premise, *taken))
            spare = len(options) - least
            refused = [(each.refused, 1) for each in options if bounds[each.refused]][:spare]
            for option in options if len(refused) == spare else ():
                if (option.refused, 1) not in refused:
                    reach(option.taken, 1, (*premise, *refused))


class Spans:
    """A job that pauses is neither too short for its work, nor too long for it.

    It is too short if it has too few working slots even with only those that it surely holds. It
    is too long if it has too many even with all that it may hold.
    """

    def __init__(self, quantities: Quantities, trail: Trail) -> None:
        self.quantities, self.trail, problem = quantities, trail, quantities.question.problem
        self._names = [problem.pools[pool.number].name for pool in quantities.question.pools]
        self._options = {
            job: [
                o
                for o in quantities.options[job].values()
                if self._names[o.pool] in problem.timing.off
            ]
            for job in quantities.question.pausing
        }
        self._time = cache(self._working_time)

    def _working_time(self, job: int, pools: tuple[int, ...]) -> WorkingTime:
        names = (self._names[pool] for pool in pools)
        return self.quantities.question.problem.timing.working_time(job, names)

    def _with(self, job: int, options: Iterable[Option]) -> WorkingTime:
        return self._time(job, tuple(option.pool for option in options))

    def begin(self) -> None:
        for job in self._options:
            self.follow(job)

    def follow(self, job: int) -> None:
        if job in self._options:
            self._keep_long_enough(job, self._options[job])
            self._keep_short_enough(job, self._options[job])

    def _keep_long_enough(self, job: int, options: Sequence[Option]) -> None:
        bounds, work = self.trail.bounds, self.quantities.question.problem.durations[job]
        (start, start_backward), (end, end_backward) = self._starts(job)
        first, latest = (start, bounds[start]), (end_backward, bounds[end_backward])
        sure = [option for option in options if bounds[option.taken]]
        time, known = self._with(job, sure), [(option.taken, 1) for option in sure]
        self._reach(job, end, time.after(first[1], work), first, *known)
        self._reach(job, start_backward, 1 - time.before(1 - latest[1], work), latest, *known)
        for option in options:
            is_open = not (bounds[option.taken] or bounds[option.refused])
            if is_open and self._with(job, [*sure, option]).after(first[1], work) > 1 - latest[1]:
                self._reach(job, option.refused, 1, first, latest, *known)

    def _keep_short_enough(self, job: int, options: Sequence[Option]) -> None:
        bounds, rest = self.trail.bounds, self.quantities.question.problem.durations[job] - 1
        (start, start_backward), (end, end_backward) = self._starts(job)
        last, soonest = (start_backward, bounds[start_backward]), (end, bounds[end])
        second = 2 - last[1]  # The slot after its last start.
        possible = [option for option in options if not bounds[option.refused]]
        time = self._with(job, possible)
        known = [(option.refused, 1) for option in options if bounds[option.refused]]
        self._reach(job, end_backward, 1 - time.after(second, rest), last, *known)
        self._reach(job, start, time.before(soonest[1] - 1, rest), soonest, *known)
        for option in possible:
            others = (other for other in possible if other is not option)
            if (
                not bounds[option.taken]
                and self._with(job, others).after(second, rest) < soonest[1]
            ):
                self._reach(job, option.taken, 1, last, soonest, *known)

    def _starts(self, job: int) -> list[tuple[int, int]]:
        """The two views of its start, and of its end. Backward, a time T reads 1 - T."""
        forward = (self.quantities.starts[point][0] for point in (job, end_of(job)))
        return [(start.view, start.opposite) for start in forward]

    def _reach(self, job: int, view: int, value: int, *grounds: Literal) -> None:
        if value > self.trail.bounds[view]:
            self.trail.reach(view, value, ("span", job, None, *grounds))
