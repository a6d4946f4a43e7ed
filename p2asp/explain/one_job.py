"""Why one job must end when it must: its forced deadline."""

from p2asp.errors import InputError
from p2asp.explain.prose import Mention, Section, moment, slots
from p2asp.explain.replay import Reason, Replay
from p2asp.explain.steps import Detail, Narrator
from p2asp.instance import Instance
from p2asp.result import Result
from p2asp.scheduling.certificate import forced_steps
from p2asp.scheduling.problem import Problem, is_real
from p2asp.scheduling.windows import DEADLINES, Side
from p2asp.wording import listed, quoted, suggestion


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


def explain_job(instance: Instance, result: Result, position: int, detail: Detail) -> list[Section]:
    """The forced deadline and its reasons, then where the schedule puts the job."""
    job, calendar = instance.jobs[position], instance.calendar
    side, name = Side(Problem.of(instance, result.machines)), Mention(job.id)
    why, placed = Section(""), Section("In the schedule")
    if (start := result.starts.get(job.id)) is not None:
        delay = 0 if job.deadline is None else start + 1 - job.deadline
        remark = f", {slots(delay)} late." if delay > 0 else "."
        placed.say(name, f" ends at {moment(start + 1, 'end', calendar)}{remark}")
    if not is_real(side.forced.deadlines[position]):
        why.say(
            "Nothing hurries ", name, ": neither it nor any job that follows it has a deadline."
        )
        return [why, placed]

    def checked(late: int) -> tuple[int, list[Reason], int]:
        need = {position: side.forced.deadlines[position] + late}
        steps = forced_steps(side, DEADLINES, late, need)
        replay = Replay(instance, result.machines, late, detail.names)
        reasons = replay.reasons(steps)
        return replay.limit[1][job.id], reasons, len(steps)

    # With no deadlines the forced one is negative, so it is told from the end of the work.
    reached = result.lower_bound if result.lmax is None else result.lmax
    late = 0 if instance.has_deadlines else reached
    limit, reasons, steps = checked(late)
    aim = "For every deadline to be met"
    if not instance.has_deadlines:
        aim = f"For everything to end by {moment(late, 'end', calendar)}"
    why.say(f"{aim}, ", name, f" would have to end by {moment(limit, 'end', calendar)}.")
    if limit <= max(0, job.release):
        earliest = moment(max(0, job.release), "start", calendar)
        why.say(f"That is impossible, because it cannot start before {earliest}.")
    if not reasons:
        own = "its own deadline" if instance.has_deadlines else "the end of the work"
        why.say(f"That is {own}: counting the jobs that follow it forces nothing earlier.")
    elif job.deadline is None:
        why.say("It has no deadline of its own, but other jobs wait for it:")
    else:
        own = moment(job.deadline, "end", calendar)
        why.say(f"Its own deadline is {own}, but other jobs wait for it:")
    Narrator(instance, result.machines, late, detail).list_reasons(why, reasons, steps)
    if result.lmax is not None and result.lmax > late:
        allowed = moment(checked(result.lmax)[0], "end", calendar)
        placed.say(
            f"The worst delay there is {slots(result.lmax)}. For no job to be later than that, ",
            name,
            f" has to end by {allowed}.",
        )
    return [why, placed]
