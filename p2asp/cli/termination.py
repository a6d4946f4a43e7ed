"""Makes SIGTERM do what Ctrl-C does, so that a command that is told to stop keeps its work."""

import contextlib
import signal
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def sigterm_as_interrupt() -> Iterator[list[int]]:
    """Yields a list that is no longer empty once the signal has come."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        # The program `timeout` signals twice, and the second must not stop the saving.
        if not received:
            received.append(number)
            raise KeyboardInterrupt

    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    )
    if is_ours:
        signal.signal(signal.SIGTERM, interrupt)
    try:
        yield received
    finally:
        if is_ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
