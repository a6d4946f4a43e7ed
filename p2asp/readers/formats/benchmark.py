"""What the numbered benchmark formats share: activities with durations, and two dummies."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from p2asp.messages.wording import counted
from p2asp.readers.drafts.draft import Draft, Entry, Written

COMMUNICATION = ("communication cost", "communication costs")


class Activity(NamedTuple):
    number: int
    duration: int
    others: Sequence[int]  # The numbers of its predecessors, or of its successors.
    line: int = 0
    uses: Mapping[str, int] | None = None


def add_activities(
    draft: Draft, activities: Sequence[Activity], role: str, ends: tuple[int, int]
) -> None:
    """Adds all but the dummies: those of the start and end numbers ``ends`` that take no time."""
    for activity in activities:
        written = Written(resources=activity.uses or None)
        entry = draft.add(Entry(str(activity.number), activity.line, written))
        entry.attributes["duration"] = activity.duration
    for activity, entry in zip(activities, draft.entries, strict=True):
        draft.link(entry, [*map(str, activity.others)], role)
    awaited = {earlier for entry in draft.entries for earlier in entry.after}
    dummies = {
        entry.id
        for entry in (draft.by_id.get(str(number)) for number in ends)
        # One in the middle of a path would carry a dependency.
        if entry and not entry.attributes["duration"] and not (entry.after and entry.id in awaited)
    }
    draft.entries = [entry for entry in draft.entries if entry.id not in dummies]
    draft.by_id = {entry.id: entry for entry in draft.entries}
    for entry in draft.entries:
        entry.after = [earlier for earlier in entry.after if earlier not in dummies]
    if dummies:
        draft.notes.tell(f"Dropped {counted(len(dummies), 'dummy job')} at the start and end.")
