"""What commands say beside their result: notes, and progress on a terminal."""

import contextlib
import sys
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path

from p2asp.cli.status_line import status_line
from p2asp.errors import InputError
from p2asp.files import is_same_file
from p2asp.scheduling.progress import Listener
from p2asp.wording import printable

_REDRAW_SECONDS = 0.25


def note_lines(notes: Iterable[str]) -> list[str]:
    return [printable(note if note.startswith("Warning") else f"Note: {note}") for note in notes]


def print_notes(notes: Iterable[str]) -> None:
    """For commands whose standard output is data."""
    for line in note_lines(notes):
        print(line, file=sys.stderr)


def print_data(text: str) -> None:
    """Prints a file's content: as UTF-8 whatever the locale, and on a terminal as harmless text."""
    if sys.stdout.isatty():
        sys.stdout.write("\n".join(map(printable, text.replace("\r\n", "\n").split("\n"))))
    elif hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        rest = memoryview(text.encode(errors="backslashreplace"))
        while rest:  # An unbuffered stream may take only a part, as it does when the disk fills.
            rest = rest[sys.stdout.buffer.write(rest) :]
    else:
        sys.stdout.write(text)
    sys.stdout.flush()


def require_other_file(output: str | None, *inputs: str | None) -> None:
    """Refuses, before any work is done, an output that is an input or has no folder."""
    if not output:
        return
    if not Path(output).absolute().parent.is_dir():
        raise InputError(f"{printable(output)}: cannot write: the folder does not exist")
    if any(name and is_same_file(output, name) for name in inputs):
        raise InputError(f"{printable(output)}: the output would replace an input file")


@contextlib.contextmanager
def live_bounds() -> Iterator[Listener | None]:
    """Keeps the bounds and the elapsed time on one line of standard error, if it is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    finished, state = threading.Event(), ["working"]

    def listen(lower: int, upper: int | None) -> None:
        best = "no schedule yet" if upper is None else f"best schedule {upper}"
        state[0] = f"Lmax: lower bound {lower}, {best}"

    def draw() -> None:
        with status_line() as show:
            while not finished.wait(_REDRAW_SECONDS):
                show(f"{state[0]}  (Ctrl-C stops)")

    painter = threading.Thread(target=draw, daemon=True)
    painter.start()
    try:
        yield listen
    finally:
        finished.set()
        painter.join()
