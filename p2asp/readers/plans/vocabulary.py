"""The usual names of a plan's columns. For each role, the surest group of names comes first."""

import re
from functools import lru_cache
from typing import NamedTuple

from p2asp.readers.text.length_text import ELAPSED, WORKING, folded, unit_named


def words(text: str) -> frozenset[str]:
    return frozenset(folded(text).split())


def _joined(firsts: str, seconds: str) -> str:
    pairs = [(first, second) for first in firsts.split() for second in [*seconds.split(), ""]]
    return " ".join(f"{first}{second} {second}{first}" for first, second in pairs)


_LENGTHS = "duration time estimate timeestimate"
_DURATIONS = """
    durations dur runtime processingtime executiontime dauer vorgangsdauer durée duración duração
    durata duur czastrwania varaktighet varighed varighet kesto süre durasi trvání длительность
    kestoaika időtartam διάρκεια
    продолжительность тривалість 工期 期間 期间 持续时间 所要時間 所要日数 日数 天数 기간 소요기간
"""
_NAMES = {
    "duration": (
        "duration",
        _DURATIONS,
        _joined("mostlikely likely mostprobable realistic wahrscheinlich másprobable", _LENGTHS),
        _joined("planned plan original orig scheduled normal", "duration dur"),
        _joined(
            "expected estimated est estimada estimée prévue geschätzte", f"{_LENGTHS} {_DURATIONS}"
        ),
        # From here on, a name may mean something else, so the cells must bear it out.
        """time normaltime plannedtime totaltime timerequired requiredtime timeneeded completiontime
        timetocomplete
        length estimate estimation timeestimate originalestimate tiempo tempo temps zeit время
        czas tijd waktu thờigian 时间 оценка""",
        "effort work estimatedeffort effortestimate aufwand arbeit esfuerzo трудозатраты 工数",
    ),
    "optimistic": (_joined("optimistic bestcase optimistisch optimista optimiste", _LENGTHS),),
    "unit": (
        "durationunit durationunits timeunit timeunits unittime zeiteinheit unidadtiempo",
        "unit units uom einheit unité unidad unidade unità eenheid jednostka единица 単位 单位",
    ),
    "milestone": ("milestone ismilestone meilenstein jalon hito marco веха",),
    "start": (
        """start startdate begin begindate plannedstart plannedstartdate scheduledstart starts
        datestart timelinestart targetstart customfieldstartdate startingdate
        anfang beginn startdatum début datedébut inicio fechainicio comienzo datainício
        inizio datainizio начало датаначала 開始 開始日
        开始时间 开始日期 시작 시작일""",
    ),
    "finish": (
        """finish finishdate end enddate plannedfinish plannedend plannedfinishdate plannedenddate
        scheduledfinish ends dateend timelineend targetend endingdate
        ende enddatum fertigstellen fin datefin fechafin término fim
        datafim fine datafine окончание датаокончания конец 終了 終了日
        完成时间 结束日期 종료 종료일""",
    ),
    "fixed": ("fixed", "fixedstart muststarton"),
    "hard": ("hard", "harddeadline"),
    "resources": (
        "uses",
        """resource resources resourcename resourcenames assignedresource assignedresources
        resourcesrequired
        requiredresources worker workers crew equipment ressource ressourcen ressourcennamen
        ressources nomsressources recurso recursos nombresrecursos nomesrecursos risorse nomirisorse
        zasoby nazwyzasobów ресурс ресурсы названияресурсов リソース
        リソース名 资源 资源名称 자원""",
        "resourceinitials",
    ),
    "owner": (
        """assignee assignees assigneename assigned assignedto assignedperson person people who
        member members teammember teammembers staff employee
        bearbeiter zugewiesen zugewiesenan assigné assignéà asignado asignadoa исполнитель
        исполнители 担当 担当者 执行人 담당 담당자""",
        """owner owners ownername ownedby responsible responsibleperson personresponsible
        responsibleparty responsibility personcharge pic verantwortlich verantwortlicher zuständig
        wer responsable responsables responsável responsabile encargado verantwoordelijke
        odpowiedzialny ответственный ответственные 负责人 责任人""",
        "lead coordinator developer",
    ),
    "status": (
        """status state statut état estado stato situação stan статус состояние
        状態 状态 ステータス 상태""",
    ),
    "percent": (
        _joined("percent pct percentage", "complete completed completion done progress")
        + """ complete completed completion done progress abgeschlossen fortschritt erledigt achevé
        avancement completado avance progreso concluído concluída completamento voltooid завершения
        выполнено прогресс готовность 達成率 進捗 進捗率 完成百分比 进度 진행률 완료""",
        "workcomplete finished isdone completedat completedon actualfinish actualend datecompleted",
    ),
    "remaining": (
        "remainingduration durationremaining verbleibendedauer restdauer",
        "remainingestimate",
    ),
    "constraint": (
        "constrainttype primaryconstraint",
        "constraint",
    ),
    "constraintdate": ("constraintdate primaryconstraintdate",),
    "active": ("active",),
    "lag": ("lag lags lagtime dependencylag predecessorlag zeitabstand",),
    "linktype": (
        "linktype dependencytype relationshiptype relationtype predecessortype",
        "relationship relation",
    ),
}
_RANKS = {
    name: (role, rank)
    for role, groups in _NAMES.items()
    for rank, names in reversed(list(enumerate(groups)))
    for name in words(names)
}
MOST_LIKELY, DOUBTFUL, EFFORT, VAGUE = 2, 5, 6, 7  # Ranks among the names for durations.
_PLURAL_UNITS = words("""
    days workdays hours hrs weeks wks months minutes mins seconds secs tage arbeitstage stunden
    wochen jours heures semaines días horas semanas giorni dagen uren дни дней часы часов
    工时 小时
""")
_BESIDE_A_UNIT = words("required needed tocomplete tofinish allocated total") | {""}
_TIMED_ROLES = ("duration", "optimistic", "remaining", "lag", "start", "finish", "fixed")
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
        if name in _RANKS and units == ["s"] and _RANKS[name][0] not in _TIMED_ROLES:
            return Heading(*_RANKS[name])  # As in "Owner(s)".
        if name in _RANKS and (not unit or _RANKS[name][0] in _TIMED_ROLES):
            return Heading(*_RANKS[name], unit, is_elapsed)
    role, rank = _RANKS.get(whole.rstrip("0123456789"), (None, 0))
    if role in ("owner", "resources") and not unit:  # As in "Owner 2".
        return Heading(role, rank)
    if unit and whole in ("remaining", "left"):
        return Heading("remaining", 1, unit, is_elapsed)
    if whole in _BESIDE_A_UNIT and not _PLURAL_UNITS.isdisjoint(units):
        return Heading("duration", DOUBTFUL, unit, is_elapsed)  # "Days", but not "Day".
    if "duration" in whole and not _NOT_THE_DURATION.search(whole):
        return Heading("duration", VAGUE, unit, is_elapsed)
    return Heading("percent" if text.strip() == "%" else None, 0, unit, is_elapsed)
