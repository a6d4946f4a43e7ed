"""Edits the file until its reading has what a changed plan asks for."""

from collections.abc import Callable

from p2asp.explanation.edits.aims import Aim, aims_between, corrected_totals, edits_for
from p2asp.explanation.edits.reading import Edit, Edits, Option, Reading
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.readers.revision import Cell

# One edit can uncover the next, as a row's own deadline does that of the summary above it.
_MOST_ROUNDS = 12


def followed(reading: Reading, wished: Instance, check: Callable[[], None]) -> Reading | None:
    """None if no edits were found. ``check`` is called before each reading, and may raise.

    The instance that is then read differs from ``wished`` in all that derives from the edits.
    """
    aims = sorted(aims_between(reading.instance, wished), key=lambda aim: aim.value)
    _check_dates_stay(reading, {aim.subject for aim in aims if aim.role == "duration"})
    for _ in range(_MOST_ROUNDS):
        jobs = {job.id: job for job in reading.instance.jobs}
        if not (unmet := [aim for aim in aims if not aim.is_met(reading.instance, jobs)]):
            return reading
        edits: Edits = {}
        for aim in unmet:  # Of several deadlines for one cell, the latest comes last.
            own = edits_for(aim, reading, jobs)
            if own.items() <= reading.edits.items():
                return None
            edits |= own
        check()
        try:
            edited = _read(reading, edits)
        except InputError:
            return None
        if not _is_same_plan(reading.instance, edited.instance, wished):
            return None
        if _is_idle(unmet, reading, edited):
            return None
        reading = edited
    return None


def _check_dates_stay(reading: Reading, shortened: set[str]) -> None:
    """A planning program would move the tasks that follow, and only it knows their new dates."""
    if not (shortened and reading.seen.as_placed):
        return
    draft, instance, moved = reading.draft, reading.instance, set(shortened)
    placed = [e.id for e in draft.by_id.values() if e.attributes["UID"] in reading.seen.as_placed]
    for name in placed:  # The list grows by the tasks under each summary.
        placed.extend(draft.groups.get(name, ()))
    fragile = set(placed)
    for job in (instance.jobs[position] for position in instance.precedence.order):
        if any(link.id in moved for link in job.links):
            moved.add(job.id)
            if job.id in fragile:
                raise Undecided(
                    f"that would move {quoted(job.name)}, whose duration or lag is known only at "
                    "the file's own dates"
                )


def _read(reading: Reading, edits: Edits) -> Reading:
    try:
        edited = reading.with_edits(edits)
    except InputError:  # The date that was replaced may have been the one that showed the order.
        table = next((place.table for place in edits if isinstance(place, Cell)), "")
        if not (order := reading.date_order(table)):
            raise
        edited = reading.with_edits(edits | {Option("date_order"): Edit(order)})
    totals = corrected_totals(reading, edited)
    return edited.with_edits(totals) if totals else edited


def _is_same_plan(before: Instance, after: Instance, wished: Instance) -> bool:
    """An edit that changes what the file's rows or bare numbers mean is no advice."""
    return (
        [job.id for job in before.jobs] == [job.id for job in after.jobs]
        and before.resources.keys() <= after.resources.keys() <= wished.resources.keys()
        and before.unit == after.unit
    )


def _is_idle(aims: list[Aim], before: Reading, after: Reading) -> bool:
    """A length that is cut to no effect was not the one that counts."""
    return any(aim.role == "duration" for aim in aims) and before.instance == after.instance
