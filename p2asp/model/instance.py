"""The problem as the user states it: jobs, machines and resources, validated when built."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

from p2asp.messages.errors import InputError, JobError
from p2asp.messages.notes import Sentences, as_notes
from p2asp.messages.wording import listed, quoted, suggestion
from p2asp.model import graph_reader
from p2asp.model.choices import one_of_each
from p2asp.model.dates import Calendar
from p2asp.model.job import PLAN_FIELDS, TEAM_FIELDS, Job, Link, Resource
from p2asp.model.origin import File, Origin
from p2asp.model.precedence import Precedence, precedence_of
from p2asp.model.values import job_id, machine_limit
from p2asp.runtime.garbage import collection_paused

if TYPE_CHECKING:
    import networkx as nx

FORMAT_1, FORMAT_2, FORMAT_3 = "p2asp-instance/1", "p2asp-instance/2", "p2asp-instance/3"
# By format: the fields that an attribute of the same name must stand apart from.
_TAKEN = {
    FORMAT_1: (),
    FORMAT_2: (*PLAN_FIELDS, "attributes"),
    FORMAT_3: (*PLAN_FIELDS, *TEAM_FIELDS, "attributes"),
}
DEFAULT_MACHINES: Any = object()  # Two, or no limit where jobs use resources.


@dataclass(frozen=True)
class Instance:
    """Jobs with distinct ids and no cycle, for ``machines`` identical machines (None: unlimited).

    ``slot_length`` and ``unit`` say how long a slot is, as in 0.5 of a "day". ``reading`` holds
    the options with which the instance was read from its file. ``roles`` names groups of resources.
    Where time off repeats every week, ``off_known_until`` says how far each resource's is listed.

    >>> Instance([Job("build", 2), Job("test", 3, after=["build"])]).machines
    2
    >>> print(Instance([Job("draft", uses={"writer": 1})], resources={"writer": 1}).machines)
    None
    """

    jobs: Sequence[Job]
    machines: int | None = DEFAULT_MACHINES
    _: KW_ONLY
    notes: Sequence[str] = field(default=(), compare=False)
    calendar: Calendar | None = None
    resources: Mapping[str, Resource] = field(default_factory=dict, hash=False)
    slot_length: float = 1
    unit: str | None = field(default=None, compare=False)
    roles: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False, compare=False)
    off_known_until: Mapping[str, int] = field(default_factory=dict, repr=False, compare=False)
    reading: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    origin: Origin | None = field(default=None, repr=False, compare=False)
    source: File | None = field(default=None, repr=False, compare=False)
    # Worked out from the jobs, for the package's own use.
    precedence: Precedence = field(init=False, repr=False, compare=False)
    has_unit_jobs: bool = field(init=False, repr=False, compare=False)
    chooses_or_pauses: bool = field(init=False, repr=False, compare=False)
    has_priorities: bool = field(init=False, repr=False, compare=False)
    has_default_machines: bool = field(init=False, repr=False, compare=False)  # Two, unasked.

    def __post_init__(self) -> None:
        assign = object.__setattr__
        assign(self, "jobs", tuple(self.jobs))
        assign(self, "notes", Sentences(self.notes))
        assign(self, "resources", _checked_resources(self.resources))
        assign(self, "slot_length", _checked_slot_length(self.slot_length))
        if self.unit is not None:
            assign(self, "unit", job_id(self.unit, "the unit"))
        with collection_paused():
            assign(self, "precedence", precedence_of(self.jobs))
        is_team = any(job.one_of or job.pauses for job in self.jobs)
        is_unit = not (is_team or self.precedence.has_links) and not any(
            job.duration != 1 or job.uses or job.hard or job.fixed is not None for job in self.jobs
        )
        assign(self, "has_unit_jobs", is_unit)
        assign(self, "chooses_or_pauses", is_team)
        assign(self, "has_priorities", any(job.priority is not None for job in self.jobs))
        if not is_unit:
            _check_uses(self.jobs, self.resources)
        if is_team:
            _check_choices(self.jobs, self.resources)
        is_unstated = self.machines is DEFAULT_MACHINES
        if is_unstated:
            has_owners = any(job.uses or job.one_of for job in self.jobs)
            assign(self, "machines", None if has_owners else 2)
        elif self.machines is not None:
            assign(self, "machines", machine_limit(self.machines))
        assign(self, "has_default_machines", is_unstated and self.machines is not None)

    @property
    def format(self) -> str:
        """The oldest of our JSON formats that holds the instance."""
        if self.chooses_or_pauses or self.has_priorities:
            return FORMAT_3
        is_plain = self.has_unit_jobs and not self.resources and self.slot_length == 1
        is_plain = is_plain and (self.calendar is None or self.calendar.is_plain)
        return FORMAT_1 if is_plain and self.machines is not None else FORMAT_2

    @property
    def has_deadlines(self) -> bool:
        """False if no job has a deadline. All then count as 0, and Lmax is the makespan."""
        return any(job.deadline is not None for job in self.jobs)

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.DiGraph[Any]",
        machines: int | None = None,
        *,
        use: str | Iterable[str] | None = None,
    ) -> "Instance":
        """Nodes are jobs, and an edge ``u -> v`` makes ``v`` wait for ``u``.

        The node attributes ``deadline``, ``release`` and ``label`` are used and the others kept.
        ``machines`` defaults to the graph attribute of that name, or else 2.

        ``use`` is as in ``load``. It brings in ``duration``, ``uses``, ``fixed`` and ``hard`` of
        nodes, ``type`` and ``lag`` of edges, and ``resources`` of the graph. Without it, a
        warning in ``notes`` names those that were left out.
        """
        read: Instance = graph_reader.read(graph, use, machines)
        if cls is Instance:
            return read
        # A subclass gets only the arguments that it needs, as its own __init__ may take no others.
        plan = {"resources": read.resources, "slot_length": read.slot_length, "unit": read.unit}
        needed: dict[str, Any] = {k: v for k, v in plan.items() if v not in ({}, 1, None)}
        instance = cls(read.jobs, read.machines, **needed)
        notes = Sentences([*as_notes(instance.notes), *as_notes(read.notes)])
        object.__setattr__(instance, "notes", notes)
        for name in ("reading", "has_default_machines"):
            object.__setattr__(instance, name, getattr(read, name))
        return instance

    def to_json(self) -> str:
        """The instance in our JSON format, one job per line."""
        head: dict[str, Any] = {"format": self.format, "machines": self.machines}
        taken = _TAKEN[self.format]
        if self.resources:
            head["resources"] = {
                name: {"capacity": each.capacity} | ({"off": each.off} if each.off else {})
                for name, each in self.resources.items()
            }
        if self.roles and self.format == FORMAT_3:
            head["roles"] = dict(self.roles)
        if self.off_known_until:
            head["off_known_until"] = dict(self.off_known_until)
        if self.slot_length != 1:
            head["slot_length"] = self.slot_length
        if self.unit and self.format != FORMAT_1:
            head["unit"] = self.unit
        if self.calendar:
            head["calendar"] = self.calendar.to_dict()
        if self.notes:
            head["notes"] = self.notes
        records = (_job_fields(job, taken) for job in self.jobs)
        rows = ",".join("\n  " + json.dumps(record, default=str) for record in records)
        return f'{json.dumps(head)[:-1]}, "jobs": [{rows}]}}'


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise InputError("expected an Instance: build one, or read one with p2asp.load(path)")


def _job_fields(job: Job, taken: Sequence[str]) -> dict[str, Any]:
    fields: dict[str, Any] = {"id": job.id}
    if job.duration != 1:
        fields["duration"] = job.duration
    if job.deadline is not None:
        fields["deadline"] = job.deadline
    if job.hard:
        fields["hard"] = True
    fields["after"] = [
        {"id": item.id, "type": item.type, "lag": item.lag} if isinstance(item, Link) else item
        for item in job.after
    ]
    if job.release:
        fields["release"] = job.release
    if job.fixed is not None:
        fields["fixed"] = job.fixed
    if job.uses:
        fields["uses"] = job.uses
    if job.one_of:
        fields["one_of"] = job.one_of
    if job.pauses:
        fields["pauses"] = True
    if job.priority is not None:
        fields["priority"] = job.priority
    if job.label is not None:
        fields["label"] = job.label
    for key, value in job.attributes.items():
        (fields.setdefault("attributes", {}) if key in taken else fields)[key] = value
    return fields


def _checked_resources(given: object) -> dict[str, Resource]:
    """Each resource may also be given as its capacity, or as its JSON object."""
    if not isinstance(given, Mapping):
        raise InputError(f'"resources" must map each name to a resource, not {quoted(given)}')
    resources = {}
    for name, resource in given.items():
        try:
            if isinstance(resource, Mapping):
                if others := [str(key) for key in resource if key not in ("capacity", "off")]:
                    raise InputError(f'it takes "capacity" and "off", not {listed(others)}')
                resource = Resource(**resource)
            elif not isinstance(resource, Resource):
                resource = Resource(resource)
            resources[job_id(name, "its name")] = resource
        except InputError as error:
            raise InputError(f"resource {quoted(name)}: {error}") from None
    return resources


def _checked_slot_length(length: object) -> float:
    if isinstance(length, bool) or not isinstance(length, int | float) or not 0 < length < math.inf:
        raise InputError(f"the slot length must be a number above 0, not {quoted(length)}")
    return length if length % 1 else int(length)


def _check_uses(jobs: Sequence[Job], resources: Mapping[str, Resource]) -> None:
    for index, job in enumerate(jobs):
        for name, amount in job.uses.items():
            if name not in resources:
                cause = f"the unknown resource {quoted(name)}{suggestion(name, resources)}"
            elif job.duration and amount > resources[name].capacity:
                cause = f"{amount} of {quoted(name)}, whose capacity is {resources[name].capacity}"
            else:
                continue
            raise JobError(f"job {quoted(job.id)} uses {cause}", index)


def _check_choices(jobs: Sequence[Job], resources: Mapping[str, Resource]) -> None:
    for index, job in enumerate(jobs):
        named = dict.fromkeys(name for names in job.one_of for name in names)
        for name in named:
            if name not in resources:
                cause = f"the unknown resource {quoted(name)}{suggestion(name, resources)}"
                raise JobError(f"job {quoted(job.id)} may choose {cause}", index)
        lists = open_lists(job, resources)
        if lists and one_of_each(lists) is None:
            free = list(dict.fromkeys(name for names in lists for name in names))
            there = f"only {listed(free)}" if free else "none"
            raise JobError(
                f"job {quoted(job.id)} must choose {len(lists)} of {listed(list(named))}, with a "
                f"different one from each list, but can have {there}",
                index,
            )


def open_lists(job: Job, resources: Mapping[str, Resource]) -> list[list[str]]:
    """The job's ``one_of``, less the resources that it cannot choose. A milestone has none."""
    return [
        [name for name in names if name not in job.uses and resources[name].capacity]
        for names in (job.one_of if job.duration else ())
    ]
