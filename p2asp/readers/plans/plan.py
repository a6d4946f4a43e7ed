"""Reads the parts of a plan that are in use, and counts those that are not."""

from dataclasses import replace
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.model.dates import MONDAY_TO_FRIDAY
from p2asp.model.instance import Instance
from p2asp.readers.drafts import unused
from p2asp.readers.drafts.attributes import unlist_used_fields
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.options import PARTS, Options
from p2asp.readers.plans.columns import Columns
from p2asp.readers.plans.constraints import read_constraints
from p2asp.readers.plans.durations import Durations
from p2asp.readers.plans.links import drop_link_details, link_columns, read_links
from p2asp.readers.plans.milestones import mark_day_ends, with_late_milestones
from p2asp.readers.plans.near_misses import warn_of_teams, warn_of_unused_times
from p2asp.readers.plans.own_dates import compare_with_own_dates
from p2asp.readers.plans.progress import Progress, apply_progress
from p2asp.readers.plans.resources import count_assignments, read_uses, settle_capacities
from p2asp.readers.plans.setting import Setting
from p2asp.readers.plans.slots import count_in_slots, divided
from p2asp.readers.plans.supplies import (
    add_supplies,
    declare_resources,
    finished_resources,
    given_supplies,
)
from p2asp.readers.plans.workdays import choose_calendar
from p2asp.readers.roles.finding import Roles, column_option, describe_roles
from p2asp.readers.text.length_text import Length, exact, unit_named


class Plan(Setting):
    """Building one leaves the draft's lengths in the file's unit, and ``finish`` in slots."""

    def __init__(self, draft: Draft, options: Options) -> None:
        if draft.is_in_slots and options.unit:
            options = _without_unit(options, draft)
        self.draft, self.options = draft, options
        parts = options.parts or frozenset(PARTS if draft.is_explicit else ())
        super().__init__(Timing(), None, parts, slot_length=draft.slot_length)
        self._due_at_day_end: set[str] = set()
        self.columns = Columns(draft, options)
        self.durations = durations = Durations(self.columns, options)
        self.timing = self._read_durations(durations)
        self.calendar = self.timing.calendar
        self._read_resources()
        self._read_links()
        self._read_progress()
        durations.warn_of_gaps(self.timing)
        self.topics |= read_constraints(self.columns, are_used=bool(parts))
        warn_of_unused_times(self.columns, durations.spans)
        self._describe_columns()

    def finish(self) -> None:
        draft, timing = self.draft, self.timing
        if not self.parts:
            return
        if timing.is_divisible:
            # A start that is the release time is only a limit, and may lie before any link.
            starts = self.durations.spans.starts
            are_limits = bool(starts and starts.name == draft.headers.get("release"))
            has_links = "links" in self.parts and not are_limits
            compare_with_own_dates(
                draft, self.options, timing, self._stated_durations, has_links=has_links
            )
        self._due_at_day_end = mark_day_ends(draft)
        per_unit = count_in_slots(draft, timing)
        if per_unit > 1:
            self.slot_length = 1 / per_unit
        if timing.is_divisible and (timing.unit or timing.calendar or timing.has_converted):
            self.unit = timing.unit or timing.period_name
        if draft.is_in_slots:
            self.unit = draft.time_unit
        else:
            self.durations.warn_of_huge_numbers(self.unit)
        if self.calendar:
            self.calendar = divided(self.calendar, int(timing.period * per_unit), timing)
        if "resources" in self.parts:
            settle_capacities(draft, is_closed=draft.declared_resources is not None)
            self.resources = finished_resources(draft, self.options, self.calendar, per_unit)
        apply_progress(draft)
        if timing.elapsed:
            draft.notes.warn(
                f"{counted(timing.elapsed, 'length')} in elapsed time became the most working time "
                "that it can hold, because weekends do not count."
            )

    def settled(self, instance: Instance) -> Instance:
        if not self._due_at_day_end:
            return instance
        return with_late_milestones(instance, self._due_at_day_end)

    def _read_durations(self, durations: Durations) -> Timing:
        draft, options = self.draft, self.options
        spans = durations.spans
        is_used = "durations" in self.parts and bool(durations)
        lengths = durations.lengths() if is_used else {}
        calendar = choose_calendar(
            draft, options, "workday" if is_used and _is_work(lengths) else "day"
        )
        week = calendar.workweek if calendar else options.workdays or MONDAY_TO_FRIDAY
        has_no_weekends = calendar.slot == "day" if calendar else spans.is_elapsed
        days = 7 if is_used and has_no_weekends else len(week)
        timing = Timing(calendar, exact(options.hours_per_day or draft.hours_per_day), days)
        for column in filter(None, (spans.starts, spans.finishes)):
            timing.dates += [value for _, value in column.cells]
        if draft.is_in_slots:
            timing.parts = self._slots_in_a_period(timing) if calendar else None
        elif is_used:
            timing.unit, timing.is_divisible = durations.unit_of(lengths), True
        spans.keep_dates(timing)
        self._stated_durations = set(lengths)
        if is_used:
            durations.apply(lengths, timing)
            self.topics.add("durations")
            timing.divides_weeks = timing.period > 1 or any(
                entry.duration % timing.period for entry in draft.entries
            )
        elif "durations" not in self.parts:
            draft.unused[unused.DURATIONS] += durations.count_other_than_one()
        elif not draft.is_native and len(draft.entries) > len(draft.groups):
            advice = "" if draft.is_explicit else " Name their column with --column duration=NAME."
            if spans.starts and (due := draft.headers.get("deadline")):
                option = column_option("finish", due)
                advice += f" {option} counts from {quoted(spans.starts.name)} to the deadline."
            draft.notes.warn(f"no durations were found, so every job takes one slot.{advice}")
        starts = spans.starts
        is_own_column = starts and not (spans.finishes and spans.finishes.name == starts.name)
        if (
            calendar
            and starts
            and is_own_column
            and spans.are_dates
            and not {"release"} & {*draft.headers, *options.columns}
        ):
            option = column_option("release", starts.name)
            draft.notes.tell(
                f"{quoted(starts.name)} was not taken as the earliest start; {option} does that."
            )
        return timing

    def _slots_in_a_period(self, timing: Timing) -> int:
        draft, own = self.draft, self.draft.calendar
        if own and (own.slot == "week") == (timing.period_name == "week"):
            return own.parts
        unit = unit_named(draft.time_unit or "") or timing.period_name
        parts = Fraction(timing.ratio(timing.period_name, unit)) / exact(draft.slot_length)
        if parts.denominator != 1:
            raise InputError(
                f"the file's slots of {draft.slot_length:g} {unit}s do not fill a "
                f"{timing.period_name}; choose another --slot, or convert the original with --start"
            )
        return int(parts)

    def _read_resources(self) -> None:
        draft, options = self.draft, self.options
        if "resources" not in self.parts:
            for option in ("resources", "capacity", "off"):
                if getattr(options, option) is not None:
                    raise InputError(f"--{option} needs --use resources, or --use all")
            declared = draft.declared_resources
            draft.unused[unused.RESOURCES] += (
                len(declared) if isinstance(declared, dict | list) else 0
            )
            demands = sum(len(e.stated.get("resources") or ()) for e in draft.entries if e.stated)
            draft.unused[unused.DEMANDS] += demands
            draft.unused[unused.ASSIGNMENTS] += 0 if demands else count_assignments(self.columns)
            return
        if draft.declared_resources is not None:
            declare_resources(draft, draft.declared_resources)
        supplies = given_supplies(options, draft)
        read_uses(self.columns, supplies)
        add_supplies(draft, supplies)
        if any(column.role in ("resources", "owner") for column in self.columns.used):
            self.topics.add("resources")
        else:
            warn_of_teams(self.columns)

    def _read_links(self) -> None:
        if "links" not in self.parts:
            drop_link_details(self.columns)
            return
        roles = {column.role for column in link_columns(self.columns)}
        self.topics |= {"lags" if role == "lag" else "link types" for role in roles}
        read_links(self.columns, self.timing, self.options)

    def _read_progress(self) -> None:
        progress = Progress(self.columns)
        if "progress" not in self.parts:
            self.draft.unused[unused.PROGRESS] += progress.count()
        elif progress.status or progress.percent or progress.remaining:
            progress.read(self.timing, self.options)
            self.topics.add("progress")

    def _describe_columns(self) -> None:
        names = [column.name for column in self.columns.used]
        unlist_used_fields(self.draft, names, uses_links="links" in self.parts)
        roles: Roles = {}
        for position, column in enumerate(self.columns.used):
            if column.name not in ("", column.role, "uses"):
                roles.setdefault(column.role, []).append(position)
        if roles:
            self.draft.notes.tell(f"Read for the plan: {describe_roles(names, roles)}.")


def _without_unit(options: Options, draft: Draft) -> Options:
    if options.unit != unit_named(draft.time_unit or ""):
        draft.notes.warn("--unit was not used, because the file's times count slots.")
    return replace(options, unit=None)


def _is_work(lengths: dict[str, Length]) -> bool:
    """False if all durations are in elapsed time."""
    return not lengths or any(not term.is_elapsed for each in lengths.values() for term in each)
