"""Applies the reading options to a draft, and builds the checked instance."""

from p2asp.dates import Calendar
from p2asp.errors import InputError, JobError
from p2asp.instance import Instance
from p2asp.job import Job
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.groups import dissolve_groups
from p2asp.readers.drafts.times import resolve_times
from p2asp.readers.options import Options
from p2asp.wording import counted


def assemble(draft: Draft, options: Options) -> Instance:
    calendar = _calendar(draft, options)
    resolve_times(draft, options, calendar)
    if options.deadlines is not None:
        from p2asp.readers.drafts.deadlines import add_deadlines

        add_deadlines(draft, options.deadlines, options, calendar)
    if draft.groups:
        dissolve_groups(draft)
    if options.reverse:
        _reverse(draft)
    elif draft.backwards:
        draft.notes.append(
            f"Warning: {draft.backwards}, so its arrows probably point from a job to its "
            "prerequisite. They were read the other way; use --reverse to turn them round."
        )
    if unused := [counted(count, *kind) for kind, count in draft.unused.items() if count]:
        draft.notes.append(f"Not used by the model: {'; '.join(unused)}.")
    jobs: list[Job] = []
    try:
        for e in draft.entries:
            release = e.release or 0
            jobs.append(
                Job(e.id, e.deadline, e.after, release, label=e.label, attributes=e.attributes)
            )
    except InputError as error:
        raise InputError(f"{draft.locate(draft.entries[len(jobs)].place)}{error}") from None
    notes = list(dict.fromkeys(draft.notes))
    try:
        return Instance(jobs, draft.machines, notes=notes, calendar=calendar)
    except JobError as error:
        raise InputError(f"{draft.locate(draft.entries[error.index].place)}{error}") from None


def _calendar(draft: Draft, options: Options) -> Calendar | None:
    own = draft.calendar
    start = options.start or (own.start if own else None)
    if start is None:
        if options.slot:
            raise InputError("--slot needs --start, the date on which the schedule begins")
        return None
    calendar = Calendar(start, options.slot or (own.slot if own else "day"))
    if own and own != calendar:
        draft.notes.append(
            f"Warning: the file counts {own.slot}s from {own.start}. Its numbers were kept, and "
            f"now count {calendar.slot}s from {calendar.start}."
        )
    return calendar


def _reverse(draft: Draft) -> None:
    links = [(earlier, entry.id) for entry in draft.entries for earlier in entry.after]
    for entry in draft.entries:
        entry.after = []
    for earlier, later in links:
        draft.by_id[earlier].after.append(later)
    draft.notes.append("Every dependency was reversed.")
