"""Finds the header: the row that does not fit the columns under it. Known names add weight."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from itertools import chain, islice
from typing import NamedTuple

from p2asp.readers import limits
from p2asp.readers.drafts.vocabulary import NOTHING
from p2asp.readers.plans.vocabulary import plan_role
from p2asp.readers.tables.dated import our_columns
from p2asp.readers.tables.grid import Row, Table
from p2asp.readers.text.text_cells import trimmed

# The weight of the names among a row's cells: about 2 for each that is known.
HeaderScore = Callable[[Sequence[str]], int]
CONVINCING = 4

_ROWS_SEARCHED = 60
_ROWS_COMPARED = 25
_COLUMNS_COMPARED = 60
_MOST_PROPERTIES = 20
_SEPARATOR = re.compile(r"\s*[,;|\n]\s*")
_NUMBER = re.compile(r"[-+\[($€£'#]*\d|\w{2,9}[.,]? \d+[-/.,] ?\d")  # Dates and "3 days" too.
_CODE = re.compile(r"""[\['"]*([A-Za-zА-Я]|[^\W\d]{1,8}[-_.]?\d[\w.+-]*)['"\]]*""")


class _Shape(Enum):
    NUMBER, CODE, WORDS = range(3)


class _Cell:
    def __init__(self, text: str) -> None:
        self.text = text
        self.items = {text, *_SEPARATOR.split(text[:500])}
        is_code = _CODE.fullmatch(_SEPARATOR.split(text[:40])[0])
        self.shape = (
            _Shape.NUMBER if _NUMBER.match(text) else _Shape.CODE if is_code else _Shape.WORDS
        )


_Cells = dict[int, _Cell]  # Those of a row that hold something, by position.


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
    index, points = _best_header(head, score) if marked is None else (marked, CONVINCING)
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
    """A row's claim to be the header."""

    place: int = 0  # Among the first rows.
    width: int = 0
    named: int = 0
    shaped: int = 0
    as_wide: int = 0  # How many rows above it are as wide, and so hardly titles.

    @property
    def points(self) -> int:
        return self.named + self.shaped - min(self.as_wide, 3)

    def beats(self, earlier: "_Claim", is_last: bool) -> bool:
        if earlier.width <= 2 and earlier.named < CONVINCING and self.shaped >= 0 and not is_last:
            # The earlier row may be a pair such as "Name, Apollo".
            if self.named >= CONVINCING and self.as_wide <= 3:
                return True
            if self.named >= earlier.named > 0 and self.as_wide <= bool(self.shaped):
                return True
        if not self.as_wide:
            return self.points > earlier.points
        # Names alone are not enough to turn an earlier header into a title.
        doubt = 2 if earlier.points and self.shaped <= 0 else 0
        return self.named >= CONVINCING and self.points - doubt > earlier.points


def _best_header(head: Sequence[Row], score: HeaderScore) -> tuple[int, int]:
    cells = list(map(_cells, head))
    widths = [len(row.filled) for row in head]
    if found := _header_under_properties(head, cells, score):
        return found
    best = _Claim()
    for index, row in enumerate(head[:_ROWS_SEARCHED]):
        as_wide = sum(width >= widths[index] for width in widths[:index])
        texts = list(map(trimmed, row.cells))
        is_narrow = 2 * widths[index] <= _usual_width(cells[index + 1 :])
        if (as_wide or is_narrow) and not score(texts):
            continue
        above = [index - 1] if as_wide > 1 else []
        near = [*above, *range(index + 1, min(index + 1 + _ROWS_COMPARED, len(head)))]
        votes = _votes(cells[index], [cells[n] for n in near if head[n].cells != row.cells])
        if as_wide:  # Jobs can be called "task" or "deadline", and then such cells name nothing.
            texts = ["" if votes.get(n, 0) < 0 else text for n, text in enumerate(texts)]
        named, shaped = score(texts), sum(votes.values())
        if named and not as_wide and _is_text(cells[index]):
            shaped = max(shaped, 1 - named)
        claim = _Claim(index, widths[index], named, shaped, as_wide)
        if claim.beats(best, is_last=index + 1 == len(head)):
            best = claim
            if named >= CONVINCING and shaped >= 0 and widths[index] == max(widths):
                break
    return best.place, max(best.points, int(best != _Claim()))


def _header_under_properties(
    head: Sequence[Row], cells: Sequence[_Cells], score: HeaderScore
) -> tuple[int, int] | None:
    """Lines such as "Name, Apollo" look like a header, unless a better one follows them."""

    def is_name(text: str) -> bool:
        return bool(score([text]) or plan_role(text))

    def are_properties(texts: Sequence[str]) -> bool:
        if len(texts) <= 2:
            is_pair = score(texts) < CONVINCING and not any(map(is_name, texts[1:]))
            return is_pair or texts[0].endswith(":")
        are_keys = all(is_name(text) or text.endswith(":") for text in texts[::2])
        return are_keys and not len(texts) % 2 and not any(map(is_name, texts[1::2]))

    for index in range(1, min(len(head) - 1, _MOST_PROPERTIES)):
        above, row, below = head[index - 1], head[index], head[index + 1 :][:_ROWS_COMPARED]
        if not are_properties(above.filled):
            return None
        named, width = score(list(map(trimmed, row.cells))), len(row.filled)
        if not named or any(other.filled == row.filled for other in head[:index]):
            continue
        votes = _votes(cells[index], cells[index + 1 :][:_ROWS_COMPARED]).values()
        if -1 in votes or any(len(other.filled) > width for other in below):
            continue
        if width == 1:
            is_header = named > 1 and all(len(other.filled) > 1 for other in head[:index])
        else:
            is_apart = row.number > above.number + 1 or width > 2
            is_named = named >= CONVINCING or all(map(is_name, row.filled))
            is_header = is_named or (is_apart and sum(votes) > 1)
        if is_header:
            return index, named + sum(votes)
    return None


def _cells(row: Row) -> _Cells:
    texts = enumerate(map(trimmed, row.cells[:_COLUMNS_COMPARED]))
    return {position: _Cell(text) for position, text in texts if text.casefold() not in NOTHING}


def _is_text(row: _Cells) -> bool:
    return all(cell.shape is _Shape.WORDS for cell in row.values())


def _votes(row: _Cells, others: Sequence[_Cells]) -> dict[int, int]:
    """By position: 1 for a cell that is unlike its column, and -1 for one that belongs in it."""
    columns: dict[int, list[_Cell]] = {}
    homes: dict[str, set[int]] = {}  # The columns in which each item occurs.
    for position, cell in chain.from_iterable(other.items() for other in others):
        columns.setdefault(position, []).append(cell)
        for item in cell.items:
            homes.setdefault(item, set()).add(position)
    votes = {}
    timeline = _timeline(row)
    for position, cell in row.items():
        column = columns.get(position, [])
        if position in timeline:
            continue
        seen = {home for item in cell.items for home in homes.get(item, ())}
        linked = _share_elsewhere(column, position, homes)
        shapes = Counter(other.shape for other in column)
        is_number = cell.shape is _Shape.NUMBER and (cell.shape in shapes or not column)
        if is_number or position in seen or (seen and (linked > 0.25 or len(column) < 3)):
            votes[position] = -1
        elif column:
            shape, count = shapes.most_common(1)[0]
            if shape is not _Shape.WORDS and count >= 0.7 * len(column):
                votes[position] = -1 if cell.shape is shape else 1
            elif cell.shape is _Shape.WORDS:
                votes[position] = int(linked >= 0.7)
    return votes


def _share_elsewhere(column: Sequence[_Cell], position: int, homes: dict[str, set[int]]) -> float:
    """The share of a column's cells that occur in another, as ids and links do."""
    found = sum(any(homes[item] - {position} for item in cell.items) for cell in column)
    return found / len(column) if column else 1


def _timeline(row: _Cells) -> set[int]:
    """The positions of the dates or numbers that head a Gantt chart at the end of a row."""
    run: list[int] = []
    for position in reversed(row):
        if row[position].shape is _Shape.WORDS:
            break
        run.append(position)
    return set(run) if len(run) > 2 and len(row) - len(run) > 1 else set()


def _usual_width(rows: Sequence[_Cells]) -> int:
    """The number of columns that nearly every row fills, and at least 2."""
    counts = Counter(chain.from_iterable(rows[:_ROWS_COMPARED]))
    return max(2, sum(count >= 0.8 * len(rows[:_ROWS_COMPARED]) for count in counts.values()))


def _count_titles(head: Sequence[Row]) -> int:
    """Above a table with no header, a title is a lone cell that no other row mentions."""
    for index, row in enumerate(head):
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
