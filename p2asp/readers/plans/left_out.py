"""Says what a file holds and the instance does not, and which option would use it."""

from collections.abc import Collection, Iterable, Sequence

from p2asp.messages.notes import (
    LeftOut,
    NotAResource,
    Note,
    OneSlot,
    ReadInPart,
    Sentences,
    Unused,
    as_notes,
)
from p2asp.messages.wording import quoted
from p2asp.model.job import Job
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.unused import ASSIGNMENTS, HARD, RESOURCES, TOPICS
from p2asp.readers.notes import Notes
from p2asp.readers.roles.headings import plan_role

_TOPIC_OF = {name: key for key, topic in TOPICS.items() for kind in topic.kinds for name in kind}
_READ_BY_RULES = {"resources", "lags", "marks of hard deadlines"}
_ROLES_OF = {ASSIGNMENTS: ("resources", "owner"), HARD: ("hard",)}


def report_left_out(draft: Draft, roles: Collection[str]) -> None:
    """Lists the unused counts, and puts one warning first. The ``roles`` were read.

    A file that ``convert`` wrote brings such notes along. They tell what it no longer holds.
    """
    items = [(n, one if n == 1 else many) for (one, many), n in draft.unused.items() if n]
    read = {key for key, topic in TOPICS.items() if any(r in roles for r in topic.roles.split())}
    here, recalled = _topics(items), []
    notes = Notes()
    for note in draft.notes:
        if isinstance(note, Unused):
            # A list of resources, with its capacities and time off, is in no attribute.
            lost = [
                (count, name)
                for count, name in note.items
                if _TOPIC_OF.get(name) not in read or name in RESOURCES
            ]
            recalled += lost
            notes += [Unused(lost)] if lost else []
        elif not isinstance(note, LeftOut):
            notes.append(note)
    if items := [item for item in items if item not in recalled]:
        notes.append(Unused(items))
    converted = [topic for topic in _topics(recalled) if topic not in here]
    if here or converted:
        needed = {TOPICS[topic].part for topic in here} | draft.parts
        use = (needed.pop() if len(needed) == 1 else None) or "all"
        kind = OneSlot if "durations" in here + converted else ReadInPart
        notes.insert(0, kind(here, use, _READ_BY_RULES.issuperset(here), converted))
    draft.notes = notes


def notes_under_rules(
    notes: Iterable[Note | str], jobs: Sequence[Job], read: Collection[str]
) -> Sentences:
    """``notes`` without what they call left out, where rules ``read`` every attribute for it."""
    settled = set(map(quoted, read))
    kept = [
        note
        for note in as_notes(notes)
        if not (isinstance(note, NotAResource) and quoted(note.column) in settled)
    ]
    listing = next((note for note in kept if isinstance(note, Unused)), None)
    if not read or not listing:
        return Sentences(kept)
    unread = {plan_role(name) for name in {n for job in jobs for n in job.attributes} - {*read}}
    roles = set(map(plan_role, read)) - unread
    covered = {
        name
        for kind, needed in _ROLES_OF.items()
        for name in kind
        if roles.intersection(needed) and not unread.intersection(needed)
    }
    items = [(count, name) for count, name in listing.items if name not in covered]
    at = kept.index(listing)
    kept[at : at + 1] = [Unused(items)] if items else []
    if not _topics(items):
        kept = [note for note in kept if not isinstance(note, ReadInPart) or note.converted]
    return Sentences(kept)


def _topics(items: Iterable[tuple[int, str]]) -> list[str]:
    found = {_TOPIC_OF.get(name) for _, name in items}
    return [topic for topic in TOPICS if topic in found]
