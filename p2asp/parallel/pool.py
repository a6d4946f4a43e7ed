"""What local processes and a cluster have in common: each task runs in a child process."""

import contextlib
import itertools
import os
import pickle
import queue
from abc import abstractmethod
from collections.abc import Callable, Generator, Iterable
from typing import Any

from p2asp.parallel.child import Abandoned, Died, borrowed, pack, unpack
from p2asp.parallel.interface import Executor, Lost, Task, Value

ATTEMPTS = 3
_CHECK_SECONDS = 1.0


class Pool(Executor):
    """A subclass supplies futures, each of which has ``add_done_callback``."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.run_id = os.urandom(8).hex()

    @abstractmethod
    def start(self, request: bytes) -> Any: ...

    @abstractmethod
    def reply(self, future: Any) -> bytes: ...

    @abstractmethod
    def abandon(self, future: Any) -> None: ...

    def check(self) -> None:
        """Called while nothing finishes. Raises Undecided if nothing ever will."""

    def completed(
        self, function: Callable[[Task], Value], tasks: Iterable[Task]
    ) -> Generator[tuple[int, Value | Lost], None, None]:
        waiting = enumerate(tasks)
        running: dict[Any, int] = {}
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            while True:
                for position, task in itertools.islice(waiting, max(0, self.width - len(running))):
                    future = self.start(pack(function, task))
                    running[future] = position
                    future.add_done_callback(done.put)
                if not running:
                    return
                future = self._next(done)
                yield running.pop(future), unpack(self.reply(future))
        finally:
            for future in running:
                self.abandon(future)

    def _next(self, done: "queue.SimpleQueue[Any]") -> Any:
        while True:
            with contextlib.suppress(queue.Empty):
                return done.get(timeout=_CHECK_SECONDS)
            self.check()


def run_in_child(run_id: str, request: bytes, unwanted: Callable[[], bool]) -> bytes:
    """The reply to a packed call. A child that dies is replaced."""
    for _ in range(ATTEMPTS):
        try:
            with borrowed(run_id) as child:
                return child.exchange(request, unwanted)
        except Abandoned:
            return lost("it was cancelled")
        except Died as death:
            cause = death
    return lost(f"its process died {ATTEMPTS} times ({cause})")


def lost(cause: str) -> bytes:
    return pickle.dumps((Lost(cause), None))
