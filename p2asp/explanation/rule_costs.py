"""What the rules cost, and the lines and cases on which the proof turns."""

from collections.abc import Iterator
from itertools import product

from p2asp.checker import Trust
from p2asp.display.times import Times, at
from p2asp.display.verdict import ignores_durations
from p2asp.explanation.needed_lines import NeededLine, needed_lines
from p2asp.explanation.prose import Mention, Part, Section, joined
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.findings.replay import trust_of
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import counted, printable, quoted
from p2asp.model.result import Result
from p2asp.rules.loading import RuleSet
from p2asp.rules.ready import ReadyRules

_EXAMPLES, _LONGEST_RULE = 3, 300


def rule_costs(what_ifs: WhatIfs, most_lines: int | None) -> Section:
    section, instance, result = Section("What the rules cost"), what_ifs.instance, what_ifs.result
    if not what_ifs.rules or not instance.jobs or ignores_durations(result.notes):
        return section
    kept = _kept_rules(what_ifs)
    name = "the rules files" if kept else "the rules"
    try:
        section.say(_cost(Times(instance), result, what_ifs.under(kept), name))
    except Undecided as reason:
        section.say(f"What {name} cost is undecided: {printable(str(reason))}.")
    if (trust := trust_of(instance, result)).cases:
        _tell_cases(section, what_ifs, trust, most_lines)
    return section


def _kept_rules(what_ifs: WhatIfs) -> RuleSet:
    """Beside rules files, the ready rules count as part of the plan."""
    rules = what_ifs.rules
    if not (rules.files and rules.ready):
        return RuleSet()
    used = ReadyRules(what_ifs.instance, what_ifs.machines, rules).constants_used
    return RuleSet(rules.ready, (), {k: v for k, v in rules.constants.items() if k in used})


def _cost(times: Times, ruled: Result, free: Result, name: str) -> str:
    """Claims no more than the bounds of the two results show."""
    if free.status == "infeasible":
        return f"No schedule exists without {name} either."
    if free.lmax is None:
        raise Undecided("no schedule was found without them")
    without = _outcome(times, free.lmax)
    if ruled.status == "infeasible":
        return f"Without {name} there is a schedule, in which {without}."
    if ruled.status == "optimal" and free.lower_bound == ruled.lmax:
        return f"Here {name} cost nothing: at best {without}, with them or without."
    if (least := ruled.lower_bound - free.lmax) <= 0 or ruled.lmax is None:
        raise Undecided(f"without them there is a schedule in which {without}")
    is_exact = ruled.status == free.status == "optimal"
    return (
        f"Here {name} cost {'' if is_exact else 'at least '}{times.length(least)}. With them, at"
        f" best {_outcome(times, ruled.lower_bound)}. Without them there is a schedule in which"
        f" {without}."
    )


def _outcome(times: Times, lmax: int) -> str:
    if not times.instance.has_deadlines:
        return f"the work takes {times.length(lmax)}"
    if lmax > 0:
        return f"the worst delay is {times.length(lmax)}"
    return f"the tightest deadline has {times.length(-lmax) if lmax else 'no time'} to spare"


def _tell_cases(section: Section, what_ifs: WhatIfs, trust: Trust, most: int | None) -> None:
    times, lines, doubt = Times(what_ifs.instance), list[NeededLine](), ""
    try:
        with what_ifs.stoppable():
            for line in needed_lines(what_ifs, trust) if what_ifs.rules.files else ():
                lines.append(line)  # One by one, so that a stop keeps those found.
    except (Undecided, InputError) as reason:
        doubt = f"Which {'other ' * bool(lines)}lines it needs is undecided: {reason}."
    cited = (
        f"The proof cites {counted(len(trust.cases), 'case')} that the rules forbid, given the"
        " times that it leaves open to each job"
    )
    if lines:
        section.say(f"{cited}.")
    else:
        section.say(cited, ", such as:" if len(trust.cases) > _EXAMPLES else ":")
        for case in range(len(trust.cases))[:_EXAMPLES]:
            section.item(*_case(times, trust, case))
    told: set[int] = set()
    for constraint, cases in lines[:most]:
        text = printable(constraint.shown)
        text = text if len(text) <= _LONGEST_RULE else text[:_LONGEST_RULE] + "..."
        section.say(f"It turns on {constraint.rules[0].place}: {text}")
        if told.issuperset(cases):
            section.item("That line too is needed for a case above.")
        for case in sorted(set(cases) - told):
            section.item("That line is needed to rule out that ", *_case(times, trust, case), ".")
        told.update(cases)
    if most is not None and len(lines) > most:
        more = counted(len(lines) - most, "more line")
        section.say(f"It turns on {more}, which p2asp explain --all lists.")
    if doubt:
        section.say(printable(doubt))


def _case(times: Times, trust: Trust, position: int) -> list[Part]:
    return joined(list(_statements(times, trust, position)), ", and ")


def _statements(times: Times, trust: Trust, position: int) -> Iterator[list[Part]]:
    """A case says nothing of times outside a job's window, so a range ends where that does."""
    windows = {"start": trust.starts, "end": trust.ends}
    ranges: dict[tuple[str, str], tuple[int, int]] = {}
    for kind, job, value, is_true in trust.cases[position]:
        if kind == "runs":
            verb = "is running" if is_true else "is not running"
            yield [Mention(job), f" {verb} {times.span(value, value + 1)}"]
        elif kind == "holds":
            name = quoted(value) if isinstance(value, str) else f"machine {value[1]}"
            yield [Mention(job), f" {'gets' if is_true else 'does not get'} {name}"]
        else:
            first, last = ranges.get((job, kind), windows[kind][job])
            narrower = (max(first, value), last) if is_true else (first, min(last, value - 1))
            ranges[job, kind] = narrower
    for each, kind in product(times.instance.jobs, windows):
        if (each.id, kind) in ranges:
            moment = times.start_of if kind == "start" else times.end_of
            early, late = (moment(each, time) for time in ranges[each.id, kind])
            when = at(early) if early == late else f"between {early} and {late}"
            yield [Mention(each.id), f" {kind}s {when}"]
