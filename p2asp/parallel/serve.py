"""The inside of a child process: it runs pickled calls, one at a time."""

import os
import pickle
import sys
import traceback

from p2asp.parallel.guard import fork_under_guard


def main(parent: int) -> None:
    fork_under_guard(parent)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a call reads or prints must not touch the pipes.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    sys.argv[:] = [""]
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
        return pickle.dumps((function(*arguments), None))
    except Exception as error:
        error.add_note("In a child process:\n" + traceback.format_exc())
        try:
            reply = pickle.dumps((None, error))
            pickle.loads(reply)
        except Exception:
            reply = pickle.dumps((None, RuntimeError(traceback.format_exc())))
        return reply
