"""Writes what clingo learned in a refutation as a certificate."""

from collections.abc import Collection, Iterable
from typing import Any

from p2asp.asp.cases import Case, Statement
from p2asp.asp.inquiry import Inquiry, Refutation
from p2asp.asp.people import job_of
from p2asp.asp.question import Question
from p2asp.asp.solver import Solver
from p2asp.lemmas.quantities import Quantities
from p2asp.lemmas.replay import Derivation, Replay, Unreplayable
from p2asp.messages.errors import Undecided
from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certificate import Step, steps_behind
from p2asp.scheduling.windows import DEADLINES, RELEASES

UNWRITTEN = "the solver's clauses could not be written as steps"


def proof_of(
    refutation: Refutation, solver: Solver, at_any_cost: bool, windows_of: Collection[int] = ()
) -> dict[str, Any] | None:
    """A certificate from the lemmas that were kept, or else from those of a further search.

    It also proves the windows of the jobs ``windows_of``, if it cites a case.
    """
    if refutation.lemmas is None and (at_any_cost or refutation.was_narrowed):
        refutation = refuted_again(refutation, refutation.question, solver, at_any_cost)
    found = lemma_certificate(refutation, solver.clock, windows_of)
    # In simplifying counts or wider windows, clingo can draw conclusions that the premises do not.
    may_differ = refutation.question.is_counted or refutation.was_narrowed
    if not found and refutation.lemmas is not None and may_differ:
        plain = refuted_again(refutation, refutation.question.without_counts(), solver, at_any_cost)
        found = lemma_certificate(plain, solver.clock, windows_of)
    if not found and at_any_cost:
        raise Undecided(UNWRITTEN)
    return found


def refuted_again(
    refutation: Refutation,
    question: Question,
    solver: Solver,
    at_any_cost: bool,
    conflicts: int | None = None,
) -> Refutation:
    inquiry = Inquiry(solver, keeps_all_lemmas=at_any_cost)
    exists, _ = inquiry.ask(
        question, min(filter(None, (conflicts, inquiry.most_lemmas)), default=None)
    )
    lemmas = inquiry.lemmas()
    return Refutation(refutation.windows, question, lemmas if exists is False else None)


@collection_paused()
def lemma_certificate(
    refutation: Refutation, clock: Clock, windows_of: Collection[int] = ()
) -> dict[str, Any] | None:
    """None if the lemmas were not kept, or do not replay."""
    windows, question, log, _ = refutation
    if log is None:
        return None
    quantities = Quantities(question)
    replay = Replay(quantities, quantities.lemmas(log), clock)
    try:
        derivations = replay.derivations()
    except Unreplayable:
        return None
    jobs = replay.touched_jobs()
    steps = _steps(quantities, derivations, jobs)
    if any(step["kind"] == "case" for step in steps):
        jobs.update(windows_of)
    wanted = [
        (side, j, windows.limits[side][j]) for j in sorted(jobs) for side in (DEADLINES, RELEASES)
    ]
    return {"bound": windows.late + 1, "steps": steps_behind(windows, wanted) + steps}


def _steps(quantities: Quantities, derivations: list[Derivation], jobs: set[int]) -> list[Step]:
    """The step "terms" and the lemmas. Adds to ``jobs`` all that they speak of."""
    question, ids = quantities.question, quantities.question.problem.ids
    statements: dict[tuple[Any, ...], int] = {}
    premises: dict[tuple[Any, ...], int] = {}
    numbers: dict[int | None, int] = {}
    lemmas: list[Step] = []

    def numbered(stated: Iterable[tuple[tuple[Any, ...], bool]]) -> list[int]:
        pairs = ((statements.setdefault(each, len(statements) + 1), no) for each, no in stated)
        return [-number if is_denial else number for number, is_denial in pairs]

    def add_case(case: Case) -> None:
        stated = ((_case_statement(quantities, each), not each.is_true) for each in case)
        lemmas.append({"kind": "case", "never": numbered(stated)})

    cited = {
        cause[1:3] for each in derivations for cause in each.by if cause[0] in ("slot", "pace")
    }
    for index, pool in enumerate(question.pools if question.cases else ()):
        for slot, cases in question.closing_cases(question.problem.pools[pool.number]).items():
            for case in cases if (index, slot) in cited else ():
                add_case(case)
    for lemma, literals, causes in derivations:
        by = []
        for cause in causes:
            if cause[0] == "case":
                add_case((question.cases or [])[cause[1]])
                by.append(len(lemmas))
            elif cause[0] == "lemma":
                by.append(numbers[cause[1]])
            else:
                by.append(-premises.setdefault(cause[:3], len(premises) + 1))
        if not (literals or by):  # A job that pauses has no end in its window, as its span shows.
            empty = (job_of(j) for j, (first, last) in question.windows.items() if first > last)
            by = [-premises.setdefault(("span", job, None), len(premises) + 1) for job in empty]
        never = numbered(map(quantities.statement, literals))
        is_the_case = by == [len(lemmas)] and lemmas[-1] == {"kind": "case", "never": never}
        if not is_the_case:
            lemmas.append({"kind": "lemma", "never": never, "by": by})
        numbers[lemma] = len(lemmas)
    written = [_written(quantities, premise, jobs) for premise in premises]
    position = {name: job for job, name in enumerate(ids)}
    jobs.update(position[owner] for kind, owner, *_ in statements if kind != "work")
    names = [question.problem.pools[pool.number].name for pool in question.pools]
    terms = {
        "kind": "terms",
        "jobs": [ids[job] for job in sorted(jobs)],
        "pools": [list(name) if isinstance(name, tuple) else name for name in names],
        "statements": list(map(list, statements)),
        "premises": written,
    }
    return [terms, *lemmas]


def _case_statement(quantities: Quantities, statement: Statement) -> tuple[Any, ...]:
    job, kind, value, _ = statement
    value = quantities.pools[value] if kind == "holds" else value
    return kind, quantities.question.problem.ids[job], value, *[1] * (kind in ("runs", "holds"))


def _written(quantities: Quantities, premise: tuple[Any, ...], jobs: set[int]) -> list[Any]:
    """A premise as the checker names it. Adds to ``jobs`` those that it speaks of."""
    question, (kind, owner, other) = quantities.question, premise
    ids, real = question.problem.ids, question.time.real
    if kind in ("slot", "pace", "work"):
        jobs.update(question.pools[owner].amounts if kind == "work" else ())
        return [kind, owner, real(other)]
    jobs.add(owner)
    match kind:
        case "link":
            jobs.add(other)
            return [kind, ids[owner], ids[other]]
        case "runs":
            return [kind, ids[owner], real(other)]
        case "takes":
            return [kind, ids[owner], other[0], real(other[1])]
    return [kind, ids[owner], *(other or ())]
