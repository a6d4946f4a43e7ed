"""Holds our reading of a plan against the dates that the file itself gives its jobs.

Each job is compared with the file's dates for its predecessors, so one difference does not spread,
and --start plays no part. Slack and levelling explain a job that starts later or lasts longer than
we would have it. They do not explain one that starts too soon or lacks room for its duration,
nor a whole file that is longer by one factor, nor a gap in dates that a program computed.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date
from fractions import Fraction
from statistics import median_low
from typing import NamedTuple

from p2asp.messages.wording import counted, quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY, Calendar
from p2asp.readers.drafts.draft import Dependency, Draft, Entry, OwnDates
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.plans.plan import Plan
from p2asp.readers.text.length_text import Amount

_EVERY_DAY = Calendar(date(2030, 1, 1), "day")
_CHECK_LINKS = "Check the links, their direction, types and lags."
_CHECK_UNIT = "Check the durations. --unit names their unit, as in --unit hour."
_CHECK_CALENDAR = "Check the durations and the calendar."
_WEEKENDS = "The durations seem to include weekends; --slot day reads them so."
_SHARED_DAYS = "Most jobs overlap like that, and a day that two jobs share counts in full for both."


class _Ruler(NamedTuple):
    """One way to turn the file's dates and lengths into days."""

    calendar: Calendar
    days_per_unit: Amount
    has_exact_times: bool = False


class _Run(NamedTuple):
    """When the file runs a job, in days. With only dates, it is somewhere in its ``room``."""

    entry: Entry
    dates: OwnDates
    begin: Amount
    end: Amount
    length: Amount  # As we read it.
    blur: int  # How far the start may be from ``begin``, and the finish from ``end``.

    @property
    def room(self) -> Amount:
        return self.end - self.begin

    @property
    def calendar_days(self) -> int:
        return (self.dates.last - self.dates.first).days + 1

    @property
    def is_computed(self) -> bool:
        return self.dates.is_earliest and not self.blur

    @property
    def leeway(self) -> Amount:
        spare = self.room - self.length
        return min(self.blur, spare) if spare >= 0 else self.blur

    def soonest(self, moment: str) -> Amount:
        return self.begin if moment == "S" else self.end - self.leeway

    def latest(self, moment: str) -> Amount:
        return self.begin + self.leeway if moment == "S" else self.end

    def is_clear(self, days: Amount) -> bool:
        """People are often a day out, as they count a last day or do not."""
        return days > 1 if self.blur else days >= 1


class _Difference(NamedTuple):
    entry: Entry
    words: str
    advice: str


class _Finding(NamedTuple):
    conflicts: list[_Difference]  # Where the file's dates leave less time than our reading needs.
    loose: list[_Difference]


def compare_with_own_dates(draft: Draft, plan: Plan) -> None:
    """Warns if they disagree."""
    timing = plan.timing
    entries = [entry for entry in draft.entries if entry.dates and entry.done != 1]
    if not entries or not timing.is_divisible:
        return
    findings = []
    for ruler in _rulers(draft, timing):
        findings.append(_differences(entries, ruler, plan))
        # Durations that were counted from the dates fit them on our calendar, and on no other.
        if not findings[-1].conflicts or not _is_most(plan.with_stated_durations, entries):
            break
    conflicts, loose = min(findings, key=lambda finding: len(finding.conflicts))
    if conflicts or loose:
        draft.notes.warn(_warning(conflicts + loose, draft))


def _differences(entries: list[Entry], ruler: _Ruler, plan: Plan) -> _Finding:
    runs = {entry.id: _run(entry, ruler) for entry in entries}
    measured = [run for name, run in runs.items() if name in plan.with_stated_durations]
    conflicts, loose = _too_long(measured), _too_short(measured)
    if plan.dates_follow_links:
        conflicts += _too_soon(runs, ruler)
        loose += _too_late(runs, ruler)
    return _Finding(conflicts, loose)


def _warning(differences: list[_Difference], draft: Draft) -> str:
    # On the wrong calendar links differ too, but the durations show why.
    first = min(differences, key=lambda each: (each.advice != _WEEKENDS, each.entry.place))
    others = len({each.entry.id for each in differences}) - 1
    more = f" {counted(others, 'more job differs', 'more jobs differ')}." if others else ""
    label = f" ({quoted(first.entry.label, 60)})" if first.entry.label else ""
    return (
        "the file's own dates disagree with the plan as it was read. At "
        f"{draft.describe(first.entry)}{label} {first.words}.{more} {first.advice}"
    )


def _rulers(draft: Draft, timing: Timing) -> Iterator[_Ruler]:
    """Ours first. A calendar that the user chose, or left open, is not a misreading of the file."""
    ours, unit = timing.calendar, timing.unit or timing.period_name
    per_unit = timing.ratio(unit, "day")
    if own := draft.setting.calendar:
        is_unchanged = ours is not None and replace(ours, start=own.start) == own
        yield _Ruler(own, per_unit, has_exact_times=is_unchanged)
        return
    office = replace(_EVERY_DAY, slot="workday")
    if ours and ours.slot != "week":
        yield _Ruler(ours, per_unit)
    else:
        yield _Ruler(replace(office, workweek=draft.options.workdays or MONDAY_TO_FRIDAY), per_unit)
    if draft.options.workdays or draft.options.holidays:
        yield _Ruler(office, per_unit)
    if not ours or draft.options.slot or timing.elapsed:
        is_round_the_clock = not ours and per_unit < 1
        yield _Ruler(
            _EVERY_DAY, Fraction(timing.ratio(unit, "hour"), 24) if is_round_the_clock else per_unit
        )


def _run(entry: Entry, ruler: _Ruler) -> _Run:
    dates, length = entry.dates, entry.duration * ruler.days_per_unit
    assert dates
    if dates.times and ruler.has_exact_times:
        begin, end = (time * ruler.days_per_unit for time in dates.times)
        return _Run(entry, dates, begin, end, length, blur=0)
    first, last = ruler.calendar.release_of(dates.first), ruler.calendar.deadline_of(dates.last)
    return _Run(entry, dates, first, last, length, blur=1)


def _too_long(runs: list[_Run]) -> list[_Difference]:
    """Jobs whose duration does not fit between their dates."""
    tight = [run for run in runs if run.length > run.room]
    over_days_off = [run for run in runs if run.blur and run.calendar_days > run.room]
    filling = [run for run in over_days_off if run.room < run.length <= run.calendar_days]
    if _is_most(filling, over_days_off) and not any(run.dates.times for run in filling):
        return [_length_differs(run, _WEEKENDS) for run in filling]
    if not _is_most([run for run in tight if run.blur], runs):
        # By hand, "2 weeks" may stand beside 8 days.
        tight = [run for run in tight if run.is_clear(run.length - run.room - run.blur * run.room)]
    return [
        _length_differs(run, _CHECK_CALENDAR if run.dates.times else _CHECK_UNIT) for run in tight
    ]


def _too_short(runs: list[_Run]) -> list[_Difference]:
    """Jobs whose dates are too far apart. Slack is irregular, and a wrong unit is not."""
    computed = [run for run in runs if run.is_computed and run.is_clear(run.room - run.length)]
    work = [run for run in runs if run.length]
    if computed or not work:
        return [_length_differs(run, _CHECK_CALENDAR) for run in computed]
    factor = median_low(Fraction(run.room) / run.length for run in work)
    alike = [
        run for run in work if abs(run.room - factor * run.length) <= 1 + Fraction(run.room, 10)
    ]
    loose = [run for run in alike if run.is_clear(run.room - 2 * run.length)]
    if 5 * len(alike) < 4 * len(work) or len({run.room for run in loose}) < 2:
        return []
    return [_length_differs(run, _CHECK_UNIT) for run in loose]


def _too_soon(runs: dict[str, _Run], ruler: _Ruler) -> list[_Difference]:
    """Jobs that start before a link allows. Work that has begun may well be out of order."""
    links = [
        (run, earlier, early)
        for run in runs.values()
        if not run.entry.done
        for earlier, early in _links(run, runs, ruler)
    ]
    overlaps = [(run, earlier, early) for run, earlier, early in links if early >= 1]
    clear = [(run, earlier, early) for run, earlier, early in overlaps if run.is_clear(early)]
    return [
        _Difference(
            run.entry,
            f"starts on {run.dates.first}, {_days(early)} sooner than its link to "
            f"{quoted(earlier.entry.id)} allows",
            _CHECK_LINKS if clear else _SHARED_DAYS,
        )
        for run, earlier, early in clear or (overlaps if _is_most(overlaps, links) else [])
    ]


def _too_late(runs: dict[str, _Run], ruler: _Ruler) -> Iterator[_Difference]:
    """Jobs that a program put as early as it could, and that nothing we read holds back."""
    opening = min(run.begin for run in runs.values())
    for run in runs.values():
        if run.is_computed and all(link in runs for link in run.entry.after):
            earliest = max(opening, (run.entry.release or 0) * ruler.days_per_unit)
            wait = min([run.begin - earliest, *(-early for _, early in _links(run, runs, ruler))])
            if run.is_clear(wait):
                words = f"starts on {run.dates.first}, {_days(wait)} later than its links require"
                yield _Difference(run.entry, words, _CHECK_LINKS)


def _links(run: _Run, runs: dict[str, _Run], ruler: _Ruler) -> Iterator[tuple[_Run, Amount]]:
    """Each predecessor, and by how many days at least the job is too early for it."""
    for link in run.entry.after:
        if earlier := runs.get(link):
            kind, lag = (link.type, link.lag) if isinstance(link, Dependency) else ("FS", 0)
            yield (
                earlier,
                earlier.soonest(kind[0]) + lag * ruler.days_per_unit - run.latest(kind[1]),
            )


def _length_differs(run: _Run, advice: str) -> _Difference:
    dates = f"from {run.dates.first} to {run.dates.last}"
    words = (
        f"has {_days(run.room)} of working time {dates}, but was read as taking {_days(run.length)}"
    )
    return _Difference(run.entry, words, advice)


def _is_most(some: Collection[object], everything: Collection[object]) -> bool:
    return 2 * len(some) > len(everything)


def _days(amount: Amount) -> str:
    return f"{float(amount):,.6g} day{'s' * (amount != 1)}"
