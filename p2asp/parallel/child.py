"""A Python process that runs calls for us, and can be stopped at any moment.

Unlike multiprocessing it never imports the main module, so it works from a script with no
``__main__`` guard, from a notebook, and inside a daemonic worker.
"""

import atexit
import contextlib
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

from p2asp.errors import Undecided

T = TypeVar("T")
_BOOT = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from p2asp.parallel.serve import main; main(int(sys.argv[1]))"
)
_POLL_SECONDS = 0.05
_STOP_SECONDS = 10.0
_SPARE_SECONDS = 5.0


class Died(Exception):
    """The process ended in mid-call. The message says how."""


class Abandoned(Exception):
    """The call ran out of time, or nobody wants its result any more."""


def pack(function: Callable[..., object], *arguments: object) -> bytes:
    return pickle.dumps((function, arguments))


def unpack(reply: bytes) -> Any:
    """What the call returned. What it raised is raised here."""
    value, error = pickle.loads(reply)
    if error is not None:
        raise error
    return value


def how_it_ended(code: int) -> str:
    """``exit status 3``, or the signal. Shells, and our guard, report signal N as 128 + N."""
    with contextlib.suppress(ValueError):
        return f"killed by {signal.Signals(-code if code < 0 else code - 128).name}"
    return f"exit status {code}"


class Child:
    """Get one from ``borrowed``."""

    def __init__(self) -> None:
        self.calls = 0
        self._replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, str(os.getpid()), *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C reaches only us, and we stop the child.
            )
        except OSError as error:
            raise Undecided(f"a process could not be started: {error}") from None
        threading.Thread(target=self._collect_replies, daemon=True).start()

    def call(self, function: Callable[..., T], *arguments: object, seconds: float) -> T:
        end = time.monotonic() + seconds
        reply = self.exchange(pack(function, *arguments), lambda: time.monotonic() > end)
        value: T = unpack(reply)
        return value

    def exchange(self, request: bytes, give_up: Callable[[], bool]) -> bytes:
        """Sends a packed call, and waits for the packed reply until ``give_up()``."""
        assert self._process.stdin
        self.calls += 1
        with contextlib.suppress(OSError):  # A dead process shows below.
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
        while True:
            with contextlib.suppress(queue.Empty):
                if reply := self._replies.get(timeout=_POLL_SECONDS):
                    return reply
                raise Died(how_it_ended(self.stop()))
            if give_up():
                raise Abandoned

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def stop(self) -> int:
        """Returns the exit status, once the process and all that it started are gone."""
        assert self._process.stdin
        self._process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_STOP_SECONDS)
        self._process.kill()
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        return self._process.wait()

    def _collect_replies(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(None)


# Starting Python costs more than most calls, so a child waits a while for the next one.
_spares: dict[Child, tuple[Hashable, float]] = {}
_lock = threading.Lock()
_reaping = False


@contextlib.contextmanager
def borrowed(purpose: Hashable) -> Iterator[Child]:
    """A child that has served no other ``purpose``. Any exception, Ctrl-C included, stops it."""
    global _reaping
    spare = _take(lambda used_for, _: used_for == purpose, most=1)
    if spare and spare[0].has_ended():
        spare.pop().stop()
    child = spare[0] if spare else Child()
    try:
        yield child
    except BaseException:
        child.stop()
        raise
    with _lock:
        _spares[child] = (purpose, time.monotonic())
        if not _reaping:
            _reaping = True
            threading.Thread(target=_reap, daemon=True).start()


@atexit.register
def stop_spares(unused_since: float = math.inf) -> None:
    for child in _take(lambda _, last_used: last_used < unused_since):
        child.stop()


def _take(wanted: Callable[[Hashable, float], bool], most: int | None = None) -> list[Child]:
    with _lock:
        found = [child for child, use in _spares.items() if wanted(*use)][:most]
        for child in found:
            del _spares[child]
        return found


def _reap() -> None:
    global _reaping
    while True:
        time.sleep(1)
        stop_spares(time.monotonic() - _SPARE_SECONDS)
        with _lock:
            if not _spares:
                _reaping = False
                return


def _start_afresh() -> None:
    global _spares, _lock, _reaping
    _spares, _lock, _reaping = {}, threading.Lock(), False


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_start_afresh)
