"""A project's tasks: their outline, durations, constraints, progress and links."""

from fractions import Fraction
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers import limits
from p2asp.readers.drafts.draft import DayEnd, Draft, Entry, OwnDates
from p2asp.readers.formats.msproject import fields
from p2asp.readers.formats.msproject.assignments import Assignments
from p2asp.readers.formats.msproject.lengths import Lengths
from p2asp.readers.formats.msproject.remarks import Topic
from p2asp.readers.plans.groups import SECOND_DEADLINES
from p2asp.readers.text.length_text import Amount
from p2asp.readers.text.link_text import WrittenLink
from p2asp.readers.text.source import naming

_LINK_TYPES = ("FF", "FS", "SF", "SS")
_CONSTRAINTS = ("ASAP", "ALAP", "MSO", "MFO", "SNET", "SNLT", "FNET", "FNLT")
_INACTIVE = ("inactive task, with its links", "inactive tasks, with their links")
_SUBPROJECTS = ("subproject's own tasks", "subprojects' own tasks")
_AS_LATE = ('constraint "as late as possible"', 'constraints "as late as possible"')


class Tasks:
    """Adds the tasks to a draft, with their times in working days from the start."""

    def __init__(self, root: Element, assignments: Assignments, draft: Draft) -> None:
        self.timeline = timeline = assignments.timeline
        self.assignments, self.draft = assignments, draft
        self.remarks, self.lengths = timeline.remarks, Lengths(timeline, assignments)
        self.uses_progress = "progress" in draft.parts
        self.uses_durations = "durations" in draft.parts
        self.frees_manual = draft.options.free_manual
        own_begin = None if draft.options.start else timeline.begin
        self.begin = timeline.days_to(own_begin) if own_begin else 0
        self.runs_forwards = fields.flag(root, "ScheduleFromStart", default=True)
        self.elements = [e for e in root.findall("Tasks/Task") if not fields.flag(e, "IsNull")]
        self.by_uid: dict[str, tuple[Element, Entry]] = {}
        self.inactive: dict[str, Element] = {}
        self._fixed_starts: list[Fraction] = []
        self._waiting = Fraction()  # All the lags together.

    def read(self) -> None:
        draft = self.draft
        self._add_outline()
        for step in (self._describe, self._link):
            for task, entry in self.by_uid.values():
                with naming(draft.describe(entry)):
                    step(task, entry)
        draft.unused["summary task", "summary tasks"] += len(draft.groups.keys() - {"0"})
        draft.unused[_INACTIVE] += len(self.inactive)

    def extent(self) -> tuple[Fraction, Fraction]:
        """When the jobs are done if they run one at a time, and the length of the longest."""
        starts, lengths = list(self._fixed_starts), [Fraction()]
        for entry in self.draft.entries:
            starts += [Fraction(entry.release or 0)]
            starts += entry.dates.times[:1] if entry.dates and entry.dates.times else ()
            if entry.id not in self.draft.groups:
                lengths.append(_stated_duration(entry) if self.uses_durations else Fraction(1))
        return max([Fraction(), *starts]) + sum(lengths) + self._waiting, max(lengths)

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
                self.inactive[uid] = task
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
        if is_job and not (self.uses_progress and _done(task) == 1):
            duration = self.lengths.duration(task, _case(entry))
        else:
            duration = self.lengths.as_stated(task)
        entry.written.duration, entry.written.percent = duration, 100 * _done(task) or None
        entry.written.resources = self.assignments.uses.get(fields.text(task, "UID"))
        entry.lacks_owner = not entry.written.resources
        entry.release = self.begin
        entry.deadline = self._limit(task, entry, "Deadline", is_due=True)
        length = duration if self.uses_durations and duration is not None else 1
        has_begun = self.uses_progress and is_job and _done(task) > 0
        is_external = fields.flag(task, "ExternalTask")
        is_placed = is_external or (fields.flag(task, "Manual") and not self.frees_manual)
        if has_begun and _done(task) < 1:
            start = self._days_to(task, "ActualStart", "Start")
            resume = self._days_to(task, "Resume") or 0
            if start is not None:
                self._hold_back(entry, max(resume, start + _done(task) * length))
        elif is_job and not has_begun and is_placed:
            why = Topic.EXTERNAL if is_external else Topic.MANUAL
            self._hold_back(entry, self._days_to(task, "Start", "ManualStart"), why)
        elif is_job and self.uses_progress and not has_begun:
            self._hold_back(entry, self._days_to(task, "ActualStart"))
        self._constrain(task, entry, length, has_begun)
        unused["levelling delay", "levelling delays"] += bool(fields.number(task, "LevelingDelay"))
        unused[_SUBPROJECTS] += is_job and fields.flag(task, "IsSubproject")
        entry.dates = self._own_dates(task) if is_job else None

    def _own_dates(self, task: Element) -> OwnDates | None:
        timeline, uid = self.timeline, fields.text(task, "UID")
        start, finish = timeline.moment(task, "Start"), timeline.moment(task, "Finish")
        if not (start and finish and (times := timeline.times_of(task))):
            return None
        workers = self.assignments.workers_of(uid)
        predecessors = [fields.text(e, "PredecessorUID") for e in task.findall("PredecessorLink")]
        reasons_to_be_elsewhere = (
            not self.runs_forwards,
            fields.flag(task, "Manual") or fields.flag(task, "ExternalTask"),
            _done(task) or timeline.moment(task, "ActualStart"),
            _constraint(task) not in ("ASAP", "SNET", "FNET"),
            fields.number(task, "LevelingDelay"),
            uid in self.assignments.contoured or self.lengths.own_hours(task),
            any(worker.hours.actual is not timeline.project for worker in workers),
            any(other not in self.by_uid for other in predecessors),
        )
        return OwnDates(start.date(), finish.date(), times, not any(reasons_to_be_elsewhere))

    def _constrain(self, task: Element, entry: Entry, length: Amount, has_begun: bool) -> None:
        kind = _constraint(task)
        self.draft.unused[_AS_LATE] += kind == "ALAP"
        if kind in ("ASAP", "ALAP") or (has_begun and kind not in ("MFO", "FNLT")):
            return
        if not fields.moment(task, "ConstraintDate"):
            raise InputError("its constraint has no <ConstraintDate>")
        kind = "FNLT" if has_begun else kind
        time = self._limit(task, entry, "ConstraintDate", is_due=kind == "FNLT")
        if time is None:
            return
        start, end = time, time  # A milestone keeps the very object, which may mark a day's end.
        if length:
            work = Fraction(-length if kind in ("MFO", "FNET", "FNLT") else length)
            paused = self.lengths.other_end(task, work)
            start, end = sorted((time, time + work if paused is None else paused))
        if kind in ("MSO", "MFO"):
            entry.written.fixed = start
            self._fixed_starts.append(start)
        elif kind in ("SNET", "FNET"):
            entry.release = max(entry.release or 0, start)
        else:
            self.draft.unused[SECOND_DEADLINES] += (
                entry.deadline is not None and entry.deadline < end
            )
            entry.deadline, entry.written.hard = end, True

    def _link(self, task: Element, entry: Entry) -> None:
        for link in task.findall("PredecessorLink"):
            uid = fields.text(link, "PredecessorUID")
            if uid not in self.by_uid:
                if fields.flag(link, "CrossProject"):
                    self.draft.unused["link to another project", "links to other projects"] += 1
                elif uid in self.inactive:
                    if self.inactive[uid].find("PredecessorLink") is not None:
                        self.remarks.add(Topic.BRIDGED, _case(entry))
                elif uid not in ("", "-1"):
                    self.draft.unknown("it waits for", f"UID {uid}", "after", entry.id)
                continue
            other, earlier = self.by_uid[uid]
            kind = _LINK_TYPES[fields.code(link, "Type", 1, range(len(_LINK_TYPES)))]
            since = self.timeline.moment(other, "Start" if kind[0] == "S" else "Finish")
            lag = self.lengths.lag(link, other, task, since, _case(entry))
            self.draft.link(entry, [WrittenLink(earlier.id, kind, lag)])
            self._waiting += max(lag, Fraction())
            is_past = _done(other) == 1 or (kind[0] == "S" and _done(other) > 0)
            if self.uses_progress and since and is_past and not _done(task):
                length = _stated_duration(entry) if kind[1] == "F" else 0
                self._hold_back(entry, self.timeline.days_to(since) + lag - length)

    def _hold_back(self, entry: Entry, until: Amount | None, why: Topic = Topic.AFTER_WORK) -> None:
        """Without this, the rest of a running project would move back to the project's start."""
        if until is not None and until > (entry.release or 0):
            entry.release = until
            self.remarks.add(why, _case(entry))

    def _limit(self, task: Element, entry: Entry, tag: str, *, is_due: bool) -> Fraction | None:
        """The time of a deadline or of a constraint."""
        if (when := fields.moment(task, tag)) is None:
            return None
        if self.timeline.is_placeholder(when):
            self.remarks.add(Topic.NOT_SET, f"{when.date()} at {_case(entry)}")
            return None
        timeline, own = self.timeline, self.timeline.moment(task, "Finish")
        is_late = is_due and own and own > when and _done(task) < 1
        if own and is_late and timeline.days_to(own) == timeline.days_to(when):
            self.remarks.add(Topic.LATE_OUT_OF_HOURS, _case(entry))
        # To be due on a day off is to be due the evening before, unless the task ends on one too.
        is_eve = is_due and timeline.is_day_off(when) and not (own and timeline.is_day_off(own))
        return DayEnd(timeline.days_to(when)) if is_eve else timeline.days_to(when)

    def _days_to(self, task: Element, *tags: str) -> Fraction | None:
        when = self.timeline.moment(task, *tags)
        return self.timeline.days_to(when) if when else None


def _case(entry: Entry) -> str:
    return f"job {quoted(entry.id)}" + (f" ({quoted(entry.label, 40)})" if entry.label else "")


def _constraint(task: Element) -> str:
    return _CONSTRAINTS[fields.code(task, "ConstraintType", 0, range(len(_CONSTRAINTS)))]


def _stated_duration(entry: Entry) -> Fraction:
    duration = entry.written.duration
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
