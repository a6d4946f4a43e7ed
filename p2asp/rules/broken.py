"""Has ASP check a schedule against every rule, and names those that it breaks."""

from collections.abc import Mapping, Sequence

from p2asp.asp.checks import check_schedule
from p2asp.model.result import Booking
from p2asp.rules.judge import Judge
from p2asp.scheduling.demands import Apart, Demand, Down, EndsBy, RunsOn, Shares, Together, Waits
from p2asp.scheduling.pools import load_profile


def broken_rules(
    judge: Judge, demands: Mapping[Demand, str], rows: Sequence[Booking]
) -> tuple[list[str], list[Booking]]:
    """For a schedule that is valid without the rules: its violations, and its rows on machines
    that suit it."""
    problem = judge.problem
    position, by_id = {name: job for job, name in enumerate(problem.ids)}, {r.id: r for r in rows}
    starts = problem.booked(
        [by_id[name].start for name in problem.ids], {position[r.id]: r.chosen for r in rows}
    )
    ends, named = problem.ends(starts), {position[job]: k for job, _, k, _ in rows if k is not None}
    holds, labels, machines, otherwise = judge.judgement(starts, named)
    placed = [row._replace(machine=machines.get(position[row.id], row.machine)) for row in rows]
    if holds and not check_schedule(judge.solver, problem, rows).violations:
        return [], placed

    # ASP has given the verdict. Which sentences name it is plain to work out.
    def is_broken(demand: Demand) -> bool:
        match demand:
            case EndsBy(job, end):
                return ends[job] > end
            case Waits(earlier, later, lag):
                return starts[later] < ends[earlier] + lag
            case Apart(one, other):
                return max(starts[one], starts[other]) < min(ends[one], ends[other])
            case Together(one, other):
                return starts[one] != starts[other]
            case RunsOn(job, allowed):
                return job in machines and machines[job] not in allowed
            case Down(machine, first, last):
                jobs = (job for job in machines if machines[job] == machine)
                return any(starts[job] <= last and first < ends[job] for job in jobs)
            case Shares(_, capacity, users):
                profile = load_profile((starts[job], ends[job], 1) for job in users)
                return any(load > capacity for _, load in profile)
        return False

    ready = [sentence for demand, sentence in demands.items() if is_broken(demand)]
    sentences = {*ready, *map(judge.program.describe, labels)} or {otherwise}
    return sorted(f"rule: {sentence}" for sentence in sentences), placed
