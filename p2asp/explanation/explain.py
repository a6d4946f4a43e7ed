"""Puts the explanation together: the owner's questions first, and the auditor's after them."""

from p2asp.display.names import distinct_names
from p2asp.display.verdict import note_lines, other_notes, warnings
from p2asp.explanation.answer import headline, late_jobs, outlook
from p2asp.explanation.one_job import explain_job, find_job
from p2asp.explanation.proof import backing, proof
from p2asp.explanation.prose import BRIEF, EVERYTHING, Section, Sentence
from p2asp.explanation.remedies import remedies
from p2asp.explanation.rule_costs import rule_costs
from p2asp.explanation.text import as_text
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.explanation.why import why
from p2asp.findings.cause import find_cause
from p2asp.messages.wording import printable
from p2asp.model.instance import Instance, require_instance
from p2asp.model.values import Machines, job_id
from p2asp.rules.loading import Constants, RuleNames, lines_to_show, load_rules
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.runtime.stops import stops_held


def explain(
    instance: Instance,
    machines: Machines = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    rules: RuleNames = (),
    *,
    constants: Constants | None = None,
    job: str | None = None,
    full: bool = False,
) -> str:
    """Solves the instance, and says when it finishes, what is late, why, and what would help.

    The other arguments are those of ``solve``. ``job`` is an id or a label, to explain that job
    instead. ``full`` names every job and adds the proof. Ctrl-C raises ``Interrupted``.
    """
    require_instance(instance)
    position = None if job is None else find_job(instance, job_id(job, "the job"))
    clock, loaded = Clock(time_limit), load_rules(rules, constants)
    with stops_held():
        what_ifs = WhatIfs(instance, machines, loaded, clock, alone=job is not None)
        text = explanation(what_ifs, position, full)
        what_ifs.pass_on_stop()
    return text


def explanation(what_ifs: WhatIfs, job: int | None, full: bool, width: int | None = None) -> str:
    """``job`` is a position in the instance. Spends the time that is left on what would help."""
    instance, result, detail = what_ifs.instance, what_ifs.result, EVERYTHING if full else BRIEF
    answer, grounds = outlook(instance, result), backing(instance, result)
    verdict, alerts = Sentence([headline(instance, result)]), _lines(warnings(result.notes))
    if job is not None:
        sections = explain_job(instance, result, job, detail)
        sections[0].sentences[:0] = alerts
        sections.append(Section("The whole plan", [verdict, *answer.sentences]))
    else:
        cause = find_cause(instance, result)
        sections = [
            Section("", [verdict, *alerts, *answer.sentences]),
            late_jobs(instance, result, detail.items),
            why(instance, result, cause, detail.names, what_ifs.ran_out_of_time),
            rule_costs(what_ifs, detail.items),
            remedies(what_ifs, cause, detail.items),
            grounds,
        ]
        if full:
            sections += [proof(instance, result, detail), *_for_auditors(what_ifs)]
        elif instance.jobs:
            grounds.say("p2asp explain --all gives the proof step by step.")
    sections.append(Section("", _lines(note_lines(other_notes(what_ifs.notes)))))
    return as_text(sections, distinct_names(instance), width)


def _for_auditors(what_ifs: WhatIfs) -> list[Section]:
    result = what_ifs.result
    sections = [
        Section(
            printable(f"The rules in {rule['name']}"),
            _lines(lines_to_show(rule["text"])),
        )
        for rule in result.rules
        if "text" in rule
    ]
    check = Section("To check it")
    check.say("Save the result with p2asp solve FILE -o RESULT, then run p2asp verify FILE RESULT.")
    check.say(f"The instance's digest is {result.digest}")
    return [*sections, check]


def _lines(lines: list[str]) -> list[Sentence]:
    return [Sentence([line]) for line in lines]
