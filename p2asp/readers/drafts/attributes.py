"""Keeps a job's other fields, and reports those that the model does not use."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from p2asp.job import JOB_FIELDS
from p2asp.readers.drafts.draft import DURATIONS, Draft
from p2asp.readers.drafts.vocabulary import DURATION, RESOURCE, normal
from p2asp.readers.text.number_text import plain_integer
from p2asp.wording import quoted

_ONE = re.compile(r"1([.,]0*)? ?(d|days?|slots?|день)?\??", re.IGNORECASE)
_RESOURCES = (
    "resource assignment (unless a rule reads it)",
    "resource assignments (unless a rule reads them)",
)
_COREQUISITES = ("corequisite", "corequisites")
_BACKWARDS = ("dependson", "depends", "requires", "needs", "blockedby", "isblockedby", "imports")
_FRACTION = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?")
_TRUTHS = {"true": True, "false": False}
_MOST_NAMES = 20


def attribute_name(name: str) -> str:
    """``name``, unless a job's own field is called so."""
    return f"other_{name}" if name in JOB_FIELDS else name


def attribute_value(text: str) -> bool | int | float | str:
    """The value that JSON would give. What a number would not keep, as in 03 or 1.10, is text."""
    if (number := plain_integer(text)) is not None:
        return number
    if _FRACTION.fullmatch(text) and repr(float(text)) == text:
        return float(text)
    return _TRUTHS.get(text.lower(), text)


def count_durations(draft: Draft) -> None:
    timed = [name for name in _counts(draft) if DURATION.fullmatch(normal(name))]
    if timed:
        draft.unused[DURATIONS] += sum(
            any(not _ONE.fullmatch(str(entry.attributes.get(name, 1))) for name in timed)
            for entry in draft.entries
            if entry.id not in draft.groups
        )


def report_attributes(draft: Draft) -> None:
    """Counts durations, resources and corequisites, and lists every attribute."""
    count_durations(draft)
    counts = _counts(draft)
    for name, count in counts.items():
        if RESOURCE.fullmatch(normal(name)):
            draft.unused[_RESOURCES] += count
        elif "coreq" in normal(name):
            cells = (str(e.attributes[name]) for e in draft.entries if name in e.attributes)
            draft.unused[_COREQUISITES] += sum(len(re.split("[,;]", cell)) for cell in cells)
    if counts:
        draft.notes.append(f"Kept as attributes, which only rules read: {with_counts(counts)}.")


def keep_labels_as(name: str, draft: Draft) -> None:
    """Lets rules still find a column such as "name" after it was taken for the label."""
    if name not in JOB_FIELDS:
        for entry in draft.entries:
            if entry.label and isinstance(entry.label, str):
                number = plain_integer(entry.label)
                entry.attributes.setdefault(name, entry.label if number is None else number)


def report_edge_fields(draft: Draft, fields: Iterable[tuple[str, object]]) -> None:
    """Counts the names and values that edges carry, none of which the model uses."""
    counts: Counter[str] = Counter()
    for name, value in fields:
        counts[name] += 1
        if isinstance(value, str) and normal(value) in _BACKWARDS:
            draft.backwards = f"the file's edges are marked {quoted(value)}"
    if counts:
        draft.notes.append(f"Fields of edges that are not used: {with_counts(counts)}.")


def with_counts(counts: Mapping[str, int]) -> str:
    """``"owner" (12), "team" (3)``."""
    shown = [f"{quoted(name, 40)} ({count:,})" for name, count in counts.items()]
    more = f" and {len(shown) - _MOST_NAMES:,} more" if len(shown) > _MOST_NAMES else ""
    return ", ".join(shown[:_MOST_NAMES]) + more


def _counts(draft: Draft) -> Counter[str]:
    return Counter(name for entry in draft.entries for name in entry.attributes)
