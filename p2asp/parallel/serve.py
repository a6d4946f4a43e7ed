"""The inside of a child process: it runs pickled calls, one at a time.

Every solve that needs clingo waits for this module to load, so it imports little.
"""

import contextlib
import os
import pickle
import sys
from importlib import import_module
from typing import Any

from p2asp.parallel.lifeline import end_with

# Comes before the first reply. Python's start-up hooks may have printed anything ahead of it.
GREETING = b"p2asp is listening\n"


def main(parent: int, guarded: bool, preload: str) -> None:
    if guarded and sys.platform != "win32":
        from p2asp.parallel.guard import fork_under_guard

        fork_under_guard(parent)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    if not guarded or sys.platform == "win32":
        end_with(parent, requests.fileno())
    # What a call reads or prints must not touch the pipes.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    sys.argv[:] = [""]
    replies.write(GREETING)
    if preload:
        with contextlib.suppress(Exception):  # The call that needs it reports the error.
            import_module(preload)
    while True:
        try:
            request = pickle.load(requests)
        except EOFError:
            os._exit(0)
        pickle.dump(_reply(request), replies)
        replies.flush()


def _reply(request: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        if isinstance(function, str):
            function = _named(function)
        return pickle.dumps((function(*arguments), None))
    except MemoryError:  # There may be no room for a traceback.
        return pickle.dumps((None, MemoryError()))
    except Exception as error:
        import traceback

        error.add_note("In a child process:\n" + traceback.format_exc())
        try:
            reply = pickle.dumps((None, error))
            pickle.loads(reply)
        except Exception:
            reply = pickle.dumps((None, Exception(traceback.format_exc())))
        return reply


def _named(name: str) -> Any:
    module, _, attributes = name.rpartition(":")
    if module.endswith(".py"):  # Run by itself, it does not wait for its package to load.
        import runpy

        return runpy.run_path(module)[attributes]
    found: Any = import_module(module)
    for attribute in attributes.split("."):
        found = getattr(found, attribute)
    return found
