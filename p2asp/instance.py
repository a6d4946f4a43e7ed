"""The problem as the user states it: jobs and a machine count, validated when built."""

import json
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import networkx as nx

from p2asp.dates import Calendar
from p2asp.errors import InputError, JobError
from p2asp.garbage import collection_paused
from p2asp.wording import printable, quoted, suggestion

FORMAT = "p2asp-instance/1"
LARGEST_NUMBER = 10**18
JOB_FIELDS = ("id", "deadline", "after", "release", "label")
_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")


def whole_number(value: object, what: str) -> int:
    """``value`` as an int. ``3.0`` is whole; ``3.5``, ``True`` and ``"3"`` are not."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
            raise InputError(f"{what} must be a whole number, not {quoted(value)}")
        value = int(value)  # type: ignore[call-overload]
    assert isinstance(value, int)
    if abs(value) > LARGEST_NUMBER:
        raise InputError(f"{what} is outside the limit of -10^18 to 10^18")
    return value


def machine_count(value: object) -> int:
    """``value`` as a number of machines."""
    count = whole_number(value, "the machine count")
    if count < 1:
        raise InputError(f"the machine count must be at least 1, not {count}")
    return count


def is_text(value: str) -> bool:
    """False for a NUL or half a surrogate pair, which C strings and UTF-8 cannot carry."""
    return value.isprintable() or not _NOT_TEXT.search(value)


def job_id(value: object, what: str) -> str:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str) or not value:
        raise InputError(f"{what} must be non-empty text, not {quoted(value)}")
    if not is_text(value):
        raise InputError(f"{what} {quoted(value)} holds a NUL or a broken character")
    return value


@dataclass(frozen=True, slots=True)
class Job:
    """One unit-time job. It is late if it ends after ``deadline``, and never without one."""

    id: str
    deadline: int | None = None
    after: Sequence[str] = ()
    release: int = 0
    _: KW_ONLY
    label: str | None = None
    attributes: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        assign = object.__setattr__
        if type(self.id) is not str or not (self.id and self.id.isprintable()):
            assign(self, "id", job_id(self.id, "a job id"))
        try:
            if self.deadline is not None:
                assign(self, "deadline", whole_number(self.deadline, "the deadline"))
            assign(self, "release", whole_number(self.release, "the release time"))
            if type(self.after) not in (list, tuple) and (
                isinstance(self.after, str | Mapping) or not isinstance(self.after, Iterable)
            ):
                raise InputError(f'"after" must be a list of job ids, not {quoted(self.after)}')
            after = [i if type(i) is str else job_id(i, 'an id in "after"') for i in self.after]
            assign(self, "after", tuple(dict.fromkeys(after)))
            if self.label is not None and not isinstance(self.label, str):
                raise InputError(f"the label must be text, not {quoted(self.label)}")
            for key in self.attributes:
                if not isinstance(key, str) or key in JOB_FIELDS:
                    raise InputError(f"{quoted(key)} cannot be the name of an attribute")
        except InputError as error:
            raise InputError(f"job {quoted(self.id)}: {error}") from None

    @property
    def name(self) -> str:
        """What people are shown: the label, or else the id."""
        return self.label or self.id


@dataclass(frozen=True)
class Instance:
    """Jobs with distinct ids and no cycle, for ``machines`` identical machines.

    >>> Instance([Job("build", 2), Job("test", 3, after=["build"])]).machines
    2
    """

    jobs: Sequence[Job]
    machines: int = 2
    _: KW_ONLY
    notes: Sequence[str] = field(default=(), compare=False)
    calendar: Calendar | None = None
    # By position in ``jobs``: who waits for whom, and a topological order. Internal.
    _predecessors: list[list[int]] = field(init=False, repr=False, compare=False)
    _order: list[int] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        assign = object.__setattr__
        assign(self, "jobs", tuple(self.jobs))
        assign(self, "notes", tuple(self.notes))
        assign(self, "machines", machine_count(self.machines))
        assign(self, "_predecessors", _resolve_predecessors(self.jobs))
        assign(self, "_order", _topological_order(self.jobs, self._predecessors))

    @property
    def has_deadlines(self) -> bool:
        """False if no job has a deadline. All then count as 0, and Lmax is the makespan."""
        return any(job.deadline is not None for job in self.jobs)

    @classmethod
    def from_networkx(cls, graph: "nx.DiGraph[Any]", machines: int | None = None) -> "Instance":
        """Nodes are jobs, and an edge ``u -> v`` makes ``v`` wait for ``u``.

        The node attributes ``deadline``, ``release`` and ``label`` are used and the others kept.
        ``machines`` defaults to the graph attribute of that name, or else 2.
        """
        if not graph.is_directed():
            raise InputError("the graph is undirected, so it does not say which job comes first")
        jobs = []
        for node, data in graph.nodes(data=True):
            label, release = data.get("label"), data.get("release")
            # A node's own "id" or "after" is not ours, so it is kept under another name.
            attributes = {
                f"node_{key}" if key in ("id", "after") else str(key): value
                for key, value in data.items()
                if key not in ("deadline", "release", "label")
            }
            jobs.append(
                Job(
                    str(node),
                    data.get("deadline"),
                    [str(earlier) for earlier in graph.predecessors(node)],
                    0 if release is None else release,
                    label=None if label is None else str(label),
                    attributes=attributes,
                )
            )
        return cls(jobs, graph.graph.get("machines", 2) if machines is None else machines)

    def to_json(self) -> str:
        """The instance in our JSON format, one job per line."""
        head: dict[str, Any] = {"format": FORMAT, "machines": self.machines}
        if self.calendar:
            head["calendar"] = {"start": str(self.calendar.start), "slot": self.calendar.slot}
        if self.notes:
            head["notes"] = self.notes
        rows = ",".join("\n  " + json.dumps(_job_fields(job), default=str) for job in self.jobs)
        return f'{json.dumps(head)[:-1]}, "jobs": [{rows}]}}'


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise InputError("expected an Instance: build one, or read one with p2asp.load(path)")


def _job_fields(job: Job) -> dict[str, Any]:
    fields: dict[str, Any] = {"id": job.id}
    if job.deadline is not None:
        fields["deadline"] = job.deadline
    fields["after"] = job.after
    if job.release:
        fields["release"] = job.release
    if job.label is not None:
        fields["label"] = job.label
    return fields | dict(job.attributes)


def _resolve_predecessors(jobs: Sequence[Job]) -> list[list[int]]:
    position: dict[str, int] = {}
    for index, job in enumerate(jobs):
        if not isinstance(job, Job):
            raise JobError(f"expected a Job, not {quoted(job)}", index)
        if position.setdefault(job.id, index) != index:
            first = position[job.id] + 1
            message = f"the id {quoted(job.id)} is repeated (jobs {first} and {index + 1})"
            raise JobError(message, index)
    predecessors = []
    for index, job in enumerate(jobs):
        try:
            predecessors.append([position[earlier] for earlier in job.after])
        except KeyError as error:
            unknown = error.args[0]
            hint = suggestion(unknown, (other for other in position if other != job.id))
            message = f"job {quoted(job.id)} waits for the unknown job {quoted(unknown)}{hint}"
            raise JobError(message, index) from None
    return predecessors


@collection_paused()
def _topological_order(jobs: Sequence[Job], predecessors: list[list[int]]) -> list[int]:
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(len(jobs)))
    graph.add_edges_from((i, j) for j, earlier in enumerate(predecessors) for i in earlier)
    try:
        return list(nx.topological_sort(graph))
    except nx.NetworkXUnfeasible:
        cycle = _short_cycle(graph)
    names = [printable(jobs[index].id) for index in [*cycle, cycle[0]]]
    if len(names) > 200:
        names[100:-100] = [f"({len(names) - 200:,} more)"]
    raise JobError("the dependencies form a cycle: " + " -> ".join(names), cycle[0])


def _short_cycle(graph: "nx.DiGraph[int]") -> list[int]:
    # nx.find_cycle can take quadratic time; components and one shortest path do not.
    for looped in nx.nodes_with_selfloops(graph):
        return [looped]
    knot = next(part for part in nx.strongly_connected_components(graph) if len(part) > 1)
    first = min(knot)
    last = next(node for node in graph.predecessors(first) if node in knot)
    return list(nx.shortest_path(graph, first, last))
