"""A Python process that runs calls for us, and can be stopped at any moment.

clingo, Graphviz, users' schedulers and the executors' tasks all run in one. It has our
``sys.path``, and what it raises, or says as it dies, comes back to us.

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
from pathlib import Path
from typing import Any, TypeVar

from p2asp.messages.errors import Undecided
from p2asp.messages.wording import printable
from p2asp.parallel.serve import GREETING

T = TypeVar("T")
# The child takes p2asp from where we did, even if our path or folder has changed since. That
# place goes ahead of the standard library, so what p2asp's first import needs is loaded before.
_BOOT = """\
import importlib, sys, typing
_, parent, guarded, preload, home, *path = sys.argv
sys.path.insert(0, home)
import p2asp
sys.path[:] = path
from p2asp.parallel.serve import main
main(int(parent), bool(guarded), preload)"""
_HOME = str(Path(__file__).absolute().parents[2])
# For clingo's child, the unguarded one: glibc would reserve 64 MB of addresses for each thread,
# and those count against its memory limit.
_ONE_HEAP = {"MALLOC_ARENA_MAX": "1"}
_KEPT_ERRORS = 16 << 10  # Bytes from each end of standard error.
_EXIT_SECONDS = 1.0
_POLL_SECONDS = 0.05
_STOP_SECONDS = 10.0
_SPARE_SECONDS = 5.0


class Died(Exception):
    """The process ended in mid-call. The message says how, and gives its last words."""

    def __init__(self, how: str, errors: str = "") -> None:
        last_line = errors.strip().rpartition("\n")[2].strip()
        super().__init__(f"{how}: {printable(last_line[:300])}" if last_line else how)
        self.how, self.errors = how, errors


class Abandoned(Exception):
    """The call ran out of time, or nobody wants its result any more."""


def pack(function: Callable[..., object] | str, *arguments: object) -> bytes:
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
    """Get one from ``borrowed``, or use a new one in a ``with`` block, which stops it.

    It imports the module ``preload`` at once, while we go on working. A guard is a second
    process that ends whatever the child starts. A child can do without one, and start sooner, if
    its calls start no processes and never hold the interpreter's lock for long.
    """

    def __init__(self, preload: str = "", guarded: bool = True) -> None:
        self.calls, self.busy_seconds = 0, 0.0
        self._guarded, self._in_call = guarded, False
        self._replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._errors = bytearray()
        settings = [str(os.getpid()), "guarded" if guarded else "", preload, _HOME]
        try:
            self._process = subprocess.Popen(
                [sys.executable or "", "-P", "-c", _BOOT, *settings, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=None if guarded else os.environ | _ONE_HEAP,
                start_new_session=True,  # Ctrl-C reaches only us, and we stop the child.
            )
        except OSError as error:
            raise Undecided(f"a process could not be started: {error}") from None
        threading.Thread(target=self._collect_replies, daemon=True).start()
        self._error_reader = threading.Thread(target=self._collect_errors, daemon=True)
        self._error_reader.start()

    def __enter__(self) -> "Child":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def call(self, function: Callable[..., T] | str, *arguments: object, seconds: float) -> T:
        """``function`` is importable, or is named as ``"module:name"`` or ``"file.py:name"``."""
        end = time.monotonic() + seconds
        reply = self.exchange(pack(function, *arguments), lambda: time.monotonic() > end)
        value: T = unpack(reply)
        return value

    def exchange(self, request: bytes, give_up: Callable[[], bool]) -> bytes:
        """Sends a packed call, and waits for the packed reply until ``give_up()``."""
        assert self._process.stdin
        if self.calls:
            self._errors.clear()
        self.calls += 1
        self._in_call, began = True, time.monotonic()
        with contextlib.suppress(OSError, ValueError):  # A dead or stopped process shows below.
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
        while True:
            try:
                reply = self._replies.get(timeout=_POLL_SECONDS)
                break
            except queue.Empty:
                if give_up():
                    raise Abandoned from None
        self._in_call = False
        self.busy_seconds += time.monotonic() - began
        if reply is None:
            self._replies.put(None)  # Any later call fails in the same way.
            self._wait(_EXIT_SECONDS)  # Its own exit status says more than that of a kill.
            raise Died(how_it_ended(self.stop()), self.errors)
        return reply

    @property
    def errors(self) -> str:
        """Both ends of what the last call wrote to standard error, all there once it is stopped."""
        return self._errors.decode(errors="replace")

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def stop(self) -> int:
        """Returns the exit status, once the process and all that it started are gone."""
        if self._guarded:
            if not self._in_call:  # It leaves sooner by itself than its guard can remove it.
                self._hang_up()
                self._wait(_POLL_SECONDS)
            self._process.terminate()
            self._wait(_STOP_SECONDS)
        self._process.kill()
        self._hang_up()
        code = self._process.wait()
        self._error_reader.join(_EXIT_SECONDS)
        return code

    def _hang_up(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError):
            self._process.stdin.close()

    def _wait(self, seconds: float) -> None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)

    def _collect_replies(self) -> None:
        assert self._process.stdout
        try:
            with self._process.stdout as pipe, contextlib.suppress(EOFError, pickle.PickleError):
                while (line := pipe.readline()) and not line.endswith(GREETING):
                    pass
                while True:
                    self._replies.put(pickle.load(pipe))
        finally:
            self._replies.put(None)

    def _collect_errors(self) -> None:
        assert self._process.stderr
        with self._process.stderr as pipe:
            while chunk := os.read(pipe.fileno(), _KEPT_ERRORS):
                self._errors += chunk
                del self._errors[_KEPT_ERRORS:-_KEPT_ERRORS]


# Starting Python costs more than most calls, so a child waits a while for the next one.
_spares: dict[Child, tuple[Hashable, float]] = {}
_lock = threading.Lock()
_reaping = False


@contextlib.contextmanager
def borrowed(purpose: Hashable, preload: str = "", guarded: bool = True) -> Iterator[Child]:
    """A child that has served no other ``purpose``. Any exception, Ctrl-C included, stops it."""
    global _reaping
    purpose = (purpose, preload, guarded, _folder(), *sys.path)
    spare = _take(lambda used_for, _: used_for == purpose, most=1)
    if spare and spare[0].has_ended():
        spare.pop().stop()
    child = spare[0] if spare else Child(preload, guarded)
    try:
        yield child
    except BaseException:
        child.stop()
        raise
    if child.has_ended():
        child.stop()
        return
    with _lock:
        _spares[child] = (purpose, time.monotonic())
        if not _reaping:
            _reaping = True
            threading.Thread(target=_reap, daemon=True).start()


@atexit.register
def stop_spares(unused_since: float = math.inf) -> None:
    for child in _take(lambda _, last_used: last_used < unused_since):
        child.stop()


def _folder() -> Path | None:
    try:
        return Path.cwd()
    except OSError:  # It has been deleted.
        return None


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
