"""Our own JSON, and plain lists of jobs in JSON."""

from typing import Any

from p2asp.dates import Calendar
from p2asp.errors import InputError
from p2asp.instance import FORMAT_1 as FORMAT
from p2asp.readers import limits
from p2asp.readers.drafts.attributes import count_durations
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.records import Fields, warn_of_other_keys
from p2asp.readers.drafts.references import References
from p2asp.readers.drafts.roles import LINK_ROLES
from p2asp.readers.drafts.vocabulary import normal
from p2asp.readers.options import Options, iso_date
from p2asp.readers.text.json_text import json_id, json_list, json_object, json_objects
from p2asp.readers.text.number_text import parse_whole
from p2asp.readers.text.source import Source
from p2asp.wording import listed, quoted

_KEYS = ("format", "machines", "calendar", "notes", "jobs", "expected")
_FIELDS = ("id", "deadline", "release", "after", "label")
_JOB_LISTS = ("jobs", "tasks", "activities")


def read(source: Source, options: Options, draft: Draft) -> None:
    document = {"jobs": source.json} if isinstance(source.json, list) else source.json
    head = _head(json_object(document, "the file"), draft)
    records = _records(head["jobs"])
    limits.JOBS.check(len(records))
    draft.unit = "job number"
    if not records:
        return
    # A file that states our format has our field names; elsewhere the usual ones are accepted.
    guessed = [] if "format" in head else ["id", "deadline", "release", "after"]
    if guessed and not any("after" in record for record in records):
        guessed.append("before")
    fields = Fields(records, options.columns, draft, guessed=guessed, literal=_FIELDS)
    if "id" not in fields.keys:
        raise InputError(
            f'the jobs have no "id", only {listed(fields.names) or "empty objects"}; '
            "name the field that identifies a job with --column id=NAME"
        )
    for number, record in enumerate(records, 1):
        name = record.get(fields.keys["id"][0])
        if type(name) is not str or not name:
            name = next((record[key] for key in fields.keys["id"] if key in record), None)
            name = json_id(name, f"job number {number}: the id")
        draft.add(fields.entry(name, number, record))
    references = References(draft)
    for role in LINK_ROLES:
        for key in fields.keys.get(role, ()):
            for entry, record in zip(draft.entries, records, strict=True):
                _link(references, entry, record.get(key), role, key)
    if "notes" not in head:
        count_durations(draft)


def _head(document: dict[str, Any], draft: Draft) -> dict[str, Any]:
    """Takes in everything but the jobs, and returns the known keys under our own names."""
    head: dict[str, Any] = {}
    others = []
    for key, value in document.items():
        name = "jobs" if normal(key) in _JOB_LISTS else normal(key)
        if name in _KEYS and (key == name or (name not in document and name not in head)):
            head[name] = value
        else:
            others.append(key)
    warn_of_other_keys(draft, others, _KEYS)
    if head.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"the file is in the format {quoted(head['format'])}, "
            f"but this version reads jobs from {quoted(FORMAT)}"
        )
    if "jobs" not in head:
        keys = f", only {listed(list(document))}" if document else ""
        raise InputError(f'the file has no "jobs" list{keys}')
    machines = head.get("machines")
    if isinstance(machines, str) and (count := parse_whole(machines, "the machine count")):
        machines = count
    if machines is not None:
        draft.machines = machines
    if head.get("calendar") is not None:
        draft.calendar = _calendar(json_object(head["calendar"], '"calendar"'))
    notes = head.get("notes") or []
    for note in [notes] if isinstance(notes, str) else json_list(notes, '"notes"'):
        if not isinstance(note, str):
            raise InputError(f'"notes" must hold text, not {quoted(note)}')
        draft.notes.append(note)
    return head


def _calendar(fields: dict[str, Any]) -> Calendar:
    if other := [key for key in fields if key not in ("start", "slot")]:
        raise InputError(f'"calendar" takes "start" and "slot", not {listed(other)}')
    start = iso_date(fields.get("start"), 'the "start" of "calendar"')
    return Calendar(start, fields.get("slot", "day"))


def _records(jobs: object) -> list[dict[str, Any]]:
    if isinstance(jobs, dict) and jobs and all(isinstance(job, dict) for job in jobs.values()):
        return [{"id": name} | job for name, job in jobs.items()]
    return json_objects(jobs, '"jobs"')


def _link(references: References, entry: Entry, value: object, role: str, key: str) -> None:
    draft = references.draft
    if isinstance(value, str):
        references.link(entry, value, role)
    elif value is not None:
        names: list[Any] = value if isinstance(value, list) else [value]
        if not all(type(name) is str for name in names):
            what = f"{draft.describe(entry)}: an id in {quoted(key)}"
            names = [json_id(name, what) for name in names]
        draft.link(entry, names, role)
