"""Hypothesis strategies. Hypothesis is imported only when one is asked for."""

from collections.abc import Iterable
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, Literal

from p2asp.messages.errors import InputError
from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.model.values import machine_limit, whole_number
from p2asp.testing.families import FAMILIES, Series
from p2asp.testing.plans import parts_of, with_hard_limits, with_parts
from p2asp.testing.shrinking import edges_of, without_edges, without_jobs

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

_ANY_GRAPH = ""
# A test sees only 100 examples, so the shapes that expose the subtlest faults come more often.
_SHAPES = (*FAMILIES, *[_ANY_GRAPH] * 4, *["tight"] * 2, *["bottleneck"] * 3)
_MOST_REMOVALS = 1000  # Hypothesis limits the bytes in one example.


def instances(
    *,
    min_jobs: int = 1,
    max_jobs: int = 12,
    machines: "int | Literal['unlimited'] | SearchStrategy[int]" = 2,
    deadlines: "SearchStrategy[int | None] | None" = None,
    releases: "bool | SearchStrategy[int]" = False,
    use: str | Iterable[str] | None = None,
) -> "SearchStrategy[Instance]":
    """Instances from the families of ``p2asp hunt``, and some with any precedence graph.

    ``deadlines`` replaces the families' own. ``releases`` adds release times, and ``use`` the parts
    of a plan, as ``hunt --use`` does. Every example has a schedule, and shrinks towards fewer jobs
    and edges.
    """
    try:
        from hypothesis import strategies as st
    except ImportError:
        message = 'this needs Hypothesis: run pip install ".[testing]" in a clone of p2asp'
        raise ImportError(message, name="hypothesis") from None
    if not 0 <= whole_number(min_jobs, "min_jobs") <= whole_number(max_jobs, "max_jobs"):
        raise InputError(f"0 <= min_jobs <= max_jobs must hold, not {min_jobs} and {max_jobs}")
    counts = (
        machines if isinstance(machines, st.SearchStrategy) else st.just(machine_limit(machines))
    )
    parts = parts_of(use)
    with_releases = not isinstance(releases, st.SearchStrategy) and bool(releases)

    def with_own_times(draw: "DrawFn", job: Job) -> Job:
        if deadlines is not None:
            job = replace(job, deadline=draw(deadlines))
        if isinstance(releases, st.SearchStrategy):
            job = replace(job, release=draw(releases))
        return job

    @st.composite
    def examples(draw: "DrawFn") -> Instance:
        # One seed decides it all. Given many similar choices, Hypothesis would spend most of
        # its examples on near copies of a few instances.
        seed = draw(st.integers(0, 2**23))
        rng, series = Random(seed), Series(machines=draw(counts), seed=seed, releases=with_releases)
        plan = with_parts(_unit_instance(rng, series, min_jobs, max_jobs), parts, rng)
        plan = replace(plan, jobs=[with_own_times(draw, job) for job in plan.jobs])
        plan = with_hard_limits(plan, parts, rng)
        # A zero removes a job or an edge. It is seldom drawn, but it is what shrinking aims for.
        ids, edges = [job.id for job in plan.jobs], edges_of(plan)
        length = min(len(ids) + len(edges), _MOST_REMOVALS)
        keep = draw(st.binary(min_size=length, max_size=length))
        gone = [job for job, byte in zip(ids, keep, strict=False) if not byte]
        cut = [edge for edge, byte in zip(edges, keep[len(ids) :], strict=False) if not byte]
        return without_jobs(without_edges(plan, cut), gone[: len(ids) - min_jobs])

    return examples()


def _unit_instance(rng: Random, series: Series, least: int, most: int) -> Instance:
    # Where the jobs fill every slot, one idle machine makes a job late.
    filling = max(least, most - most % series.width or most)
    shape, size = rng.choice(_SHAPES), rng.choice([filling, rng.randint(least, most)])
    if shape != _ANY_GRAPH and size:
        return replace(series, families=(shape,)).instance(0, size)
    horizon, density = size // 2 + 1, rng.random()
    jobs = [
        Job(
            f"j{number}",
            rng.randint(-2, horizon),
            [f"j{i}" for i in range(1, number) if rng.random() < density * min(1, 8 / number)],
            rng.randint(0, horizon) if series.releases else 0,
        )
        for number in range(1, size + 1)
    ]
    return Instance(rng.sample(jobs, size), series.machines)
