"""Finds the columns that could give the durations, and what their cells count."""

import re
from fractions import Fraction

from p2asp.messages.wording import quoted
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.plans.columns import Column, Columns
from p2asp.readers.roles.finding import column_option
from p2asp.readers.roles.headings import header_words, plan_role
from p2asp.readers.roles.vocabulary import DOUBTFUL
from p2asp.readers.text.length_text import UNITS, Term, parse_length, with_either_mark
from p2asp.readers.text.words import folded, words

NUMBER = r"([0-9]+(?:\.[0-9]+)?)"
RANGE = re.compile(rf"{NUMBER} ?(?:[-–~]|to) ?{NUMBER}( ?\D*)")
LETTERED = (("a", "m", "b"), ("o", "m", "p"), ("to", "tm", "tp"))  # Columns of three estimates.

# One letter proves nothing: 5m may be metres.
_SPELT_UNIT = re.compile(r"[0-9][0-9.,]* ?(?:[^\W\d_]{3,}|d|[^\x00-\x7f]+)\??")
_OTHER_LENGTHS = re.compile("slack|float|delay|varia|actual|spent|timeout|age|buffer|every|freq")
_QUANTITIES = words("quantity qty menge quantité cantidad quantidade quantità количество 数量")
_THREE_DECIMALS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{2}(0$|[0-9] ?[^\d.])")
_OF_UNITS = re.compile(
    r"\W*|per|in|(column|unnamed:?) ?[0-9]+"
    r"|.*\b(units?|duration|measure|mass|mesure|medida|misura)\b.*"
)
_REPEATS = re.compile("freq|repeat|recur|every|interval|cycle|rate|bill")


def duration_candidates(columns: Columns) -> list[Column]:
    """The likeliest first."""
    named = [
        column
        for column in columns.all("duration")
        if not column.is_guess or column.heading.rank < DOUBTFUL or column.mostly(is_length)
    ]
    # Beside "Days", "Hours" is effort.
    named.sort(key=lambda column: (column.heading.rank, column.heading.unit == "hour"))
    elapsed = [column for column in named if column.heading.is_elapsed]
    worked = [
        column
        for column in named
        if elapsed and not column.heading.is_elapsed
        if column.heading.rank < DOUBTFUL or column.heading.unit == elapsed[0].heading.unit
    ]
    if worked:  # The time that passed includes the weekends of the file's own schedule.
        return elapsed if columns.options.slot == "day" else worked
    return named or _stand_ins(columns)


def _stand_ins(columns: Columns) -> list[Column]:
    """With no column named for durations: the middle of three estimates, what remains,
    or the one column that holds lengths.
    """
    if "duration" in columns.chosen or columns.draft.is_explicit:
        return []
    names = {name.lower(): name for name in columns.names}
    middles = [names[letters[1]] for letters in LETTERED if all(map(names.get, letters))]
    found = [columns.named("duration", name) for name in middles] or columns.all("remaining")
    found = found or _with_units(columns) or _only_numbers(columns)
    fitting = (column for column in found if column.cells and column.mostly(is_length))
    return [column._replace(role="duration", is_guess=True) for column in fitting][:1]


def _with_units(columns: Columns) -> list[Column]:
    def has_unit(value: object) -> bool:
        return isinstance(value, str) and bool(_SPELT_UNIT.fullmatch(value)) and is_length(value)

    if not columns.draft.layout.names or (columns.all("start") and columns.all("finish")):
        return []
    names = {n for e in columns.draft.entries[:10] for n, v in e.attributes.items() if has_unit(v)}
    unknown = [n for n in names if not plan_role(n) and not _OTHER_LENGTHS.search(folded(n))]
    found = [c for name in unknown if (c := columns.named("duration", name)).mostly(has_unit)]
    return found if len(found) == 1 else []


def _only_numbers(columns: Columns) -> list[Column]:
    """In a table with no header, the one column of amounts that does not just count the rows."""
    layout, count = columns.draft.layout, len(columns.draft.entries)
    if not layout.names or layout.has_header:
        return []
    countings = ([*range(count)], [*range(1, count + 1)]) if count > 3 else ()
    found = []
    for name in columns.names:
        column = columns.named("duration", name)
        values = [value for _, value in column.cells]
        is_free = name not in columns.picked.values() and values not in countings
        if is_free and 2 * len(values) > count and all(map(_is_duration, values)):
            found.append(column)
    return found if len(found) == 1 else []


def _is_duration(value: object) -> bool:
    length = with_either_mark(value)
    return length is not None and all(t.amount >= 0 and t.unit in (None, *UNITS) for t in length)


def unit_column(columns: Columns, durations: Column) -> Column | None:
    """The column with each row's unit: by its name, or as the next one if that says no other."""
    names = columns.draft.layout.names
    if not names or "unit" in columns.chosen:
        return columns.first("unit", unit_in)
    after = names.index(durations.name) + 1 if durations.name in names else 0
    neighbour = "".join(names[after : after + 1]) or f"column {after + 1}"
    has_quantities = any(_QUANTITIES.intersection(header_words(name)) for name in names)
    named = columns.first("unit", unit_in)
    if named and not (has_quantities and named.heading.rank):
        return named
    if named and named.name == neighbour:  # Beside a quantity, the "Unit" m is a metre.
        is_time = all(unit_in(value) and value not in ("m", "M") for _, value in named.cells)
        taken, other = ("durations", "quantities") if is_time else ("quantities", "durations")
        columns.draft.notes.warn(
            f"{quoted(named.name)} was taken as the unit of the {taken}. If it is that of the "
            f"{other}, give {column_option('unit', '' if is_time else named.name)}"
        )
        return named if is_time else None
    if durations.heading.unit or not any(map(_is_bare, (value for _, value in durations.cells))):
        return None
    for name in sorted(columns.names, key=lambda name: name != neighbour):
        column = columns.named("unit", name, is_guess=True)
        cells = {str(value) for _, value in column.cells}
        if not cells or not all(map(unit_in, cells)) or _REPEATS.search(folded(name)):
            continue
        # A lone letter may as well be a size, a priority or a mark in a chart.
        is_spelt = any(len(cell) > 1 or not cell.isascii() for cell in cells)
        if plan_role(name) or not (is_spelt or (name == neighbour and cells & {"h", "d"})):
            continue
        if name == neighbour and _OF_UNITS.fullmatch(folded(name)):
            return column
        columns.draft.notes.warn(
            f"{quoted(name)} holds units of time, and was not used. If they belong to "
            f"{quoted(durations.name)}, give {column_option('unit', name)}."
        )
    return None


def unit_in(value: object) -> Term | None:
    """One of the unit that a cell such as ``hrs`` or ``calendar day(s)`` names."""
    is_word = isinstance(value, str) and value[:1].isalpha()
    length = parse_length(f"1 {value}", "the unit", ".") if is_word else None
    return length[0] if length and len(length) == 1 and length[0].unit in UNITS else None


def _is_bare(value: object) -> bool:
    return any(term.unit is None for term in with_either_mark(value) or ())


def is_length(value: object) -> bool:
    if isinstance(value, str) and (ends := RANGE.fullmatch(value)):
        value = ends[2] + ends[3]
    return with_either_mark(value) is not None


def decimal_mark(column: Column, draft: Draft) -> str | None:
    """The mark that the column's own cells show, as 0.25 or 2,5 does and 1,250 does not."""
    texts = {str(value) for _, value in column.cells if type(value) is not int}
    marks = {
        m[1] for text in texts if (m := re.search(r"(?:\b0|[0-9](?!.[0-9]{3}\b))([.,])[0-9]", text))
    }
    content = draft.layout.origin.content if draft.layout.origin else None
    # Where a comma is the decimal mark, programs do not separate cells with it.
    is_by_commas = isinstance(content, tuple) and content[1] == ","
    doubtful = sorted(filter(_THREE_DECIMALS.match, texts))
    if not marks and doubtful and is_by_commas and not any("," in text for text in texts):
        draft.notes.warn(
            f"the point in durations such as {quoted(doubtful[0])} was read as the decimal mark. "
            "If it marks thousands, give --decimal ,"
        )
        return "."
    return marks.pop() if len(marks) == 1 else None


def from_jira_seconds(column: Column, draft: Draft) -> Column:
    """``column`` in hours, if it is one of Jira's estimates and holds seconds."""
    is_jiras = re.search("(original|remaining) estimate", column.name.lower())
    if not is_jiras or not all(type(n) is int and n % 300 == 0 for _, n in column.cells):
        return column
    draft.notes.tell(f"{quoted(column.name)} was read as seconds, as Jira writes it.")
    return column._replace(cells=[(e, (Term(Fraction(n, 3600), "hour"),)) for e, n in column.cells])
