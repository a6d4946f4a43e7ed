"""Finds a table's header: the first row that names the columns under it.

Two things speak for a row, and add up to its points: the known names in it, and its cells'
contrast with their columns. Whatever stands above it must then be no part of the table. So

- a comment, a title or a Gantt chart's timeline makes no claim unless it holds known names;
- properties such as "Name, Apollo" look like a header, and give way to a clear one under them;
- a row as wide as a later one is probably data, which only convincing names can outweigh.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from p2asp.readers import limits
from p2asp.readers.roles.headings import plan_role
from p2asp.readers.tables.contrast import BLENDS_IN, cells_of, contrasts, full_columns, is_all_words
from p2asp.readers.tables.dated import our_columns
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.text.text_cells import trimmed

# The weight of the names among a row's cells: about 2 for each that is known.
HeaderScore = Callable[[Sequence[str]], int]
CONVINCING = 4

_ROWS_SEARCHED = 60
_ROWS_COMPARED = 25
_MOST_PROPERTIES = 20
_PAIR = 2  # The cells of one property.
_MOST_DOUBT = 3  # Each row above that is as wide costs a point, up to this many.


def find_table(rows: Iterable[Row], unit: str, score: HeaderScore, *, dated: bool = False) -> Table:
    """The table under the best header among the first rows, or all rows if none is a header.

    The columns that ``solve`` added are no part of it, unless ``dated`` asks for them.
    """
    rest = _with_content(rows)
    head = list(islice(rest, _ROWS_SEARCHED + _ROWS_COMPARED))
    marked = next((n for n, row in enumerate(head) if our_columns(row.cells)), None)
    if marked is not None and not dated:
        ours = set(our_columns(head[marked].cells).values())
        theirs = (_without(row, ours) for row in chain(head[marked:], rest))
        rest = _with_content(chain(head[:marked], theirs))
        head, marked = list(islice(rest, _ROWS_SEARCHED + _ROWS_COMPARED)), None
    index, points = _Top(head, score).header() if marked is None else (marked, CONVINCING)
    if points:
        header = [" ".join(trimmed(cell).split()) for cell in head[index].cells]
        body = head[index + 1 :]
        return Table(
            unit, head[:index], header, head[index].number, points, body, chain(body, rest)
        )
    start = _count_titles(head)
    body = head[start:]
    header = numbered_columns(body)
    return Table(unit, head[:start], header, 0, 0, body, chain(body, rest))


def _without(row: Row, positions: set[int]) -> Row:
    cells = ["" if position in positions else cell for position, cell in enumerate(row.cells)]
    while cells and not cells[-1]:
        cells.pop()
    return Row(row.number, cells)


def numbered_columns(rows: Iterable[Row]) -> list[str]:
    """Names for the columns of a table that has no header."""
    return [f"column {n + 1}" for n in range(max((len(row.cells) for row in rows), default=0))]


class _Claim(NamedTuple):
    """A row's claim to be the header. The default stands for a table that has none."""

    place: int = 0  # Among the first rows.
    width: int = 0
    names: int = 0
    contrast: int = 0
    as_wide_above: int = 0

    @property
    def points(self) -> int:
        return self.names + self.contrast - min(self.as_wide_above, _MOST_DOUBT)

    @property
    def is_convincing(self) -> bool:
        return self.names >= CONVINCING

    def outweighs(self, earlier: "_Claim") -> bool:
        if not self.as_wide_above:
            return self.points > earlier.points
        # Names alone need a margin to turn an earlier header into a title.
        margin = 2 if earlier.points and self.contrast <= 0 else 0
        return self.is_convincing and self.points > earlier.points + margin

    def shows_to_be_a_property(self, earlier: "_Claim") -> bool:
        """Whether ``earlier`` is a pair such as "Name, Apollo", and this the header under it."""
        if earlier.width > _PAIR or earlier.is_convincing or self.contrast < 0:
            return False
        if self.is_convincing:
            return self.as_wide_above <= _MOST_DOUBT
        pairs_allowed = 1 if self.contrast else 0
        return 0 < earlier.names <= self.names and self.as_wide_above <= pairs_allowed


class _Top:
    """The first rows of a table, among which the header is if there is one."""

    def __init__(self, rows: Sequence[Row], score: HeaderScore) -> None:
        self.rows, self.score = rows, score
        self.cells = list(map(cells_of, rows))
        self.widths = [len(row.filled) for row in rows]

    def header(self) -> tuple[int, int]:
        """Its place and its points, which are 0 if no row is a header."""
        best = self._first_under_properties() or self._strongest()
        return (best.place, max(best.points, 1)) if best else (0, 0)

    def _strongest(self) -> _Claim | None:
        best = nobody = _Claim()
        for claim in filter(None, map(self._claim, range(len(self.rows[:_ROWS_SEARCHED])))):
            has_rows = claim.place + 1 < len(self.rows)
            if claim.outweighs(best) or (has_rows and claim.shows_to_be_a_property(best)):
                best = claim
                if best.is_convincing and best.contrast >= 0 and best.width == max(self.widths):
                    break  # A later row can only repeat it.
        return None if best is nobody else best

    def _claim(self, index: int) -> _Claim | None:
        row, width = self.rows[index], self.widths[index]
        texts = list(map(trimmed, row.cells))
        above = [n for n in range(index) if not self.rows[n].is_comment]
        as_wide = sum(self.widths[n] >= width for n in above)
        needs_names = as_wide or row.is_comment or not self._spans_the_columns(index)
        if needs_names and not self.score(texts):
            return None
        # Deep in a table, a row may be data that is most like the row before it.
        near = [index - 1, *self._below(index)] if as_wide > 1 else self._below(index)
        others = [self.cells[n] for n in near if self.rows[n].cells != row.cells]
        found = contrasts(self.cells[index], others)
        if as_wide:  # Jobs can be called "task" or "deadline", and then such cells name nothing.
            texts = ["" if found.get(n) == BLENDS_IN else text for n, text in enumerate(texts)]
        names, contrast = self.score(texts), sum(found.values())
        if names and not as_wide and is_all_words(self.cells[index]):
            contrast = max(contrast, 1 - names)  # Such a first row keeps at least one point.
        return _Claim(index, width, names, contrast, as_wide)

    def _spans_the_columns(self, index: int) -> bool:
        """A title has few cells, and a timeline has most of its cells beside the table."""
        own = self.cells[index].keys()
        full = full_columns([self.cells[n] for n in self._below(index)])
        if 2 * self.widths[index] <= max(len(full), _PAIR):
            return False
        beside = [position for position in own if position > max(full, default=position)]
        return full <= own or len(beside) <= max(_PAIR, 2 * len(own & full))

    def _first_under_properties(self) -> _Claim | None:
        for index in range(1, min(len(self.rows) - 1, _MOST_PROPERTIES)):
            if not self._are_properties(self.rows[index - 1].filled):
                return None
            if claim := self._clear_claim(index):
                return claim
        return None

    def _are_properties(self, texts: Sequence[str]) -> bool:
        """Whether keys and values take turns, where a header would have only names."""
        keys, values = texts[::2], texts[1::2]
        has_plain_values = not any(map(self._is_name, values))
        if len(texts) <= _PAIR:
            return keys[0].endswith(":") or (has_plain_values and self.score(texts) < CONVINCING)
        has_keys = all(self._is_name(key) or key.endswith(":") for key in keys)
        return has_keys and has_plain_values and len(keys) == len(values)

    def _clear_claim(self, index: int) -> _Claim | None:
        """The claim of a row under properties, if nothing speaks against it."""
        row, width, below = self.rows[index], self.widths[index], self._below(index)
        names = self.score(list(map(trimmed, row.cells)))
        if not names or any(other.filled == row.filled for other in self.rows[:index]):
            return None
        found = contrasts(self.cells[index], [self.cells[n] for n in below]).values()
        if BLENDS_IN in found or any(self.widths[n] > width for n in below):
            return None
        claim = _Claim(index, width, names, sum(found))
        if width == 1:
            is_clear = names > 1 and min(self.widths[:index]) > 1
        else:
            is_set_apart = width > _PAIR or row.number > self.rows[index - 1].number + 1
            is_named = claim.is_convincing or all(map(self._is_name, row.filled))
            is_clear = is_named or (is_set_apart and claim.contrast > 1)
        return claim if is_clear else None

    def _is_name(self, text: str) -> bool:
        return bool(self.score([text]) or plan_role(text))

    def _below(self, index: int) -> Sequence[int]:
        return range(index + 1, min(index + 1 + _ROWS_COMPARED, len(self.rows)))


def _count_titles(head: Sequence[Row]) -> int:
    """Above a table with no header, a title is a lone cell that no other row mentions."""
    for index, row in enumerate(head):
        if row.is_comment:
            continue
        text, *others = row.filled
        below = head[index + 1 :]
        is_phrase = " " in text or all(len(other.filled) > 2 for other in below)
        if others or not is_phrase or any(text in cell for r in below for cell in r.cells):
            return index
    return 0


def _with_content(rows: Iterable[Row]) -> Iterator[Row]:
    cells = 0
    for row in rows:
        cells += len(row.cells)
        limits.ROWS.check(row.number)
        limits.COLUMNS.check(len(row.cells))
        limits.ELEMENTS.check(cells)
        if any(map(trimmed, row.cells)):
            yield row
