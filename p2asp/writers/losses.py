"""Says what a converted file does not hold, by reading it back."""

import shlex
from collections.abc import Iterator

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution, Note, Remark
from p2asp.messages.wording import counted, listed, quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY, WEEKDAYS, Calendar
from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.model.units import exact_slot_length
from p2asp.model.values import UNLIMITED
from p2asp.readers import load_bytes
from p2asp.writers.tables import needs_use

_TIMES = {
    "deadline": ("deadline", "deadlines"),
    "release": ("release time", "release times"),
    "duration": ("duration", "durations"),
    "fixed": ("fixed start", "fixed starts"),
}
_FIELDS = {
    "id": ("id", "ids"),
    "label": ("label", "labels"),
    "hard": ("mark of a hard deadline", "marks of hard deadlines"),
    "uses": ("job's resources", "jobs' resources"),
    "one_of": ("job's choices", "jobs' choices"),
    "pauses": ("mark of a job that pauses", "marks of jobs that pause"),
    "priority": ("priority", "priorities"),
    "attributes": ("job's attributes", "jobs' attributes"),
}


def losses(instance: Instance, text: str | bytes, form: str) -> list[Note]:
    """Warnings about all that ``text``, which is ``instance`` in ``form``, changes or drops."""
    use = "all" if form != "itmo" and needs_use(instance) else None
    pause = bool(use) and all(job.pauses for job in instance.jobs)
    data = text.encode() if isinstance(text, str) else text
    try:
        copy = load_bytes(data, "the output", format=form, use=use, pause=pause)
    except InputError as error:
        cause = str(error).partition("\n")[0]
        return [Caution(f"reading it back needs options, or JSON instead; {cause}.")]
    notes = []
    if copy.machines != instance.machines:
        count = instance.machines or UNLIMITED
        notes.append(f"the output has no machine count; read it with -m {count}")
    if instance.calendar:
        notes += _calendar_losses(instance.calendar, instance.unit)
    notes += _resource_losses(instance, copy)
    if len(copy.jobs) != len(instance.jobs):
        notes.append(f"the output reads back as {counted(len(copy.jobs), 'job')}; JSON keeps all")
    else:
        notes += _changes(instance, copy)
    advice = [Remark(f"Read the output with --use all{' --pause' * pause}.")] if use else []
    return [*(Caution(f"{note}.") for note in notes), *advice]


def _calendar_losses(calendar: Calendar, unit: str | None) -> Iterator[str]:
    options = f"--start {calendar.start} --slot {calendar.slot}"
    if calendar.workweek != MONDAY_TO_FRIDAY:
        options += f" --workweek {','.join(WEEKDAYS[day] for day in calendar.workweek)}"
    yield f"the output gives times as numbers, and has no calendar; read it with {options}"
    if count := len(calendar.holidays) + len(calendar.extra_days):
        days = counted(count, "holiday or extra working day", "holidays and extra working days")
        yield f"the output drops {days}; JSON keeps them"
    if unit not in (None, "day", "week", "month"):
        yield "the output does not say how many hours a day has; --hours-per-day does, if not 8"


def _resource_losses(instance: Instance, copy: Instance) -> Iterator[str]:
    used = {name: each for name, each in instance.resources.items() if name in copy.resources}
    if options := [
        f"--capacity {shlex.quote(f'{name}={each.capacity}')}"
        for name, each in used.items()
        if each.capacity != copy.resources[name].capacity
    ]:
        yield f"the output has no capacities; read it with {' '.join(options)}"
    if away := [name for name, each in used.items() if each.off]:
        yield f"the output drops the time off of {listed(away)}; give it with --off, or write JSON"
    if instance.roles:
        yield f"the output keeps who may be chosen, but drops the roles {listed([*instance.roles])}"
    if unused := [name for name in instance.resources if name not in used]:
        yield f"the output drops resources that none of its jobs use: {listed(unused)}"


def _changes(instance: Instance, copy: Instance) -> list[str]:
    pairs = list(zip(instance.jobs, copy.jobs, strict=True))
    renamed = {job.id: twin.id for job, twin in pairs}
    # The copy may have coarser slots, and lose nothing by it.
    ratio = exact_slot_length(copy) / exact_slot_length(instance)
    scale = int(ratio) if ratio.denominator == 1 else ratio

    def has_same_time(job: Job, twin: Job, field: str) -> bool:
        time = getattr(twin, field)
        return bool(getattr(job, field) == (time and time * scale))

    changed = {
        kind: [job for job, twin in pairs if getattr(job, field) != getattr(twin, field)]
        for field, kind in _FIELDS.items()
    }
    for field, kind in _TIMES.items():
        changed[kind] = [job for job, twin in pairs if not has_same_time(job, twin, field)]
    changed["job's dependencies", "jobs' dependencies"] = [
        job
        for job, twin in pairs
        if {(renamed[link.id], link.type, link.lag) for link in job.links}
        != {(link.id, link.type, link.lag * scale) for link in twin.links}
    ]
    return [
        f"the output changes or drops {counted(len(jobs), *kind)}, first for {quoted(jobs[0].id)}"
        for kind, jobs in changed.items()
        if jobs
    ]
