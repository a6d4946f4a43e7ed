"""Our own JSON, and plain lists of jobs in JSON."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.notes import as_notes
from p2asp.messages.wording import listed, quoted
from p2asp.model.dates import WEEKDAYS, Calendar
from p2asp.model.instance import FORMAT_1, FORMAT_2, FORMAT_3, Instance
from p2asp.model.job import PLAN_FIELDS, TEAM_FIELDS, Job, Link
from p2asp.model.values import whole_number
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.records import Fields, warn_of_other_keys
from p2asp.readers.drafts.references import References
from p2asp.readers.options import Options, iso_date
from p2asp.readers.roles.headings import plan_role
from p2asp.readers.roles.vocabulary import LINK_ROLES
from p2asp.readers.text.json_text import json_id, json_list, json_object, json_objects
from p2asp.readers.text.length_text import ONE_DURATION
from p2asp.readers.text.link_text import WrittenLink
from p2asp.readers.text.number_text import parse_whole
from p2asp.readers.text.source import Source, naming
from p2asp.readers.text.words import normal

_KEYS = ("format", "machines", "calendar", "notes", "jobs", "expected", "resources")
_PLAN_KEYS = ("slot_length", "unit", "off_known_until")
_CALENDAR_KEYS = ("start", "slot", "parts", "workweek", "holidays", "extra_days")
_FIELDS = ("id", "deadline", "release", "after", "label")
_JOB_LISTS = ("jobs", "tasks", "activities")
_TEXT = frozenset([str])
# By format: the fields of a job that it defines, beyond those of the first.
_STATED = {FORMAT_1: (), FORMAT_2: PLAN_FIELDS, FORMAT_3: (*PLAN_FIELDS, *TEAM_FIELDS)}


def read(source: Source, draft: Draft) -> None:
    document = {"jobs": source.json} if isinstance(source.json, list) else source.json
    head = _head(json_object(document, "the file"), draft)
    records = _records(head["jobs"])
    limits.JOBS.check(len(records))
    draft.unit, stated = "job number", _STATED[head.get("format", FORMAT_1)]
    if not records:
        return
    # A file that states our format has our field names; elsewhere the usual ones are accepted.
    guessed = [] if "format" in head else ["id", "deadline", "release", "after"]
    if guessed and not any("after" in record for record in records):
        guessed.append("before")
    fields = Fields(records, draft, guessed, _FIELDS)
    if "id" not in fields.keys:
        raise InputError(
            f'the jobs have no "id", only {listed(fields.roles.names) or "empty objects"}; '
            "name the field that identifies a job with --column id=NAME"
        )
    for number, record in enumerate(records, 1):
        name = record.get(fields.keys["id"][0])
        if type(name) is not str or not name:
            name = next((record[key] for key in fields.keys["id"] if key in record), None)
            name = json_id(name, f"job number {number}: the id")
        entry = draft.add(fields.entry(name, number, record))
        if draft.is_explicit:
            with naming(f"{draft.unit} {number}"):
                _state_plan(entry, stated)
    if draft.parts:
        _warn_of_near_fields(fields.roles.spare, stated or PLAN_FIELDS, draft)
        _warn_of_newer_fields(records, stated, draft)
    references = References(draft)
    for role in LINK_ROLES:
        for key in fields.keys.get(role, ()):
            for entry, record in zip(draft.entries, records, strict=True):
                value = record.get(key)
                if isinstance(value, str):
                    references.link(entry, value, role)
                elif value is not None:
                    draft.link(entry, _links(value, entry, key, draft), role)


def _head(document: dict[str, Any], draft: Draft) -> dict[str, Any]:
    """Takes in everything but the jobs, and returns the known keys under our own names."""
    head: dict[str, Any] = {}
    others = []
    draft.is_native, draft.is_explicit = True, document.get("format") in (FORMAT_2, FORMAT_3)
    keys = _KEYS + (_PLAN_KEYS if draft.is_explicit else ("unit",) if draft.parts else ())
    keys += ("roles",) if document.get("format") == FORMAT_3 else ()
    for key, value in document.items():
        name = "jobs" if normal(key) in _JOB_LISTS else key if key in keys else normal(key)
        if name in keys and (key == name or (name not in document and name not in head)):
            head[name] = value
        else:
            others.append(key)
    warn_of_other_keys(draft, others, keys)
    if head.get("format", FORMAT_1) not in list(_STATED):
        raise InputError(
            f"the file is in the format {quoted(head['format'])}, "
            f"but this version reads jobs from {listed(list(_STATED))}"
        )
    if "jobs" not in head:
        only = f", only {listed(list(document))}" if document else ""
        raise InputError(f'the file has no "jobs" list{only}')
    machines = head.get("machines")
    if isinstance(machines, str) and (count := parse_whole(machines, "the machine count")):
        machines = count
    # In format 1, null has always meant the default.
    if machines is not None or ("machines" in head and draft.parts):
        draft.setting.machines = machines
    draft.setting.resources = head.get("resources", {} if draft.is_explicit else None)
    blank = Instance([], slot_length=head.get("slot_length", 1), unit=head.get("unit"))
    draft.setting.slot_length, draft.setting.time_unit = blank.slot_length, blank.unit
    if blank.unit and not draft.is_explicit:
        draft.setting.time_unit = Options(unit=blank.unit).unit
    if head.get("calendar") is not None:
        draft.setting.calendar = _calendar(json_object(head["calendar"], '"calendar"'))
    for role, names in json_object(head.get("roles", {}), '"roles"').items():
        what = f"the role {quoted(role)}"
        draft.roles[role] = [json_id(name, f"a name in {what}") for name in json_list(names, what)]
    known = json_object(head.get("off_known_until", {}), '"off_known_until"')
    draft.setting.known_until = {
        name: whole_number(slot, f'{quoted(name)} in "off_known_until"')
        for name, slot in known.items()
    }
    notes = head.get("notes") or []
    for note in [notes] if isinstance(notes, str) else json_list(notes, '"notes"'):
        if not isinstance(note, str):
            raise InputError(f'"notes" must hold text, not {quoted(note)}')
        draft.notes += as_notes([note])
    return head


def _calendar(fields: dict[str, Any]) -> Calendar:
    if other := [key for key in fields if key not in _CALENDAR_KEYS]:
        raise InputError(f'"calendar" takes {listed(_CALENDAR_KEYS)}, not {listed(other)}')
    lists = {
        key: json_list(fields[key], quoted(key)) for key in _CALENDAR_KEYS[3:] if key in fields
    }
    week = lists.pop("workweek", WEEKDAYS[:5])
    if wrong := [day for day in week if day not in WEEKDAYS]:
        raise InputError(f'"workweek" takes {listed(WEEKDAYS)}, not {quoted(wrong[0])}')
    days = {key: [iso_date(day, f"a day in {quoted(key)}") for day in lists[key]] for key in lists}
    return Calendar(
        iso_date(fields.get("start"), 'the "start" of "calendar"'),
        fields.get("slot", "day"),
        parts=fields.get("parts", 1),
        workweek=[WEEKDAYS.index(day) for day in week],
        holidays=days.get("holidays", ()),
        extra_days=days.get("extra_days", ()),
    )


def _state_plan(entry: Entry, stated: Sequence[str]) -> None:
    """The ``stated`` fields count whole slots, and attributes of their names stand apart."""
    fields: dict[str, Any] = entry.attributes
    given = {key: fields.pop(key) for key in stated if key in fields}
    if "one_of" in given and isinstance(given.get("duration"), dict | list):
        raise InputError(f'job {quoted(entry.id)} must have one "duration". {ONE_DURATION}')
    job = Job(entry.id, **given, deadline=0)
    written = entry.written
    written.duration, written.resources = job.duration, job.uses or None
    written.fixed, written.hard = job.fixed, job.hard or None
    written.one_of, entry.pauses, entry.priority = job.one_of or None, job.pauses, job.priority
    if isinstance(fields.get("attributes"), dict):
        fields |= fields.pop("attributes")


def _warn_of_near_fields(names: list[str], stated: Sequence[str], draft: Draft) -> None:
    for name in names:
        role = plan_role(name)
        near = get_close_matches(normal(name), stated, n=1, cutoff=0.75)
        if draft.is_explicit and normal(name) in ("resources", "durations"):
            near = ["uses" if role == "resources" else "duration"]
        is_usual = normal(name) == "priority"  # Tables have it in words, which a copy keeps.
        if near and not is_usual and name not in stated and (draft.is_explicit or not role):
            draft.notes.warn(
                f"{quoted(name)} was only kept as an attribute; did you mean {quoted(near[0])}?"
            )


def _warn_of_newer_fields(
    records: list[dict[str, Any]], stated: Sequence[str], draft: Draft
) -> None:
    for key, kind in (("one_of", list), ("pauses", bool)):
        if key not in stated and any(isinstance(each.get(key), kind) for each in records):
            draft.notes.warn(
                f'{quoted(key)} was only kept as an attribute; it needs "format": "{FORMAT_3}".'
            )


def _records(jobs: object) -> list[dict[str, Any]]:
    if isinstance(jobs, dict) and jobs and all(isinstance(job, dict) for job in jobs.values()):
        return [{"id": name} | job for name, job in jobs.items()]
    return json_objects(jobs, '"jobs"')


def _links(value: object, entry: Entry, key: str, draft: Draft) -> list[str]:
    items: list[Any] = value if isinstance(value, list) else [value]
    if _TEXT.issuperset(map(type, items)):
        return items
    what = f"{draft.describe(entry)}: an id in {quoted(key)}"
    return [_dependency(i, entry, draft) if _is_link(i) else json_id(i, what) for i in items]


def _is_link(item: object) -> bool:
    return isinstance(item, dict) and "id" in item


def _dependency(fields: dict[str, Any], entry: Entry, draft: Draft) -> WrittenLink:
    with naming(draft.describe(entry)):
        if others := [key for key in fields if key not in ("id", "type", "lag")]:
            raise InputError(f'a link takes "id", "type" and "lag", not {listed(others)}')
        name = json_id(fields["id"], "the id of a link")
        link = Link(
            name, fields.get("type", "FS"), fields.get("lag", 0) if draft.is_explicit else 0
        )
        return WrittenLink(name, link.type, fields.get("lag"))
