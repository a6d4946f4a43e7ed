"""The answer in plain words, and what each part of it rests on."""

from p2asp.explain.prose import Section, moment, slots
from p2asp.instance import Instance
from p2asp.result import Result
from p2asp.wording import counted, printable


def headline(instance: Instance, result: Result) -> str:
    """One short sentence that claims no more than was shown."""
    setting = f"on {counted(result.machines, 'machine')}"
    setting += " under these rules" if result.rules else ""
    if not instance.jobs and result.lmax is not None:
        return "There are no jobs to schedule."
    if result.status == "infeasible":
        return f"No schedule exists {setting}."
    if result.lmax is None:
        return f"No schedule was found {setting}, and none is ruled out."
    if result.objective == "makespan":
        return f"The work can be done by {moment(result.lmax, 'end', instance.calendar)} {setting}."
    if result.lmax <= 0:
        return f"Every deadline can be met {setting}."
    if result.lower_bound > 0:
        return f"The deadlines cannot all be met {setting}."
    return f"It is undecided whether every deadline can be met {setting}."


def backing(instance: Instance, result: Result) -> Section:
    """What follows the headline: how good the schedule is, and whose word that is."""
    section = Section("")
    if result.lmax is None:
        if result.status == "infeasible":
            section.say("This rests on the solver's word, which the checker cannot confirm.")
        if result.conflict:
            proved = result.status == "infeasible"
            section.say("These conflict:" if proved else "In the slots searched, these conflict:")
        for line in result.conflict:
            section.item(printable(line))
    elif instance.jobs:
        section.say(f"{_quality(result, result.lmax)} {_support(result)}")
    if result.rules:
        names = printable(", ".join(rule["name"] for rule in result.rules))
        obeyed = " That the schedule obeys them rests on the solver." if result.schedule else ""
        section.say(
            f"The rules are: {names}.{obeyed} Counting leaves them out, which is safe because"
            " rules only remove schedules."
        )
    return section


def measure(result: Result) -> str:
    """What is minimised."""
    return "Lmax" if result.objective == "lateness" else "makespan"


def _quality(result: Result, lmax: int) -> str:
    if result.objective == "makespan":
        reached = f"the last job ends after {slots(lmax)}"
    elif lmax > 0:
        reached = f"the worst delay is {slots(lmax)}"
    elif lmax == 0:
        reached = "some job ends exactly at its deadline"
    else:
        reached = f"every job has at least {slots(-lmax)} to spare"
    reached += f" ({measure(result)} {lmax})"
    if result.status == "optimal":
        return f"In the best schedule {reached}, and no schedule does better."
    return (
        f"In the best schedule found, {reached}. It is not proved to be the best: the search"
        f" stopped with {measure(result)} {result.lower_bound} still not ruled out."
    )


def _support(result: Result) -> str:
    bound, name = result.certificate["bound"], measure(result)
    if bound == result.lmax:
        return "Counting proves that none does, and the checker has confirmed every step."
    counting = f"Counting rules out any {name} below {bound}, and the checker has confirmed that."
    if bound == result.lower_bound:
        return counting
    return (
        f"{counting} That there is none below {result.lower_bound} rests on the solver's word,"
        " which the checker cannot confirm."
    )
