"""The usual names of columns and fields. Within a role, the surest name comes first."""

import difflib
import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def normal(name: str) -> str:
    """``name`` without case, spaces, punctuation or the accents of Latin letters."""
    letters = unicodedata.normalize("NFD", name[:200].casefold())
    plain = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", letters)
    return re.sub(r"[^\w#№]|_", "", unicodedata.normalize("NFC", plain))


def _names(text: str) -> tuple[str, ...]:
    return tuple(map(normal, text.split()))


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
_OTHER_IDS = _names("""
    wbsid wbscode wbs# código codice cod kod nummer número n° nº 番号 编号 序号 工作代号 번호
""")
_OTHER_TITLES = _names("""
    actividad atividade attività activité aktivität activiteit aktivitet czynność tarefa taak
    zadanie nom nombre nome naam nazwa nombredetarea nomdelatâche nomedatarefa nomeattività
    タスク タスク名 作業 作業名 任务 任务名称 工作名称 작업 작업명 작업이름 이름
""")
_AFTER = _names("""
    after predecessors predecessor pred preds immediatepredecessors immediatepredecessor
    precedingactivities precedingactivity precedingtasks precededby precedence precedents
    prerequisites prerequisite prereqs prereq dependson dependentupon dependenton depends
    dependencies dependency deps dep blockedby isblockedby blockers blocker waitsfor waitfor
    waitingon requires needs parents upstream follows inwardissuelinkblocks
    предшественники зависимости зависитот после vorgänger prédécesseurs predecesoras predecesores
    prédécesseur predecesor predecesora predecessoras predecessores predecessori antecesores
    antécédents voorgangers poprzedniki 先行タスク 前置任务 紧前工作 선행작업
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
    "id": (*_SURE_IDS, *_NUMBERINGS, *_THINGS, *_TITLES, *_OTHER_IDS, *_OTHER_TITLES),
    "label": ("label", *_TITLES, *_OTHER_TITLES),
    "deadline": _names("""
        deadline deadlines due duedate dueby dueon dueat duetime dueday dueslot dueweek
        deadlinedate deadlineslot deadlineday datedue finishby finishnolaterthan completeby
        срок дедлайн крайнийсрок frist fällig fälligkeit échéance fechalímite
        stichtag fälligkeitsdatum datelimite datalimite scadenza 期限 截止日期 마감일
    """),
    "release": _names("""
        release releases releasetime releasedate releaseslot releaseday notbefore earlieststart
        earlieststartdate startnoearlierthan availablefrom readytime readydate
    """),
    "after": _with_ids(_AFTER),
    "before": _with_ids(_BEFORE),
}
_RANKS = {role: {name: names.index(name) for name in names} for role, names in NAMES.items()}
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

_NONE = """
    - -- --- – — none null nil nan na n/a нет 无 なし 없음
    keine aucun aucune ninguna ninguno nenhuma nenhum nessuna
"""
NOTHING = frozenset(("", *_NONE.split()))


@lru_cache(maxsize=4096)
def rank(name: str, role: str) -> int | None:
    """How usual ``name`` is for ``role``, from 0; None if it is not one of its names."""
    ranks = _RANKS[role]
    if normal(name) in ranks:
        return ranks[normal(name)]
    unqualified = normal(re.sub(r"[(\[].*", "", name[:200]))  # As in "Due (days)".
    if unqualified in ranks:
        return len(ranks) + ranks[unqualified]
    if role in ("after", "before") and (stem := unqualified.rstrip("0123456789")) in ranks:
        return len(ranks) + ranks[stem]  # As in "Predecessor 2".
    if role in ("id", "label") and " / " in name:  # As in "Phase / Activity".
        known = [ranks[word] for word in map(normal, name[:200].split(" / ")) if word in ranks]
        return 2 * len(ranks) + min(known) if known else None
    if role == "id" and re.fullmatch(r"[^\W\d]id", normal(name)):  # As in "Tid".
        return len(_SURE_IDS)
    return None


def hinted_direction(name: str) -> str | None:
    """ "after" or "before", if ``name`` has the root of a word for such links in any language."""
    word = normal(name)
    role = next((role for role, roots in _LINK_ROOTS.items() if roots.search(word)), None)
    resembled = role or resembled_role(name)
    return resembled if resembled in _LINK_ROOTS else None


def names_something_else(name: str) -> bool:
    """Whether ``name`` says that its column holds no links, though it may well hold ids."""
    word = normal(name)
    if _ABOUT_LINKS.search(word):
        return True
    return bool(_OTHER_THINGS.search(word)) and not hinted_direction(name)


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
_LINK_ROOTS = {
    "before": re.compile(
        "succes|suces|nachfolg|opvolg|następ|dependents|dependants|requiredfor|prerequisite(for|of)"
        "|^next|suivant|siguiente|последов|後続|后续|紧后|후행"
    ),
    "after": re.compile(
        "pred[ei]?c|pred[ei]s|preced|antece|anteri|prereq|prerreq|depend|abhang|vorg[ae]e?nger"
        "|voraussetz|voorgang|afhank|poprzed|predch|^prev|^prior(?!i)|after|waits?(for|on)"
        "|предш|завис|先行|依存|前置|紧前|依赖|선행"
    ),
}
_ABOUT_LINKS = re.compile(
    "coreq|(count|types?|kind|lag|status)$|^(n|num|no|number)(of)?(pred|succ|dep|prereq)|^has"
)
_OTHER_THINGS = re.compile(
    "durat|durac|duree|durata|dauer|tiempo|tempo|temps|czas|hours|days|weeks?|time|effort|estimat"
    "|optimis|pessimis|likely|cost|price|weight|points|size|amount|quantity|slack|float|percent"
    "|level|nivel|niveau|ebene|depth|indent|priori|rank|order|phase|fase|stage|sprint|term|group"
    "|parent|padre|epic|ubergeordnet|subtask|relat(ed|es)|duplicate|conflict|exclu|parallel|same"
    "|concurrent|machine|resource|owner|assign|team|worker|start|finish|note|comment|descri"
    "|длительн|уровень|приоритет|родител|期間|日数|工期|親|기간"
)
