"""The one interface through which hunt, sweep and batch run their tasks."""

import contextlib
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TypeVar

from p2asp.errors import InputError, Undecided
from p2asp.parallel.child import stop_spares
from p2asp.wording import quoted

Task = TypeVar("Task")
Value = TypeVar("Value")
_MOST_DEFAULT_JOBS = 8  # Each may run a solver, and memory does not grow with the cores.


class Lost(Undecided):
    """A task whose process died every time it was tried. It is yielded, not raised."""


class Executor(ABC):
    """``function`` must be importable, and tasks and values must pickle.

    Tasks are drawn only as workers become free, so there may be endlessly many. Closing a
    generator stops its tasks. An exception in a task is raised to the caller.
    """

    width = 1  # How many tasks it takes on at once.

    @abstractmethod
    def completed(
        self, function: Callable[[Task], Value], tasks: Iterable[Task]
    ) -> Generator[tuple[int, Value | Lost], None, None]:
        """Each task's position and value, as soon as it is known."""

    def in_order(
        self, function: Callable[[Task], Value], tasks: Iterable[Task]
    ) -> Generator[Value | Lost, None, None]:
        early: dict[int, Value | Lost] = {}
        wanted = 0
        with contextlib.closing(self.completed(function, tasks)) as results:
            for position, value in results:
                early[position] = value
                while wanted in early:
                    yield early.pop(wanted)
                    wanted += 1

    def close(self) -> None:
        stop_spares()


class Serial(Executor):
    """Runs each task in this process."""

    def completed(
        self, function: Callable[[Task], Value], tasks: Iterable[Task]
    ) -> Generator[tuple[int, Value | Lost], None, None]:
        yield from enumerate(map(function, tasks))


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
