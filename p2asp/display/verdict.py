"""One line that says what was found and how much of it is proved, and the warnings under it."""

from collections.abc import Iterable, Sequence

from p2asp.display.times import Times, at
from p2asp.messages.notes import Note, OneSlot, RoundedUp, as_notes, first_of
from p2asp.messages.wording import on_machines, printable
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.model.result import Result


def warnings(notes: Iterable[Note | str]) -> list[str]:
    """The lines that belong directly under a verdict."""
    return note_lines(note for note in as_notes(notes) if note.is_warning)


def other_notes(notes: Iterable[Note | str]) -> list[Note]:
    return [note for note in as_notes(notes) if not note.is_warning]


def note_lines(notes: Iterable[Note | str]) -> list[str]:
    return [printable(str(n) if n.is_warning else f"Note: {n}") for n in as_notes(notes)]


def ignores_durations(notes: Iterable[Note | str]) -> bool:
    """If so, the answer is not about the user's plan, and no advice may be drawn from it."""
    return first_of(OneSlot, notes) is not None


def caveat(notes: Sequence[str]) -> str:
    """The words without which a verdict would mislead, with a space before them; or nothing."""
    if one_slot := first_of(OneSlot, notes):
        return f" with every job taken as one slot ({one_slot.remedy})"
    return " with durations rounded up" if first_of(RoundedUp, notes) else ""


def verdict_lines(result: Result, instance: Instance | None = None) -> str:
    """The verdict, and under it whatever conflicts and every warning."""
    conflict = (f"  {printable(part)}" for part in result.conflict)
    return "\n".join([verdict_line(result, instance), *conflict, *warnings(result.notes)])


def verdict_line(result: Result, instance: Instance | None = None) -> str:
    """Given the ``instance``, the verdict on a plan also speaks in its unit and its dates."""
    setting, proviso = on_machines(result.machines), caveat(result.notes)
    if result.rules:
        setting += " under " + printable(", ".join(rule["name"] for rule in result.rules))
    if result.lmax is None:
        if result.status == "infeasible":
            finding = f"infeasible: no schedule exists {setting}{proviso}"
        else:
            finding = f"unknown: no schedule was found {setting}{proviso}, and none is ruled out"
        return finding + ("; these conflict:" if result.conflict else "")
    is_plan = instance and instance.format != FORMAT_1 and (instance.unit or instance.calendar)
    times = Times(instance) if instance and is_plan else None
    span = _span(times, result) if times and result.schedule else ""
    if result.objective == "makespan":
        value = f"Lmax {result.lmax} (the makespan{span and ': ' + span}){proviso}"
    else:
        meaning = "" if ignores_durations(result.notes) else f" ({_meaning(times, result.lmax)})"
        value = f"Lmax {result.lmax}{meaning}{proviso}, makespan {result.makespan}"
        value += span and f" ({span})"
    if result.status == "feasible":
        return f"feasible: {value} {setting}; not proved optimal, lower bound {result.lower_bound}"
    backing = "a certificate" if result.proof == "certificate" else "the solver"
    return f"optimal: {value} {setting}, proved by {backing}"


def finish(instance: Instance, result: Result) -> str:
    """The moment at which the last job of a schedule ends."""
    times, end = Times(instance, result.starts), result.makespan or 0
    last = {row.id for row in result.schedule if row.end == end}
    jobs = (job for job in instance.jobs if job.id in last)
    return times.end_of(max(jobs, key=lambda job: times.opens_a_slot(job, end)), end)


def _meaning(times: Times | None, lmax: int) -> str:
    if times and lmax < 0:
        return f"every deadline is met, with {times.length(-lmax)} to spare"
    if lmax <= 0:
        return "every deadline is met"
    return f"some job is {times.length(lmax)} late" if times else "some job is late"


def _span(times: Times, result: Result) -> str:
    length = times.length(result.makespan or 0)
    if times.instance.calendar:
        return f"{length}, ending {at(finish(times.instance, result))}"
    return length
