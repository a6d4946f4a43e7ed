"""Runs p2asp and CP-SAT on the same cases, in this process."""

import gc
import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass

import cp_sat
from cases import Case, make

import p2asp
from p2asp.parallel.child import stop_spares
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress

SECONDS = 10
_HARD_SHAPES = [
    (family, machines, times)
    for family, machines in (("window", 3), ("layer", 3), ("layer", 4), ("wide", 6))
    for times in ("zero", "mixed")
] + [("layer", 2, "release"), ("layer", 3, "release")]


@dataclass(frozen=True)
class Side:
    lower: int
    upper: int
    seconds: float

    @property
    def proved(self) -> bool:
        return self.lower == self.upper

    def __str__(self) -> str:
        return str(self.upper) if self.proved else f"{self.lower}..{self.upper}"


@dataclass(frozen=True)
class Race:
    name: str
    ours: Side
    theirs: Side
    proof: str
    building: float  # Seconds to build and validate the Instance, which ``ours`` leaves out.


def instance_of(case: Case) -> p2asp.Instance:
    jobs = [
        p2asp.Job(job["id"], job["deadline"], job.get("after", ()), job.get("release", 0))
        for job in case["jobs"]
    ]
    return p2asp.Instance(jobs, case["machines"])


def hard_cases(seed: int) -> Iterator[tuple[str, Case]]:
    """Of each shape, the first case with release times or a gap between greedy and bound."""
    for family, machines, times in _HARD_SHAPES:
        for n in (100, 300, 1000):
            for attempt in range(1000 * seed, 1000 * (seed + 1)):
                case = make(family, n, machines, times, attempt)
                first_try = Progress(Problem.of(instance_of(case), machines))
                if times == "release" or not first_try.closed:
                    yield f"{family}-{n}-m{machines}-{times}", case
                    break


def race(name: str, case: Case, repeats: int = 1) -> Race:
    """Times are medians. p2asp pays for starting its solver process every time."""
    building, ours, theirs = [], [], []
    for _ in range(repeats):
        stop_spares()
        gc.collect()
        began = time.perf_counter()
        instance = instance_of(case)
        built = time.perf_counter()
        result = p2asp.solve(instance, time_limit=SECONDS)
        solved = time.perf_counter()
        lower, upper = cp_sat.solve(case, SECONDS)
        theirs.append(time.perf_counter() - solved)
        building.append(built - began)
        ours.append(solved - built)
    assert result.lmax is not None
    if result.lower_bound > upper or lower > result.lmax:
        raise SystemExit(f"{name}: the two sides contradict each other")
    return Race(
        name,
        Side(result.lower_bound, result.lmax, statistics.median(ours)),
        Side(lower, upper, statistics.median(theirs)),
        result.proof,
        statistics.median(building),
    )
