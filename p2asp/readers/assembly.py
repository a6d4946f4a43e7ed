"""The stages by which a draft becomes a checked instance."""

from collections.abc import Sequence
from typing import cast

from p2asp.messages.errors import InputError, JobError
from p2asp.messages.notes import Sentences
from p2asp.messages.wording import counted
from p2asp.model.instance import DEFAULT_MACHINES, Instance
from p2asp.model.job import Job
from p2asp.model.origin import File
from p2asp.readers.drafts.draft import Draft, redirected
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.editions import reads
from p2asp.readers.plans.capacities import resources_in_slots
from p2asp.readers.plans.fitting import fitted
from p2asp.readers.plans.groups import dissolve_groups
from p2asp.readers.plans.jobs import open_jobs, warn_of_unowned
from p2asp.readers.plans.left_out import report_left_out
from p2asp.readers.plans.milestones import mark_day_ends, with_late_milestones
from p2asp.readers.plans.own_dates import compare_with_own_dates
from p2asp.readers.plans.plan import Plan
from p2asp.readers.plans.slots import Slots, choose_slots
from p2asp.readers.plans.times import resolve_times
from p2asp.readers.plans.weeks import Weeks, asked_until
from p2asp.readers.plans.workdays import choose_calendar
from p2asp.readers.revision import revise_draft
from p2asp.readers.roles.finding import of_jobs

_TWO_AT_A_TIME = (
    "No job has an owner or a resource, so only -m limits how many run at a time. Its default is "
    "two. With -m unlimited, only the links hold jobs back."
)
_AS_IT_WAS_READ = (
    "the file was read as by the earlier version of p2asp that found the result. This version "
    "reads it better, and may find another answer; solve it again."
)


def assemble(draft: Draft, file: File | None = None) -> Instance:
    revise_draft(draft)
    # What is written is understood, exactly and in the file's own unit.
    plan = _read_plan(draft)
    resolve_times(draft, plan.timing)
    if draft.options.deadlines is not None:
        from p2asp.readers.plans.deadlines import add_deadlines

        add_deadlines(draft, draft.options.deadlines, plan.timing)
    dissolve_groups(draft)
    _settle_direction(draft)
    compare_with_own_dates(draft, plan)
    due_at_day_end = mark_day_ends(draft)
    # Then it is counted in slots.
    weeks = Weeks(draft, plan.timing)
    slots = choose_slots(draft, plan, weeks.edges())
    resources = resources_in_slots(draft, slots)
    jobs = open_jobs(draft, slots)
    try:
        asked = asked_until(draft.options, slots.calendar, slots.per_unit)
        resources, known_until = weeks.laid_out(jobs, resources, slots.per_unit, asked)
        if known_until:
            jobs = fitted(jobs, resources, known_until, draft.notes)
        instance = Instance(
            jobs,
            cast(int | None, draft.setting.machines),  # The instance checks it.
            notes=_notes(draft, plan, jobs, slots),
            calendar=slots.calendar,
            resources=resources,
            slot_length=slots.length,
            unit=slots.unit,
            roles={role: tuple(members) for role, members in draft.roles.items()},
            off_known_until=known_until,
            reading=draft.options.reading(),
            origin=draft.layout.origin,
            source=file,
        )
    except JobError as error:
        place = draft.by_id[jobs[error.index].id].place
        raise InputError(f"{draft.locate(place)}{error}") from None
    return with_late_milestones(instance, due_at_day_end)


def _read_plan(draft: Draft) -> Plan:
    """The readers of plans are imported only if there is something for them to look at."""
    options = draft.options
    given = (options.resources, options.capacity, options.off, draft.setting.resources)
    if (
        draft.parts
        or any(value is not None for value in given)
        or options.columns != of_jobs(options.columns)
        or draft.links.have_details
        or any(entry.attributes for entry in draft.entries)
    ):
        from p2asp.readers.plans.reading import read_plan

        return read_plan(draft)
    return Plan(Timing(choose_calendar(draft, "day")))


def _settle_direction(draft: Draft) -> None:
    if draft.options.reverse:
        links = [(earlier, entry.id) for entry in draft.entries for earlier in entry.after]
        for entry in draft.entries:
            entry.after = []
        for earlier, later in links:
            draft.by_id[earlier].after.append(redirected(earlier, later))
        draft.notes.tell("Every dependency was reversed.")
    elif draft.links.backwards:
        draft.notes.warn(
            f"{draft.links.backwards}, so its arrows probably point from a job to its "
            "prerequisite. They were read the other way; use --reverse to turn them round."
        )


def _notes(draft: Draft, plan: Plan, jobs: Sequence[Job], slots: Slots) -> Sentences:
    """Those of the stages, and what can be said only after them all."""
    if plan.timing.elapsed:
        draft.notes.warn(
            f"{counted(plan.timing.elapsed, 'length')} in elapsed time became the most working "
            "time that it can hold, because weekends do not count."
        )
    has_owners = any(job.uses or job.one_of for job in jobs)
    if has_owners:
        warn_of_unowned(draft, jobs, slots)
    if not reads():
        draft.notes.warn(_AS_IT_WAS_READ)
    report_left_out(draft, plan.roles)
    has_no_limit = draft.setting.machines is DEFAULT_MACHINES and not has_owners
    if has_no_limit and any(job.duration != 1 for job in jobs):
        draft.notes.tell(_TWO_AT_A_TIME)
    return Sentences(dict.fromkeys(draft.notes))
