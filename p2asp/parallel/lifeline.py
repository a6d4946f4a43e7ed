"""Ends a child that has no guard as soon as its parent is gone, even in mid-call."""

import _thread
import os
import select
import sys

_WATCH_MILLISECONDS = 200


def end_with(parent: int, pipe: int) -> None:
    """Watches from a thread, which needs the running call to release the interpreter's lock."""
    # A copy, or the closing of the pipe in a failing process would look like the parent's end.
    _thread.start_new_thread(_watch, (parent, os.dup(pipe)))


def _watch(parent: int, pipe: int) -> None:
    try:
        if sys.platform == "win32":
            import psutil

            psutil.Process(parent).wait()
        else:
            hang_up = select.poll()
            hang_up.register(pipe, select.POLLHUP)
            # A fork of the parent may hold the pipe open after the parent has ended.
            while os.getppid() == parent and not hang_up.poll(_WATCH_MILLISECONDS):
                pass
    finally:
        os._exit(0)
