"""The roles that a column or a field can play, and the usual names for each."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from p2asp.readers.text.words import folded, letters, normal


class Role(NamedTuple):
    ranks: dict[str, int]  # For each name, as ``spelling`` gives it. The surest has 0.
    spelling: Callable[[str], str] = normal
    # The others make the list of jobs. These are found afterwards, among the jobs' attributes.
    is_of_plan: bool = False
    has_unit: bool = False  # As in "Duration (days)".
    is_numbered: bool = False  # As in "Owner 2".
    is_choosable: bool = True  # With --column.
    aliases: str = ""  # What else --column may call it.


def _names(text: str) -> tuple[str, ...]:
    return tuple(map(normal, text.split()))


def _in_order(names: Sequence[str], **traits: Any) -> Role:
    """Each name is surer than the next."""
    return Role({name: names.index(name) for name in names}, **traits)


def _in_groups(*groups: str, **traits: Any) -> Role:
    """Each group of names is surer than the next."""
    ranked = reversed(list(enumerate(groups)))
    ranks = {name: rank for rank, names in ranked for name in folded(names).split()}
    return Role(ranks, letters, **traits)


_of_plan = partial(_in_groups, is_of_plan=True)


def _with_ids(names: tuple[str, ...]) -> tuple[str, ...]:
    endings = _names("id ids task tasks taskid taskids jobs activities activity courses keys list")
    return (*names, *(name + ending for name in names for ending in endings))


def _joined(firsts: str, seconds: str) -> str:
    pairs = [(first, second) for first in firsts.split() for second in [*seconds.split(), ""]]
    return " ".join(f"{first}{second} {second}{first}" for first, second in pairs)


_THINGS = _names("job task issue activity node course ticket item step package module workitem")
SURE_IDS = (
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
    taaknaam zadanie nom nombre nome naam nazwa nombredetarea nomdelatâche nomedatarefa nomeattività
    タスク タスク名 作業 作業名 任务 任务名称 工作名称 작업 작업명 작업이름 이름
""")
_DEADLINES = _names("""
    deadline deadlines due duedate dueby dueon dueat duetime dueday dueslot dueweek
    deadlinedate deadlineslot deadlineday datedue finishby finishnolaterthan completeby
    срок дедлайн крайнийсрок frist fällig fälligkeit échéance fechalímite
    stichtag fälligkeitsdatum datelimite datalimite scadenza 期限 截止日期 마감일
""")
_RELEASES = _names("""
    release releases releasetime releasedate releaseslot releaseday notbefore earlieststart
    earlieststartdate startnoearlierthan availablefrom readytime readydate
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
    voorafgaandetaken föregåendeaktiviteter foregåendeaktiviteter foregåendeopgaver edeltäjät
    předchůdci öncüller
""")
_BEFORE = _names("""
    successors successor succ succs immediatesuccessors blocks blocking before precedes
    followedby dependents requiredby neededby children downstream outwardissuelinkblocks
    последователи nachfolger successeurs sucesoras sucesores opvolgers opvolgendetaken
""")
_LENGTHS = "duration time estimate timeestimate"
_DURATIONS = """
    durations dur runtime processingtime executiontime dauer vorgangsdauer durée duración duração
    durata duur czastrwania varaktighet varighed varighet kesto süre durasi trvání длительность
    kestoaika időtartam διάρκεια
    продолжительность тривалість 工期 期間 期间 持续时间 所要時間 所要日数 日数 天数 기간 소요기간
"""

ROLES = {
    "id": _in_order((*SURE_IDS, *_NUMBERINGS, *_THINGS, *_TITLES, *_OTHER_IDS, *_OTHER_TITLES)),
    "label": _in_order(("label", *_TITLES, *_OTHER_TITLES)),
    "deadline": _in_order(_DEADLINES),
    "release": _in_order(_RELEASES),
    "after": _in_order(_with_ids(_AFTER), is_numbered=True),
    "before": _in_order(_with_ids(_BEFORE), is_numbered=True),
    "source": Role({}),  # An edge list's two columns are known only as a pair, by EDGE_ENDS.
    "target": Role({}),
    "outline": Role({}),  # Its cells count for more than its name: see tables/outline.py.
    "duration": _of_plan(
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
        has_unit=True,
    ),
    "unit": _of_plan(
        "durationunit durationunits timeunit timeunits unittime zeiteinheit unidadtiempo",
        "unit units uom einheit unité unidad unidade unità eenheid jednostka единица 単位 单位",
    ),
    "milestone": _of_plan("milestone ismilestone meilenstein jalon hito marco веха"),
    "start": _of_plan(
        """start startdate begin begindate plannedstart plannedstartdate scheduledstart starts
        datestart timelinestart targetstart customfieldstartdate startingdate
        anfang beginn startdatum début datedébut inicio fechainicio comienzo datainício
        inizio datainizio начало датаначала 開始 開始日
        开始时间 开始日期 시작 시작일""",
        has_unit=True,
    ),
    "finish": _of_plan(
        """finish finishdate end enddate plannedfinish plannedend plannedfinishdate plannedenddate
        scheduledfinish ends dateend timelineend targetend endingdate
        ende enddatum fertigstellen fin datefin fechafin término fim
        datafim fine datafine окончание датаокончания конец 終了 終了日
        完成时间 结束日期 종료 종료일""",
        has_unit=True,
        aliases="end",
    ),
    "owner": _of_plan(
        """assignee assignees assigneename assigned assignedto assignedperson person people who
        member members teammember teammembers staff employee
        bearbeiter zugewiesen zugewiesenan assigné assignéà asignado asignadoa исполнитель
        исполнители 担当 担当者 执行人 담당 담당자""",
        """owner owners ownername ownedby responsible responsibleperson personresponsible
        responsibleparty responsibility personcharge pic verantwortlich verantwortlicher zuständig
        wer responsable responsables responsável responsabile encargado verantwoordelijke
        odpowiedzialny ответственный ответственные 负责人 责任人""",
        "lead coordinator developer",
        is_numbered=True,
        aliases="assignee",
    ),
    "resources": _of_plan(
        "uses",
        """resource resources resourcename resourcenames assignedresource assignedresources
        resourcesrequired
        requiredresources worker workers crew equipment ressource ressourcen ressourcennamen
        ressources nomsressources recurso recursos nombresrecursos nomesrecursos risorse nomirisorse
        zasoby nazwyzasobów ресурс ресурсы названияресурсов リソース
        リソース名 资源 资源名称 자원""",
        "resourceinitials",
        is_numbered=True,
        aliases="resource uses",
    ),
    "lag": _of_plan("lag lags lagtime dependencylag predecessorlag zeitabstand", has_unit=True),
    "linktype": _of_plan(
        "linktype dependencytype relationshiptype relationtype predecessortype",
        "relationship relation",
        aliases="type",
    ),
    "status": _of_plan(
        """status state statut état estado stato situação stan статус состояние
        状態 状态 ステータス 상태"""
    ),
    "percent": _of_plan(
        _joined("percent pct percentage", "complete completed completion done progress")
        + """ complete completed completion done progress abgeschlossen fortschritt erledigt achevé
        avancement completado avance progreso concluído concluída completamento voltooid завершения
        выполнено прогресс готовность 達成率 進捗 進捗率 完成百分比 进度 진행률 완료""",
        "workcomplete finished isdone completedat completedon actualfinish actualend datecompleted",
        aliases="progress",
    ),
    "remaining": _of_plan(
        "remainingduration durationremaining verbleibendedauer restdauer",
        "remainingestimate",
        has_unit=True,
    ),
    "fixed": _of_plan("fixed", "fixedstart muststarton", has_unit=True),
    "hard": _of_plan("hard", "harddeadline"),
    "optimistic": _of_plan(
        _joined("optimistic bestcase optimistisch optimista optimiste", _LENGTHS),
        has_unit=True,
        is_choosable=False,
    ),
    "constraint": _of_plan("constrainttype primaryconstraint", "constraint", is_choosable=False),
    "constraintdate": _of_plan("constraintdate primaryconstraintdate", is_choosable=False),
    "active": _of_plan("active", is_choosable=False),
}
CHOOSABLE = tuple(name for name, role in ROLES.items() if role.is_choosable)
LINK_ROLES = ("after", "before")
MOST_LIKELY, DOUBTFUL, EFFORT, VAGUE = 2, 5, 6, 7  # Ranks among the names for durations.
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

# The tables that go with a plan have roles of their own.
RESOURCE_TABLE = {
    "id": _in_groups(
        "resource resourcename name person who owner assignee ressource recurso",
        "id",
        """employee employeename member membername teammember fullname staff worker mitarbeiter nom
        nombre имя""",
    ),
    "capacity": _in_groups("capacity maxunits units count amount quantity available kapazität"),
    "off": _in_groups(
        "off timeoff daysoff leave away absent unavailable vacation holiday holidays"
    ),
    "from": _in_groups("from first start startdate offfrom leavefrom leavestart von"),
    "to": _in_groups("to until last end enddate finish offto offuntil leaveto leaveend bis"),
}
TEAM_COLUMNS = {
    "role": _in_groups("""
        role roles team teams group squad skill skills skillset function discipline trade department
        position title jobtitle primaryrole secondaryrole rolle rôle équipe rol equipo função роль
    """),
    "availability": _in_groups("""
        availability avail availabilitypercent availabilitypct fte allocation
        verfügbarkeit disponibilité disponibilidad disponibilidade доступность
    """),
    "part time": _in_groups("parttime teilzeit"),
    "hours per week": _in_groups("""
        hoursperweek hoursweek hrsweek hrsperweek weeklyhours availabilityhoursweek wochenstunden
    """),
    "days per week": _in_groups("daysperweek daysweek availabilitydaysweek"),
    "days": _in_groups(
        """
        workingdays workdays daysworked works workson workweek workingweek weekdays availabledays
        daysavailable arbeitstage""",
        "days schedule",
    ),
}
RESOURCE_SHEET = {
    "job id": _in_groups("taskid activityid jobid vorgangsnr"),
    "job": _in_groups("""
        taskname task activityname activity job vorgangsname vorgang nomdelatâche tâche
        nombredetarea nombredelatarea tarea nomedatarefa tarefa названиезадачи задача
    """),
    "resource": _in_groups("""
        resourcename ressourcenname nomdelaressource nombredelrecurso nomedorecurso названиересурса
    """),
    "name": _in_groups("name nom nombre nome название"),
    "type": _in_groups("resourcetype", "type art typ tipo тип"),
    "units": _in_groups("units assignmentunits einheiten unités unidades единицы"),
    "capacity": _in_groups(
        "maxunits maxeinheiten capacitémax capacidadmáxima unidmáximas максединиц"
    ),
}
SCHEDULE_TABLE = {
    "start": _in_order(_names("start startslot slot starttime time begin начало")),
    "date": _in_order(_names("date startdate day дата")),
    "end": _in_order(_names("end finish endslot endtime finishtime конец окончание")),
    "end date": _in_order(_names("enddate finishdate")),
    "machine": _in_order(_names("machine processor proc cpu core машина станок")),
}
