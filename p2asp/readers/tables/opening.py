"""Opens a table that goes with an instance, such as its deadlines or a schedule."""

from collections.abc import Callable, Collection, Sequence

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed
from p2asp.readers.roles.finding import Roles
from p2asp.readers.tables.dated import our_columns
from p2asp.readers.tables.grid import Table
from p2asp.readers.tables.header import CONVINCING, HeaderScore
from p2asp.readers.tables.separated import separated_table
from p2asp.readers.text.source import Source


def open_table(source: Source, score: HeaderScore, *, dated: bool = False) -> Table:
    """``dated`` keeps the columns that ``solve`` added, and prefers a sheet that has them."""
    if not source.is_workbook:
        return separated_table(source.text, score, dated=dated)
    from p2asp.readers.tables.workbook import Workbook

    def likeness(table: Table) -> int:
        return CONVINCING + 1 if our_columns(table.header) else min(score(table.header), CONVINCING)

    book = Workbook(source.data, dated=dated)
    name, table = book.choose(None, score, likeness, "hide those that are not")
    source.notes += book.notes([name])
    return table


def open_with_roles(
    source: Source, find: Callable[[Sequence[str]], Roles], needs: str
) -> tuple[Table, Roles]:
    """A table of ids and something more. ``needs`` names such columns, for an error."""
    table = open_table(source, lambda names: score_of_pair(find(names)))
    roles = find(table.header)
    if "id" not in roles or len(roles) < 2:
        raise InputError(f"the header needs {needs}, but has {listed(table.header)}")
    return table, roles


def score_of_pair(roles: Collection[str]) -> int:
    """The score of a header that shows ``roles``: convincing with an id and something more."""
    return 2 * len(roles) if "id" in roles else min(len(roles), 1)
