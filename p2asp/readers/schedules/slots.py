"""Turns a schedule's numbers and dates into starts, and holds its ends against the durations."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction
from functools import partial
from math import inf
from operator import contains
from typing import Any, NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution
from p2asp.messages.wording import counted, quoted
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.model.job import Job
from p2asp.model.milestones import morning_milestones
from p2asp.model.result import Booking
from p2asp.model.units import exact_slot_length, time_in_words
from p2asp.model.values import whole_number
from p2asp.model.working_time import Runs
from p2asp.readers.drafts.attributes import attribute_name
from p2asp.readers.notes import Notes
from p2asp.readers.options import Options
from p2asp.readers.plans.times import parse_time
from p2asp.readers.schedules.chosen import Chosen
from p2asp.readers.schedules.written import Written
from p2asp.readers.text.date_text import DATE_ORDERS, DateOrder, Readings, settle_order
from p2asp.readers.text.number_text import parse_whole
from p2asp.readers.text.source import naming
from p2asp.readers.text.words import caseless

_NUMBERED_MACHINE = re.compile(r"(?:m|machine|p|processor) ?#?([0-9]{1,18})", re.IGNORECASE)
_AMOUNT = re.compile(r"-?[0-9]{1,18}([.,][0-9]{1,30})?")
_NO_OPTIONS = Options()
_OTHER_OWNERS = Caution(
    "the schedule names other owners than the plan in {count:cell}, such as {first}. That was not "
    'audited: owners come from the plan, and choices from the column "Chosen".'
)


class _Time(NamedTuple):
    """A slot or a date or both. A date may come with the slots that pass before the moment."""

    slot: int | None = None
    day: date | None = None
    offset: int | None = None


def in_slots(written: Sequence[Written], instance: Instance, notes: Notes) -> list[Booking]:
    jobs = {job.id: job for job in instance.jobs}
    times, rows = _times(written, instance), []
    people = Chosen(instance)
    chooses = people.applies(row.chosen for row in written)
    for row, (start, _) in zip(written, times, strict=True):
        with naming(row.place):
            job = jobs.get(row.id) or Job("unknown")
            slot, machine = _start(start, row, job, instance), _machine(row.machine)
            chosen = people.read(row.chosen, job) if chooses else ()
            rows.append(Booking(row.id, slot, machine, chosen))
    if instance.calendar and instance.format != FORMAT_1:
        _place_within_days(rows, written, [start for start, _ in times], instance, notes)
    _warn_of_other_owners(written, rows, jobs, people, notes)
    runs = Runs(instance)
    timed = [
        (row, jobs[row.id], runs.end(jobs[row.id], booked.start, booked.chosen), stated)
        for row, booked, (_, stated) in zip(written, rows, times, strict=True)
        if row.id in jobs and stated != _Time() and _has_known_end(jobs[row.id], booked.chosen)
    ]
    _check_ends(timed, instance, notes)
    return rows


def _warn_of_other_owners(
    written: Sequence[Written],
    rows: Sequence[Booking],
    jobs: Mapping[str, Job],
    people: Chosen,
    notes: Notes,
) -> None:
    """Of cells that say neither what the plan does, nor who has the job in this schedule."""
    changed = []
    for row, booked in zip(written, rows, strict=True):
        if (job := jobs.get(row.id)) is None:
            continue
        # JSON in such a cell is what solve writes for a plan that has no table of its own.
        for header, text in (cell for cell in row.owners if not cell[1].startswith(("[", "{"))):
            planned = str(job.attributes.get(attribute_name(header), ""))
            names, held = set(people.names(text)), {*job.uses, *booked.chosen}
            is_held = names <= held and bool(names or not planned)
            is_about_them = planned or all(map(people.knows, names))
            if caseless(text) != caseless(planned) and is_about_them and not is_held:
                changed.append(f"{quoted(text)} under {quoted(header)} for {quoted(job.name)}")
    notes.tally(_OTHER_OWNERS, len(changed), "".join(changed[:1]))


def _times(written: Sequence[Written], instance: Instance) -> list[tuple[_Time, _Time]]:
    """Each row's start and end. All their dates together settle the order of day and month."""
    calendar, dates = instance.calendar, []

    def parse(row: Written, values: Sequence[object], what: str) -> list[int | Readings | None]:
        if not calendar:  # A date beside the slot is then only a remark.
            values = values[:1]
        times = []
        for value in values:
            if row.offsets and not calendar and _AMOUNT.fullmatch(str(value)):
                time: int | Readings | None = _slots_in(str(value), what, instance)
            else:
                time = parse_time(value, what, _NO_OPTIONS, calendar)
            if isinstance(time, Mapping):
                dates.append((row.place, str(value), time))
            times.append(time)
        return times

    def parse_end(row: Written) -> list[Any]:
        try:
            return parse(row, row.ends, "the end")
        except InputError:
            if instance.format != FORMAT_1:
                raise
            return []  # A job of one slot needs no end, and the column may mean something else.

    parsed = []
    for row in written:
        with naming(row.place):
            parsed.append((parse(row, row.starts, "the start"), parse_end(row)))
    order = _date_order(dates, [starts for starts, _ in parsed], instance)

    def settled(found: Sequence[Any], offset: str, what: str) -> _Time:
        slots = {time for time in found if isinstance(time, int)}
        days = {time[order] for time in found if isinstance(time, Mapping)}
        if len(slots) > 1 or len(days) > 1:
            raise InputError(f"the {what} and the date disagree")
        passed = _slots_in(offset, f"the time into the {what}", instance) if offset else None
        return _Time(min(slots, default=None), min(days, default=None), passed)

    times = []
    for row, (starts, ends) in zip(written, parsed, strict=True):
        before, after = row.offsets or ("", "")
        with naming(row.place):
            times.append((settled(starts, before, "start"), settled(ends, after, "end")))
    return times


def _date_order(
    dates: Sequence[tuple[str, str, Readings]], starts: Sequence[Sequence[Any]], instance: Instance
) -> DateOrder:
    """Where the dates leave it open, the slots beside them decide, or else ``--date-order``."""
    if not (calendar := instance.calendar) or not dates:
        return "ymd"
    try:
        return settle_order(dates, calendar.start)
    except InputError:
        possible = [order for order in DATE_ORDERS if all(order in each for *_, each in dates)]
        pairs = [pair for pair in starts if [type(time) is int for time in pair] == [True, False]]
        for order in possible if pairs else ():
            ends = ((slot, calendar.deadline_of(day[order])) for slot, day in pairs if day)
            if all(end - calendar.parts <= slot <= end for slot, end in ends):
                return order
        for order in possible:
            if order == instance.reading.get("date_order"):
                return order
        raise


def _slots_in(text: str, what: str, instance: Instance) -> int:
    """A number in the plan's unit. A cell shows only 15 digits of a third."""
    if not _AMOUNT.fullmatch(text):
        raise InputError(f"{what} must be a number, not {quoted(text)}")
    slots = Fraction(text.replace(",", ".")) / exact_slot_length(instance)
    if abs(slots - round(slots)) > Fraction(1, 1000):
        raise InputError(f"{what} must be a multiple of {time_in_words(instance, 1)}, not {text}")
    return whole_number(round(slots), what)


def _start(time: _Time, row: Written, job: Job, instance: Instance) -> int:
    calendar = instance.calendar
    if time.day is None or calendar is None:
        if time.slot is None:
            raise InputError("no start is given")
        return time.slot
    if not calendar.works_on(time.day):
        raise InputError(f"{time.day} is not a workday")
    first = calendar.deadline_of(time.day) - calendar.parts
    if time.slot is None:
        if time.offset is not None:
            return first + time.offset
        solved = row.solved[0] if row.solved and not job.duration else None
        if solved is not None and calendar.days_of(job, solved)[0] == time.day:
            return int(solved)
        return first
    if not _is_on(time.day, job, time.slot, instance):
        raise InputError("the start and the date disagree")
    return time.slot


def _is_on(day: date, job: Job, slot: int, instance: Instance) -> bool:
    """Whether ``slot`` begins on ``day``. A milestone may also mark the end of that day."""
    assert instance.calendar
    end = instance.calendar.deadline_of(day)
    return end - instance.calendar.parts <= slot < end + (not job.duration)


def _place_within_days(
    rows: list[Booking],
    written: Sequence[Written],
    starts: Sequence[_Time],
    instance: Instance,
    notes: Notes,
) -> None:
    """Puts a job that has only a date at the first moment of that day that its links allow.

    The first moment of a day is the last of the day before. A milestone is put there only if it
    opens the day's work, so that one which is dated after its deadline is late.
    """
    calendar, vague = instance.calendar, 0
    assert calendar
    places = {row.id: index for index, row in enumerate(written)}
    jobs, runs = {job.id: job for job in instance.jobs}, Runs(instance)

    def moment(job: Job, letter: str, start: int) -> int:
        return start if letter == "S" else runs.end(job, start, rows[places[job.id]].chosen)

    ordered = [job for n in instance.precedence.order if (job := instance.jobs[n]).id in places]
    needed_by: dict[str, float] = {}  # The first start of the work that waits for a job.
    for job in reversed(ordered):
        begins = rows[places[job.id]][1] if job.duration else needed_by.get(job.id, inf)
        for link in job.links:
            needed_by[link.id] = min(begins, needed_by.get(link.id, inf))
    mornings = morning_milestones(instance, {name: slot for name, slot, _, _ in rows})
    for job in ordered:
        index = places[job.id]
        if starts[index].slot is not None or starts[index].offset is not None:
            continue
        slot = rows[index].start
        last = calendar.deadline_of(starts[index].day or date.min) - bool(job.duration)
        allowed = [slot, job.release, slot if job.fixed is None else job.fixed]
        is_day_before = calendar.days_of(job, slot, mornings)[0] != calendar.date_of(last - 1)
        if not job.duration and is_day_before and needed_by.get(job.id) != slot:
            allowed.append(slot + 1)
        for link in job.links if slot < last else ():
            if link.id in places:
                due = moment(jobs[link.id], link.type[0], rows[places[link.id]].start) + link.lag
                own = partial(moment, job, link.type[1])
                allowed.append(slot + bisect_left(range(slot, last), due, key=own))
        rows[index] = rows[index]._replace(start=min(max(allowed), last))
        vague += calendar.parts > 1 and job.duration > 0
    if vague:
        notes.warn(
            f"the schedule gives only a date for {counted(vague, 'job')}, and a slot is "
            f"{time_in_words(instance, 1)}. Each starts as early on its date as its links allow."
        )


def _has_known_end(job: Job, chosen: Sequence[str]) -> bool:
    """Where a job pauses depends on who does it. A wrong choice is for the audit to name."""
    if not (job.pauses and job.duration):
        return True
    return len(chosen) == len(job.one_of) and all(map(contains, job.one_of, chosen))


def _check_ends(
    timed: Sequence[tuple[Written, Job, int, _Time]], instance: Instance, notes: Notes
) -> None:
    """An audit works out each end, so a stated one that differs must not pass unseen.

    Each row comes with its job, its real end and the stated one.
    """

    def agrees(time: _Time, job: Job, end: int, *, other_way: bool = False) -> bool:
        """``other_way``: numbers give the last slot, and dates the day after the last."""
        shift = other_way and job.duration > 0
        if time.slot is not None and time.slot != end - shift:
            return False
        if time.day is None or instance.calendar is None:
            return True
        if time.offset is not None:
            first = instance.calendar.deadline_of(time.day) - instance.calendar.parts
            return first + time.offset == end
        if shift and time.slot is None:
            return instance.calendar.release_of(time.day) == end
        return _is_on(time.day, job, end - bool(job.duration), instance)

    wrong = [(row, job, end) for row, job, real, end in timed if not agrees(end, job, real)]
    if not wrong:
        return
    if len(timed) > 1 and all(
        not (row.solved or row.offsets) and agrees(end, job, real, other_way=True)
        for row, job, real, end in timed
    ):
        notes.tell("The schedule's ends were read as last slots, or as the day after the last.")
        return
    for row, job, end in wrong:
        is_left_over = row.solved and agrees(end, job, row.solved[1])
        if (instance.format != FORMAT_1 or row.offsets) and not is_left_over:
            takes = time_in_words(instance, job.duration) + " and pauses over time off" * job.pauses
            raise InputError(
                f"{row.place}: {quoted(job.id)} takes {takes}, "
                f"so from {row.starts[0]} it does not end at {row.ends[0]}; change its start, "
                "its end, or its duration in the plan"
            )
    notes.warn(
        "the schedule's end does not follow from the start and the duration for "
        f"{counted(len(wrong), 'job')}, first {quoted(wrong[0][1].id)}. The starts were audited."
    )


def _machine(value: object) -> int | None:
    if isinstance(value, str):
        numbered = _NUMBERED_MACHINE.fullmatch(value)
        number = parse_whole(numbered[1] if numbered else value, "the machine")
        value = value if number is None else number
    return None if value is None else whole_number(value, "the machine")
