"""What is known of each view, and how it came to be known.

Each rise of a view is an *event* on the *trail*, with the premise or lemma that caused it, so that
a contradiction can be traced back to the few events that it needed.
"""

from typing import Any

from p2asp.lemmas.quantities import Quantities, View

# First the reason as the checker names it, such as ("link", 3, 7) or ("lemma", 12). After that
# comes whatever it takes to find the event's *grounds*: the literals from which the reason gave it.
Cause = tuple[Any, ...]
# A view, its old and new value, the cause, and the position of the view's event before this one.
Event = tuple[View, int, int, Cause, int]
NO_EVENT = -1  # As a position, it comes before all events.


class Contradiction(Exception):
    """The last event on the trail left its quantity no value."""


class Trail:
    def __init__(self, quantities: Quantities) -> None:
        self.opposite, self.ceiling = quantities.opposite, quantities.ceiling
        self.events: list[Event] = []
        # These three are by view.
        self.bounds = list(quantities.initial)
        self.latest = [NO_EVENT] * len(self.bounds)
        self.is_watched = [False] * len(self.bounds)  # Whether a lemma waits for it to rise.

    def reach(self, view: View, value: int, cause: Cause) -> None:
        """Raises a view to a value, unless it is there already."""
        bounds = self.bounds
        if value > bounds[view]:
            latest, events = self.latest, self.events
            events.append((view, bounds[view], value, cause, latest[view]))
            bounds[view], latest[view] = value, len(events) - 1
            if value + bounds[self.opposite[view]] > self.ceiling[view]:
                raise Contradiction

    def shorten(self, length: int) -> None:
        bounds, latest = self.bounds, self.latest
        for view, old, _, _, previous in reversed(self.events[length:]):
            bounds[view], latest[view] = old, previous
        del self.events[length:]

    def event_behind(self, view: View, value: int) -> int:
        """The position of the event that made a literal hold, or NO_EVENT if it always did."""
        at = self.latest[view]
        while at != NO_EVENT:
            _, old, _, _, previous = self.events[at]
            if old < value:
                break
            at = previous
        return at

    def value_before(self, view: View, event: int) -> int:
        at, value = self.latest[view], self.bounds[view]
        while at >= event:
            _, value, _, _, at = self.events[at]
        return value
