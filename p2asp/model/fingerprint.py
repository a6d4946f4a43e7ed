"""A few checksums of an instance, by which a result can say how another instance differs.

They only explain: whether a result is for an instance is decided by the checker's digest.

Each aspect, such as the deadlines, gives every job a number v, and is kept as the sums of k * v and
of k * k * v, where k is a checksum of the job's id. If one job changes, the change of the second
sum is k times that of the first, which names the job.
"""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from operator import mul
from typing import Any
from zlib import crc32

from p2asp.messages.wording import counted, listed, quoted
from p2asp.model.instance import Instance
from p2asp.model.job import Job, Link

_Sums = tuple[int, int]
_ATTRIBUTE = "attribute "
EDITION = 3  # Of the way in which files are read.
# What differs: for one job or resource, and for several.
_PHRASES = {
    "durations": ("the duration of job {}", "durations"),
    "deadlines": ("the deadline of job {}", "deadlines"),
    "releases": ("the release time of job {}", "release times"),
    "links": ("the links into job {}", "links"),
    "uses": ("the resources that job {} uses", "the resources that jobs use"),
    "one_of": ("the resources that job {} may choose", "the resources that jobs may choose"),
    "pauses": ("whether job {} pauses", "which jobs pause"),
    "priorities": ("the priority of job {}", "priorities"),
    "fixed": ("the fixed start of job {}", "fixed starts"),
    "hard": ("whether the deadline of job {} is hard", "which deadlines are hard"),
    "capacities": ("the capacity of {}", "the resources or their capacities"),
    "off": ("the time off of {}", "time off"),
}
_OF_RESOURCES = ("capacities", "off")


def fingerprint(instance: Instance, attributes: Sequence[str] = ()) -> dict[str, Any]:
    """As a result keeps it. ``attributes`` are those that its rules read."""
    aspects = _aspects(instance, instance.jobs, attributes)
    return {"edition": EDITION, "jobs": len(instance.jobs)} | {
        aspect: "{:x}/{:x}".format(*sums) for aspect, sums in aspects.items() if any(sums)
    }


def is_fingerprint_of(instance: Instance, saved: object, attributes: Sequence[str]) -> bool:
    """Whether every checksum in ``saved`` is right. It need not have one for each attribute."""
    if not isinstance(saved, Mapping):
        return False
    own = fingerprint(instance, [name for name in set(attributes) if _ATTRIBUTE + name in saved])
    return {**saved, "edition": EDITION} == own


def has_links_of(instance: Instance, result: Mapping[str, Any]) -> bool:
    """Whether the instance has links, and they are those that the result was found for."""
    saved, links = result.get("fingerprint"), fingerprint(instance).get("links")
    return links is not None and isinstance(saved, Mapping) and saved.get("links") == links


def edition_of(result: Mapping[str, Any]) -> int:
    """That of the readers when the result was found. The first one left no mark."""
    saved = result.get("fingerprint")
    edition = saved.get("edition", 1) if isinstance(saved, Mapping) else 1
    return edition if edition in range(1, EDITION) else EDITION


def differences(instance: Instance, result: Mapping[str, Any]) -> list[str]:
    """Clauses on how ``instance`` differs from the one that the unchecked ``result`` is for."""
    try:
        return list(_differences(instance, result))
    except (LookupError, TypeError, ValueError, AttributeError):
        return []


def _differences(instance: Instance, result: Mapping[str, Any]) -> Iterator[str]:
    saved, ids = result.get("fingerprint"), {job.id for job in instance.jobs}
    scheduled = dict.fromkeys(str(row["id"]) for row in result.get("schedule", ()))
    added = [job.id for job in instance.jobs if job.id not in scheduled] if scheduled else []
    missing = [name for name in scheduled if name not in ids]
    if added:
        yield f"it lacks {_jobs(added)}"
    if missing:
        yield f"the instance lacks {_jobs(missing)}"
    if (length := result.get("slot_length", 1)) != instance.slot_length:
        yield f"its slot length is {length:g}, not {instance.slot_length:g}, so every time differs"
    elif saved and not scheduled and saved["jobs"] != len(ids):
        yield f"it is for {counted(saved['jobs'], 'job')}, not {len(ids):,}"
    elif saved and not missing:  # What a missing job added to the sums is unknown.
        shared = [job for job in instance.jobs if job.id in scheduled or not scheduled]
        names = (result.get("attributes") or {}).get("names", [])[:100]
        if changed := list(_changed(instance, _aspects(instance, shared, names), saved)):
            yield f"it differs in {', and in '.join(changed)}"


def _changed(
    instance: Instance, aspects: Mapping[str, _Sums], saved: Mapping[str, str]
) -> Iterator[str]:
    for aspect in dict.fromkeys([*_PHRASES, *aspects]):
        now = aspects.get(aspect, (0, 0))
        then = [int(half[:100], 16) for half in saved.get(aspect, "0/0").split("/", 1)]
        first, second = now[0] - then[0], now[1] - then[1]
        if not (first or second):
            continue
        names = instance.resources if aspect in _OF_RESOURCES else (j.id for j in instance.jobs)
        one = next((name for name in names if _key(name) * first == second), None)
        if aspect in _PHRASES:
            yield _PHRASES[aspect][0].format(quoted(one)) if one else _PHRASES[aspect][1]
        else:
            whose = f" of job {quoted(one)}" if one else ""
            yield f"the attribute {quoted(aspect.removeprefix(_ATTRIBUTE))}{whose}"


def _aspects(
    instance: Instance, jobs: Sequence[Job], attributes: Collection[str]
) -> dict[str, _Sums]:
    """The usual value of each aspect counts as 0, so that most instances have only a few."""
    keys = [_key(job.id) for job in jobs]
    values = {
        "deadlines": [0 if job.deadline is None else 2 * job.deadline + 1 for job in jobs],
        "releases": [job.release for job in jobs],
    }
    if instance.has_unit_jobs:  # The same sums, in half the time.
        values["links"] = [
            sum(map(crc32, map(str.encode, job.after)), len(job.after))  # type: ignore[arg-type]
            for job in jobs
        ]
    else:
        values["links"] = [sum(map(_link_key, job.after)) for job in jobs]
        values["durations"] = [job.duration - 1 for job in jobs]
        values["uses"] = [sum(_key(name) * n for name, n in job.uses.items()) for job in jobs]
        values["fixed"] = [0 if job.fixed is None else 2 * job.fixed + 1 for job in jobs]
        values["hard"] = [job.hard for job in jobs]
    if instance.chooses_or_pauses:
        values["one_of"] = [_value_key([*map(sorted, job.one_of)] or None) for job in jobs]
        values["pauses"] = [job.pauses for job in jobs]
    if instance.has_priorities:
        values["priorities"] = [_value_key(job.priority) for job in jobs]
    for name in attributes:
        values[_ATTRIBUTE + name] = [_value_key(job.attributes.get(name)) for job in jobs]
    names, resources = list(map(_key, instance.resources)), instance.resources.values()
    return {aspect: _sums(keys, each) for aspect, each in values.items()} | {
        "capacities": _sums(names, [each.capacity + 1 for each in resources]),
        "off": _sums(names, [sum(map(_value_key, each.off)) for each in resources]),
    }


def _sums(keys: Sequence[int], values: Sequence[int]) -> _Sums:
    products = list(map(mul, keys, values)) if any(values) else []
    return sum(products), sum(map(mul, keys, products))


def _key(text: str) -> int:
    return crc32(text.encode()) + 1


def _link_key(link: str | Link) -> int:
    return _key(link if isinstance(link, str) else f"{link.id}\0{link.type}{link.lag}")


def _value_key(value: object) -> int:
    return 0 if value is None else _key(json.dumps(value, default=str, skipkeys=True))


def _jobs(names: Sequence[str]) -> str:
    return f"the job{'s' * (len(names) > 1)} {listed(names, 5)}"
