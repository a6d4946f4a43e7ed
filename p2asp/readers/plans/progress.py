"""Reads how far each job has got."""

import re
from fractions import Fraction

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution, Remark
from p2asp.messages.wording import listed, quoted
from p2asp.readers.drafts.timing import Timing
from p2asp.readers.drafts.unused import PROGRESS
from p2asp.readers.plans.columns import Column, Columns, truth
from p2asp.readers.plans.duration_columns import from_jira_seconds, is_length
from p2asp.readers.plans.spans import is_date
from p2asp.readers.text.length_text import PERCENT, Term, parse_length, required_length
from p2asp.readers.text.words import folded, words

_FINISHED = words("""
    done complete completed finished closed resolved delivered shipped achieved tkcomplete
    erledigt fertig abgeschlossen terminé terminée fait achevé achevée hecho completado completada
    terminado terminada finalizado finalizada concluído concluída feito completato completata fatto
    voltooid klaar afgerond gereed zakończone gotowe готово выполнено выполнена завершено завершена
    сделано закрыта закрыто 完了 完成 已完成 済 완료
""")
_CANCELLED = words("""
    cancelled canceled wontdo wontfix dropped abandoned obsolete storniert annulé annulée cancelado
    cancelada annullato отменено отменена 中止 已取消
""")
_BEGUN = words("""
    inprogress started ongoing doing active wip underway workingonit inreview review testing
    inarbeit inbearbeitung encours encurso enprogreso enproceso emandamento incorso bezig вработе
    進行中 进行中 진행중
""")
_WAITING = words("""
    notstarted notyetstarted notdone incomplete todo open new planned pending backlog ready blocked
    onhold waiting scheduled upcoming future futuretask late delayed overdue atrisk ontrack
    onschedule stuck reopened offen geplant nichtbegonnen àfaire noncommencé pendiente noiniciado
    nãoiniciado pendente неначато неначата новая 未着手 未开始
""")
_AS_FINISHED = Remark("Counted {count:job} as finished that the file marks as cancelled.")
_IN_FULL = Remark("Planned {count:job} in full that the file marks as begun, with no percentage.")
_OVERRULED = Caution("counted {count:job} as finished by status, although below 100%.")
_SHARE = re.compile(r"(?<![0-9.,])(-?[0-9]{1,9}(?:[.,][0-9]{1,20})?) ?%")


def read_progress(columns: Columns, timing: Timing) -> None:
    """Gives each job the share of it that is done, or counts the jobs that have one."""
    progress = _Progress(columns)
    if "progress" not in columns.draft.parts:
        columns.draft.unused[PROGRESS] += progress.count()
        return
    if progress.percent:
        progress.read_percent(progress.percent)
    if progress.remaining and timing.is_divisible:
        progress.read_remaining(progress.remaining, timing)
    if progress.status:
        progress.read_status(progress.status)


class _Progress:
    """The columns that say how far each job has got."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self.draft, self.decimal = columns, columns.draft, columns.options.decimal
        self.status = columns.first("status")
        self.percent = columns.first("percent", _says_how_far)
        self.remaining = columns.first("remaining", is_length)

    def count(self) -> int:
        """How many jobs are finished, cancelled or partly done."""
        jobs = {e.id for e, v in self.status.cells if _is_over(v)} if self.status else set()
        for entry, value in self.percent.cells if self.percent else ():
            if _is_over(value) or re.search("[1-9]", str(value)):
                jobs.add(entry.id)
        if self.remaining and not (self.status or self.percent):
            jobs = {entry.id for entry, _ in self.remaining.cells}
        return len(jobs - self.draft.groups.keys())

    def read_percent(self, column: Column) -> None:
        terms = []
        with self.columns.reading(column) as cells:
            for entry, value in cells:
                share = _SHARE.search(str(value))
                given = share[0] if share else value
                length = parse_length(given, "the percent complete", self.decimal)
                if length and length[0].unit in (None, PERCENT) and 0 <= length[0].amount <= 100:
                    terms.append((entry, length[0]))
                elif not length and _says_how_far(value):
                    entry.done = int(_is_over(value) or is_date(value))
                else:
                    raise InputError(f"the percent complete must be 0 to 100, not {quoted(value)}")
        # A spreadsheet stores 50% as 0.5.
        bare = [term.amount for _, term in terms if term.unit is None]
        are_shares = bool(column.name) and 0 < max(bare, default=0) <= 1
        if are_shares:
            self.draft.notes.tell(f"In {quoted(column.name)}, 1 was taken to mean 100%.")
        elif column.name and (odd := next((n for n in bare if 0 < n < 1), None)):
            self.draft.notes.warn(
                f"in {quoted(column.name)}, {float(odd):g} was taken as {float(odd):g}%, because "
                "other cells are above 1."
            )
        for entry, term in terms:
            entry.done = term.amount if are_shares and not term.unit else Fraction(term.amount, 100)
        self.columns.take(column)

    def read_remaining(self, column: Column, timing: Timing) -> None:
        what, unit = "the remaining duration", column.heading.unit
        with self.columns.reading(from_jira_seconds(column, self.draft)) as cells:
            for entry, value in cells:
                length = required_length(value, what, self.decimal)
                left = timing.amount(tuple(Term(t.amount, t.unit or unit) for t in length))
                if left < 0:
                    raise InputError(f"{what} must be 0 or more, not {quoted(value)}")
                # Trackers leave an estimate of what remains at 0 until someone fills it in.
                if not left and column.is_guess and column.heading.rank:
                    continue
                if entry.duration and left != entry.duration and entry.done != 1:
                    entry.done = 1 - Fraction(left) / entry.duration
        self.columns.take(column)

    def read_status(self, column: Column) -> None:
        unknown: dict[str, None] = {}
        cases = dict.fromkeys((_AS_FINISHED, _IN_FULL, _OVERRULED), 0)
        for entry, value in column.cells:
            word = _word(value)
            if _is_over(value):
                cases[_AS_FINISHED] += word in _CANCELLED
                cases[_OVERRULED] += word not in _CANCELLED and 0 < (entry.done or 0) < 1
                entry.done = 1
            elif (share := _SHARE.search(str(value))) and entry.done is None:
                entry.done = min(abs(Fraction(share[1].replace(",", "."))) / 100, Fraction(1))
            elif word in _BEGUN:
                cases[_IN_FULL] += entry.done is None
            elif word not in _WAITING and truth(value) is not False and entry.done is None:
                unknown[str(value)] = None
        for template, count in cases.items():
            self.draft.notes.tally(template, count)
        if unknown:
            self.draft.notes.warn(
                f"in {quoted(column.name)}, {listed(list(unknown))} counted as not "
                'finished. Write "Done" for a job that is.'
            )
        self.columns.take(column, keep=True)


def _word(value: object) -> str:
    """The letters and digits of a status, without a numbering as in "3. Done"."""
    return re.sub(r"^[0-9]+ ?[.)-] ?(?![0-9])|[\W_]", "", folded(str(value)[:100]))


def _is_over(value: object) -> bool:
    if share := _SHARE.search(str(value)):
        return share[1] == "100"
    is_tick = not str(value).isdigit() and truth(value)
    return bool(is_tick) or _word(value) in _FINISHED or _word(value) in _CANCELLED


def _says_how_far(value: object) -> bool:
    is_known = _word(value) in _BEGUN or _word(value) in _WAITING or truth(value) is not None
    is_number = any(parse_length(value, "", mark) for mark in ".,")
    is_number = is_number or bool(_SHARE.search(str(value)))
    return is_known or is_number or _is_over(value) or is_date(value)
