"""What an instance has beside its jobs."""

from dataclasses import dataclass, field

from p2asp.model.dates import Calendar
from p2asp.model.instance import Instance
from p2asp.model.job import Resource
from p2asp.readers.drafts.timing import Timing


@dataclass
class Setting:
    """For a bare list of jobs this is only a calendar. A ``Plan`` fills in the rest."""

    timing: Timing
    calendar: Calendar | None
    parts: frozenset[str] = frozenset()
    topics: set[str] = field(default_factory=set)  # Those that were found in the file, and read.
    resources: dict[str, Resource] = field(default_factory=dict)
    slot_length: float = 1
    unit: str | None = None

    def finish(self) -> None:
        """Call once the deadlines are in the unit too, and the groups are gone."""

    def settled(self, instance: Instance) -> Instance:
        """``instance``, with what can be decided only once its links are known to be sound."""
        return instance
