"""Puts questions to clingo, and keeps the clauses that it learns in answering them."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from p2asp.asp.order import OrderQuestion
from p2asp.asp.question import Placed, Question
from p2asp.asp.solver import Solver
from p2asp.asp.sources import encoding
from p2asp.scheduling.windows import Windows

USUAL_LEMMAS = 2500
_LEARNER = "p2asp.asp.learning:learner"


class Refutation(NamedTuple):
    """ASP found no schedule inside these windows. ``lemmas`` is what it learned, if kept."""

    windows: Windows
    question: Question
    lemmas: str | None
    was_narrowed: bool = False  # If so, much of that may have been about wider windows.


class Inquiry:
    """A question that only narrows the last one is not grounded anew."""

    def __init__(self, solver: Solver, keeps_all_lemmas: bool = False) -> None:
        self._solver, self.most_lemmas = solver, None if keeps_all_lemmas else USUAL_LEMMAS
        self._question: Question | None = None
        self.was_narrowed = False  # Whether the grounding was made for wider windows.

    def has_grounded(self, question: Question) -> bool:
        last = self._question
        return bool(last and (question is last or question.only_narrows(last)))

    def prepare(self, question: Question) -> None:
        """Has the solver ground the question, on another core, while the caller goes on."""
        if self.has_grounded(question):
            self.was_narrowed |= question is not self._question
        else:
            self.was_narrowed, call = False, self._solver.call
            program = question.program(shows_starts=False)
            if isinstance(question, OrderQuestion):
                begin = f"{_LEARNER}.begin_grounding_by_order"
                call(begin, program, encoding("order"), question.windows)
            else:
                call(f"{_LEARNER}.begin_grounding", program, question.windows, self.most_lemmas)
            if question.rules:
                atoms = partial(call, f"{_LEARNER}.grounding.literals")
                question.rules.check(question, call(f"{_LEARNER}.grounding.remarks"), atoms)
        self._question = question

    def ask(
        self, question: Question, conflicts: int | None, meanwhile: Iterable[bool] = ()
    ) -> tuple[bool | None, Placed]:
        """Whether the jobs fit, and where if so. None: the conflicts ran out first.

        While clingo searches, this runs the steps of ``meanwhile``. Each says whether it has made
        the answer needless. A refutation cuts them short, so it must make them needless in turn,
        or results would depend on timing.
        """
        call = self._solver.call
        self.prepare(question)
        call(f"{_LEARNER}.grounding.begin_solving", question.windows, conflicts)
        for is_needless in meanwhile:
            if is_needless:
                self.lemmas()
                return None, Placed({}, {})
            if call(f"{_LEARNER}.grounding.has_refuted"):
                break
        exists, starts, chosen = call(f"{_LEARNER}.grounding.outcome")
        return exists, question.placed(starts, chosen)

    def lemmas(self) -> str | None:
        """What clingo learned since it last grounded, or None if that was too much to keep."""
        log: str = self._solver.call(f"{_LEARNER}.end")
        self._question = None
        return None if self.most_lemmas and log.count("\n") >= self.most_lemmas else log


def ask_once(
    solver: Solver, question: Question, conflicts: int | None, more: str = ""
) -> tuple[bool | None, Placed]:
    """As ``Inquiry.ask``, but nothing is kept. It may run while an inquiry searches."""
    if isinstance(question, OrderQuestion):
        asked = question.program() + more, encoding("order"), question.windows, conflicts
        exists, starts, chosen = solver.call("p2asp.asp.differences:ask_once", *asked)
        return exists, question.placed(starts, chosen)
    ground(solver, question, more)
    answer = solver.solve(conflicts)
    return answer.satisfiable, question.placed(answer.named("start"), answer.named("chosen"))


def ground(solver: Solver, question: Question, more: str = "") -> None:
    """Makes the question, and ``more`` text, the solver's program."""
    if question.rules:
        remarks = solver.remarks_on(question.program() + more, ["--heuristic=Domain"])
        question.rules.check(question, remarks, solver.literals)
    else:
        solver.ground(question.program() + more)
