"""Progress of long runs, on standard error."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

_TERMINAL_SECONDS = 0.1
_LOG_SECONDS = 5.0


@contextlib.contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A terminal gets one line that is redrawn, and a log a new line now and then."""
    on_terminal = sys.stderr.isatty()
    began = shown = time.monotonic()
    width = 0

    def show(status: str) -> None:
        nonlocal shown, width
        now = time.monotonic()
        if now - shown < (_TERMINAL_SECONDS if on_terminal else _LOG_SECONDS):
            return
        shown, line = now, f"{now - began:.0f} s  {status}"
        if on_terminal:
            width = max(width, len(line))
        sys.stderr.write(f"\r{line:{width}}" if on_terminal else f"{line}\n")
        sys.stderr.flush()

    try:
        yield show
    finally:
        if width:
            sys.stderr.write(f"\r{'':{width + 2}}\r")
            sys.stderr.flush()
