"""Says what a file holds and the instance does not, and which option would use it."""

import re
from collections.abc import Collection, Sequence

from p2asp.messages.wording import ONE_SLOT, READ_IN_PART, counted, quoted
from p2asp.model.job import Job
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.options import PARTS
from p2asp.readers.plans.vocabulary import plan_role

DURATIONS = ("duration other than 1", "durations other than 1")
ASSIGNMENTS = (
    "resource assignment (unless a rule reads it)",
    "resource assignments (unless a rule reads them)",
)
RESOURCES = ("resource", "resources")
DEMANDS = ("demand for a resource", "demands for a resource")
LAGS = ("lag", "lags")
OTHER_LINKS = {
    kind: (f"{words} link", f"{words} links")
    for kind, words in (
        ("SS", "start-to-start"),
        ("FF", "finish-to-finish"),
        ("SF", "start-to-finish"),
    )
}
PROGRESS = ("job's progress", "jobs' progress")
FIXED = ("fixed start", "fixed starts")
HARD = ("mark of a hard deadline", "marks of hard deadlines")
CONSTRAINTS = ("date constraint", "date constraints")
NOT_A_RESOURCE = "Warning: {} was not taken as a resource."

# What the warning calls each kind, and the part of --use that reads it; any part reads None.
_TOPICS: list[tuple[str, str | None, list[tuple[str, str]]]] = [
    ("durations", "durations", [DURATIONS]),
    ("resources", "resources", [ASSIGNMENTS, RESOURCES, DEMANDS]),
    ("link types", "links", list(OTHER_LINKS.values())),
    ("lags", "links", [LAGS]),
    ("progress", "progress", [PROGRESS]),
    ("fixed starts", None, [FIXED]),
    ("marks of hard deadlines", None, [HARD]),
    ("date constraints", None, [CONSTRAINTS]),
]
_TOPIC_OF = {words: topic for topic, _, kinds in _TOPICS for kind in kinds for words in kind}
_READ_BY_RULES = {"resources", "lags", "marks of hard deadlines"}
_UNLESS = ", unless a rule reads them"
_ROLES_OF = {ASSIGNMENTS: ("resources", "owner"), HARD: ("hard",)}
_NOT_USED = "Not used by the model: "


def report_left_out(draft: Draft, parts: frozenset[str], read: set[str]) -> None:
    """Lists the unused counts, and puts one warning first. ``read`` holds the topics in use.

    A file that ``convert`` wrote brings such notes along. They tell what it no longer holds.
    """
    items = [counted(count, *kind) for kind, count in draft.unused.items() if count]
    here, earlier, notes = set(map(_topic, items)), set(), []
    for note in draft.notes:
        if note.startswith(_NOT_USED):
            recalled = note.removeprefix(_NOT_USED).removesuffix(".").split("; ")
            # A list of resources, with its capacities and time off, is in no attribute.
            recalled = [
                item for item in recalled if _topic(item) not in read or _kind(item) in RESOURCES
            ]
            earlier |= set(map(_topic, recalled))
            items = [item for item in items if item not in recalled]
            notes += [f"{_NOT_USED}{'; '.join(recalled)}."] if recalled else []
        elif not note.startswith((ONE_SLOT, READ_IN_PART)):
            notes.append(note)
    notes += [f"{_NOT_USED}{'; '.join(items)}."] if items else []
    sentences = []
    if topics := [topic for topic, *_ in _TOPICS if topic in here]:
        needed = {part for topic, part, _ in _TOPICS if topic in here} | parts
        option = ",".join(part for part in PARTS if part in needed)
        option = option if len(needed) == 1 and option else "all"
        but = _UNLESS if _READ_BY_RULES.issuperset(topics) else ""
        sentences.append(f"Its {_and(topics)} left out{but}; add --use {option}.")
    if topics := [topic for topic, *_ in _TOPICS if topic in earlier - here]:
        sentences.append(
            f"Its {_and(topics)} left out when it was converted; read the original with --use all."
        )
    if sentences:
        lead = ONE_SLOT if "durations" in here | earlier else READ_IN_PART
        notes.insert(0, " ".join([f"{lead}.", *sentences]).replace("Its", "The file's", 1))
    draft.notes = notes


def notes_under_rules(
    notes: Sequence[str], jobs: Sequence[Job], read: Collection[str]
) -> list[str]:
    """``notes`` without what they call left out, where rules ``read`` every attribute for it."""
    doubts = tuple(NOT_A_RESOURCE.format(quoted(name)) for name in read)
    notes = [note for note in notes if not note.startswith(doubts)]
    listing = next((note for note in notes if note.startswith(_NOT_USED)), "")
    if not read or not listing:
        return list(notes)
    unread = {plan_role(name) for name in {n for job in jobs for n in job.attributes} - {*read}}
    roles = set(map(plan_role, read)) - unread
    covered = {
        words
        for kind, needed in _ROLES_OF.items()
        for words in kind
        if roles.intersection(needed) and not unread.intersection(needed)
    }
    listed = listing.removeprefix(_NOT_USED).removesuffix(".").split("; ")
    items = [item for item in listed if _kind(item) not in covered]
    kept = []
    for note in notes:
        if note == listing:
            kept += [f"{_NOT_USED}{'; '.join(items)}."] if items else []
        elif not note.startswith(READ_IN_PART) or "converted" in note or any(map(_topic, items)):
            kept.append(note)
    return kept


def _topic(item: str) -> str | None:
    return _TOPIC_OF.get(_kind(item))


def _kind(item: str) -> str:
    return re.sub(r"^[0-9,]+ |, read as .*", "", item)


def _and(topics: list[str]) -> str:
    """``durations and progress were``."""
    *others, last = topics
    if not others:
        return f"{last} {'was' if last == 'progress' else 'were'}"
    return f"{', '.join(others)} and {last} were"
