"""Finds the links of a table in which no column has a known name for them."""

from collections.abc import Sequence
from typing import NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.notes import Notes
from p2asp.readers.roles.finding import column_option
from p2asp.readers.roles.hints import hinted_direction
from p2asp.readers.tables.evidence import Evidence, Fit


class _Candidate(NamedTuple):
    """One column, with those to its right into which its lists run on."""

    columns: list[int]
    name: str
    fit: Fit

    @property
    def hint(self) -> str | None:
        return hinted_direction(self.name)


def find_links(
    evidence: Evidence, keys: list[int], spare: list[int], aliases: list[int], notes: Notes
) -> dict[str, list[int]]:
    """The columns among ``spare`` whose entries are the ids in one of the columns ``keys``."""
    found: list[_Candidate] = []
    for position in spare:
        if not any(position in each.columns for each in found) and evidence.cells(position):
            found += _candidate(evidence, position, keys, spare, aliases)
    sure = [each for each in found if each.hint] or [
        each for each in found if not each.fit.is_numeric
    ]
    if chosen := sure or [each for each in found if _is_plainly_links(each, evidence)]:
        return _choose(chosen, notes)
    if doubtful := [each for each in found if _could_be_links(each.fit)]:
        name = doubtful[0].name
        role = "after" if doubtful[0].fit.upward else "before"
        raise InputError(
            f"the numbers in {quoted(name)} could be links to other jobs, or something else. "
            f"For links give {column_option(role, name)}; for none, --column after="
        )
    return {}


def _candidate(
    evidence: Evidence, position: int, keys: list[int], spare: list[int], aliases: list[int]
) -> list[_Candidate]:
    name = evidence.header[position]
    hint = hinted_direction(name)
    if not any(evidence.header[position:]):
        return []  # Beside the table, as the bars of a Gantt chart are.
    fits = {
        key: evidence.fit([position], key, {*aliases} - {key}) for key in keys if key != position
    }
    for key in sorted(fits, key=lambda key: -fits[key].share):
        fit = fits[key]
        # A column with a few unknown entries is still taken, so that those are reported.
        is_mostly = fit.share >= 0.7 and fit.resolved > 2 and not fit.is_numeric
        is_sound = fit.is_acyclic or (fit.upward > 0.8 and not fit.is_numeric)
        # Beside a column that is named as the id, one chance match elsewhere proves nothing.
        is_enough = len(fit.named_rows) > (bool(aliases) and key not in aliases)
        if fit.share >= 0.5 if hint else (is_enough and is_sound and (fit.is_whole or is_mostly)):
            columns = [position]
            while not evidence.table.header_row and _runs_on(evidence, columns[-1], key, spare):
                columns.append(columns[-1] + 1)
                fit.is_numeric = False
            return [_Candidate(columns, name or str(position + 1), fit)]
    if hint and all(text[0].isdigit() for _, text in evidence.cells(position)):
        return [_Candidate([position], name, Fit())]  # They may count rows.
    return []


def _runs_on(evidence: Evidence, position: int, key: int, spare: Sequence[int]) -> bool:
    """Whether the next column holds only further items of lists that were not put in quotes."""
    rows, following = (
        {number for number, _ in evidence.cells(p)} for p in (position, position + 1)
    )
    known = {number for number in following if number <= max(rows)}
    if position + 1 not in spare or position + 1 == key or not following or not known <= rows:
        return False
    return evidence.fit([position + 1], key).share >= 0.5


def _could_be_links(fit: Fit) -> bool:
    """Lone numbers that name only earlier or only later rows. A flag names just one."""
    is_one_way = fit.upward == 1 or (fit.upward == 0 and len(fit.links) > 2)
    return is_one_way and len(fit.named_rows) > 1


def _is_plainly_links(candidate: _Candidate, evidence: Evidence) -> bool:
    """Unlike a level or a priority, links leave the first job empty and name ever new rows."""
    links, cells = candidate.fit.links, evidence.cells(candidate.columns[0])
    if candidate.fit.upward < 1 or len(links) < len(cells):
        return False
    named = candidate.fit.named_rows
    return len(named) > 3 and len(named) >= 0.6 * len(links)


def _choose(candidates: Sequence[_Candidate], notes: Notes) -> dict[str, list[int]]:
    directions = [(_direction(each), each) for each in candidates]
    if all(each.hint for each in candidates):
        roles: dict[str, list[int]] = {}
        for role, each in directions:
            roles.setdefault(role or "after", []).extend(each.columns)
        return roles
    first, *others = sorted(candidates, key=lambda each: -each.fit.upward)
    mirrored = {(named, own) for own, named in first.fit.links}
    for other in others:
        if other.fit.upward > 0.5 or not other.fit.links & mirrored:
            raise InputError(
                f"both {quoted(first.name)} and {quoted(other.name)} name other jobs; choose the "
                f"prerequisites with {column_option('after', first.name)} or "
                + column_option("after", other.name)
            )
    if _direction(first) is None:
        raise InputError(
            f"{quoted(first.name)} names other jobs, but does not say which comes first. "
            f"Give {column_option('after', first.name)} if each job waits for those it names, "
            f"or {column_option('before', first.name)} if they wait for it. "
            "Pairs of jobs with no header need --format edges"
        )
    notes.warn(
        f"{quoted(first.name)} names earlier jobs, and was read as the prerequisites. If it holds "
        "something else, give --column after= or --column before=NAME."
    )
    return {"after": first.columns}


def _direction(candidate: _Candidate) -> str | None:
    """Plans list prerequisites first. Links to later rows may be successors, or newest first."""
    return candidate.hint or ("after" if candidate.fit.upward >= 0.75 else None)
