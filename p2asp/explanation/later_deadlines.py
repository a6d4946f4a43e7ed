"""Which deadlines to move so that all are met, confirmed by the checker or by solving again."""

import contextlib
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from p2asp.checker import Plan, Rejected, check_schedule
from p2asp.display.times import Times
from p2asp.explanation.edits.instructions import NOT_ON_THE_FILE, instruction
from p2asp.explanation.edits.reading import Option, Reading
from p2asp.explanation.lengths import in_file_unit, length_in_words
from p2asp.explanation.prose import Mention, Part, Section, Sentence
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.messages.errors import Undecided
from p2asp.messages.wording import counted, quoted
from p2asp.model.instance import Instance
from p2asp.model.result import Result
from p2asp.model.values import LARGEST_NUMBER
from p2asp.runtime.limits import Clock

# A shorter list is a convenience, so the search for one is kept small.
_PRUNING_SECONDS, _PRUNING_SOLVES, _MOST_JOBS_TO_PRUNE = 3.0, 40, 2000
_CONFIRMING_SHARE = 0.2


class _Move(NamedTuple):
    job: str  # The one that needs it.
    words: list[Part]
    owner: str  # The job or summary whose deadline it is, which several rows may repeat.


def later_deadlines(what_ifs: WhatIfs, most: int | None) -> tuple[list[Sentence], Reading | None]:
    """For a result with late jobs. Lists ``most`` of the moves, or raises Undecided.

    The reading is that of the file with all the moves, if they could be made in it.
    """
    instance, witness = what_ifs.instance, _with_few_late_jobs(what_ifs)
    ends, section = _ends_of_late_jobs(instance, witness), Section("")
    with what_ifs.stoppable():
        moved, reading = _moved(instance, ends), None
        with contextlib.suppress(Undecided):  # With no time left, the checker can still confirm.
            reading = what_ifs.on_file(what_ifs.reading, moved)
        moved = reading.instance if reading else moved
        _confirm(what_ifs, moved, witness)
    own = {job.id: job.deadline or 0 for job in instance.jobs}
    delays = {
        job.id: in_file_unit(moved, job.deadline or 0) - in_file_unit(instance, own[job.id])
        for job in moved.jobs
        if job.id in ends
    }
    moves = _moves_in_file(reading) if reading else _moves_in_plan(instance, ends)
    moves.sort(key=lambda move: (-delays[move.job], -own[move.job]))
    shown = moves if most is None or len(moves) <= most + 1 else moves[:most]
    count = len({move.owner for move in moves})
    worst = "up to " * (count > 1) + length_in_words(instance, delays[moves[0].job])
    claim = f"Move {counted(count, 'deadline')} by {worst}: every deadline is then met."
    if reading:
        options = [instruction(reading, p) for p in reading.edits if isinstance(p, Option)]
        claim += "".join(f" Also {option}." for option in options)
    elif instance.source:
        claim += f" This was {NOT_ON_THE_FILE}."
    section.item(claim)
    for move in shown:
        section.item(*move.words, depth=2)
    if rest := moves[len(shown) :]:
        delay = length_in_words(instance, delays[rest[0].job])
        remark = f"{len(rest):,} more by at most {delay}; p2asp explain --all lists them"
        section.item(remark, depth=2)
    return section.sentences, reading


def _moves_in_file(reading: Reading) -> list[_Move]:
    moves = []
    for place, edit in reading.edits.items():
        if edit.job:
            who: Part = Mention(edit.owner)
            if edit.owner in reading.draft.groups:
                who = f"the summary {quoted(reading.draft.by_id[edit.owner].label or edit.owner)}"
            words = [who, f": {instruction(reading, place, with_old=True)}"]
            moves.append(_Move(edit.job, words, edit.owner))
    return moves


def _moves_in_plan(instance: Instance, ends: Mapping[str, int]) -> list[_Move]:
    times, moves = Times(instance), []
    for job in (job for job in instance.jobs if job.id in ends):
        old, new = times.end(job.deadline or 0), times.reached(job, ends[job.id])
        moves.append(_Move(job.id, [Mention(job.id), f" from {old} to {new}"], job.id))
    return moves


def _confirm(what_ifs: WhatIfs, moved: Instance, witness: Result) -> None:
    """The checker confirms the known schedule, if it still fits and no rule reads the deadlines."""
    lmax: int | None = None
    if not what_ifs.rules.files:
        with contextlib.suppress(Rejected):
            plan = Plan(moved, what_ifs.machines, witness.rules)
            lmax = check_schedule(plan, witness.schedule)[0]
    if lmax is None or lmax > 0:
        seconds = _CONFIRMING_SHARE * what_ifs.clock.remaining
        lmax = what_ifs.solve(moved, what_ifs.machines, what_ifs.rules, seconds).lmax
    if lmax is None or lmax > 0:
        raise Undecided("no schedule was found after moving those of the late jobs")


def _with_few_late_jobs(what_ifs: WhatIfs) -> Result:
    """Gives late jobs their deadlines back, in ever smaller groups, while the rest can move."""
    instance, best = what_ifs.instance, what_ifs.result
    if len(instance.jobs) > _MOST_JOBS_TO_PRUNE:
        return best
    late = set(ends := _ends_of_late_jobs(instance, best))
    # No deadline moves by more than the worst delay, even if that would spare another.
    slack = {job.id: (job.deadline or 0) + (best.lmax or 0) for job in instance.jobs}
    budget = Clock(min(_PRUNING_SECONDS, what_ifs.clock.remaining / 4))
    groups = deque(_halves(list(ends)))
    with contextlib.suppress(Undecided), what_ifs.stoppable():
        for _ in range(_PRUNING_SOLVES):
            if not groups:
                break
            budget.check()
            group = groups.popleft()
            moves = {job: slack[job] for job in late.difference(group)}
            if not 0 < len(moves) < len(late):
                groups += _halves([job for job in group if job in late])
                continue
            seconds = budget.remaining / 4
            tried = what_ifs.solve(
                _moved(instance, moves), what_ifs.machines, what_ifs.rules, seconds
            )
            if tried.lmax is None or tried.lmax > 0:
                groups += _halves(group)
            elif still_late := _ends_of_late_jobs(instance, tried):
                best, late = tried, set(still_late)
    return best


def _halves(jobs: list[str]) -> list[list[str]]:
    return [jobs[: len(jobs) // 2], jobs[len(jobs) // 2 :]] if len(jobs) > 1 else []


def _ends_of_late_jobs(instance: Instance, result: Result) -> dict[str, int]:
    ends = {row.id: row.end for row in result.schedule}
    return {
        job.id: ends[job.id]
        for job in instance.jobs
        if job.deadline is not None and ends[job.id] > job.deadline
    }


def _moved(instance: Instance, deadlines: Mapping[str, int]) -> Instance:
    jobs = [
        replace(job, deadline=min(deadlines[job.id], LARGEST_NUMBER))
        if job.id in deadlines
        else job
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs)
