"""What would help. Nothing is claimed that a new solve, or the checker, did not confirm."""

from p2asp.errors import Undecided
from p2asp.explain.later_deadlines import try_later_deadlines
from p2asp.explain.more_machines import try_more_machines, value_of
from p2asp.explain.prose import Section
from p2asp.explain.what_ifs import WhatIfs
from p2asp.rules.loading import RuleSet
from p2asp.wording import printable

_SHARE = 0.3


def remedies(what_ifs: WhatIfs, most_names: int | None) -> Section:
    section, result = Section("What would help"), what_ifs.result
    if not what_ifs.instance.jobs:
        return section
    try_more_machines(section, what_ifs)
    if result.objective == "lateness" and result.lmax is not None and result.lmax > 0:
        try_later_deadlines(section, what_ifs, most_names)
    if what_ifs.rules:
        section.item(_without_rules(what_ifs))
    return section


def _without_rules(what_ifs: WhatIfs) -> str:
    base, seconds = what_ifs.result, _SHARE * what_ifs.clock.remaining
    try:
        plain = what_ifs.solve(what_ifs.instance, what_ifs.machines, RuleSet(), seconds)
    except Undecided as reason:
        return printable(f"Whether dropping the rules helps is undecided: {reason}.")
    assert plain.lmax is not None  # Without rules there is always a schedule.
    if base.status == "infeasible" or plain.lmax < base.lower_bound:
        finding = "Dropping the rules helps"
    elif base.lmax is not None and plain.lower_bound >= base.lmax:
        finding = "Dropping the rules does not help"
    else:
        finding = "Whether dropping the rules helps is undecided"
    return f"{finding}: without them {value_of(plain)}."
