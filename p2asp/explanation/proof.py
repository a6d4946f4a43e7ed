"""For the auditor: what the result rests on, and its certificate as a proof by contradiction."""

from collections.abc import Iterator

from p2asp.display.times import Times
from p2asp.explanation.prose import Detail, Section, joined
from p2asp.explanation.steps import Narrator
from p2asp.explanation.why import case_analysis, proof_size
from p2asp.findings.cause import argument
from p2asp.findings.replay import Replay, horizon_of, narrowing_steps
from p2asp.messages.wording import counted, printable
from p2asp.model.instance import Instance
from p2asp.model.result import Result

_SOLVERS_WORD = "rests on the solver's word, which the checker cannot confirm."


def backing(instance: Instance, result: Result) -> Section:
    """Whose word each part of the result is."""
    section, steps = Section("What this rests on"), result.certificate["steps"]
    bound, lower = result.certificate["bound"], result.lower_bound
    whole = argument(steps)
    size = proof_size(whole)
    name = "Lmax" if result.objective == "lateness" else "makespan"
    if bound is None:
        section.say(f"The checker has confirmed the proof that no schedule exists ({size}).")
    elif result.status == "infeasible":
        section.say(f"That no schedule exists {_SOLVERS_WORD}")
    elif result.schedule:
        meaning = "the most by which a job ends after its deadline"
        meaning = meaning if name == "Lmax" else "the time at which the last job ends"
        value = counted(result.lmax or 0, "slot")
        if result.lmax and instance.slot_length != 1:
            value += f" ({Times(instance).length(result.lmax)})"
        section.say(
            f"The {name}, {meaning}, is {value}. The checker has"
            f" confirmed the schedule, and the proof that no {name} is below {bound} ({size})."
        )
        if lower > bound:
            section.say(f"That none is below {lower} {_SOLVERS_WORD}")
        if result.status == "feasible":
            section.say(f"The schedule is not proved to be the best: {lower} is not ruled out.")
    if result.rules:
        section.say(f"The rules are: {printable(', '.join(r['name'] for r in result.rules))}.")
    if trusted := [[claim] for claim in _taken_on_trust(result, whole.cases)]:
        section.say(
            "The checker takes on trust ",
            *joined(trusted, ", and "),
            ". To check that too, p2asp verify runs the rules with plain clingo.",
        )
    return section


def _taken_on_trust(result: Result, cases: int) -> Iterator[str]:
    if any("text" in rule for rule in result.rules):
        if result.schedule:
            yield "that the schedule obeys the rules files"
        if horizon_of(result.certificate["steps"]) is not None:
            yield "that the rules files need no job to end later than the proof looks"
    if cases:
        yield f"that the rules forbid the {counted(cases, 'case')} that the proof cites"


def proof(instance: Instance, result: Result, detail: Detail) -> Section:
    """Every number is one that the checker counted as it replayed the certificate."""
    section, steps = Section("The proof, step by step"), result.certificate["steps"]
    if not instance.jobs:
        return section
    replay, times = Replay.of(instance, result), Times(instance)
    narrator = Narrator(instance, replay, detail)
    section.say(_supposition(times, replay.late))
    if replay.plan.grid > 1:
        section.say(
            f"Every duration is a multiple of {times.length(replay.plan.grid)}, so it is enough to"
            " consider starts that are too."
        )
    if (horizon := horizon_of(steps)) is not None:
        section.say(
            "Long idle stretches can be cut short, so it is enough to consider schedules that end"
            f" by {times.end(horizon * replay.plan.grid)}."
        )
    narrator.list_reasons(section, [replay.apply(step) for step in narrowing_steps(steps)])
    if steps[-1]["kind"] == "lemma":
        section.say(*case_analysis(instance, replay.plan, argument(steps), detail.names))
        finding = _finding(times, replay.late)
        section.say(f"The result file lists the lemmas. They leave no way out, so {finding}.")
        return section
    crowd = replay.supposition.refute(steps[-1])
    job = replay.squeezed(steps[-1], crowd)
    parts = narrator.crowded(crowd) if crowd and not job else narrator.squeezed(job or "")
    section.say("Then ", *parts, f". That is impossible, so {_finding(times, replay.late)}.")
    return section


def _supposition(times: Times, late: int | None) -> str:
    if late is None:
        return "Suppose there were a schedule."
    if not times.instance.has_deadlines:
        return f"Suppose everything ended by {times.end(late)}."
    if late == 0:
        return "Suppose every deadline were met."
    if late > 0:
        aim, shift = f"no job were more than {times.length(late)} late", "later"
    else:
        aim, shift = f"every job ended at least {times.length(-late)} early", "earlier"
    return (
        f"Suppose {aim}. The times below are therefore not the real deadlines: they start"
        f" from each deadline moved {times.length(abs(late))} {shift}."
    )


def _finding(times: Times, late: int | None) -> str:
    if late is None:
        return "there is no schedule"
    bound = late + 1
    if not times.instance.has_deadlines:
        return f"the work takes at least {times.length(bound)}"
    if bound > 0:
        return f"some job is always at least {times.length(bound)} late"
    if bound == 0:
        return "some job always ends at its deadline or later"
    return f"some job always has at most {times.length(-bound)} to spare"
