"""What the reading of a plan's columns hands to the stages after it."""

from collections.abc import Collection
from typing import NamedTuple

from p2asp.messages.wording import quoted
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.text.length_text import Amount

# From these on, a bare number is suspect: where it counts days, and where nothing names a unit.
_MANY_DAYS, _MANY_UNITS = 1000, 10_000


class BareNumber(NamedTuple):
    """A duration for which the file names no unit."""

    amount: Amount
    entry: Entry
    column: str

    def warn_if_huge(self, draft: Draft, unit: str | None) -> None:
        """``unit`` is what bare numbers came to count, if anything in the plan has one."""
        if (unit or draft.layout.names) and self.amount >= (_MANY_DAYS if unit else _MANY_UNITS):
            draft.notes.warn(
                f"{quoted(self.column)} names no unit, and {int(self.amount):,} for "
                f"{draft.describe(self.entry)} is very long in {unit or 'day'}s. Name the unit "
                "with --unit, and add --hours-per-day 24 if the work goes on day and night."
            )


class Plan(NamedTuple):
    """For a bare list of jobs, this is only a calendar."""

    timing: Timing
    roles: Collection[str] = ()  # Those whose columns were read.
    with_stated_durations: Collection[str] = ()  # The others have theirs from their dates.
    dates_follow_links: bool = False  # Whether the file's own dates must keep to its links.
    longest_bare: BareNumber | None = None
