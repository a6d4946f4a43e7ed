"""Hypothesis strategies. Hypothesis is imported only when one is asked for."""

from typing import TYPE_CHECKING

from p2asp.errors import InputError
from p2asp.instance import Instance
from p2asp.job import Job
from p2asp.values import machine_count, whole_number

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def instances(
    *,
    min_jobs: int = 1,
    max_jobs: int = 12,
    machines: "int | SearchStrategy[int]" = 2,
    deadlines: "SearchStrategy[int | None] | None" = None,
    releases: "bool | SearchStrategy[int]" = False,
) -> "SearchStrategy[Instance]":
    """Instances with any precedence graph, their jobs in any order.

    ``deadlines`` defaults to whole numbers near the schedule's length, some of them negative.
    ``releases`` adds release times. Examples shrink towards fewer jobs and edges.
    """
    try:
        from hypothesis import strategies as st
    except ImportError:
        message = 'this needs Hypothesis: run pip install ".[testing]" in a clone of p2asp'
        raise ImportError(message, name="hypothesis") from None
    if not 0 <= whole_number(min_jobs, "min_jobs") <= whole_number(max_jobs, "max_jobs"):
        raise InputError(f"0 <= min_jobs <= max_jobs must hold, not {min_jobs} and {max_jobs}")
    if not isinstance(machines, st.SearchStrategy):
        machines = st.just(machine_count(machines))
    horizon = max_jobs // 2 + 1
    if not isinstance(releases, st.SearchStrategy):
        releases = st.integers(0, horizon) if releases else st.just(0)
    # An edge is a distance back, so the rest stays valid when shrinking deletes a job.
    one_job = st.tuples(
        st.integers(-2, horizon) if deadlines is None else deadlines,
        st.lists(st.integers(1, max(1, max_jobs - 1)), max_size=max_jobs),
        releases,
        st.integers(0, max_jobs),
    )
    return st.builds(_instance, st.lists(one_job, min_size=min_jobs, max_size=max_jobs), machines)


def _instance(drawn: list[tuple[int | None, list[int], int, int]], machines: int) -> Instance:
    jobs = []
    for number, (deadline, distances, release, rank) in enumerate(drawn, 1):
        after = [f"j{number - distance}" for distance in distances if distance < number]
        jobs.append((rank, number, Job(f"j{number}", deadline, after, release)))
    return Instance([job for _, _, job in sorted(jobs)], machines)
