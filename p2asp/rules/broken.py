"""Has ASP check a schedule against the ready rules that are windows, links or pools."""

from collections.abc import Sequence

from p2asp.asp.checks import check_schedule
from p2asp.asp.facts import Row
from p2asp.asp.solver import Solver
from p2asp.model.instance import Instance
from p2asp.rules.ready import ReadyRules
from p2asp.scheduling.demands import Apart, Demand, EndsBy, Shares, Waits
from p2asp.scheduling.pools import load_profile
from p2asp.scheduling.problem import Problem


def broken_demands(
    solver: Solver, instance: Instance, ready: ReadyRules, rows: Sequence[Row]
) -> list[str]:
    """The violations of a schedule that is valid without the rules."""
    demands = [each for each in ready.demands if isinstance(each, EndsBy | Waits | Shares | Apart)]
    problem = Problem.of(instance, ready.machines, demands)
    if not demands or not check_schedule(solver, problem, rows).violations:
        return []
    # ASP has given the verdict. Which sentences name it is plain to work out.
    start = {job: at for job, at, _ in rows}
    starts = [start[job] for job in problem.ids]
    ends = problem.ends(starts)

    def is_broken(demand: Demand) -> bool:
        match demand:
            case EndsBy(job, end):
                return ends[job] > end
            case Waits(earlier, later, lag):
                return starts[later] < ends[earlier] + lag
            case Apart(one, other):
                return max(starts[one], starts[other]) < min(ends[one], ends[other])
        assert isinstance(demand, Shares)
        profile = load_profile((starts[job], ends[job], 1) for job in demand.jobs)
        return any(load > demand.capacity for _, load in profile)

    broken = [f"rule: {ready.demands[demand]}" for demand in demands if is_broken(demand)]
    return broken or ["rule: the schedule breaks a ready rule"]
