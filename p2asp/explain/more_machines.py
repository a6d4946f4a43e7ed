"""Whether more machines would help, found by solving again."""

from p2asp.errors import Undecided
from p2asp.explain.conclusion import measure
from p2asp.explain.prose import Section
from p2asp.explain.what_ifs import WhatIfs
from p2asp.result import Result
from p2asp.wording import counted, printable

_SHARE = 0.3
_SOLVERS_WORD = " (on the solver's word)"


def _unlimited(what_ifs: WhatIfs) -> Result | None:
    """The result with a machine for every job. Under rules that need not be the best."""
    if what_ifs.rules:
        return None
    return what_ifs.on_machines(max(len(what_ifs.instance.jobs), what_ifs.machines), _SHARE)


def try_more_machines(section: Section, what_ifs: WhatIfs) -> None:
    base, name = what_ifs.result, measure(what_ifs.result)
    try:
        floor = _unlimited(what_ifs)
        if floor and base.lmax is not None and floor.lower_bound >= base.lmax:
            section.item(
                "One more machine does not help, nor does any number: with a machine for every"
                f" job, the best {name} is still {floor.lower_bound}."
            )
            return
        more = what_ifs.on_machines(what_ifs.machines + 1, _SHARE)
    except Undecided as reason:
        section.item(printable(f"Whether one more machine helps is undecided: {reason}."))
        return
    section.item(_one_more(base, more))
    if not floor or floor.lmax is None or more.lmax is None or floor.status != "optimal":
        return
    if base.objective == "lateness" and floor.lmax > 0:
        section.item(
            "No number of machines meets every deadline: with a machine for every job, the best"
            f" Lmax is {floor.lmax}."
        )
    elif base.objective == "lateness" and more.lmax > 0:
        section.item(_enough_machines(what_ifs, more, floor))
    elif floor.lmax < more.lmax:
        section.item(f"With a machine for every job, the best {name} is {floor.lmax}.")


def value_of(result: Result) -> str:
    """What a solve showed about the objective, for a result with a schedule."""
    value = str(result.lmax)
    if result.status != "optimal":
        value = f"between {result.lower_bound} and {value}"
    by_solver = result.rules or result.lower_bound > result.certificate["bound"]
    return f"the best {measure(result)} is {value}{_SOLVERS_WORD if by_solver else ''}"


def _one_more(base: Result, more: Result) -> str:
    setting = f"on {counted(more.machines, 'machine')}"
    if more.status == "infeasible":
        return f"One more machine does not help: {setting} the solver rules out every schedule."
    if more.lmax is None:
        return f"Whether one more machine helps is undecided: {setting} no schedule was found."
    finding = f"{setting} {value_of(more)}"
    if base.status == "infeasible" or more.lmax < base.lower_bound:
        met = (
            base.objective == "lateness" and more.lmax <= 0 and (base.lmax is None or base.lmax > 0)
        )
        return f"One more machine helps: {finding}{', so every deadline is met' if met else ''}."
    if base.lmax is not None and more.lower_bound >= base.lmax:
        return f"One more machine does not help: {finding}."
    return f"Whether one more machine helps is undecided: {finding}."


def _enough_machines(what_ifs: WhatIfs, short: Result, floor: Result) -> str:
    """Bisects between a result that is late and one that is not."""
    enough, widest = floor, max(row.machine for row in floor.schedule)
    try:
        if (narrower := what_ifs.on_machines(widest, _SHARE)).lmax == floor.lmax:
            enough = narrower
        while enough.machines - short.machines > 1:
            # The answer is usually near the present count, so double before halving.
            middle = min(2 * short.machines, (short.machines + enough.machines) // 2)
            tried = what_ifs.on_machines(middle, _SHARE)
            on_time = tried.lmax is not None and tried.lmax <= 0
            short, enough = (short, tried) if on_time else (tried, enough)
    except Undecided:
        pass
    met = f"On {counted(enough.machines, 'machine')} every deadline is met"
    if enough.machines - short.machines > 1 or short.lower_bound <= 0:
        return f"{met}. Whether fewer would do is undecided."
    word = _SOLVERS_WORD if short.certificate["bound"] <= 0 else ""
    return f"{met}, and {short.machines:,} are too few{word}."
