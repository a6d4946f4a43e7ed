"""Writes a whole problem under rules as one program that plain clingo can solve."""

from operator import sub

from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import running
from p2asp.asp.sources import encoding
from p2asp.messages.wording import printable
from p2asp.model.instance import Instance
from p2asp.rules.attempts import ANY_LATENESS, Attempts
from p2asp.rules.loading import RuleSet
from p2asp.rules.own import facts_text
from p2asp.rules.ready import ReadyRules
from p2asp.rules.search import RuleSearch
from p2asp.rules.tree import HELPER_PREFIX
from p2asp.runtime.limits import Clock
from p2asp.scheduling.windows import Side


def complete_program(
    instance: Instance, machines: int | None, rules: RuleSet, clock: Clock
) -> tuple[str, list[str]]:
    """The program, and notes on it. Raises Undecided if the search for its size is cut short.

    The search supplies only an Lmax that can be reached. Each window runs from the job's release
    to its deadline plus that Lmax, or to the horizon, so clingo proves the rest by itself.
    """
    ready = ReadyRules(instance, machines, rules)
    search = RuleSearch(instance, ready, rules, None)
    problem = search.problem
    with running(clock) as solver:
        search.solve(solver)
        late = ANY_LATENESS if search.upper is None else search.upper
        release = dict(zip(problem.ids, problem.releases, strict=True))
        wait = max((row.start - release[row.id] for row in search.schedule or ()), default=0)
        searched = max(wait, search.width + problem.span)
        for width in (max(searched, search.widest(searched)), searched):
            attempts = Attempts(search.program, (Side(problem), Side(problem.mirror)), True, width)
            first, last, cut_short = attempts.windows(late)
            if not cut_short:
                break
        # These windows need the same checks as any.
        search.program.ground(problem, first, last, None)
        program = search.program.text(problem, first, last, None)
    notes = [*ready.warnings, *search.program.own.warnings]
    if cut_short:
        notes.append(f"No job may start more than {width:,} slots after its release.")
    least = max(map(sub, problem.ends(problem.releases), problem.deadlines), default=0)
    offset = 0 if abs(least) <= LARGEST else least
    if offset:
        notes.append(f"Lmax does not fit 32 bits: add {offset} to the one found.")
    facts = [
        ("due", job, deadline + offset)
        for job, deadline, end in zip(
            problem.ids, problem.deadlines, problem.ends(last), strict=True
        )
        if end - deadline > least
    ]
    names = ", ".join(rule["name"] for rule in rules.record())
    remarks = [f"The problem under {names}. Helpers' names begin with {HELPER_PREFIX}.", *notes]
    head = "".join(f"% {printable(remark)}\n" for remark in remarks)
    goal = encoding("least") + facts_text([("at_least", least - offset), *facts], {})
    return head + program + goal, notes
