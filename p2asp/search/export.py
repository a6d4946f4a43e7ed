"""Writes a whole problem under rules as one program that plain clingo can solve."""

from itertools import starmap
from operator import sub

from p2asp.asp.inquiry import ground
from p2asp.asp.people import end_of
from p2asp.asp.question import Question
from p2asp.asp.scale import LARGEST
from p2asp.asp.sources import encoding, facts_text, term
from p2asp.messages.notes import Note, Remark
from p2asp.messages.wording import printable
from p2asp.rules.program import pool_fact, shown_pools
from p2asp.rules.tree import HOLDS, ON, USER_PREFIX
from p2asp.scheduling.choices import machine_in
from p2asp.scheduling.problem import NO_SCHEDULE, Problem
from p2asp.scheduling.windows import DEADLINES, Windows
from p2asp.search.horizon import require_small, safe_horizon, widest
from p2asp.search.stages import Search

_STARTS = f"reads(start). start(J,T) :- {USER_PREFIX}start(J,T).\n#show. #show start/2.\n"
_CHOICES = """#show chosen(J,R) : chosen(J,Pool), resource(Pool,R).
#show on(J,M) : chosen(J,Pool), machine(Pool,M).
"""


def complete_program(search: Search) -> tuple[str, list[Note]]:
    """The program, and notes on it. Raises Undecided if the search for its size is cut short.

    The search supplies only an Lmax that can be reached. Each window runs from the job's release
    to its deadline plus that Lmax, or to the horizon, so clingo proves the rest by itself.
    """
    with search:
        search.run()
        rules, problem = search.judge.program, search.judge.problem
        problem = problem.with_chosen_machines() if problem.allowed or problem.down else problem
        last, ends, width = _limits(search, problem)
        windows = dict(enumerate(problem.releases)), dict(enumerate(last))
        question = require_small(
            Question(problem, *windows, ends=dict(enumerate(ends)), rules=rules)
        )
        ground(search.solver, question)  # These windows need the same checks as any.
    notes = search.warnings
    if width is not None:
        notes.append(Remark(f"No job may start more than {width:,} slots after its release."))
    soonest = starmap(problem.earliest_end, enumerate(problem.releases))
    least = max(map(sub, soonest, problem.deadlines), default=0)
    offset = 0 if abs(least) <= LARGEST else least
    if offset:
        notes.append(Remark(f"Lmax does not fit 32 bits: add {offset} to the one found."))
    due = []
    for job, (name, deadline) in enumerate(zip(problem.ids, problem.deadlines, strict=True)):
        pauses = job in question.pausing
        end = question.windows[end_of(job)][1] if pauses else last[job] + problem.durations[job]
        if end - deadline > least:
            due.append(("due", ("end", name) if pauses else name, deadline + offset))
    names = ", ".join(rule["name"] for rule in search.rules.record())
    lead = f"The problem under {names}. Names that the rules use begin with {USER_PREFIX}."
    lead = lead if names else "The whole problem, as one program."
    head = "".join(f"% {printable(str(remark))}\n" for remark in [lead, *notes])
    program = question.program(shows_starts=False, names=[term(job) for job in problem.ids])
    goal = encoding("least") + facts_text([("at_least", least - offset), *due])
    return head + program + _STARTS + _choices(problem) + goal, notes


def _choices(problem: Problem) -> str:
    """Shows the resources that jobs chose, and their machines where those are chosen."""
    read = [HOLDS] * bool(problem.one_of) + [ON] * problem.chooses_machines
    pools = shown_pools(problem, read)
    tied = (
        f"#show on({term(problem.ids[job])},{machine}).\n"
        for pool in pools.values()
        if (machine := machine_in([pool.name]))
        for job in pool.amounts
    )
    return facts_text(starmap(pool_fact, pools.items())) + "".join(tied) + _CHOICES * bool(read)


def _limits(search: Search, problem: Problem) -> tuple[list[int], list[int], int | None]:
    """The last starts and ends, and how far windows reach if that leaves out starts that matter."""
    progress, rules, rows = search.progress, search.judge.program, search.schedule or ()
    late = progress.problem.real_lateness(progress.upper) if rows else NO_SCHEDULE - 1
    horizon = safe_horizon(problem, rules, range(len(problem)))
    ends = [min(end, horizon) for end in Windows.bare(problem, late).limits[DEADLINES]]
    last = problem.latest_starts(ends)
    release = dict(zip(problem.ids, problem.releases, strict=True))
    width = max((row.start - release[row.id] for row in rows), default=0) + problem.span + 4
    needed = max(map(sub, last, problem.releases), default=0)
    if needed <= max(width, widest(problem, rules, width)):
        return last, ends, None
    return (
        [min(at, first + width) for at, first in zip(last, problem.releases, strict=True)],
        ends,
        width,
    )
