"""Lays out weeks that repeat, such as ``mon-wed`` or 60%, as time off.

An instance can list only so much of it. ``model/known_time.py`` refuses a schedule that goes on
for longer, and the horizon here is one that no schedule passes unless it idles for no reason.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY, WEEKDAYS, Calendar
from p2asp.model.job import Job, Resource
from p2asp.model.precedence import precedence_of
from p2asp.model.working_time import WorkingTime
from p2asp.readers.drafts.draft import Draft, Supply
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.options import Options, iso_date
from p2asp.readers.plans.workdays import slots_in_a_period
from p2asp.readers.text.length_text import Amount
from p2asp.readers.text.number_text import plain_integer

Week = tuple[Amount, ...]  # From Monday: how much of each day is worked, from its beginning.
_A_MONDAY = date(2001, 1, 1)
_QUARTER = 13  # Weeks. With a round horizon, a small edit to a plan leaves its time off alone.
# Past so many weeks, of all part-timers together, a multiple of the plan's rough length must do.
_MANY_WEEKS, _MARGIN = 30_000, 4
_MOST_DAYS = 200_000


def working_week(timing: Timing, options: Options) -> list[int]:
    """The days on which the plan works, from the first after its weekend."""
    calendar, days = timing.calendar, options.workdays or MONDAY_TO_FRIDAY
    if calendar and calendar.slot != "day":
        days = tuple(calendar.workweek)
    elif calendar or timing.days_per_week == 7:
        days = tuple(range(7))
    first = max(days, key=lambda day: min((day - other - 1) % 7 for other in days))
    return sorted(days, key=lambda day: (day - first) % 7)


def asked_until(options: Options, calendar: Calendar | None, per_unit: int = 1) -> int:
    """The slot that ``--repeat-until`` names, or 0."""
    if options.repeat_until is None:
        return 0
    if (number := plain_integer(options.repeat_until)) is not None:
        return number * per_unit
    if calendar is None:
        raise InputError("--repeat-until takes a number, or with --start a date")
    return calendar.deadline_of(iso_date(options.repeat_until, "--repeat-until"))


class Weeks:
    """The weeks of those who work less than the plan does."""

    def __init__(self, draft: Draft, timing: Timing) -> None:
        self._draft, self._days = draft, working_week(timing, draft.options)
        _require_readable(draft)
        weeks = {name: self._week(name, supply) for name, supply in draft.resources.items()}
        self._weeks = {name: week for name, week in weeks.items() if week}
        if not self._weeks:
            return
        own, period = timing.calendar, timing.period
        if draft.is_in_slots:
            period = slots_in_a_period(draft.setting, timing)
        self._day = Fraction(period, len(self._days) if timing.period_name == "week" else 1)
        start = own.start if own else _A_MONDAY + timedelta(self._days[0])
        is_own = own and own.slot == "workday"
        self._dates = own if own and is_own else Calendar(start, "workday", workweek=self._days)
        said = (
            f"{quoted(name)} {_in_words(week, self._days)}" for name, week in self._weeks.items()
        )
        draft.notes.tell(
            f"Working weeks: {'; '.join(list(said)[:20])}{'; ...' * (len(self._weeks) > 20)}."
        )
        if own is None:
            draft.notes.warn(
                "working weeks were laid out as if the plan began with a week. Give --start if not."
            )

    def edges(self) -> Iterator[Amount]:
        """Times, in the file's unit, that a slot must measure for the weeks to be exact."""
        for week in set(self._weeks.values()):
            yield from {self._day * share for share in (1, *week)}

    def laid_out(
        self, jobs: Sequence[Job], resources: Mapping[str, Resource], per_unit: int, asked: int
    ) -> tuple[dict[str, Resource], dict[str, int]]:
        """The resources with their weeks as time off, and the slot until which each is known."""
        listed_until = {
            name: math.floor(supply.known_until * per_unit)
            for name, supply in self._draft.resources.items()
            if supply.known_until is not None and name in resources
        }
        if not self._weeks:
            return dict(resources), listed_until
        day = self._day * per_unit
        until = max(asked, self._horizon(jobs, resources, day))
        if self._draft.is_native and self._weeks.keys() <= listed_until.keys():
            until = max(listed_until.values())  # A converted copy, given its options again.
        dates = (self._dates.date_of(k * self._dates.parts) for k in range(_MOST_DAYS))
        weekdays = [
            d.weekday() for _, d in zip(range(math.ceil(until / day)), dates, strict=False) if d
        ]
        until = math.floor(len(weekdays) * day)
        off = {week: _time_off(week, weekdays, day) for week in set(self._weeks.values())}
        laid = dict(resources)
        for name, week in self._weeks.items():
            laid[name] = replace(laid[name], off=[*laid[name].off, *off[week]])
            listed_until[name] = min(until, listed_until.get(name, until))
        return laid, listed_until

    def _week(self, name: str, supply: Supply) -> Week | None:
        """None for a full week."""
        if supply.works is None and not supply.rests and supply.share in (None, 1):
            return None
        days = (supply.works or frozenset(range(7))) - supply.rests
        shares: list[Amount] = [int(day in days) for day in range(7)]
        wanted = (supply.share or 1) * len(self._days)
        if supply.works is None and supply.share not in (None, 1):
            shares, left = [0] * 7, wanted
            for day in (day for day in self._days if day in days):
                shares[day] = min(1, left)
                left -= shares[day]
        worked = sum(shares[day] for day in self._days)
        if not worked:
            raise InputError(f"{quoted(name)} works on none of the plan's working days")
        if supply.share not in (None, 1) and worked != wanted:
            self._draft.notes.warn(
                f"the days of {quoted(name)} make {_percent(Fraction(worked, len(self._days)))} "
                f"of a week, and were taken in place of the {_percent(supply.share or 1)}."
            )
        if unused := [WEEKDAYS[day] for day in sorted((supply.works or set()) - {*self._days})]:
            self._draft.notes.warn(
                f"{quoted(name)} works on {listed(unused)}, but the plan does not; see --workweek."
            )
        return tuple(shares) if worked < len(self._days) else None

    def _horizon(
        self, jobs: Sequence[Job], resources: Mapping[str, Resource], day: Fraction
    ) -> int:
        """When all is done at the latest, if each job starts as soon as those before it allow.

        Once every release time and every leave has passed, some job is always running, or waiting
        for its lag or its owner's days. So it is enough to give each job its turn alone. A holiday
        spoils at most one week for one of them.
        """
        week = math.ceil(day * len(self._days))
        turns = [self._turn(job, day, week) for job in jobs]
        work, ample = sum(turns), _MANY_WEEKS // len(self._weeks) * week
        if work > ample:  # Such plans are not done one job at a time.
            work = min(work, max(ample, _MARGIN * _rough_length(jobs, turns)))
        begin = max((max(0, job.release, job.fixed or 0) for job in jobs), default=0)
        dates = self._dates
        odd_days = (
            dates.release_of(each) // dates.parts for each in (*dates.holidays, *dates.extra_days)
        )
        breaks = [(math.floor(k * day), 0, week + math.ceil(day)) for k in odd_days if k >= 0]
        breaks += [(a, b + 1, 0) for resource in resources.values() for a, b in resource.off]
        for first, end, lost in sorted(breaks):
            if first < begin + work:
                begin, work = max(begin, end), work + lost
        return math.ceil((begin + work + 1) / (_QUARTER * week)) * _QUARTER * week

    def _turn(self, job: Job, day: Fraction, week: int) -> int:
        """The most slots from when a job's links are met, lags aside, until it ends."""
        lag = max([0, *(link.lag for link in job.after if not isinstance(link, str))])
        held = [[name] for name in job.uses] + [list(names) for names in job.one_of]
        found = [{self._weeks[name] for name in names if name in self._weeks} for names in held]
        if not (job.duration and any(found)):
            return lag + job.duration
        if not job.pauses:
            return lag + week + job.duration
        weeks = set().union(*found)
        least = min(sum(each[weekday] for weekday in self._days) for each in weeks)
        if sum(map(bool, found)) > 1:  # Several may share only the shortest of their days.
            least = min(share for each in weeks for share in each if share)
        return lag + week * (1 + math.ceil(job.duration / max(1, math.floor(least * day))))


def _require_readable(draft: Draft) -> None:
    if faults := {name: supply.fault for name, supply in draft.resources.items() if supply.fault}:
        jobs = (e for e in draft.entries if e.duration and e.done != 1 and e.id not in draft.groups)
        for name in (name for job in jobs for name in job.named if name in faults):
            raise InputError(faults[name])


def _rough_length(jobs: Sequence[Job], turns: Sequence[int]) -> int:
    """The longest chain of links, and then all the work of the busiest resource."""
    ends: dict[str, int] = {}
    load = Counter[str]()
    for position in precedence_of(jobs).order:
        job, turn = jobs[position], turns[position]
        ends[job.id] = turn + max((ends[link.id] for link in job.links), default=0)
        for names in (*([name] for name in job.uses), *job.one_of):
            load.update(dict.fromkeys(names, math.ceil(turn / len(names))))
    return max(ends.values()) + max(load.values(), default=0)


def _time_off(week: Week, weekdays: Sequence[int], day: Fraction) -> list[tuple[int, int]]:
    gaps = (
        (math.floor((k + week[weekday]) * day), math.ceil((k + 1) * day))
        for k, weekday in enumerate(weekdays)
        if week[weekday] < 1
    )
    return [(begin, end - 1) for begin, end in WorkingTime(gaps).gaps]


def _percent(share: Amount) -> str:
    return f"{float(100 * share):.4g}%"


def _in_words(week: Week, days: Sequence[int]) -> str:
    return ", ".join(
        WEEKDAYS[day] if week[day] == 1 else f"{_percent(week[day])} of {WEEKDAYS[day]}"
        for day in days
        if week[day]
    )
