"""Follows lemmas as a SAT solver follows clauses, by two watched literals.

The literals of a lemma cannot all hold, so once all but one do, that one is false. This cannot be
so while two do not hold. A lemma therefore sleeps until one of its first two literals comes to
hold, and then looks for another to take its place.
"""

from collections import defaultdict
from dataclasses import dataclass

from p2asp.lemmas.premises import Premises
from p2asp.lemmas.quantities import Literal, View


@dataclass(slots=True)
class Lemma:
    number: int  # Its position among those that were given to the replay.
    literals: list[Literal]
    is_needed: bool = False  # Whether the proof so far cites it.
    is_retired: bool = False  # Whether the replay has gone back to before it was learned.


class Watches:
    """The lemmas that are needed, or those that are not. Any that no longer belong drop out as
    they wake."""

    def __init__(self, premises: Premises, of_needed: bool) -> None:
        self.premises, self.trail, self.of_needed = premises, premises.trail, of_needed
        self.denial = premises.quantities.denial
        # By the view and value that wake them.
        self.asleep: dict[View, dict[int, list[Lemma]]] = defaultdict(lambda: defaultdict(list))

    def add(self, lemma: Lemma) -> None:
        for view, value in lemma.literals[:2]:
            self.asleep[view][value].append(lemma)
            self.trail.is_watched[view] = True

    def wake(self, view: View, old: int, new: int, rest: "Watches") -> None:
        """Follows the lemmas that waited for a view to rise. ``rest`` holds all other lemmas."""
        trail, asleep, holds = self.trail, self.asleep, self.premises.holds
        bounds, opposite, ceiling = trail.bounds, trail.opposite, trail.ceiling
        by_value, refuted = asleep[view], []
        for value in list(by_value):
            if not old < value <= new:
                continue
            woken = (view, value)
            for lemma in by_value.pop(value):
                if lemma.is_retired or lemma.is_needed is not self.of_needed:
                    continue
                literals, watched = lemma.literals, woken
                other = literals[1] if literals[0] == woken else literals[0]
                other_view, other_value = other
                if other_value + bounds[opposite[other_view]] <= ceiling[other_view]:  # Not false.
                    for at in range(2, len(literals)):
                        next_view, next_value = literals[at]
                        if bounds[next_view] < next_value and not holds(next_view, next_value):
                            watched = literals[at]
                            literals[0], literals[1], literals[at] = other, watched, woken
                            trail.is_watched[next_view] = True
                            break
                    else:
                        refuted.append((other, lemma))
                asleep[watched[0]][watched[1]].append(lemma)
        if not by_value:
            del asleep[view]
            trail.is_watched[view] = view in rest.asleep
        for literal, lemma in refuted:
            view, value = self.denial(literal)
            trail.reach(view, value, ("lemma", lemma.number, literal))
