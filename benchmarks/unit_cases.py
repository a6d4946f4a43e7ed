"""Seeded instances of unit jobs, as the JSON that either side reads."""

import random
from collections.abc import Callable, Iterator
from typing import Any

Document = dict[str, Any]


def _sparse(r: random.Random, n: int) -> Iterator[list[int]]:
    for job in range(n):
        yield r.choices(range(job), k=r.randint(0, 4)) if job else []


def _window(r: random.Random, n: int) -> Iterator[list[int]]:
    for job in range(n):
        yield r.choices(range(job)[-12:], k=r.randint(1, 5)) if job else []


def _layers(widest: int) -> Callable[[random.Random, int], Iterator[list[int]]]:
    def build(r: random.Random, n: int) -> Iterator[list[int]]:
        above = range(0)
        while above.stop < n:
            layer = range(above.stop, n)[: r.randint(1, widest)]
            yield from ([job for job in above if r.random() < 0.75] for _ in layer)
            above = layer

    return build


def _hub(_: random.Random, n: int) -> Iterator[list[int]]:
    hub = n // 2
    yield from ([] for _ in range(hub))
    yield list(range(hub))
    yield from ([hub] for _ in range(hub + 1, n))


FAMILIES = {
    "sparse": _sparse,
    "window": _window,
    "layer": _layers(9),
    "wide": _layers(24),
    "hub": _hub,
}


def unit_jobs(family: str, n: int, machines: int, times: str, seed: int = 0) -> Document:
    """``times`` is ``zero`` (makespan), ``mixed`` (deadlines), ``release`` or ``tight``."""
    r = random.Random(f"{family} {n} {machines} {times} {seed}")
    names = [f"job{number}" for number in range(n)]
    r.shuffle(names)
    jobs = []
    for job, earlier in enumerate(FAMILIES[family](r, n)):
        fields = {"id": names[job], "after": [names[i] for i in sorted(set(earlier))]}
        jobs.append(fields | _times(r, times, job // machines))
    r.shuffle(jobs)
    return {"machines": machines, "jobs": jobs}


def _times(r: random.Random, times: str, pace: int) -> dict[str, int]:
    """``pace`` is the job's slot if no machine is ever idle."""
    if times == "tight":
        return {"deadline": pace + r.randint(1, 4), "release": max(0, pace - r.randint(0, 3))}
    deadline = 0 if times == "zero" else r.randint(pace // 2, pace + 3)
    release = r.randint(0, pace + 3) if times == "release" and r.random() < 0.3 else 0
    return {"deadline": deadline, "release": release}


def naming_resources(family: str, n: int, seed: int = 0) -> Document:
    """For the rule ``resource``: four machines, and about half the jobs name one of four."""
    document = unit_jobs(family, n, 4, "mixed", seed)
    r = random.Random(f"resources {family} {n} {seed}")
    for job in document["jobs"]:
        if r.random() < 0.5:
            job["resource"] = f"tool{r.randrange(4)}"
    return document
