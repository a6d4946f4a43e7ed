"""The usual names of columns and fields. Within a role, the surest name comes first."""

import difflib
import re
import unicodedata
from functools import lru_cache


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


_THINGS = _names("job task issue activity node course ticket item step package module workitem")
_SURE_IDS = (
    *_names("id key issuekey"),
    *(thing + ending for ending in ("id", "key", "code") for thing in _THINGS),
    *_names("identifier uid uniqueid код идентификатор ид"),
)
_NUMBERINGS = (
    *(thing + ending for ending in ("no", "number", "nr", "#") for thing in _THINGS[:4]),
    *_names("code # no nr num number № номер wbs ref"),
)
_TITLES = (
    *(thing + "name" for thing in _THINGS),
    *_names("name title summary coursetitle tasktitle job task activity jobs tasks activities"),
    *_names("задача работа название названиезадачи aufgabe vorgang vorgangsname tâche tarea"),
)
_AFTER = _names("""
    after predecessors predecessor pred preds immediatepredecessors immediatepredecessor
    precedingactivities precedingactivity precedingtasks precededby precedence precedents
    prerequisites prerequisite prereqs prereq dependson dependentupon dependenton depends
    dependencies dependency deps dep blockedby isblockedby blockers blocker waitsfor waitfor
    waitingon requires needs parents upstream follows inwardissuelinkblocks
    предшественники зависимости зависитот после vorgänger prédécesseurs predecesoras predecesores
""")
_BEFORE = _names("""
    successors successor succ succs immediatesuccessors blocks blocking before precedes
    followedby dependents requiredby neededby children downstream outwardissuelinkblocks
    последователи nachfolger successeurs sucesoras sucesores
""")


def _with_ids(names: tuple[str, ...]) -> tuple[str, ...]:
    endings = _names("id ids task tasks taskid taskids jobs activities activity courses keys list")
    return (*names, *(name + ending for name in names for ending in endings))


NAMES = {
    "id": (*_SURE_IDS, *_NUMBERINGS, *_THINGS, *_TITLES),
    "label": ("label", *_TITLES),
    "deadline": _names("""
        deadline deadlines due duedate dueby dueon dueat duetime dueday dueslot dueweek
        deadlinedate deadlineslot deadlineday datedue finishby finishnolaterthan
        срок дедлайн крайнийсрок frist fällig fälligkeit échéance fechalímite
    """),
    "release": _names("""
        release releases releasetime releasedate releaseslot releaseday notbefore earlieststart
        earlieststartdate startnoearlierthan availablefrom readytime readydate
    """),
    "after": _with_ids(_AFTER),
    "before": _with_ids(_BEFORE),
}
_RANKS = {role: {name: names.index(name) for name in names} for role, names in NAMES.items()}
SURE_IDS = frozenset(_SURE_IDS)
FINISHES = _names("finish finishdate end enddate targetdate")

# The columns of an edge list: the job that comes first, then the job that waits.
_ENDS = """
    source:target from:to src:dst src:dest source:destination u:v tail:head parent:child
    before:after predecessor:successor pred:succ upstream:downstream prerequisite:dependent
    dependency:dependent blocker:blocked first:then
"""
EDGE_ENDS = [
    (first + ending, second + ending)
    for first, second in (pair.split(":") for pair in _ENDS.split())
    for ending in ("", "id", "task", "job", "node")
]

NOTHING = frozenset(
    ("", "-", "--", "---", "–", "—", "none", "null", "nil", "nan", "na", "n/a", "нет")
)
DURATION = re.compile(
    r"(task|activity)?(duration.*|time)|runtime(inseconds)?|processingtime|длительность"
)
RESOURCE = re.compile(r"resources?(names?|initials)?|workers?|assignees?|assignedto|ресурсы")


@lru_cache(maxsize=4096)
def normal(name: str) -> str:
    """``name`` without case, spaces or punctuation."""
    return re.sub(r"[^\w#№]|_", "", unicodedata.normalize("NFC", name[:200]).casefold())


@lru_cache(maxsize=4096)
def rank(name: str, role: str) -> int | None:
    """How usual ``name`` is for ``role``, from 0; None if it is not one of its names."""
    ranks = _RANKS[role]
    if normal(name) in ranks:
        return ranks[normal(name)]
    unqualified = normal(re.sub(r"[(\[].*", "", name[:200]))  # As in "Due (days)".
    if unqualified in ranks:
        return len(ranks) + ranks[unqualified]
    if role == "id" and re.fullmatch(r"[^\W\d]id", normal(name)):  # As in "Tid".
        return len(_SURE_IDS)
    return None


def resembled_role(name: str) -> str | None:
    """The role of a time or dependency column that ``name`` is, or nearly is, a name for."""
    word = normal(re.sub(r"[(\[].*", "", name[:200]))
    if "coreq" in word:
        return None
    for role, stems in _STEMS.items():
        near = difflib.get_close_matches(word, stems, n=1, cutoff=0.8) if len(word) > 3 else []
        if rank(name, role) is not None or near or any(s in word for s in stems if len(s) > 6):
            return role
    return None


_STEMS = {
    "deadline": _names("deadline duedate"),
    "release": _names("release"),
    "after": _names("after predecessor prerequisite dependson dependenc dependencies blockedby"),
    "before": _names("successor"),
}
