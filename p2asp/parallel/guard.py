"""Makes sure that whatever a child process starts ends with it."""

import contextlib
import os
import signal
import sys
import time
from typing import NoReturn

_PR_SET_CHILD_SUBREAPER = 36
_WATCH_SECONDS = 0.2
_KILL_ROUNDS = 200  # A process that we may not kill must not keep us for ever.


def fork_under_guard(parent: int) -> None:
    """Returns in a fork. This process stays behind, out of reach of whatever the fork does.

    When the fork ends, SIGTERM arrives or ``parent`` is gone, the guard kills every descendant.
    """
    if sys.platform == "win32":
        return
    adopt_orphans()
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    worker = os.fork()
    if not worker:
        os.setpgid(0, 0)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
        return

    def finish(code: int) -> NoReturn:
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM, signal.SIGALRM})
        kill_descendants()
        kill_group(worker)
        os._exit(code if code >= 0 else 128 - code)

    signal.signal(signal.SIGTERM, lambda *_: finish(0))
    signal.signal(signal.SIGALRM, lambda *_: os.getppid() == parent or finish(0))
    signal.setitimer(signal.ITIMER_REAL, _WATCH_SECONDS, _WATCH_SECONDS)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM, signal.SIGALRM})
    while (ended := os.wait())[0] != worker:
        pass
    finish(os.waitstatus_to_exitcode(ended[1]))


def adopt_orphans() -> None:
    """On Linux, a descendant that detaches itself stays our descendant."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def kill_group(leader: int) -> None:
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


def kill_descendants() -> None:
    for _ in range(_KILL_ROUNDS):
        if not _has_children():
            return
        import psutil

        for process in psutil.Process().children(recursive=True):
            with contextlib.suppress(psutil.Error):
                process.kill()
        time.sleep(0.005)


def _has_children() -> bool:
    """Also reaps those that have ended."""
    if sys.platform == "win32":
        return False
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True
