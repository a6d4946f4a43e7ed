"""Warns of columns that may well be part of the plan, but whose names leave the meaning open."""

import re
import shlex

from p2asp.messages.notes import NotAResource
from p2asp.messages.wording import listed, quoted
from p2asp.readers.plans.columns import Column, Columns, truth
from p2asp.readers.plans.spans import Spans, has_digit, is_date
from p2asp.readers.roles.finding import column_option
from p2asp.readers.roles.headings import header_words, plan_role
from p2asp.readers.text.length_text import ONE_DURATION
from p2asp.readers.text.words import caseless, words

_HOLDERS = words("""
    team teams crew crews squad gang group groups workgroup department departments dept division
    trade trades discipline contractor contractors subcontractor subcontractors vendor supplier
    company organization organisation agency party role roles
    resource resources owner assignee engineer technician operator foreman performer executor
    machine machines workstation workcenter workcentre room vehicle
    gruppe abteilung gewerk firma kolonne maschine équipe groupe département entreprise equipo grupo
    departamento cuadrilla contratista equipa empreiteiro squadra gruppo reparto ploeg afdeling
    zespół dział команда бригада группа отдел подрядчик チーム 部署 团队 部门 班组 팀 부서
""")
_OF_A_HOLDER = words("""
    s name names id code no assigned assignment to responsible owning lead leader in charge task
    job project work sub main primary required needed
""")
_ENDS = {
    "start": words("""
        from since begins beginning starting commence commences commencement kickoff
        von vom ab de du depuis desde dal da van vanaf od från fra с от
    """),
    "finish": words("""
        to until till til through thru finishes finishing ending stop
        bis à au jusqu hasta até al tot do по до
    """),
}
_OF_AN_END = words("""
    date dates day time week on at planned scheduled valid period task work datum fecha data дата
""")
_AMOUNTS = re.compile(
    r"r[0-9]{1,2}|(needs?|requires|res|resource|demand)[ _]\w{1,30}|\w{1,30}[ _](needed|demand)",
    re.IGNORECASE,
)
_IF_NAMES = (
    "If each name in it does one job at a time, give {}; if no column holds resources, give "
    "--column resources="
)
_IF_AMOUNTS = "If such a column holds the amounts of one, say how many there are with {}."
_PAIR = re.compile(r"(?!1/[248]|3/4)[0-9]+/[0-9]+ ?\w*")
_LIMITS = {"start": "release", "finish": "deadline"}


def warn_of_teams(columns: Columns) -> None:
    """A team may do one job at a time or many, and a group may be a mere heading."""
    if columns.draft.is_explicit or {"resources", "owner"} & columns.chosen.keys():
        return
    _warn_of_amounts(columns)
    # In a drawing, a node's group is its colour. In a trace, its machine is where it once ran.
    doubtful = () if columns.draft.layout.names else ("group", "machine", "machines")
    for column in _named(columns, "resources", _HOLDERS.difference(doubtful), _OF_A_HOLDER):
        if not all(truth(value) is not None and value != 1 for _, value in column.cells):
            option = column_option("resources", column.name)
            columns.draft.notes.append(NotAResource(column.name, _IF_NAMES.format(option)))


def _warn_of_amounts(columns: Columns) -> None:
    """A column of amounts is used only once its resource has a capacity."""
    used = {column.name for column in columns.used}
    names = [name for name in columns.names if _AMOUNTS.fullmatch(name) and name not in used]
    for name in names[:1] if columns.draft.layout.names else ():
        if all(type(value) is int for _, value in columns.named("resources", name).cells):
            option = f"--capacity {shlex.quote(name + '=N')}"
            columns.draft.notes.append(NotAResource(name, _IF_AMOUNTS.format(option)))


def warn_of_durations_by_choice(columns: Columns) -> None:
    """Of columns such as "Days (Ann)" where a job may choose Ann, and of durations such as 3/5."""
    lists = {tuple(names) for entry in columns.draft.entries for names in entry.one_of}
    if not (names := {caseless(name) for names in lists for name in names}):
        return
    a_name = re.compile(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, sorted(names)))})(?![^\W_])")
    used = {column.name for column in columns.used}
    unused = [name for name in columns.names if name not in used]
    found = [name for name in unused if caseless(name) in ("durations", "modes")]
    for header in unused:
        rest, count = a_name.subn(" ", caseless(header))
        found += [header] if count and plan_role(rest) == "duration" else []
    if found:
        columns.draft.notes.warn(f"the durations in {listed(found)} were not used. {ONE_DURATION}")
    cells = (cell for column in columns.used if column.role == "duration" for cell in column.cells)
    if pair := next((v for entry, v in cells if entry.one_of and _PAIR.fullmatch(str(v))), None):
        columns.draft.notes.warn(f"the duration {pair} was taken as a fraction. {ONE_DURATION}")


def warn_of_unused_times(columns: Columns, spans: Spans) -> None:
    """From and Until may be when a job runs, or the limits within which it must."""
    draft = columns.draft
    if draft.is_explicit:
        return
    found = []
    for role, known in (("start", spans.starts), ("finish", spans.finishes)):
        if not known and role not in columns.chosen:
            named = _named(columns, role, _ENDS[role], _OF_AN_END)
            found += [column for column in named if column.mostly(has_digit)][:1]
    # Numbers under From and To are more often places, or the nodes of a network.
    if len(found) < 2 or header_words(found[1].name) == ["to"]:
        found = [column for column in found if column.mostly(_is_date_or_time)]
    if not found:
        return
    options = " ".join(column_option(column.role, column.name) for column in found)
    limits = " ".join(
        column_option(_LIMITS[column.role], column.name)
        for column in found
        if _LIMITS[column.role] not in draft.layout.headers
    )
    draft.notes.warn(
        f"the times in {' and '.join(quoted(column.name) for column in found)} were not "
        f"used. If they say when jobs {' and '.join(column.role for column in found)}, give "
        f"{options} with --use durations."
        + f" If they are limits to keep, give {limits}."
        * bool(limits)
    )


def _named(
    columns: Columns, role: str, heads: frozenset[str], others: frozenset[str]
) -> list[Column]:
    """The unused columns whose names have one of ``heads``, and beside it only ``others``."""
    taken = {*columns.picked.values(), *(column.name for column in columns.used)}
    found = []
    for name in columns.names:
        parts = {word for word in header_words(name) if not word.isdigit()}
        if parts & heads and parts - heads <= others and name not in taken:
            found.append(columns.named(role, name))
    return [column for column in found if column.cells]


def _is_date_or_time(value: object) -> bool:
    return is_date(value) or bool(re.match(r"[0-9]{1,2}[:/][0-9]", str(value)))
