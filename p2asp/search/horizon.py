"""How late a job may have to start, and how much of that time a question can cover."""

from collections.abc import Collection

from p2asp.asp.question import Question
from p2asp.messages.errors import TooLarge, Undecided
from p2asp.rules.analysis.reach import Reach
from p2asp.rules.program import RuleProgram
from p2asp.scheduling.problem import NEVER, Problem
from p2asp.search import efforts


class AtTheHorizon(Undecided):
    """No schedule lies in the widest windows, but those are not known to be wide enough."""

    def __init__(self, width: int, has_schedule: bool) -> None:
        super().__init__(
            f"No {'better ' * has_schedule}schedule starts every job within {width:,} slots of its"
            " earliest start. The horizon ends there, and these rules might allow a later one."
        )


def safe_horizon(
    problem: Problem, rules: RuleProgram | None, jobs: Collection[int], settled: int = 0
) -> int:
    """A time by which these jobs can be taken to have ended, if any others end by ``settled``.

    It is NEVER where no such time is known.
    """
    reach = rules.own.reach if rules else Reach()
    return reach.horizon(problem, jobs, settled) if reach else NEVER


def widest(problem: Problem, rules: RuleProgram | None, needed: int, settled: int = 0) -> int:
    """The widest windows that are worth trying, given that ``needed`` slots hold a first guess."""
    size, reach = max(1, len(problem)), rules.own.reach if rules else None
    wanted = (reach or Reach()).horizon(problem, range(len(problem)), settled)
    if rules and not reach:  # Enough for every job to wait as long as the rules' largest number.
        wanted += (size + 2) * (rules.own.largest + 2)
    at_least = 2 * needed + max(reach.latest if reach else 0, problem.reopening)
    return min(wanted, max(efforts.HORIZON_CELLS // size, at_least))


def require_small(question: Question) -> Question:
    """For questions that nothing else can stand in for."""
    problem, first, last = question.problem, question.first, question.last
    is_long = sum(problem.durations) > 2 * len(problem)
    most = efforts.MOST_RULED_CELLS_OF_LONG_JOBS if is_long else efforts.MOST_RULED_CELLS
    end = max((start + problem.durations[job] for job, start in last.items()), default=0)
    slots = min(question.cells, end - min(first.values(), default=0))
    if question.cells > most or (is_long and slots > efforts.MOST_RULED_SLOTS):
        raise TooLarge("the jobs could run in too many slots to apply rules to them all")
    return question
