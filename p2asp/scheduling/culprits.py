"""Finds the few jobs that make a schedule miss some windows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from p2asp.scheduling.problem import chosen_in, is_real
from p2asp.scheduling.windows import DEADLINES, RELEASES, Windows


class Culprits:
    def __init__(self, windows: Windows, starts: Sequence[int]) -> None:
        problem = self._problem = windows.problem
        self._limits, self._starts, self._ends = windows.limits, starts, problem.ends(starts)
        self._due = problem.latest_ends(windows.late)
        self._holders: dict[int, list[int]] = defaultdict(list)  # By pool.
        self._pools: dict[int, list[int]] = defaultdict(list)  # By job.
        held = [(job, pool) for pool in problem.binding for job in problem.pools[pool].amounts]
        chosen = chosen_in(starts).items()
        held += [(job, problem.pool_numbers[name]) for job, names in chosen for name in names]
        for job, pool in held:
            if is_real(windows.limits[DEADLINES][job]):
                self._holders[pool].append(job)
                self._pools[job].append(pool)

    def chains(self) -> Iterator[list[int]]:
        """For each job that is too late, the latest first: it, what held it up, and so on."""
        ends, due = self._ends, self._due
        overdue = [job for job, end in enumerate(ends) if end > due[job]]
        for job in sorted(overdue, key=lambda job: due[job] - ends[job]):
            yield list(self._chain(job))

    def _chain(self, job: int | None) -> Iterator[int]:
        problem, starts, ends, seen = self._problem, self._starts, self._ends, set()
        while job is not None and job not in seen:
            seen.add(job)
            yield job
            first = -self._limits[RELEASES][job]
            if ends[job] <= problem.earliest_end(job, first):
                return
            waits = [(ends[other] + lag, other) for other, lag in problem.mirror.links[job]]
            for _, other, lag, to_end, from_start in problem.mirror.ties_from.get(job, ()):
                time = (starts if from_start else ends)[other] + lag
                waits.append((time - (ends[job] - starts[job]) * to_end, other))
            ready, cause = max(waits, default=(first, None))
            ready, cause = (ready, cause) if ready > first else (first, None)
            length = problem.durations[job] if ends[job] > problem.earliest_end(job, ready) else 0
            pools = {problem.pool_numbers[n] for each in problem.choices.get(job, ()) for n in each}
            for pool in sorted(pools.union(self._pools[job])):
                for other in self._holders[pool]:
                    if ready < ends[other] and starts[other] < max(starts[job], ready + length):
                        yield other
            own = (other for pool in self._pools[job] for other in self._holders[pool])
            blockers = (other for other in own if ready < ends[other] <= starts[job])
            job = max(blockers, key=ends.__getitem__, default=cause)
