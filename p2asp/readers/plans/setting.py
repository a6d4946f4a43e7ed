"""What an instance has beside its jobs."""

from dataclasses import dataclass, field

from p2asp.dates import Calendar
from p2asp.job import Resource
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.options import Options
from p2asp.readers.plans.timing import Timing
from p2asp.readers.plans.workdays import choose_calendar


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


def read_setting(draft: Draft, options: Options) -> Setting:
    """The readers of plans are imported only if there is something for them to look at."""
    given = (options.resources, options.capacity, options.off, draft.declared_resources)
    if (
        any((options.parts, options.plan_columns, draft.is_explicit, draft.has_link_details))
        or any(value is not None for value in given)
        or any(entry.attributes for entry in draft.entries)
    ):
        from p2asp.readers.plans.plan import Plan

        return Plan(draft, options)
    calendar = choose_calendar(draft, options, "day")
    return Setting(Timing(calendar), calendar)
