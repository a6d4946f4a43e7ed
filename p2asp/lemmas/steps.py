"""Writes what clingo learned in a refutation as a certificate."""

from typing import Any

from p2asp.asp.inquiry import Inquiry, Refutation
from p2asp.asp.question import Question
from p2asp.asp.solver import running
from p2asp.lemmas.quantities import Quantities
from p2asp.lemmas.replay import Derivation, Replay, Unreplayable
from p2asp.messages.errors import Undecided
from p2asp.runtime.garbage import collection_paused
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certificate import Step, steps_behind
from p2asp.scheduling.windows import DEADLINES, RELEASES


def proof_of(refutation: Refutation, clock: Clock, at_any_cost: bool) -> dict[str, Any] | None:
    """A certificate from the lemmas that were kept, or else from those of a further search."""
    if refutation.question.keeps_times:  # No step speaks of rules, or of a choice of machines.
        return None
    if refutation.lemmas is None and (at_any_cost or refutation.was_narrowed):
        refutation = _refuted_again(refutation, refutation.question, clock, at_any_cost)
    found = lemma_certificate(refutation, clock)
    if not found and refutation.lemmas is not None and refutation.question.is_counted:
        # In simplifying the counts, clingo can draw conclusions that the premises do not.
        plain = refutation.question.without_counts()
        found = lemma_certificate(_refuted_again(refutation, plain, clock, at_any_cost), clock)
    if not found and at_any_cost:
        raise Undecided("the solver's clauses could not be written as steps")
    return found


def _refuted_again(
    refutation: Refutation, question: Question, clock: Clock, at_any_cost: bool
) -> Refutation:
    with running(clock) as solver:
        inquiry = Inquiry(solver, keeps_all_lemmas=at_any_cost)
        exists, _ = inquiry.ask(question, inquiry.most_lemmas)
        lemmas = inquiry.lemmas()
    return Refutation(refutation.windows, question, lemmas if exists is False else None)


@collection_paused()
def lemma_certificate(refutation: Refutation, clock: Clock) -> dict[str, Any] | None:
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
    for lemma, literals, causes in derivations:
        never = []
        for statement, is_denial in map(quantities.statement, literals):
            number = statements.setdefault(statement, len(statements) + 1)
            never.append(-number if is_denial else number)
        by = [
            numbers[cause[1]]
            if cause[0] == "lemma"
            else -premises.setdefault(cause[:3], len(premises) + 1)
            for cause in causes
        ]
        lemmas.append({"kind": "lemma", "never": never, "by": by})
        numbers[lemma] = len(lemmas)
    written = []
    for kind, owner, other in premises:
        if kind == "link":
            jobs |= {owner, other}
            written.append([kind, ids[owner], ids[other]])
            continue
        time = question.time.real(other)
        written.append([kind, ids[owner] if kind == "runs" else owner, time])
        jobs.update(
            [owner] if kind == "runs" else question.pools[owner].amounts if kind == "work" else ()
        )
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
