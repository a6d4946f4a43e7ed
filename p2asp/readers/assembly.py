"""Applies the reading options to a draft, and builds the checked instance."""

from p2asp.messages.errors import InputError, JobError
from p2asp.messages.notes import Sentences
from p2asp.model.instance import DEFAULT_MACHINES, Instance
from p2asp.model.job import Job, Link
from p2asp.readers.drafts.draft import Dependency, Draft, Entry, redirected
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.options import Options
from p2asp.readers.plans.groups import dissolve_groups
from p2asp.readers.plans.left_out import report_left_out
from p2asp.readers.plans.setting import Setting
from p2asp.readers.plans.times import resolve_times
from p2asp.readers.plans.workdays import choose_calendar
from p2asp.readers.revision import revise_draft
from p2asp.readers.roles.finding import of_jobs

_TWO_AT_A_TIME = (
    "No job has an owner or a resource, so two jobs run at a time unless -m gives another number. "
    "With -m unlimited, only the links hold jobs back."
)


def assemble(draft: Draft, options: Options) -> Instance:
    revise_draft(draft)
    plan = _setting(draft, options)
    resolve_times(draft, options, plan.timing)
    if options.deadlines is not None:
        from p2asp.readers.plans.deadlines import add_deadlines

        add_deadlines(draft, options.deadlines, options, plan.timing)
    if draft.groups:
        dissolve_groups(draft)
    if options.reverse:
        _reverse(draft)
    elif draft.backwards:
        draft.notes.warn(
            f"{draft.backwards}, so its arrows probably point from a job to its prerequisite. They "
            "were read the other way; use --reverse to turn them round."
        )
    plan.finish()
    report_left_out(draft, plan.parts, plan.topics)
    jobs: list[Job] = []
    try:
        for entry in draft.entries:
            jobs.append(_job(entry, draft.has_link_details))
    except InputError as error:
        raise InputError(f"{draft.locate(draft.entries[len(jobs)].place)}{error}") from None
    has_no_limit = draft.machines is DEFAULT_MACHINES and not any(job.uses for job in jobs)
    if has_no_limit and any(job.duration != 1 for job in jobs):
        draft.notes.tell(_TWO_AT_A_TIME)
    try:
        instance = Instance(
            jobs,
            draft.machines,
            notes=Sentences(dict.fromkeys(draft.notes)),
            calendar=plan.calendar,
            resources=plan.resources,
            slot_length=plan.slot_length,
            unit=plan.unit,
            reading=options.reading(),
            origin=draft.origin,
            source=draft.file,
        )
    except JobError as error:
        raise InputError(f"{draft.locate(draft.entries[error.index].place)}{error}") from None
    return plan.settled(instance)


def _job(entry: Entry, has_link_details: bool) -> Job:
    return Job(
        entry.id,
        entry.deadline,
        list(map(_link, entry.after)) if has_link_details else entry.after,
        entry.release or 0,
        label=entry.label,
        attributes=entry.attributes,
        duration=entry.duration,
        uses=entry.uses or {},
        fixed=entry.fixed,
        hard=entry.hard,
    )


def _link(item: str) -> str | Link:
    return Link(str(item), item.type, item.lag) if isinstance(item, Dependency) else item


def _reverse(draft: Draft) -> None:
    links = [(earlier, entry.id) for entry in draft.entries for earlier in entry.after]
    for entry in draft.entries:
        entry.after = []
    for earlier, later in links:
        draft.by_id[earlier].after.append(redirected(earlier, later))
    draft.notes.tell("Every dependency was reversed.")


def _setting(draft: Draft, options: Options) -> Setting:
    """The readers of plans are imported only if there is something for them to look at."""
    given = (options.resources, options.capacity, options.off, draft.declared_resources)
    if (
        any((options.parts, draft.is_explicit, draft.has_link_details))
        or options.columns != of_jobs(options.columns)
        or any(value is not None for value in given)
        or any(entry.attributes for entry in draft.entries)
    ):
        from p2asp.readers.plans.plan import Plan

        return Plan(draft, options)
    calendar = choose_calendar(draft, options, "day")
    return Setting(Timing(calendar), calendar)
