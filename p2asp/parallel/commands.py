"""Runs one shell command with bounded output. Call it in a child, which can enforce a timeout."""

import contextlib
import io
import subprocess
import threading
from typing import IO, NamedTuple, cast

from p2asp.parallel.guard import adopt_orphans, kill_descendants, kill_group

MOST_OUTPUT = 4 << 20
_KEPT_ERRORS = 4 << 10
_DRAIN_SECONDS = 2.0


class Finished(NamedTuple):
    code: int
    output: bytes  # Longer than MOST_OUTPUT if the command was killed for flooding it.
    errors: bytes  # The end of standard error.


def run_command(command: str, data: bytes, folder: str | None) -> Finished:
    """``data`` goes to standard input. Afterwards, every descendant of this process is killed."""
    adopt_orphans()
    pipe = subprocess.PIPE
    process = subprocess.Popen(
        command, shell=True, cwd=folder, stdin=pipe, stdout=pipe, stderr=pipe, process_group=0
    )
    output, errors = bytearray(), bytearray()

    def feed(stream: IO[bytes]) -> None:
        with contextlib.suppress(OSError), stream:  # A command need not read its input.
            stream.write(data)

    def keep_start(stream: IO[bytes]) -> None:
        with stream:
            while chunk := cast(io.BufferedReader, stream).read1():
                output.extend(chunk)
                if len(output) > MOST_OUTPUT:
                    process.kill()
                    return

    def keep_end(stream: IO[bytes]) -> None:
        with stream:
            while chunk := cast(io.BufferedReader, stream).read1():
                errors[:] = (errors + chunk)[-_KEPT_ERRORS:]

    pumps = {feed: process.stdin, keep_start: process.stdout, keep_end: process.stderr}
    threads = [threading.Thread(target=pump, args=[s], daemon=True) for pump, s in pumps.items()]
    for thread in threads:
        thread.start()
    code = process.wait()
    kill_group(process.pid)  # What it left running would hold the pipes open.
    kill_descendants()
    for thread in threads:
        thread.join(_DRAIN_SECONDS)
    return Finished(code, bytes(output), bytes(errors))
