"""Holds an outline against the links, durations and dates of its rows.

A summary only sums up the rows under it. A row that does more is a job, whatever its number.
"""

import re
from collections.abc import Sequence

from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.roles.headings import plan_role
from p2asp.readers.tables.grid import Row
from p2asp.readers.text.length_text import PERCENT, Amount, with_either_mark
from p2asp.readers.text.link_text import WrittenLink
from p2asp.readers.text.words import normal

Groups = dict[int, list[int]]  # The rows directly under each summary, all by index.

_LENGTHS = re.compile("dura[tc]|duree|dauer|hours|days|weeks")
_AMOUNT = re.compile(r"([0-9]{1,9}(?:\.[0-9]{1,9})?) ?(\w?)\D*")


class Summaries:
    """``rows`` match the entries of ``draft``, which are linked."""

    def __init__(self, names: Sequence[str], rows: Sequence[Row], draft: Draft) -> None:
        self._rows, self._entries = rows, draft.entries
        self._lengths = [
            position
            for position, name in enumerate(names)
            if _LENGTHS.search(normal(name)) or plan_role(name) == "duration"
        ]
        self._clear_lengths = [p for p in self._lengths if _LENGTHS.search(normal(names[p]))]
        self._ends = [p for p, name in enumerate(names) if plan_role(name) in ("start", "finish")]

    def contradict(self, groups: Groups) -> bool:
        """Whether some summary is linked with a row under it, or is shorter than one."""
        for outer, inside in groups.items():
            for inner in inside:
                summary, job = self._entries[outer], self._entries[inner]
                if summary.id in job.after or job.id in summary.after:
                    return True
                cells = (self._rows[outer].cell, self._rows[inner].cell)
                if any(_is_shorter(cells[0](p), cells[1](p)) for p in self._clear_lengths):
                    return True
        return False

    def linked_with_own_rows(self, groups: Groups) -> list[int]:
        """The summaries that must end before a row under them starts, or the other way round."""
        awaited = {outer: _awaited(self._entries[outer]) for outer in groups}
        return [
            outer
            for outer, inside in groups.items()
            if any(
                self._entries[outer].id in _awaited(job) or job.id in awaited[outer]
                for job in map(self._entries.__getitem__, inside)
            )
        ]

    def sums_up(self, outer: int, inside: Sequence[int]) -> bool:
        """Whether the row has no length or dates of its own, or just those of the rows inside."""
        row = self._rows[outer]
        dated = [p for p in self._ends if row.cell(p)]
        shared = [p for p in dated if any(self._rows[n].cell(p) == row.cell(p) for n in inside)]
        if dated and shared == dated:
            return True
        if not (measured := [p for p in self._lengths if self._length(outer, p)]):
            return bool(self._lengths or self._ends) and not dated
        return any(self._length(outer, p) in self._totals(inside, p) for p in measured)

    def is_longest(self, index: int) -> bool:
        """Whether the row has a length, as others have, and none of theirs is longer."""
        for position in self._lengths:
            others = (self._length(n, position) for n in range(len(self._rows)) if n != index)
            if 0 < max(others, default=0) <= self._length(index, position):
                return True
        return False

    def _totals(self, inside: Sequence[int], position: int) -> tuple[Amount, Amount]:
        """How long the rows take one after the other, and how long as their links allow."""
        ends: dict[str, Amount] = {}
        for index in inside:
            entry = self._entries[index]
            start = max((ends.get(name, 0) for name in entry.after), default=0)
            ends[entry.id] = start + self._length(index, position)
        return sum(self._length(index, position) for index in inside), max(ends.values())

    def _length(self, index: int, position: int) -> Amount:
        length = with_either_mark(self._rows[index].cell(position)) or ()
        return Timing().amount(tuple(term for term in length if term.unit != PERCENT))


def without(groups: Groups, jobs: Sequence[int]) -> Groups:
    """The outline in which ``jobs`` hold no rows, and theirs go to the summary above."""
    dissolved = set(jobs)

    def flattened(outer: int) -> list[int]:
        rows = []
        for inner in groups[outer]:
            rows += [inner, *flattened(inner)] if inner in dissolved else [inner]
        return rows

    return {outer: flattened(outer) for outer in groups if outer not in dissolved}


def _awaited(entry: Entry) -> set[str]:
    return {n for n in entry.after if not isinstance(n, WrittenLink) or n.type == "FS"}


def _is_shorter(first: str, second: str) -> bool:
    a, b = _AMOUNT.fullmatch(first), _AMOUNT.fullmatch(second)
    return bool(a and b and a[2] == b[2] and 0 < float(a[1]) < float(b[1]))
