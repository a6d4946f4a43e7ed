"""Runs tasks in child processes of this one."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor

from p2asp.parallel.pool import Pool, run_in_child


class Local(Pool):
    """Each thread only waits for its child."""

    def __init__(self, width: int) -> None:
        super().__init__(width)
        self._threads = ThreadPoolExecutor(width)
        self._unwanted: dict[Future[bytes], threading.Event] = {}
        self._closing = False

    def start(self, request: bytes) -> Future[bytes]:
        unwanted = threading.Event()
        future = self._threads.submit(
            run_in_child, self.run_id, request, lambda: self._closing or unwanted.is_set()
        )
        self._unwanted[future] = unwanted
        return future

    def reply(self, future: Future[bytes]) -> bytes:
        del self._unwanted[future]
        return future.result()

    def abandon(self, future: Future[bytes]) -> None:
        future.cancel()
        self._unwanted.pop(future).set()

    def close(self) -> None:
        self._closing = True
        self._threads.shutdown(cancel_futures=True)
        super().close()
