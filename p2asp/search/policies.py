"""Which stages close the gap, for each kind of problem, and what runs beside them."""

from p2asp.scheduling.problem import Problem
from p2asp.search import efforts
from p2asp.search.gap import Gap, Policy

_SHORT_JOBS = Policy(
    opening=[Gap.halve, Gap.ascend, Gap.narrow_windows],
    rounds=[Gap.halve, Gap.ascend],
    effort=efforts.FOR_SHORT_JOBS,
)
_MANY_SHORT_JOBS = Policy(
    opening=[Gap.work_locally, Gap.narrow_windows, Gap.descend],
    rounds=[Gap.halve, Gap.ascend],
    effort=efforts.FOR_MANY_SHORT_JOBS,
)
_LONG_JOBS = Policy(
    opening=[Gap.descend, Gap.narrow_windows],
    rounds=[Gap.descend, Gap.ascend_if_stalled],
    effort=efforts.FOR_LONG_JOBS,
)
_MANY_LONG_JOBS = Policy(
    opening=[Gap.work_locally, Gap.narrow_windows, Gap.descend],
    rounds=[Gap.descend, Gap.ascend_if_stalled],
    effort=efforts.FOR_MANY_LONG_JOBS,
)
_SHOPS = Policy(
    opening=[Gap.narrow_windows, Gap.leap],
    rounds=[Gap.step, Gap.ascend_if_stalled],
    effort=efforts.FOR_SHOPS,
)
_TEAMS = Policy(
    opening=[Gap.descend, Gap.narrow_windows],
    rounds=[Gap.descend, Gap.ascend_if_stalled],
    effort=efforts.FOR_TEAMS,
    asks_suspects=True,
)
_LARGE_TEAMS = Policy(
    opening=[Gap.aim_low],
    rounds=[Gap.aim_low, Gap.halve_if_stalled],
    effort=efforts.FOR_TEAMS,
    asks_suspects=True,
)
_UNDER_RULES = Policy(
    opening=[Gap.mend, Gap.bisect],
    rounds=[Gap.descend, Gap.ascend_if_stalled],
    effort=efforts.UNDER_RULES,
)
_BLIND = Policy(
    opening=[Gap.mend, Gap.descend], rounds=[Gap.descend], effort=efforts.FOR_SHORT_JOBS
)


def policy_for(problem: Problem, has_rules: bool, blind: bool) -> Policy:
    is_large = len(problem) >= efforts.LARGE
    if has_rules:  # Breeding knows nothing of them.
        turn = efforts.LARGE_RULED_TURN if is_large else None
        return (_BLIND if blind else _UNDER_RULES)._replace(stretches=turn)
    has_long_jobs = len(problem) >= efforts.SHOP and problem.usual_duration >= efforts.SHOP_DURATION
    is_shop = has_long_jobs and bool(problem.resources)
    if problem.timing.timed and not blind:
        policy = _LARGE_TEAMS if is_large else _TEAMS
        return policy._replace(breeds=True, narrows_quickly=is_shop)
    if is_shop:
        policy = _BLIND if blind else _SHOPS
        return policy._replace(stretches=efforts.SHOP_TURN, narrows_quickly=True)
    is_short = sum(problem.durations) <= len(problem)
    if is_large and not problem.is_unit:
        policy = _BLIND if blind else _MANY_SHORT_JOBS if is_short else _MANY_LONG_JOBS
        return policy._replace(stretches=efforts.LARGE_TURN)
    policy = _BLIND if blind else _SHORT_JOBS if is_short else _LONG_JOBS
    return policy._replace(breeds=not problem.is_unit)
