"""What commands say beside their result: notes, and progress on a terminal."""

import contextlib
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from p2asp.errors import InputError
from p2asp.scheduling.progress import Listener
from p2asp.wording import printable

_REDRAW_SECONDS = 0.25


def note_lines(notes: Iterable[str]) -> list[str]:
    return [printable(note if note.startswith("Warning") else f"Note: {note}") for note in notes]


def print_notes(notes: Iterable[str]) -> None:
    """For commands whose standard output is data."""
    for line in note_lines(notes):
        print(line, file=sys.stderr)


def require_other_file(output: str | None, *inputs: str | None) -> None:
    """Refuses, before any work is done, an output that is an input or has no folder."""
    if not output:
        return
    if not Path(output).absolute().parent.is_dir():
        raise InputError(f"{printable(output)}: cannot write: the folder does not exist")
    for name in inputs:
        with contextlib.suppress(OSError):
            if name and Path(output).is_file() and Path(output).samefile(name):
                raise InputError(f"{printable(output)}: the output would replace an input file")


@contextlib.contextmanager
def live_bounds() -> Iterator[Listener | None]:
    """Keeps the bounds and the elapsed time on one line of standard error, if it is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    began, finished, state = time.monotonic(), threading.Event(), ["working"]

    def listen(lower: int, upper: int | None) -> None:
        best = "no schedule yet" if upper is None else f"best schedule {upper}"
        state[0] = f"Lmax: lower bound {lower}, {best}"

    def draw() -> None:
        width = 0
        while not finished.wait(_REDRAW_SECONDS):
            line = f"{time.monotonic() - began:.0f} s  {state[0]}  (Ctrl-C stops)"
            width = max(width, len(line))
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
        if width:
            print("\r" + " " * (width + 2), end="\r", file=sys.stderr, flush=True)

    painter = threading.Thread(target=draw, daemon=True)
    painter.start()
    try:
        yield listen
    finally:
        finished.set()
        painter.join()
