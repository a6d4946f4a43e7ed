"""What the plan's owner asked: whether it is on time, when it finishes, and what is late."""

from p2asp.display.rows import Bar, bars_of
from p2asp.display.times import Times, at
from p2asp.display.verdict import caveat, finish, ignores_durations
from p2asp.explanation.prose import Mention, Part, Section
from p2asp.messages.wording import counted, on_machines, printable
from p2asp.model.instance import Instance
from p2asp.model.result import Result
from p2asp.scheduling.demands import EndsBy, StartsAt, own_demands


def headline(instance: Instance, result: Result) -> str:
    """One short sentence that claims no more than was shown."""
    setting = _setting(result) + caveat(result.notes)
    if not instance.jobs and result.lmax is not None:
        return "There are no jobs to schedule."
    if ignores_durations(result.notes):
        return f"This is not yet your plan: it was solved{caveat(result.notes)}."
    if result.status == "infeasible":
        return f"No schedule exists{setting}."
    if result.lmax is None:
        return f"No schedule was found{setting}, and none is ruled out."
    if result.objective == "makespan":
        return f"The work can be done by {finish(instance, result)}{setting}."
    if result.lmax <= 0:
        return f"Every deadline can be met{setting}."
    if result.lower_bound > 0:
        return f"The deadlines cannot all be met{setting}."
    return f"It is undecided whether every deadline can be met{setting}."


def outlook(instance: Instance, result: Result) -> Section:
    """When the schedule finishes and how good it is, or else what stands in the way of one."""
    section, times = Section(""), Times(instance)
    lead = f"With one slot for each job{_setting(result)}, " * ignores_durations(result.notes)
    if result.lmax is None:
        if lead:
            proved = result.status == "infeasible"
            section.say(f"{lead}no schedule {'exists' if proved else 'was found'}.")
        _list_conflict(section, instance, result)
    elif instance.jobs:
        length = times.length(result.makespan or 0)
        if result.objective == "makespan":
            facts = f"{lead + 'it' if lead else 'It'} takes {length}."
        else:
            facts = f"{lead + 'this' if lead else 'This'} schedule finishes"
            facts += f" {at(finish(instance, result))}"
            facts += f", after {length}" if instance.calendar else ""
            facts += f", and {_lateness(instance, result, result.lmax)}."
        section.say(f"{facts} {_quality(times, result, result.lmax)}".rstrip())
    return section


def late_bars(instance: Instance, result: Result) -> list[Bar]:
    """The worst first, and among equals the last to end, which tends to be the one that matters."""
    late = (bar for bar in bars_of(instance, result) if bar.delay)
    return sorted(late, key=lambda bar: (-bar.delay, -bar.end))


def late_jobs(instance: Instance, result: Result, most: int | None) -> Section:
    section, late = Section("Late jobs"), late_bars(instance, result)
    times = Times(instance, result.starts)
    shown = late if most is None or len(late) <= 2 * most else late[:most]
    for bar in shown:
        section.item(
            Mention(bar.job.id),
            f" by {times.length(bar.delay)}: due {times.end(bar.end - bar.delay)},"
            f" ends {times.reached(bar.job, bar.end)}",
        )
    if rest := late[len(shown) :]:
        delay = times.length(rest[0].delay)
        section.item(f"{len(rest):,} more by at most {delay}; p2asp explain --all lists them")
    return section


def conflicting_limits(instance: Instance, result: Result) -> dict[str, EndsBy | StartsAt]:
    """The lines of the conflict that name a job's own hard deadline or fixed start."""
    lines = set(result.conflict)
    return {
        line: demand
        for demand, line in own_demands(instance).items()
        if line in lines and isinstance(demand, EndsBy | StartsAt)
    }


def _setting(result: Result) -> str:
    machines = f" {on_machines(result.machines)}" if result.machines else ""
    return machines + (" under these rules" if result.rules else "")


def _lateness(instance: Instance, result: Result, lmax: int) -> str:
    times = Times(instance)
    if lmax < 0:
        return f"every deadline has at least {times.length(-lmax)} to spare"
    if lmax == 0:
        return "no job is late"
    late = len(late_bars(instance, result))
    if late == 1:
        return f"1 job is late, by {times.length(lmax)}"
    return f"{counted(late, 'job')} are late, by up to {times.length(lmax)}"


def _quality(times: Times, result: Result, lmax: int) -> str:
    lower, is_makespan = result.lower_bound, result.objective == "makespan"
    if result.status == "optimal":
        if is_makespan:
            return "No schedule finishes sooner."
        return "No schedule makes the worst delay smaller." if lmax > 0 else ""
    unproved = "The search stopped early, and a better schedule may exist"
    if is_makespan:
        return f"{unproved}, though none takes less than {times.length(lower)}."
    if lower > 0:
        return f"{unproved}, though some job is always at least {times.length(lower)} late."
    return f"{unproved}."


def _list_conflict(section: Section, instance: Instance, result: Result) -> None:
    times, own = Times(instance), conflicting_limits(instance, result)
    if result.conflict:
        proved = result.status == "infeasible"
        lead = "This cannot be met:" if len(result.conflict) == 1 else "These conflict:"
        section.say(lead if proved else f"In the slots searched, {lead.lower()}")
    for line in result.conflict:
        parts: list[Part] = [printable(line)]
        if demand := own.get(line):
            job = instance.jobs[demand.job]
            if isinstance(demand, EndsBy):
                parts = [Mention(job.id), f" has a hard deadline of {times.end(demand.end)}"]
            else:
                fixed = at(times.start_of(job, demand.start))
                parts = [Mention(job.id), f" is fixed to start {fixed}"]
        section.item(*parts)
