"""Seeded instances for the benchmark, as plain data that either side can read."""

import random
from collections.abc import Callable, Iterator
from typing import Any

Case = dict[str, Any]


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


FAMILIES = {"sparse": _sparse, "window": _window, "layer": _layers(9), "wide": _layers(24)}


def make(family: str, n: int, machines: int, times: str, seed: int = 0) -> Case:
    """``times`` is ``zero`` (makespan), ``mixed`` (deadlines) or ``release`` (and releases)."""
    r = random.Random(f"{family} {n} {machines} {times} {seed}")
    names = [f"job{number}" for number in range(n)]
    r.shuffle(names)
    jobs = []
    for job, earlier in enumerate(FAMILIES[family](r, n)):
        pace = job // machines
        fields = {"id": names[job], "after": [names[i] for i in sorted(set(earlier))]}
        deadline = 0 if times == "zero" else r.randint(pace // 2, pace + 3)
        release = r.randint(0, pace + 3) if times == "release" and r.random() < 0.3 else 0
        jobs.append(fields | {"deadline": deadline, "release": release})
    r.shuffle(jobs)
    return {"machines": machines, "jobs": jobs}
