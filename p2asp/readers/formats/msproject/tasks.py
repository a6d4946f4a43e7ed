"""A project's tasks: their outline, durations, constraints, progress and links."""

from collections import Counter
from datetime import datetime, timedelta
from fractions import Fraction
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Dependency, Draft, Entry
from p2asp.readers.drafts.groups import SECOND_DEADLINES
from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.assignments import Assignments
from p2asp.readers.formats.msproject.calendars import Calendars
from p2asp.readers.options import Options
from p2asp.readers.text.source import naming

_LINK_TYPES = ("FF", "FS", "SF", "SS")
_CONSTRAINTS = ("ASAP", "ALAP", "MSO", "MFO", "SNET", "SNLT", "FNET", "FNLT")
# Among the formats of a duration or a lag. Adding 32 marks one as an estimate.
_ELAPSED, _PERCENT = (4, 6, 8, 10, 12), (19, 20)
_TENTHS_IN_AN_HOUR = 600  # Lags count tenths of a minute.
_SUMMARIES = ("summary task", "summary tasks")
_INACTIVE = ("inactive task, with its links", "inactive tasks, with their links")
_OUTSIDE = ("link to another project", "links to other projects")
_SUBPROJECTS = ("subproject's own tasks", "subprojects' own tasks")
_AS_LATE = ('constraint "as late as possible"', 'constraints "as late as possible"')
_LEVELLING = ("levelling delay", "levelling delays")
_AS_PLACED = (
    "Warning: {} in elapsed time or on other working hours became the project's working time "
    "between the file's own dates, which is exact only at those dates."
)
_MANUAL = "The start of {} was taken as the earliest start."
_AFTER_WORK = "The file's dates for work that is done set {}."
_NOUNS = {
    _AS_PLACED: ("duration or lag", "durations or lags"),
    _AFTER_WORK: ("earliest start", "earliest starts"),
}
_NOUNS[_MANUAL] = ("manually scheduled or external task", "manually scheduled or external tasks")


class Tasks:
    """Adds the tasks to a draft, with their times in working days from the start."""

    def __init__(
        self,
        root: Element,
        calendars: Calendars,
        assignments: Assignments,
        options: Options,
        draft: Draft,
    ) -> None:
        self.calendars, self.assignments, self.draft = calendars, assignments, draft
        self.uses_progress = not options.parts or "progress" in options.parts
        self.uses_durations = not options.parts or "durations" in options.parts
        self.frees_manual = options.free_manual
        self.begin = (
            calendars.days_to(calendars.begin) if calendars.begin and not options.start else 0
        )
        self.elements = [e for e in root.findall("Tasks/Task") if not fields.flag(e, "IsNull")]
        self.by_uid: dict[str, tuple[Element, Entry]] = {}
        self.inactive: set[str] = set()
        self.remarks: Counter[str] = Counter()

    def read(self) -> None:
        draft = self.draft
        self._add_outline()
        for step in (self._describe, self._link):
            for task, entry in self.by_uid.values():
                with naming(draft.describe(entry)):
                    step(task, entry)
        draft.unused[_SUMMARIES] += len(draft.groups.keys() - {"0"})
        draft.unused[_INACTIVE] += len(self.inactive)
        if self.calendars.has_uneven_days:
            draft.notes.append("The calendar's days differ in length; each counts as one day.")
        draft.notes += [
            text.format(counted(n, *_NOUNS[text])) for text, n in self.remarks.items() if n
        ]

    def _add_outline(self) -> None:
        """Jobs have the row numbers that MS Project shows, if every task has its own."""
        draft = self.draft
        rows = {fields.text(task, "ID") for task in self.elements} - {""}
        key = "ID" if len(rows) == len(self.elements) else "UID"
        above: list[tuple[int, str]] = []
        levels = [fields.code(task, "OutlineLevel", 1) for task in self.elements]
        for place, (task, level) in enumerate(zip(self.elements, levels, strict=True), 1):
            uid = fields.text(task, "UID")
            if not uid or uid in self.by_uid:
                raise InputError(f"{draft.locate(place)}its <UID> is missing or repeated")
            if not fields.flag(task, "Active", default=True):
                self.inactive.add(uid)
                continue
            is_whole_project = level == 0 and uid == "0"
            entry = Entry(fields.text(task, key), place, label=fields.text(task, "Name") or None)
            entry.attributes = {
                tag: text for tag in ("UID", "WBS") if (text := fields.text(task, tag))
            }
            self.by_uid[uid] = task, draft.add(entry)
            while above and above[-1][0] >= level:
                above.pop()
            if above:
                draft.groups.setdefault(above[-1][1], []).append(entry.id)
            if is_whole_project or (place < len(levels) and levels[place] > level):
                draft.groups.setdefault(entry.id, [])
            above.append((level, entry.id))
            limits.NESTING.check(len(above))

    def _describe(self, task: Element, entry: Entry) -> None:
        unused, is_job = self.draft.unused, entry.id not in self.draft.groups
        duration = self._duration(task, is_job)
        entry.stated = {"duration": duration, "percent": 100 * _done(task) or None}
        entry.stated["resources"] = self.assignments.uses.get(fields.text(task, "UID"))
        entry.release, entry.deadline = self.begin, self._days_to(task, "Deadline")
        length = duration if self.uses_durations and duration is not None else 1
        has_begun = self.uses_progress and is_job and _done(task) > 0
        is_placed = fields.flag(task, "Manual") and not self.frees_manual
        is_placed = is_placed or fields.flag(task, "ExternalTask")
        if has_begun and _done(task) < 1:
            start = self._days_to(task, "ActualStart", "Start")
            resume = self._days_to(task, "Resume") or 0
            self._follow_work(
                entry, start if start is None else max(resume, start + _done(task) * length)
            )
        elif is_job and not has_begun and is_placed:
            entry.release = max(entry.release, self._days_to(task, "Start", "ManualStart") or 0)
            self.remarks[_MANUAL] += 1
        elif is_job and self.uses_progress and not has_begun:
            self._follow_work(entry, self._days_to(task, "ActualStart"))
        self._constrain(task, entry, length, has_begun)
        unused[_LEVELLING] += bool(fields.number(task, "LevelingDelay"))
        unused[_SUBPROJECTS] += is_job and fields.flag(task, "IsSubproject")

    def _duration(self, task: Element, is_job: bool) -> Fraction | None:
        hours = fields.hours(task, "Duration")
        start, finish = self._days_to(task, "Start"), self._days_to(task, "Finish")
        span = None if start is None or finish is None or finish < start else finish - start
        if hours is None:
            return Fraction(0) if fields.flag(task, "Milestone") else span
        project = self.calendars.project
        is_elapsed = fields.code(task, "DurationFormat", 0) % 32 in _ELAPSED
        days = hours / (24 if is_elapsed else self.calendars.hours_per_day)
        is_on_other_hours = (
            is_elapsed
            or self.calendars.has_uneven_days
            or fields.text(task, "UID") in self.assignments.on_other_hours
            or (self.calendars.get(fields.text(task, "CalendarUID")) or project) != project
        )
        if is_job and hours and is_on_other_hours and (span != days or is_elapsed):
            self.remarks[_AS_PLACED] += 1
            return days if span is None else span
        return days

    def _constrain(
        self, task: Element, entry: Entry, length: Fraction | int, has_begun: bool
    ) -> None:
        assert entry.stated is not None
        kind = _CONSTRAINTS[fields.code(task, "ConstraintType", 0, range(len(_CONSTRAINTS)))]
        self.draft.unused[_AS_LATE] += kind == "ALAP"
        if kind in ("ASAP", "ALAP") or (has_begun and kind not in ("MFO", "FNLT")):
            return
        if (time := self._days_to(task, "ConstraintDate")) is None:
            raise InputError("its constraint has no <ConstraintDate>")
        if has_begun:
            kind = "FNLT"
        start = time - length if kind in ("MFO", "FNET", "FNLT") else time
        if kind in ("MSO", "MFO"):
            entry.stated["fixed"] = start
        elif kind in ("SNET", "FNET"):
            entry.release = max(entry.release, start)
        else:
            end = start + length
            self.draft.unused[SECOND_DEADLINES] += (
                entry.deadline is not None and entry.deadline < end
            )
            entry.deadline, entry.stated["hard"] = end, True

    def _link(self, task: Element, entry: Entry) -> None:
        for link in task.findall("PredecessorLink"):
            uid = fields.text(link, "PredecessorUID")
            if uid not in self.by_uid:
                if fields.flag(link, "CrossProject"):
                    self.draft.unused[_OUTSIDE] += 1
                elif uid not in self.inactive and uid not in ("", "-1"):
                    self.draft.unknown("it waits for", f"UID {uid}", "after", entry.id)
                continue
            other, earlier = self.by_uid[uid]
            kind = _LINK_TYPES[fields.code(link, "Type", 1, range(len(_LINK_TYPES)))]
            since = fields.moment(other, "Start" if kind[0] == "S" else "Finish")
            lag = self._lag(link, earlier, since)
            self.draft.link(entry, [Dependency(earlier.id, kind, lag)])
            is_past = _done(other) == 1 or (kind[0] == "S" and _done(other) > 0)
            if self.uses_progress and since and is_past and not _done(task):
                length = _stated_duration(entry) if kind[1] == "F" else 0
                self._follow_work(entry, self.calendars.days_to(since) + lag - length)

    def _lag(self, link: Element, earlier: Entry, since: datetime | None) -> Fraction:
        amount, form = (
            fields.number(link, "LinkLag") or Fraction(),
            fields.code(link, "LagFormat", 0) % 32,
        )
        if form in _PERCENT:
            return amount * _stated_duration(earlier) / 100
        hours = amount / _TENTHS_IN_AN_HOUR
        if not amount or form not in _ELAPSED:
            return hours / self.calendars.hours_per_day
        self.remarks[_AS_PLACED] += 1
        if since is None:
            return hours / 24
        try:
            until = since + timedelta(hours=float(hours))
        except OverflowError:
            raise InputError("a lag reaches beyond the years 1 to 9999") from None
        return self.calendars.days_to(until) - self.calendars.days_to(since)

    def _follow_work(self, entry: Entry, earliest: Fraction | int | None) -> None:
        """Without this, the rest of a running project would move back to the project's start."""
        if earliest is not None and earliest > entry.release:
            entry.release = earliest
            self.remarks[_AFTER_WORK] += 1

    def _days_to(self, task: Element, *tags: str) -> Fraction | None:
        when = next(filter(None, (fields.moment(task, tag) for tag in tags)), None)
        return self.calendars.days_to(when) if when else None


def _stated_duration(entry: Entry) -> Fraction:
    duration = (entry.stated or {}).get("duration")
    return Fraction(1 if duration is None else duration)


def _done(task: Element) -> Fraction:
    """The share of the task that is done. The percentage is rounded, and the hours are not."""
    percent = fields.number(task, "PercentComplete") or Fraction()
    if not 0 <= percent <= 100:
        raise InputError(f"<PercentComplete> must be from 0 to 100, not {float(percent):g}")
    whole, left = fields.hours(task, "Duration"), fields.hours(task, "RemainingDuration")
    if 0 < percent < 100 and whole and left and abs(100 - 100 * left / whole - percent) <= 1:
        return max(Fraction(), 1 - left / whole)
    return percent / 100
