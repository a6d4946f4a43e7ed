"""Narrows constraints that cannot all be met down to a set from which none can be dropped."""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from p2asp.messages.notes import Remark

T = TypeVar("T")
NOT_MINIMAL = Remark("The listed constraints conflict, but the set may not be minimal.")


class Conflict(NamedTuple, Generic[T]):
    members: list[T]
    is_minimal: bool


def shrinking_conflicts(
    conflict: Sequence[T], can_be_met: Callable[[list[T]], bool | None]
) -> Iterator[Conflict[T]]:
    """Ever smaller conflicts within a proved one, so that the work can stop at any time.

    ``can_be_met`` says False only with a proof, and None where it cannot tell. A member is dropped
    only on False, and the last conflict is called minimal only if each was kept on True.
    """
    members, size = list(conflict), len(conflict) + 1
    yield Conflict(members, not members)
    while size > 1:
        size, kept, is_sure = size // 2, 0, True
        while kept < len(members):
            rest = members[:kept] + members[kept + size :]
            answer = can_be_met(rest)
            if answer is False:
                members = rest
                yield Conflict(members, not members)
            else:
                kept, is_sure = kept + size, is_sure and answer is True
        if size == 1 and is_sure:
            yield Conflict(members, True)
