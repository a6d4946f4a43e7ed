"""What commands print: data, notes, and progress on a terminal."""

import contextlib
import sys
import threading
from collections.abc import Iterable, Iterator

from p2asp.cli.status_line import status_line
from p2asp.display.verdict import note_lines
from p2asp.messages.notes import Note, Remark
from p2asp.messages.wording import printable
from p2asp.runtime.stops import stops_held
from p2asp.scheduling.progress import Listener

_REDRAW_SECONDS = 0.25


def print_notes(notes: Iterable[Note | str]) -> None:
    """For commands whose standard output is data."""
    for line in note_lines(notes):
        print(line, file=sys.stderr)


def print_remark(sentence: str) -> None:
    print_notes([Remark(sentence)])


def print_data(content: str | bytes) -> None:
    """Prints a file's content: as UTF-8 whatever the locale, and on a terminal as harmless text."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if sys.stdout.isatty():
        lines = data.decode(errors="backslashreplace").replace("\r\n", "\n").split("\n")
        sys.stdout.write("\n".join(map(printable, lines)))
    elif hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        rest = memoryview(data)
        while rest:  # An unbuffered stream may take only a part, as it does when the disk fills.
            rest = rest[sys.stdout.buffer.write(rest) :]
    else:
        sys.stdout.write(data.decode(errors="backslashreplace"))
    sys.stdout.flush()


@contextlib.contextmanager
def delivering() -> Iterator[None]:
    """After the reading: a first stop ends the search, and the result still comes."""
    with stops_held():
        yield
        sys.stdout.flush()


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
