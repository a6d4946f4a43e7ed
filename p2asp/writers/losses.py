"""Says what a converted file does not hold, by reading it back."""

from p2asp.errors import InputError
from p2asp.instance import Instance
from p2asp.readers import load_bytes
from p2asp.wording import counted, quoted

_FIELDS = {
    "id": ("id", "ids"),
    "deadline": ("deadline", "deadlines"),
    "release": ("release time", "release times"),
    "label": ("label", "labels"),
}


def losses(instance: Instance, text: str, form: str) -> list[str]:
    """Warnings about all that ``text``, which is ``instance`` in ``form``, changes or drops."""
    try:
        copy = load_bytes(text.encode(), "the output", format=form)
    except InputError as error:
        cause = str(error).partition("\n")[0]
        return [f"Warning: reading it back needs options, or JSON instead; {cause}."]
    notes = []
    if copy.machines != instance.machines:
        notes.append(f"the output has no machine count; read it with -m {instance.machines}")
    if (calendar := instance.calendar) and calendar != copy.calendar:
        notes.append(
            "the output gives times as slots, and has no calendar; "
            f"read it with --start {calendar.start} --slot {calendar.slot}"
        )
    if len(copy.jobs) != len(instance.jobs):
        notes.append(f"the output reads back as {counted(len(copy.jobs), 'job')}; JSON keeps all")
    else:
        notes += _changes(instance, copy)
    return [f"Warning: {note}." for note in notes]


def _changes(instance: Instance, copy: Instance) -> list[str]:
    pairs = list(zip(instance.jobs, copy.jobs, strict=True))
    renamed = {job.id: twin.id for job, twin in pairs}
    changed = {
        kind: [job for job, twin in pairs if getattr(job, field) != getattr(twin, field)]
        for field, kind in _FIELDS.items()
    }
    changed["job's attributes", "jobs' attributes"] = [
        job for job, twin in pairs if job.attributes != twin.attributes
    ]
    changed["job's dependencies", "jobs' dependencies"] = [
        job for job, twin in pairs if {renamed[name] for name in job.after} != set(twin.after)
    ]
    return [
        f"the output changes or drops {counted(len(jobs), *kind)}, first for {quoted(jobs[0].id)}"
        for kind, jobs in changed.items()
        if jobs
    ]
