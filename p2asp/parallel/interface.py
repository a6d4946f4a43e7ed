"""The one interface through which hunt, sweep and batch run their tasks."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable
from typing import TypeVar

from p2asp.messages.errors import Undecided
from p2asp.parallel.child import stop_spares

Task = TypeVar("Task")
Value = TypeVar("Value")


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

    def workers_without(self, module: str) -> list[str]:
        """The addresses of the workers with an installation of their own that lacks ``module``."""
        return []

    def close(self) -> None:
        stop_spares()


class Serial(Executor):
    """Runs each task in this process."""

    def completed(
        self, function: Callable[[Task], Value], tasks: Iterable[Task]
    ) -> Generator[tuple[int, Value | Lost], None, None]:
        yield from enumerate(map(function, tasks))
