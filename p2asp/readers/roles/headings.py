"""Says which roles a column's name is usual for, and what else the name tells."""

import re
from functools import lru_cache
from typing import NamedTuple

from p2asp.readers.roles.vocabulary import DOUBTFUL, ROLES, SURE_IDS, VAGUE
from p2asp.readers.text.length_text import ELAPSED, WORKING, unit_named
from p2asp.readers.text.words import folded, normal, words

_PLAN_NAMES = {
    name: (key, rank)
    for key, role in ROLES.items()
    if role.is_of_plan
    for name, rank in role.ranks.items()
}
_PLURAL_UNITS = words("""
    days workdays hours hrs weeks wks months minutes mins seconds secs tage arbeitstage stunden
    wochen jours heures semaines días horas semanas giorni dagen uren дни дней часы часов
    工时 小时
""")
_BESIDE_A_UNIT = words("required needed tocomplete tofinish allocated total") | {""}
_FILLERS = words("""
    task activity job in of the no number working business en de des dos los em в
    actividad atividade attività activité tarea tarefa tâche la da
""")
_ELAPSED = words(ELAPSED)
_KINDS_OF_TIME = _ELAPSED | words(WORKING) | {"person", "man"}
_JOINED_KIND = re.compile(r"\b(man|person|work|working|calendar|kalender|arbeits)(\w{3,})")
_NOT_THE_DURATION = re.compile("actual|varia|format|type|pessimist|worst|crash|elapsed|min|max")
_WORD = re.compile(r"[^\W_]+")


class Heading(NamedTuple):
    role: str | None
    rank: int = 0
    unit: str | None = None
    is_elapsed: bool = False


@lru_cache(maxsize=4096)
def rank(name: str, role: str) -> int | None:
    """How usual ``name`` is for ``role``, from 0; None if it is not one of its names.

    A plan's column may have further words, as in "Task duration in days". The columns that make
    the list of jobs may not, because there "Task" is itself a name.
    """
    if ROLES[role].is_of_plan:
        return heading(name).rank if heading(name).role == role else None
    ranks = ROLES[role].ranks
    if normal(name) in ranks:
        return ranks[normal(name)]
    bare = normal(unqualified(name))  # As in "Due (days)".
    for stem in (bare, bare.rstrip("0123456789")) if ROLES[role].is_numbered else (bare,):
        if stem in ranks:
            return len(ranks) + ranks[stem]
    if role in ("id", "label") and " / " in name:  # As in "Phase / Activity".
        known = [ranks[word] for word in map(normal, name[:200].split(" / ")) if word in ranks]
        return 2 * len(ranks) + min(known) if known else None
    if role == "id" and re.fullmatch(r"[^\W\d]id", normal(name)):  # As in "Tid".
        return len(SURE_IDS)
    return None


def unqualified(name: str) -> str:
    """``name`` up to its first bracket."""
    return re.sub(r"[(\[].*", "", name[:200])


def plan_role(header: str) -> str | None:
    """The role in a plan that ``header`` is a usual name for."""
    return heading(header).role


def header_words(header: str) -> list[str]:
    """The words of a name such as ``Team name`` or ``dateFrom``, without what is in brackets."""
    return _WORD.findall(re.sub(r"[(\[].*", "", _spaced(header)))


def _spaced(header: str) -> str:
    return folded(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header[:200]))


def _parted(word: re.Match[str]) -> str:
    """``workhours`` as two words."""
    return f"{word[1]} {word[2]}" if unit_named(word[2]) else word[0]


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    """What a name such as ``Duration (days)`` or ``expectedHours`` says."""
    text = _spaced(header)
    found = _WORD.findall(_JOINED_KIND.sub(_parted, text))
    # One letter is a unit only after a name, as in "Duration (h)". In PERT, m and t are estimates.
    units = [
        w for at, w in enumerate(found) if unit_named(w) and (at or len(w) > 2 or not w.isascii())
    ]
    units = [word for word in units if word not in ("m", "t", "o")]
    unit = unit_named(units[-1]) if units else None
    is_elapsed = bool(unit) and not _ELAPSED.isdisjoint(found)
    # "Elapsed hours" is time that was spent, but "Duration (elapsed hours)" is not.
    dropped = _FILLERS | ({*units, *_KINDS_OF_TIME} - {"elapsed"} if unit else set())
    whole = "".join(word for word in found if word not in dropped)
    outside = header_words(header)
    for name in (whole, "".join(word for word in outside if word not in dropped)):
        role, place = _PLAN_NAMES.get(name, (None, 0))
        if role and ROLES[role].has_unit:
            return Heading(role, place, unit, is_elapsed)
        if role and units in ([], ["s"]):  # As in "Owner(s)".
            return Heading(role, place)
    role, place = _PLAN_NAMES.get(whole.rstrip("0123456789"), (None, 0))
    if role and ROLES[role].is_numbered and not unit:
        return Heading(role, place)
    if unit and whole in ("remaining", "left"):
        return Heading("remaining", 1, unit, is_elapsed)
    if whole in _BESIDE_A_UNIT and not _PLURAL_UNITS.isdisjoint(units):
        return Heading("duration", DOUBTFUL, unit, is_elapsed)  # "Days", but not "Day".
    if "duration" in whole and not _NOT_THE_DURATION.search(whole):
        return Heading("duration", VAGUE, unit, is_elapsed)
    return Heading("percent" if text.strip() == "%" else None, 0, unit, is_elapsed)
