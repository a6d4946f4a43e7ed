"""A table with one dependency in each row."""

from collections.abc import Iterable, Mapping, Sequence

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.drafts.arrows import add_arrow, report_edge_fields
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.roles.headings import plan_role
from p2asp.readers.tables.grid import Row
from p2asp.readers.tables.rows import check_calculated
from p2asp.readers.text.text_cells import unguarded

# Fewer than in a job list: with no list of ids to go by, "nan" or "null" may well be a job.
_NO_JOB = ("-", "–", "—", "none", "n/a")
_NONES = ('cell such as "none" or "-"', 'cells such as "none" or "-"')


def read_edge_list(
    rows: Iterable[Row], names: Sequence[str], ends: tuple[int, int], draft: Draft
) -> None:
    """A row with one empty end adds a job and no edge."""
    header = [names[position] for position in ends]
    draft.notes.tell(f"Read as an edge list: {quoted(header[0])} comes before {quoted(header[1])}.")
    others = [(p, name or f"column {p + 1}") for p, name in enumerate(names) if p not in ends]
    fields: list[tuple[str, str]] = []
    for row in rows:
        check_calculated(row, ends, draft)
        if [row.cell(position) for position in ends] == header:
            continue
        if row.is_comment:
            draft.unused["comment", "comments"] += 1
            continue
        if row.runs_past(names):
            raise InputError(
                f"{draft.locate(row.number)}there are more cells than the header has columns; "
                "an edge list has one pair of jobs in each row"
            )
        texts = [row.cell(position).casefold() for position in ends]
        draft.unused[_NONES] += sum(text in _NO_JOB for text in texts)
        filled = (p for p, text in zip(ends, texts, strict=True) if text and text not in _NO_JOB)
        jobs = [unguarded(row.cells[position]) for position in filled]
        given = {name: text for position, name in others if (text := row.cell(position))}
        add_edge(draft, jobs, row.number, given)
        fields += given.items()
    report_edge_fields(draft, fields)
    if timed := [name for name in draft.links.fields if plan_role(name) == "duration"]:
        draft.notes.warn(
            f"{quoted(timed[0])} was left out, because each row is a link and not a job. If the "
            "arrows are the activities, list each with its duration and its predecessors."
        )
    if lists := [name for name in draft.by_id if "," in name or ";" in name]:
        draft.notes.warn(
            f"{quoted(lists[0])} was read as one job. If cells hold lists, give --column id=NAME "
            "and --column after=NAME or before=NAME."
        )


def add_edge(draft: Draft, jobs: Sequence[str], place: int, fields: Mapping[str, str]) -> None:
    """Adds those of ``jobs`` that are new, and if there are two, the edge between them."""
    for name in jobs:
        if name not in draft.by_id:
            draft.add(Entry(name, place))
    if len(jobs) == 2:
        add_arrow(draft, jobs[0], jobs[1], fields, is_typed=True)
