"""Traces an event back one step, to the few literals that its premise needed."""

from p2asp.lemmas.premises import Premises
from p2asp.lemmas.quantities import Literal


def grounds(state: Premises, at: int, value: int) -> list[Literal]:
    """Literals from which an event's premise gives its view at least ``value``."""
    view, _, _, cause, _ = state.trail[at]
    quantities = state.quantities
    match cause:
        case ("runs", _, _, *literals):
            return literals
        case ("link", earlier, later, lag):
            source = later if view & 1 else earlier
            return [
                (quantities.start[source] + (view & 1), value - quantities.length[source] - lag)
            ]
        case ("pace", _, _, source, room):
            return [(source, value + room)]
        case ("slot", pool, slot):
            return _in_slot(state, at, pool, slot)
    return _in_work(state, at, value)


def _in_slot(state: Premises, at: int, pool: int, slot: int) -> list[Literal]:
    """The jobs that were first known to run there, until they leave too little room."""
    quantities, bounds, latest = state.quantities, state.bounds, state.latest
    amounts, meaning = quantities.question.pools[pool].amounts, quantities.meaning
    own = state.trail[at][0] - 1
    spare, literals = quantities.room(pool, slot) - amounts[meaning[own >> 1][1]], []
    others = [view for _, view, _, _ in state.users[slot] if bounds[view] and view != own]
    for view in sorted(others, key=latest.__getitem__):
        if spare >= 0 and (amount := amounts.get(meaning[view >> 1][1])):
            literals.append((view, 1))
            spare -= amount
    return literals


def _in_work(state: Premises, at: int, value: int) -> list[Literal]:
    quantities, (view, _, _, (_, pool, time, counted), _) = state.quantities, state.trail[at]
    back, literals = counted & 1, []
    since, missing = 1 - time if back else time, value - state.initial_tallies[counted]
    gains = []
    for job, amount in state.workers(pool, time):
        length, start = quantities.length[job], quantities.start[job] + back
        at_first, by_then = (
            max(0, min(length, first + length - since))
            for first in (quantities.initial[start], state.value_before(start, at))
        )
        if start == view ^ 1:  # Were the literal false, this job would bring too much work.
            opposite = state.value_before(counted ^ 1, at)
            literals.append((counted ^ 1, opposite))
            missing = (
                quantities.ceiling[counted >> 1] - opposite + 1 - state.initial_tallies[counted]
            )
            missing -= amount * (min(length, 2 - since - value) - at_first)
        elif by_then > at_first:
            gains.append((start, since - length + by_then, amount * (by_then - at_first)))
    return literals + _earliest(state, gains, missing)


def _earliest(state: Premises, weighted: list[tuple[int, int, int]], missing: int) -> list[Literal]:
    """The literals that held first, until their weights make up what is missing."""
    chosen = []
    for view, value, weight in sorted(weighted, key=lambda each: state.event_behind(*each[:2])):
        if missing > 0:
            chosen.append((view, value))
            missing -= weight
    return chosen
