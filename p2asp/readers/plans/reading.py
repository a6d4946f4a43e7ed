"""Reads the parts of a plan that are in use, and counts those that are not."""

from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.unused import TOPICS
from p2asp.readers.plans.columns import Columns
from p2asp.readers.plans.constraints import read_constraints
from p2asp.readers.plans.durations import Durations
from p2asp.readers.plans.links import read_links
from p2asp.readers.plans.near_misses import warn_of_unused_times
from p2asp.readers.plans.plan import Plan
from p2asp.readers.plans.progress import read_progress
from p2asp.readers.plans.resources import read_resources


def read_plan(draft: Draft) -> Plan:
    columns = Columns(draft)
    durations = Durations(columns)
    timing = durations.read()
    read_resources(columns, timing)
    read_links(columns, timing)
    read_progress(columns, timing)
    durations.warn_of_gaps(timing)
    read_constraints(columns)
    warn_of_unused_times(columns, durations.spans)
    columns.report()
    # A start that is the release time is only a limit, and may lie before any link.
    starts = durations.spans.starts
    are_limits = durations.stated and starts and starts.name == draft.layout.headers.get("release")
    roles = {column.role for column in columns.used}
    lost = (*TOPICS["link types"].kinds, *TOPICS["lags"].kinds)
    follow_links = not are_limits and not any(draft.unused[kind] for kind in lost)
    return Plan(timing, roles, durations.stated, follow_links, durations.longest_bare())
