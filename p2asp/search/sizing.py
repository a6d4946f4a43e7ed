"""Chooses between the two ways to ask a question: by slots, or by order."""

from collections.abc import Mapping

from p2asp.asp.order import OrderQuestion
from p2asp.asp.question import Question, Rules
from p2asp.messages.errors import Undecided
from p2asp.scheduling.problem import Problem
from p2asp.search import efforts


def cheaper_question(
    problem: Problem,
    first: Mapping[int, int],
    last: Mapping[int, int],
    ends: Mapping[int, int],
    most_cells: int,
    rules: Rules | None = None,
    may_refute: bool = True,
) -> Question | None:
    """None if both ways are too large.

    Slots are preferred. They can count work and apply rules, and where a question ``may_refute``
    a lateness, they give certificates.
    """
    has_room = 2 * (sum(last.values()) - sum(first.values())) <= most_cells
    allows_order = not (rules or problem.is_unit) and len(first) <= efforts.MOST_JOBS_BY_ORDER
    if not (has_room or allows_order):
        return None
    try:
        question = Question(problem, first, last, ends=ends, rules=rules)
    except Undecided:  # Its times are beyond clingo's integers.
        if has_room:
            raise
        return None
    is_affordable = has_room and question.cells <= most_cells
    if allows_order and not (is_affordable and may_refute and _suits_slots(question)):
        ordered = OrderQuestion.of(question)
        is_smaller = not is_affordable or efforts.GAIN_BY_ORDER * ordered.size <= question.size
        if is_smaller and ordered.fits and ordered.cells <= efforts.MOST_CELLS_BY_ORDER:
            return ordered
    return question if is_affordable else None


def _suits_slots(question: Question) -> bool:
    """With short jobs or few cells, order gains too little to pay for a second refutation."""
    problem = question.problem
    is_short = problem.usual_duration < efforts.SHOP_DURATION and not problem.has_people
    return is_short or question.cells < efforts.CELLS_BEFORE_ORDER
