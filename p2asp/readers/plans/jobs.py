"""Makes the jobs: their times in slots, and without the work that is done."""

import math
from collections.abc import Mapping, Sequence

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, listed
from p2asp.model.instance import Instance
from p2asp.model.job import Job, Link
from p2asp.model.units import time_in_words
from p2asp.readers.drafts.draft import Dependency, Draft, Entry
from p2asp.readers.plans.slots import Slots


def open_jobs(draft: Draft, slots: Slots) -> list[Job]:
    """Leaves out what is finished, and shortens what is under way."""
    begun = [entry for entry in draft.entries if entry.done]
    finished = {entry.id for entry in begun if entry.done == 1}
    worked = {e.id: max(0, slots.up(e.duration) - _left(e, slots)) for e in begun if e.done != 1}
    jobs, lags = [], 0
    for entry in (entry for entry in draft.entries if entry.done != 1):
        try:
            after: Sequence[str | Link] = entry.after
            if finished or draft.links.have_details:
                met = (link for link in entry.after if link in finished)
                lags += sum(isinstance(link, Dependency) and link.lag > 0 for link in met)
                links = (_still_open(i, worked, slots) for i in entry.after if i not in finished)
                after = [link for link in links if link]
            jobs.append(_job(entry, after, slots, draft.options.pause))
        except InputError as error:
            raise InputError(f"{draft.locate(entry.place)}{error}") from None
    if finished:
        also = f", with {counted(lags, 'lag')}" if lags else ""
        draft.notes.tell(
            f"Left out {counted(len(finished), 'finished job')}, whose links count as met{also}."
        )
    if worked:
        draft.notes.tell(f"Planned only what remains of {counted(len(worked), 'part-done job')}.")
    return jobs


def warn_of_unowned(draft: Draft, jobs: Sequence[Job], slots: Slots) -> None:
    if unowned := [job for job in jobs if job.duration and draft.by_id[job.id].lacks_owner]:
        ruler = Instance([], slot_length=slots.length, unit=slots.unit)
        total = time_in_words(ruler, sum(job.duration for job in unowned))
        draft.notes.warn(
            f"{counted(len(unowned), 'job has', 'jobs have')} no owner yet, so the plan takes "
            f"nobody's time for {total} of work: {listed([job.name for job in unowned])}."
        )


def _job(entry: Entry, after: Sequence[str | Link], slots: Slots, all_pause: bool) -> Job:
    """Each way of rounding is the one that keeps a schedule valid for the exact times."""
    return Job(
        entry.id,
        None if entry.deadline is None else slots.down(entry.deadline),
        after,
        slots.up(entry.release) if entry.release else 0,
        label=entry.label,
        attributes=entry.attributes,
        duration=_left(entry, slots) if entry.done else slots.up(entry.duration),
        uses=entry.uses or {},
        fixed=None if entry.fixed is None or entry.done else slots.up(entry.fixed),
        hard=entry.hard,
        one_of=entry.one_of,
        pauses=entry.pauses or bool(all_pause),
        priority=entry.priority,
    )


def _left(entry: Entry, slots: Slots) -> int:
    return math.ceil((1 - (entry.done or 0)) * slots.up(entry.duration))


def _still_open(link: str, worked: Mapping[str, int], slots: Slots) -> str | Link | None:
    """The link in slots. If it counts from a start that has happened, what is left of it."""
    if not isinstance(link, Dependency):
        return link
    lag = slots.up(link.lag)
    if link.type[0] != "S" or link not in worked:
        return Link(str(link), link.type, lag)
    return Link(str(link), link.type, lag - worked[link]) if lag > worked[link] else None
