"""What a changed plan asks of the file, and the edits that bring the file nearer to it."""

import math
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple

from p2asp.explanation.edits.numbers import (
    decimal,
    marked,
    number_in,
    renumbered,
    rounded_down,
    rounded_up,
    with_unit,
)
from p2asp.explanation.edits.reading import Edit, Edits, Option, Place, Reading, by_resource
from p2asp.explanation.staffing import role_of
from p2asp.model.dates import MONDAY_TO_FRIDAY, Calendar
from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.model.units import exact_slot_length
from p2asp.readers.formats.msproject import fields
from p2asp.readers.plans.availability import WEEK_COLUMNS
from p2asp.readers.revision import Cell, NewRow, Trace
from p2asp.readers.roles.headings import heading
from p2asp.readers.text.date_text import date_readings

UNCONSTRAINED = "As Soon As Possible"
_CLOCK = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::00)?$")
_END_OF_WORK, _END_OF_DAY = time(17), time(23, 59)


class Aim(NamedTuple):
    """The ``role`` of a job or a resource is to reach ``value``. Times are in the file's unit.

    A job's "choice" is to be among ``names``, as ``words`` say in place of the name ``old``.
    """

    role: str
    subject: str
    value: Fraction = Fraction()
    names: tuple[str, ...] = ()
    old: str = ""
    words: str = ""

    def is_met(self, instance: Instance, jobs: dict[str, Job]) -> bool:
        if self.role == "capacity":
            return instance.resources[self.subject].capacity >= self.value
        if self.role == "off":
            return not instance.resources[self.subject].off
        if self.role == "member":
            return self.subject in instance.resources
        if self.role == "pause":
            return all(job.pauses for job in instance.jobs if job.duration)
        job, slot = jobs[self.subject], exact_slot_length(instance)
        if self.role == "choice":
            # The reading leaves out of a list whoever has too short a week for the job.
            sure = set(self.names) - instance.off_known_until.keys()
            return self.old not in job.uses and any(sure <= {*own} for own in job.one_of)
        if self.role == "duration":
            return job.duration * slot <= self.value
        if self.role == "deadline":
            return job.deadline is None or job.deadline * slot >= self.value
        return not job.hard if self.role == "hard" else job.fixed is None


def aims_between(now: Instance, wished: Instance) -> Iterator[Aim]:
    slot = exact_slot_length(now)
    for old, new in zip(now.jobs, wished.jobs, strict=True):
        for role in ("duration", "deadline", "hard", "fixed") if old is not new else ():
            if getattr(old, role) != (value := getattr(new, role)):
                yield Aim(role, old.id, (value or 0) * slot)
        yield from _wider_choices(old, new, wished) if old is not new else ()
    if any(new.pauses > old.pauses for old, new in zip(now.jobs, wished.jobs, strict=True)):
        yield Aim("pause", "")
    for role, members in wished.roles.items():
        yield from (Aim("member", n, words=role) for n in members if n not in now.roles[role])
    for name, resource in ((n, each) for n, each in wished.resources.items() if n in now.resources):
        if resource.capacity != now.resources[name].capacity:
            yield Aim("capacity", name, Fraction(resource.capacity))
        if resource.off != now.resources[name].off:
            yield Aim("off", name)


def _wider_choices(old: Job, new: Job, wished: Instance) -> Iterator[Aim]:
    """A cell that names a role needs no edit when the role grows."""
    for name in old.uses.keys() - new.uses.keys():
        names = tuple(new.one_of[-1])
        words = role_of(wished, names) or " or ".join(names)
        yield Aim("choice", old.id, names=names, old=name, words=words)
    for before, after in zip(old.one_of, new.one_of, strict=False):
        if before != after and not any(after[-1] in each for each in wished.roles.values()):
            words = f"{before[-1]} or {after[-1]}"
            yield Aim("choice", old.id, names=tuple(after), old=before[-1], words=words)


def edits_for(aim: Aim, reading: Reading, jobs: dict[str, Job]) -> Edits:
    """Empty if no place is known. Only a new reading shows whether they are enough."""
    if aim.role == "capacity":
        return _more_capacity(reading, aim.subject, int(aim.value))
    if aim.role == "off":
        return _no_time_off(reading, aim.subject)
    if aim.role == "member":
        return _new_member(reading, aim.subject, aim.words)
    if aim.role == "pause":
        return {Option("pause"): Edit(True)}
    job = jobs[aim.subject]
    if aim.role == "choice":
        edits, last = _other_owner(reading, job, aim.old, aim.words), aim.names[-1]
        is_listed = aim.words in reading.instance.roles or last in reading.instance.resources
        return edits if is_listed else edits | _new_member(reading, last, "")
    if aim.role == "duration":
        return _shorter(reading, job, aim.value / exact_slot_length(reading.instance))
    trace = reading.trace(job.id, aim.role)
    if aim.role == "deadline":
        return _later(reading, job, trace, aim.value)
    value: object = False if aim.role == "hard" else None
    if reading.seen.project is not None:
        trace, value = trace._replace(column="ConstraintType"), "0"
    elif trace.column == reading.seen.columns.get("constraint"):
        value = UNCONSTRAINED
    return dict.fromkeys(reading.places(trace), Edit(value, job.id, trace.owner))


def corrected_totals(before: Reading, after: Reading) -> Edits:
    """A row of totals that no longer adds up is read as a job, so it has to change as well."""
    totals: Edits = {}
    for name in after.draft.by_id.keys() - before.draft.by_id.keys():
        for place in (place for place in after.edits if isinstance(place, Cell)):
            total = place._replace(row=after.draft.by_id[name].place)
            if not place.table and total != place:
                old, new = number_in(before.text(place)), number_in(after.text(place))
                whole = number_in(after.text(total))
                if whole and old and new and old != new:
                    totals[total] = Edit(renumbered(after, total, whole - old + new))
    return totals


def _shorter(reading: Reading, job: Job, slots: Fraction) -> Edits:
    """Edits what decides the job's length: what remains, its duration, or else its finish."""
    if reading.seen.project is not None:
        return _shorter_task(reading, job, slots)
    for role in ("remaining", "duration", "finish"):
        places = reading.places(reading.trace(job.id, role))
        if not places or (role == "remaining" and number_in(reading.text(places[0])) == 0):
            continue
        write = _earlier_finish if role == "finish" else _shorter_length
        value = write(reading, places[0], job, slots)
        return {} if value is None else dict.fromkeys(places, Edit(value, job.id, job.id))
    return {}


def _shorter_length(reading: Reading, place: Place, job: Job, slots: Fraction) -> str | None:
    """One number keeps the unit that stands beside it. Anything else is written anew."""
    if old := number_in(reading.text(place)):
        new = rounded_down(old * slots / job.duration, old / job.duration)
        return renumbered(reading, place, new) if new else None
    slot = exact_slot_length(reading.instance)
    left = 1 - (reading.draft.by_id[job.id].done or 0)
    is_whole_length = place not in reading.places(reading.trace(job.id, "remaining"))
    new = rounded_down(slots * slot / (left if is_whole_length else 1), slot)
    return with_unit(reading, place, new) if new else None


def _earlier_finish(reading: Reading, place: Place, job: Job, slots: Fraction) -> str | None:
    left = 1 - (reading.draft.by_id[job.id].done or 0)
    cut = (job.duration - slots) * exact_slot_length(reading.instance) / left
    text, order = reading.text(place), reading.date_order("")
    if not (dates := date_readings(text)):
        old = number_in(text)
        return None if old is None or old < cut else renumbered(reading, place, old - cut)
    hours_per_day = Fraction(reading.options.hours_per_day or reading.draft.setting.hours_per_day)
    unit_in_days = {"day": Fraction(1), "hour": 1 / hours_per_day}.get(reading.instance.unit or "")
    if not (order and order in dates and unit_in_days):
        return None
    days, clock = cut * unit_in_days, ""
    if now := _CLOCK.search(text):
        days, part = Fraction(days // 1), days % 1
        minutes = 60 * int(now[1]) + int(now[2]) - math.ceil(60 * part * hours_per_day)
        clock = f" {max(minutes, 0) // 60:02}:{max(minutes, 0) % 60:02}"
    calendar = reading.instance.calendar
    if not calendar or calendar.slot == "week":
        week = reading.options.workdays or MONDAY_TO_FRIDAY
        calendar = Calendar(dates[order], "workday", workweek=week)
    day = calendar.due_day(calendar.deadline_of(dates[order]) - math.ceil(days) * calendar.parts)
    return f"{day}{clock}" if day else None


def _shorter_task(reading: Reading, job: Job, slots: Fraction) -> Edits:
    """As in MS Project, the cut comes off what remains, and the work that is done stays."""
    task = reading.task(job.id)
    whole, left = fields.hours(task, "Duration"), fields.hours(task, "RemainingDuration")
    has_begun = bool(left and reading.draft.by_id[job.id].done)
    old = left if has_begun else whole
    if not (whole and old and (new := rounded_down(old * slots / job.duration, Fraction()))):
        return {}
    values = {"Duration": f"PT{decimal(whole - old + new)}H0M0S"}
    if has_begun:
        values["RemainingDuration"] = f"PT{decimal(new)}H0M0S"
        values["PercentComplete"] = str(round(100 * (whole - old) / (whole - old + new)))
    return {
        place: Edit(value, job.id, job.id)
        for tag, value in values.items()
        for place in reading.places(Trace(job.id, tag))
    }


def _later(reading: Reading, job: Job, trace: Trace, end: Fraction) -> Edits:
    """A date stays a date and a number a number, each rounded up as far as it takes."""
    is_xml, instance = reading.seen.project is not None, reading.instance
    places = reading.places(trace._replace(column="Deadline") if is_xml else trace)
    if not places:
        return {}
    text, slots = reading.text(places[0]), math.ceil(end / exact_slot_length(instance))
    if instance.calendar and (is_xml or date_readings(text)):
        if (day := instance.calendar.due_day(slots)) is None:
            return {}
        tried = reading.edits.get(places[0], Edit("")).value
        value = next((each for each in _due_dates(day, is_xml) if each > tried), "")
    elif reading.draft.is_in_slots:
        value = str(slots)
    else:
        is_bare = not re.search(r"[^\W\d]", text) and not heading(trace.column).unit
        value = (marked if is_bare else with_unit)(reading, places[0], rounded_up(end))
    return dict.fromkeys(places, Edit(value, job.id, trace.owner)) if value else {}


def _due_dates(day: date, has_time: bool) -> Iterator[str]:
    """``day``, and later ones for where a reading shows that it is not yet enough."""
    for later in range(min(8, (date.max - day).days + 1)):
        due = day + timedelta(later)
        if has_time:
            yield from (datetime.combine(due, t).isoformat() for t in (_END_OF_WORK, _END_OF_DAY))
        else:
            yield str(due)


def _more_capacity(reading: Reading, name: str, capacity: int) -> Edits:
    """``--capacity`` overrides the table of resources, and both override the file."""
    given = _spellings(name, reading, "capacity")
    cells = [] if given else _resource_cells(reading, name, ["capacity"])
    places = cells or [Option("capacity", given[-1] if given else name)]
    return dict.fromkeys(places, Edit(str(capacity)))


def _no_time_off(reading: Reading, name: str) -> Edits:
    week = list(WEEK_COLUMNS)
    is_part_time = name in reading.instance.off_known_until
    places = _resource_cells(reading, name, ["off", "from", "to", *week * is_part_time])
    places += [Option("off", given) for given in _spellings(name, reading, "off")]
    return dict.fromkeys(places, Edit(None))


def _new_member(reading: Reading, name: str, role: str) -> Edits:
    """A table that gives roles has to list everyone."""
    if "resources" not in reading.seen.tables:
        return {}
    _, columns = reading.seen.tables["resources"]
    if "role" not in columns:
        return {}
    cells = {columns["id"][0]: name} | ({columns["role"][0]: role} if role else {})
    return {NewRow("resources", name): Edit(cells)}


def _other_owner(reading: Reading, job: Job, old: str, words: str) -> Edits:
    """The cell may have a first name, and a remark as in "Ann (backend)"."""
    spellings = sorted(_names_for(old, reading), key=len, reverse=True)
    roles = "|".join(map(re.escape, reading.instance.roles))
    name = re.compile(
        rf"(?<!\w)(?:{'|'.join(map(re.escape, spellings))})(?!\w)(?: ?\((?:{roles})\))?",
        re.IGNORECASE,
    )
    traces = (reading.trace(job.id, role) for role in ("owner", "resources"))
    edits: Edits = {}
    for place in (place for trace in traces for place in reading.places(trace)):
        text = reading.text(place)
        if (found := name.search(text)) and not text.startswith(("{", "[")):  # That is JSON.
            swap = None if place in reading.edits else (found[0], words)  # Else it is told in full.
            edits[place] = Edit(name.sub(lambda _: words, text), job.id, job.id, swap)
    return edits


def _spellings(name: str, reading: Reading, option: str) -> list[str]:
    given = by_resource(option, getattr(reading.options, option))
    return [each for each in given if _is_same(each, name, reading)]


def _resource_cells(reading: Reading, name: str, wanted: list[str]) -> list[Place]:
    if "resources" not in reading.seen.tables:
        return []
    table, roles = reading.seen.tables["resources"]
    rows = [row for row in table.sample if _is_same(row.cell(roles["id"][0]), name, reading)]
    positions = [roles[role][0] for role in wanted if role in roles]
    return [Cell("resources", row.number, p) for row in rows for p in positions if row.cell(p)]


def _names_for(name: str, reading: Reading) -> list[str]:
    return [name, *sorted(reading.draft.aliases.get(name, ()))]


def _is_same(text: str, name: str, reading: Reading) -> bool:
    return text.casefold() in map(str.casefold, _names_for(name, reading))
