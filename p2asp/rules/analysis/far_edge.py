"""What goes wrong near the cut, and how far back: step 4 of ``slots``.

Far slots repeat, so positions here count from any far slot at which all blocks begin.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from p2asp.rules.analysis.far_rules import Argument, Part, Positions, round_up
from p2asp.rules.analysis.far_terms import Mover, require
from p2asp.rules.analysis.ranges import INF
from p2asp.rules.tree import Aggregate


class Edge:
    """Compares the endless program with the one that lacks the slots from ``cut`` on.

    For each column it finds the ``last`` position that an atom can have after the cut is made, the
    first at which an atom can be ``missing``, and the first at which there can be an ``extra`` one.
    It refuses rules by which an extra instance could reach a constraint or a near atom.
    """

    def __init__(
        self, bodies: Sequence[Part], carried: Collection[Argument], slot: Mover, cut: int
    ) -> None:
        self.cut = cut
        self.last: dict[Mover, float] = defaultdict(lambda: -INF, {slot: cut - 1})
        self.missing: dict[Mover, float] = {slot: cut}
        self.extra: dict[Mover, float] = {}
        # Step 3 has left no cycle in which positions drift, so both of these end.
        _until_still(lambda body: self._extend(body, carried), bodies, self.last)
        _until_still(self._spoil, bodies, self.missing, self.extra)

    @property
    def depth(self) -> float:
        """How far before the cut an atom can be wrong."""
        return self.cut - min([*self.missing.values(), *self.extra.values()])

    def latest(self, part: Part, ignored: Collection[Argument] = ()) -> Positions:
        """The last position of each mover in the instances that hold after the cut is made."""
        found: dict[Mover, float] = {}
        for each in part.reads:
            if each.is_required and each not in ignored:
                limit = self.last[each.column] - each.least
                found[each.mover] = min(limit, found.get(each.mover, INF))
        return part.latest(found)

    def touching(self, part: Part, argument: Argument) -> Iterator[Positions]:
        """The first instances in which the argument's atom can be wrong in either way."""
        for wrong in (self.missing, self.extra):
            yield from _reaching(part, argument, wrong)

    def _extend(self, body: Part, carried: Collection[Argument]) -> None:
        """Moves ``last`` out for what the body derives. A carried state does not limit itself."""
        in_body = self.latest(body, carried)
        for head in body.heads:
            limits = head.latest(in_body), self.latest(head)
            for each in head.derives:
                position = min(found.get(each.mover, INF) for found in limits) + each.most
                self.last[each.column] = max(self.last[each.column], position)

    def _spoil(self, body: Part) -> None:
        """Moves ``missing`` and ``extra`` back for what the body derives."""
        for is_extra, wrong in ((False, self.missing), (True, self.extra)):
            in_body = list(self._wrong_instances(body, is_extra))
            if is_extra and in_body:
                _check_extra_stays_far(body)
            for head in body.heads:
                in_head = list(self._wrong_instances(head, is_extra))
                for first in map(head.earliest, in_body + in_head):
                    for each in head.derives:
                        position = round_up(first.get(each.mover, -INF) + each.least, each.column)
                        require(position > -INF, body.rule)
                        wrong[each.column] = min(position, wrong.get(each.column, INF))

    def _wrong_instances(self, part: Part, is_extra: bool) -> Iterator[Positions]:
        """Where the part can first hold only with the cut (``is_extra``), or only without it."""
        latest = self.latest(part) if is_extra else {}
        for first in self._causes(part, is_extra):
            if all(position <= latest.get(mover, INF) for mover, position in first.items()):
                yield first

    def _causes(self, part: Part, is_extra: bool) -> Iterator[Positions]:
        # A missing atom has copies further back, so only an extra one could mislead p(_).
        require(self.extra.keys().isdisjoint(part.blanks), part.rule)
        for each in part.reads:
            if each.is_required:
                yield from _reaching(part, each, self.extra if is_extra else self.missing)
            else:  # It has one "not" or two.
                yield from self.touching(part, each)
        for aggregate, element in part.elements:
            for is_helped in _effects_of_more(aggregate, part):
                is_gained = is_helped == is_extra
                for first in self._wrong_instances(element, is_gained):
                    if in_body := {mover: first[mover] for mover in part.movers if mover in first}:
                        yield in_body
                    else:  # It roams. If it is lost, its copies further back stand in for it.
                        require(not is_gained, part.rule)


def _until_still(step: Callable[[Part], None], bodies: Sequence[Part], *found: Positions) -> None:
    while True:
        before = tuple(dict(each) for each in found)
        for body in bodies:
            step(body)
        if before == found:
            return


def _check_extra_stays_far(body: Part) -> None:
    """An extra instance may only derive far atoms, whose readers are checked in their turn."""
    require(body.heads and all(head.derives for head in body.heads), body.rule)


def _reaching(part: Part, argument: Argument, wrong: Positions) -> Iterator[Positions]:
    if argument.column in wrong:
        yield part.earliest({argument.mover: wrong[argument.column] - argument.most})


def _effects_of_more(aggregate: Aggregate, body: Part) -> set[bool]:
    """Whether one more element can make it true (True), or make it false (False)."""
    if aggregate.function == "all":  # Its elements are the cases in which it fails.
        return {False}
    only_grows = aggregate.function in ("count", "sum") and body.scope.total(aggregate).low >= 0
    operators = {operator for operator, _ in aggregate.guards}
    if only_grows and operators <= {">", ">="}:
        return {not aggregate.negated}
    if only_grows and operators <= {"<", "<="}:
        return {aggregate.negated}
    return {True, False}
