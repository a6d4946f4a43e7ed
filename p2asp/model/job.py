"""The parts of an instance: jobs, the links between them, and the resources that they use."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, get_args

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted
from p2asp.model.values import LARGEST_NUMBER, at_least, job_id, whole_number

JOB_FIELDS = ("id", "deadline", "after", "release", "label")
# Format 2 added these. They were legal names for attributes before, and still are.
PLAN_FIELDS = ("duration", "uses", "fixed", "hard")
TEAM_FIELDS = ("one_of", "pauses", "priority")  # The same goes for these, of format 3.
MOST_LISTS = 200  # In the ``one_of`` of a job.
# The attribute of a milestone whose release or fixed start is the end of a day.
AT_DAY_END = "at end of day"
LinkType = Literal["FS", "SS", "FF", "SF"]
LINK_TYPES: tuple[LinkType, ...] = get_args(LinkType)


@dataclass(frozen=True, slots=True)
class Link:
    """A dependency on the job ``id``, for the ``after`` of a job that waits.

    The two letters of ``type`` name the start or the finish of ``id``, and then of the waiting
    job. The second of those moments comes at least ``lag`` slots after the first.
    """

    id: str
    type: LinkType = "FS"
    lag: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "id", job_id(self.id, 'an id in "after"'))
        where = f"the link to {quoted(self.id)}"
        if not isinstance(self.type, str) or self.type not in LINK_TYPES:
            types = listed(LINK_TYPES)
            raise InputError(f"{where} has the unknown type {quoted(self.type)}; use {types}")
        object.__setattr__(self, "lag", whole_number(self.lag, f"the lag of {where}"))


@dataclass(frozen=True)
class Resource:
    """Something that jobs share. ``off`` holds the first and last slot of each time off."""

    capacity: int = 1
    off: Sequence[tuple[int, int]] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "capacity", at_least(0, self.capacity, "the capacity"))
        if not _is_list(self.off):
            raise InputError(f'"off" must be a list of [first, last] pairs, not {quoted(self.off)}')
        object.__setattr__(self, "off", tuple(map(_stretch, self.off)))


@dataclass(frozen=True, slots=True)
class Job:
    """One job. It is late if it ends after ``deadline``, and never without one.

    It works for ``duration`` slots, and holds the amounts in ``uses`` meanwhile. It also holds
    one unit of one resource from each list in ``one_of``: all different, and none from ``uses``.
    A job that ``pauses`` waits while any of these is off, and keeps them all. Other jobs run
    without a break. A duration of 0 makes a milestone, which holds nothing.

    ``fixed`` is the only start allowed, and a ``hard`` deadline must be met. ``after`` holds ids,
    and a ``Link`` for any dependency that is not finish-to-start with no lag. Of two values of
    ``priority``, the lower comes first.
    """

    id: str
    deadline: int | None = None
    after: Sequence[str | Link] = ()
    release: int = 0
    _: KW_ONLY
    label: str | None = None
    attributes: Mapping[str, Any] = field(default_factory=dict, hash=False)
    duration: int = 1
    uses: Mapping[str, int] = field(default_factory=dict, hash=False)
    fixed: int | None = None
    hard: bool = False
    one_of: Sequence[Sequence[str]] = ()
    pauses: bool = False
    priority: int | None = None

    def __post_init__(self) -> None:
        assign = object.__setattr__
        if type(self.id) is not str or not (self.id and self.id.isprintable()):
            assign(self, "id", job_id(self.id, "a job id"))
        try:
            deadline = self.deadline
            if deadline is not None and (
                type(deadline) is not int or abs(deadline) > LARGEST_NUMBER
            ):
                assign(self, "deadline", whole_number(deadline, "the deadline"))
            if type(self.release) is not int or self.release:
                assign(self, "release", whole_number(self.release, "the release time"))
            if type(self.after) not in (list, tuple) and not _is_list(self.after):
                raise InputError(f'"after" must be a list of job ids, not {quoted(self.after)}')
            after = [item if type(item) is str else _dependency(item) for item in self.after]
            assign(self, "after", tuple(dict.fromkeys(after)))
            if self.label is not None and not isinstance(self.label, str):
                raise InputError(f"the label must be text, not {quoted(self.label)}")
            for key in self.attributes:
                if not isinstance(key, str) or key in JOB_FIELDS:
                    raise InputError(f"{quoted(key)} cannot be the name of an attribute")
            if type(self.duration) is not int or self.duration != 1:
                assign(self, "duration", at_least(0, self.duration, "the duration"))
            if type(self.uses) is not dict or self.uses:
                assign(self, "uses", _amounts(self.uses))
            if self.fixed is not None:
                assign(self, "fixed", whole_number(self.fixed, "the fixed start"))
            if self.hard is not False:
                self._check_hard()
            if self.one_of != ():
                assign(self, "one_of", _lists(self.one_of))
            if type(self.pauses) is not bool:
                raise InputError(f'"pauses" must be true or false, not {quoted(self.pauses)}')
            if self.priority is not None:
                assign(self, "priority", whole_number(self.priority, "the priority"))
        except InputError as error:
            raise InputError(f"job {quoted(self.id)}: {error}") from None

    def _check_hard(self) -> None:
        if self.hard is not True:
            raise InputError(f'"hard" must be true or false, not {quoted(self.hard)}')
        if self.deadline is None:
            raise InputError("it is marked hard, but has no deadline")

    def is_held_until(self, start: int) -> bool:
        """Whether the plan's beginning, or the job's own limits, keep it out of the slot before."""
        is_at_its_limit = start <= max(self.release, self.fixed or 0)
        return start <= 0 or (is_at_its_limit and self.attributes.get(AT_DAY_END) is not True)

    @property
    def name(self) -> str:
        """What people are shown: the label, or else the id."""
        return self.label or self.id

    @property
    def links(self) -> tuple[Link, ...]:
        """Every dependency in ``after``, the plain ones too, as a ``Link``."""
        return tuple(Link(item) if isinstance(item, str) else item for item in self.after)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _dependency(item: Any) -> str | Link:
    """An item of ``after``. A link that says no more than its id becomes that id."""
    if isinstance(item, Mapping):
        if others := [str(key) for key in item if key not in ("id", "type", "lag")]:
            raise InputError(f'a link takes "id", "type" and "lag", not {listed(others)}')
        item = Link(item.get("id", ""), item.get("type", "FS"), item.get("lag", 0))
    if not isinstance(item, Link):
        return str(job_id(item, 'an id in "after"'))
    return item.id if item.type == "FS" and not item.lag else item


def _amounts(uses: object) -> dict[str, int]:
    if not isinstance(uses, Mapping):
        raise InputError(f'"uses" must map each resource to an amount, not {quoted(uses)}')
    amounts = {
        job_id(name, "a resource's name"): at_least(0, amount, f"the amount of {quoted(name)}")
        for name, amount in uses.items()
    }
    return {name: amount for name, amount in amounts.items() if amount}


def _lists(one_of: Any) -> tuple[tuple[str, ...], ...]:
    lists: list[Any] = list(one_of) if _is_list(one_of) else [None]
    if not all(map(_is_list, lists)):
        example = '[["dev1", "dev2"]]'
        raise InputError(f'"one_of" must be a list of lists, as in {example}; not {quoted(one_of)}')
    if len(lists) > MOST_LISTS:
        raise InputError(f'"one_of" has {len(lists):,} lists, and the limit is {MOST_LISTS}')
    named = tuple(
        tuple(dict.fromkeys(job_id(name, 'a name in "one_of"') for name in names))
        for names in lists
    )
    if () in named:
        raise InputError(f'list {named.index(()) + 1} of "one_of" is empty')
    return named


def _stretch(pair: Any) -> tuple[int, int]:
    slots = list(pair) if _is_list(pair) else []
    if len(slots) != 2:
        raise InputError(f"time off must be a pair [first, last], not {quoted(pair)}")
    first, last = (whole_number(slot, "a slot of time off") for slot in slots)
    if last < first:
        raise InputError(f"the time off [{first}, {last}] ends before it begins")
    return first, last
