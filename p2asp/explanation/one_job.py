"""One job: when it runs, how far it can slip, and why it must end when it must."""

from collections.abc import Mapping

from p2asp.checker import Plan
from p2asp.display.rows import Bar, bars_of
from p2asp.display.times import Times, at
from p2asp.explanation.prose import Detail, Mention, Section
from p2asp.explanation.steps import Narrator
from p2asp.findings.replay import ENDS, Reason, Replay
from p2asp.findings.slip import latest_places
from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted, suggestion
from p2asp.model.instance import Instance
from p2asp.model.result import Placement, Result
from p2asp.scheduling.certificate import forced_steps
from p2asp.scheduling.problem import Problem, is_real
from p2asp.scheduling.windows import DEADLINES, Side


def find_job(instance: Instance, wanted: str) -> int:
    """The position of the job with that id, or else of the only one with that label."""
    ids = [job.id for job in instance.jobs]
    if wanted in ids:
        return ids.index(wanted)
    labelled = [job.id for job in instance.jobs if job.label == wanted]
    if len(labelled) == 1:
        return ids.index(labelled[0])
    if labelled:
        raise InputError(f"--job {quoted(wanted)} is a label of {listed(labelled)}; give an id")
    known = [*ids, *(job.label for job in instance.jobs if job.label)]
    raise InputError(f"--job {quoted(wanted)} is not one of its jobs{suggestion(wanted, known)}")


def slip(times: Times, bar: Bar, latest: Mapping[str, Placement]) -> str:
    """A sentence from ``latest_places``, or nothing where those are not known."""
    if not latest:
        return ""
    row = latest[bar.job.id]
    harm = "delaying the finish" + " or making any job late or later" * times.instance.has_deadlines
    if row.start == bar.start:
        return f"No way was found to let it slip without {harm}."
    later = times.length(row.start - bar.start)
    is_as_long = row.end - row.start == bar.end - bar.start  # It may pause for more or less.
    return (
        f"It can {f'slip by {later}' if is_as_long else f'start {later} later'}, to end"
        f" {at(times.end_of(bar.job, row.end))}, without {harm}."
        " Other jobs may have to move with it."
    )


def explain_job(instance: Instance, result: Result, position: int, detail: Detail) -> list[Section]:
    """The forced deadline and its reasons, then where the schedule puts the job."""
    job, times = instance.jobs[position], Times(instance, result.starts)
    side, name = Side(Problem.of(instance, result.machines)), Mention(job.id)
    why, placed = Section(""), Section("In the schedule")
    for bar in (bar for bar in bars_of(instance, result) if bar.job is job):
        remark = f", {times.length(bar.delay)} late." if bar.delay else "."
        placed.say(name, f" ends {at(times.reached(job, bar.end))}{remark}")
        if bar.chosen:
            placed.say(f"Chosen for it: {listed(bar.chosen)}.")
        if bar.pauses:
            placed.say(f"It pauses {times.spans(bar.pauses, detail.items or len(bar.pauses))}.")
        if sentence := slip(times, bar, latest_places(instance, result)):
            placed.say(sentence)
    if not is_real(side.forced.deadlines[position]):
        why.say(
            "No deadline hurries ", name, ": neither it nor any job that follows it has a deadline."
        )
        if result.rules:
            why.say("The rules may still limit when it runs.")
        return [why, placed]

    def checked(late: int) -> tuple[Replay, list[Reason]]:
        need = {position: side.forced.deadlines[position] + late}
        replay = Replay(Plan(instance, result.machines), late)
        return replay, [replay.apply(step) for step in forced_steps(side, DEADLINES, late, need)]

    # With no deadlines the forced one is negative, so it is told from the end of the work.
    reached = result.lower_bound if result.lmax is None else result.lmax
    late = 0 if instance.has_deadlines else reached
    replay, reasons = checked(late)
    limit, aim = replay.limit(ENDS, job.id), "For every deadline to be met"
    if not instance.has_deadlines:
        aim = f"For everything to end by {times.end(late)}"
    why.say(f"{aim}, ", name, f" would have to end by {times.end(limit)}.")
    if limit < (earliest := replay.plan.release[job.id]) + job.duration:
        why.say(
            f"That is impossible, because it cannot start before {times.start_of(job, earliest)}"
            f" and takes {times.length(job.duration)}."
        )
    if reasons and limit == reasons[-1].limit:
        own = "It has no deadline of its own"
        if job.deadline is not None:
            own = f"Its own deadline is {times.end(job.deadline)}"
        why.say(f"{own}, but other jobs wait for it:")
        Narrator(instance, replay, detail).list_reasons(why, reasons[::-1])
    elif job.fixed is not None and limit == replay.plan.latest_end(ENDS, job.id, job.fixed):
        why.say("That follows from its fixed start.")
    else:
        own = "its own deadline" if instance.has_deadlines else "the end of the work"
        why.say(f"That is {own}: counting the jobs that follow it forces nothing earlier.")
    if result.rules:
        why.say("This count leaves out the rules, which may force an earlier end.")
    if result.lmax is not None and result.lmax > late:
        allowed = times.end(checked(result.lmax)[0].limit(ENDS, job.id))
        placed.say(
            f"The worst delay there is {times.length(result.lmax)}. For no job to be later than"
            " that, ",
            name,
            f" has to end by {allowed}.",
        )
    return [why, placed]
