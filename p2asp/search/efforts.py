"""How hard the search tries. Efforts are counted, and not timed, so that results repeat.

A *cell* is a pair of a job and a slot in which it may run. The time to ground grows with them.
"""

from typing import NamedTuple


class Effort(NamedTuple):
    """For one question: conflicts times the root of its cells, which is roughly in step with time.
    It doubles after each round in which the schedule stalls."""

    opening: int
    rounds: int


class Turn(NamedTuple):
    """Of local work with stretches."""

    brood: int  # Schedules times jobs, which are bred first.
    cells: int  # For all stretches that fail.
    goes_on_while_it_gains: bool = True


LARGE = 200  # Jobs. From here on, stretches of the schedule are solved again.
SHOP, SHOP_DURATION = 40, 15  # Or from so many jobs, if they usually take so long.

FOR_SHORT_JOBS = Effort(20_000_000, 20_000_000)
FOR_MANY_SHORT_JOBS = Effort(300_000, 20_000_000)
FOR_LONG_JOBS = Effort(100_000, 100_000)
FOR_MANY_LONG_JOBS = Effort(300_000, 300_000)
FOR_SHOPS = Effort(30_000, 80_000)
FOR_TEAMS = Effort(300_000, 300_000)
UNDER_RULES = Effort(300_000, 300_000)

# Rounds in which the schedule stalls.
STALLS_BEFORE_BOUNDS = 5  # Then the search asks near the bound as well.
STALLS_BEFORE_HALVING = 4  # In a large team, which is asked about near the bound until then.
STALLS_BEFORE_GIVING_UP = 4  # Where the questions are too large, and only local work is left.
STEPS_A_ROUND = 4  # Better schedules that the solver may find while local work waits.

# Local work.
FIRST_BROOD = 10_000  # Schedules times jobs.
TERMS_A_JOB_BRED = 6  # Grounding these takes about as long as placing one job in breeding.
SOON_GROUNDED = 200_000  # Terms.
LARGE_TURN, LARGE_RULED_TURN = Turn(20_000, 12_000), Turn(0, 12_000)
SHOP_TURN = Turn(2000, 4000, goes_on_while_it_gains=False)
GAINS_A_JOB = 5  # A stretch aims to gain at most this part of a usual duration.
STRETCH_JOBS, STRETCH_CELLS, STRETCH_CONFLICTS = 70, 30_000, 600

# The size of a question.
FIRST_MARGIN = 15  # Usual durations by which a window of the first core may exceed the median one.
NEW_SUSPECTS, SHARE_OF_SUSPECTS = 8, 0.7  # How a core of them grows, and how far.
PARTS_OF_A_GAP = 5  # A large team is asked about the lateness one such part above its bound.
TURNS_OF_SUSPECTS = 3  # Then another lateness may be tried.
MOST_CELLS, CELLS_A_SHORT_JOB = 250_000, 500
LONG_JOB = 50  # Slots. Where jobs are this long, each conflict teaches the solver very little.
MOST_CELLS_OF_LONG_JOBS = 20_000
CELLS_BEFORE_ORDER, GAIN_BY_ORDER = 3000, 2  # Order must be so many times smaller than slots.
MOST_CELLS_BY_ORDER, MOST_JOBS_BY_ORDER = 100_000, 1500
# A refutation by order is certified by making it again in slots: cells, and conflicts times cells.
CELLS_TO_CERTIFY_ORDER, MOST_CELLS_TO_CERTIFY_ORDER = 50_000, 2_000_000
EFFORT_TO_CERTIFY_ORDER = 6_000_000
CELLS_A_CONFLICT = 8  # So a try without counts searches for about as long as it grounds.

# Under rules nothing else can find a schedule, so questions may be larger.
MOST_RULED_CELLS, MOST_RULED_CELLS_OF_LONG_JOBS, MOST_RULED_SLOTS = 20_000_000, 500_000, 20_000
CELLS_OF_UNLIMITED_JOBS = 20_000  # To give those in a core their whole windows.
HORIZON_CELLS = 400_000  # When windows are widened on the off chance.

# Mending a schedule that breaks the rules.
BATCH_CELLS, BATCH_CELLS_A_JOB, BATCH_CONFLICTS = 4000, 4, 2000
BATCH_CELLS_OF_PAIRS = {"related": 2500, "all": 500}  # Such rules ground with the square of these.
MENDING_CELLS_A_JOB = 50  # What it costs, as other efforts count.
FRESH_STARTS, STUCK_GROUPS = 3, 5
HURRYING_CONFLICTS = 20_000

# A certificate under rules, unless one is wanted at any cost.
CELLS_FOR_CASES, CALLS_FOR_CASES, CONFLICTS_FOR_CASES = 400_000, 20_000, 20_000
