"""Chooses where the tasks of hunt, sweep and batch run."""

import contextlib
import os
from collections.abc import Iterator

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.parallel.interface import Executor, Lost, Serial

__all__ = ["Executor", "Lost", "Serial", "open_executor"]

_MOST_DEFAULT_JOBS = 8  # Each may run a solver, and memory does not grow with the cores.


@contextlib.contextmanager
def open_executor(jobs: int | None, cluster: str | None = None) -> Iterator[Executor]:
    """The Dask cluster at that address, or else ``jobs`` local processes (None: one a core)."""
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs must be a whole number of at least 1, not {quoted(jobs)}")
    executor: Executor
    if cluster is not None:
        from p2asp.parallel.cluster import Cluster

        executor = Cluster(cluster)
    elif (width := jobs or _default_jobs()) > 1:
        from p2asp.parallel.local import Local

        executor = Local(width)
    else:
        executor = Serial()
    with contextlib.closing(executor):
        yield executor


def _default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_JOBS)
